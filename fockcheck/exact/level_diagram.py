"""The figure of `Levels`: a bar for each level, in a column for each parity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fockcheck.exact.sectors import PARITY_NAMES
from meanfield.support.arrays import Reals
from meanfield.support.plotting import COLOURS, create_figure
from meanfield.support.wording import format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Chosen by eye. Widths are in units of the distance between the columns.
_COLUMN_WIDTH = 0.7
_BAR_SHARE = 0.8  # Of the distance between the bars in a row; the rest is left blank.
_ROW_HEIGHT = 0.015  # Of the range of energies. Closer bars would merge, and so share a row.
_LABELLED_ROW_HEIGHT = 0.05  # The same, with room for the atom number above each bar.
_MOST_LABELS = 40  # In one column.
_MARGIN = 0.08  # Of the range of energies, below and above it.


class LevelColumn(NamedTuple):
    """The rising levels of one parity, with their atom numbers if they have any."""

    parity: str
    energies: Reals
    atoms: list[int] | None


def draw_level_diagram(
    columns: Sequence[LevelColumn], *, title: str, accuracy: float, energy_unit: float
) -> Figure:
    """Draw energies above the lowest one. Every column must have a level."""
    lowest = min(column.energies[0] for column in columns)
    span = max(column.energies[-1] for column in columns) - lowest
    if span <= 2 * accuracy:  # All are one level, and their scatter must not be blown up.
        span = max(energy_unit, 2 * accuracy)
    has_labels = all(column.atoms and len(column.atoms) <= _MOST_LABELS for column in columns)
    row_height = span * (_LABELLED_ROW_HEIGHT if has_labels else _ROW_HEIGHT)

    figure = create_figure(6.0, 4.8)
    panel = figure.add_subplot()
    for centre, column in enumerate(columns):
        heights = column.energies - lowest
        middles, widths = _place_bars(heights, centre, row_height)
        colour = COLOURS[PARITY_NAMES.index(column.parity)]
        panel.hlines(heights, middles - widths / 2, middles + widths / 2, colour, linewidth=2)
        if has_labels and column.atoms:
            _label_bars(panel, middles, heights, column.atoms)
    panel.set_xticks(range(len(columns)), [column.parity for column in columns])
    panel.set(
        xlabel="parity (over each level, its number of atoms)" if has_labels else "parity",
        ylabel=f"$E - E_0$ (energy unit), with $E_0$ = {format_number(lowest, accuracy)}",
        xlim=(-0.6, len(columns) - 0.4),
        ylim=(-_MARGIN * span, (1 + _MARGIN) * span),
    )
    panel.tick_params(direction="in", right=True, bottom=False)
    figure.suptitle(title, size="medium")
    return figure


def _place_bars(heights: Reals, centre: float, row_height: float) -> tuple[Reals, Reals]:
    """The middle and the width of each bar. The bars of a row divide the column between them."""
    middles = np.empty(len(heights))
    widths = np.empty(len(heights))
    start = 0
    while start < len(heights):
        stop = int(np.searchsorted(heights, heights[start] + row_height, side="right"))
        count = stop - start
        pitch = _COLUMN_WIDTH / (count - 1 + _BAR_SHARE)
        middles[start:stop] = centre + pitch * (np.arange(count) - (count - 1) / 2)
        widths[start:stop] = _BAR_SHARE * pitch
        start = stop
    return middles, widths


def _label_bars(panel: Axes, middles: Reals, heights: Reals, atoms: list[int]) -> None:
    for middle, height, number in zip(middles, heights, atoms, strict=True):
        panel.annotate(
            str(number),
            (middle, height),
            xytext=(0, 2.5),
            textcoords="offset points",
            horizontalalignment="center",
            size="x-small",
        )
