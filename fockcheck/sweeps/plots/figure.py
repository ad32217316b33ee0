"""A sweep's whole figure: which panels it has, how they are arranged, and its caption."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fockcheck.sweeps.grid import SEED, describe_settings
from fockcheck.sweeps.plots.lines import draw_lines, list_curves
from fockcheck.sweeps.plots.maps import draw_map
from fockcheck.sweeps.plots.rows import escape_mathematics, group_rows, label_column
from fockcheck.sweeps.plots.view import LOG, View
from fockcheck.sweeps.point import Row
from meanfield.support.errors import InputError
from meanfield.support.plotting import add_legend, create_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS = 18
_MOST_ACROSS = 3
_MOST_STACKED = 3  # So many line plots stand one above another; more form a grid.

# In inches, chosen by eye.
_LONE_WIDTH = 7.0
_GRID_PANEL_WIDTH = 4.2
_MAP_HEIGHT = 3.2
_LINES_HEIGHT = 2.2
_MARGINS = 0.9
_CAPTION_LETTERS_PER_INCH = 12


@dataclass(frozen=True, kw_only=True)
class _Content:
    """What one panel shows: a `column` of the `rows` that have these `settings`."""

    column: str
    settings: dict[str, Hashable]
    rows: list[Row]


def draw_sweep(view: View, records: Iterable[Row], title: str) -> Figure:
    """Of the other labels and axes that vary, the last makes curves, and the rest make panels."""
    rows = view.select(records)
    varying = [name for name in view.others if len({row[name] for row in rows}) > 1]
    curve_name = varying.pop() if varying and not view.is_map else None
    contents = list(_list_contents(view, rows, varying))
    if not contents:
        cause = f"no point has a value of {' or '.join(view.columns)} to draw"
        raise InputError(cause, "The summary, without --plot, says which points failed and why.")
    shown = contents[:_MOST_PANELS]

    is_stacked = not view.is_map and len(shown) <= _MOST_STACKED
    across = 1 if is_stacked else min(len(shown), _MOST_ACROSS)
    down = math.ceil(len(shown) / across)
    width = _LONE_WIDTH if across == 1 else _GRID_PANEL_WIDTH * across
    height = _MARGINS + (_MAP_HEIGHT if view.is_map else _LINES_HEIGHT) * down
    figure = create_figure(width, height)

    curves = list_curves(view, rows, curve_name)
    for number, content in enumerate(shown, start=1):
        panel = figure.add_subplot(down, across, number)
        if view.is_map:
            draw_map(panel, view, content.column, content.rows)
        else:
            draw_lines(panel, view, content.column, content.rows, curves)
        if curve_name and number == across:  # The panel at the top right.
            add_legend(panel)
        panel.set_title(escape_mathematics(_write_title(view, content)), size="medium")

    caption = "; ".join([title, *_list_remarks(view, rows, len(contents))])
    wrapped = textwrap.fill(caption, int(_CAPTION_LETTERS_PER_INCH * width))
    figure.suptitle(escape_mathematics(wrapped), size="medium")
    return figure


def _list_contents(view: View, rows: Sequence[Row], names: Sequence[str]) -> Iterator[_Content]:
    """A panel for each value under `names` and each column, unless it would be empty."""
    for values, group in group_rows(rows, names).items():
        settings = dict(zip(names, values, strict=True))
        for column in view.columns:
            filled = [row for row in group if row.get(column.removeprefix(LOG)) is not None]
            if filled:
                yield _Content(column=column, settings=settings, rows=filled)


def _write_title(view: View, content: _Content) -> str:
    """A map is named in its title, since both of its axes are taken."""
    parts = []
    if content.column in view.categories:
        parts.append(view.categories[content.column].title)
    elif view.is_map:
        parts.append(label_column(content.rows, content.column))
    if content.settings:
        parts.append(describe_settings(content.settings, view.digits))
    return ", ".join(parts)


def _list_remarks(view: View, rows: Sequence[Row], panels: int) -> Iterator[str]:
    if view.where:
        yield describe_settings(view.where, view.digits)
    seeds = len({row.get(SEED) for row in rows})
    if seeds > 1 and view.x != SEED:
        yield _describe_seeds(view, seeds)
    if any(row["status"] != "ok" for row in rows):
        yield "× is unconverged or missed"
    if panels > _MOST_PANELS:
        yield f"the first {_MOST_PANELS} of {panels} panels: choose with --where"


def _describe_seeds(view: View, seeds: int) -> str:
    if not view.is_map:
        return f"mean of {seeds} seeds, in a band from least to greatest"
    if all(column in view.categories for column in view.columns):
        return f"{seeds} seeds"
    return f"mean of {seeds} seeds"
