"""Rebuilding an expression node by node: its adjoint, and its form for given values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.expansion import apply_function
from fockcheck.algebra.expression import (
    Exponentiated,
    Expression,
    Facts,
    Gate,
    GateFunction,
    Leaf,
    Measurement,
    Operand,
    Power,
    Product,
    Pulse,
    Sum,
    When,
    as_expression,
    children,
    merge_facts,
    parts_of,
    unit_pulse,
)
from fockcheck.algebra.scalars.forms import substitute_forms
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.substitution import Point, substitute
from fockcheck.algebra.scalars.zero import is_nonzero, is_plus_one
from fockcheck.limits import any_work_limit, spend

Visit = Callable[[Expression], Expression]


def with_children(expression: Expression, new: tuple[Expression, ...], facts: Facts) -> Expression:
    match expression:
        case Sum():
            return replace(expression, facts=facts, operands=new)
        case Product():
            return replace(expression, facts=facts, operands=new, written=())
        case Power():
            return replace(expression, facts=facts, operand=new[0])
        case GateFunction(facts=old):
            # It is taken on the code space, even on a branch that drops its every gate.
            own = Facts(last_qubit=old.last_qubit)
            return replace(expression, facts=merge_facts([facts, own]), operand=new[0])
        case Measurement(outcome=outcome):
            return Measurement(facts._replace(measures=True), new[0], outcome)
        case When(outcome=outcome):
            return When(facts, outcome, *new)
    return expression


def rewrite(root: Expression, rule: Callable[[Expression, Visit], Expression]) -> Expression:
    """Apply `rule` from the top down, once to each shared part."""
    done: dict[Expression, Expression] = {}

    def visit(expression: Expression) -> Expression:
        if expression not in done:
            spend(1 + len(children(expression)) // 10)
            done[expression] = rule(expression, visit)
        return done[expression]

    return visit(root)


def dag(operator: Operand) -> Expression:
    """The adjoint; of a number, the complex conjugate.

    >>> from fockcheck import g
    >>> dag(g[1])
    1/2*L[1] + I/2*R[1]
    """

    def rule(expression: Expression, visit: Visit) -> Expression:
        match expression:
            case Pulse():
                return expression
            case Exponentiated(value=value, generator=generator):
                return Exponentiated(expression.facts, value.adjoint(), visit(generator))
            case Leaf(value=value):
                return Leaf(expression.facts, value.adjoint())
            case Gate(name=name, logical=logical):
                return Gate(expression.facts, f"dag({name})", logical.adjoint())
        order = -1 if isinstance(expression, Product) else 1
        adjoints = tuple(map(visit, children(expression)[::order]))
        return with_children(expression, adjoints, expression.facts)

    with any_work_limit():
        return rewrite(as_expression(operator), rule)


def factors_of(root: Expression) -> list[Expression]:
    """The different things that it is a product of, through any nested products and powers."""
    parts = parts_of(root, lambda part: isinstance(part, Product | Power))
    return [part for part in parts if not isinstance(part, Product | Power)]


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
    def rule(expression: Expression, visit: Visit) -> Expression:
        if parts := tuple(map(visit, children(expression))):
            return with_children(expression, parts, merge_facts(part.facts for part in parts))
        return replacements.get(expression, expression)

    return rewrite(root, rule)


def assign(root: Expression, point: Point) -> Expression:
    """Give values to symbols or outcomes. Raises ZeroDivisionError where it is not defined."""

    def value_of(scalar: Scalar) -> Scalar:
        return substitute(scalar, point)

    def unsettled(conditions: frozenset[Scalar]) -> frozenset[Scalar]:
        values = set(map(value_of, conditions))
        if any(map(is_zero, values)):
            raise ZeroDivisionError
        return frozenset(c for c in values if c.variables() or not is_nonzero(c))

    def own_facts(facts: Facts) -> Facts:
        brought = (point[symbol].variables() for symbol in facts.variables.intersection(point))
        variables = facts.variables.difference(point).union(*brought)
        return facts._replace(
            variables=variables,
            poles=unsettled(facts.poles),
            removable=unsettled(facts.removable),
            forms=substitute_forms(facts.forms, point),
        )

    def rule(expression: Expression, visit: Visit) -> Expression:
        facts = expression.facts
        if facts.variables.isdisjoint(point):
            return expression
        match expression:
            case Pulse(value=value):
                return unit_pulse(value.map(value_of), own_facts(facts))
            case Exponentiated(value=value, generator=generator):
                with suppress(ArithmeticError):
                    return Exponentiated(own_facts(facts), value.map(value_of), visit(generator))
                return apply_function("exp", visit(generator))  # Here the closed form fails.
            case Leaf(value=value):
                return Leaf(own_facts(facts), value.map(value_of))
            case Gate(name=name, logical=logical):
                return Gate(own_facts(facts), name, logical.map(value_of))
            case When(outcome=outcome, if_plus=plus, if_minus=minus):
                if not (outcome := value_of(outcome)).variables():
                    return visit(plus if is_plus_one(outcome) else minus)
                plus, minus = visit(plus), visit(minus)
                own = Facts(variables=outcome.variables())
                return When(merge_facts([own, plus.facts, minus.facts]), outcome, plus, minus)
        parts = tuple(map(visit, children(expression)))
        return with_children(expression, parts, merge_facts(part.facts for part in parts))

    return rewrite(root, rule)
