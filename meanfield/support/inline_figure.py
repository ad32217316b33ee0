"""A matplotlib figure that shows in a notebook. Import it after `import_matplotlib`."""

from __future__ import annotations

from matplotlib.figure import Figure

from meanfield.support.matplotlib_setup import render_image

_SCREEN_DPI = 110


class InlineFigure(Figure):
    """A notebook shows a plain `Figure` only after pyplot has set up its backend."""

    def _repr_png_(self) -> bytes:
        return render_image(self, "png", dpi=_SCREEN_DPI)
