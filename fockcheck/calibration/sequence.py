"""Shares the infidelity among the pulses of a sequence, and checks them on the full device.

For pulses of total duration T, on wires with the splittings ε, roughly

    1 − F = Σ_pulses error + Σ_wires (εT/2)².

The `allowance` is what the first sum may be. A smaller allowance makes the pulses longer, and so
raises the second sum. It is planned with this formula, and corrected after each run that misses.
"""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fockcheck.calibration.budget import draw_up_budget, find_limit
from fockcheck.calibration.claims import Task
from fockcheck.calibration.envelopes import Envelope
from fockcheck.calibration.schedule import Schedule, build_schedule, name_pulse
from fockcheck.calibration.search import PulseSearch
from fockcheck.calibration.tuning import Tuning
from fockcheck.engines.channel import Channel
from fockcheck.engines.solved import SolvedDevice

# All of these are empirical.
MARGIN = 0.95
"""The share of the infidelity that the model may spend: the errors of pulses can interfere."""

DEEPEST_CUT = 1 / 16
"""After a miss, the allowance is multiplied by no less than this."""

_MOST_ATTEMPTS = 8
_MOST_ATTEMPTS_WITHOUT_GAIN = 3
# No pulse is allowed a larger error, as the model is one of small errors.
_LARGEST_PULSE_ERROR = 0.1
# The plan tries these shares of the infidelity, as powers of 2, and then larger allowances.
_SMALLER_ALLOWANCE_OCTAVES = (0.0, -0.5, -1.0, -1.5, -2.0, -2.5)
# If the splitting alone misses the target, the allowance first moves by this factor. It rises,
# which shortens the pulses, while the splitting has more than the given share of the error.
_FIRST_FACTOR = 4.0
_BALANCED_SPLITTING_SHARE = 0.75


class Calibration(NamedTuple):
    """A schedule, what it does on the full device, the causes of its error, and its limit."""

    schedule: Schedule
    channel: Channel
    budget: dict[str, float]
    limit: str | None = None

    @property
    def infidelity(self) -> float:
        return sum(self.budget.values())


class _ExpectedErrors(NamedTuple):
    """The two sums in the formula above."""

    pulses: float
    splitting: float


