"""Splits the infidelity of a gate by its causes, and says which of them stands in the way."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from fockcheck.calibration.claims import Task
from fockcheck.calibration.model import build_drive, build_static
from fockcheck.calibration.schedule import Schedule
from fockcheck.engines.channel import Channel
from fockcheck.engines.gaussian import build_choi
from fockcheck.engines.rotation import integrate_pulse
from meanfield.support.arrays import Reals

_CAUSES = {
    "splitting": (
        "the splitting, which turns the qubits while the pulses last",
        "Use longer wires, or tune mu to a zero of the splitting.",
    ),
    "level_spacing": (
        "the level spacing of the probe, too small to pick one level and too large to use all",
        "Change probe.J, or use fewer sites.",
    ),
    "gap": ("the gap, as the pulses excite the bulk", "Use a larger gap, or a smooth envelope."),
}

_NEGLIGIBLE_TURN = 1e-8
_TOLERANCE = 1e-9
# At the best trade between them, the splitting has at least this share of the error.
_LIMITING_SHARE = 0.2


def draw_up_budget(
    channel: Channel, task: Task, schedule: Schedule, splitting: Reals
) -> dict[str, float]:
    """Parts that add up to 1 − F of the sequence that the pulses stand for.

    "gap" is the chance of a bulk excitation. "splitting" is the infidelity that the splitting
    alone gives to perfect pulses of the same shapes, as far as there is that much left to explain.
    "level_spacing" is the rest: other probe levels, and what tuning leaves of the light shifts.
    """
    total = 1 - channel.measure_fidelity(task.ideal)
    gap = min(channel.measure_loss(), total)
    turned = min(_measure_splitting(task, schedule, splitting), total - gap)
    return {"splitting": turned, "level_spacing": total - gap - turned, "gap": gap}


def find_limit(budget: Mapping[str, float], infidelity: float) -> str:
    """The cause that keeps a gate from `infidelity`."""
    if budget["splitting"] > max(infidelity, _LIMITING_SHARE * sum(budget.values())):
        return "splitting"
    return max(budget, key=budget.__getitem__)


def describe_limit(limit: str, budget: Mapping[str, float] | None = None) -> list[str]:
    """Lines that name the limit, any cause that it is traded against, and the remedy."""
    cause, remedy = _CAUSES[limit]
    parts = {name: budget[name] for name in _CAUSES} if budget else {limit: 1.0}
    # The splitting alone could be outrun, so something else always stands in the way.
    among = {name: part for name, part in parts.items() if name != "splitting"}
    least = _LIMITING_SHARE * sum((among if limit == "splitting" else parts).values())
    others = [name for name, part in parts.items() if name != limit and part > least]
    if others:
        remedy = f"It is traded against the {' and the '.join(others).replace('_', ' ')}. {remedy}"
    return [f"the best found is limited by {cause}.", remedy]


def _measure_splitting(task: Task, schedule: Schedule, splitting: Reals) -> float:
    """Each pulse meets the edge modes and a resonant probe mode of its own, and nothing else."""
    if abs(splitting).max() * sum(entry.pulse.duration for entry in schedule) < _NEGLIGIBLE_TURN:
        return 0.0
    edge, static = 2 * len(splitting), build_static(np.append(splitting, 0.0))
    rows = np.eye(edge)
    for coupling, entry in zip(task.pulses, schedule, strict=True):
        rate = math.pi / 2 * entry.pulse.rabi / entry.pulse.area
        drive = build_drive(rate * coupling[None])
        rotation = integrate_pulse(static, drive, entry.pulse, tolerance=_TOLERANCE).matrix
        rows = np.hstack([rotation[:edge, :edge] @ rows, rotation[:edge, edge:]])
    channel = Channel(build_choi(rows, task.inputs), np.empty(0), np.empty(0), _TOLERANCE)
    return 1 - channel.measure_fidelity(task.ideal)
