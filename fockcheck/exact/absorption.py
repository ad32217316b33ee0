"""Fermi's golden rule between exact eigenstates.

Light with the weights W_j takes the wires from g± to a state f, and puts one atom in the probe's
level k. The weight of that line is |<f| Σ_j ψ*_k(j) W_j a_j |g±>|², at ω = ε_k + E_f − E(g±).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fockcheck.exact.absorption_result import Absorption
from fockcheck.exact.correlations import measure_density
from fockcheck.exact.edges import EdgeGroup, solve_edges
from fockcheck.exact.eigensolver import (
    Eigenstate,
    estimate_solver_memory,
    find_lowest_states,
    list_sectors,
)
from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.limits import require_bytes
from fockcheck.exact.lowest import plan_groups, solve_lowest
from fockcheck.exact.model import build_wire_hamiltonian
from fockcheck.exact.probe_levels import estimate_level_mixing, find_probe_levels, share_weights
from fockcheck.exact.sectors import EVEN, ODD, Vectors, apply_ladder
from meanfield.device import Device, Pulse
from meanfield.device.terms import list_probe_terms
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.checks import check_wire

# A weight is the square of an element between two states, so the error of a state enters 4 times.
_STATE_ERRORS_PER_WEIGHT = 4


def compute_absorption(
    device: Device, *, wire: int = 1, region: str | Sequence[complex] = "all", bulk: bool = False
) -> Absorption:
    """Compute the weights |<f| Σ_j ψ*_k(j) W_j a_j |g±>|² of one wire, with the others in g−.

    Args:
        device: A device with a probe, whose level k has the wave function ψ_k.
        wire: The wire that is lit, counted from 1.
        region: The weights W_j of the light, as for a `Pulse`: "all", "left", "right", or a number
            for each site.
        bulk: Whether to add the lines to every excited state f, by dense diagonalization. Without
            it, f is only the wire's other ground state.

    Returns:
        The lines, with frequencies in the device's unit of energy (ħ = 1).

    Raises:
        InputError: If the device has no probe, if `wire` or `region` does not fit it, if g− and g+
            are not well defined, or if the states do not fit in memory.

    Examples:
        >>> from meanfield import Device, Probe, Wire
        >>> device = Device(wire=Wire(sites=6, J=1, delta=1, mu=0), probe=Probe(J=0.1))
        >>> compute_absorption(device).g_minus.round(6).tolist()
        [0.0, 0.174646, 0.0, 0.271567, 0.0, 0.053787]
    """
    list_probe_terms(device)  # Refuses a device with no probe, before the work.
    wire = check_wire(wire, device.wire.count)
    light = device.resolve_pulse(Pulse(rabi=1, omega=0, duration=0, region=region, wires=wire))
    wires = next(wires for wires in plan_groups(device) if wire - 1 in wires)
    hamiltonian = build_wire_hamiltonian(device, wires)
    if bulk:
        _require_every_state(device, hamiltonian)
    lit = LitWire(device, solve_edges(device, solve_lowest(device, wires)), wire - 1, light)
    lines = lit.compute_edge_lines()
    return lit.add_bulk_lines(lines, hamiltonian) if bulk else lines


def _require_every_state(device: Device, hamiltonian: FockHamiltonian) -> None:
    states = 2**hamiltonian.modes
    solver = estimate_solver_memory(hamiltonian, list_sectors(hamiltonian, EVEN), states // 2)
    require_bytes(device, solver.needed, f"the {states} exact states behind the bulk lines")


class _BulkLines(NamedTuple):
    """weights[k, f] and E_f − E_start, from one start state."""

    weights: Reals
    energies: list[float]


class LitWire:
    """A wire (counted from 0) of a solved group, under `light`: W_j on all the device's sites."""

    def __init__(self, device: Device, group: EdgeGroup, wire: int, light: Complexes) -> None:
        own_sites = slice(wire * device.wire.sites, (wire + 1) * device.wire.sites)
        probe = find_probe_levels(device)
        self._group = group
        self._wire = wire
        self._modes = group.list_modes(wire)
        self._light = light[own_sites]
        self._levels = probe.energies
        self._couplings = probe.waves[own_sites].conj().T * self._light  # ψ*_k(j) W_j

    def compute_edge_lines(self) -> Absorption:
        """The lines from each of the wire's ground states to the other."""
        plus = self._group.select_state([self._wire])
        minus = self._group.vacuum
        error = _STATE_ERRORS_PER_WEIGHT * self._group.error + estimate_level_mixing(self._levels)
        return Absorption(
            wire=self._wire + 1,
            omega=self._levels,
            g_plus=self._weigh(plus, finals=minus[None])[:, 0],
            g_minus=self._weigh(minus, finals=plus[None])[:, 0],
            splitting=self._group.find_splitting(self._wire),
            totals=np.array([self._apply_sum_rule(plus), self._apply_sum_rule(minus)]),
            error=float(error * abs(self._light).max() ** 2),
        )

    def add_bulk_lines(self, lines: Absorption, hamiltonian: FockHamiltonian) -> Absorption:
        """Add the lines to every state beyond the ground manifold of the group's `hamiltonian`."""
        # Losing an atom changes the parity: g+ is odd, and g− even.
        from_plus = self._weigh_bulk([self._wire], self._find_bulk_states(hamiltonian, EVEN))
        from_minus = self._weigh_bulk([], self._find_bulk_states(hamiltonian, ODD))
        return replace(
            lines,
            bulk=np.array([from_plus.weights, from_minus.weights]),
            bulk_energies=np.array([from_plus.energies, from_minus.energies]),
        )

    def _find_bulk_states(self, hamiltonian: FockHamiltonian, parity: int) -> list[Eigenstate]:
        sectors = list_sectors(hamiltonian, parity)
        count = sum(sector.size for sector in sectors)
        in_manifold = len(self._group.basis) // 2
        return find_lowest_states(hamiltonian, sectors, count, tolerance=0.0)[in_manifold:]

    def _weigh_bulk(self, occupied: list[int], finals: list[Eigenstate]) -> _BulkLines:
        start = self._group.select_state(occupied)
        start_energy = self._group.find_energy(occupied)
        vectors = np.reshape([final.embed() for final in finals], (-1, len(start)))
        energies = [final.energy - start_energy for final in finals]
        return _BulkLines(self._weigh(start, finals=vectors), energies)

    def _weigh(self, start: Vectors, *, finals: Vectors) -> Reals:
        """weights[k, f], for each probe level k and each row f of `finals`."""
        bras = finals.conj()
        elements = np.array([bras @ apply_ladder(mode, start) for mode in self._modes])
        return share_weights(self._levels, abs(self._couplings @ elements) ** 2)

    def _apply_sum_rule(self, start: Vectors) -> float:
        """Σ_j |W_j|² <n_j>, which is the sum of the weights over all k and f."""
        return float(abs(self._light) ** 2 @ measure_density(start)[self._modes])
