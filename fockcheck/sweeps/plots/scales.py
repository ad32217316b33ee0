"""Where the values of a sweep's axis lie along the axis of a panel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fockcheck.sweeps.grid import Value, format_value
from meanfield.support.arrays import Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_LOG_SPAN = 10  # A log scale needs values that span at least this factor.


@dataclass(frozen=True, kw_only=True)
class Scale:
    """`places` has the position of each value, in rising order. Words lie at 0, 1, 2, …."""

    places: dict[Any, float]
    is_log: bool = False
    has_words: bool = False

    def find_edges(self) -> Reals:
        """The edges of a map's cells, which meet halfway between their values on this scale."""
        centres = np.array(list(self.places.values()), dtype=float)
        if self.is_log:
            centres = np.log(centres)
        # One more centre at each end, as far out as its neighbour lies in.
        padded = np.pad(centres, 1, mode="reflect", reflect_type="odd")
        edges = (padded[1:] + padded[:-1]) / 2
        return np.asarray(np.exp(edges) if self.is_log else edges)

    def apply(self, panel: Axes, direction: Literal["x", "y"], label: str) -> None:
        """Give one axis of a panel this scale, with its label and ticks."""
        from matplotlib.ticker import MaxNLocator

        axis = panel.xaxis if direction == "x" else panel.yaxis
        axis.set_label_text(label)
        if self.is_log:
            set_scale = panel.set_xscale if direction == "x" else panel.set_yscale
            set_scale("log")
        elif self.has_words:
            axis.set_ticks(list(self.places.values()), list(map(format_value, self.places)))
        elif all(isinstance(value, int) for value in self.places):
            axis.set_major_locator(MaxNLocator("auto", integer=True))


def choose_scale(values: Sequence[Value]) -> Scale:
    numbers = sorted(value for value in values if not isinstance(value, str))
    if len(numbers) < len(values):
        return Scale(places={value: place for place, value in enumerate(values)}, has_words=True)
    return Scale(places={value: value for value in numbers}, is_log=_suits_log_scale(numbers))


def _suits_log_scale(numbers: Sequence[float]) -> bool:
    """Whether the widest step between these sorted numbers takes less of a log axis."""
    if len(numbers) <= 2 or not 0 < _LEAST_LOG_SPAN * numbers[0] <= numbers[-1]:
        return False
    linear_steps = np.diff(numbers)
    log_steps = np.diff(np.log(numbers))
    return bool(log_steps.max() / log_steps.sum() < linear_steps.max() / linear_steps.sum())
