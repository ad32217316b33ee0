"""The lowest eigenstates of a Hamiltonian, with their full multiplicity and orthonormal.

One Lanczos run sees a single state of a degenerate level. So each state gets its own run, from a
new random vector, in the space orthogonal to the states before it. A run keeps no Krylov basis:
it finds the tridiagonal matrix first, then repeats the same steps to add up the eigenvector.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh_tridiagonal

from fockcheck.exact.blocks import allocate
from fockcheck.exact.operators import (
    Operator,
    build_matrix,
    build_operator,
    estimate_operator_bytes,
)
from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.terms import Terms

MAX_LANCZOS_STEPS = 5000
_ROUNDING_FLOOR = 1e-14  # Of the spectrum's radius. Iterating below it only repeats the state.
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
    held = 2 * count
    return vector * (held + 5) + estimate_operator_bytes(terms, largest)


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
    size = operator.sector.size
    random = np.random.default_rng(0)
    found = allocate((count, size), operator.dtype)
    # A state's residual includes those of the earlier states, to which it is held orthogonal.
    goal = max(tolerance / (2 * math.sqrt(count)), _ROUNDING_FLOOR * operator.radius)
    for number, vector in enumerate(found):
        start = random.standard_normal(size).astype(operator.dtype, copy=False)
        _orthonormalize(start, found[:number])
        weights = _find_ritz_weights(_run_lanczos(operator, start, found[:number]), goal)
        steps = _run_lanczos(operator, start, found[:number])
        for weight, (basis, _, _) in zip(weights, steps, strict=False):
            vector += weight * basis
        _orthonormalize(vector, found[:number])
        product = operator.multiply(vector)
        energy = float(np.vdot(vector, product).real)
        product -= energy * vector
        yield Eigenstate(energy, float(np.linalg.norm(product)), operator.sector, vector.copy())


def _overlap(bra: Vectors, ket: Vectors) -> complex:
    """<bra|ket>. Not by BLAS, whose idle threads would spin on the cores that multiply by H."""
    overlap: complex = np.einsum("i,i", bra.conj(), ket)
    return overlap


def _project_out(vector: Vectors, states: Vectors) -> None:
    for state in states:
        vector -= _overlap(state, vector) * state


def _orthonormalize(vector: Vectors, states: Vectors) -> None:
    _project_out(vector, states)
    vector /= np.linalg.norm(vector)


def _run_lanczos(
    operator: Operator, start: Vectors, excluded: Vectors
) -> Iterator[tuple[Vectors, float, float]]:
    """Yield v_k, α_k and β_k of (H − centre) v_k = β_{k−1} v_{k−1} + α_k v_k + β_k v_{k+1}."""
    current, previous = allocate((2, len(start)), start.dtype)
    current[:] = start
    beta = 0.0
    while True:
        operator.apply(current, previous, previous, scale=1.0, shift=operator.centre, keep=-beta)
        alpha = float(_overlap(current, previous).real)
        previous -= alpha * current
        _project_out(previous, excluded)
        beta = math.sqrt(_overlap(previous, previous).real)
        yield current, alpha, beta
        previous *= 1 / beta
        current, previous = previous, current


def _find_ritz_weights(
    steps: Iterator[tuple[Vectors, float, float]], goal: float
) -> NDArray[np.float64]:
    """The lowest Ritz vector in the Lanczos basis, once its residual is down to `goal`."""
    alphas, betas = [], []
    best: Vectors = np.ones(1)
    least = math.inf
    for _, alpha, beta in itertools.islice(steps, MAX_LANCZOS_STEPS):
        alphas.append(alpha)
        betas.append(beta)
        _, ritz = eigh_tridiagonal(alphas, betas[:-1], select="i", select_range=(0, 0))
        residual = beta * abs(ritz[-1, 0])
        if residual < least:
            best, least = ritz[:, 0], residual
        if residual <= goal:
            break
    return best
