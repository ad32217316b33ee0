"""Panels -> images inside a page. Each is small, so that it stays legible on a phone."""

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


def draw_as_address(panel: Panel) -> str:
    """The panel as an SVG image, in a data: address."""
    import_matplotlib()
    import matplotlib

    # With no date and no random ids, the same result gives the same page.
    with matplotlib.rc_context({"svg.hashsalt": "fockcheck"}):
        _, image = render_figure(lambda: _draw(panel), "svg", dpi=250, metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"


def render_as_address(draw: Callable[[], Figure]) -> str:
    """A whole figure in a data: address. It is a PNG image, as it may have a million points."""
    _, image = render_figure(draw, "png")
    return f"data:image/png;base64,{base64.b64encode(image).decode()}"


def _draw(panel: Panel) -> Figure:
    figure, (axes,) = create_panels(1)
    figure.set_size_inches(4.2, 3.1)
    for curve in panel.curves:
        if curve.style == "shaded":
            _shade(axes, curve)
        else:
            colour = COLOURS[curve.colour]
            axes.plot(curve.x, curve.y, color=colour, label=curve.label, **_STYLES[curve.style])
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, ylim=panel.y_range)
    axes.locator_params(nbins=6)
    if labels := len(axes.get_legend_handles_labels()[1]):
        columns = min(labels, 2 if sum(len(curve.label) for curve in panel.curves) > 40 else 3)
        axes.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=columns,
            frameon=False,
            fontsize="small",
        )
    return figure


def _shade(axes: Axes, curve: Curve) -> None:
    import numpy as np
    from matplotlib.colors import PowerNorm

    order = np.argsort(np.asarray(curve.shade))  # The darkest dots lie on top.
    x, y, shade = (np.asarray(values)[order] for values in (curve.x, curve.y, curve.shade))
    dots = axes.scatter(x, y, 7, shade, cmap="Greys", norm=PowerNorm(0.5), lw=0, rasterized=True)
    axes.figure.colorbar(dots, ax=axes, label=curve.label)
