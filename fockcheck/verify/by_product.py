"""Deciding a statement by multiplying both sides out. It handles any statement that is small."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace

from fockcheck.algebra.expansion import STRAYED
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.algebra.scalars.substitution import Point, denominators, substitute
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.algebra.straying import is_exit_certain
from fockcheck.verify.counterexample import nonzero_on, out_of_proportion
from fockcheck.verify.measurement import follow_branch, vanishes_only_by_measurement
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.statement import Decision, Side, Statement, undecided
from fockcheck.verify.verdict import Counterexample

Search = Callable[[PauliSum, PauliSum], Counterexample | None]

NO_WITNESS = "the sides were not shown to agree, yet no values were found at which they differ"


def decide_by_product(statement: Statement, left: Side, right: Side) -> Decision:
    a, b, space = left.operator, right.operator, statement.space
    conditions = left.conditions | right.conditions
    domain = statement.domain(conditions)
    points = domain.points([*a.terms.values(), *b.terms.values()])

    def refute(search: Search, candidates: Iterable[Point]) -> Decision | None:
        for point in candidates:
            found = search(at_point(a, point), at_point(b, point))
            if found is not None and is_nonzero(follow_branch(statement, point).weight):
                found = replace(found, symbols=statement.values(point))
                return Decision("refuted", counterexample=found)
        return None

    def find_leak(a: PauliSum, b: PauliSum) -> Counterexample | None:
        return nonzero_on(space.leak(a), a, b, space) or nonzero_on(space.leak(b), a, b, space)

    sides = ((left, statement.left), (right, statement.right))
    if any(
        side.strayed and not is_exit_certain(written, statement.code) for side, written in sides
    ):
        return undecided(*STRAYED)
    if space.leak(a).terms or space.leak(b).terms:
        return refute(find_leak, points) or undecided(NO_WITNESS)
    if left.strayed or right.strayed:
        return undecided(*STRAYED)
    if statement.relation == "==":
        if not (a - b).terms:
            return statement.proved(ONE, conditions)
        return refute(lambda a, b: nonzero_on(a - b, a, b, space), points) or undecided(NO_WITNESS)

    ratio = find_ratio(a, b)
    doubtful = []
    if ratio is not None:
        factors = sorted({ratio, *denominators(ratio)}, key=repr)
        doubtful = [factor for factor in factors if not never_zero(factor, domain.nonzero)]
        if doubtful == [ratio] and vanishes_only_by_measurement(statement):
            # The branch cannot occur where the scalar is zero; it must occur somewhere.
            is_open = next(statement.domain([*conditions, ratio]).points([ratio]), None) is not None
            doubtful = [] if is_open else doubtful
        if not doubtful:
            return statement.proved(ratio, conditions)
    candidates = itertools.chain(*map(domain.zeros, doubtful), points)
    decision = refute(lambda a, b: out_of_proportion(a, b, space), candidates)
    if decision is None and doubtful:
        return statement.unless_zero(
            "the scalar has the factor", [*doubtful, *statement.unsettled(conditions)]
        )
    return decision or undecided(NO_WITNESS)


def at_point(operator: PauliSum, point: Point) -> PauliSum:
    return operator.map(lambda c: substitute(c, point)) if point else operator
