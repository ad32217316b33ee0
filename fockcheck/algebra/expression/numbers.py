"""Reading an expression as a number, where only a number will do: an angle, a divisor, an index.

`role` says in an error what the number was to serve as.
"""

from __future__ import annotations

from fractions import Fraction

from fockcheck.algebra.expression.base import Expression
from fockcheck.algebra.expression.walk import multiply_out
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.limits import any_work_limit
from meanfield.support.errors import InputError


def as_scalar(
    expression: Expression, role: str, remedy: str = "Use a number or a symbol."
) -> Scalar:
    scalar = None
    if not expression.facts.names_gate:
        with any_work_limit():
            scalar = multiply_out(expression).as_scalar()
    if scalar is None:
        raise InputError(f"{role} must be a number; got an operator", remedy)
    return scalar


def as_fraction(expression: Expression, role: str, remedy: str) -> Fraction:
    scalar = as_scalar(expression, role, remedy)
    fraction = scalar.as_fraction()
    if fraction is None or expression.facts.conditions:
        raise InputError(f"{role} must be a plain rational; got {scalar_text(scalar)}", remedy)
    return fraction
