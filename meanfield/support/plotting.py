"""Figures that need no pyplot and no display. matplotlib is imported when one is asked for."""

from __future__ import annotations

import functools
import os
from abc import abstractmethod
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath, write_csv, write_whole
from meanfield.support.matplotlib_setup import draw_safely, import_matplotlib, render_image
from meanfield.support.results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FIGURE_FORMATS = ("png", "pdf", "svg")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_LEGEND_ENTRIES = 8

# In inches.
_WIDTH = 7.0
_PANEL_HEIGHT = 2.0
_MARGINS = 0.9  # For a title above the panels, and an axis label below them.


class CurveResult(Result):
    """A result with curves, which can be drawn and written as a table."""

    def __init_subclass__(cls) -> None:
        """Each `draw` is guarded here, so that none can fail on a user's matplotlib settings."""
        super().__init_subclass__()
        if draw := vars(cls).get("draw"):
            guarded = functools.wraps(draw)(lambda self: make_figure(lambda: draw(self)))
            cls.draw = guarded  # type: ignore[method-assign]

    @abstractmethod
    def draw(self) -> Figure:
        """Draw the result.

        Returns:
            A new labelled matplotlib figure.
        """

    @abstractmethod
    def to_columns(self) -> Mapping[str, Any]:
        """The numbers behind the figure.

        Returns:
            The columns of the CSV file by name, all of one length.
        """

    def plot(self, path: FilePath | None = None) -> Figure:
        """Draw the result, and save the figure if a path is given.

        Args:
            path: A file that ends in .png, .pdf or .svg.

        Returns:
            The matplotlib figure, which a notebook shows inline.

        Raises:
            InputError: There is nothing to draw, or the path is unfit or cannot be written.
        """
        return make_figure(self.draw, path)

    def write_csv(self, path: FilePath) -> None:
        """Write `to_columns` as a CSV file, whole or not at all.

        Args:
            path: The file, which is replaced if it exists.

        Raises:
            InputError: The file cannot be written.
        """
        columns = self.to_columns()
        write_csv(path, list(columns), zip(*columns.values(), strict=True))


def create_figure(width: float, height: float) -> Figure:
    """An empty figure of that size in inches, which shows in a notebook."""
    import_matplotlib()
    from meanfield.support.inline_figure import InlineFigure

    return InlineFigure(figsize=(width, height), layout="constrained")


def create_panels(rows: int, *, share_x: bool = False) -> tuple[Figure, list[Axes]]:
    """A figure of panels one above another, in the project's style."""
    figure = create_figure(_WIDTH, _MARGINS + _PANEL_HEIGHT * rows)
    panels = list(figure.subplots(rows, 1, sharex=share_x, squeeze=False)[:, 0])
    for panel in panels:
        panel.set_prop_cycle(color=COLOURS)
        panel.tick_params(direction="in", top=True, right=True)
    figure.align_ylabels(panels)
    return figure, panels


def add_legend(panel: Axes) -> None:
    """Put the legend beside the panel, where it hides no data. It names the first few curves."""
    handles = panel.get_legend_handles_labels()[0][:_LEGEND_ENTRIES]
    panel.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(1.0, 1.0),
        frameon=False,
        fontsize="small",
    )


def find_figure_format(path: FilePath) -> str:
    """The format that a file's name asks for."""
    suffix = Path(path).suffix
    if suffix[1:].lower() not in FIGURE_FORMATS:
        cause = f"a plot's name must end in .png, .pdf or .svg, got {suffix or 'no ending'!r}"
        raise InputError(cause, "Name it like plot.png.", Location(os.fspath(path)))
    return suffix[1:].lower()


def make_figure(draw: Callable[[], Figure], path: FilePath | None = None) -> Figure:
    """The figure that `draw` makes, whatever matplotlib's settings, saved if there is a `path`."""
    if path is None:
        return draw_safely(lambda: _keep_from_latex(draw()))
    figure, image = render_figure(draw, find_figure_format(path))
    write_whole(path, image)
    return figure


def render_figure(
    draw: Callable[[], Figure], image_format: str, *, dpi: int = 200, **options: Any
) -> tuple[Figure, bytes]:
    """The figure that `draw` makes, and its image. `options` go to matplotlib's `savefig`."""

    def render() -> tuple[Figure, bytes]:
        figure = _keep_from_latex(draw())
        return figure, render_image(figure, image_format, dpi=dpi, **options)

    return draw_safely(render)


def _keep_from_latex(figure: Figure) -> Figure:
    """Ticks are made on first use, which for a figure in a notebook is under its own settings."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_usetex(False)
    return figure


def save_figure(figure: Figure, path: FilePath) -> None:
    """Write a figure, whole or not at all."""
    make_figure(lambda: figure, path)
