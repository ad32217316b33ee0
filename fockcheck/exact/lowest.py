"""The eigenstates from which a ground manifold is made, and the next one of each parity."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from fockcheck.exact.eigensolver import (
    Eigenstate,
    estimate_solver_memory,
    find_lowest_states,
    list_sectors,
)
from fockcheck.exact.groups import group_wires_or_refuse
from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.limits import COMPLEX_BYTES, require_bytes
from fockcheck.exact.model import build_group_hamiltonians, build_wire_hamiltonian
from fockcheck.exact.sectors import EVEN, ODD, PARITIES
from fockcheck.exact.wording import describe_device_size
from meanfield.device import Device
from meanfield.support.arrays import EPSILON

DEGENERATE = 1e-10
"""Levels closer than this, relative to the radius of the spectrum, count as one."""

# Copies of a group's basis: rough allowances for what is kept, and for finding its edge operators.
_BASES_KEPT = 2
_BASES_AT_WORK = 3


@dataclass(frozen=True, eq=False)
class LowestStates:
    """The lowest even and odd states of a group of wires, ascending.

    Each parity has those of the ground manifold and then, if there is one, the next state.
    `residual` bounds the error of their energies. Levels within `resolution` count as one.
    """

    wires: range
    even: list[Eigenstate]
    odd: list[Eigenstate]
    residual: float
    resolution: float

    @property
    def states_per_parity(self) -> int:
        """How many states of each parity the ground manifold has."""
        return _count_states_per_parity(self.wires)

    @property
    def manifold(self) -> list[Eigenstate]:
        """The states of the ground manifold, the even ones first."""
        return self.even[: self.states_per_parity] + self.odd[: self.states_per_parity]

    def find_isolation(self, parity: int) -> float:
        """From the highest level of one parity in the manifold to the next of that parity."""
        states = self.even if parity == EVEN else self.odd
        inside = self.states_per_parity
        if len(states) == inside:
            return math.inf
        return states[inside].energy - states[inside - 1].energy

    @property
    def isolation(self) -> float:
        """The least distance from the manifold to a higher level of the same parity."""
        return min(self.find_isolation(parity) for parity in PARITIES)

    @property
    def gap(self) -> float:
        """From the ground state to the lowest level that is not in the manifold."""
        beyond = self.even[self.states_per_parity :] + self.odd[self.states_per_parity :]
        ground_energy = min(self.even[0].energy, self.odd[0].energy)
        return min((state.energy for state in beyond), default=math.inf) - ground_energy


def _count_states_per_parity(wires: range) -> int:
    return 1 << (len(wires) - 1)


def plan_groups(device: Device) -> list[range]:
    """The groups of wires to solve, once it is known that all their manifolds fit in memory."""
    job = f"the exact ground states of {describe_device_size(device)}"
    groups = group_wires_or_refuse(device, job)
    hamiltonians = build_group_hamiltonians(device, groups)
    needs = list(map(_estimate_group_memory, hamiltonians, groups))
    # The groups are solved in turn: their results add up, and the most demanding sets the rest.
    kept = sum(need.kept for need in needs)
    working = max(need.working for need in needs)
    saving = working - max(need.working_with_numba for need in needs)
    require_bytes(device, kept + working, job, numba_saving=saving)
    return groups


class _GroupMemory(NamedTuple):
    """The bytes of a group's result, and those that are needed only while it is found."""

    kept: int
    working: int
    working_with_numba: int


def _estimate_group_memory(hamiltonian: FockHamiltonian, wires: range) -> _GroupMemory:
    count = _count_states_per_parity(wires) + 1
    solver = estimate_solver_memory(hamiltonian, list_sectors(hamiltonian, EVEN), count)
    states = 2 ** len(wires)
    basis = states * 2**hamiltonian.modes * hamiltonian.dtype.itemsize
    # The elements of every a and a† between the states, as a list and again as an array.
    elements = 2 * (2 * hamiltonian.modes) * states**2 * COMPLEX_BYTES
    edges = _BASES_AT_WORK * basis
    return _GroupMemory(
        kept=_BASES_KEPT * basis,
        working=max(solver.needed, edges) + elements,
        working_with_numba=max(solver.needed - solver.numba_saving, edges) + elements,
    )


def solve_lowest(device: Device, wires: range) -> LowestStates:
    """Solve some consecutive wires by themselves, as accurately as rounding allows."""
    hamiltonian = build_wire_hamiltonian(device, wires)
    count = _count_states_per_parity(wires) + 1
    even = find_lowest_states(hamiltonian, list_sectors(hamiltonian, EVEN), count, tolerance=0.0)
    odd = find_lowest_states(hamiltonian, list_sectors(hamiltonian, ODD), count, tolerance=0.0)
    centre, radius = hamiltonian.bound_spectrum()
    rounding = EPSILON * (abs(centre) + radius)
    residual = max(rounding, *(state.residual for state in even + odd))
    resolution = max(DEGENERATE * radius, 2 * residual)
    return LowestStates(wires, even, odd, residual, resolution)
