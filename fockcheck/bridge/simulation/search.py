"""The shortest pulse for one coupling whose error in the model is within a budget."""

from __future__ import annotations

import functools
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fockcheck.bridge.simulation.channel import Complexes
from fockcheck.bridge.simulation.envelopes import Envelope
from fockcheck.bridge.simulation.estimate import STEPS, Estimate, Prediction, find_duration
from fockcheck.bridge.simulation.hardware import Hardware
from fockcheck.bridge.simulation.lines import Line, list_lines
from fockcheck.bridge.simulation.tuning import Tuner, Tuning
from meanfield.quadratic import Reals

_MOST_OPTIONS = 4
_STRIDES = (1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32)
# As shares of the infidelity asked for: of its root for an amplitude, and of itself for an error.
_FAINTEST, _FLOOR = 3e-3, 1e-4


@dataclass(frozen=True, eq=False)
class _Option:
    """A line and an envelope, with their estimated errors on the grid of durations."""

    line: Line
    envelope: Envelope
    prediction: Prediction

    @property
    def errors(self) -> Reals:
        return self.prediction.total

    def find_first(self, budget: float) -> int:
        """The first step that is within the budget, or else nearly as good as any."""
        return int(np.argmax(self.errors <= max(budget, 1.05 * self.errors.min())))

    def find_safe(self, budget: float) -> int:
        """The first step within the budget that is not just a dip between two side lobes."""
        within = np.lib.stride_tricks.sliding_window_view(self.errors <= budget, 6).all(axis=1)
        return int(np.argmax(within)) if within.any() else STEPS + self.find_first(budget)


class PulseSearch:
    """Ranks lines and envelopes by their estimates, and tunes the best few near their estimate.

    The pulse avoids the levels that are `taken`. Stray atoms in those `guarded` count as errors.
    """

    def __init__(
        self,
        hardware: Hardware,
        coupling: Complexes,
        *,
        envelopes: Sequence[Envelope],
        infidelity: float,
        taken: Collection[int] = (),
        guarded: Collection[int] = (),
    ) -> None:
        self._hardware = hardware
        self._options: list[_Option] = []
        faintest = _FAINTEST * infidelity**0.5
        for line in list_lines(hardware, coupling, taken=taken, faintest=faintest):
            estimate = Estimate(hardware, coupling, line, guarded)
            self._options += [_Option(line, shape, estimate.predict(shape)) for shape in envelopes]
        self._find_tuner = functools.cache(
            lambda line: Tuner(hardware, coupling, line, _FLOOR * infidelity)
        )
        self._tune = functools.cache(self._tune_anew)

    def estimate_duration(self, budget: float) -> float:
        return find_duration(self._hardware, self._rank(budget)[0].find_first(budget))

    def find_shortest(self, budget: float) -> Tuning:
        """The shortest pulse found within the budget or, with none, that of the least error."""
        options = self._rank(budget)
        safe = min(options, key=lambda option: option.find_safe(budget))
        best, tried = STEPS, []
        for option in [*dict.fromkeys([safe, *options])][:_MOST_OPTIONS]:
            steps = self._walk(option, budget, best)
            tried += [self._tune(option, step) for step in steps]
            best = min([best, *(s for s in steps if self._tune(option, s).error <= budget)])
        return min(tried, key=lambda tuning: (max(tuning.error, budget), tuning.duration))

    def _rank(self, budget: float) -> list[_Option]:
        return sorted(
            self._options,
            key=lambda option: (max(option.errors.min(), budget), option.find_first(budget)),
        )

    def _walk(self, option: _Option, budget: float, limit: int) -> list[int]:
        """The steps tried below `limit`: up from the estimate until one is good, then down."""
        step, steps = option.find_first(budget), []

        def is_good(step: int) -> bool:
            steps.append(step)
            return self._tune(option, step).error <= budget

        if step > limit + 1 or (limit < STEPS and option.errors[step] > 2 * budget) or not limit:
            return []
        step, bad = min(step, limit - 1), -1
        strides = iter(_STRIDES if option.errors[step] <= budget else _STRIDES[:3])
        while not is_good(step):
            stride = next(strides, None)
            if stride is None or step == limit - 1:
                return steps
            bad, step = step, min(step + stride, limit - 1)
        stride = 1
        while step - bad > 1:
            lower = max(step - stride, (step + bad) // 2)
            step, bad = (lower, bad) if is_good(lower) else (step, lower)
            stride *= 2
        return steps

    def _tune_anew(self, option: _Option, step: int) -> Tuning:
        duration = find_duration(self._hardware, step)
        _, bulk, pairs = (errors[step] for errors in option.prediction)
        tuning = self._find_tuner(option.line).tune(option.envelope, duration, bulk)
        return replace(tuning, error=tuning.error + pairs)
