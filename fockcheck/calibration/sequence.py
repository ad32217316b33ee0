"""Shares the infidelity out among a sequence's pulses, and checks the result on the full device."""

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
from fockcheck.calibration.hardware import Hardware
from fockcheck.calibration.schedule import Schedule, build_schedule, name_pulse
from fockcheck.calibration.search import PulseSearch
from fockcheck.calibration.tuning import Tuning
from fockcheck.engines.channel import Channel

MARGIN = 0.95
"""The share of the infidelity that the model may spend: the errors of pulses can interfere."""

_MOST_ATTEMPTS = 8
_MOST_SETBACKS = 3
_LARGEST_PULSE_ERROR = 0.1
_FIRST_FACTOR = 4.0


class Calibration(NamedTuple):
    """A schedule, what it does on the full device, the causes of its error, and its limit."""

    schedule: Schedule
    channel: Channel
    budget: dict[str, float]
    limit: str | None = None

    @property
    def infidelity(self) -> float:
        return sum(self.budget.values())


class Calibrator:
    """Calibrates sequences on one device. Pulses that they share are searched for once."""

    def __init__(
        self, hardware: Hardware, envelopes: Sequence[Envelope], infidelity: float
    ) -> None:
        self._hardware, self._infidelity = hardware, infidelity
        self._splitting = hardware.energies[: hardware.wires]
        self._find_search = functools.cache(
            lambda coupling: PulseSearch(
                hardware, np.array(coupling), envelopes=envelopes, infidelity=infidelity
            )
        )

    def calibrate(self, task: Task) -> Calibration:
        """The first schedule that meets the infidelity, or else the best. The claim plays no part.

        After a miss the pulses are made longer, or shorter if the splitting is to blame.
        """
        searches = [self._find_search(tuple(coupling)) for coupling in task.pulses]
        names = [name_pulse(coupling) for coupling in task.pulses]
        allowance, is_hurried = self._plan_allowance(searches)
        factor, direction = _FIRST_FACTOR, 0
        tried: dict[Schedule, Calibration] = {}
        setbacks = 0
        for _ in range(_MOST_ATTEMPTS):
            schedule = build_schedule(self._hardware, _share_out(searches, allowance), names)
            least = min((each.infidelity for each in tried.values()), default=math.inf)
            if schedule not in tried:
                channel = self._hardware.engine.run([e.pulse for e in schedule], task.inputs)
                budget = draw_up_budget(channel, task, schedule, self._splitting)
                tried[schedule] = Calibration(schedule, channel, budget)
            found = tried[schedule]
            setbacks += found.infidelity >= least
            if found.infidelity <= self._infidelity or setbacks > _MOST_SETBACKS:
                break
            turned = found.budget["splitting"]
            if turned < self._infidelity * MARGIN:
                needed = (self._infidelity - turned) / (found.infidelity - turned)
                allowance *= max(MARGIN * needed / 2**setbacks, 1 / _FIRST_FACTOR**2)
                continue
            wanted = 1 if turned > (1 - 1 / _FIRST_FACTOR) * found.infidelity else -1
            factor, direction = math.sqrt(factor) if wanted == -direction else factor, wanted
            allowance *= factor**direction
        best = min(tried.values(), key=lambda each: each.infidelity)
        if best.infidelity <= self._infidelity:
            return best
        limit = "splitting" if is_hurried else find_limit(best.budget, self._infidelity)
        return best._replace(limit=limit)

    def _plan_allowance(self, searches: Sequence[PulseSearch]) -> tuple[float, bool]:
        """The error to allow the pulses in all, when the splitting ε adds (εT/2)² for each wire;
        and whether the splitting alone rules out pulses that are long enough.
        """
        whole, counts = MARGIN * self._infidelity, Counter(searches)

        def predict(allowance: float) -> tuple[float, float]:
            estimates = [search.estimate(allowance / len(searches)) for search in counts]
            duration, error = np.array([*counts.values()]) @ estimates
            return error, float(np.sum((self._splitting * duration / 2) ** 2))

        larger = math.log2(max(_LARGEST_PULSE_ERROR * len(searches) / whole, 1))
        allowances = whole * 2.0 ** np.append(np.arange(0, -3, -0.5), np.arange(1, larger))
        best = min(allowances, key=lambda each: max(sum(predict(each)), self._infidelity))
        error, turned = predict(whole)
        return float(best), error <= self._infidelity < turned


def _share_out(searches: Sequence[PulseSearch], allowance: float) -> list[Tuning]:
    """Equal shares first. Then each pulse, from the longest, may use what the others leave."""
    counts = Counter(searches)
    share = min(allowance / len(searches), _LARGEST_PULSE_ERROR)
    chosen = {search: search.find_shortest(share) for search in counts}
    for search in sorted(counts, key=lambda search: -counts[search] * chosen[search].duration):
        spare = allowance - sum(counts[other] * chosen[other].error for other in counts)
        larger = min(chosen[search].error + spare / counts[search], _LARGEST_PULSE_ERROR)
        if spare > 0 and larger > share:
            again = search.find_shortest(larger)
            if again.error <= larger and again.duration < chosen[search].duration:
                chosen[search] = again
    return [chosen[search] for search in searches]
