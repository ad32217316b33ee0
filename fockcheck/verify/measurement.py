"""Which branches of a measuring sequence can occur.

A branch is impossible only if a measurement itself annihilates all that reaches it. A factor that
is zero for any other reason is a fault of the sequence, not a missing branch.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Measurement, Pulse
from fockcheck.algebra.majoranas import IDENTITY
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.rewriting import assign, factors_of, in_time_order
from fockcheck.algebra.scalars.inversion import inverse_if_proved
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.substitution import Point, denominators
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.algebra.sequences.runs import shorten_runs
from fockcheck.verify.statement import Statement


def find_annihilating_step(statement: Statement) -> Expression | None:
    """The first step after which no state is left.

    None if that rests on a stray gate, or if another step may have left none before it.
    """
    expander, so_far = Expander(statement.code), IDENTITY
    before = statement.space.restrict(so_far)
    for step in _steps(statement, {}):
        so_far = expander.apply(step, so_far)
        after = statement.space.restrict(so_far)
        if expander.strayed:
            break
        if not after.terms:
            return step
        if not isinstance(step, Measurement) and _may_annihilate(step, before, after, statement):
            break
        before = after
    return None


def _may_annihilate(
    step: Expression, before: PauliSum, after: PauliSum, statement: Statement
) -> bool:
    """Whether it might, at some values of the symbols at which a state still reaches it."""
    if _is_invertible(step, statement):
        return False
    scale = inverse_if_proved(simplify(before.overlap(before)))
    share = None if scale is None else simplify(after.overlap(after) * scale)
    return share is None or not statement.everywhere(statement.facts).never_zero(share)


def certainly_occurs(statement: Statement, operators: Sequence[PauliSum], point: Point) -> bool:
    """Whether no measurement closes the branch at this point, where the sides are `operators`."""
    if statement.measuring_side is None or _is_nonzero(operators[statement.measuring_side]):
        return True
    expander, so_far = Expander(statement.code), IDENTITY
    for step in _steps(statement, point):
        so_far = expander.apply(step, so_far)
        restricted = statement.space.restrict(so_far)
        if not restricted.terms and not step.facts.measures:
            break
        if step.facts.measures and not _is_nonzero(restricted):
            return False
    return True


def _is_nonzero(operator: PauliSum) -> bool:
    return any(map(is_nonzero, operator.terms.values()))


def vanishes_only_by_measurement(statement: Statement) -> bool:
    """Whether each other step of the left side is invertible, at all values of the symbols."""
    # The claim may measure on other branches and not on this one.
    if statement.measuring_side != 0 or not statement.left.facts.measures:
        return False
    others = (step for step in _steps(statement, {}) if not isinstance(step, Measurement))
    return all(_is_invertible(step, statement) for step in others)


def _is_invertible(step: Expression, statement: Statement) -> bool:
    """Whether it is proved to be a non-zero multiple of a unitary, at all values of the symbols."""
    if all(isinstance(factor, Pulse) for factor in factors_of(step)):
        return True
    if (norm := Expander(statement.code).expand(step).gram_scalar()) is None:
        return False
    norm = simplify(norm)
    return all(map(statement.everywhere(statement.facts).never_zero, [norm, *denominators(norm)]))


def _steps(statement: Statement, point: Point) -> Iterator[Expression]:
    sequence = statement.right if statement.measuring_side else statement.left
    if sequence.facts.measures:
        shortened = shorten_runs(assign(sequence, point), statement.code.wires)
        yield from in_time_order(shortened, lambda part: part.facts.measures)
