"""One branch of a claim, and the values of its symbols that it must hold for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.inversion import primitive_part
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import scalar_text, to_sympy
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.substitution import Point
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.sequences.runs import shorten_runs
from fockcheck.verify.verdict import Counterexample, Status, values_text


class Decision(NamedTuple):
    status: Status
    scalar: Scalar | None = None
    counterexample: Counterexample | None = None
    notes: tuple[str, ...] = ()


def undecided(*notes: str) -> Decision:
    return Decision("undecided", notes=notes)


class Side(NamedTuple):
    """A side multiplied out: on the wires, and restricted to the space of the claim."""

    physical: MajoranaSum
    operator: PauliSum
    conditions: frozenset[Scalar]
    strayed: bool


def multiply_out(expression: Expression, code: Encoding, space: Encoding) -> Side:
    expander = Expander(code)
    physical = expander.expand(shorten_runs(expression, code.wires))
    conditions = expression.facts.conditions | expander.conditions
    return Side(physical, space.restrict(physical), conditions, expander.strayed)


@dataclass(frozen=True, eq=False)
class Statement:
    """`space` is `code` if the claim names a logical gate, and otherwise the manifold."""

    left: Expression
    relation: str
    right: Expression
    code: Encoding
    space: Encoding
    assumed: Domain
    measures_on_right: bool = False
    """The left side says which branches can occur, unless only the right side measures."""

    @property
    def compares_numbers(self) -> bool:
        return not any(
            side.facts.last_wire or side.facts.names_gate for side in (self.left, self.right)
        )

    def domain(self, conditions: Iterable[Scalar]) -> Domain:
        """Where the assumptions hold and both sides are defined."""
        symbols = self.left.facts.variables | self.right.facts.variables | self.assumed.symbols
        return Domain(symbols, self.assumed.nonzero.union(conditions))

    def values(self, point: Point) -> dict[str, Any]:
        """The part of a point that the claim uses, as sympy numbers."""
        own = self.left.facts.variables | self.right.facts.variables
        return {s.name: to_sympy(point[s]) for s in sorted(own)}

    def proved(self, scalar: Scalar | None, conditions: Iterable[Scalar]) -> Decision:
        """A proof holds wherever the sides are defined; that must be everywhere."""
        if unsettled := self.unsettled(conditions):
            return self.unless_zero("it divides by", unsettled)
        return Decision("proved", scalar)

    def unsettled(self, conditions: Iterable[Scalar]) -> list[Scalar]:
        ordered = sorted(conditions, key=lambda c: (c.weight, repr(c)))
        return [c for c in ordered if not never_zero(c, self.assumed.nonzero)]

    def unless_zero(self, role: str, scalars: list[Scalar]) -> Decision:
        """For a statement that is proved wherever none of these vanishes."""
        texts = list(dict.fromkeys(scalar_text(primitive_part(scalar)) for scalar in scalars))
        zero = next(self.domain(()).zeros(scalars[0]), None)
        where = f"is zero at {values_text(self.values(zero))}" if zero else "may be zero"
        product = texts[0] if len(texts) == 1 else " * ".join(f"({text})" for text in texts)
        return undecided(
            f"{role} {texts[0]}, which {where}",
            f"it holds elsewhere; to say so, write above it: assume {product} != 0",
        )
