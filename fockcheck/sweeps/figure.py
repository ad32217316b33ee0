"""A sweep as line plots or heat maps."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fockcheck.sweeps.grid import SEED, Value, describe_settings, format_value
from fockcheck.sweeps.point import Row
from fockcheck.sweeps.view import LOG, View
from meanfield.support.errors import InputError
from meanfield.support.plotting import COLOURS, add_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 18
_MARKERS_UP_TO = 40
_GEOMETRIC_SPAN = 10  # Values this many times apart get a log axis, if it spaces them more evenly.
_CROSS: dict[str, Any] = {"marker": "x", "linestyle": "", "markersize": 5, "markeredgewidth": 0.8}


class _Scale(NamedTuple):
    """Where each value of an axis lies, in rising order. Words lie at 0, 1, 2, …."""

    places: dict[Any, float]
    is_log: bool
    has_words: bool


def draw_sweep(view: View, records: Iterable[Row], title: str) -> Figure:
    from matplotlib.figure import Figure

    rows = view.select(records)
    free = [name for name in view.others if len({row[name] for row in rows}) > 1]
    curve = free.pop() if free and view.y is None else None
    panels = [
        (column, dict(zip(free, values, strict=True)), numbered)
        for values, group in _group(rows, free).items()
        for column in view.columns
        if (numbered := [row for row in group if row.get(column.removeprefix(LOG)) is not None])
    ]
    if not panels:
        cause = f"no point has a value of {' or '.join(view.columns)} to draw"
        raise InputError(cause, "The summary, without --plot, says which points failed and why.")
    captions = [title, *_explain(view, rows, len(panels))]
    del panels[_MOST_PANELS:]
    across = min(len(panels), 3) if view.y or len(panels) > 3 else 1
    down = math.ceil(len(panels) / across)
    size = (7.0 if across == 1 else 4.2 * across, 0.9 + (3.2 if view.y else 2.2) * down)
    figure = Figure(figsize=size, layout="constrained")
    for number, (column, fixed, group) in enumerate(panels, start=1):
        panel = figure.add_subplot(down, across, number)
        if view.y:
            _draw_map(panel, view, column, group)
        else:
            _draw_lines(panel, view, column, group, curve, rows)
            if curve and number == across:
                add_legend(panel)
        heads = [_label(column, group) if view.y else "", describe_settings(fixed, view.digits)]
        panel.set_title(_escape(", ".join(filter(None, heads))), size="medium")
    figure.suptitle(_escape(textwrap.fill("; ".join(captions), int(12 * size[0]))), size="medium")
    return figure


def _explain(view: View, rows: Sequence[Row], panels: int) -> Iterable[str]:
    if view.where:
        yield describe_settings(view.where, view.digits)
    if view.x != SEED and (seeds := len({row.get(SEED) for row in rows})) > 1:
        yield f"mean of {seeds} seeds" + ("" if view.y else ", in a band from least to greatest")
    if any(row["status"] != "ok" for row in rows):
        yield "× is unconverged or missed"
    if panels > _MOST_PANELS:
        yield f"the first {_MOST_PANELS} of {panels} panels: choose with --where"


def _escape(text: str) -> str:
    """A claim's name is text, never mathematics."""
    return text.replace("$", r"\$")


