"""The whole rotation O of one pulse, from dO/dt = (static + s(t)·drive) O.

This is the doubling of `meanfield.dynamics.doubling`, with the number of envelope phases at each
rung measured instead of bounded. A weak drive needs several times fewer than the bound allows.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
import scipy.linalg

from meanfield.device import Pulse, Segment
from meanfield.device.pulse import list_pieces
from meanfield.dynamics.doubling import Ladder, Table
from meanfield.dynamics.series import Series
from meanfield.support.arrays import EPSILON, Reals, Sparse

_MOST_PHASES = 100
_STEPS_AT_ONCE = 16
_ROUNDING = 16 * EPSILON  # In a row of the first table. It doubles with the step.


class Rotation(NamedTuple):
    """An orthogonal matrix, and an estimate of its error in the Frobenius norm."""

    matrix: Reals
    error: float


def integrate_pulse(static: Sparse, drive: Sparse, pulse: Pulse, *, tolerance: float) -> Rotation:
    """The rotation over the pulse's duration and envelope. The matrices are sparse or dense.

    >>> turn = np.array([[0.0, -1.0], [1.0, 0.0]])
    >>> pulse = Pulse(rabi=1, omega=0, duration=math.pi, envelope="sin2")
    >>> (integrate_pulse(0 * turn, turn, pulse, tolerance=1e-9).matrix.round(6) + 0).tolist()
    [[0.0, -1.0], [1.0, 0.0]]
    """
    size, pieces = static.shape[0], pulse.split_envelope()
    shaped = [piece for piece in pieces if piece.frequency]
    error = EPSILON * math.sqrt(size) * (1 + _bound_norm(static, drive) * pulse.duration)
    if shaped:
        # A fall is the second half of the rise's period, so one table serves both.
        first = shaped[0]
        segment = Segment(0.0, first.stop, 0.0, np.ones(1, complex), list_pieces(pulse)[0].shape)
        series = Series(static, drive, segment)
        table, steps, misfit = _build_table(series, len(shaped), tolerance / len(shaped))
        phases = first.frequency * table.step * np.arange(steps)
        error += len(shaped) * misfit
    matrix = np.eye(size)
    for piece in pieces:
        if piece.frequency:
            for batch in np.array_split(phases, math.ceil(steps / _STEPS_AT_ONCE)):
                for step in table.evaluate(batch + (math.pi if piece.start else 0.0)):
                    matrix = step @ matrix
        else:
            matrix = exponentiate((static + drive) * (piece.stop - piece.start)) @ matrix
    # A probability feels a loss of orthogonality at first order; one Newton step removes it.
    return Rotation(matrix @ (1.5 * np.eye(size) - 0.5 * matrix.T @ matrix), error)


def exponentiate(generator: Sparse) -> Reals:
    """exp of a sparse or dense matrix."""
    dense = generator if isinstance(generator, np.ndarray) else generator.toarray()
    return np.asarray(scipy.linalg.expm(dense))


def _bound_norm(static: Sparse, drive: Sparse) -> float:
    return float((abs(static) + abs(drive)).sum(axis=1).max())


def _build_table(series: Series, passes: int, tolerance: float) -> tuple[Table, int, float]:
    """A table, how many of its steps cover the segment, and the error of that many."""
    length = series.segment.stop
    ladder = Ladder(series, length, tolerance / length)
    table, steps = ladder.climb(0), 2 ** (len(ladder.steps) - 1)
    share = tolerance / (len(ladder.steps) + 1)
    error, rounding = 2 * share, _ROUNDING * math.sqrt(series.static.shape[0])
    # Doubling costs a product for each phase, and saves half of the steps that remain.
    while steps * passes > 2 * len(table.matrices) and len(table.matrices) < _MOST_PHASES:
        steps, rounding = steps // 2, 2 * rounding
        shift = series.segment.frequency * table.step
        count, misfit = _count_phases(table, shift, max(share / steps, rounding))
        phases = 2 * math.pi * np.arange(count) / count
        earlier = table.matrices if count == len(table.matrices) else table.evaluate(phases)
        table = Table(table.evaluate(phases + shift) @ earlier, 2 * table.step)
        error += steps * misfit
    return table, steps, error


def _count_phases(table: Table, shift: float, allowed: float) -> tuple[int, float]:
    """The phases that U(θ + shift) U(θ) needs, and the misfit, from its action on a test vector.

    The product has twice the table's degree in θ, so twice the samples give all its harmonics.
    """
    count, size, _ = table.matrices.shape
    vector = _draw_signs(size)
    phases = 2 * math.pi * np.arange(2 * count - 1) / (2 * count - 1)
    once = _weigh_samples(phases, count) @ (table.matrices @ vector)
    every = (table.matrices.reshape(-1, size) @ once.T).reshape(count, size, -1)
    twice = np.einsum("pk,kjp->pj", _weigh_samples(phases + shift, count), every)
    harmonics = 2 * np.linalg.norm(np.fft.rfft(twice, axis=0), axis=1) / len(phases)
    # A harmonic that is left out is both lost and folded onto another.
    tails = 2 * np.append(np.cumsum(harmonics[:0:-1])[::-1], 0.0)
    degree = max(1, int(np.argmax(tails <= allowed)))
    return 2 * degree + 1, float(tails[min(degree, len(tails) - 1)])


@functools.cache
def _draw_signs(size: int) -> Reals:
    return np.random.default_rng(0).choice([-1.0, 1.0], size)


def _weigh_samples(phases: Reals, count: int) -> Reals:
    """The weights of trigonometric interpolation from `count` evenly spaced samples."""
    harmonics = np.exp(1j * np.outer(phases, np.arange(count // 2 + 1)))
    return np.fft.irfft(harmonics.conj(), count, axis=1)
