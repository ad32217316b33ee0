"""Which branches of a measuring sequence can occur, how often, and what would mend one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Measurement, Power, Product
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.elementary import squared_modulus
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import ONE, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.substitution import Point
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.scalars.zero import is_zero
from fockcheck.algebra.sequences.runs import shorten_runs
from fockcheck.limits import spend
from fockcheck.verify.proportion import find_safe_ratio
from fockcheck.verify.statement import Statement

_MOST_CANDIDATES = 64


class Occurrence(NamedTuple):
    """`is_possible` is None if a sum that holds a measurement is what annihilates the states.

    It is True for want of a proof to the contrary. The branch is certain to occur only where
    `weight`, the squared norm after the last measurement, is shown not to be zero.
    """

    is_possible: bool | None
    probability: Scalar
    weight: Scalar


def follow_branch(statement: Statement, point: Point) -> Occurrence:
    """A branch is impossible only if a measurement itself annihilates all that reaches it.

    A factor that is zero for any other reason is a fault of the sequence, not a missing branch.
    The probability is that of each measurement given those before, so no other factor scales it.
    """
    expander, so_far = Expander(statement.code), IDENTITY
    probability = weight = measured = ONE
    for step in _steps(statement, point):
        so_far = expander.apply(step, so_far)
        restricted = statement.space.restrict(so_far)
        before, weight = weight, simplify(restricted.overlap(restricted))
        if step.facts.measures:
            probability = simplify(probability * weight * inverse(before))
            measured = weight
        if is_zero(weight):
            if expander.strayed or not step.facts.measures:
                break
            return Occurrence(False if isinstance(step, Measurement) else None, ZERO, ZERO)
    return Occurrence(True, probability, measured)


def vanishes_only_by_measurement(statement: Statement) -> bool:
    """Whether each other step of the left side is invertible, at all values of the symbols."""
    if not statement.left.facts.measures:
        return False
    expander = Expander(statement.code)
    for step in _steps(statement, {}):
        if not isinstance(step, Measurement):
            operator = expander.expand(step)
            norm = operator.gram_scalar()
            if norm is None or not never_zero(norm, statement.assumed.nonzero):
                return False
    return True


def _steps(statement: Statement, point: Point) -> Iterator[Expression]:
    sequence = statement.right if statement.measures_on_right else statement.left
    if sequence.facts.measures:
        yield from _in_time_order(shorten_runs(assign(sequence, point), statement.code.wires))


def _in_time_order(sequence: Expression) -> Iterator[Expression]:
    spend(1)
    if sequence.facts.measures and isinstance(sequence, Product):
        for factor in reversed(sequence.operands):
            yield from _in_time_order(factor)
    elif sequence.facts.measures and isinstance(sequence, Power):
        for _ in range(sequence.exponent):
            yield from _in_time_order(sequence.operand)
    else:
        yield sequence


def find_correction(found: PauliSum, wanted: PauliSum, statement: Statement) -> str | None:
    """A Pauli operator P, as text, for which P·found stands in the claim's relation to wanted."""
    space = statement.space
    if not wanted.terms or len(found.terms) != len(wanted.terms) or space.leak(wanted).terms:
        return None
    physical = space.lift(found)
    goal = space.lift(PauliSum([(min(wanted.terms), ONE)]))
    for key in sorted(found.terms)[:_MOST_CANDIDATES]:
        (term,) = (goal * space.lift(PauliSum([(key, ONE)]))).terms
        correction = MajoranaSum({space.shortened(term): ONE})
        ratio = find_safe_ratio(wanted, space.restrict(correction * physical))
        if ratio is None or (
            statement.relation == "==" and not is_zero(squared_modulus(ratio) - ONE)
        ):
            continue
        logical = space.restrict(correction)
        if space.is_manifold or space.leak(logical).terms:
            return (correction.scaled(ratio) if statement.relation == "==" else correction).text()
        ((phase, _),) = logical.hermitian_terms()
        return logical.scaled(ratio if statement.relation == "==" else inverse(phase)).text()
    return None
