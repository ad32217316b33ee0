"""Python and sympy numbers as exact scalars."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, PI, Scalar, rational
from meanfield.support.errors import InputError

_FUNCTIONS: dict[Any, Callable[[Scalar], Scalar]] = {
    sympy.exp: elementary.exp,
    sympy.cos: elementary.cos,
    sympy.sin: elementary.sin,
    sympy.conjugate: elementary.conjugate,
    sympy.re: elementary.real_part,
    sympy.im: elementary.imaginary_part,
    sympy.cosh: lambda x: elementary.cos(IMAGINARY * x),
    sympy.sinh: lambda x: -IMAGINARY * elementary.sin(IMAGINARY * x),
    sympy.Abs: lambda x: elementary.power(elementary.squared_modulus(x), HALF, nonnegative=True),
}


def is_number(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 0 and is_number(value[()])
    is_matrix = isinstance(value, sympy.MatrixBase)
    return isinstance(value, numbers.Complex | Decimal | sympy.Expr) and not is_matrix


def read_scalar(value: Any, ledger: Ledger) -> Scalar:
    """The exact value of a number. What it divides by is entered in the ledger."""
    if isinstance(value, np.ndarray):
        return read_scalar(value[()], ledger)
    if isinstance(value, sympy.Expr):
        return _read_sympy(value, ledger)
    if isinstance(value, numbers.Rational):
        return rational(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal) and value.is_finite():
        return rational(Fraction(value))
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


def _read_sympy(value: Any, ledger: Ledger) -> Scalar:
    if value.is_Rational:
        return rational(Fraction(int(value.p), int(value.q)))
    if value.is_Float and value == sympy.Float(float(value), precision=value._prec):
        return _read_float(float(value))
    if value.is_Symbol:
        return _read_symbol(value)
    constants = {sympy.I: IMAGINARY, sympy.pi: PI, sympy.E: elementary.exp(ONE)}
    if value in constants:
        return constants[value]
    if value.is_Pow and value.exp.is_Rational:
        exponent = Fraction(int(value.exp.p), int(value.exp.q))
        return ledger.power(_read_sympy(value.base, ledger), exponent)
    if value.func is sympy.tan:
        angle = _read_sympy(value.args[0], ledger)
        secant = ledger.power(elementary.cos(angle), Fraction(-1))
        return elementary.sin(angle) * secant
    if value.func in _FUNCTIONS:
        return _FUNCTIONS[value.func](_read_sympy(value.args[0], ledger))
    if value.is_Add or value.is_Mul:
        parts = [_read_sympy(argument, ledger) for argument in value.args]
        return ledger.add(parts) if value.is_Add else ledger.multiply(parts)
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
