"""An orthogonal matrix O as the fewest reflections: rank(O − 1) of them.

This is the Cartan-Dieudonné construction. A reflection changes rank(O − 1) by at most one, so no
shorter product exists. The reflection with the normal O·γ − γ takes O·γ back to γ, and fixes every
vector that O fixes. So it does lower the rank by one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fockcheck.algebra.majoranas import MajoranaSum, single_majorana
from fockcheck.algebra.scalars.continuity import certify_almost_everywhere
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.points import certify_nonzero
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.sequences.conjugation import Rotation, divide_by_root
from fockcheck.limits import spend


def displacements(rotation: Rotation) -> dict[int, MajoranaSum]:
    """The columns of O − 1 that are not zero."""
    moves = {k: image - single_majorana(k) for k, image in enumerate(rotation)}
    return {k: move for k, move in moves.items() if move.terms}


def reflect(rotation: Rotation, normal: MajoranaSum) -> Rotation:
    """The rotation followed by the reflection v → v − 2(v·n)n/(n·n) with the normal n."""
    square = normal.dot(normal)
    # Dividing by |a| + a would erase all that the rotation does at a < 0.
    certify_almost_everywhere(square)
    scale = inverse(square) * -2
    spend(len(rotation))
    overlaps = (image.dot(normal) for image in rotation)
    return [
        (image + normal.scaled(overlap * scale)).map(simplify) if overlap.terms else image
        for image, overlap in zip(rotation, overlaps, strict=True)
    ]


def wires_of(vector: MajoranaSum) -> set[int]:
    """The wires that it touches, counted from 0."""
    return {index // 2 for (index,) in vector.terms}


class _Normal(NamedTuple):
    """A direction to reflect in. `vector` is the given one, freed of any common factor."""

    vector: MajoranaSum
    square: Scalar
    given_square: Scalar

    @classmethod
    def along(cls, given: MajoranaSum) -> _Normal:
        square = given.dot(given)
        if reduced := divide_by_root(given, square):
            return cls(reduced, reduced.dot(reduced), square)
        return cls(given, square, square)

    def cost(self) -> tuple[bool, int, int]:
        """For sorting: a constant length comes first, then few wires, then short numbers."""
        weight = sum(c.weight for c in self.vector.terms.values())
        return bool(self.square.variables()), len(wires_of(self.vector)), weight


def simplest_first(vectors: list[MajoranaSum]) -> list[MajoranaSum]:
    """Sorted, and each freed of a common factor that would vanish at some symbol values."""
    return [normal.vector for normal in sorted(map(_Normal.along, vectors), key=_Normal.cost)]


def fewest_reflections(rotations: Sequence[Rotation]) -> list[list[MajoranaSum]]:
    """The normals for each rotation, in operator order.

    With symbols, each needs that many at one and the same point. Otherwise O could be the longer
    at some values and −O at the others, and neither count would be the least anywhere.
    """
    options = []
    squares = []
    for rotation in rotations:
        normals = []
        while moves := displacements(rotation):
            normal = min(map(_Normal.along, moves.values()), key=_Normal.cost)
            normals.append(normal.vector)
            # The common factor counts: where it vanishes, this reflection is not needed.
            squares += [normal.given_square, normal.square]
            rotation = reflect(rotation, normal.vector)
        options.append(normals)
    certify_nonzero(*squares)
    return options
