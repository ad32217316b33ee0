"""Rounding to significant digits."""

from __future__ import annotations

import math


def round_significant(value: float, digits: int) -> float:
    """The nearest number with so many significant digits.

    Examples:
        >>> round_significant(0.0123456, 3), round_significant(2.7e6, 1), round_significant(0.0, 3)
        (0.0123, 3000000.0, 0.0)
    """
    if value == 0 or not math.isfinite(value):
        return value
    leading_place = math.floor(math.log10(abs(value)))
    return round(value, digits - 1 - leading_place)
