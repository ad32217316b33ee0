"""Finds the shortest pulse for one coupling whose error in the reduced model is allowed.

A candidate is a line with an envelope. Perturbation theory estimates its error at every step of the
grid of durations, at almost no cost. Tuning gives a truer error at one step, and is costly. So the
candidates are ranked by their estimates, and only the best few are tuned, by an exponential search
over the steps that starts where the estimate first meets the allowed error.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fockcheck.calibration.envelopes import Envelope
from fockcheck.calibration.estimate import STEPS, Estimate, Prediction, find_duration
from fockcheck.calibration.lines import Line, list_lines
from fockcheck.calibration.tuning import Tuner, Tuning
from fockcheck.engines.solved import SolvedDevice
from meanfield.support.arrays import Complexes

# All of these are empirical. They trade the time of the search against the length of the pulse.
_MOST_CANDIDATES = 4
# An estimate within this factor of a candidate's least is as good as any.
_NEARLY_LEAST = 1.05
# An estimate that is allowed on this many steps in a row is no mere dip between two side lobes.
_STEPS_PAST_A_DIP = 6
# Once a pulse is found, another candidate is tuned only if its estimate is within this factor.
_PROMISING_ESTIMATE = 2
# The steps by which a pulse that fails is lengthened, and those if the estimate fails as well.
_STRIDES = (1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32)
_STRIDES_AGAINST_ESTIMATE = _STRIDES[:3]
# Other envelopes are tried this many steps below the best pulse, and are tuned there if one trial
# predicts an error within this factor of the allowed one.
_STEPS_TO_GAIN = 2
_PROMISING_TRIAL = 4

# A half-wire stays dark if its share of the largest amplitude is under this times √infidelity.
_FAINTEST_AMPLITUDE = 3e-3
# Tuning does not try to remove an error under this share of the infidelity.
_NEGLIGIBLE_ERROR = 1e-4


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A line and an envelope, with their estimated errors on the grid of durations."""

    line: Line
    envelope: Envelope
    prediction: Prediction

    def find_first_step(self, allowed: float) -> int:
        """The first step whose estimate is allowed, or else is nearly as good as any."""
        errors = self.prediction.total
        return int(np.argmax(errors <= max(allowed, _NEARLY_LEAST * errors.min())))

    def find_steady_step(self, allowed: float) -> int:
        """The first step from which the estimate stays allowed. With none, one past the grid."""
        is_allowed = self.prediction.total <= allowed
        windows = np.lib.stride_tricks.sliding_window_view(is_allowed, _STEPS_PAST_A_DIP)
        is_steady = windows.all(axis=1)
        if is_steady.any():
            return int(np.argmax(is_steady))
        return STEPS + self.find_first_step(allowed)


class Forecast(NamedTuple):
    """What the estimate expects of a search."""

    duration: float
    error: float


class _Trials:
    """The pulses that one search has tuned, and the shortest of them whose error is allowed."""

    def __init__(self, tune: Callable[[_Candidate, int], Tuning], allowed: float) -> None:
        self._tune = tune
        self._tunings: list[Tuning] = []
        self.allowed = allowed
        self.best_line: Line | None = None
        self.best_step = STEPS

    def succeeds(self, candidate: _Candidate, step: int) -> bool:
        tuning = self._tune(candidate, step)
        self._tunings.append(tuning)
        is_allowed = tuning.error <= self.allowed
        if is_allowed and step < self.best_step:
            self.best_line = candidate.line
            self.best_step = step
        return is_allowed

    def choose(self) -> Tuning:
        """The shortest pulse whose error is allowed or, with none, that of the least error."""
        return min(self._tunings, key=lambda each: (max(each.error, self.allowed), each.duration))


