"""What an experiment hands back: numbers and curves, but no verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

ROUNDING = 1e-13
"""The error stated for a short formula of order 1, evaluated in double precision."""

Style = Literal["solid", "dashed", "dotted", "points", "joined", "shaded"]


@dataclass(frozen=True)
class ComputedValue:
    """A number within `error` of the truth, unless its calculation has not `converged`."""

    description: str
    value: float
    _: KW_ONLY
    error: float = ROUNDING
    converged: bool = True


@dataclass(frozen=True, eq=False)
class Curve:
    """`colour` is a place in the palette. A "shaded" curve has a `shade` for each point."""

    label: str
    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    style: Style = "solid"
    colour: int = 0
    shade: ArrayLike | None = None

    def to_dict(self) -> dict[str, Any]:
        data = {
            "label": self.label,
            "x": np.asarray(self.x).tolist(),
            "y": np.asarray(self.y).tolist(),
        }
        if self.shade is not None:
            data["shade"] = np.asarray(self.shade).tolist()
        return data


@dataclass(frozen=True, kw_only=True)
class Panel:
    """One pair of axes. Its title is plain text; labels may hold Matplotlib's mathematics."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    y_range: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, Any]:
        curves = [curve.to_dict() for curve in self.curves]
        return {"title": self.title, "x": self.x_label, "y": self.y_label, "curves": curves}


@dataclass(frozen=True)
class Observations:
    """`measurements` has each number under the name by which a manifest cites it."""

    measurements: Mapping[str, ComputedValue]
    panels: Sequence[Panel] = ()
