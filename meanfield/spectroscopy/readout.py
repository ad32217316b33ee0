"""How well a spectrum tells g+ from g−."""

from __future__ import annotations

import math

import numpy as np
import scipy.ndimage

from meanfield.support.arrays import Reals
from meanfield.support.lineshapes import SIGMA_PER_WIDTH, bin_lines

# A level is dark for one state if its weight is under this fraction of the other's.
DARK_RATIO = 1e-6

_SAME_LEVEL = 1e-14  # As a fraction of the largest |ε_k|.
_NEGLIGIBLE_WEIGHT = 1e-12  # As a fraction of the strongest line.
_BINS_PER_WIDTH = 24
_MOST_BINS = 2**25
_WIDTH_ACCURACY = 1e-3


def merge_levels(omega: Reals, weights: Reals) -> tuple[Reals, Reals]:
    """The distinct levels, each with the total weight of its degenerate lines."""
    firsts = np.flatnonzero(np.diff(omega, prepend=-np.inf) > _SAME_LEVEL * abs(omega).max())
    return omega[firsts], np.add.reduceat(weights, firsts)


def find_dark_levels(omega: Reals, dark: Reals, bright: Reals) -> Reals:
    """The levels at which the state with the weights `bright` absorbs, and the other does not."""
    (levels, dark), (_, bright) = merge_levels(omega, dark), merge_levels(omega, bright)
    is_dark = (dark <= DARK_RATIO * bright) & (bright > _NEGLIGIBLE_WEIGHT * bright.max())
    return levels[np.flatnonzero(is_dark)]


def measure_contrast(omega: Reals, plus: Reals, minus: Reals) -> float:
    """Σ|w₊ − w₋| / Σ(w₊ + w₋) over the distinct levels."""
    total = float(np.sum(plus + minus))
    return float(abs(merge_levels(omega, plus - minus)[1]).sum()) / total if total else 0.0


def find_resolution(omega: Reals, plus: Reals, minus: Reals) -> float | None:
    """The full width of Gaussian lines that halves the contrast, to 1%; None if no width does."""
    levels, excess = merge_levels(omega, plus - minus)
    half = abs(excess).sum() / 2
    if abs(excess.sum()) >= half or half <= DARK_RATIO * np.sum(plus + minus):
        return None

    def is_resolved(width: float) -> bool:
        binned = np.pad(bin_lines(levels, excess, width / _BINS_PER_WIDTH), 3 * _BINS_PER_WIDTH)
        blurred = scipy.ndimage.gaussian_filter1d(binned, SIGMA_PER_WIDTH * _BINS_PER_WIDTH)
        return bool(abs(blurred).sum() >= half)

    narrow = wide = span = float(np.ptp(levels))
    while is_resolved(wide):
        wide *= 2
    while not is_resolved(narrow):
        narrow, wide = narrow / 2, narrow
        if span / narrow * _BINS_PER_WIDTH > _MOST_BINS:
            return None
    while wide > narrow * (1 + _WIDTH_ACCURACY):
        middle = narrow * math.sqrt(wide / narrow)
        narrow, wide = (middle, wide) if is_resolved(middle) else (narrow, middle)
    return narrow
