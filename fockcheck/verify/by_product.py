"""Deciding a statement by comparing its sides, multiplied out, term by term.

On the code space the images of the code states are compared in the whole manifold, so sides that
leave that space in the same way are equal. Terms that do not cancel refute nothing by themselves,
as they may be zero in disguise: a refutation needs values and a state at which the sides differ.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import STRAYED
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.ring import ONE, Scalar
from fockcheck.algebra.scalars.substitution import Point, denominators
from fockcheck.algebra.straying import is_exit_certain
from fockcheck.verify.counterexample import (
    at_point,
    refute_by_sector,
    refute_equality,
    refute_proportion,
)
from fockcheck.verify.evidence import Counterexample
from fockcheck.verify.measurement import certainly_occurs, vanishes_only_by_measurement
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.sides import SIDE_NAMES, Sides
from fockcheck.verify.statement import Decision, Statement, undecided

NO_WITNESS = "the sides were not shown to agree, yet no values were found at which they differ"

# It is given the left side, the right side and the space, at one point.
_Search = Callable[[PauliSum, PauliSum, Encoding], Counterexample | None]


def decide_by_product(statement: Statement, sides: Sides) -> Decision:
    return _ProductComparison(statement, sides).decide()._replace(sides=sides)


class _ProductComparison:
    def __init__(self, statement: Statement, sides: Sides) -> None:
        self._statement = statement
        self._sides = sides
        self._left = sides.left.restricted
        self._right = sides.right.restricted
        self._facts = statement.facts_with(*sides)
        self._domain = statement.defined_domain(self._facts)

    def decide(self) -> Decision:
        if any(side.strayed for side in self._sides):
            return self._decide_strayed()
        if self._statement.relation == "~":
            return self._decide_proportion()
        return self._decide_equality()

    def _decide_strayed(self) -> Decision:
        """A gate outside the code space leaves no image to show, at most which sector it is in."""
        statement = self._statement
        are_sectors_known = all(
            is_exit_certain(statement.written(name), statement.code)
            for name in SIDE_NAMES
            if self._sides.pick(name).strayed
        )
        refutation = self._refute(refute_by_sector) if are_sectors_known else None
        return refutation or undecided(*STRAYED)

    def _decide_equality(self) -> Decision:
        if not (self._left - self._right).terms:
            return self._statement.conclude(ONE, self._facts)
        return self._refute(refute_equality) or undecided(NO_WITNESS)

    def _decide_proportion(self) -> Decision:
        statement = self._statement
        ratio = find_ratio(self._left, self._right)
        if ratio is None:
            return self._refute(refute_proportion) or undecided(NO_WITNESS)
        doubtful = self._find_doubtful_factors(ratio)
        if not doubtful:
            return statement.conclude(ratio, self._facts)
        zeros = itertools.chain.from_iterable(map(self._domain.zeros, doubtful))
        if refutation := self._refute(refute_proportion, first_points=zeros):
            return refutation
        needed = [*doubtful, *statement.find_doubtful_divisors(self._facts)]
        return statement.undecided_at_zeros("the scalar has the factor", needed, self._facts)

    def _find_doubtful_factors(self, ratio: Scalar) -> list[Scalar]:
        """The ratio and its denominators, unless they are proved never to vanish."""
        factors = sorted({ratio, *denominators(ratio)}, key=repr)
        doubtful = [factor for factor in factors if not self._domain.never_zero(factor)]
        # The scalar may be zero at values where a measurement keeps the branch from occurring, as
        # long as the branch does occur at some others.
        is_excused = (
            doubtful == [ratio]
            and ratio not in denominators(ratio)
            and vanishes_only_by_measurement(self._statement)
            and self._domain.has_nonzero(ratio)
        )
        return [] if is_excused else doubtful

    def _refute(self, search: _Search, first_points: Iterable[Point] = ()) -> Decision | None:
        """Try values of the symbols, for a counterexample at which the branch can occur."""
        statement = self._statement
        if statement.is_proof_only:
            return None
        coefficients = [*self._left.terms.values(), *self._right.terms.values()]
        for point in itertools.chain(first_points, self._domain.points(coefficients)):
            with suppress(ArithmeticError):
                left = at_point(self._left, point)
                right = at_point(self._right, point)
                found = search(left, right, statement.space)
                if found is not None and certainly_occurs(statement, left, right, point):
                    found = replace(found, symbols=statement.values_at(point))
                    return Decision("refuted", counterexample=found)
        return None
