"""Long steps by repeated doubling, at a cost that grows as the logarithm of their length.

The propagator U_h(θ) over a step h depends on its start only through the envelope's phase θ, and
smoothly, however fast the modes turn. So a few samples in θ hold all of it, and
U_2h(θ) = U_h(θ + frequency·h) U_h(θ). For a flat envelope this is scaling and squaring.
"""

from __future__ import annotations

import math

import numpy as np

from meanfield.dynamics.series import Series
from meanfield.support.arrays import Reals

_FIRST_PHASE = 1.0
_STRIPS = np.geomspace(1e-3, 30, 120)


class Ladder:
    """The plan for doubling up to a step of `length`, with an error under `error_rate` per time.

    Rung 0 is the shortest step and the last is `length`; rung r needs `samples[r]` phases.
    """

    def __init__(self, series: Series, length: float, error_rate: float) -> None:
        self.series = series
        phase = (series.static_norm + series.drive_norm) * abs(length) / _FIRST_PHASE
        doublings = math.ceil(math.log2(max(phase, series.count_steps(length))))
        self.steps = [length / 2**power for power in range(doublings, -1, -1)]
        share = error_rate / (doublings + 2)
        self.order = series.choose_order(self.steps[0], share * abs(self.steps[0]))
        self.samples = [self._count_samples(abs(step), share * abs(step)) for step in self.steps]

    def climb(self, rung: int) -> Table:
        """Build the propagators of one rung."""
        series, size = self.series, self.series.static.shape[0]
        frequency, first = series.segment.frequency, self.steps[0]
        starts = series.segment.start + _space_phases(self.samples[0]) / (frequency or 1.0)
        matrices = [series.take_step(np.eye(size), start, first, self.order) for start in starts]
        table = Table(np.array(matrices), first)
        for count in self.samples[1 : rung + 1]:
            phases = _space_phases(count)
            earlier = table.matrices if count == len(table.matrices) else table.evaluate(phases)
            table = Table(table.evaluate(phases + frequency * table.step) @ earlier, 2 * table.step)
        return table

    def _count_samples(self, step: float, error: float) -> int:
        """At θ + iη, ‖U‖ ≤ exp(‖drive‖·h·Σ|c_m| sinh mη), so harmonics fall as that × e^{−kη}."""
        if self.series.drive_norm == 0:
            return 1
        cosines = np.abs(self.series.segment.cosines)
        reach = np.sinh(np.outer(_STRIPS, np.arange(len(cosines)))) @ cosines
        tail = math.log(4 / max(error, 1e-17)) - np.log(-np.expm1(-_STRIPS))
        return 2 * int(max(0, ((self.series.drive_norm * step * reach + tail) / _STRIPS).min())) + 1


class Table:
    """The propagators over `step` from evenly spaced phases of the envelope."""

    def __init__(self, matrices: Reals, step: float) -> None:
        self.matrices = matrices
        self.step = step

    def evaluate(self, phases: Reals) -> Reals:
        """The propagators from other phases, by trigonometric interpolation."""
        count, size, _ = self.matrices.shape
        if count == 1:
            return np.broadcast_to(self.matrices, (len(phases), size, size))
        offsets = np.subtract.outer(phases, _space_phases(count))
        waves = np.cos(np.multiply.outer(offsets, np.arange(1, count // 2 + 1)))
        weights = (1 + 2 * waves.sum(axis=-1)) / count
        return np.reshape(weights @ self.matrices.reshape(count, -1), (-1, size, size))


def _space_phases(count: int) -> Reals:
    return 2 * math.pi * np.arange(count) / count
