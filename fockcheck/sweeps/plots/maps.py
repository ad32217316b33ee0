"""One column over two axes: a heat map of numbers, or a map of named categories such as phases."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.sweeps.jobs.job import Categories
from fockcheck.sweeps.plots.rows import CROSS, Groups, group_rows, is_doubtful, read_column
from fockcheck.sweeps.plots.scales import choose_scale
from fockcheck.sweeps.plots.view import LOG, View
from fockcheck.sweeps.point import Row
from meanfield.support.plotting import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap, Normalize

# Names cannot be averaged, so a cell whose seeds fall into several categories gets its own.
_MIXED = "seeds differ"
_MIXED_COLOUR = COLOURS[2]
_CROSS_COLOUR = COLOURS[1]
_MISSING_COLOUR = "0.7"  # The panel's grey shows where a point failed or is pending.


@dataclass(frozen=True, kw_only=True)
class _Colouring:
    """A number for each cell, and how numbers become colours. Number k stands for `names[k]`."""

    numbers: Mapping[tuple[Hashable, ...], float]
    colour_map: str | Colormap
    norm: Normalize | None = None
    names: Sequence[str] = ()


def draw_map(panel: Axes, view: View, column: str, rows: Sequence[Row]) -> None:
    assert view.y is not None
    across = choose_scale(view.axes[view.x])
    up = choose_scale(view.axes[view.y])
    cells = group_rows(rows, [view.x, view.y])
    if column in view.categories:
        colouring = _colour_categories(cells, view.categories[column])
    else:
        colouring = _colour_means(cells, column, error=max(read_column(rows, "error")))

    grid = [[colouring.numbers.get((x, y), math.nan) for x in across.places] for y in up.places]
    panel.set_facecolor(_MISSING_COLOUR)
    mesh = panel.pcolormesh(
        across.find_edges(),
        up.find_edges(),
        np.array(grid),
        cmap=colouring.colour_map,
        norm=colouring.norm,
        rasterized=True,
    )
    key = panel.figure.colorbar(mesh, ax=panel)
    if colouring.names:
        key.set_ticks(range(len(colouring.names)), labels=colouring.names)
        key.ax.tick_params(which="both", length=0)
        key.ax.invert_yaxis()  # The names read from the top down.

    doubtful = [cell for cell, group in cells.items() if is_doubtful(group)]
    if doubtful:
        xs = [across.places[x] for x, _ in doubtful]
        ys = [up.places[y] for _, y in doubtful]
        panel.plot(xs, ys, color=_CROSS_COLOUR, **CROSS)
    across.apply(panel, "x", view.x)
    up.apply(panel, "y", view.y)


def _colour_means(cells: Groups, column: str, *, error: float) -> _Colouring:
    """The mean over seeds. If it takes both signs beyond its error, the colours diverge from 0."""
    from matplotlib.colors import CenteredNorm, LogNorm

    means: dict[Any, float] = {
        cell: float(np.mean(read_column(group, column))) for cell, group in cells.items()
    }
    if column.startswith(LOG) and any(map(math.isfinite, means.values())):
        return _Colouring(numbers=means, colour_map="viridis", norm=LogNorm())
    if min(means.values()) < -error and max(means.values()) > error:
        return _Colouring(numbers=means, colour_map="RdBu_r", norm=CenteredNorm())
    return _Colouring(numbers=means, colour_map="viridis")


def _colour_categories(cells: Groups, categories: Categories) -> _Colouring:
    from matplotlib.colors import ListedColormap, Normalize

    name_of_cell = {cell: _classify_cell(group, categories) for cell, group in cells.items()}
    colours = {**categories.colours, _MIXED: _MIXED_COLOUR}
    absent = {*categories.rare, _MIXED} - set(name_of_cell.values())
    names = [name for name in colours if name not in absent]
    return _Colouring(
        numbers={cell: names.index(name) for cell, name in name_of_cell.items()},
        colour_map=ListedColormap([colours[name] for name in names]),
        norm=Normalize(-0.5, len(names) - 0.5),  # Each whole number lies amid its own colour.
        names=names,
    )


def _classify_cell(rows: Sequence[Row], categories: Categories) -> str:
    names = {categories.classify(row) for row in rows}
    return names.pop() if len(names) == 1 else _MIXED
