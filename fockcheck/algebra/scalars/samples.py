"""Fixed, unremarkable values for the symbols, and a scalar's value there in floating point.

A float never decides a proof. It only calls off a search for a proof that cannot succeed, or
suggests an identity that is then checked exactly.
"""

from __future__ import annotations

import cmath
import math
import random
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fockcheck.algebra.scalars.atoms import (
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Turn,
    Variable,
)
from fockcheck.algebra.scalars.ring import Atom, Monomial, Scalar

SAMPLES = 8

# A sample lies between 1/2 and 2 in size, on a grid of this many points to the unit.
_GRID = 2**10

# Errors are carried to first order only. So each operation is charged far more than its rounding,
# and a relative error above the second constant is not trusted at all.
_ROUNDING = 1e-12
_LARGEST_ERROR = 1e-3


class Rounded(NamedTuple):
    value: complex
    error: float


@lru_cache(maxsize=2**12)
def sample_value(symbol: Variable, sample: int) -> Fraction:
    """All symbols are positive in sample 0 and negative in sample 1; then the signs are mixed."""
    source = random.Random(f"{symbol.name} {sample}")
    if sample == 0:
        sign = 1
    elif sample == 1:
        sign = -1
    else:
        sign = source.choice((1, -1))
    size = 1 if symbol.is_outcome else Fraction(source.randint(_GRID // 2, 2 * _GRID), _GRID)
    return Fraction(sign * size)


def is_plainly_nonzero(value: Scalar) -> bool:
    """Whether it is so far from zero at one point that no proof of a zero is worth seeking."""
    rounded = round_at_sample(value)
    return rounded is not None and abs(rounded.value) > rounded.error


def round_at_sample(value: Scalar) -> Rounded | None:
    """The value at sample 0; None near a pole or a branch cut, or past the range of floats."""
    try:
        return _round(value)
    except (ArithmeticError, ValueError):
        return None


def _round(value: Scalar) -> Rounded:
    result = 0j
    error = 0.0
    for monomial, coefficient in value.terms.items():
        factor = _round_monomial(monomial)
        size = float(coefficient)
        result += size * factor.value
        error += abs(size) * factor.error
    if not math.isfinite(abs(result) + error):
        raise OverflowError
    return Rounded(result, error)


@lru_cache(maxsize=2**16)
def _round_monomial(monomial: Monomial) -> Rounded:
    """exp(Σ e·log atom). The error of the logarithm is the relative error of the result."""
    logarithm = 0j
    error = _ROUNDING
    for atom, exponent in monomial:
        own = _logarithm(atom, is_root=exponent.denominator > 1)
        logarithm += own.value * float(exponent)
        error += (own.error + _ROUNDING * abs(own.value)) * abs(float(exponent))
    if not error < _LARGEST_ERROR:
        raise OverflowError
    value = cmath.exp(logarithm)
    return Rounded(value, error * abs(value) + math.ulp(0))


def _logarithm(atom: Atom, *, is_root: bool) -> Rounded:
    match atom:
        case ImaginaryUnit():
            return Rounded(0.5j * math.pi, 0)
        case Prime(prime):
            return Rounded(math.log(prime), 0)
        case Turn():
            return Rounded(2j * math.pi, 0)
        case Pi():
            return Rounded(math.log(math.pi), 0)
        case Variable():
            return Rounded(math.log(sample_value(atom, 0)), 0)
        case Exponential(argument):
            return _round(argument)
        case Radical(base):
            number, error = _round(base)
            may_touch_cut = number.real < 0 and abs(number.imag) <= error
            if is_root and may_touch_cut:
                raise ArithmeticError
            return Rounded(cmath.log(number), error / abs(number))
