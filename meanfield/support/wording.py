"""How the results of every engine write a number, whatever the device's unit of energy."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

_DIGITS = 6
_MOST_DIGITS = 15  # That a float holds.
_MOST_LEADING_ZEROS = 3
_MOST_DECIMALS_OF_ZERO = 9
_CLEAR_OF_ERROR = 30  # So many times its error, a number has about two digits that hold.


def format_number(value: float, step: float, *, error: float = math.inf) -> str:
    """A number down to the digit of `step`, and no further.

    One that would show as zero keeps two digits, if it stands well above its `error`.

    >>> format_number(-1e-17, 1e-6), format_number(1.23456e-30, 1e-33), format_number(2.4e9, 1e6)
    ('0.000000', '1.235e-30', '2.400e+09')
    >>> format_number(2.34e-9, 1e-6, error=1e-14)
    '2.3e-09'
    """
    decimals = -round(math.log10(step))
    rounded = round(float(value), decimals) + 0.0
    if not rounded and abs(value) > _CLEAR_OF_ERROR * error:
        return f"{value:.1e}"
    if not rounded:
        return f"{0:.{decimals}f}" if 0 <= decimals <= _MOST_DECIMALS_OF_ZERO else "0"
    exponent = math.floor(math.log10(abs(rounded)))
    is_small = exponent < -1 - _MOST_LEADING_ZEROS
    if decimals < 0 or is_small or exponent + decimals >= _MOST_DIGITS:
        return f"{rounded:.{max(0, min(exponent + decimals, _MOST_DIGITS - 1))}e}"
    return f"{rounded:.{decimals}f}"


def choose_step(values: ArrayLike) -> float:
    """The last digit to print of a column: the sixth of its range, or of its largest entry.

    >>> choose_step([-3e-32, 3e-32]), choose_step([1000.1, 1000.3]), choose_step([0.0])
    (1e-37, 1e-06, 1e-06)
    """
    column = np.asarray(values, float)
    largest = float(abs(column).max())
    size = min(largest, float(np.ptp(column)) or largest)
    if not size:
        return 10.0**-_DIGITS
    size = max(size, largest * 10.0 ** (_DIGITS + 1 - _MOST_DIGITS))
    return float(f"1e{math.floor(math.log10(size)) + 1 - _DIGITS}")


def qualify_error(theory: str | None) -> str:
    """What to add to a stated error, if a mean-field `theory` of the interaction lies behind it."""
    return f' within the "{theory}" theory, whose own error may be far larger' if theory else ""
