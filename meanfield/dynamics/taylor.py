"""Taylor's method for dX/dt = (static + s(t)·drive) X, with the order fixed before the step.

Over a step h, write X(t + τ) = Σ_k X_k (τ/h)ᵏ and s(t + τ) = Σ_m s_m (τ/h)ᵐ. Then

    (k + 1) X_k+1 = h (static X_k + drive Σ_m s_m X_k−m).

With norms in place of the matrices and bounds in place of the s_m, the same recurrence gives a
majorant x_k ≥ ‖X_k‖. The error of a step is at most Σ x_k over the terms left out of X, plus
h ‖drive‖ Σ |s_m| over those left out of s.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from meanfield.device.shapes import Shape
from meanfield.support.arrays import Reals, Sparse

# Of norm × step. Longer steps take fewer terms in all, but lose e^angle to cancellation. Empirical.
_LONGEST_ANGLE = 5.0
# With rate × step ≤ 1, |s_m| ≤ height/m!, and 1/20! is far below rounding.
_LONGEST_ENVELOPE_ANGLE = 1.0
_MOST_ENVELOPE_TERMS = 20
# Many columns go through a step a few at a time, so that its terms stay in the cache. Empirical.
_CACHED_ENTRIES = 2**14
_FEWEST_COLUMNS = 8

SMALLEST_ERROR = 1e-17
"""A truncation error below this is lost in rounding, so none is asked for."""


class Order(NamedTuple):
    """How many terms a step takes of the solution (after the first), and of the envelope."""

    solution: int
    envelope: int


class Equation:
    """dX/dt = (static + s(t)·drive) X, for real antisymmetric matrices, sparse or dense.

    Time counts from the start of the shape s, and may run either way. A constant s is absorbed
    into `static`, and `drive_norm` is then 0.
    """

    def __init__(self, static: Sparse, drive: Sparse, shape: Shape) -> None:
        self.shape = shape
        self.drive = drive
        self.static = static + shape.mean * drive if shape.is_constant else static
        self.static_norm = bound_norm(self.static)
        self.drive_norm = 0.0 if shape.is_constant else bound_norm(drive)

    @property
    def size(self) -> int:
        return int(self.static.shape[0])

    @property
    def norm(self) -> float:
        """A bound on ‖static + s(t)·drive‖ at every time."""
        return self.static_norm + self.shape.height * self.drive_norm

    def count_steps(self, length: float) -> int:
        """The fewest equal steps that may cover a length of time."""
        steps_per_time = max(self.norm / _LONGEST_ANGLE, self.shape.rate / _LONGEST_ENVELOPE_ANGLE)
        return max(1, math.ceil(abs(length) * steps_per_time))

    def choose_order(self, step: float, error: float) -> Order:
        """Enough terms for one step, no longer than `count_steps` allows, to err under `error`."""
        step = abs(step)
        allowed = max(error, SMALLEST_ERROR) / 4  # For each series, with a margin of 2.
        driven = self.drive_norm * step * self.shape.bound_expansion(step, _MOST_ENVELOPE_TERMS)
        envelope_terms = int(np.count_nonzero(np.cumsum(driven[::-1]) > allowed))
        factors = driven[:envelope_terms].tolist() or [0.0]
        factors[0] += self.static_norm * step
        return Order(_count_majorant_terms(factors, allowed), envelope_terms)

    def take_step(self, vectors: Reals, start: float, step: float, order: Order) -> Reals:
        """The columns of `vectors`, carried from `start` to start + step."""
        envelope = self.shape.expand(start, step, order.envelope)
        columns_at_once = max(_FEWEST_COLUMNS, _CACHED_ENTRIES // len(vectors))
        block_count = vectors.shape[1] // columns_at_once
        if block_count < 2:
            return self._sum_series(vectors, step, envelope, order.solution)
        blocks = (block.copy() for block in np.array_split(vectors, block_count, axis=1))
        return np.hstack([self._sum_series(b, step, envelope, order.solution) for b in blocks])

    def _sum_series(self, vectors: Reals, step: float, envelope: Reals, terms: int) -> Reals:
        # X_k is kept in row k mod depth of a circular buffer. The s_m are written out backwards
        # and twice over, so that one slice of them lines up with the rows at each k.
        depth = len(envelope)
        recent = np.empty((depth, vectors.size))
        backwards = np.tile(envelope[::-1], 2)
        total = vectors.copy()
        term = vectors
        for k in range(terms):
            following = self.static @ term
            if depth:
                recent[k % depth] = term.ravel()
                filled = min(k + 1, depth)
                first = depth - 1 - k % depth
                convolution = backwards[first : first + filled] @ recent[:filled]
                following += self.drive @ convolution.reshape(vectors.shape)
            following *= step / (k + 1)
            total += following
            term = following
        return total


def bound_norm(matrix: Sparse) -> float:
    """The largest row sum, which bounds the 2-norm of a symmetric or antisymmetric matrix."""
    return float(abs(matrix).sum(axis=1).max())


def _count_majorant_terms(factors: list[float], allowed: float) -> int:
    """An order n at which x_n and Σ_k>n x_k are `allowed`, for (k + 1) x_k+1 = Σ_m a_m x_k−m.

    The `factors` are the a_m. Summed over k ≥ n, the recurrence bounds that tail by
    Σ_m a_m (x_n + … + x_n−m) / (n + 1 − Σ_m a_m).
    """
    growth = sum(factors)
    terms = [1.0]

    def bound_tail() -> float:
        last_sums = itertools.accumulate(reversed(terms))
        weighted = sum(a * total for a, total in zip(factors, last_sums, strict=False))
        return weighted / (len(terms) - growth)

    fewest = max(2 * growth, len(factors))
    while len(terms) < fewest or terms[-1] > allowed or bound_tail() > allowed:
        following = sum(a * term for a, term in zip(factors, reversed(terms), strict=False))
        terms.append(following / len(terms))
    return len(terms) - 1
