"""Splits the infidelity of a gate by its causes, and says which of them stands in the way."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fockcheck.calibration.claims import Task
from fockcheck.calibration.generators import build_drive_generator, build_free_generator
from fockcheck.calibration.schedule import Schedule
from fockcheck.engines.channel import Channel
from fockcheck.engines.gaussian import build_choi
from meanfield.dynamics.rotation import integrate_pulse
from meanfield.support.arrays import Reals


class _Cause(NamedTuple):
    description: str
    remedy: str


_CAUSES = {
    "splitting": _Cause(
        "the splitting, which turns the qubits while the pulses last",
        "Use longer wires, or tune mu to a zero of the splitting.",
    ),
    "level_spacing": _Cause(
        "the level spacing of the probe, too small to pick one level and too large to use all",
        "Change probe.J, or use fewer sites.",
    ),
    "gap": _Cause(
        "the gap, as the pulses excite the bulk",
        "Use a larger gap, or a smooth envelope.",
    ),
}

# A splitting that turns the qubits by a smaller angle costs its square, which is under rounding.
_NEGLIGIBLE_ANGLE = 1e-8
_TOLERANCE = 1e-9
# A cause with a smaller share of the error is not named as a limit. Empirical.
_LIMITING_SHARE = 0.2


def draw_up_budget(
    channel: Channel, task: Task, schedule: Schedule, splittings: Reals
) -> dict[str, float]:
    """Parts that add up to 1 − F of the sequence that the pulses stand for.

    "gap" is the chance of a bulk excitation. "splitting" is the infidelity that the splitting
    alone gives to perfect pulses of the same shapes, capped so that these two do not exceed 1 − F.
    "level_spacing" is the rest: other probe levels, and what tuning leaves of the light shifts.
    """
    total = 1 - channel.measure_fidelity(task.ideal)
    gap = min(channel.measure_loss(), total)
    splitting = min(_measure_splitting_error(task, schedule, splittings), total - gap)
    return {"splitting": splitting, "level_spacing": total - gap - splitting, "gap": gap}


def find_limit(budget: Mapping[str, float], infidelity: float) -> str:
    """The cause that keeps a gate from `infidelity`.

    The pulses were shortened to trade other errors for that of the splitting. So the splitting is
    the limit if it misses the target by itself, even where it is not the largest part.
    """
    if budget["splitting"] > max(infidelity, _LIMITING_SHARE * sum(budget.values())):
        return "splitting"
    return max(budget, key=lambda cause: budget[cause])


def describe_limit(limit: str, budget: Mapping[str, float] | None = None) -> list[str]:
    """Lines that name the limit, any cause that it is traded against, and the remedy."""
    cause = _CAUSES[limit]
    remedy = cause.remedy
    if budget and (others := _list_traded_causes(limit, budget)):
        names = " and the ".join(others).replace("_", " ")
        remedy = f"It is traded against the {names}. {remedy}"
    return [f"the best found is limited by {cause.description}.", remedy]


def _list_traded_causes(limit: str, budget: Mapping[str, float]) -> list[str]:
    others = [name for name in _CAUSES if name != limit]
    # Shorter pulses would remove the error of the splitting, so some other cause must prevent
    # them. Against the splitting, the others are therefore compared only with each other.
    compared = others if limit == "splitting" else list(_CAUSES)
    least = _LIMITING_SHARE * sum(budget[name] for name in compared)
    return [name for name in others if budget[name] > least]


def _measure_splitting_error(task: Task, schedule: Schedule, splittings: Reals) -> float:
    """1 − F if each pulse meets only the edge modes and a resonant probe mode of its own."""
    duration = sum(entry.pulse.duration for entry in schedule)
    if abs(splittings).max() * duration < _NEGLIGIBLE_ANGLE:
        return 0.0
    edge = 2 * len(splittings)
    static = build_free_generator(np.append(splittings, 0.0))
    # The rows of the rotation for the edge Majoranas. Each pulse adds two columns, for its mode.
    rows = np.eye(edge)
    for coupling, entry in zip(task.pulses, schedule, strict=True):
        peak_rate = math.pi / 2 * entry.pulse.rabi / entry.pulse.area
        drive = build_drive_generator(peak_rate * coupling[None])
        rotation = integrate_pulse(static, drive, entry.pulse, tolerance=_TOLERANCE).matrix
        rows = np.hstack([rotation[:edge, :edge] @ rows, rotation[:edge, edge:]])
    choi = build_choi(rows, task.inputs)
    channel = Channel(choi, atoms=np.empty(0), occupation=np.empty(0), error=_TOLERANCE)
    return 1 - channel.measure_fidelity(task.ideal)
