"""A claim or one branch of it, and the values of its symbols that it must hold for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Facts, merge_facts
from fockcheck.algebra.scalars.continuity import has_thin_zeros, is_continuous
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import prints_as_nonzero_constant, scalar_text
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.simplification import plainest_with_same_zeros
from fockcheck.algebra.scalars.substitution import Point, denominators
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.verify.evidence import Counterexample, Status, values_text
from fockcheck.verify.sides import Side, SideName, Sides, multiply_out


class Decision(NamedTuple):
    """What a route found for one statement."""

    status: Status
    scalar: Scalar | None = None
    counterexample: Counterexample | None = None
    notes: tuple[str, ...] = ()
    needed_nonzero: tuple[Scalar, ...] = ()
    """If it is undecided: the numbers whose zeros alone stand in the way of a proof."""
    sides: Sides | None = None
    """Kept if they were multiplied out, so that no later stage has to do that again."""


def undecided(*notes: str) -> Decision:
    return Decision("undecided", notes=notes)


@dataclass(frozen=True, eq=False)
class Statement:
    """`left == right` or `left ~ right` on `space`, for all values of the symbols in `assumed`."""

    left: Expression
    relation: str
    right: Expression
    code: Encoding
    space: Encoding
    """`code` if the claim names a logical gate, and otherwise the manifold."""
    assumed: Domain
    measuring_side: SideName | None = None
    """The side whose measurements say which branches can occur."""
    is_proof_only: bool = False
    """For checking a hint: what is not proved is left undecided, with no search for the reason."""

    @cached_property
    def facts(self) -> Facts:
        return merge_facts([self.left.facts, self.right.facts])

    @property
    def compares_numbers(self) -> bool:
        return not self.facts.last_wire and not self.facts.names_gate

    def written(self, name: SideName) -> Expression:
        return self.left if name == "left" else self.right

    def with_side(self, name: SideName, side: Expression) -> Statement:
        return replace(self, left=side) if name == "left" else replace(self, right=side)

    def multiply_out(self) -> Sides:
        left = multiply_out(self.left, self.code, self.space)
        right = multiply_out(self.right, self.code, self.space)
        return Sides(left, right)

    def facts_with(self, *sides: Side) -> Facts:
        """A function of a logical gate shows its conditions only once it is multiplied out."""
        return merge_facts([self.facts, *(side.facts for side in sides)])

    def claimed_domain(self, facts: Facts) -> Domain:
        """Where the claim must hold: wherever the assumptions do."""
        symbols = self.facts.variables | self.assumed.symbols
        return replace(self.assumed, symbols=symbols, forms=self.assumed.forms | facts.forms)

    def defined_domain(self, facts: Facts) -> Domain:
        """The part of the claimed domain in which the formulas of both sides are defined."""
        claimed = self.claimed_domain(facts)
        return replace(claimed, nonzero=claimed.nonzero | facts.conditions)

    def values_at(self, point: Point) -> dict[str, Any]:
        """The part of a point that the claim uses, as sympy numbers."""
        return {symbol.name: to_sympy(point[symbol]) for symbol in sorted(self.facts.variables)}

    def conclude(self, scalar: Scalar | None, facts: Facts) -> Decision:
        """The decision, once left = scalar·right is shown wherever their formulas are defined.

        This is the only way to "proved". It asks that the formulas be defined in all the claimed
        domain, or that the identity extend there by continuity.
        """
        divisors = self.find_doubtful_divisors(facts)
        if divisors and not self._extends_by_continuity(scalar, divisors, facts):
            subject = "the formula for it" if divisors[0] in facts.removable else "it"
            return self.undecided_at_zeros(f"{subject} divides by", divisors, facts)
        return Decision("proved", scalar)

    def find_doubtful_divisors(self, facts: Facts) -> list[Scalar]:
        """What the formulas divide by, unless it is proved never to vanish in the claimed domain.

        The user's own divisors come before those of a closed form, and short ones before long.
        """
        ordered = sorted(facts.conditions, key=lambda c: (c in facts.removable, c.weight, repr(c)))
        claimed = self.claimed_domain(facts)
        return [divisor for divisor in ordered if not claimed.never_zero(divisor)]

    def _extends_by_continuity(
        self, scalar: Scalar | None, divisors: list[Scalar], facts: Facts
    ) -> bool:
        """Whether left = scalar·right holds at the zeros of the divisors too.

        Continuous functions that agree on a dense set agree everywhere. So no divisor may be a true
        pole or vanish throughout an open set, and the scalar must stay continuous, finite and not
        zero.
        """
        if scalar is None or facts.may_jump:
            return False
        claimed = self.claimed_domain(facts)
        return (
            facts.poles.isdisjoint(divisors)
            and all(has_thin_zeros(divisor, claimed.forms) for divisor in divisors)
            and all(map(is_continuous, [scalar, *claimed.nonzero]))
            and all(map(claimed.never_zero, [scalar, *denominators(scalar)]))
        )

    def undecided_at_zeros(self, opening: str, scalars: Iterable[Scalar], facts: Facts) -> Decision:
        """The decision on a statement that is proved only where none of these vanishes.

        Its note names the first of them, after the words in `opening`.
        """
        if self.is_proof_only:
            return undecided()
        plainest = map(plainest_with_same_zeros, scalars)
        needed = tuple(scalar for scalar in plainest if not prints_as_nonzero_constant(scalar))
        if not needed:
            return undecided(f"{opening} a quotient that was not shown to be defined and not zero")
        zero = next(self.claimed_domain(facts).zeros(needed[0]), None)
        where = f"is zero at {values_text(self.values_at(zero))}" if zero else "may be zero"
        note = f"{opening} {scalar_text(needed[0])}, which {where}"
        return Decision("undecided", notes=(note,), needed_nonzero=needed)
