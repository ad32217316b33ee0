"""Warns when the phases of the "pairing" theory do not survive the Hartree and Fock terms.

Those terms are of the same order in V as the pairing, and shift μ by about V: enough to empty or
fill a wire that the "pairing" theory calls topological.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from meanfield.device import Device
from meanfield.statics.bogoliubov import diagonalize
from meanfield.statics.edge_result import format_energy
from meanfield.statics.gap import solve_gap
from meanfield.statics.interaction import is_interacting
from meanfield.statics.lowest_mode import measure_mode, take_lowest_mode
from meanfield.statics.phase import INVARIANTS, find_phase
from meanfield.support.arrays import EPSILON
from meanfield.support.errors import InputError

CHECK_UP_TO_SITES = 1000

# An iteration costs sites³, so a long wire gets fewer. The phase needs no more than this tolerance.
_WORK = 2e9
_FEWEST_ITERATIONS = 60
_MOST_ITERATIONS = 1000
_TOLERANCE = 1e-10
_ADVICE = 'Set theory = "hfb" to see it; `fockcheck compare` tests both theories on a short wire.'


class _Finding(NamedTuple):
    """What "hfb" gives for each wire, taken alone; or why it gives nothing."""

    phases: tuple[str, ...] = ()
    splittings: tuple[str, ...] = ()
    failure: str | None = None


def check_against_hfb(device: Device, phases: Sequence[str]) -> list[str]:
    """Notes for a result that found these `phases`: none if "hfb" agrees, or is not in question."""
    if device.wire.theory != "pairing" or not is_interacting(device):
        return []
    wire = replace(device.wire, theory="hfb")
    found = _solve(Device(wire=wire, array=device.array, disorder=device.disorder))
    if found.failure:
        return [f'the phase is not checked against the "hfb" theory, {found.failure}. {_ADVICE}']
    rows = enumerate(zip(phases, found.phases, found.splittings, strict=True), start=1)
    return [
        f'wire {number} is {ours} in this "pairing" theory, but {theirs} in the "hfb" theory, '
        f"which keeps the Hartree and Fock terms (splitting {splitting}). {_ADVICE}"
        for number, (ours, theirs, splitting) in rows
        if INVARIANTS[ours] != INVARIANTS[theirs]
    ]


@functools.lru_cache(maxsize=8)  # One command may solve the same wires several times.
def _solve(device: Device) -> _Finding:
    sites = device.wire.sites
    coupled = device.total_sites if device.array else sites
    if coupled > CHECK_UP_TO_SITES:
        return _Finding(failure=f"which is skipped above {CHECK_UP_TO_SITES} sites")
    iterations = int(min(max(_WORK / coupled**3, _FEWEST_ITERATIONS), _MOST_ITERATIONS))
    try:
        gap = solve_gap(device, tolerance=_TOLERANCE, max_iterations=iterations)
    except InputError as refusal:
        return _Finding(failure=f"as {refusal.cause}")
    if not gap.converged:
        failure = f"which did not converge in {iterations} iterations (residual {gap.residual:.0e})"
        return _Finding(failure=failure)
    phases, splittings = [], []
    for index in range(device.wire.count):
        wire = gap._hamiltonian.select_wire(index, sites)
        mode = take_lowest_mode(wire, diagonalize(wire))
        error = max(_TOLERANCE * abs(device.wire.V), EPSILON * wire.bound_energy()) * sites
        splitting = measure_mode(wire, mode.left, mode.right)[0]
        phases.append(find_phase(wire, mode))
        splittings.append(f"{float(format_energy(splitting, error)):.5g}")
    return _Finding(tuple(phases), tuple(splittings))
