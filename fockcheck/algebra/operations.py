"""Arithmetic on expressions. Numbers are worked out at once; operators are kept as written."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from fockcheck.algebra import functions
from fockcheck.algebra.expansion import expand
from fockcheck.algebra.expression import (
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
    condition_facts,
    leaf,
    merge_facts,
)
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, constant
from fockcheck.algebra.rewriting import assign, dag, factors_of
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.reading import checked_power
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.limits import any_work_limit, spend
from meanfield.errors import InputError


def add(operands: Sequence[Operand]) -> Expression:
    return _combine(Sum, operands, MajoranaSum.total)


def multiply(operands: Sequence[Operand]) -> Expression:
    """The product in operator order."""
    return _combine(Product, operands, lambda numbers: math.prod(numbers, start=IDENTITY))


def _combine(
    node: type[Sum | Product],
    operands: Sequence[Operand],
    fold: Callable[[list[MajoranaSum]], MajoranaSum],
) -> Expression:
    parts = [as_expression(operand) for operand in operands]
    if len(parts) == 1:
        return parts[0]
    facts = merge_facts(part.facts for part in parts)
    numbers = [p.value for p in parts if type(p) is Leaf and p.value.as_scalar() is not None]
    if len(numbers) == len(parts):
        return Leaf(facts, fold(numbers))
    # Opening only the longest chain keeps a loop's result flat, and repeated squaring small.
    chains = [part.operands if isinstance(part, node) else (part,) for part in parts]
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
    conditions: set[Scalar] = set()
    with any_work_limit():
        value = checked_power(as_scalar(base, role, remedy), exponent, conditions)
    return leaf(constant(value), base.facts, condition_facts(conditions))


def raise_to(base: Expression, exponent: Operand) -> Expression:
    power = as_fraction(exponent, "an exponent", "For a power of e, use exp.")
    is_number = type(base) is Leaf and base.value.as_scalar() is not None
    if is_number or power.denominator != 1:
        role = "the base of a fractional power"
        return _scalar_power(base, power, role, "Use a whole exponent, or exp.")
    if power < 0:
        is_unitary = all(isinstance(factor, Pulse) for factor in factors_of(base))
        base = dag(base) if is_unitary else apply_function("inverse", base)
    return Power(base.facts, base, abs(power.numerator))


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


def apply_function(kind: str, operand: Expression) -> Expression:
    """One of `functions.BY_NAME`: at once if it needs no encoding."""
    if operand.facts.names_gate:
        return GateFunction(operand.facts, kind, operand)
    conditions: set[Scalar] = set()
    value = functions.BY_NAME[kind](expand(operand), MajoranaSum.as_scalar, conditions)
    return leaf(value, operand.facts, condition_facts(conditions))


def sin(angle: Operand) -> Expression:
    """The sine of a number."""
    return _of_angle(elementary.sin, as_expression(angle))


def cos(angle: Operand) -> Expression:
    """The cosine of a number."""
    return _of_angle(elementary.cos, as_expression(angle))


def _of_angle(function: Callable[[Scalar], Scalar], angle: Expression) -> Expression:
    return leaf(constant(function(as_scalar(angle, "an angle"))), angle.facts)
