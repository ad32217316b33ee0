"""Numbers of any library as Python's own, which a store can hold."""

from __future__ import annotations

import numbers
from contextlib import suppress
from typing import Any

import numpy as np


def make_plain(value: Any) -> Any:
    """A real number of NumPy, sympy, `fractions` or `decimal` as an int or a float.

    Anything else comes back as it is, for the caller's own check to judge.

    >>> from fractions import Fraction
    >>> make_plain(Fraction(1, 4)), make_plain(Fraction(4)), make_plain(np.array(3))
    (0.25, 4, 3)
    """
    if isinstance(value, np.generic | np.ndarray):
        if value.ndim:
            return value
        value = value.item()
    if isinstance(value, bool | np.complexfloating):
        return value
    if isinstance(value, numbers.Rational) and value.denominator == 1:
        return int(value.numerator)
    if hasattr(value, "__float__"):
        with suppress(TypeError, ValueError, OverflowError):  # A symbol, or a complex number.
            return float(value)
    return value