class Calibrator:
    """Calibrates sequences on one device. Pulses that they share are searched for once."""

    def __init__(
        self, solved: SolvedDevice, envelopes: Sequence[Envelope], infidelity: float
    ) -> None:
        self._solved = solved
        self._infidelity = infidelity
        self._find_search = functools.cache(
            lambda coupling: PulseSearch(
                solved, np.array(coupling), envelopes=envelopes, infidelity=infidelity
            )
        )

    def calibrate(self, task: Task) -> Calibration:
        """The first schedule that meets the infidelity, or else the best.

        It is scored against what perfect pulses would do, so the claim plays no part.
        """
        searches = [self._find_search(tuple(coupling)) for coupling in task.pulses]
        best = min(self._try_schedules(task, searches), key=lambda each: each.infidelity)
        if best.infidelity <= self._infidelity:
            return best
        # The pulses could meet the target, but for the splitting in the time that they would take.
        expected = self._expect_errors(searches, MARGIN * self._infidelity)
        if expected.pulses <= self._infidelity < expected.splitting:
            return best._replace(limit="splitting")
        return best._replace(limit=find_limit(best.budget, self._infidelity))

    def _try_schedules(self, task: Task, searches: Sequence[PulseSearch]) -> list[Calibration]:
        """Run schedules on the full device, until one meets the infidelity or they stop gaining."""
        names = [name_pulse(coupling) for coupling in task.pulses]
        allowance = _Allowance(self._plan_allowance(searches), self._infidelity)
        tried: dict[Schedule, Calibration] = {}
        least_infidelity = math.inf
        attempts_without_gain = 0
        for _ in range(_MOST_ATTEMPTS):
            schedule = build_schedule(self._solved, _share_out(searches, allowance.value), names)
            if schedule not in tried:
                tried[schedule] = self._run(task, schedule)
            latest = tried[schedule]
            if latest.infidelity <= self._infidelity:
                break
            if latest.infidelity < least_infidelity:
                least_infidelity = latest.infidelity
            else:
                attempts_without_gain += 1
            if attempts_without_gain > _MOST_ATTEMPTS_WITHOUT_GAIN:
                break
            allowance.correct(latest, attempts_without_gain)
        return list(tried.values())

    def _run(self, task: Task, schedule: Schedule) -> Calibration:
        channel = self._solved.runner.run([entry.pulse for entry in schedule], task.inputs)
        budget = draw_up_budget(channel, task, schedule, self._solved.edge.splittings)
        return Calibration(schedule, channel, budget)

    def _plan_allowance(self, searches: Sequence[PulseSearch]) -> float:
        """The first allowance that is expected to meet the infidelity, or else the best."""
        whole = MARGIN * self._infidelity
        largest = max(_LARGEST_PULSE_ERROR * len(searches) / whole, 1)
        octaves = np.append(_SMALLER_ALLOWANCE_OCTAVES, np.arange(1, math.log2(largest)))

        def rate(allowance: float) -> float:
            expected = self._expect_errors(searches, allowance)
            return max(expected.pulses + expected.splitting, self._infidelity)

        return float(min(whole * 2.0**octaves, key=rate))

    def _expect_errors(self, searches: Sequence[PulseSearch], allowance: float) -> _ExpectedErrors:
        duration = 0.0
        error = 0.0
        for search, repeats in Counter(searches).items():
            forecast = search.forecast(allowance / len(searches))
            duration += repeats * forecast.duration
            error += repeats * forecast.error
        half_angles = self._solved.edge.splittings * duration / 2
        return _ExpectedErrors(pulses=error, splitting=float(np.sum(half_angles**2)))


class _Allowance:
    """The error that the pulses may have in all, and its correction after a miss."""

    def __init__(self, value: float, infidelity: float) -> None:
        self.value = value
        self._infidelity = infidelity
        self._factor = _FIRST_FACTOR
        self._last_direction = 0

    def correct(self, missed: Calibration, attempts_without_gain: int) -> None:
        splitting = missed.budget["splitting"]
        if splitting < MARGIN * self._infidelity:
            # Longer pulses can meet the target. Their error must shrink to what is left for it.
            needed = (self._infidelity - splitting) / (missed.infidelity - splitting)
            self.value *= max(MARGIN * needed / 2**attempts_without_gain, DEEPEST_CUT)
            return
        # Seek the least error, by steps in log(allowance) that halve at each reversal.
        direction = 1 if splitting > _BALANCED_SPLITTING_SHARE * missed.infidelity else -1
        if direction == -self._last_direction:
            self._factor = math.sqrt(self._factor)
        self._last_direction = direction
        self.value *= self._factor**direction


def _share_out(searches: Sequence[PulseSearch], allowance: float) -> list[Tuning]:
    """Equal shares first. Then each pulse, from the longest, may use what the others leave."""
    repeats = Counter(searches)
    equal_share = min(allowance / len(searches), _LARGEST_PULSE_ERROR)
    chosen = {search: search.find_shortest(equal_share) for search in repeats}
    longest_first = sorted(repeats, key=lambda search: -repeats[search] * chosen[search].duration)
    for search in longest_first:
        spare = allowance - sum(repeats[other] * chosen[other].error for other in repeats)
        larger_share = min(chosen[search].error + spare / repeats[search], _LARGEST_PULSE_ERROR)
        if spare > 0 and larger_share > equal_share:
            tuning = search.find_shortest(larger_share)
            if tuning.error <= larger_share and tuning.duration < chosen[search].duration:
                chosen[search] = tuning
    return [chosen[search] for search in searches]
