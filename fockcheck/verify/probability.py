"""How often each branch of a measuring sequence occurs, by Born's rule.

A branch's weight is ‖K·ψ‖², averaged over the states ψ of the space, where K is the product of its
steps with their own normalisations taken out. Choices of the outcomes that make the same
measurements with the same results are one event, and share its weight equally. The weights are
then divided by their sum, which conditions them on every projection with a fixed result.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from fockcheck.algebra.encodings import Encoding, manifold
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Product, Projection, Pulse, factors_of
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.rewriting import in_time_order
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import ONE, ZERO, Scalar, total
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.substitution import Point, substitute
from fockcheck.algebra.scalars.zero import is_plus_one
from fockcheck.algebra.straying import is_exit_certain
from fockcheck.limits import remembered
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.sides import Sides
from fockcheck.verify.statement import Statement


class Event(NamedTuple):
    """One branch, before the weights are shared out and divided by their sum."""

    weight: Scalar
    measured: frozenset[Scalar]
    """The outcomes that it measures, as they were written: s, or a product such as s·t."""
    unscaled: tuple[Expression, ...]
    """Its steps that have no normalisation of their own."""


class Distribution(NamedTuple):
    probabilities: list[Scalar]
    is_conditional: bool
    """Whether the weights had to be divided by a sum other than 1."""


def weigh_branch(statement: Statement, sides: Sides) -> Event | None:
    """None if it rests on a logical gate outside the code space, or on a projector in a sum.

    K is the measuring side, which is already multiplied out. Its steps are expanded only one at a
    time, for their normalisations.
    """
    assert statement.measuring_side is not None
    sequence = statement.written(statement.measuring_side)
    side = sides.pick(statement.measuring_side)
    if side.strayed and not is_exit_certain(sequence, statement.code):
        return None
    steps = list(in_time_order(sequence, partial(_is_opened, code=statement.code)))
    if any(_hides_measurement(step, statement.code) for step in steps):
        return None
    measured = frozenset(step.outcome for step in steps if isinstance(step, Projection))
    if not side.restricted.terms:
        return Event(ZERO, measured, ())
    norms = [_squared_norm(step, statement.code) for step in steps]
    scale = math.prod((norm for norm in norms if norm is not None), start=ONE)
    unscaled = tuple(step for step, norm in zip(steps, norms, strict=True) if norm is None)
    weight = simplify(side.restricted.overlap(side.restricted) * inverse(scale))
    return Event(weight, measured, unscaled)


def _is_opened(part: Expression, code: Encoding) -> bool:
    """Whether it counts as several steps. A power of multiples of unitaries counts as one."""
    if isinstance(part, Product) or part.facts.measures:
        return True
    others = (factor for factor in factors_of(part) if not isinstance(factor, Pulse))
    return not all(_is_multiple_of_unitary(factor, code) for factor in others)


def _hides_measurement(step: Expression, code: Encoding) -> bool:
    """A unitary measures nothing, even if it is written with projectors, as 2·P − 1 is."""
    is_mixed = step.facts.measures and not isinstance(step, Projection)
    return is_mixed and not _is_multiple_of_unitary(step, code)


def _is_multiple_of_unitary(step: Expression, code: Encoding) -> bool:
    return _gram(step, code).as_scalar() is not None


@remembered
def _gram(step: Expression, code: Encoding) -> PauliSum:
    """F†F: on the code space if F names a logical gate."""
    operator = Expander(code).expand(step)
    space = code if step.facts.names_gate else manifold(code.wires)
    return space.restrict(operator.adjoint() * operator)


@remembered
def _squared_norm(step: Expression, code: Encoding) -> Scalar | None:
    """k, if F†F is k times a projector: as for a multiple of a unitary, for g, and for 1 + Z."""
    if all(isinstance(factor, Pulse) for factor in factors_of(step)):
        return ONE
    if isinstance(step, Projection):
        return ONE
    square = _gram(step, code)
    if step.facts.names_gate and code.leak(square).terms:
        return None
    return square.as_scalar() or find_ratio(square * square, square)


def find_probabilities(events: Sequence[Event], points: Sequence[Point]) -> Distribution | None:
    """The probability of each branch, given its event and the values of its outcomes.

    None if no branch has any weight. None too if the branches differ in their unscaled steps, as
    the arbitrary sizes of those would then not cancel.
    """
    if len({event.unscaled for event in events if event.weight.terms}) > 1:
        return None
    counts = _count_alike_branches(events, points)
    weights = [
        event.weight * Fraction(1, count) for event, count in zip(events, counts, strict=True)
    ]
    total_weight = simplify(total(weights))
    if is_zero(total_weight):
        return None
    if is_zero(total_weight - ONE):
        return Distribution(weights, is_conditional=False)
    return Distribution([weight * inverse(total_weight) for weight in weights], is_conditional=True)


def _count_alike_branches(events: Sequence[Event], points: Sequence[Point]) -> list[int]:
    """For each branch, how many agree with it on all that it measures, itself included."""
    all_branches = frozenset(range(len(points)))
    where_plus = {
        outcome: {k for k, point in enumerate(points) if is_plus_one(substitute(outcome, point))}
        for outcome in frozenset[Scalar]().union(*(event.measured for event in events))
    }
    counts = []
    for branch, event in enumerate(events):
        alike = all_branches
        for outcome in event.measured:
            plus = where_plus[outcome]
            alike = alike & plus if branch in plus else alike - plus
        counts.append(len(alike))
    return counts
