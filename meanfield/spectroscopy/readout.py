"""How well a spectrum tells g+ from g−.

Each function takes the probe's levels `omega` in rising order, and the weights of lines at them.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import scipy.ndimage

from meanfield.support.arrays import Reals
from meanfield.support.lineshapes import SIGMA_PER_WIDTH, bin_lines

# By convention, a level is dark for one state if its weight is under this fraction of the other's.
_DARK_RATIO = 1e-6
# Choices a little above rounding, as fractions of the largest |ε_k| and of the strongest line.
_SAME_LEVEL = 1e-14
_NEGLIGIBLE_WEIGHT = 1e-12

# The grid and the bisection of `find_resolution` are chosen to stay within its stated 1%.
_BINS_PER_WIDTH = 24
_WIDTH_ACCURACY = 1e-3
_TAIL_WIDTHS = 3  # A Gaussian line has fallen to 1e-11 this many full widths from its centre.
_MOST_BINS = 2**25  # 270 MB of floats.


class Lines(NamedTuple):
    levels: Reals
    weights: Reals


def merge_levels(omega: Reals, weights: Reals) -> Lines:
    """The distinct levels, each with the total weight of its degenerate lines."""
    is_new_level = np.diff(omega, prepend=-np.inf) > _SAME_LEVEL * abs(omega).max()
    firsts = np.flatnonzero(is_new_level)
    return Lines(omega[firsts], np.add.reduceat(weights, firsts))


def find_dark_levels(omega: Reals, *, dark: Reals, bright: Reals) -> Reals:
    """The levels at which the state with the weights `bright` absorbs, and the other does not."""
    levels, dark = merge_levels(omega, dark)
    bright = merge_levels(omega, bright).weights
    absorbs = bright > _NEGLIGIBLE_WEIGHT * bright.max()
    return np.asarray(levels[absorbs & (dark <= _DARK_RATIO * bright)])


def measure_contrast(omega: Reals, g_plus: Reals, g_minus: Reals) -> float:
    """Σ|w₊ − w₋| / Σ(w₊ + w₋) over the distinct levels."""
    total = float(np.sum(g_plus + g_minus))
    if not total:
        return 0.0
    differences = merge_levels(omega, g_plus - g_minus).weights
    return float(abs(differences).sum()) / total


def find_resolution(omega: Reals, g_plus: Reals, g_minus: Reals) -> float | None:
    """The full width of Gaussian lines that halves the contrast, to 1%; None if no width does.

    Broadening can only lower ∫|Γ₊ − Γ₋| dω, so the width is found by bisection on its logarithm.
    """
    levels, differences = merge_levels(omega, g_plus - g_minus)
    half = abs(differences).sum() / 2
    survives_any_width = abs(differences.sum()) >= half
    has_no_contrast = half <= _DARK_RATIO * np.sum(g_plus + g_minus)
    if survives_any_width or has_no_contrast:
        return None

    def is_resolved(width: float) -> bool:
        binned = bin_lines(levels, differences, width / _BINS_PER_WIDTH)
        padded = np.pad(binned, _TAIL_WIDTHS * _BINS_PER_WIDTH)
        blurred = scipy.ndimage.gaussian_filter1d(padded, SIGMA_PER_WIDTH * _BINS_PER_WIDTH)
        return bool(abs(blurred).sum() >= half)

    span = float(np.ptp(levels))
    wide = span
    while is_resolved(wide):
        wide *= 2
    narrow = span
    while not is_resolved(narrow):
        wide = narrow
        narrow /= 2
        if span / narrow * _BINS_PER_WIDTH > _MOST_BINS:
            return None
    while wide > narrow * (1 + _WIDTH_ACCURACY):
        middle = narrow * math.sqrt(wide / narrow)
        if is_resolved(middle):
            narrow = middle
        else:
            wide = middle
    return narrow
