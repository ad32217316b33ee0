"""Deciding a statement by multiplying both sides out. It handles any statement that is small.

On the code space the images of the code states are compared in the whole manifold, so sides that
leave that space in the same way are equal.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.expansion import STRAYED
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.ring import ONE, Scalar
from fockcheck.algebra.scalars.substitution import Point, denominators
from fockcheck.algebra.straying import is_exit_certain
from fockcheck.verify.counterexample import at_point, in_other_sector, nonzero_on, out_of_proportion
from fockcheck.verify.measurement import certainly_occurs, vanishes_only_by_measurement
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.statement import Decision, Side, Statement, undecided
from fockcheck.verify.verdict import Counterexample

Search = Callable[[PauliSum, PauliSum], Counterexample | None]

NO_WITNESS = "the sides were not shown to agree, yet no values were found at which they differ"


def decide_by_product(statement: Statement, left: Side, right: Side) -> Decision:
    return _ProductComparison(statement, left, right).decide()._replace(sides=(left, right))


class _ProductComparison:
    def __init__(self, statement: Statement, left: Side, right: Side) -> None:
        self._statement = statement
        self._sides = left, right
        self._facts = statement.facts_with(left, right)
        self._domain = statement.domain(self._facts)

    def decide(self) -> Decision:
        left, right = self._sides
        if left.strayed or right.strayed:
            return self._refute_by_sector() or undecided(*STRAYED)
        if self._statement.relation == "~":
            return self._decide_proportion()
        if not (left.operator - right.operator).terms:
            return self._statement.proved(ONE, self._facts)
        space = self._statement.space
        refutation = self._refute(lambda a, b: nonzero_on(a - b, a, b, space))
        return refutation or undecided(NO_WITNESS)

    def _decide_proportion(self) -> Decision:
        statement, facts = self._statement, self._facts
        ratio = find_ratio(*(side.operator for side in self._sides))
        doubtful = [] if ratio is None else self._doubtful_factors(ratio)
        if ratio is not None and not doubtful:
            return statement.proved(ratio, facts)
        zeros = itertools.chain.from_iterable(map(self._domain.zeros, doubtful))
        refutation = self._refute(lambda a, b: out_of_proportion(a, b, statement.space), zeros)
        if refutation is None and doubtful:
            needs = [*doubtful, *statement.unsettled(facts)]
            return statement.unless_zero("the scalar has the factor", needs, facts)
        return refutation or undecided(NO_WITNESS)

    def _doubtful_factors(self, ratio: Scalar) -> list[Scalar]:
        factors = sorted({ratio, *denominators(ratio)}, key=repr)
        doubtful = [factor for factor in factors if not self._domain.never_zero(factor)]
        # A branch cannot occur where its scalar is zero; but it must occur somewhere.
        is_excused = (
            doubtful == [ratio]
            and ratio not in denominators(ratio)
            and vanishes_only_by_measurement(self._statement)
            and self._domain.has_nonzero(ratio)
        )
        return [] if is_excused else doubtful

    def _refute_by_sector(self) -> Decision | None:
        """A gate outside the code space leaves no image to show, at most which sector it is in."""
        statement = self._statement
        for side, written in zip(self._sides, (statement.left, statement.right), strict=True):
            if side.strayed and not is_exit_certain(written, statement.code):
                return None
        return self._refute(lambda a, b: in_other_sector(a, b, statement.space))

    def _refute(self, search: Search, first_points: Iterable[Point] = ()) -> Decision | None:
        statement = self._statement
        if statement.is_proof_only:
            return None
        a, b = (side.operator for side in self._sides)
        other_points = self._domain.points([*a.terms.values(), *b.terms.values()])
        for point in itertools.chain(first_points, other_points):
            with suppress(ArithmeticError):
                operators = at_point(a, point), at_point(b, point)
                found = search(*operators)
                if found is not None and certainly_occurs(statement, operators, point):
                    found = replace(found, symbols=statement.values(point))
                    return Decision("refuted", counterexample=found)
        return None
