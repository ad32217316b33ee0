"""The panels in the plot of a spectrum."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from meanfield.support.arrays import Reals
from meanfield.support.plotting import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# How many widths of a line fit into the range that a panel shows. These are matters of taste.
_FEWEST_WIDTHS_IN_BAND = 12
_MOST_WIDTHS_IN_BAND = 400
_MOST_WIDTHS_WITH_BULK = 40


class Curves(NamedTuple):
    """The rates Γ/Ω² on a grid of frequencies. The names are those of the CSV file's columns."""

    omega: Reals
    rate_g_plus: Reals
    rate_g_minus: Reals
    rate_start: Reals


def choose_edge_width(levels: Reals, splitting: float, resolution: float | None) -> float:
    """A width of lines that keeps the contrast, as far as a plot can show it."""
    band = float(np.ptp(levels))
    width = min(band / _FEWEST_WIDTHS_IN_BAND, (resolution or band) / 2)
    width = max(width, band / _MOST_WIDTHS_IN_BAND)
    if width:
        return width
    # A flat band sets no scale, so take a hundredth of any that there is.
    return 0.01 * (max(abs(levels[0]), abs(splitting)) or 1.0)


def choose_bulk_width(frequencies: Reals, edge_width: float) -> float:
    return max(edge_width, float(np.ptp(frequencies)) / _MOST_WIDTHS_WITH_BULK)


def draw_lines(panel: Axes, levels: Reals, splitting: float, g_plus: Reals, g_minus: Reals) -> None:
    def draw_state(frequencies: Reals, weights: Reals, label: str, mark: str, colour: str) -> None:
        panel.vlines(frequencies, 0, weights, colour, linewidth=0.8)
        panel.plot(frequencies, weights, mark, markersize=3.5, label=label)

    draw_state(levels - splitting, g_plus, "$g_+$", "o", COLOURS[0])
    draw_state(levels + splitting, g_minus, "$g_-$", "s", COLOURS[1])
    panel.set(ylabel="weight of edge line", ylim=(0, None))


def draw_curves(panel: Axes, curves: Curves, width: float, *, with_start: bool) -> None:
    panel.plot(curves.omega, curves.rate_g_plus, label="$g_+$")
    panel.plot(curves.omega, curves.rate_g_minus, "--", label="$g_-$")
    if with_start:
        panel.plot(curves.omega, curves.rate_start, ":", label="start")
    panel.set(ylabel=f"rate $\\Gamma/\\Omega^2$\n(line width {width:.2g})", ylim=(0, None))
