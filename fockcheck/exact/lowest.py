"""The eigenstates from which a ground manifold is made, and the next one of each parity."""

from __future__ import annotations

import math
from dataclasses import dataclass

from fockcheck.exact.eigensolver import (
    Eigenstate,
    estimate_eigenstate_bytes,
    estimate_eigenstate_saving,
    find_lowest_states,
    list_sectors,
)
from fockcheck.exact.limits import require_bytes, require_modes
from fockcheck.exact.model import build_wire_terms, group_wires
from fockcheck.exact.series import EPSILON
from fockcheck.exact.wording import describe_wires
from meanfield.device import Device

DEGENERATE = 1e-10
"""Levels closer than this, relative to the radius of the spectrum, count as one."""


@dataclass(frozen=True, eq=False)
class LowestStates:
    """The `half` + 1 lowest even and odd states of a group of wires, if it has that many.

    `residual` bounds the error of their energies. Levels within `resolution` count as one.
    """

    wires: range
    by_parity: list[list[Eigenstate]]
    residual: float
    resolution: float

    @property
    def half(self) -> int:
        """How many states of each parity the ground manifold has."""
        return 1 << (len(self.wires) - 1)

    @property
    def step(self) -> float:
        """The least distance from the manifold to a higher level of the same parity."""
        ends = [states[self.half - 1 :] for states in self.by_parity]
        return min((end[1].energy - end[0].energy for end in ends if end[1:]), default=math.inf)

    @property
    def gap(self) -> float:
        """From the ground state to the lowest level that is not in the manifold."""
        beyond = [state.energy for states in self.by_parity for state in states[self.half :]]
        return min(beyond, default=math.inf) - min(states[0].energy for states in self.by_parity)


def plan_groups(device: Device) -> list[range]:
    """The groups of wires to solve, once it is known that all their manifolds fit in memory."""
    job = f"the exact ground states of {describe_wires(device)}"
    require_bytes(device, 1000 * device.wire.count, job)
    groups = group_wires(device)
    wires, modes = len(groups[0]), len(groups[0]) * device.wire.sites
    require_modes(device, modes, job)
    terms = build_wire_terms(device, groups[0])
    task = terms, list_sectors(terms, 0), 2 ** (wires - 1) + 1
    basis = (8 if terms.is_real else 16) << modes + wires
    elements = 64 * modes << 2 * wires
    working = max(estimate_eigenstate_bytes(*task), 3 * basis)
    saving = min(estimate_eigenstate_saving(*task), working - 3 * basis)
    require_bytes(device, working + 2 * len(groups) * basis + elements, job, numba_saving=saving)
    return groups


def solve_lowest(device: Device, wires: range) -> LowestStates:
    """Solve one group of wires, as accurately as rounding allows."""
    terms, count = build_wire_terms(device, wires), 2 ** (len(wires) - 1) + 1
    centre, radius = terms.bound_spectrum()
    by_parity = [
        find_lowest_states(terms, list_sectors(terms, parity), count, tolerance=0.0)
        for parity in (0, 1)
    ]
    residuals = [state.residual for states in by_parity for state in states]
    residual = max(EPSILON * (abs(centre) + radius), *residuals)
    return LowestStates(wires, by_parity, residual, max(DEGENERATE * radius, 2 * residual))
