"""The two sides of a claim, multiplied out."""

from __future__ import annotations

from typing import Literal, NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Facts, merge_facts
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.sequences.runs import shorten_runs

SideName = Literal["left", "right"]
SIDE_NAMES: tuple[SideName, ...] = ("left", "right")


class Side(NamedTuple):
    on_wires: MajoranaSum
    restricted: PauliSum
    """Its action on the states of the claim's space, with any part that leaves that space."""
    facts: Facts
    strayed: bool
    """Whether a logical gate in it acted outside the code space, where it has no meaning."""

    def leaves(self, space: Encoding) -> bool:
        """Whether it has a term, not proved zero, that ends outside the space."""
        return bool(space.leak(self.restricted).terms)


class Sides(NamedTuple):
    left: Side
    right: Side

    def pick(self, name: SideName) -> Side:
        return self.left if name == "left" else self.right

    def opposite(self, name: SideName) -> Side:
        return self.right if name == "left" else self.left

    def with_side(self, name: SideName, side: Side) -> Sides:
        return Sides(side, self.right) if name == "left" else Sides(self.left, side)


def multiply_out(expression: Expression, code: Encoding, space: Encoding) -> Side:
    """The expression, with its gates read in `code`, and restricted to `space`."""
    expander = Expander(code)
    on_wires = expander.expand(shorten_runs(expression, code.wires))
    facts = merge_facts([expression.facts, expander.facts])
    return Side(on_wires, space.restrict(on_wires), facts, expander.strayed)
