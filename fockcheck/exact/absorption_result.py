"""What `compute_absorption` returns."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from meanfield.support.arrays import Indices, Reals
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import COLOURS, CurveResult, add_legend, create_panels
from meanfield.support.wording import choose_step, format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CELL_WIDTH = 13

# For the figure, and chosen by eye.
_COINCIDENT = 1e-6  # Of a panel's range of frequencies. Closer lines are drawn as their sum.
_FAINT = 1e-3  # Of the strongest line. A fainter one cannot be told from the axis.
_LEAST_TOP = 1e-3  # Of the total weight, so that rounding noise is not blown up into lines.
_STYLES: dict[str, dict[str, Any]] = {
    "g+": {"label": "from $g_+$", "color": COLOURS[0], "marker": "o", "markersize": 3.5},
    "g-": {"label": "from $g_-$", "color": COLOURS[1], "marker": "s", "fillstyle": "none"},
}


class _Lines(NamedTuple):
    """The "edge" or "bulk" lines from "g+" or "g-". The probe's levels count from 1."""

    start: str
    kind: str
    probe_levels: Indices
    frequencies: Reals
    weights: Reals


@dataclass(frozen=True, kw_only=True, eq=False)
class Absorption(CurveResult):
    """Lines whose rate is 2πΩ²·weight·δ(ω − frequency), for light on one wire.

    Frequencies are in the device's unit of energy (ħ = 1), and weights are pure numbers. Degenerate
    levels of the probe share their weight equally. `plot` draws the lines as a stick spectrum.

    Attributes:
        wire: The wire that is lit, counted from 1.
        omega: The probe's levels ε_k, ascending.
        g_plus: The weights of the edge lines from g+, which lie at ε_k − `splitting`.
        g_minus: The weights of those from g−, at ε_k + `splitting`.
        splitting: E(g+) − E(g−).
        totals: What all the lines of g+, and of g−, must add up to: Σ_j |W_j|² <n_j>.
        error: The absolute error of the edge weights.
        bulk: If asked for, bulk[s, k, f] is the weight from g+ (s = 0) or g− (s = 1) to the excited
            state f, with the probe atom in level k. Otherwise None.
        bulk_energies: If asked for, that line lies at ε_k + bulk_energies[s, f]. Otherwise None.
    """

    wire: int
    omega: Reals
    g_plus: Reals
    g_minus: Reals
    splitting: float
    totals: Reals
    error: float
    bulk: Reals | None = None
    bulk_energies: Reals | None = None

    def to_dict(self) -> dict[str, Any]:
        return {each.name: np.asarray(getattr(self, each.name)).tolist() for each in fields(self)}

    def _list_edge_lines(self) -> list[_Lines]:
        levels = np.arange(1, len(self.omega) + 1)
        return [
            _Lines("g+", "edge", levels, self.omega - self.splitting, self.g_plus),
            _Lines("g-", "edge", levels, self.omega + self.splitting, self.g_minus),
        ]

    def _list_bulk_lines(self) -> list[_Lines]:
        if self.bulk is None or self.bulk_energies is None or not self.bulk.size:
            return []
        lines = []
        for start, weights, energies in zip(
            ("g+", "g-"), self.bulk, self.bulk_energies, strict=True
        ):
            levels = np.repeat(np.arange(1, len(self.omega) + 1), len(energies))
            frequencies = np.add.outer(self.omega, energies).ravel()
            lines.append(_Lines(start, "bulk", levels, frequencies, weights.ravel()))
        return lines

    def to_columns(self) -> dict[str, Any]:
        """The lines as a table, with a row for each.

        Returns:
            The columns `start` ("g+" or "g-"), `kind` ("edge" or "bulk"), `probe_level` (counted
            from 1), `frequency` and `weight`.
        """
        parts = self._list_edge_lines() + self._list_bulk_lines()
        return {
            "start": [part.start for part in parts for _ in part.weights],
            "kind": [part.kind for part in parts for _ in part.weights],
            "probe_level": np.concatenate([part.probe_levels for part in parts]),
            "frequency": np.concatenate([part.frequencies for part in parts]),
            "weight": np.concatenate([part.weights for part in parts]),
        }

    def draw(self) -> Figure:
        """Draw the weight of each line against its frequency, adding up lines that coincide.

        Returns:
            A new figure, with a panel for the edge lines, and one for the bulk lines if any.
        """
        spectra = {"edge": self._list_edge_lines()}
        if bulk := self._list_bulk_lines():
            spectra["bulk"] = bulk
        figure, panels = create_panels(len(spectra))
        for panel, (kind, spectrum) in zip(panels, spectra.items(), strict=True):
            _draw_sticks(panel, spectrum, least_top=_LEAST_TOP * self.totals.max())
            panel.set_ylabel(f"weight of {kind} line")
            add_legend(panel)
        panels[0].set_title(f"Exact absorption by wire {self.wire}", size="medium")
        panels[-1].set_xlabel(r"frequency $\omega$ (energy unit / $\hbar$)")
        return figure

    @property
    def _title(self) -> str:
        return f"Exact edge lines of wire {self.wire}, accurate to {self.error:.0e}"

    def _tabulate(self) -> Table:
        omega_step = choose_step(self.omega)
        weight_step = choose_step([0, *self.g_plus, *self.g_minus])
        rows = [
            [format_number(omega, omega_step), *(format_number(w, weight_step) for w in weights)]
            for omega, *weights in zip(self.omega, self.g_plus, self.g_minus, strict=True)
        ]
        rows.append(["with bulk", *(format_number(total, weight_step) for total in self.totals)])
        return Table(rows, header=["omega", "g+", "g-"])

    def _lay_out(self) -> list[Block]:
        return [self._title, self._tabulate()]

    def __str__(self) -> str:
        table = self._tabulate()
        lines = [self._title]
        for row in (table.header, *table.rows):
            lines.append("".join(f" {cell:>{_CELL_WIDTH}}" for cell in row))
        return "\n".join(lines)


def _draw_sticks(panel: Axes, spectrum: list[_Lines], *, least_top: float) -> None:
    """Edge lines are all marked, as a dark one tells g+ from g−. Faint bulk lines are left out."""
    resolution = _COINCIDENT * np.ptp([lines.frequencies for lines in spectrum])
    top = least_top
    for lines in spectrum:
        frequencies, weights = _add_coincident(lines, resolution)
        if lines.kind == "bulk":
            is_visible = weights >= _FAINT * weights.max()
            frequencies = frequencies[is_visible]
            weights = weights[is_visible]
        style = _STYLES[lines.start]
        panel.vlines(frequencies, 0, weights, style["color"], linewidth=0.8)
        panel.plot(frequencies, weights, linestyle="none", clip_on=False, **style)
        top = max(top, weights.max())
    panel.set_ylim(0, 1.1 * top or 1.0)


def _add_coincident(lines: _Lines, resolution: float) -> tuple[Reals, Reals]:
    """Distinct frequencies and their weights: in a degenerate level only the sum has meaning."""
    order = np.argsort(lines.frequencies)
    frequencies = lines.frequencies[order]
    starts = np.flatnonzero(np.diff(frequencies, prepend=-np.inf) > resolution)
    return frequencies[starts], np.add.reduceat(lines.weights[order], starts)
