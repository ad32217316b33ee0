"""The lowest many-body levels of a device's wires."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.eigensolver import (
    Eigenstate,
    estimate_eigenstate_bytes,
    estimate_eigenstate_saving,
    find_lowest_states,
    list_sectors,
)
from fockcheck.exact.limits import (
    refuse_if_out_of_memory,
    require_atoms,
    require_bytes,
    require_modes,
)
from fockcheck.exact.model import build_wire_terms, find_energy_unit, group_wires
from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.terms import Terms
from fockcheck.exact.wording import describe_wires
from meanfield.device import Device
from meanfield.support.checks import check_choice, check_integer, check_real, refuse
from meanfield.support.results import Result
from meanfield.support.wording import format_number

PARITIES = ("even", "odd")
DEFAULT_COUNT = 2
RELATIVE_TOLERANCE = 1e-9

_TERM_BYTES_PER_SITE = 2000


class _Level(NamedTuple):
    """An eigenstate of all the wires: the product of one from each group."""

    energy: float
    factors: tuple[Eigenstate, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Levels(Result):
    """The lowest energies of each parity, ascending, each as often as it is degenerate.

    An exact level lies within `error` of each: it is the largest residual ‖Hv − Ev‖.
    """

    device: Device
    tolerance: float
    _levels: Sequence[Sequence[_Level]] = field(repr=False)

    @property
    def even(self) -> NDArray[np.float64]:
        """The energies with an even number of atoms."""
        return np.array([level.energy for level in self._levels[0]])

    @property
    def odd(self) -> NDArray[np.float64]:
        """The energies with an odd number of atoms."""
        return np.array([level.energy for level in self._levels[1]])

    @property
    def error(self) -> float:
        """A bound on the error of every energy."""
        levels = itertools.chain(*self._levels)
        return max(sum(state.residual for state in level.factors) for level in levels)

    @property
    def converged(self) -> bool:
        """Whether the error is within the tolerance."""
        return self.error <= self.tolerance

    def count_atoms(self, parity: str) -> list[int] | None:
        """The atom number of each "even" or "odd" level, or None if pairing mixes them."""
        levels = self._choose(parity)
        numbers = [[state.sector.atoms for state in level.factors] for level in levels]
        if any(None in row for row in numbers):
            return None
        return [sum(atoms or 0 for atoms in row) for row in numbers]

    def build_states(self, parity: str) -> Vectors:
        """The orthonormal "even" or "odd" eigenstates, a row for each level.

        Entry s is the amplitude of (a†_1)^n1 (a†_2)^n2 ... |vacuum>, where s = n1 + 2 n2 + ...,
        and the sites run through wire 1, then wire 2, and so on.
        """
        levels, sites = self._choose(parity), self.device.total_sites
        job = f"the exact states of {sites} sites"
        require_modes(self.device, sites, job)
        require_bytes(self.device, 32 * len(levels) << sites, job)
        rows = [
            functools.reduce(np.kron, [state.embed() for state in reversed(level.factors)])
            for level in levels
        ]
        return np.reshape(rows, (len(levels), 1 << sites))

    def _choose(self, parity: str) -> Sequence[_Level]:
        return self._levels[PARITIES.index(check_choice("parity", parity, PARITIES))]

    def to_dict(self) -> dict[str, Any]:
        return {
            "even": self.even.tolist(),
            "odd": self.odd.tolist(),
            **{f"{parity}_atoms": self.count_atoms(parity) for parity in PARITIES},
            "error": self.error,
            "tolerance": self.tolerance,
            "converged": self.converged,
        }

    def __str__(self) -> str:
        from tabulate import tabulate

        step = max(self.error, self.tolerance)
        columns: dict[str, Sequence[object]] = {"level": range(1, max(map(len, self._levels)) + 1)}
        for parity, energies in zip(PARITIES, (self.even, self.odd), strict=True):
            if energies.size:
                columns[parity] = [format_number(value, step) for value in energies]
                if atoms := self.count_atoms(parity):
                    columns[f"atoms ({parity})"] = atoms
        lines = [
            f"Lowest exact levels of {describe_wires(self.device)}",
            tabulate(columns, "keys", disable_numparse=True, stralign="right"),
        ]
        if self.even.size and self.odd.size:
            splitting = format_number(self.odd[0] - self.even[0], step)
            lines.append(f"Lowest odd minus lowest even: {splitting}")
        verdict = "within" if self.converged else "NOT CONVERGED to"
        lines.append(f"Error at most {self.error:.1e}: {verdict} the tolerance {self.tolerance:g}.")
        return "\n".join(lines)


def find_levels(
    device: Device,
    *,
    count: int = DEFAULT_COUNT,
    atoms: int | None = None,
    tolerance: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Levels:
    """The `count` lowest levels of the wires in each parity sector (all, if there are fewer).

    With no imposed gap, `atoms` keeps only the levels of that atom number. `tolerance` is the
    absolute error asked of each energy: by default 1e-9, times the order of magnitude of the
    wires' largest parameter. `progress` is called with the fraction done.

    >>> from meanfield import Device, Wire
    >>> levels = find_levels(Device(wire=Wire(sites=4, J=1, delta=1, mu=0)), count=3)
    >>> levels.even.round(9).tolist(), levels.odd.round(9).tolist()
    ([-3.0, -1.0, -1.0], [-3.0, -1.0, -1.0])
    """
    count = check_integer("count", count, least=1)
    if tolerance is not None and (tolerance := check_real("tolerance", tolerance)) <= 0:
        raise refuse("tolerance", "positive", tolerance)
    job = f"the exact levels of {describe_wires(device)}"
    require_bytes(device, 1000 * device.wire.count, job)
    if atoms is None:
        groups = group_wires(device)
        require_modes(device, len(groups[0]) * device.wire.sites, job)
    else:
        groups = [range(device.wire.count)]
        atoms = _check_atoms(device, atoms, job)
    tolerance = tolerance or RELATIVE_TOLERANCE * find_energy_unit(device)
    all_terms = [build_wire_terms(device, wires) for wires in groups]
    tasks = {
        (terms, parity): sectors
        for terms in all_terms
        for parity in (0, 1)
        if (sectors := _choose_sectors(terms, parity, atoms))
    }
    working = max(estimate_eigenstate_bytes(task[0], tasks[task], count) for task in tasks)
    held = sum(8 * min(count, sum(s.size for s in ss)) * ss[-1].size for ss in tasks.values())
    listed = 400 * min(count, 1 << min(device.total_sites, 64)) * len(groups)
    saving = max(estimate_eigenstate_saving(task[0], tasks[task], count) for task in tasks)
    require_bytes(device, working + held + listed, job, numba_saving=saving)

    finished = itertools.count(1)
    report = progress or (lambda fraction: None)
    with refuse_if_out_of_memory(device, job):
        solved = {
            task: find_lowest_states(
                task[0],
                sectors,
                count,
                tolerance=tolerance / len(groups),
                on_state=lambda: report(next(finished) / (count * len(tasks))),
            )
            for task, sectors in tasks.items()
        }
    levels: list[list[_Level]] = [[_Level(0.0, ())], []]
    for terms in all_terms:
        states = [solved.get((terms, parity), []) for parity in (0, 1)]
        levels = [_add_group(levels, states, parity, count) for parity in (0, 1)]
    return Levels(device=device, tolerance=tolerance, _levels=levels)


def _check_atoms(device: Device, atoms: int, job: str) -> int:
    sites = device.total_sites
    require_bytes(device, _TERM_BYTES_PER_SITE * sites, job)
    if device.resolve_wires().delta.any():
        remedy = 'Set delta = 0 or "self-consistent", or ask for no atom number.'
        raise refuse("atoms", "left out when an imposed gap changes their number", atoms, remedy)
    if (atoms := check_integer("atoms", atoms, least=0)) > sites:
        raise refuse("atoms", f"at most the number of sites ({sites})", atoms)
    require_atoms(device, sites, atoms, job)
    return atoms


def _choose_sectors(terms: Terms, parity: int, atoms: int | None) -> list[Sector]:
    if atoms is None:
        return list_sectors(terms, parity)
    return [Sector(terms.modes, parity, atoms)] if atoms % 2 == parity else []


def _add_group(
    levels: list[list[_Level]], states: list[list[Eigenstate]], parity: int, count: int
) -> list[_Level]:
    """The lowest products of one parity, of the levels so far and one more group's states."""
    products = [
        _Level(level.energy + state.energy, (*level.factors, state))
        for before in (0, 1)
        for rank, level in enumerate(levels[before], start=1)
        for state in states[parity ^ before][: count // rank]
    ]
    return sorted(products, key=lambda level: level.energy)[:count]
