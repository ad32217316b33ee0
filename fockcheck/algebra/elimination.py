"""Exact Gaussian elimination on sparse vectors."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Generic, NamedTuple

from fockcheck.algebra.scalars.identities import Key, add_up
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.points import certify_nonzero
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.simplification import simplify


class Reduced(NamedTuple, Generic[Key]):
    """Whether a vector brought a new pivot, and what the earlier vectors left of it."""

    is_new: bool
    rest: dict[Key, Scalar]


class Elimination(Generic[Key]):
    """Vectors added so far, each with a pivot among the coordinates that `is_pivot` allows."""

    def __init__(self, is_pivot: Callable[[Key], bool] = lambda key: True) -> None:
        self._is_pivot = is_pivot
        self._rows: dict[Key, dict[Key, Scalar]] = {}

    def add(self, vector: Mapping[Key, Scalar]) -> Reduced[Key]:
        """Reduce the vector by the earlier ones, and keep it if a pivot is left."""
        rest = dict(vector)
        for pivot, row in self._rows.items():
            if (factor := rest.get(pivot)) is not None:
                rest = add_up([*rest.items(), *((key, -(c * factor)) for key, c in row.items())])
        pivots = list(filter(self._is_pivot, rest))
        if pivots:
            # The shortest entry is the cheapest to divide by.
            pivot = min(pivots, key=lambda key: rest[key].weight)
            certify_nonzero(rest[pivot])
            scale = inverse(rest[pivot])
            self._rows[pivot] = {key: simplify(c * scale) for key, c in rest.items()}
        return Reduced(bool(pivots), rest)
