"""A claim or one branch of it, and the values of its symbols that it must hold for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Facts, merge_facts
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.continuity import has_thin_zeros, is_continuous
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import scalar_text, to_sympy
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.simplification import plainest_with_same_zeros
from fockcheck.algebra.scalars.substitution import Point, denominators
from fockcheck.algebra.sequences.runs import shorten_runs
from fockcheck.verify.verdict import Counterexample, Status, values_text


class Side(NamedTuple):
    """A side multiplied out: on the wires, and restricted to the space of the claim."""

    physical: MajoranaSum
    operator: PauliSum
    facts: Facts
    strayed: bool


class Decision(NamedTuple):
    """`needs` holds the numbers whose zeros alone stand in the way of a proof.

    `sides` are the left and the right, if they were multiplied out.
    """

    status: Status
    scalar: Scalar | None = None
    counterexample: Counterexample | None = None
    notes: tuple[str, ...] = ()
    needs: tuple[Scalar, ...] = ()
    sides: tuple[Side, Side] | None = None


def undecided(*notes: str) -> Decision:
    return Decision("undecided", notes=notes)


def multiply_out(expression: Expression, code: Encoding, space: Encoding) -> Side:
    expander = Expander(code)
    physical = expander.expand(shorten_runs(expression, code.wires))
    facts = merge_facts([expression.facts, expander.facts])
    return Side(physical, space.restrict(physical), facts, expander.strayed)


@dataclass(frozen=True, eq=False)
class Statement:
    """`space` is `code` if the claim names a logical gate, and otherwise the manifold."""

    left: Expression
    relation: str
    right: Expression
    code: Encoding
    space: Encoding
    assumed: Domain
    measuring_side: int | None = None
    """0 if the left side says which branches can occur, and 1 if the right does."""
    is_proof_only: bool = False
    """For checking a hint: what is not proved is left undecided, with no search for the reason."""

    @cached_property
    def facts(self) -> Facts:
        return merge_facts([self.left.facts, self.right.facts])

    @property
    def compares_numbers(self) -> bool:
        return not self.facts.last_wire and not self.facts.names_gate

    def multiply_out(self) -> tuple[Side, Side]:
        left = multiply_out(self.left, self.code, self.space)
        return left, multiply_out(self.right, self.code, self.space)

    def facts_with(self, *sides: Side) -> Facts:
        """A function of a logical gate shows its conditions only once it is multiplied out."""
        return merge_facts([self.facts, *(side.facts for side in sides)])

    def everywhere(self, facts: Facts) -> Domain:
        """Where the claim must hold: wherever the assumptions do."""
        symbols = self.facts.variables | self.assumed.symbols
        return replace(self.assumed, symbols=symbols, forms=self.assumed.forms | facts.forms)

    def domain(self, facts: Facts) -> Domain:
        """Where the assumptions hold and the formulas of both sides are defined."""
        whole = self.everywhere(facts)
        return replace(whole, nonzero=whole.nonzero | facts.conditions)

    def values(self, point: Point) -> dict[str, Any]:
        """The part of a point that the claim uses, as sympy numbers."""
        return {s.name: to_sympy(point[s]) for s in sorted(self.facts.variables)}

    def proved(self, scalar: Scalar | None, facts: Facts) -> Decision:
        """The one way to "proved", for left = scalar·right wherever their formulas are defined."""
        unsettled = self.unsettled(facts)
        if unsettled and not self._extends_by_continuity(scalar, unsettled, facts):
            subject = "the formula for it" if unsettled[0] in facts.removable else "it"
            return self.unless_zero(f"{subject} divides by", unsettled, facts)
        return Decision("proved", scalar)

    def unsettled(self, facts: Facts) -> list[Scalar]:
        ordered = sorted(facts.conditions, key=lambda c: (c in facts.removable, c.weight, repr(c)))
        everywhere = self.everywhere(facts)
        return [c for c in ordered if not everywhere.never_zero(c)]

    def _extends_by_continuity(
        self, scalar: Scalar | None, unsettled: list[Scalar], facts: Facts
    ) -> bool:
        if scalar is None or facts.may_jump:
            return False
        everywhere = self.everywhere(facts)
        return (
            facts.poles.isdisjoint(unsettled)
            and all(has_thin_zeros(divisor, everywhere.forms) for divisor in unsettled)
            and all(map(is_continuous, [scalar, *everywhere.nonzero]))
            and all(map(everywhere.never_zero, [scalar, *denominators(scalar)]))
        )

    def unless_zero(self, role: str, scalars: Iterable[Scalar], facts: Facts) -> Decision:
        """For a statement that is proved wherever none of these vanishes."""
        if self.is_proof_only:
            return undecided()
        needs = tuple(map(plainest_with_same_zeros, scalars))
        zero = next(self.everywhere(facts).zeros(needs[0]), None)
        where = f"is zero at {values_text(self.values(zero))}" if zero else "may be zero"
        note = f"{role} {scalar_text(needs[0])}, which {where}"
        return Decision("undecided", notes=(note,), needs=needs)
