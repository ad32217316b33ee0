"""The shortest pulse for one coupling whose error in the model is within a budget."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fockcheck.calibration.envelopes import Envelope
from fockcheck.calibration.estimate import STEPS, Estimate, Prediction, find_duration
from fockcheck.calibration.hardware import Hardware
from fockcheck.calibration.lines import Line, list_lines
from fockcheck.calibration.tuning import Tuner, Tuning
from meanfield.support.arrays import Complexes, Reals

_MOST_OPTIONS = 4
_LEAP, _HOPE = 2, 4  # Steps below the best, and budgets of error before tuning.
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

    def estimate(self, budget: float) -> tuple[float, float]:
        """The duration and the error to expect, at no cost. The error is at least the budget."""
        option = self._rank(budget)[0]
        step = option.find_first(budget)
        return find_duration(self._hardware, step), max(float(option.errors[step]), budget)

    def find_shortest(self, budget: float) -> Tuning:
        """The shortest pulse found within the budget or, with none, that of the least error."""
        options = self._rank(budget)
        safe = min(options, key=lambda option: option.find_safe(budget))
        tried: dict[Tuning, int] = {}

        def is_good(option: _Option, step: int) -> bool:
            tried[self._tune(option, step)] = step
            return self._tune(option, step).error <= budget

        def find_best() -> int:
            return min((s for tuning, s in tried.items() if tuning.error <= budget), default=STEPS)

        for option in [*dict.fromkeys([safe, *options])][:_MOST_OPTIONS]:
            step, limit = option.find_first(budget), find_best()
            is_promising = option.errors[step] <= 2 * budget
            if limit == STEPS or (is_promising and step <= limit + 1 and limit > 0):
                strides = _STRIDES if option.errors[step] <= budget else _STRIDES[:3]
                _walk(functools.partial(is_good, option), min(step, limit - 1), strides, limit)
        # The estimate is of first order, and at this strength some envelopes do far better.
        if (limit := find_best()) < STEPS:
            line = next(t.line for t, s in tried.items() if s == limit and t.error <= budget)
            for option in (o for o in options if o.line is line and o.envelope.name != "square"):
                step = max(find_best() - _LEAP, 0)
                if self._screen(option, step) <= _HOPE * budget:
                    _walk(functools.partial(is_good, option), step, (), STEPS)
        return min(tried, key=lambda tuning: (max(tuning.error, budget), tuning.duration))

    def _rank(self, budget: float) -> list[_Option]:
        return sorted(
            self._options,
            key=lambda option: (max(option.errors.min(), budget), option.find_first(budget)),
        )

    def _screen(self, option: _Option, step: int) -> float:
        duration, (_, bulk, pairs) = find_duration(self._hardware, step), option.prediction
        tuner = self._find_tuner(option.line)
        return float(tuner.screen(option.envelope, duration, bulk[step]) + pairs[step])

    def _tune_anew(self, option: _Option, step: int) -> Tuning:
        duration = find_duration(self._hardware, step)
        _, bulk, pairs = (errors[step] for errors in option.prediction)
        tuning = self._find_tuner(option.line).tune(option.envelope, duration, bulk)
        return replace(tuning, error=float(tuning.error + pairs))


def _walk(is_good: Callable[[int], bool], step: int, strides: Sequence[int], limit: int) -> None:
    """Try steps below `limit`: up by the strides until one is good, then down while they are."""
    bad, ahead = -1, iter(strides)
    while not is_good(step):
        if (stride := next(ahead, None)) is None or step == limit - 1:
            return
        bad, step = step, min(step + stride, limit - 1)
    stride = 1
    while step - bad > 1:
        lower = max(step - stride, (step + bad) // 2)
        step, bad = (lower, bad) if is_good(lower) else (step, lower)
        stride *= 2
