"""The functions of the pulse language that act on expressions: sqrt, exp, sin and cos."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from fockcheck.algebra.expansion import expand
from fockcheck.algebra.expression import (
    Expression,
    Operand,
    Product,
    When,
    apply_function,
    as_expression,
    as_scalar,
    leaf,
    merge_facts,
    multiply,
    power_of_number,
)
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.limits import any_work_limit
from meanfield.support.errors import InputError


def multiply_as_written(factors: Sequence[Operand]) -> Expression:
    """As `multiply`, for a program's text: the product remembers its factors."""
    parts = tuple(map(as_expression, factors))
    product = multiply(parts)
    return replace(product, written=parts) if isinstance(product, Product) else product


def sqrt(value: Operand) -> Expression:
    """The principal square root of a number.

    Args:
        value: An exact number, which may be complex or hold symbols.

    Returns:
        The exact root. That of a negative number is a positive multiple of `I`.

    Raises:
        InputError: If the value is an operator or a rounded float.
    """
    remedy = "For a root of an operator, write its exp with half the angle."
    return power_of_number(as_expression(value), HALF, "what is under a root", remedy)


def exp(value: Operand) -> Expression:
    """The exponential of a number or an operator: exp(c + A) = eᶜ·(cosh r + A·sinh(r)/r).

    Args:
        value: An exact number, or c + A for a number c and an operator whose square A² = r² is
            a number.

    Returns:
        The exact exponential.

    Raises:
        InputError: If the value is not of that form. For one that names a logical gate, this
            shows only when the result is used with an encoding.

    Examples:
        >>> from fockcheck import L, R, pi
        >>> exp(pi / 2 * L[1] * R[1])
        L[1]*R[1]
    """
    operand = as_expression(value)
    outcomes = sorted(variable for variable in operand.facts.variables if variable.is_outcome)
    with any_work_limit():
        if not outcomes or operand.facts.names_gate or expand(operand).as_scalar() is not None:
            return apply_function("exp", operand)
        # The operator may vanish on one branch, where the closed form would divide by zero.
        outcome = outcomes[0]
        try:
            plus = exp(assign(operand, {outcome: ONE}))
            minus = exp(assign(operand, {outcome: -ONE}))
        except ZeroDivisionError:
            raise InputError("division by zero on a branch", "Use when(s, A, B).") from None
    facts = merge_facts([operand.facts, plus.facts, minus.facts])
    return When(facts, elementary.variable(outcome), plus, minus)


def sin(angle: Operand) -> Expression:
    """The sine of a number.

    Args:
        angle: An exact number in radians, which may hold symbols.

    Returns:
        The exact sine.

    Raises:
        InputError: If the angle is an operator or a rounded float.
    """
    return _of_angle(elementary.sin, as_expression(angle))


def cos(angle: Operand) -> Expression:
    """The cosine of a number.

    Args:
        angle: An exact number in radians, which may hold symbols.

    Returns:
        The exact cosine.

    Raises:
        InputError: If the angle is an operator or a rounded float.
    """
    return _of_angle(elementary.cos, as_expression(angle))


def _of_angle(function: Callable[[Scalar], Scalar], angle: Expression) -> Expression:
    return leaf(constant(function(as_scalar(angle, "an angle"))), angle.facts)
