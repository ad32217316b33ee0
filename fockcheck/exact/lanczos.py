"""Chebyshev-filtered Lanczos iteration, for the lowest eigenvector orthogonal to some known ones.

The Lanczos recurrence A v_k = β_{k−1} v_{k−1} + α_k v_k + β_k v_{k+1} runs not on H but on the
*filter* A = T_d(x), where x is linear in H. It exceeds 1 on the lowest level and stays within ±1
on most others, so the highest Ritz vector of A tends to the lowest eigenvector of H. That takes
about as many products with H as the plain iteration, but 1/d of its other work, and so few vectors
that they can be kept.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from fockcheck.exact.blocks import allocate
from fockcheck.exact.operators import SectorOperator
from fockcheck.exact.sectors import Vectors
from meanfield.support.arrays import Reals

# These are empirical. They set speed and memory; the caller measures the residual that results.
MAX_STEPS = 2000
_FILTER_DEGREE = 6  # Must be even, for the filter's result to end in the right array.
_LEAST_GAIN = 3.0  # The filter is at least this on the lowest level.
_UNFILTERED_STEPS = 12  # To place the filter.
_ROUNDING_FLOOR = 5e-15  # Of the spectrum's width. Iterating below it only repeats the state.
_MOST_KEPT = 40
_MOST_KEPT_BYTES = 25 * 10**8

_FEWEST_KEPT = 3  # The recurrence itself needs v_{k−1}, v_k and v_{k+1}.

_Multiply = Callable[[Vectors, Vectors], None]
"""Sets its second argument to A times its first."""


class _Step(NamedTuple):
    """v_k, α_k and β_k of the recurrence."""

    vector: Vectors
    alpha: float
    beta: float


class _RitzPair(NamedTuple):
    """The highest Ritz value θ of A, its vector y = Σ_k weights[k] v_k, and ‖Ay − θy‖."""

    value: float
    weights: Reals
    residual: float


def count_kept_vectors(vector_bytes: int) -> int:
    """How many Lanczos vectors to keep. A longer run is repeated to add up its result."""
    return max(_FEWEST_KEPT, min(_MOST_KEPT, _MOST_KEPT_BYTES // vector_bytes))


class Lanczos:
    """A solver for one operator, with the memory that its runs share."""

    def __init__(self, operator: SectorOperator) -> None:
        size = operator.sector.size
        kept = count_kept_vectors(size * operator.dtype.itemsize)
        self._operator = operator
        self._radius = operator.radius or 1.0
        self._basis = allocate((kept, size), operator.dtype)
        self._scratch = allocate((size,), operator.dtype)
        self._random = np.random.default_rng(0)

    def find_lowest(self, excluded: Vectors, *, residual: float) -> Vectors:
        """A unit vector orthogonal to the rows of `excluded`, with ‖Hv − Ev‖ near `residual`."""
        start = self._random.standard_normal(len(self._scratch)).astype(self._scratch.dtype)
        self._orthonormalize(start, excluded)
        multiply = self._build_filter(self._bound_lowest(start, excluded))
        goal = max(residual / (2 * self._radius), _ROUNDING_FLOOR)
        weights, steps_taken = _converge(self._run(multiply, start, excluded), goal)

        basis = iter(self._basis)
        if steps_taken >= len(self._basis):  # The first vectors have been overwritten.
            basis = (step.vector for step in self._run(multiply, start, excluded))
        result = np.zeros_like(start)
        for weight, vector in zip(weights, basis, strict=False):
            self._add_multiple(result, weight, vector)
        self._orthonormalize(result, excluded)
        return result

    def _bound_lowest(self, start: Vectors, excluded: Vectors) -> float:
        """An energy at or above the lowest, from a few steps with A = (centre − H)/radius."""
        operator = self._operator

        def multiply(vector: Vectors, out: Vectors) -> None:
            scale = -1 / self._radius
            operator.apply(vector, vector, out, scale=scale, shift=operator.centre, keep=0.0)

        for ritz in _iterate_ritz(self._run(multiply, start, excluded), _UNFILTERED_STEPS):
            # The error of a Ritz value goes as the square of its residual.
            if ritz.residual < math.sqrt(_ROUNDING_FLOOR):
                break
        return operator.centre - ritz.value * self._radius

    def _build_filter(self, energy: float) -> _Multiply:
        """T_d(x) for x = slope·(H − shift): x = −1 above all levels, and T_d = gain at `energy`."""
        operator = self._operator
        top = max(operator.centre, energy) + self._radius
        x_at_energy = math.cosh(math.acosh(_LEAST_GAIN) / _FILTER_DEGREE)
        slope = -(1 + x_at_energy) / (top - energy)
        shift = top + 1 / slope

        def multiply(vector: Vectors, out: Vectors) -> None:
            # T_n = 2x T_{n−1} − T_{n−2} overwrites T_{n−2}, so two arrays take turns.
            operator.apply(vector, vector, self._scratch, scale=slope, shift=shift, keep=0.0)
            before = vector
            latest = self._scratch
            for degree in range(2, _FILTER_DEGREE + 1):
                target = self._scratch if degree % 2 else out
                operator.apply(latest, before, target, scale=2 * slope, shift=shift, keep=-1.0)
                before, latest = latest, target

        return multiply

    def _run(self, multiply: _Multiply, start: Vectors, excluded: Vectors) -> Iterator[_Step]:
        """The recurrence, without end. Its vectors fill the basis, then overwrite the oldest."""
        kept = len(self._basis)
        self._basis[0] = start
        beta = 0.0
        for k in itertools.count():
            current = self._basis[k % kept]
            following = self._basis[(k + 1) % kept]
            multiply(current, following)
            if k > 0:
                self._add_multiple(following, -beta, self._basis[(k - 1) % kept])
            alpha = float(_overlap(current, following).real)
            self._add_multiple(following, -alpha, current)
            self._project_out(following, excluded)
            beta = math.sqrt(_overlap(following, following).real)
            yield _Step(current, alpha, beta)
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


def _converge(steps: Iterator[_Step], goal: float) -> tuple[Reals, int]:
    """The weights of the best Ritz vector of the filter, and the number of steps taken.

    If the filter has the Ritz value θ > 1 with residual r, then the residual of H is at most
    r/(θ − 1) of the spectrum's width. The run stops once that is under `goal`.
    """
    best_weights = np.ones(1)
    best_bound = math.inf
    for ritz in _iterate_ritz(steps, MAX_STEPS):
        bound = ritz.residual / (ritz.value - 1) if ritz.value > 1 else math.inf
        if bound < best_bound:
            best_weights = ritz.weights
            best_bound = bound
        if best_bound <= goal:
            break
    return best_weights, len(ritz.weights)


def _iterate_ritz(steps: Iterator[_Step], limit: int) -> Iterator[_RitzPair]:
    """The highest eigenpair of the tridiagonal matrix of the α and β, after each step."""
    alphas = []
    betas = []
    for last, step in enumerate(itertools.islice(steps, limit)):
        alphas.append(step.alpha)
        betas.append(step.beta)
        values, vectors = eigh_tridiagonal(
            alphas, betas[:-1], select="i", select_range=(last, last)
        )
        weights = np.asarray(vectors[:, 0], float)
        yield _RitzPair(float(values[0]), weights, residual=step.beta * abs(weights[-1]))
