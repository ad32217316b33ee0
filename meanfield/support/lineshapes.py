"""Lines of unit area, which stand in for δ functions at a finite resolution."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from meanfield.support.arrays import Reals
from meanfield.support.checks import LARGEST, check_choice, check_real, check_reals, refuse
from meanfield.support.memory import require_memory

SIGMA_PER_WIDTH = 1 / math.sqrt(8 * math.log(2))

_ENTRIES_AT_ONCE = 2**22
# Sharing lines between the points of a grid this fine moves a curve by under 1e-4 of its peak.
_BINS_PER_WIDTH = 100
_BIN_ABOVE_LINES = 10_000  # Fewer lines are quick enough to sum one by one.


def check_width(width: float) -> float:
    width = check_real("width", width)
    if not width > 1 / LARGEST:
        raise refuse("width", "positive", width)
    return width


def broaden(points: ArrayLike, centres: Reals, weights: Reals, width: float, shape: str) -> Reals:
    """Σ_n weights[n]·line(point − centres[n]), for lines of full `width` at half maximum."""
    width = check_width(width)
    check_choice("shape", shape, ("gaussian", "lorentzian"))
    grid = check_reals("the energies or frequencies", points)
    require_memory(16 * grid.size * weights[:1].size, f"{grid.size} points", "Ask for fewer.")
    spacing = width / _BINS_PER_WIDTH
    are_many = weights.ndim == 1 and len(centres) > _BIN_ABOVE_LINES
    if are_many and np.ptp(centres) / spacing < len(centres):  # There are fewer bins than lines.
        weights = bin_lines(centres, weights, spacing)
        centres = centres.min() + spacing * np.arange(len(weights))
    curve = np.zeros((*grid.shape, *weights.shape[1:]))
    chunk = max(1, _ENTRIES_AT_ONCE // max(grid.size, 1))
    for first in range(0, len(centres), chunk):
        offsets = np.subtract.outer(grid, centres[first : first + chunk]) / width
        lines = _evaluate(np.clip(offsets, -LARGEST, LARGEST), shape)
        curve += lines @ weights[first : first + chunk]
    return curve / width


def bin_lines(centres: Reals, weights: Reals, spacing: float) -> Reals:
    """Share each line between its two neighbours on a grid that starts at the lowest line."""
    upper_share, below = np.modf((centres - centres.min()) / spacing)
    index = below.astype(np.intp)
    shares = np.append(weights * (1 - upper_share), weights * upper_share)
    return np.asarray(np.bincount(np.append(index, index + 1), shares), dtype=float)


def _evaluate(offsets: Reals, shape: str) -> Reals:
    """A line of unit area and unit full width at half maximum."""
    if shape == "lorentzian":
        return 2 / math.pi / (1 + 4 * offsets**2)
    height = 1 / (SIGMA_PER_WIDTH * math.sqrt(2 * math.pi))
    return height * np.exp(-0.5 * (offsets / SIGMA_PER_WIDTH) ** 2)
