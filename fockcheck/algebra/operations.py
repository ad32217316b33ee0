"""Arithmetic on expressions. Numbers are worked out at once; operators are kept as written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from fockcheck.algebra.expansion import apply_function, expand
from fockcheck.algebra.expression import (
    Exponentiated,
    Expression,
    GateFunction,
    Leaf,
    Operand,
    Power,
    Product,
    Pulse,
    Sum,
    When,
    as_expression,
    children,
    leaf,
    ledger_facts,
    merge_facts,
)
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.rewriting import assign, dag, factors_of
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.limits import any_work_limit, spend
from meanfield.support.errors import InputError


def add(operands: Sequence[Operand]) -> Expression:
    return _combine(Sum, operands, Ledger.add)


def multiply(operands: Sequence[Operand]) -> Expression:
    """The product in operator order."""
    return _combine(Product, operands, Ledger.multiply)


def multiply_as_written(factors: Sequence[Operand]) -> Expression:
    """As `multiply`, for a program's text: the product remembers its factors."""
    parts = tuple(map(as_expression, factors))
    product = multiply(parts)
    return replace(product, written=parts) if isinstance(product, Product) else product


def _combine(
    node: type[Sum | Product],
    operands: Sequence[Operand],
    fold: Callable[[Ledger, Sequence[Scalar]], Scalar],
) -> Expression:
    parts = [as_expression(operand) for operand in operands]
    if len(parts) == 1:
        return parts[0]
    facts = merge_facts(part.facts for part in parts)
    values = (part.value.as_scalar() for part in parts if type(part) is Leaf)
    numbers = [value for value in values if value is not None]
    if len(numbers) == len(parts):
        ledger = Ledger()
        value = constant(fold(ledger, numbers))
        return Leaf(facts._replace(forms=facts.forms | ledger.forms), value)
    # Opening only the longest chain keeps a loop's result flat, and repeated squaring small.
    chains = [children(part) if type(part) is node else (part,) for part in parts]
    longest = max(range(len(parts)), key=lambda k: len(chains[k]))
    spend(len(chains[longest]) // 100)
    return node(facts, (*parts[:longest], *chains[longest], *parts[longest + 1 :]))


def as_scalar(value: Operand, role: str, remedy: str = "Use a number or a symbol.") -> Scalar:
    """The number that `value` must be, to serve as `role`."""
    expression = as_expression(value)
    scalar = None if expression.facts.names_gate else expand(expression).as_scalar()
    if scalar is None:
        raise InputError(f"{role} must be a number; got an operator", remedy)
    return scalar


def as_fraction(value: Operand, role: str, remedy: str) -> Fraction:
    expression = as_expression(value)
    scalar = as_scalar(expression, role, remedy)
    fraction = scalar.as_fraction()
    if fraction is None or expression.facts.conditions:
        raise InputError(f"{role} must be a plain rational; got {scalar_text(scalar)}", remedy)
    return fraction


def reciprocal(divisor: Operand) -> Expression:
    remedy = "To undo an operator B, multiply by B^-1 or dag(B) on the side that you mean."
    return _scalar_power(as_expression(divisor), Fraction(-1), "a divisor", remedy)


def sqrt(value: Operand) -> Expression:
    """The principal square root of a number."""
    remedy = "For a root of an operator, write its exp with half the angle."
    return _scalar_power(as_expression(value), HALF, "what is under a root", remedy)


def _scalar_power(base: Expression, exponent: Fraction, role: str, remedy: str) -> Expression:
    ledger = Ledger(base.facts.forms)
    with any_work_limit():
        value = ledger.power(as_scalar(base, role, remedy), exponent)
    return leaf(constant(value), base.facts, ledger_facts(ledger))


def raise_to(base: Expression, exponent: Operand) -> Expression:
    power = as_fraction(exponent, "an exponent", "For a power of e, use exp.")
    is_number = type(base) is Leaf and base.value.as_scalar() is not None
    if is_number or power.denominator != 1:
        role = "the base of a fractional power"
        return _scalar_power(base, power, role, "Use a whole exponent, or exp.")
    if power < 0:
        base = _invert(base)
    return Power(base.facts, base, abs(power.numerator))


def _invert(operator: Expression) -> Expression:
    match operator:
        case Exponentiated(generator=generator) | GateFunction(kind="exp", operand=generator):
            return exp(-generator)
    is_unitary = all(isinstance(factor, Pulse) for factor in factors_of(operator))
    return dag(operator) if is_unitary else apply_function("inverse", operator)


def exp(value: Operand) -> Expression:
    """The exponential of a number, or of an operator whose square is a scalar.

    >>> from fockcheck import L, R, pi
    >>> exp(pi / 2 * L[1] * R[1])
    L[1]*R[1]
    """
    operand = as_expression(value)
    outcomes = sorted(v for v in operand.facts.variables if v.is_outcome)
    with any_work_limit():
        if not outcomes or operand.facts.names_gate or expand(operand).as_scalar() is not None:
            return apply_function("exp", operand)
        # The operator may vanish on one branch, where the closed form would divide by zero.
        try:
            plus, minus = (exp(assign(operand, {outcomes[0]: sign})) for sign in (ONE, -ONE))
        except ZeroDivisionError:
            raise InputError("division by zero on a branch", "Use when(s, A, B).") from None
    facts = merge_facts([operand.facts, plus.facts, minus.facts])
    return When(facts, elementary.variable(outcomes[0]), plus, minus)


def sin(angle: Operand) -> Expression:
    """The sine of a number."""
    return _of_angle(elementary.sin, as_expression(angle))


def cos(angle: Operand) -> Expression:
    """The cosine of a number."""
    return _of_angle(elementary.cos, as_expression(angle))


def _of_angle(function: Callable[[Scalar], Scalar], angle: Expression) -> Expression:
    return leaf(constant(function(as_scalar(angle, "an angle"))), angle.facts)
