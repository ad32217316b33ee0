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
    NO_CUT,
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Turn,
    Variable,
)
from fockcheck.algebra.scalars.ring import Atom, Scalar, is_symbolic
from fockcheck.algebra.scalars.samples import sample_value
from fockcheck.limits import LimitError, remembered, spend

PRECISIONS = (128, 512, 2048, 8192)
"""The numbers of bits that are tried in turn."""

_LARGEST_EXPONENT = 2**64
# An interval this narrow, relative to its middle, is below the rounding of a float.
_WIDTH_FOR_A_FLOAT = 1e-17
_LARGEST_FLOAT_WIDTH = 1e280

_STEPS_PER_TERM = 10
_BITS_PER_EXTRA_TERM = 512
_BITS_OF_A_POWER_PER_STEP = 4


class _TooWideError(ArithmeticError):
    """The interval touches a pole or a branch cut, or is too large to exponentiate."""


def enclosures(
    value: Scalar, precisions: tuple[int, ...] = PRECISIONS, *, sample: int | None = None
) -> Iterator[Any]:
    """Ever narrower complex intervals around a constant, or around the value at a sample."""
    for bits in precisions:
        try:
            yield _enclose(value, bits, sample)
        except _TooWideError:
            continue


def rough_enclosure(constant: Scalar) -> Any:
    """The enclosure at the lowest precision, or None if there is none."""
    return next(enclosures(constant, PRECISIONS[:1]), None)


def excludes_zero(interval: Any) -> bool:
    return 0 not in interval.real or 0 not in interval.imag


def approximate(value: Scalar) -> complex:
    """A constant in floating point, to 1e-16 of its size or of 1. It decides no proof."""
    for interval in enclosures(value):
        middle = complex(float(interval.real.mid), float(interval.imag.mid))
        width = max(float(interval.real.delta), float(interval.imag.delta))
        allowed = _WIDTH_FOR_A_FLOAT * max(1.0, abs(middle.real), abs(middle.imag))
        if width <= allowed < _LARGEST_FLOAT_WIDTH:
            return middle
    raise LimitError("this number does not fit in floating point", "Use smaller numbers.")


@lru_cache
def interval_context(bits: int) -> Any:
    context = MPIntervalContext()
    context.prec = bits
    return context


def _enclose(value: Scalar, bits: int, sample: int | None) -> Any:
    spend(_STEPS_PER_TERM * value.weight * (1 + bits // _BITS_PER_EXTRA_TERM))
    context = interval_context(bits)
    result = context.mpc(0)
    for monomial, coefficient in value.terms.items():
        term = _enclose_fraction(coefficient, context)
        for atom, exponent in monomial:
            term *= _enclose_power(atom, exponent, bits, sample if is_symbolic(atom) else None)
        result += term
    return result


def _enclose_fraction(value: Fraction, context: Any) -> Any:
    return context.mpf(value.numerator) / context.mpf(value.denominator)


@remembered
def _enclose_power(atom: Atom, exponent: Fraction, bits: int, sample: int | None) -> Any:
    """atomᵉ = exp(e·log atom), except for whole powers, which need no logarithm."""
    spend(bits // _BITS_OF_A_POWER_PER_STEP)
    context = interval_context(bits)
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
            logarithm = _enclose(argument, bits, sample)
        case Radical(base, cut):
            interval = _enclose(base, bits, sample)
            if not excludes_zero(interval):
                raise _TooWideError
            if exponent.denominator == 1:
                return context.mpc(1) / interval ** int(-exponent)
            logarithm = _logarithm(interval, context, cut)
        case Variable() if sample is not None:
            value = _enclose_fraction(sample_value(atom, sample), context)
            return context.mpc(value ** int(exponent))
        case _:
            raise ValueError(f"only a constant has an enclosure; got {atom}")
    return _exponential(logarithm * _enclose_fraction(exponent, context), context, bits)


def _exponential(logarithm: Any, context: Any, bits: int) -> Any:
    # Reducing an angle modulo 2π loses as many bits as the angle has. mpmath would make up for
    # them however long that took, so a long angle waits for a higher precision.
    is_size_modest = abs(logarithm.real).b < _LARGEST_EXPONENT
    is_angle_modest = abs(logarithm.imag).b < 2 ** (bits // 2)
    if not (is_size_modest and is_angle_modest):
        raise _TooWideError
    size = context.exp(logarithm.real)
    return context.mpc(size * context.cos(logarithm.imag), size * context.sin(logarithm.imag))


def _logarithm(interval: Any, context: Any, cut: int) -> Any:
    """The logarithm of a root's base. mpmath calls an interval's ends `a` and `b`."""
    is_in_right_half = interval.real.a > 0
    if cut == NO_CUT:
        if not is_in_right_half:
            raise _TooWideError
        return context.mpc(context.log(interval.real))
    is_on_cut = interval.real.b < 0 and interval.imag.a == interval.imag.b == 0
    if is_on_cut:
        return context.mpc(context.log(-interval.real), cut * context.pi)
    if not is_in_right_half and 0 in interval.imag:
        raise _TooWideError
    return context.mpc(context.log(abs(interval)), context.atan2(interval.imag, interval.real))
