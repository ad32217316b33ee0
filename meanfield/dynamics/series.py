"""Taylor steps for dX/dt = (static + s(t)·drive) X, to an order fixed in advance by a bound."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from meanfield.device import Segment
from meanfield.support.arrays import Reals, Sparse

# Longer steps take fewer terms in all, but lose e^phase to cancellation.
_STEP_PHASE = 5.0
_ENVELOPE_PHASE = 1.0
_ENVELOPE_TERMS = 20
_SMALLEST_ERROR = 1e-17
# Many columns go through a step a few at a time, so that its terms stay in the cache.
_CACHED_ENTRIES = 2**14
_FEWEST_COLUMNS = 8


class Order(NamedTuple):
    """How many terms a step takes of the solution, and of the envelope."""

    solution: int
    envelope: int


class Series:
    """One segment's equation. Time may run either way."""

    def __init__(self, static: Sparse, drive: Sparse, segment: Segment) -> None:
        self.segment = segment
        self.drive = drive
        self.static = static + drive if segment.is_flat else static
        self.static_norm = _bound_norm(self.static)
        self.drive_norm = 0.0 if segment.is_flat else _bound_norm(drive)
        self.rates = segment.frequency * np.arange(len(segment.cosines))

    def count_steps(self, length: float) -> int:
        """The fewest equal steps that may cover a length of time."""
        norm = self.static_norm + self.drive_norm
        pace = max(norm / _STEP_PHASE, self.rates[-1] / _ENVELOPE_PHASE)
        return max(1, math.ceil(abs(length) * pace))

    def choose_order(self, step: float, error: float) -> Order:
        """Enough terms for `error`, from the scalar series that bounds this one term by term."""
        step, error = abs(step), max(error, _SMALLEST_ERROR) / 4
        powers = self._scale_powers(step, _ENVELOPE_TERMS)
        coupling = self.drive_norm * step * (powers @ np.abs(self.segment.cosines))
        coupling = coupling[: np.count_nonzero(np.cumsum(coupling[::-1]) > error)]
        static, terms = self.static_norm * step, [1.0]
        growth = static + coupling.sum()
        # Past twice the growth, each term is under half the last, so the tail is under the last.
        while len(terms) < max(2 * growth, len(coupling)) or terms[-1] > error:
            driven = sum(c * term for c, term in zip(coupling, reversed(terms), strict=False))
            terms.append((static * terms[-1] + driven) / len(terms))
        return Order(len(terms) - 1, len(coupling))

    def take_step(self, vectors: Reals, start: float, step: float, order: Order) -> Reals:
        """(k + 1) X_k+1 = step·(static X_k + drive Σ_m s_m X_k−m), summed over k."""
        depth, columns = order.envelope, max(_FEWEST_COLUMNS, _CACHED_ENTRIES // len(vectors))
        if vectors.shape[1] >= 2 * columns:
            blocks = np.array_split(vectors, vectors.shape[1] // columns, axis=1)
            return np.hstack([self.take_step(b.copy(), start, step, order) for b in blocks])
        quarter_turns = np.arange(depth)[:, None] * (math.pi / 2)
        waves = np.cos(self.rates * (start - self.segment.start) + quarter_turns)
        envelope = (self._scale_powers(step, depth) * waves) @ self.segment.cosines
        # The last `depth` terms are kept in a ring, and the envelope's are turned to match it.
        ring, backwards = np.empty((depth, vectors.size)), np.tile(envelope[::-1], 2)
        total, term = vectors.copy(), vectors
        for k in range(order.solution):
            following = self.static @ term
            if depth:
                ring[k % depth] = term.ravel()
                filled, first = min(k + 1, depth), depth - 1 - k % depth
                mixed = backwards[first : first + filled] @ ring[:filled]
                following += self.drive @ mixed.reshape(vectors.shape)
            following *= step / (k + 1)
            total += following
            term = following
        return total

    def _scale_powers(self, step: float, count: int) -> Reals:
        """(rate·step)^m / m!, with a row for each m and a column for each harmonic."""
        factors = np.outer(step / np.maximum(np.arange(count), 1), self.rates)
        factors[:1] = 1
        return np.cumprod(factors, axis=0, dtype=np.float64)


def _bound_norm(matrix: Sparse) -> float:
    return float(abs(matrix).sum(axis=1).max())
