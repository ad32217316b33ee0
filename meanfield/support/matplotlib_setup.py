"""Keeps a user's matplotlib settings, made for other programs, from breaking this one."""

from __future__ import annotations

import importlib
import io
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar

from meanfield.support.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")

_NEEDED_SETTINGS: dict[Any, Any] = {
    "text.usetex": False,  # Labels hold Greek letters and users' text, which LaTeX would run.
    "text.parse_math": True,
    "svg.image_inline": True,  # Or matplotlib writes image files of its own.
}

_lock = threading.RLock()  # The environment and matplotlib's settings belong to all threads.


def import_matplotlib() -> None:
    """Import matplotlib, passing over an `MPLBACKEND` or a matplotlibrc that it cannot use.

    Call it before importing anything that imports matplotlib, such as OpenFermion or Cirq. A
    backend that matplotlib knows is kept, and nothing changes if matplotlib is already imported.
    """
    with _lock:
        if "matplotlib" in sys.modules:
            return
        with set_variable("MPLBACKEND", None):
            try:
                matplotlib = importlib.import_module("matplotlib")
            except (ImportError, MemoryError):
                raise
            except Exception:  # A matplotlibrc that is unreadable, or needs a missing locale.
                matplotlib = _import_without_matplotlibrc()
        if backend := os.environ.get("MPLBACKEND"):
            with suppress(ValueError):
                matplotlib.rcParams["backend"] = backend


def _import_without_matplotlibrc() -> Any:
    for name in [name for name in sys.modules if name.startswith("matplotlib.")]:
        del sys.modules[name]
    # matplotlib looks in the working folder first, and then at this variable.
    with (
        tempfile.TemporaryDirectory() as empty,
        chdir(empty),
        set_variable("MATPLOTLIBRC", os.devnull),
    ):
        return importlib.import_module("matplotlib")


@contextmanager
def set_variable(name: str, value: str | None) -> Iterator[None]:
    """Set a variable of the environment for the length of a block. None removes it."""
    before = os.environ.pop(name, None)
    if value is not None:
        os.environ[name] = value
    try:
        yield
    finally:
        os.environ.pop(name, None)
        if before is not None:
            os.environ[name] = before


def draw_safely(draw: Callable[[], T]) -> T:
    """Call `draw` in the user's style but without LaTeX or, if that fails, in matplotlib's own."""
    import_matplotlib()
    import matplotlib

    with _lock, matplotlib.rc_context(_NEEDED_SETTINGS):
        try:
            return draw()
        except InputError:
            raise
        except Exception:  # Many settings, such as a colour map's name, are checked only on use.
            matplotlib.rcdefaults()
            return draw()


def render_image(figure: Figure, image_format: str, **options: Any) -> bytes:
    """The figure as a file's bytes. `options` go to matplotlib's `savefig`."""
    import matplotlib

    image = io.BytesIO()
    with _lock, matplotlib.rc_context(_NEEDED_SETTINGS):
        figure.savefig(image, format=image_format, **options)
    return image.getvalue()
