"""One column against one axis: a curve for the mean over seeds, in a band for their range."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.sweeps.grid import SEED, describe_settings
from fockcheck.sweeps.plots.rows import (
    CROSS,
    escape_mathematics,
    group_rows,
    is_doubtful,
    label_column,
    read_column,
)
from fockcheck.sweeps.plots.scales import Scale, choose_scale
from fockcheck.sweeps.plots.view import LOG, View
from fockcheck.sweeps.point import Row
from meanfield.support.plotting import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKERS = 40  # More would merge into a thick line.
_GRADIENT_SHARE = 0.9  # The last tenth of viridis is too pale on white.


@dataclass(frozen=True, kw_only=True)
class Curve:
    """The rows that have these `settings`. One with no `label` is left out of the legend."""

    settings: dict[str, Hashable]
    colour: Any
    label: str | None


def list_curves(view: View, rows: Sequence[Row], name: str | None) -> list[Curve]:
    """A curve for each value under `name`, or a single one. All the panels share these colours.

    More curves than the palette has colours take a gradient, and the legend names a few of them.
    """
    from matplotlib import colormaps

    names = [name] if name else []
    groups = group_rows(rows, names)
    is_gradient = len(groups) > len(COLOURS)
    evenly_spread = np.linspace(0, len(groups) - 1, len(COLOURS)).round()
    curves = []
    for index, values in enumerate(groups):
        settings = dict(zip(names, values, strict=True))
        label = escape_mathematics(describe_settings(settings, view.digits))
        if is_gradient:
            colour = colormaps["viridis"](_GRADIENT_SHARE * index / len(groups))
            is_named = index in evenly_spread
            curves.append(
                Curve(settings=settings, colour=colour, label=label if is_named else None)
            )
        else:
            curves.append(Curve(settings=settings, colour=COLOURS[index], label=label))
    return curves


def draw_lines(
    panel: Axes, view: View, column: str, rows: Sequence[Row], curves: Sequence[Curve]
) -> None:
    scale = choose_scale(view.axes[view.x])
    rows_by_curve = group_rows(rows, list(curves[0].settings))
    for curve in curves:
        own_rows = rows_by_curve.get(tuple(curve.settings.values()), [])
        rows_by_x = group_rows(own_rows, [view.x])
        rows_by_place = [rows_by_x.get((value,), []) for value in scale.places]
        _draw_curve(panel, view, scale, curve, column, rows_by_place)
    panel.set_ylabel(label_column(rows, column))
    panel.set_yscale("log" if column.startswith(LOG) else "linear")
    panel.tick_params(direction="in", top=True, right=True, which="both")
    scale.apply(panel, "x", view.x)


def _draw_curve(
    panel: Axes,
    view: View,
    scale: Scale,
    curve: Curve,
    column: str,
    rows_by_place: Sequence[Sequence[Row]],
) -> None:
    places = np.array(list(scale.places.values()))
    # At each place, a number for each seed. NaN leaves a gap for a failed or pending point.
    samples = [read_column(rows, column) or [math.nan] for rows in rows_by_place]
    means = np.array([np.mean(sample) for sample in samples])

    # A point between two gaps would not show without a marker.
    has_markers = len(places) <= _MOST_MARKERS or bool(np.isnan(means).any())
    is_joined = not scale.has_words and view.x != SEED
    style = _choose_style(has_markers=has_markers, is_joined=is_joined)
    [line] = panel.plot(places, means, style, color=curve.colour, markersize=3, linewidth=1.2)
    line.set_label(curve.label)

    if any(len(sample) > 1 for sample in samples):
        least = [min(sample) for sample in samples]
        greatest = [max(sample) for sample in samples]
        if scale.has_words:
            panel.vlines(places, least, greatest, color=curve.colour, alpha=0.3, linewidth=5)
        else:
            panel.fill_between(places, least, greatest, color=curve.colour, alpha=0.2, linewidth=0)

    doubtful = [is_doubtful(rows) for rows in rows_by_place]
    if any(doubtful):
        panel.plot(places[doubtful], means[doubtful], color="black", **CROSS)


def _choose_style(*, has_markers: bool, is_joined: bool) -> str:
    """The format string of matplotlib's `plot`."""
    if is_joined:
        return "o-" if has_markers else "-"
    return "o" if has_markers else "."
