"""Which branches of a measuring sequence can occur.

A branch is impossible only if a measurement itself annihilates all that reaches it. A factor that
is zero for any other reason is a fault of the sequence, not a missing branch.
"""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Projection, Pulse, factors_of
from fockcheck.algebra.majoranas import IDENTITY
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.rewriting import assign, in_time_order
from fockcheck.algebra.scalars.inversion import inverse_if_proved
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.substitution import Point, denominators
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.algebra.sequences.runs import shorten_runs
from fockcheck.verify.statement import Statement


def find_annihilating_step(statement: Statement) -> Expression | None:
    """The first step after which no state is left.

    None if that rests on a logical gate outside the code space, or if a step that is no
    measurement may have left no state before it, at some values of the symbols.
    """
    expander = Expander(statement.code)
    product = IDENTITY
    before = statement.space.restrict(product)
    for step in _list_steps(statement):
        product = expander.apply(step, product)
        after = statement.space.restrict(product)
        if expander.strayed:
            return None
        if not after.terms:
            return step
        if not isinstance(step, Projection) and _may_annihilate(step, before, after, statement):
            return None
        before = after
    return None


def _may_annihilate(
    step: Expression, before: PauliSum, after: PauliSum, statement: Statement
) -> bool:
    """Whether it might, at some values of the symbols at which a state still reaches it."""
    if _is_invertible(step, statement):
        return False
    scale = inverse_if_proved(simplify(before.overlap(before)))
    if scale is None:
        return True
    surviving_share = simplify(after.overlap(after) * scale)
    return not statement.claimed_domain(statement.facts).never_zero(surviving_share)


def certainly_occurs(statement: Statement, left: PauliSum, right: PauliSum, point: Point) -> bool:
    """Whether it is proved that no measurement annihilates every state at this point.

    `left` and `right` are the sides there.
    """
    if statement.measuring_side is None:
        return True
    if _is_nonzero(left if statement.measuring_side == "left" else right):
        return True
    expander = Expander(statement.code)
    product = IDENTITY
    for step in _list_steps(statement, point):
        product = expander.apply(step, product)
        restricted = statement.space.restrict(product)
        if not restricted.terms and not step.facts.measures:
            return True  # Something other than a measurement made the side zero.
        if step.facts.measures and not _is_nonzero(restricted):
            return False
    return True


def _is_nonzero(operator: PauliSum) -> bool:
    return any(map(is_nonzero, operator.terms.values()))


def vanishes_only_by_measurement(statement: Statement) -> bool:
    """Whether each other step of the left side is invertible, at all values of the symbols."""
    # The claim may measure on other branches and not on this one.
    if statement.measuring_side != "left" or not statement.left.facts.measures:
        return False
    others = (step for step in _list_steps(statement) if not isinstance(step, Projection))
    return all(_is_invertible(step, statement) for step in others)


def _is_invertible(step: Expression, statement: Statement) -> bool:
    """Whether it is proved to be a non-zero multiple of a unitary, at all values of the symbols."""
    if all(isinstance(factor, Pulse) for factor in factors_of(step)):
        return True
    if (norm := Expander(statement.code).expand(step).gram_scalar()) is None:
        return False
    norm = simplify(norm)
    claimed = statement.claimed_domain(statement.facts)
    return all(map(claimed.never_zero, [norm, *denominators(norm)]))


def _list_steps(statement: Statement, point: Point | None = None) -> Iterator[Expression]:
    """Those of the measuring side in time order, with each measurement as a step of its own."""
    assert statement.measuring_side is not None
    sequence = statement.written(statement.measuring_side)
    if sequence.facts.measures:
        shortened = shorten_runs(assign(sequence, point or {}), statement.code.wires)
        yield from in_time_order(shortened, lambda part: part.facts.measures)
