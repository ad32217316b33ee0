"""Sequences in which no pulse falls on more than two wires.

A pulse lowers rank(O − 1) exactly when its amplitudes lie in the range of O − 1. So a sequence of
the least length is first sought among such pulses, depth first. Failing that, Householder
reflections gather each Majorana's image, wire by wire, until one pulse can restore it.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from fockcheck.algebra.elimination import Elimination
from fockcheck.algebra.majoranas import MajoranaSum, Term
from fockcheck.algebra.scalars.elementary import power
from fockcheck.algebra.scalars.ring import HALF
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.sequences.reflections import displacements, reflect, simplest_first, wires_of
from fockcheck.algebra.sequences.rotations import Rotation

_MOST_DEAD_ENDS = 24  # A choice: past it the search gives up, and claims nothing.


class TwoWireSequence(NamedTuple):
    normals: list[MajoranaSum]
    """Those of the shortest sequence found, in operator order."""
    lower_bound: int


def find_two_wire_sequence(rotations: list[Rotation], ranks: list[int]) -> TwoWireSequence:
    """Two-wire pulses that make any one of the rotations, given rank(O − 1) for each."""
    found: list[list[MajoranaSum]] = []
    bounds = []
    for rank, rotation in sorted(zip(ranks, rotations, strict=True), key=lambda pair: pair[0]):
        if any(len(normals) <= rank for normals in found):  # This rotation cannot do better.
            bounds.append(rank)
            continue
        search = _ShortestSearch()
        shortest = search.run(rotation)
        found.append(_gather_and_restore(rotation) if shortest is None else shortest)
        # The determinant fixes the parity of the length, so the next to try is longer by two.
        is_rank_ruled_out = shortest is None and search.is_exhaustive
        bounds.append(rank + 2 if is_rank_ruled_out else rank)
    return TwoWireSequence(min(found, key=len), min(bounds))


class _ShortestSearch:
    """Looks for rank(O − 1) two-wire pulses. If it fails and `is_exhaustive`, there are none."""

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
        """Two-wire normals in the span of `moves`, which are the columns of O − 1."""
        # A column that is itself on two wires needs no elimination, so one is tried first.
        on_two_wires = [move for move in simplest_first(moves) if len(wires_of(move)) <= 2]
        yield from on_two_wires[:1]
        moved_wires = sorted({wire for move in moves for wire in wires_of(move)})
        for pair in itertools.combinations(moved_wires, 2):
            basis = _range_within(moves, pair)
            if len(basis) > 1:  # A whole plane of choices cannot be listed.
                self.is_exhaustive = False
            yield from simplest_first(basis)


def _range_within(moves: list[MajoranaSum], wires: tuple[int, int]) -> list[MajoranaSum]:
    """A basis of the combinations of `moves` that vanish on all other wires."""
    outside = Elimination[Term](lambda term: term[0] // 2 not in wires)
    inside = Elimination[Term]()
    basis = []
    for move in moves:
        reaches_outside, combination = outside.add(move.terms)
        if not reaches_outside:
            is_independent, vector = inside.add(combination)
            if is_independent:
                basis.append(MajoranaSum(vector).map(simplify))
    return basis


def _gather_and_restore(rotation: Rotation) -> list[MajoranaSum]:
    """Two-wire pulses for any rotation, in operator order. Gathering may bring a square root."""
    normals = []
    while moves := displacements(rotation):
        index = min(moves, key=lambda k: len(wires_of(moves[k])))
        while (move := displacements(rotation).get(index)) is not None:
            other_wires = sorted(wires_of(move) - {index // 2})
            normal = _gathering_normal(move, other_wires[-2:]) if len(other_wires) > 1 else move
            normals.append(normal)
            rotation = reflect(rotation, normal)
    return normals


def _gathering_normal(vector: MajoranaSum, wires: list[int]) -> MajoranaSum:
    """The normal of a reflection that gathers the vector's part on two wires onto one end."""
    part = MajoranaSum({term: c for term, c in vector.terms.items() if term[0] // 2 in wires})
    length = power(simplify(part.dot(part)), HALF, nonnegative=True)
    return part + MajoranaSum({min(part.terms): length})
