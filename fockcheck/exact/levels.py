"""The lowest many-body levels of a device's wires.

Groups of wires that no bond joins are solved apart. Each level of the device is then a product of
one eigenstate from each group, and its energy is their sum.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from fockcheck.exact.eigensolver import (
    Eigenstate,
    estimate_solver_memory,
    find_lowest_states,
    list_sectors,
)
from fockcheck.exact.groups import group_wires_or_refuse, require_wire_count
from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.levels_result import Level, Levels
from fockcheck.exact.limits import REAL_BYTES, refuse_if_out_of_memory, require_atoms, require_bytes
from fockcheck.exact.model import build_group_hamiltonians, find_energy_unit
from fockcheck.exact.sectors import PARITIES, Sector
from fockcheck.exact.wording import describe_device_size
from meanfield.device import Device
from meanfield.device.terms import list_wire_terms
from meanfield.support.checks import check_integer, check_real, refuse

DEFAULT_COUNT = 2
RELATIVE_TOLERANCE = 1e-9

# Rough allowances for Python objects: a site's terms, and one group's part in one level.
_TERM_BYTES_PER_SITE = 2000
_BYTES_PER_FACTOR = 400
_MOST_COUNT_BITS = 64  # `check_integer` keeps a count under 2^63.


class _Problem(NamedTuple):
    """One parity of one group. Identical wires pose the same problem, which is solved once."""

    hamiltonian: FockHamiltonian
    parity: int


def find_levels(
    device: Device,
    *,
    count: int = DEFAULT_COUNT,
    atoms: int | None = None,
    tolerance: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Levels:
    """Find the lowest levels of the wires in each parity sector, with no approximation.

    Args:
        device: The device. Its probe, start state and pulses play no part.
        count: How many levels of each parity to find; all of them, if there are fewer.
        atoms: If given, only levels with this many atoms are kept. No gap may be imposed.
        tolerance: The absolute error asked of each energy, in the device's unit. The default is
            1e-9 times the power of ten at or below the wires' largest parameter.
        progress: Is called with the fraction done.

    Returns:
        The energies and their states. A tolerance that was missed shows in `converged`.

    Raises:
        InputError: If an argument is out of range, if `atoms` is given although a gap is imposed,
            or if the states do not fit in memory.

    Examples:
        >>> from meanfield import Device, Wire
        >>> levels = find_levels(Device(wire=Wire(sites=4, J=1, delta=1, mu=0)), count=3)
        >>> levels.even.round(9).tolist(), levels.odd.round(9).tolist()
        ([-3.0, -1.0, -1.0], [-3.0, -1.0, -1.0])
    """
    count = check_integer("count", count, least=1)
    if tolerance is not None:
        tolerance = check_real("tolerance", tolerance)
        if tolerance <= 0:
            raise refuse("tolerance", "positive", tolerance)
    job = f"the exact levels of {describe_device_size(device)}"
    if atoms is None:
        groups = group_wires_or_refuse(device, job)
    else:
        atoms = _check_atoms(device, atoms, job)
        groups = [range(device.wire.count)]  # Only the total over all the wires is fixed.
    if tolerance is None:
        tolerance = RELATIVE_TOLERANCE * find_energy_unit(device)

    hamiltonians = build_group_hamiltonians(device, groups)
    problems = _list_problems(hamiltonians, atoms)
    _require_memory(device, problems, count=count, groups=len(groups), job=job)
    with refuse_if_out_of_memory(device, job):
        solved = _solve(problems, count, tolerance / len(groups), progress)

    levels: list[list[Level]] = [[Level(0.0, ())], []]  # With no wires, there is one even state.
    for hamiltonian in hamiltonians:
        states = [solved.get(_Problem(hamiltonian, parity), []) for parity in PARITIES]
        levels = [_add_group(levels, states, parity, count) for parity in PARITIES]
    return Levels(device=device, tolerance=tolerance, _levels=levels)


def _check_atoms(device: Device, atoms: int, job: str) -> int:
    sites = device.total_sites
    require_wire_count(device, job)
    require_bytes(device, _TERM_BYTES_PER_SITE * sites, job)
    if list_wire_terms(device).has_imposed_gap:
        remedy = 'Set delta = 0 or "self-consistent", or ask for no atom number.'
        raise refuse("atoms", "left out when an imposed gap changes their number", atoms, remedy)
    atoms = check_integer("atoms", atoms, least=0)
    if atoms > sites:
        raise refuse("atoms", f"at most the number of sites ({sites})", atoms)
    require_atoms(device, sites, atoms, job)
    return atoms


def _list_problems(
    hamiltonians: Sequence[FockHamiltonian], atoms: int | None
) -> dict[_Problem, list[Sector]]:
    """The distinct problems, each with the sectors in which to look."""
    problems = {}
    for hamiltonian, parity in itertools.product(dict.fromkeys(hamiltonians), PARITIES):
        if atoms is None:
            problems[_Problem(hamiltonian, parity)] = list_sectors(hamiltonian, parity)
        elif atoms % 2 == parity:
            problems[_Problem(hamiltonian, parity)] = [Sector(hamiltonian.modes, parity, atoms)]
    return problems


def _require_memory(
    device: Device, problems: Mapping[_Problem, list[Sector]], *, count: int, groups: int, job: str
) -> None:
    """Problems are solved in turn: their states add up, and the most demanding sets the rest."""
    solvers = []
    state_bytes = 0
    for problem, sectors in problems.items():
        solvers.append(estimate_solver_memory(problem.hamiltonian, sectors, count))
        sizes = [sector.size for sector in sectors]
        state_bytes += min(count, sum(sizes)) * max(sizes) * REAL_BYTES
    most_levels = min(count, 2 ** min(device.total_sites, _MOST_COUNT_BITS))
    level_bytes = most_levels * groups * _BYTES_PER_FACTOR
    needed = max(solver.needed for solver in solvers) + state_bytes + level_bytes
    saving = max(solver.numba_saving for solver in solvers)
    require_bytes(device, needed, job, numba_saving=saving)


def _solve(
    problems: Mapping[_Problem, list[Sector]],
    count: int,
    tolerance: float,
    progress: Callable[[float], None] | None,
) -> dict[_Problem, list[Eigenstate]]:
    states_found = itertools.count(1)

    def report_state() -> None:
        if progress:
            progress(next(states_found) / (count * len(problems)))

    return {
        problem: find_lowest_states(
            problem.hamiltonian, sectors, count, tolerance=tolerance, on_state=report_state
        )
        for problem, sectors in problems.items()
    }


def _add_group(
    levels: list[list[Level]], states: list[list[Eigenstate]], parity: int, count: int
) -> list[Level]:
    """The lowest products of one parity, of the levels so far and one more group's states.

    Both are listed by parity, ascending. The product of level r and state s, counted from 1, is
    no lower than r·s − 1 others, so only those with r·s ≤ count are needed.
    """
    products = [
        Level(level.energy + state.energy, (*level.factors, state))
        for parity_so_far in PARITIES
        for rank, level in enumerate(levels[parity_so_far], start=1)
        for state in states[parity ^ parity_so_far][: count // rank]
    ]
    return sorted(products, key=lambda level: level.energy)[:count]
