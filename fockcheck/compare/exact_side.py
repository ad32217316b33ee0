"""The exact side of a comparison, apart from its dynamics."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fockcheck.compare.quantities import Reals, Side
from fockcheck.exact.absorption import compute_lines
from fockcheck.exact.correlations import measure_density, measure_pairs
from fockcheck.exact.edges import EdgeGroup, UndefinedEdgeError, solve_edges
from fockcheck.exact.lowest import LowestStates, plan_groups, solve_lowest
from fockcheck.exact.sectors import Vectors
from meanfield import Device, Pulse


class ExactStatics(NamedTuple):
    """`occupied` tells which wires are odd (in g+) in the state whose correlations were taken; it
    is None for the ground state of an array that has no g− and g+. `has_qubits` is whether
    a start state means the same to both engines. `omega` holds the probe's levels,
    if lines were found.
    """

    side: Side
    has_qubits: bool
    occupied: list[bool] | None
    omega: Reals | None = None


def measure_exactly(device: Device) -> ExactStatics:
    """Energies, correlations and absorption, as far as the device defines them."""
    side, groups = Side(), [solve_lowest(device, wires) for wires in plan_groups(device)]
    even, odd = 0.0, np.inf
    for lowest in groups:
        low_even, low_odd = (states[0].energy for states in lowest.by_parity)
        even, odd = min(even + low_even, odd + low_odd), min(even + low_odd, odd + low_even)
    residual = sum(lowest.residual for lowest in groups)
    side.record_energies(even, odd, min(lowest.gap for lowest in groups), residual)
    try:
        edges = [solve_edges(device, lowest) for lowest in groups]
    except UndefinedEdgeError as error:
        side.notes.append(f"absorption and dynamics are left out: {error.cause}.")
        _record_lone_ground_state(side, device, groups)
        is_odd = [odds[0].energy < evens[0].energy for evens, odds in (g.by_parity for g in groups)]
        return ExactStatics(side, False, is_odd if len(groups) == device.wire.count else None)
    choices = [_choose_lower(*pair) for pair in zip(edges, groups, strict=True)]
    states = [
        edge.basis[sum(is_up << wire for wire, is_up in enumerate(choice))]
        for edge, choice in zip(edges, choices, strict=True)
    ]
    _record_correlations(side, device, states, max(edge.error for edge in edges))
    occupied = [is_up for choice in choices for is_up in choice]
    if device.probe is None:
        return ExactStatics(side, True, occupied)
    has_qubits = all(edge.has_fixed_phases for edge in edges)
    if device.pulses and not has_qubits:
        side.notes.append(
            "the dynamics are left out: L and R of a complex wire have the same centre, so each "
            "engine would choose its own phase for g."
        )
    light = Pulse(rabi=1, omega=0, duration=0)
    lines = [
        compute_lines(device, lowest.wires, edge, wire=wire + 1, light=light, bulk=False)
        for lowest, edge in zip(groups, edges, strict=True)
        for wire in lowest.wires
    ]
    side.record(
        max(each.error for each in lines),
        g_plus=[each.g_plus for each in lines],
        g_minus=[each.g_minus for each in lines],
    )
    return ExactStatics(side, has_qubits, occupied, lines[0].omega)


def _choose_lower(edge: EdgeGroup, lowest: LowestStates) -> list[bool]:
    """For each wire, whether g+ lies below g−."""
    splittings = edge.energies[1 << np.arange(len(lowest.wires))] - edge.energies[0]
    return [bool(splitting < -lowest.resolution) for splitting in splittings]


def _record_lone_ground_state(side: Side, device: Device, groups: list[LowestStates]) -> None:
    states, errors = [], []
    for lowest in groups:
        even, odd = lowest.by_parity
        first, second, *_ = sorted(even + odd, key=lambda state: state.energy)
        if second.energy - first.energy <= lowest.resolution:
            side.notes.append("so are correlations, which differ among the ground states.")
            return
        states.append(first.embed())
        errors.append(lowest.residual / (second.energy - first.energy))
    _record_correlations(side, device, states, max(errors))


def _record_correlations(side: Side, device: Device, states: list[Vectors], error: float) -> None:
    sites, count = device.wire.sites, device.wire.count
    pairs = [
        measure_pairs(state, range(first, first + sites))
        for state in states
        for first in range(0, sites * count // len(states), sites)
    ]
    side.record(
        2 * error,
        density=np.reshape([measure_density(state) for state in states], (count, sites)),
        pair_amplitude=[amplitudes for amplitudes, _ in pairs],
        pair_correlation=[correlations for _, correlations in pairs],
    )
