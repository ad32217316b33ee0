"""The lowest eigenvector of H that is orthogonal to some known ones.

Lanczos iteration runs on a Chebyshev polynomial of H, which is large on the lowest level and within
±1 on most others. That takes about as many products with H as the plain iteration, but a sixth of
its other work, and so few vectors that they can be kept.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.linalg import eigh_tridiagonal

from fockcheck.exact.blocks import allocate
from fockcheck.exact.operators import Operator
from fockcheck.exact.sectors import Vectors

MAX_STEPS = 2000
_DEGREE = 6
_LEAST_GAIN = 3.0  # The polynomial is at least this on the lowest level.
_SCOUTING_STEPS = 12
_ROUNDING_FLOOR = 5e-15  # Of the spectrum's width. Iterating below it only repeats the state.
_MOST_KEPT = 40
_MOST_KEPT_BYTES = 25 * 10**8

_Multiply = Callable[[Vectors, Vectors], None]
_Steps = Iterator[tuple[Vectors, float, float]]


def count_kept_vectors(vector_bytes: int) -> int:
    """How many Lanczos vectors to keep. A longer run is repeated to add up its result."""
    return max(3, min(_MOST_KEPT, _MOST_KEPT_BYTES // vector_bytes))


class Lanczos:
    """A solver for one operator, with the memory that its runs share."""

    def __init__(self, operator: Operator) -> None:
        size, dtype = operator.sector.size, operator.dtype
        self._operator = operator
        self._radius = operator.radius or 1.0
        self._basis = allocate((count_kept_vectors(size * dtype.itemsize), size), dtype)
        self._scratch = allocate((size,), dtype)
        self._random = np.random.default_rng(0)

    def find_lowest(self, excluded: Vectors, *, residual: float) -> Vectors:
        """A unit vector orthogonal to the rows of `excluded`, with ‖Hv − Ev‖ near `residual`."""
        start = self._random.standard_normal(len(self._scratch)).astype(self._scratch.dtype)
        self._orthonormalize(start, excluded)
        multiply = self._build_filter(self._bound_lowest(start, excluded))
        # If p(H) v misses p v by r, then H v misses E v by at most r·width/(p − 1).
        goal = max(residual / (2 * self._radius), _ROUNDING_FLOOR)
        weights, least, taken = np.ones(1), math.inf, 0
        for gain, ritz, miss in _iterate_ritz(self._run(multiply, start, excluded), MAX_STEPS):
            taken += 1
            if gain > 1 and miss / (gain - 1) < least:
                weights, least = ritz, miss / (gain - 1)
            if least <= goal:
                break
        basis = iter(self._basis)
        if taken >= len(self._basis):
            basis = (vector for vector, _, _ in self._run(multiply, start, excluded))
        result = np.zeros_like(start)
        for weight, vector in zip(weights, basis, strict=False):
            self._add_multiple(result, weight, vector)
        self._orthonormalize(result, excluded)
        return result

    def _bound_lowest(self, start: Vectors, excluded: Vectors) -> float:
        """An energy at or above the lowest, from a few plain steps."""
        operator = self._operator

        def multiply(vector: Vectors, out: Vectors) -> None:
            scale = -1 / self._radius
            operator.apply(vector, vector, out, scale=scale, shift=operator.centre, keep=0.0)

        for depth, _, miss in _iterate_ritz(self._run(multiply, start, excluded), _SCOUTING_STEPS):
            energy = operator.centre - depth * self._radius
            if miss < math.sqrt(_ROUNDING_FLOOR):
                break
        return energy

    def _build_filter(self, energy: float) -> _Multiply:
        """T_degree(x), where x falls from above 1 at `energy` to −1 beyond the highest level."""
        operator = self._operator
        top = max(operator.centre, energy) + self._radius
        slope = -(1 + math.cosh(math.acosh(_LEAST_GAIN) / _DEGREE)) / (top - energy)
        shift = top + 1 / slope

        def multiply(vector: Vectors, out: Vectors) -> None:
            before, latest = vector, vector
            for degree in range(1, _DEGREE + 1):
                target = self._scratch if (_DEGREE - degree) % 2 else out
                scale, keep = (slope, 0.0) if degree == 1 else (2 * slope, -1.0)
                operator.apply(latest, before, target, scale=scale, shift=shift, keep=keep)
                before, latest = latest, target

        return multiply

    def _run(self, multiply: _Multiply, start: Vectors, excluded: Vectors) -> _Steps:
        """Yield v_k, α_k and β_k of A v_k = β_{k−1} v_{k−1} + α_k v_k + β_k v_{k+1}."""
        self._basis[0], beta = start, 0.0
        for step in itertools.count():
            previous, current, following = (
                self._basis[(step + offset) % len(self._basis)] for offset in (-1, 0, 1)
            )
            multiply(current, following)
            if step:
                self._add_multiple(following, -beta, previous)
            alpha = float(_overlap(current, following).real)
            self._add_multiple(following, -alpha, current)
            self._project_out(following, excluded)
            beta = math.sqrt(_overlap(following, following).real)
            yield current, alpha, beta
            following *= 1 / beta

    def _add_multiple(self, vector: Vectors, factor: complex, other: Vectors) -> None:
        vector += np.multiply(factor, other, out=self._scratch)

    def _project_out(self, vector: Vectors, states: Vectors) -> None:
        for state in states:
            self._add_multiple(vector, -_overlap(state, vector), state)

    def _orthonormalize(self, vector: Vectors, states: Vectors) -> None:
        self._project_out(vector, states)
        vector /= math.sqrt(_overlap(vector, vector).real)


def _overlap(bra: Vectors, ket: Vectors) -> complex:
    """<bra|ket>. Not by BLAS, whose idle threads would spin on the cores that multiply by H."""
    overlap: complex = np.einsum("i,i", bra.conj(), ket)
    return overlap


def _iterate_ritz(steps: _Steps, limit: int) -> Iterator[tuple[float, Vectors, float]]:
    """After each step: the highest Ritz value, its weights in the basis, and its residual."""
    alphas, betas = [], []
    for last, (_, alpha, beta) in enumerate(itertools.islice(steps, limit)):
        alphas.append(alpha)
        betas.append(beta)
        value, ritz = eigh_tridiagonal(alphas, betas[:-1], select="i", select_range=(last, last))
        yield float(value[0]), ritz[:, 0], beta * abs(ritz[-1, 0])
