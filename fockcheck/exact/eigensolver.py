"""The lowest eigenstates of a Hamiltonian, with their full multiplicity and orthonormal.

One Lanczos run sees a single state of a degenerate level. So each state gets its own run, from a
new random vector, in the space orthogonal to the states before it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fockcheck.exact.lanczos import Lanczos, count_kept_vectors
from fockcheck.exact.operators import (
    Operator,
    build_matrix,
    build_operator,
    estimate_numba_saving,
    estimate_operator_bytes,
)
from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.terms import Terms

_LARGEST_DENSE = 256
_DENSE_IF_ONE_STATE_IN = 64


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


def list_sectors(terms: Terms, parity: int) -> list[Sector]:
    """The smallest sectors into which the states of one parity fall, by rising size."""
    if not terms.conserves_atoms:
        return [Sector(terms.modes, parity)]
    sectors = [Sector(terms.modes, parity, atoms) for atoms in range(parity, terms.modes + 1, 2)]
    return sorted(sectors, key=lambda sector: sector.size)


def _is_dense(sector: Sector, count: int) -> bool:
    return sector.size <= max(_LARGEST_DENSE, count * _DENSE_IF_ONE_STATE_IN)


def estimate_eigenstate_bytes(terms: Terms, sectors: Sequence[Sector], count: int) -> int:
    """The most memory that `find_lowest_states` takes."""
    largest = sectors[-1]
    vector = largest.size * (8 if terms.is_real else 16)
    if _is_dense(largest, count):
        return vector * 6 * largest.size
    held = 2 * count + count_kept_vectors(vector)
    return vector * (held + 6) + estimate_operator_bytes(terms, largest)


def estimate_eigenstate_saving(terms: Terms, sectors: Sequence[Sector], count: int) -> int:
    """How much of `estimate_eigenstate_bytes` installing numba would save."""
    return 0 if _is_dense(sectors[-1], count) else estimate_numba_saving(terms, sectors[-1])


def find_lowest_states(
    terms: Terms,
    sectors: Sequence[Sector],
    count: int,
    *,
    tolerance: float,
    on_state: Callable[[], object] = lambda: None,
) -> list[Eigenstate]:
    """The `count` lowest eigenstates in the sectors (all, if there are fewer), ascending.

    Iteration aims at residuals under `tolerance`, as far as rounding allows; each state
    carries the residual that it reached.

    >>> from fockcheck.exact.terms import Bond
    >>> dimer = Terms((0.0, 0.0), (Bond(0, 1, hopping=-1.0),))
    >>> states = find_lowest_states(dimer, list_sectors(dimer, 1), 2, tolerance=1e-10)
    >>> [round(state.energy, 9) for state in states]
    [-1.0, 1.0]
    """
    lowest: list[Eigenstate] = []
    for sector in sectors:
        if _is_dense(sector, count):
            states = _iterate_dense(terms, sector, count)
        else:
            states = _iterate_lanczos(build_operator(terms, sector), count, tolerance)
        for state in states:
            if len(lowest) == count and state.energy >= lowest[-1].energy:
                break
            if len(lowest) < count:
                on_state()
            lowest = sorted([*lowest, state], key=lambda state: state.energy)[:count]
    return lowest


def _iterate_dense(terms: Terms, sector: Sector, count: int) -> Iterator[Eigenstate]:
    matrix = build_matrix(terms, sector)
    energies, vectors = np.linalg.eigh(matrix.toarray())
    for energy, vector in zip(energies[:count], vectors.T, strict=False):
        residual = np.linalg.norm(matrix @ vector - energy * vector)
        yield Eigenstate(float(energy), float(residual), sector, vector.copy())


def _iterate_lanczos(operator: Operator, count: int, tolerance: float) -> Iterator[Eigenstate]:
    solver, found = Lanczos(operator), np.zeros((count, operator.sector.size), operator.dtype)
    # A state's residual includes those of the earlier states, to which it is held orthogonal.
    goal = tolerance / math.sqrt(count)
    for number in range(count):
        found[number] = vector = solver.find_lowest(found[:number], residual=goal)
        product = operator.multiply(vector)
        energy = float(np.vdot(vector, product).real)
        product -= energy * vector
        yield Eigenstate(energy, float(np.linalg.norm(product)), operator.sector, vector)
