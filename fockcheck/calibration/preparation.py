"""Checks that pulses can be calibrated on a device, and has an engine solve it."""

from __future__ import annotations

import math
from dataclasses import replace

from fockcheck.engines.solved import SolvedDevice
from fockcheck.engines.solvers import require_separate_chains
from fockcheck.engines.table import ENGINES
from meanfield.device import Device, Start
from meanfield.support.checks import check_choice, check_real, refuse
from meanfield.support.errors import InputError

LEAST_INFIDELITY = 1e-10

# Up to this many sites in all, a run is cheap even at the finest tolerance. Empirical.
_MOST_CHEAP_SITES = 40
_FINEST_TOLERANCE = 1e-8
_COARSEST_TOLERANCE = 1e-5
# An error ε in the state moves 1 − F by 2ε√(1 − F), which is then 0.06% of it at most.
_TOLERANCE_PER_ROOT_INFIDELITY = 3e-4


def check_infidelity(infidelity: float) -> float:
    infidelity = check_real("infidelity", infidelity)
    if not LEAST_INFIDELITY <= infidelity < 1:
        rule = f"from {LEAST_INFIDELITY:g} to below 1"
        raise refuse("infidelity", rule, infidelity, "Give 1 - F, such as 1e-3.")
    return infidelity


def fit_wire_count(device: Device, wires: int, needed_by: str) -> tuple[Device, list[str]]:
    """The device with so many wires and no pulses, and notes on what was changed.

    One wire, the default, is copied as needed. `needed_by` names what asks for the wires.
    """
    count = device.wire.count
    notes = ["the device's own pulses are left out."] if device.pulses else []
    if count == wires:
        return replace(device, pulses=()), notes
    if count != 1:
        cause = f"wire.count must match the wires of {needed_by} ({wires}), got {count}"
        remedy = f"Set count = {wires}, or leave it out to get as many wires as are needed."
        raise InputError(cause, remedy, device.location)
    notes.append(f"the device describes one wire, which is laid end to end {wires} times.")
    start = device.start
    if isinstance(start.state, tuple):
        start = Start(state=start.state * wires)
    return replace(device, wire=replace(device.wire, count=wires), start=start, pulses=()), notes


def solve_device(device: Device, *, engine: str, infidelity: float) -> SolvedDevice:
    """Solve a device accurately enough to tell whether a gate reaches the `infidelity`."""
    _require_usable(device)
    check_choice("engine", engine, ENGINES)
    return ENGINES[engine].solve(device, _choose_tolerance(device, infidelity))


def _choose_tolerance(device: Device, infidelity: float) -> float:
    """The error allowed in a state, in norm."""
    if device.total_sites <= _MOST_CHEAP_SITES:
        return _FINEST_TOLERANCE
    return min(_COARSEST_TOLERANCE, _TOLERANCE_PER_ROOT_INFIDELITY * math.sqrt(infidelity))


def _require_usable(device: Device) -> None:
    """The calibration lights halves of separate chains, which share one probe."""
    device.resolve_probe()
    if device.array:
        cause = "the wires must lie end to end under one probe, got an [array]"
        raise InputError(cause, "Remove the [array] table.", device.location)
    if device.wire.sites < 2:
        cause = f"wire.sites must be at least 2, so that a wire has halves, got {device.wire.sites}"
        raise InputError(cause, "Use longer wires.", device.location)
    require_separate_chains(device, "for pulses to be calibrated")
