"""Rebuilding an expression node by node: its adjoint, and its form for given values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.expression import (
    Exponentiated,
    Expression,
    Facts,
    Gate,
    GateFunction,
    Leaf,
    Operand,
    Power,
    Product,
    Projection,
    Pulse,
    Sum,
    Visit,
    When,
    adjoint_of_gate,
    apply_function,
    as_expression,
    children,
    merge_facts,
    rewrite,
    unit_pulse,
)
from fockcheck.algebra.scalars.forms import substitute_forms
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.substitution import Point, substitute
from fockcheck.algebra.scalars.zero import is_nonzero, is_plus_one
from fockcheck.limits import any_work_limit, spend


def with_children(expression: Expression, new: tuple[Expression, ...], facts: Facts) -> Expression:
    """A node of the same kind, with these children and these facts."""
    match expression:
        case Sum():
            return replace(expression, facts=facts, operands=new)
        case Product():
            return replace(expression, facts=facts, operands=new, written=())
        case Power():
            return replace(expression, facts=facts, operand=new[0])
        case GateFunction(facts=old):
            # It is still taken on the code space, even on a branch that drops all its gates.
            own = Facts(last_qubit=old.last_qubit)
            return replace(expression, facts=merge_facts([facts, own]), operand=new[0])
        case Projection(outcome=outcome):
            return Projection(facts._replace(measures=True), new[0], outcome)
        case When(outcome=outcome):
            return When(facts, outcome, *new)
    return expression


def _with_visited_children(expression: Expression, visit: Visit) -> Expression:
    parts = tuple(map(visit, children(expression)))
    return with_children(expression, parts, merge_facts(part.facts for part in parts))


def dag(operator: Operand) -> Expression:
    """The adjoint of an operator, or the complex conjugate of a number.

    Args:
        operator: An operator or an exact number. Its symbols are real.

    Returns:
        Its adjoint.

    Raises:
        InputError: If it is neither an operator nor an exact number.

    Examples:
        >>> from fockcheck import g
        >>> dag(g[1])
        1/2*L[1] + I/2*R[1]
    """
    with any_work_limit():
        return rewrite(as_expression(operator), _adjoint_of_node)


def _adjoint_of_node(expression: Expression, visit: Visit) -> Expression:
    parts = children(expression)
    match expression:
        case Pulse():
            return expression
        case Exponentiated(value=value, generator=generator):
            return Exponentiated(expression.facts, value.adjoint(), visit(generator))
        case Leaf(value=value):
            return Leaf(expression.facts, value.adjoint())
        case Gate():
            return adjoint_of_gate(expression)
        case Product():
            parts = parts[::-1]
    return with_children(expression, tuple(map(visit, parts)), expression.facts)


def in_time_order(
    sequence: Expression, is_opened: Callable[[Expression], bool]
) -> Iterator[Expression]:
    """Its steps, first to last, through those products and powers that `is_opened` chooses."""
    spend(1)
    if isinstance(sequence, Product) and is_opened(sequence):
        for factor in reversed(sequence.operands):
            yield from in_time_order(factor, is_opened)
    elif isinstance(sequence, Power) and is_opened(sequence):
        for _ in range(sequence.exponent):
            yield from in_time_order(sequence.operand, is_opened)
    else:
        yield sequence


def replace_parts(root: Expression, replacements: Mapping[Expression, Expression]) -> Expression:
    """The expression with some of its leaves or gates replaced."""

    def rule(expression: Expression, visit: Visit) -> Expression:
        if children(expression):
            return _with_visited_children(expression, visit)
        return replacements.get(expression, expression)

    return rewrite(root, rule)


def assign(root: Expression, point: Point) -> Expression:
    """Give values to symbols or outcomes. Raises ZeroDivisionError where it is not defined."""

    def value_of(scalar: Scalar) -> Scalar:
        return substitute(scalar, point)

    def rule(expression: Expression, visit: Visit) -> Expression:
        facts = expression.facts
        if facts.variables.isdisjoint(point):
            return expression
        match expression:
            case Pulse(value=value):
                return unit_pulse(value.map(value_of), _facts_at(facts, point))
            case Exponentiated(value=value, generator=generator):
                with suppress(ArithmeticError):
                    own = _facts_at(facts, point)
                    return Exponentiated(own, value.map(value_of), visit(generator))
                # The closed form divides by zero at this point, so exp is taken afresh.
                return apply_function("exp", visit(generator))
            case Leaf(value=value):
                return Leaf(_facts_at(facts, point), value.map(value_of))
            case Gate(logical=logical):
                own = _facts_at(facts, point)
                return replace(expression, facts=own, logical=logical.map(value_of))
            case When(outcome=outcome):
                return _feedback_on(value_of(outcome), expression, visit)
        return _with_visited_children(expression, visit)

    return rewrite(root, rule)


def _feedback_on(outcome: Scalar, feedback: When, visit: Visit) -> Expression:
    """The feedback for a new outcome. If that is a constant, the other arm is never visited."""
    if not outcome.variables():
        return visit(feedback.if_plus if is_plus_one(outcome) else feedback.if_minus)
    plus = visit(feedback.if_plus)
    minus = visit(feedback.if_minus)
    own = Facts(variables=outcome.variables())
    return When(merge_facts([own, plus.facts, minus.facts]), outcome, plus, minus)


def _facts_at(facts: Facts, point: Point) -> Facts:
    """The facts of a leaf or a gate, once its variables have the point's values."""
    brought_in = (point[symbol].variables() for symbol in facts.variables.intersection(point))
    return facts._replace(
        variables=facts.variables.difference(point).union(*brought_in),
        poles=_unsettled_at(facts.poles, point),
        removable=_unsettled_at(facts.removable, point),
        forms=substitute_forms(facts.forms, point),
    )


def _unsettled_at(conditions: frozenset[Scalar], point: Point) -> frozenset[Scalar]:
    """The divisors that may still be zero at the point. Raises if one is proved to be."""
    values = {substitute(condition, point) for condition in conditions}
    if any(map(is_zero, values)):
        raise ZeroDivisionError
    return frozenset(value for value in values if value.variables() or not is_nonzero(value))
