"""The figure of a comparison."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.compare.quantities import QUANTITIES, Reals
from meanfield.support.plotting import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = 3
_FLAT = 0.02  # The least range of a panel, so that rounding noise is not blown up into a curve.
_AXIS_LABELS = {
    "site": "site $j$",
    "bond": "bond $j$",
    "omega": r"probe level $\epsilon_k$ (energy unit)",
    "time": r"time $t$ ($\hbar$ / energy unit)",
}
_STYLES: dict[str, dict[str, Any]] = {
    "exact": {"color": "black", "linestyle": "-", "marker": "o", "markersize": 3},
    "meanfield": {"color": COLOURS[1], "linestyle": "--", "marker": "s", "fillstyle": "none"},
    "pairing": {"color": COLOURS[1], "linestyle": "--", "marker": "s", "fillstyle": "none"},
    "hfb": {"color": COLOURS[0], "linestyle": ":", "marker": "^", "fillstyle": "none"},
}


def draw_comparison(
    curves: Mapping[str, Mapping[str, Reals]], axes: Mapping[str, Reals], title: str
) -> Figure:
    """Two panels of energies, then one for each curve."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    functions = {name: axis for name in curves if (axis := QUANTITIES[name].axis)}
    count = 2 + len(functions)
    rows = math.ceil(count / _COLUMNS)
    figure = Figure(figsize=(3.6 * min(count, _COLUMNS), 0.7 + 2.5 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, min(count, _COLUMNS), place + 1) for place in range(count)]
    _draw_energies(panels[0], curves, ["even_energy", "odd_energy"])
    _draw_energies(panels[1], curves, [name for name in ("splitting", "gap") if name in curves])
    for panel, (name, axis) in zip(panels[2:], functions.items(), strict=True):
        _draw_curves(panel, curves[name], axis, axes)
        panel.set(xlabel=_AXIS_LABELS[axis], ylabel=QUANTITIES[name].label)
        low, high = panel.get_ylim()
        panel.set_ylim(min(low, (low + high - _FLAT) / 2), max(high, (low + high + _FLAT) / 2))
    for panel in panels:
        panel.tick_params(direction="in", top=True, right=True)
    keys = [Line2D([], [], label=label, **_STYLES[label]) for label in curves["even_energy"]]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(f"Exact against mean field: {title}")
    return figure


def _draw_energies(
    panel: Axes, curves: Mapping[str, Mapping[str, Reals]], names: list[str]
) -> None:
    for label in curves[names[0]]:
        values = [curves[name][label].item() for name in names]
        panel.plot(values, **_STYLES[label])[0].set_linestyle("none")
    panel.set_xticks(range(len(names)), [QUANTITIES[name].label for name in names])
    panel.set(xlim=(-0.5, len(names) - 0.5), ylabel="energy (energy unit)")


def _draw_curves(
    panel: Axes, curves: Mapping[str, Reals], axis: str, axes: Mapping[str, Reals]
) -> None:
    """Wires follow one another along the sites, and otherwise fade from the first to the last."""
    is_along = axis in ("site", "bond")
    for label, rows in curves.items():
        style: dict[str, Any] = _STYLES[label] | ({"marker": ""} if axis == "time" else {})
        for wire, values in enumerate(rows):
            positions = axes[axis] + is_along * wire * len(axes["site"])
            alpha = 1 if is_along else np.linspace(1, 0.3, len(rows))[wire]
            panel.plot(positions, values, linewidth=1.3, alpha=alpha, **style)
        if len(rows) > 1 and not is_along:
            panel.set_title(f"wire 1 (dark) to wire {len(rows)} (pale)", size="small")
    if is_along:
        panel.locator_params(axis="x", integer=True, min_n_ticks=1)
