"""The figure of a comparison."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.compare.quantities import EXACT, FREE_THEORY, QUANTITIES
from meanfield.device.terms import Terms
from meanfield.support.arrays import Reals
from meanfield.support.plotting import COLOURS, create_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_COLUMNS = 3
_PANEL_WIDTH = 3.6  # In inches, as are the next two.
_PANEL_HEIGHT = 2.5
_TITLE_AND_LEGEND_HEIGHT = 0.7
_LEAST_RANGE = 0.02  # Of a panel, so that rounding noise is not blown up into a curve.
_PALEST = 0.3  # The opacity of the last wire's curve.

_ENERGY_PANELS = (("even_energy", "odd_energy"), ("splitting", "gap"))
_AXIS_LABELS = {
    "site": "site $j$",
    "bond": "bond $j$",
    "omega": r"probe level $\epsilon_k$ (energy unit)",
    "time": r"time $t$ ($\hbar$ / energy unit)",
}
_STYLES: dict[str, dict[str, Any]] = {
    EXACT: {"color": "black", "linestyle": "-", "marker": "o", "markersize": 3},
    FREE_THEORY: {"color": COLOURS[1], "linestyle": "--", "marker": "s", "fillstyle": "none"},
    "pairing": {"color": COLOURS[1], "linestyle": "--", "marker": "s", "fillstyle": "none"},
    "hfb": {"color": COLOURS[0], "linestyle": ":", "marker": "^", "fillstyle": "none"},
}


def describe_interaction(terms: Terms) -> str:
    """For a title: the V of the bonds that interact, or its range."""
    strengths = terms.V[terms.V != 0]
    if not strengths.size:
        return "$V = 0$"
    if strengths.min() == strengths.max():
        return f"$V = {strengths[0]:g}$"
    return f"$V$ from ${strengths.min():g}$ to ${strengths.max():g}$"


def draw_comparison(
    curves: Mapping[str, Mapping[str, Reals]], axes: Mapping[str, Reals], title: str
) -> Figure:
    """Two panels of energies, then one for each quantity that has an axis."""
    from matplotlib.lines import Line2D

    axis_by_quantity = {name: axis for name in curves if (axis := QUANTITIES[name].axis)}
    figure, panels = _create_grid(len(_ENERGY_PANELS) + len(axis_by_quantity))
    unused = iter(panels)
    for names in _ENERGY_PANELS:
        _draw_energies(next(unused), {name: curves[name] for name in names if name in curves})
    for panel, (name, axis) in zip(unused, axis_by_quantity.items(), strict=True):
        if axis in ("site", "bond"):
            _draw_wires_in_a_row(panel, curves[name], axes[axis], sites=len(axes["site"]))
        else:
            _draw_wires_overlaid(panel, curves[name], axes[axis], has_markers=axis != "time")
        panel.set(xlabel=_AXIS_LABELS[axis], ylabel=QUANTITIES[name].label)
        _widen_flat_range(panel)
    keys = [Line2D([], [], label=side, **_STYLES[side]) for side in curves["even_energy"]]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.suptitle(f"Exact against mean field: {title}")
    return figure


def _create_grid(count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, _MOST_COLUMNS)
    rows = math.ceil(count / columns)
    figure = create_figure(_PANEL_WIDTH * columns, _TITLE_AND_LEGEND_HEIGHT + _PANEL_HEIGHT * rows)
    panels = [figure.add_subplot(rows, columns, place) for place in range(1, count + 1)]
    for panel in panels:
        panel.tick_params(direction="in", top=True, right=True)
    return figure, panels


def _draw_energies(panel: Axes, energies: Mapping[str, Mapping[str, Reals]]) -> None:
    for side in next(iter(energies.values())):
        values = [by_side[side].item() for by_side in energies.values()]
        style: dict[str, Any] = _STYLES[side] | {"linestyle": "none"}
        panel.plot(values, **style)
    panel.set_xticks(range(len(energies)), [QUANTITIES[name].label for name in energies])
    panel.set(xlim=(-0.5, len(energies) - 0.5), ylabel="energy (energy unit)")


def _draw_wires_in_a_row(
    panel: Axes, curves: Mapping[str, Reals], positions: Reals, *, sites: int
) -> None:
    for side, rows in curves.items():
        for wire, values in enumerate(rows):
            panel.plot(positions + wire * sites, values, linewidth=1.3, **_STYLES[side])
    panel.locator_params(axis="x", integer=True, min_n_ticks=1)


def _draw_wires_overlaid(
    panel: Axes, curves: Mapping[str, Reals], positions: Reals, *, has_markers: bool
) -> None:
    """The curves fade from the first wire to the last."""
    wires = len(curves[EXACT])
    for side, rows in curves.items():
        style: dict[str, Any] = _STYLES[side] if has_markers else _STYLES[side] | {"marker": ""}
        for values, opacity in zip(rows, np.linspace(1, _PALEST, wires), strict=True):
            panel.plot(positions, values, linewidth=1.3, alpha=opacity, **style)
    if wires > 1:
        panel.set_title(f"wire 1 (dark) to wire {wires} (pale)", size="small")


def _widen_flat_range(panel: Axes) -> None:
    low, high = panel.get_ylim()
    middle = (low + high) / 2
    panel.set_ylim(min(low, middle - _LEAST_RANGE / 2), max(high, middle + _LEAST_RANGE / 2))
