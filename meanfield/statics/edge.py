"""Finds each wire's edge mode, alone or together with all the bulk modes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.statics.bogoliubov import (
    Bogoliubov,
    diagonalize,
    join,
    require_room,
    sort_joined,
)
from meanfield.statics.coupled_edges import couple_edges
from meanfield.statics.edge_notes import add_notes, refuse_long_wire, require_qubits
from meanfield.statics.edge_result import EdgeModes
from meanfield.statics.gap import MeanFieldWires, find_mean_field
from meanfield.statics.lowest_mode import (
    ITERATION_BYTES_PER_SITE,
    LowestMode,
    iterate_lowest_mode,
    measure_mode,
    take_lowest_mode,
)
from meanfield.statics.phase import INVARIANTS, find_phase
from meanfield.statics.quadratic import Quadratic
from meanfield.statics.wires import are_wires_coupled, cut_links, split_wires, sum_along_wires
from meanfield.support.arrays import EPSILON, Numbers, Reals
from meanfield.support.memory import require_memory

__all__ = ["EdgeModes", "EdgeSolution", "Solution", "find_edge_modes", "solve_edge", "solve_wires"]

# Both are choices. A shorter wire is cheap to diagonalize, which gives its gap exactly; a longer
# one would take far more time than a user who asked for the edge alone expects.
_ITERATE_FROM_SITES = 100
_DIAGONALIZE_UP_TO_SITES = 4000
# Allowances for the Hamiltonian, and for each wire's L and R over all sites.
_HAMILTONIAN_BYTES_PER_SITE = 100
_EDGE_BYTES_PER_SITE = 80


class EdgeSolution(NamedTuple):
    """The wires' mean-field Hamiltonian and its edge modes."""

    hamiltonian: Quadratic
    edge: EdgeModes


class Solution(NamedTuple):
    """The wires' mean-field Hamiltonian with all its modes, and those split into edge and bulk."""

    hamiltonian: Quadratic
    modes: Bogoliubov
    edge: EdgeModes
    bulk_energies: Reals
    bulk_u: Numbers
    bulk_v: Numbers


def find_edge_modes(device: Device, *, strict: bool = True) -> EdgeModes:
    """Each wire's edge mode, in time linear in its length (for V = 0, and not in an array).

    Args:
        device: The wires. Their probe, start state and pulses play no part.
        strict: Whether to refuse a wire that holds no good qubit. If False, its lowest mode stands
            in, and the result's `notes` say so.

    Returns:
        The edge modes, with each wire's splitting, gap and phase.

    Raises:
        InputError: If `strict`, and a wire is trivial or gapless, has a second zero mode, or has
            ends that overlap strongly. In any case, if memory is short, or if a separate wire of
            more than 4000 sites has no single mode well below the rest.

    Examples:
        >>> from meanfield import Wire
        >>> edge = find_edge_modes(Device(wire=Wire(sites=40, J=1, delta=0.5, mu=0.25)))
        >>> edge.f0[0, :3].round(6).tolist()
        [0.935414, -0.155902, -0.285821]
    """
    edge = solve_edge(device).edge
    if strict:
        require_qubits(edge, device)
    return edge


def solve_edge(device: Device) -> EdgeSolution:
    """The mean-field Hamiltonian and its edge modes, without the bulk where that is possible."""
    if device.array is None:  # An array needs all its modes, and is refused for their memory.
        _require_room_for_edges(device)
    if are_wires_coupled(device):
        solution = solve_wires(device)
        return EdgeSolution(solution.hamiltonian, solution.edge)
    field = find_mean_field(device)
    wires = split_wires(field.hamiltonian, device.wire.sites)
    lowest = [_find_lowest(wire, number, device) for number, wire in enumerate(wires, start=1)]
    edge = _collect_edges(field, wires, lowest)
    return EdgeSolution(field.hamiltonian, add_notes(edge, wires, device))


def solve_wires(device: Device) -> Solution:
    """Every mode of the device, in time of order N³."""
    require_room(device.total_sites, is_real=True)
    sites = device.wire.sites
    field = find_mean_field(device)
    hamiltonian = field.hamiltonian
    is_coupled = are_wires_coupled(device)
    # Coupled wires are solved alone too, to find their phases and to label their edge modes.
    wires = split_wires(cut_links(hamiltonian, sites) if is_coupled else hamiltonian, sites)
    own_modes = [diagonalize(wire) for wire in wires]
    lowest = [take_lowest_mode(*pair) for pair in zip(wires, own_modes, strict=True)]
    edge = _collect_edges(field, wires, lowest)
    bulk: slice | Numbers = slice(len(wires), None)  # A slice copies no modes.
    if is_coupled:
        modes = diagonalize(hamiltonian)
        edge, bulk = couple_edges(edge, hamiltonian, modes)
    else:
        modes = join(own_modes)
        if len(wires) > 1:  # The bulk of one wire may lie below the lowest mode of another.
            bulk = sort_joined(own_modes) % sites != 0
    return Solution(
        hamiltonian=hamiltonian,
        modes=modes,
        edge=add_notes(edge, wires, device),
        bulk_energies=modes.energies[bulk],
        bulk_u=modes.u[:, bulk],
        bulk_v=modes.v[:, bulk],
    )


def _require_room_for_edges(device: Device) -> None:
    kept_per_site = _HAMILTONIAN_BYTES_PER_SITE + _EDGE_BYTES_PER_SITE * device.wire.count
    needed = ITERATION_BYTES_PER_SITE * device.wire.sites + kept_per_site * device.total_sites
    job = f"the edge modes of {device.total_sites} sites"
    require_memory(needed, job, "Use fewer sites or wires.", device.location)


def _find_lowest(wire: Quadratic, number: int, device: Device) -> LowestMode:
    """By inverse iteration on a long chain, and from all the modes where that does not serve."""
    if wire.is_chain and wire.sites >= _ITERATE_FROM_SITES:
        mode = iterate_lowest_mode(wire)
        if mode is not None:
            return mode
    if wire.sites > _DIAGONALIZE_UP_TO_SITES:
        raise refuse_long_wire(wire, number, device, most_sites=_DIAGONALIZE_UP_TO_SITES)
    return take_lowest_mode(wire, diagonalize(wire))


def _collect_edges(
    field: MeanFieldWires, wires: list[Quadratic], lowest: list[LowestMode]
) -> EdgeModes:
    """The edge modes of the wires, each taken alone."""
    count = len(wires)
    sites = wires[0].sites
    left = np.zeros((count, count, 2 * sites))
    right = np.zeros((count, count, 2 * sites))
    energies = []
    phases = []
    for index, (wire, mode) in enumerate(zip(wires, lowest, strict=True)):
        left[index, index] = mode.left
        right[index, index] = mode.right
        energies.append(measure_mode(wire, mode.left, mode.right))
        phases.append(find_phase(wire, mode))
    rounding = EPSILON * field.hamiltonian.bound_energy()
    undecided = [number for number, phase in enumerate(phases, start=1) if phase == "undecided"]
    return EdgeModes(
        left=left.reshape(count, -1, 2),
        right=right.reshape(count, -1, 2),
        splitting=np.array([each.energy for each in energies]),
        bulk_gap=np.array([mode.gap for mode in lowest]),
        is_gap_estimated=any(mode.is_gap_estimated for mode in lowest),
        invariant=tuple(INVARIANTS[phase] for phase in phases),
        undecided_wires=tuple(undecided),
        delta=sum_along_wires(field.hamiltonian, sites).delta,
        residual=max(rounding, *(each.residual for each in energies)),
        mean_field=field.gap,
    )
