"""Warns when the phases of the "pairing" theory do not survive the Hartree and Fock terms.

Those terms are of the same order in V as the pairing, and shift μ by about V: enough to empty or
fill a wire that the "pairing" theory calls topological.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from meanfield.device import Device, Start
from meanfield.statics.bogoliubov import diagonalize
from meanfield.statics.gap import iterate_mean_field
from meanfield.statics.interaction import is_interacting
from meanfield.statics.lowest_mode import measure_mode, take_lowest_mode
from meanfield.statics.phase import INVARIANTS, find_phase
from meanfield.statics.presentation import format_energy
from meanfield.statics.wires import are_wires_coupled, cut_links, split_wires
from meanfield.support.arrays import EPSILON
from meanfield.support.errors import InputError

# These limits are choices that keep the check short. An iteration costs sites³, so a long wire
# gets fewer: iterations × sites³ stays near the budget.
CHECK_UP_TO_SITES = 1000
_BUDGET = 2e9
_FEWEST_ITERATIONS = 60
_MOST_ITERATIONS = 1000
_TOLERANCE = 1e-10  # Under `NEGLIGIBLE_ENERGY`, which is as closely as the phase is judged.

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
    # What plays no part is reset, so that the same wires are found in the cache.
    wire = replace(device.wire, theory="hfb")
    found = _solve(replace(device, wire=wire, probe=None, start=Start(), pulses=(), source=None))
    if found.failure:
        return [f'the phase is not checked against the "hfb" theory, {found.failure}. {_ADVICE}']
    rows = enumerate(zip(phases, found.phases, found.splittings, strict=True), start=1)
    return [
        f'wire {number} is {phase} in this "pairing" theory, but {hfb_phase} in the "hfb" theory, '
        f"which keeps the Hartree and Fock terms (splitting {splitting}). {_ADVICE}"
        for number, (phase, hfb_phase, splitting) in rows
        if INVARIANTS[phase] != INVARIANTS[hfb_phase]
    ]


@functools.lru_cache(maxsize=8)  # One command may solve the same wires several times.
def _solve(device: Device) -> _Finding:
    sites = device.wire.sites
    coupled_sites = device.total_sites if are_wires_coupled(device) else sites
    if coupled_sites > CHECK_UP_TO_SITES:
        return _Finding(failure=f"which is skipped above {CHECK_UP_TO_SITES} sites")
    iterations = int(min(max(_BUDGET / coupled_sites**3, _FEWEST_ITERATIONS), _MOST_ITERATIONS))
    try:
        hamiltonian, gap = iterate_mean_field(device, _TOLERANCE, iterations)
    except InputError as refusal:
        return _Finding(failure=f"as {refusal.cause}")
    if not gap.converged:
        failure = f"which did not converge in {iterations} iterations (residual {gap.residual:.0e})"
        return _Finding(failure=failure)
    phases = []
    splittings = []
    for wire in split_wires(cut_links(hamiltonian, sites), sites):
        mode = take_lowest_mode(wire, diagonalize(wire))
        phases.append(find_phase(wire, mode))
        splitting = measure_mode(wire, mode.left, mode.right).energy
        error = max(_TOLERANCE * abs(device.wire.V), EPSILON * wire.bound_energy()) * sites
        splittings.append(f"{float(format_energy(splitting, error)):.5g}")
    return _Finding(tuple(phases), tuple(splittings))
