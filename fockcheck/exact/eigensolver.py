"""The lowest eigenstates of a Hamiltonian, with their full multiplicity and orthonormal.

A small sector is diagonalized densely, and a large one by Lanczos iteration with deflation. One
Lanczos run sees a single state of a degenerate level. So each state gets its own run, from a new
random vector, in the space orthogonal to the states before it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.lanczos import Lanczos, count_kept_vectors
from fockcheck.exact.matrix import build_matrix
from fockcheck.exact.operators import (
    SectorOperator,
    build_operator,
    estimate_numba_saving,
    estimate_operator_bytes,
)
from fockcheck.exact.sectors import Sector, Vectors

# Empirical: dense diagonalization is the faster for a small sector, or for many of its states.
_LARGEST_DENSE_SECTOR = 256
_DENSE_IF_ONE_STATE_IN = 64

# Rough allowances for what LAPACK, and a Lanczos run, hold beside their results.
_DENSE_MATRIX_COPIES = 6
_LANCZOS_WORK_VECTORS = 6


@dataclass(frozen=True, eq=False)
class Eigenstate:
    """A unit sector vector v and its energy E. H has a level within `residual` = ‖Hv − Ev‖ of E."""

    energy: float
    residual: float
    sector: Sector
    vector: Vectors

    def embed(self) -> Vectors:
        """The state as a Fock vector."""
        return self.sector.embed(self.vector)


class MemoryEstimate(NamedTuple):
    """The most bytes that a job takes, and how many of them installing numba would save."""

    needed: int
    numba_saving: int


def list_sectors(hamiltonian: FockHamiltonian, parity: int) -> list[Sector]:
    """The smallest sectors into which the states of one parity fall, by rising size."""
    modes = hamiltonian.modes
    if not hamiltonian.conserves_atoms:
        return [Sector(modes, parity)]
    sectors = [Sector(modes, parity, atoms) for atoms in range(parity, modes + 1, 2)]
    return sorted(sectors, key=lambda sector: sector.size)


def _is_dense(sector: Sector, count: int) -> bool:
    return sector.size <= max(_LARGEST_DENSE_SECTOR, count * _DENSE_IF_ONE_STATE_IN)


def estimate_solver_memory(
    hamiltonian: FockHamiltonian, sectors: Sequence[Sector], count: int
) -> MemoryEstimate:
    """What `find_lowest_states` needs."""
    largest = max(sectors, key=lambda sector: sector.size)
    vector_bytes = largest.size * hamiltonian.dtype.itemsize
    if _is_dense(largest, count):
        return MemoryEstimate(_DENSE_MATRIX_COPIES * largest.size * vector_bytes, numba_saving=0)
    # Each state is held twice: as a result, and among the states that later runs avoid.
    vectors = 2 * count + count_kept_vectors(vector_bytes) + _LANCZOS_WORK_VECTORS
    return MemoryEstimate(
        needed=vectors * vector_bytes + estimate_operator_bytes(hamiltonian, largest),
        numba_saving=estimate_numba_saving(hamiltonian, largest),
    )


def find_lowest_states(
    hamiltonian: FockHamiltonian,
    sectors: Sequence[Sector],
    count: int,
    *,
    tolerance: float,
    on_state: Callable[[], object] = lambda: None,
) -> list[Eigenstate]:
    """The `count` lowest eigenstates in the sectors (all, if there are fewer), ascending.

    Iteration aims at residuals under `tolerance`, as far as rounding allows; each state
    carries the residual that it reached. `on_state` is called for each of the first `count`.

    >>> from fockcheck.exact.hamiltonian import ModeCoupling
    >>> dimer = FockHamiltonian((0.0, 0.0), (ModeCoupling(0, 1, hopping=-1.0),))
    >>> states = find_lowest_states(dimer, list_sectors(dimer, 1), 2, tolerance=1e-10)
    >>> [round(state.energy, 9) for state in states]
    [-1.0, 1.0]
    """
    lowest: list[Eigenstate] = []
    for sector in sectors:
        if _is_dense(sector, count):
            rising = _iterate_dense(hamiltonian, sector, count)
        else:
            rising = _iterate_lanczos(build_operator(hamiltonian, sector), count, tolerance)
        for state in rising:
            if len(lowest) < count:
                on_state()
            elif state.energy >= lowest[-1].energy:
                break  # The rest of this sector lies higher still.
            lowest = sorted([*lowest, state], key=lambda state: state.energy)[:count]
    return lowest


def _iterate_dense(
    hamiltonian: FockHamiltonian, sector: Sector, count: int
) -> Iterator[Eigenstate]:
    matrix = build_matrix(hamiltonian, sector)
    energies, vectors = np.linalg.eigh(matrix.toarray())
    for energy, vector in zip(energies[:count], vectors.T, strict=False):
        residual = np.linalg.norm(matrix @ vector - energy * vector)
        yield Eigenstate(float(energy), float(residual), sector, vector.copy())


def _iterate_lanczos(
    operator: SectorOperator, count: int, tolerance: float
) -> Iterator[Eigenstate]:
    solver = Lanczos(operator)
    found = np.zeros((count, operator.sector.size), operator.dtype)
    # A state's residual includes those of the earlier states, to which it is held orthogonal.
    goal = tolerance / math.sqrt(count)
    for number in range(count):
        vector = solver.find_lowest(found[:number], residual=goal)
        found[number] = vector
        remainder = operator.multiply(vector)
        energy = float(np.vdot(vector, remainder).real)
        remainder -= energy * vector
        yield Eigenstate(energy, float(np.linalg.norm(remainder)), operator.sector, vector)
