"""Python and sympy numbers as exact scalars."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy

from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.ring import IMAGINARY, ONE, PI, Scalar, rational, total
from fockcheck.algebra.scalars.vanishing import is_nonnegative
from fockcheck.algebra.scalars.zero import is_nonzero, is_zero
from meanfield.errors import InputError

_FUNCTIONS: dict[Any, Callable[[Scalar], Scalar]] = {
    sympy.exp: elementary.exp,
    sympy.cos: elementary.cos,
    sympy.sin: elementary.sin,
    sympy.conjugate: elementary.conjugate,
    sympy.re: elementary.real_part,
    sympy.im: elementary.imaginary_part,
    sympy.cosh: lambda x: elementary.cos(IMAGINARY * x),
    sympy.sinh: lambda x: -IMAGINARY * elementary.sin(IMAGINARY * x),
    sympy.Abs: lambda x: elementary.power(
        elementary.squared_modulus(x), Fraction(1, 2), nonnegative=True
    ),
}


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Complex | sympy.Expr) and not isinstance(
        value, sympy.MatrixBase
    )


def checked_power(base: Scalar, exponent: Fraction, conditions: set[Scalar]) -> Scalar:
    """baseᵉ. A base that is divided by, and might be zero, is added to `conditions`."""
    if exponent < 0:
        if is_zero(base):
            raise InputError("division by zero", "Divide by something that is not zero.")
        if base.variables() or not is_nonzero(base):
            conditions.add(base)
    nonnegative = exponent.denominator > 1 and bool(base.variables()) and is_nonnegative(base)
    return elementary.power(base, exponent, nonnegative=nonnegative)


def read_scalar(value: Any, conditions: set[Scalar]) -> Scalar:
    """The exact value of a number. What it divides by is added to `conditions`."""
    if isinstance(value, sympy.Expr):
        return _read_sympy(value, conditions)
    if isinstance(value, numbers.Rational):
        return rational(Fraction(int(value.numerator), int(value.denominator)))
    number = complex(value)
    if number != value:
        raise _inexact(value)
    return _read_float(number.real) + IMAGINARY * _read_float(number.imag)


def _read_float(number: float) -> Scalar:
    """Only a float that is exactly what it prints as, such as 0.25, has one clear meaning."""
    if math.isfinite(number) and Fraction(repr(number)) == Fraction(number):
        return rational(Fraction(number))
    raise _inexact(number)


def _inexact(number: object) -> InputError:
    return InputError(
        f"a proof needs exact numbers; got the rounded float {number!r}",
        "Write it with fractions.Fraction, sympy.Rational, or fockcheck's sqrt and pi.",
    )


def _read_sympy(value: Any, conditions: set[Scalar]) -> Scalar:
    if value.is_Rational:
        return rational(Fraction(int(value.p), int(value.q)))
    if value.is_Float and value == sympy.Float(float(value), precision=value._prec):
        return _read_float(float(value))
    if value.is_Symbol:
        return _read_symbol(value)
    if value in (constants := {sympy.I: IMAGINARY, sympy.pi: PI, sympy.E: elementary.exp(ONE)}):
        return constants[value]
    if value.is_Pow and value.exp.is_Rational:
        exponent = Fraction(int(value.exp.p), int(value.exp.q))
        return checked_power(_read_sympy(value.base, conditions), exponent, conditions)
    if value.func is sympy.tan:
        angle = _read_sympy(value.args[0], conditions)
        secant = checked_power(elementary.cos(angle), Fraction(-1), conditions)
        return elementary.sin(angle) * secant
    if value.is_Add or value.is_Mul or value.func in _FUNCTIONS:
        parts = [_read_sympy(argument, conditions) for argument in value.args]
        if value.func in _FUNCTIONS:
            return _FUNCTIONS[value.func](parts[0])
        return total(parts) if value.is_Add else math.prod(parts, start=ONE)
    raise InputError(
        f"cannot hold {value} exactly",
        "Use rationals, roots, I, pi, exp, sin, cos and real symbols.",
    )


def _read_symbol(symbol: Any) -> Scalar:
    # A claim is decided for all real values, so a symbol must range over no more and no fewer.
    if symbol != sympy.Symbol(symbol.name, real=True):
        raise InputError(
            f"a symbol must be real, with no other assumption; {symbol.name} is not",
            f"Make it with fockcheck.symbols({symbol.name!r}), or sympy.Symbol(..., real=True).",
        )
    return elementary.variable(Variable(symbol.name))
