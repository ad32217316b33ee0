"""Sequences in which no pulse falls on more than two wires.

A pulse lowers rank(O − 1) exactly when its amplitudes lie in the range of O − 1. So a sequence of
the least length is sought among such pulses first. Failing that, each Majorana's image is folded,
wire by wire, until one pulse can take it home.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from fockcheck.algebra.elimination import Elimination
from fockcheck.algebra.majoranas import MajoranaSum, Term
from fockcheck.algebra.scalars.elementary import power
from fockcheck.algebra.scalars.ring import HALF
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.sequences.reflections import displacements, reflect, simplest_first, wires_of
from fockcheck.algebra.sequences.rotations import Rotation

_MOST_DEAD_ENDS = 24


class ShortestSearch:
    """Looks for rank(O − 1) two-wire pulses. If `is_exhaustive` survives a failure, none exist."""

    def __init__(self) -> None:
        self.is_exhaustive = True
        self._dead_ends = 0

    def run(self, rotation: Rotation) -> list[MajoranaSum] | None:
        moves = list(displacements(rotation).values())
        if not moves:
            return []
        for normal in self._candidates(moves):
            if (rest := self.run(reflect(rotation, normal))) is not None:
                return [normal, *rest]
            if self._dead_ends > _MOST_DEAD_ENDS:
                self.is_exhaustive = False
                break
        self._dead_ends += 1
        return None

    def _candidates(self, moves: list[MajoranaSum]) -> Iterator[MajoranaSum]:
        yield from [move for move in simplest_first(moves) if len(wires_of(move)) <= 2][:1]
        for pair in itertools.combinations(sorted(set().union(*map(wires_of, moves))), 2):
            basis = _range_within(moves, pair)
            # A whole plane of choices cannot be listed.
            self.is_exhaustive &= len(basis) < 2
            yield from simplest_first(basis)


def _range_within(moves: list[MajoranaSum], wires: tuple[int, int]) -> list[MajoranaSum]:
    """A basis of the combinations of `moves` that vanish on all other wires."""
    outside = Elimination[Term](lambda term: term[0] // 2 not in wires)
    inside = Elimination[Term]()
    leftovers = (rest for is_new, rest in (outside.add(move.terms) for move in moves) if not is_new)
    return [
        MajoranaSum(rest).map(simplify) for is_new, rest in map(inside.add, leftovers) if is_new
    ]


def fold_to_two_wires(rotation: Rotation) -> list[MajoranaSum]:
    """Two-wire pulses for any rotation, in operator order. A fold may bring a square root."""
    normals = []
    while moves := displacements(rotation):
        index = min(moves, key=lambda k: len(wires_of(moves[k])))
        while (move := displacements(rotation).get(index)) is not None:
            others = sorted(wires_of(move) - {index // 2})
            normals.append(_fold(move, others[-2:]) if len(others) > 1 else move)
            rotation = reflect(rotation, normals[-1])
    return normals


def _fold(vector: MajoranaSum, wires: list[int]) -> MajoranaSum:
    """The normal of a reflection that gathers the vector's part on two wires onto one end."""
    part = MajoranaSum({term: c for term, c in vector.terms.items() if term[0] // 2 in wires})
    length = power(simplify(part.dot(part)), HALF, nonnegative=True)
    return part + MajoranaSum({min(part.terms): length})
