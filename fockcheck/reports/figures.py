"""Figures as data: addresses, so that a page holds its own images."""

from __future__ import annotations

import base64
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from meanfield.support.matplotlib_setup import import_matplotlib
from meanfield.support.plotting import COLOURS, create_panels, render_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fockcheck.paper.observations import Curve, Panel

_STYLES: dict[str, dict[str, Any]] = {
    "solid": {},
    "dashed": {"linestyle": "--"},
    "dotted": {"linestyle": ":"},
    "points": {"linestyle": "", "marker": "o", "markersize": 3.5},
    "joined": {"marker": "o", "markersize": 4},
}

# All chosen by eye. A panel is small, so that its text stays legible on a phone.
_PANEL_INCHES = (4.2, 3.1)
_DOTS_DPI = 250  # Of the shaded dots, which are a bitmap inside the SVG image.
_MOST_TICK_INTERVALS = 6
_MOST_LETTERS_IN_THREE_COLUMNS = 40  # Of all the labels of a legend.
_SHADE_EXPONENT = 0.5  # The square root lets faint dots show.


def embed_panel(panel: Panel) -> str:
    """One panel of an experiment, as an SVG image."""
    import_matplotlib()
    import matplotlib

    # With no date and no random ids, the same result gives the same page.
    with matplotlib.rc_context({"svg.hashsalt": "fockcheck"}):
        _, image = render_figure(
            lambda: _draw_panel(panel), "svg", dpi=_DOTS_DPI, metadata={"Date": None}
        )
    return _write_address("image/svg+xml", image)


def embed_figure(draw: Callable[[], Figure]) -> str:
    """A result's whole figure. It is a PNG image, as it may have a million points."""
    _, image = render_figure(draw, "png")
    return _write_address("image/png", image)


def _write_address(media_type: str, image: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(image).decode()}"


def _draw_panel(panel: Panel) -> Figure:
    figure, [axes] = create_panels(1)
    figure.set_size_inches(_PANEL_INCHES)
    for curve in panel.curves:
        if curve.style == "shaded":
            _draw_shaded_dots(axes, curve)
        else:
            colour = COLOURS[curve.colour]
            axes.plot(curve.x, curve.y, color=colour, label=curve.label, **_STYLES[curve.style])
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, ylim=panel.y_range)
    axes.locator_params(nbins=_MOST_TICK_INTERVALS)
    _add_legend_above(axes)
    return figure


def _add_legend_above(axes: Axes) -> None:
    _, labels = axes.get_legend_handles_labels()
    if not labels:
        return
    most_columns = 3 if sum(map(len, labels)) <= _MOST_LETTERS_IN_THREE_COLUMNS else 2
    axes.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=min(len(labels), most_columns),
        frameon=False,
        fontsize="small",
    )


def _draw_shaded_dots(axes: Axes, curve: Curve) -> None:
    import numpy as np
    from matplotlib.colors import PowerNorm

    shade = np.asarray(curve.shade)
    darkest_last = np.argsort(shade)  # So that they lie on top.
    dots = axes.scatter(
        np.asarray(curve.x)[darkest_last],
        np.asarray(curve.y)[darkest_last],
        s=7,
        c=shade[darkest_last],
        cmap="Greys",
        norm=PowerNorm(_SHADE_EXPONENT),
        linewidths=0,
        rasterized=True,
    )
    axes.figure.colorbar(dots, ax=axes, label=curve.label)
