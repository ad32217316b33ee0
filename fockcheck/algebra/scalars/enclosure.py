"""Rigorous enclosures of constants, by interval arithmetic that rounds outwards.

An enclosure can show that a number is not zero, and give its sign. It never shows a zero.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from mpmath.ctx_iv import MPIntervalContext

from fockcheck.algebra.scalars.atoms import (
    Atom,
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Turn,
)
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.limits import LimitError, spend

PRECISIONS = (128, 512, 2048, 8192)
_LARGEST_EXPONENT = 2**64


class _TooWideError(ArithmeticError):
    """The interval touches a pole or a branch cut, or is too large to exponentiate."""


def enclosures(value: Scalar, precisions: tuple[int, ...] = PRECISIONS) -> Iterator[Any]:
    """Ever narrower complex intervals around a constant."""
    for bits in precisions:
        try:
            yield _enclose(value, bits)
        except _TooWideError:
            continue


def excludes_zero(interval: Any) -> bool:
    return 0 not in interval.real or 0 not in interval.imag


def approximate(value: Scalar) -> complex:
    """A constant in floating point, to 1e-16 of its size or of 1. It decides no proof."""
    for interval in enclosures(value):
        middle = complex(float(interval.real.mid), float(interval.imag.mid))
        width = max(float(interval.real.delta), float(interval.imag.delta))
        if width <= 1e-17 * max(1.0, abs(middle.real), abs(middle.imag)) < 1e280:
            return middle
    raise LimitError("this number does not fit in floating point", "Use smaller numbers.")


@lru_cache
def _context(bits: int) -> Any:
    context = MPIntervalContext()
    context.prec = bits
    return context


def _enclose(value: Scalar, bits: int) -> Any:
    spend(10 * value.weight * (1 + bits // 512))
    context = _context(bits)
    result = context.mpc(0)
    for monomial, coefficient in value.terms.items():
        term = _enclose_fraction(coefficient, context)
        for atom, exponent in monomial:
            term *= _enclose_power(atom, exponent, bits)
        result += term
    return result


def _enclose_fraction(value: Fraction, context: Any) -> Any:
    return context.mpf(value.numerator) / context.mpf(value.denominator)


@lru_cache(maxsize=2**12)
def _enclose_power(atom: Atom, exponent: Fraction, bits: int) -> Any:
    spend(bits // 4)
    context = _context(bits)
    match atom:
        case ImaginaryUnit():
            return context.mpc(0, 1)
        case Prime(prime):
            logarithm = context.mpc(context.log(prime))
        case Pi():
            logarithm = context.mpc(context.log(context.pi))
        case Turn():
            logarithm = context.mpc(0, 2 * context.pi)
        case Exponential(argument):
            logarithm = _enclose(argument, bits)
        case Radical(base, cut):
            interval = _enclose(base, bits)
            if not excludes_zero(interval):
                raise _TooWideError
            if exponent.denominator == 1:
                return context.mpc(1) / interval ** int(-exponent)
            logarithm = _logarithm(interval, context, is_positive=cut == 0)
        case _:
            raise ValueError(f"only a constant has an enclosure; got {atom}")
    logarithm *= _enclose_fraction(exponent, context)
    if not abs(logarithm).b < _LARGEST_EXPONENT:
        raise _TooWideError
    size = context.exp(logarithm.real)
    return context.mpc(size * context.cos(logarithm.imag), size * context.sin(logarithm.imag))


def _logarithm(interval: Any, context: Any, *, is_positive: bool) -> Any:
    if not interval.real.a > 0 and (is_positive or 0 in interval.imag):
        raise _TooWideError
    if is_positive:
        return context.mpc(context.log(interval.real))
    return context.mpc(context.log(abs(interval)), context.atan2(interval.imag, interval.real))
