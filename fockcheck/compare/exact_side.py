"""The exact side of a comparison, apart from its dynamics."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fockcheck.compare.quantities import Side
from fockcheck.exact.absorption import LitWire
from fockcheck.exact.correlations import measure_density, measure_pairs
from fockcheck.exact.edges import EdgeGroup, UndefinedEdgeError, solve_edges
from fockcheck.exact.lowest import LowestStates, solve_lowest
from fockcheck.exact.sectors import Vectors
from meanfield import Device
from meanfield.support.arrays import Reals


@dataclass(frozen=True, kw_only=True)
class ExactStatics:
    """The exact results, and what mean field must know to compute the same quantities.

    Attributes:
        side: The results.
        groups: The wires, in the groups that were solved together.
        has_qubits: Whether a start state means the same to both engines.
        occupied: Which wires are odd (in g+) in the state whose correlations were taken. It is None
            for the ground state of coupled wires that have no g− and g+.
        omega: The probe's levels, if lines were found.
    """

    side: Side
    groups: list[range]
    has_qubits: bool
    occupied: list[bool] | None
    omega: Reals | None = None


class _GroupState(NamedTuple):
    """A Fock vector of one group of wires, and a bound on its error."""

    wires: range
    vector: Vectors
    error: float


def measure_exactly(device: Device, groups: list[range]) -> ExactStatics:
    """Energies, correlations and absorption, as far as defined, for the groups of `plan_groups`."""
    side = Side()
    solved = [solve_lowest(device, wires) for wires in groups]
    _record_energies(side, solved)
    try:
        edges = [solve_edges(device, lowest) for lowest in solved]
    except UndefinedEdgeError as error:
        side.notes.append(f"absorption and dynamics are left out: {error.cause}.")
        _record_ground_state(side, device, solved)
        is_odd = None
        if len(groups) == device.wire.count:  # Only then has each wire a parity of its own.
            is_odd = [lowest.odd[0].energy < lowest.even[0].energy for lowest in solved]
        return ExactStatics(side=side, groups=groups, has_qubits=False, occupied=is_odd)

    occupied = _record_lower_qubit_states(side, device, solved, edges)
    if device.probe is None:
        return ExactStatics(side=side, groups=groups, has_qubits=True, occupied=occupied)
    has_qubits = all(edge.has_fixed_phases for edge in edges)
    if device.pulses and not has_qubits:
        side.notes.append(
            "the dynamics are left out: L and R of a complex wire have the same centre, so each "
            "engine would choose its own phase for g."
        )
    omega = _record_absorption(side, device, edges)
    return ExactStatics(
        side=side, groups=groups, has_qubits=has_qubits, occupied=occupied, omega=omega
    )


def _record_energies(side: Side, solved: list[LowestStates]) -> None:
    """The lowest energy of each total parity, found by adding one group at a time."""
    even = 0.0
    odd = np.inf
    for lowest in solved:
        own_even = lowest.even[0].energy
        own_odd = lowest.odd[0].energy
        even, odd = min(even + own_even, odd + own_odd), min(even + own_odd, odd + own_even)
    side.record_energies(
        even=even,
        odd=odd,
        gap=min(lowest.gap for lowest in solved),
        error=sum(lowest.residual for lowest in solved),
    )


def _record_lower_qubit_states(
    side: Side, device: Device, solved: list[LowestStates], edges: list[EdgeGroup]
) -> list[bool]:
    """Take correlations with each wire in the lower of g+ and g−. Returns which are in g+."""
    states = []
    is_occupied = []
    for lowest, edge in zip(solved, edges, strict=True):
        in_g_plus = [wire for wire in edge.wires if edge.find_splitting(wire) < -lowest.resolution]
        states.append(_GroupState(edge.wires, edge.select_state(in_g_plus), edge.error))
        is_occupied += [wire in in_g_plus for wire in edge.wires]
    _record_correlations(side, device, states)
    return is_occupied


def _record_ground_state(side: Side, device: Device, solved: list[LowestStates]) -> None:
    """Take correlations in the ground state, if there is only one."""
    states = []
    for lowest in solved:
        ground, following, *_ = sorted(lowest.even + lowest.odd, key=lambda state: state.energy)
        distance = following.energy - ground.energy
        if distance <= lowest.resolution:
            side.notes.append("so are correlations, which differ among the ground states.")
            return
        states.append(_GroupState(lowest.wires, ground.embed(), lowest.residual / distance))
    _record_correlations(side, device, states)


def _record_correlations(side: Side, device: Device, states: list[_GroupState]) -> None:
    sites = device.wire.sites
    density = np.concatenate([measure_density(state.vector) for state in states])
    pairs = [
        measure_pairs(state.vector, range(place * sites, (place + 1) * sites))
        for state in states
        for place in range(len(state.wires))
    ]
    side.record(
        2 * max(state.error for state in states),  # It enters through the bra and the ket.
        density=density.reshape(device.wire.count, sites),
        pair_amplitude=[of_wire.amplitude for of_wire in pairs],
        pair_correlation=[of_wire.correlation for of_wire in pairs],
    )


def _record_absorption(side: Side, device: Device, edges: list[EdgeGroup]) -> Reals:
    """Take the edge lines of each wire under uniform light. Returns the probe's levels."""
    light = np.ones(device.total_sites, complex)
    spectra = [
        LitWire(device, edge, wire, light).compute_edge_lines()
        for edge in edges
        for wire in edge.wires
    ]
    side.record(
        max(spectrum.error for spectrum in spectra),
        g_plus=[spectrum.g_plus for spectrum in spectra],
        g_minus=[spectrum.g_minus for spectrum in spectra],
    )
    return spectra[0].omega