def _group(rows: Iterable[Row], names: Sequence[str]) -> dict[tuple[Hashable, ...], list[Row]]:
    groups: dict[tuple[Hashable, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return groups


def _read(rows: Iterable[Any], column: str) -> list[float]:
    """On a log scale, a size below its own error is drawn at that error."""
    if not column.startswith(LOG):
        return [float(row[column]) for row in rows]
    return [max(abs(row[column.removeprefix(LOG)]), row["error"]) or math.nan for row in rows]


def _label(column: str, rows: Iterable[Row]) -> str:
    name = column.removeprefix(LOG)
    return f"|{name}|" if name != column and min(_read(rows, name)) < 0 else name


def _is_doubtful(rows: Iterable[Row]) -> bool:
    return any(row["status"] != "ok" and not row.get("met") for row in rows)


def _find_scale(values: Sequence[Value]) -> _Scale:
    numbers = sorted(value for value in values if not isinstance(value, str))
    if len(numbers) < len(values):
        return _Scale({value: place for place, value in enumerate(values)}, False, True)
    is_log = len(numbers) > 2 and 0 < _GEOMETRIC_SPAN * numbers[0] <= numbers[-1]
    if is_log:
        linear, geometric = np.diff(numbers), np.diff(np.log(numbers))
        is_log = bool(geometric.max() / geometric.sum() < linear.max() / linear.sum())
    return _Scale({value: value for value in numbers}, is_log, False)


def _dress_axis(panel: Axes, letter: str, key: str, scale: _Scale) -> None:
    from matplotlib.ticker import MaxNLocator

    axis = panel.xaxis if letter == "x" else panel.yaxis
    axis.set_label_text(key)
    if scale.is_log:
        panel.set(**{f"{letter}scale": "log"})
    elif scale.has_words:
        axis.set_ticks(list(scale.places.values()), list(map(format_value, scale.places)))
    elif all(isinstance(value, int) for value in scale.places):
        axis.set_major_locator(MaxNLocator("auto", integer=True))


def _draw_lines(
    panel: Axes, view: View, column: str, rows: list[Row], curve: str | None, every_row: list[Row]
) -> None:
    from matplotlib import colormaps

    scale, by = _find_scale(view.axes[view.x]), [curve] if curve else []
    places, curves = np.array(list(scale.places.values())), _group(rows, by)
    names = list(_group(every_row, by))  # Of all the panels, so that a colour means one thing.
    is_ramp = len(names) > len(COLOURS)
    named = np.linspace(0, len(names) - 1, len(COLOURS)).round()
    for index, name in enumerate(names):
        colour = colormaps["viridis"](0.9 * index / len(names)) if is_ramp else COLOURS[index]
        groups = _group(curves.get(name, []), [view.x])
        cells = [groups.get((value,), []) for value in scale.places]
        samples = [_read(cell, column) or [math.nan] for cell in cells]
        low, mean, high = np.array([(min(s), np.mean(s), max(s)) for s in samples]).T
        label = _escape(describe_settings(dict(zip(by, name, strict=True)), view.digits))
        marker = "o" if len(places) <= _MARKERS_UP_TO or np.isnan(mean).any() else ""
        line = marker + ("" if scale.has_words or view.x == SEED else "-")
        (drawn,) = panel.plot(places, mean, line or ".", color=colour, markersize=3, linewidth=1.2)
        drawn.set_label(label if index in named or not is_ramp else None)
        if max(map(len, samples)) > 1 and scale.has_words:
            panel.vlines(places, low, high, color=colour, alpha=0.3, linewidth=5)
        elif max(map(len, samples)) > 1:
            panel.fill_between(places, low, high, color=colour, alpha=0.2, linewidth=0)
        if any(doubtful := list(map(_is_doubtful, cells))):
            panel.plot(places[doubtful], mean[doubtful], color="black", **_CROSS)
    panel.set(ylabel=_label(column, rows), yscale="log" if column.startswith(LOG) else "linear")
    panel.tick_params(direction="in", top=True, right=True, which="both")
    _dress_axis(panel, "x", view.x, scale)


def _draw_map(panel: Axes, view: View, column: str, rows: list[Row]) -> None:
    from matplotlib.colors import CenteredNorm, LogNorm

    assert view.y is not None
    across, up = _find_scale(view.axes[view.x]), _find_scale(view.axes[view.y])
    cells = _group(rows, [view.x, view.y])
    means = {cell: np.mean(_read(group, column)) for cell, group in cells.items()}
    grid = np.array([[means.get((x, y), math.nan) for x in across.places] for y in up.places])
    blur = max(_read(rows, "error"))
    colours: dict[str, Any] = {"cmap": "viridis"}
    if column.startswith(LOG) and np.isfinite(grid).any():
        colours["norm"] = LogNorm()
    elif min(means.values()) < -blur and max(means.values()) > blur:
        colours = {"cmap": "RdBu_r", "norm": CenteredNorm()}
    panel.set_facecolor("0.7")  # It shows where a point failed or is pending.
    mesh = panel.pcolormesh(_find_edges(across), _find_edges(up), grid, rasterized=True, **colours)
    panel.figure.colorbar(mesh, ax=panel)
    if doubtful := [cell for cell, group in cells.items() if _is_doubtful(group)]:
        marks = np.array([(across.places[x], up.places[y]) for x, y in doubtful])
        panel.plot(*marks.T, color=COLOURS[1], **_CROSS)
    _dress_axis(panel, "x", view.x, across)
    _dress_axis(panel, "y", view.y, up)


def _find_edges(scale: _Scale) -> Any:
    """Cells meet halfway between their values."""
    places = np.array(list(scale.places.values()), dtype=float)
    places = np.log(places) if scale.is_log else places
    padded = np.pad(places, 1, mode="reflect", reflect_type="odd")
    edges = (padded[1:] + padded[:-1]) / 2
    return np.exp(edges) if scale.is_log else edges
