"""Floating point that knows a hidden zero: what cancels to rounding error is exactly 0.

So `1/(cos(pi/3) - 1/2)` is undefined, and `sqrt(exp(I*pi))` is on the upper side of the cut. What
cancels nearly, but not to rounding error, is not judged at all.
"""

import cmath

import numpy as np

TOLERANCE = 1e-8
_ROUNDING = 1e-12
_NEAR_ZERO = 1e-6
_LARGEST_EXPONENT = 14


class UndefinedError(Exception):
    """The expression has no value here."""


class IllConditionedError(Exception):
    """Floating point cannot tell the value here."""


def size(value):
    return abs(value).max() if isinstance(value, np.ndarray) else abs(value)


def are_close(a, b):
    return size(a - b) <= TOLERANCE * max(size(a), size(b))


def ratio(a, b):
    """c with a = c·b; 1 if both vanish, and None if there is no such c."""
    c = np.vdot(b, a) / np.vdot(b, b) if size(b) else 1
    return c if are_close(a, c * b) else None


def cleaned(value, scale):
    """`scale` is the size of what the value was computed from."""
    largest = size(value)
    if largest <= _ROUNDING * scale:
        return value * 0
    if largest < _NEAR_ZERO * scale:
        raise IllConditionedError
    if isinstance(value, np.ndarray):
        return value
    real, imaginary = (x if abs(x) > _ROUNDING * scale else 0.0 for x in (value.real, value.imag))
    return complex(real, imaginary)


def multiply(a, b):
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return cleaned(a @ b, size(a) * size(b))
    product = a * b
    return product if isinstance(product, np.ndarray) else cleaned(product, abs(product))


def power(base, exponent):
    """The principal value."""
    if base == 0 and exponent < 0:
        raise UndefinedError("division by zero")
    value = complex(base.real, base.imag or 0.0) ** exponent
    return cleaned(value, abs(value))


def check_exponent(real_part):
    if abs(real_part) > _LARGEST_EXPONENT:
        raise IllConditionedError


def exp(x):
    check_exponent(x.real)
    value = cmath.exp(x)
    return cleaned(value, abs(value))


def sin(x):
    check_exponent(x.imag)
    return cleaned(cmath.sin(x), max(1, abs(x)))


def cos(x):
    check_exponent(x.imag)
    return cleaned(cmath.cos(x), max(1, abs(x)))