class PulseSearch:
    """Searches for one pulse. What it has tuned is kept for later searches with other errors.

    The pulse avoids the levels that are `taken`. Stray atoms in those `guarded` count as errors.
    """

    def __init__(
        self,
        solved: SolvedDevice,
        coupling: Complexes,
        *,
        envelopes: Sequence[Envelope],
        infidelity: float,
        taken: Collection[int] = (),
        guarded: Collection[int] = (),
    ) -> None:
        self._solved = solved
        self._candidates: list[_Candidate] = []
        faintest = _FAINTEST_AMPLITUDE * infidelity**0.5
        for line in list_lines(solved, coupling, taken=taken, faintest=faintest):
            estimate = Estimate(solved, coupling, line, guarded)
            for envelope in envelopes:
                self._candidates.append(_Candidate(line, envelope, estimate.predict(envelope)))
        self._find_tuner = functools.cache(
            lambda line: Tuner(solved, coupling, line, _NEGLIGIBLE_ERROR * infidelity)
        )
        self._tune_once = functools.cache(self._tune)

    def forecast(self, allowed: float) -> Forecast:
        """The pulse to expect, with no tuning. Its error is taken to be at least `allowed`."""
        candidate = self._rank(allowed)[0]
        step = candidate.find_first_step(allowed)
        error = max(float(candidate.prediction.total[step]), allowed)
        return Forecast(find_duration(self._solved, step), error)

    def find_shortest(self, allowed: float) -> Tuning:
        """The shortest pulse found whose error is allowed or, with none, that of least error."""
        ranked = self._rank(allowed)
        steadiest = min(ranked, key=lambda candidate: candidate.find_steady_step(allowed))
        others = [candidate for candidate in ranked if candidate is not steadiest]
        trials = _Trials(self._tune_once, allowed)
        for candidate in [steadiest, *others][:_MOST_CANDIDATES]:
            self._try_near_estimate(candidate, trials)
        # The estimate is of first order, and at this strength some smooth envelopes do far better.
        on_best_line = [candidate for candidate in ranked if candidate.line is trials.best_line]
        for candidate in on_best_line:
            if candidate.envelope.smoothness > 1:
                self._try_below_best(candidate, trials)
        return trials.choose()

    def _rank(self, allowed: float) -> list[_Candidate]:
        """Those whose estimate is ever allowed, shortest first; then the rest, by least error."""

        def rate(candidate: _Candidate) -> tuple[float, int]:
            least_error = candidate.prediction.total.min()
            return max(least_error, allowed), candidate.find_first_step(allowed)

        return sorted(self._candidates, key=rate)

    def _try_near_estimate(self, candidate: _Candidate, trials: _Trials) -> None:
        step = candidate.find_first_step(trials.allowed)
        estimate = candidate.prediction.total[step]
        last_useful_step = trials.best_step - 1
        if trials.best_line is not None:
            is_promising = estimate <= _PROMISING_ESTIMATE * trials.allowed
            may_be_shorter = last_useful_step >= 0 and step <= trials.best_step + 1
            if not (is_promising and may_be_shorter):
                return
        _search_exponentially(
            functools.partial(trials.succeeds, candidate),
            start=min(step, last_useful_step),
            strides=_STRIDES if estimate <= trials.allowed else _STRIDES_AGAINST_ESTIMATE,
            last=last_useful_step,
        )

    def _try_below_best(self, candidate: _Candidate, trials: _Trials) -> None:
        step = max(trials.best_step - _STEPS_TO_GAIN, 0)
        prediction = candidate.prediction
        in_model = self._find_tuner(candidate.line).predict_error(
            candidate.envelope, find_duration(self._solved, step), prediction.bulk[step]
        )
        if in_model + prediction.pairs[step] <= _PROMISING_TRIAL * trials.allowed:
            succeeds = functools.partial(trials.succeeds, candidate)
            _search_exponentially(succeeds, start=step, strides=(), last=step)

    def _tune(self, candidate: _Candidate, step: int) -> Tuning:
        """The tuned pulse. The model does not count stray pairs, so their estimate is added."""
        prediction = candidate.prediction
        tuning = self._find_tuner(candidate.line).tune(
            candidate.envelope, find_duration(self._solved, step), prediction.bulk[step]
        )
        return replace(tuning, error=float(tuning.error + prediction.pairs[step]))


def _search_exponentially(
    succeeds: Callable[[int], bool], *, start: int, strides: Sequence[int], last: int
) -> None:
    """Try steps from 0 to `last`, in search of the first that succeeds.

    It goes up from `start` by the strides until a step succeeds. From there it goes down by 1, 2,
    4, …, but never past the middle of the interval in question, so it ends as a bisection.
    """
    highest_failure = -1
    step = start
    remaining_strides = list(strides)
    while not succeeds(step):
        if not remaining_strides or step == last:
            return
        highest_failure = step
        step = min(step + remaining_strides.pop(0), last)

    lowest_success = step
    stride = 1
    while lowest_success - highest_failure > 1:
        step = max(lowest_success - stride, (lowest_success + highest_failure) // 2)
        if succeeds(step):
            lowest_success = step
        else:
            highest_failure = step
        stride *= 2
