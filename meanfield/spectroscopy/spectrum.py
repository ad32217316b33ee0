"""The absorption spectrum of one wire, as a result."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from meanfield.device.start import Bloch, resolve_states
from meanfield.spectroscopy import drawing
from meanfield.spectroscopy.readout import find_dark_levels, measure_contrast
from meanfield.support.arrays import Reals
from meanfield.support.layout import Block, Table
from meanfield.support.lineshapes import broaden
from meanfield.support.plotting import CurveResult, add_legend, create_panels
from meanfield.support.wording import choose_step, format_number, qualify_error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINES_PRINTED_AT_EACH_END = 6
_DARK_LEVELS_PRINTED = 4
# A curve reaches this many line widths beyond the outermost lines.
_MARGIN_WIDTHS = 3
_POINTS_PER_WIDTH = 10
_FEWEST_POINTS = 801
_MOST_POINTS = 20_001


@dataclass(frozen=True, kw_only=True, eq=False)
class Spectrum(CurveResult):
    """Lines whose rate is 2πΩ²·weight·δ(ω − frequency), for light on one wire.

    Frequencies and widths are in the device's unit of energy (ħ = 1), and in the rotating frame
    unless said otherwise. Weights are pure numbers.

    Attributes:
        wire: The wire that is lit, counted from 1.
        omega: The probe's levels ε_k, rising.
        g_plus: The weights of the edge lines of g+, which lie at ε_k − `splitting`.
        g_minus: The weights of the edge lines of g−, which lie at ε_k + `splitting`.
        splitting: E(g+) − E(g−).
        occupation: The start state's probability of g+.
        resolution: The full width of Gaussian lines that halves the `contrast`, or None if no
            width is found that does.
        error: The accuracy of the weights, within the `theory` if there is one.
        bulk: If asked for, `bulk[k, ν]` is the weight of a line that both states have at
            ε_k + `bulk_energies[ν]`.
        bulk_energies: The energies of the bulk modes on this wire, if asked for.
        omega_physical: The physical frequency of each of `omega`, if a transition was given.
        width: The full width at half maximum of the lines in the plot and the CSV file, if given.
        theory: The mean-field theory that stands in for the interaction, if there is one.
        notes: What the lines leave out, and why the wire may hold no good qubit.
    """

    wire: int
    omega: Reals
    g_plus: Reals
    g_minus: Reals
    splitting: float
    occupation: float
    resolution: float | None
    error: float
    bulk: Reals | None = None
    bulk_energies: Reals | None = None
    omega_physical: Reals | None = None
    width: float | None = None
    theory: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def start(self) -> Reals:
        """The edge weights of the start state: |α|² g_plus + |β|² g_minus."""
        return self.occupation * self.g_plus + (1 - self.occupation) * self.g_minus

    @property
    def contrast(self) -> float:
        """Σ|g_plus − g_minus| / Σ(g_plus + g_minus) over distinct levels: 1 if they share none."""
        return measure_contrast(self.omega, self.g_plus, self.g_minus)

    @property
    def dark_for_g_plus(self) -> Reals:
        """The levels at which g+ absorbs under a millionth of what g− does."""
        return find_dark_levels(self.omega, dark=self.g_plus, bright=self.g_minus)

    @property
    def dark_for_g_minus(self) -> Reals:
        """The levels at which g− absorbs under a millionth of what g+ does."""
        return find_dark_levels(self.omega, dark=self.g_minus, bright=self.g_plus)

    def compute_rate(
        self,
        omega: ArrayLike,
        *,
        width: float,
        state: str | Bloch | None = None,
        shape: str = "gaussian",
    ) -> Reals:
        """The rate of absorption with broadened lines, those of the bulk too if it has them.

        Args:
            omega: One frequency or an array of them, in the device's unit of energy (ħ = 1).
            width: The full width of each line at half maximum, in the same unit.
            state: The qubit's state, such as "g+" or a `Bloch`. By default, the start state.
            shape: That of each line: "gaussian" or "lorentzian".

        Returns:
            Γ(ω)/Ω² in inverse units of energy, with the shape of `omega`.

        Raises:
            InputError: If a frequency is not real, the width is not positive, the state or the
                shape is unknown, or the result would not fit in memory.
        """
        occupation = self.occupation
        if state is not None:
            occupation = abs(resolve_states(state, 1, key="state")[0, 0]) ** 2
        centres = [self.omega - self.splitting, self.omega + self.splitting]
        weights = [occupation * self.g_plus, (1 - occupation) * self.g_minus]
        if self.bulk is not None:
            centres.append(self._list_bulk_frequencies())
            weights.append(self.bulk.ravel())
        return 2 * math.pi * broaden(omega, np.hstack(centres), np.hstack(weights), width, shape)

    def _list_bulk_frequencies(self) -> Reals:
        if self.bulk_energies is None:
            return np.zeros(0)
        return np.add.outer(self.omega, self.bulk_energies).ravel()

    def _sample_curves(self, width: float, frequencies: Reals) -> drawing.Curves:
        """The broadened rates, on a grid that covers the lines at these frequencies."""
        margin = _MARGIN_WIDTHS * width + abs(self.splitting)
        low = frequencies.min() - margin
        high = frequencies.max() + margin
        points = np.clip(_POINTS_PER_WIDTH * (high - low) / width, _FEWEST_POINTS, _MOST_POINTS)
        grid = np.linspace(low, high, int(points))
        plus = self.compute_rate(grid, width=width, state="g+")
        minus = self.compute_rate(grid, width=width, state="g-")
        start = self.occupation * plus + (1 - self.occupation) * minus
        return drawing.Curves(grid, plus, minus, start)

    def _list_edge_columns(self) -> dict[str, Reals]:
        columns = {"omega": self.omega, "g_plus": self.g_plus, "g_minus": self.g_minus}
        columns["start"] = self.start
        if self.omega_physical is not None:
            columns["omega_physical"] = self.omega_physical
        return columns

    def _format_table(self) -> Table:
        """The edge lines. A long list keeps its two ends, with a row that counts the rest."""
        columns = self._list_edge_columns()
        frequency_steps = {
            name: choose_step(column) for name, column in columns.items() if "omega" in name
        }
        weight_step = choose_step(np.concatenate([[0], self.g_plus, self.g_minus]))

        def format_cell(name: str, value: float) -> str:
            if name in frequency_steps:
                return format_number(value, frequency_steps[name])
            return format_number(value, weight_step, error=self.error)

        def format_rows(indices: range) -> list[list[str]]:
            return [[format_cell(name, columns[name][row]) for name in columns] for row in indices]

        indices = range(len(self.omega))
        shown = _LINES_PRINTED_AT_EACH_END
        hidden = len(indices) - 2 * shown
        if hidden > 0:
            ellipsis = [f"... {hidden} more"] + [""] * (len(columns) - 1)
            rows = [*format_rows(indices[:shown]), ellipsis, *format_rows(indices[-shown:])]
        else:
            rows = format_rows(indices)
        rate = "2 pi rabi^2 weight delta(omega)"
        caption = f"Edge lines of wire {self.wire}; each has the rate {rate}"
        return Table(rows, header=list(columns), caption=caption)

    def _describe_dark_levels(self, state: str, levels: Reals) -> str:
        step = choose_step(self.omega)
        shown = [format_number(level, step) for level in levels[:_DARK_LEVELS_PRINTED]]
        listed = ", ".join(shown) or "no level"
        if len(levels) > len(shown):
            listed += f" and {len(levels) - len(shown)} more"
        return f"{state} alone is dark at {listed}."

    def _list_sentences(self) -> list[str]:
        halved = f", halved by lines of width {self.resolution:.3g}" if self.resolution else ""
        sentences = [
            f"Weights are accurate to {self.error:.0e}{qualify_error(self.theory)}.",
            self._describe_dark_levels("g+", self.dark_for_g_plus),
            self._describe_dark_levels("g-", self.dark_for_g_minus),
            f"Read-out contrast {self.contrast:.3f}{halved}.",
        ]
        if self.bulk is not None and self.bulk.size:
            frequencies = self._list_bulk_frequencies()
            span = f"from {frequencies.min():.6g} to {frequencies.max():.6g}"
            sentences.append(f"Bulk lines of total weight {self.bulk.sum():.6g} run {span}.")
        return [*sentences, *(f"Note: {note}" for note in self.notes)]

    def __str__(self) -> str:
        table = self._format_table()
        rows = [table.header, *table.rows]
        lines = ["".join(f" {cell:>17}" for cell in row).rstrip() for row in rows]
        return "\n".join([table.caption, *lines, *self._list_sentences()])

    def _lay_out(self) -> list[Block]:
        return [self._format_table(), *self._list_sentences()]

    def to_dict(self) -> dict[str, Any]:
        curves = None
        if self.width:
            curves = {name: curve.tolist() for name, curve in self.to_columns().items()}
        return {
            "dark_for_g_plus": self.dark_for_g_plus.tolist(),
            "dark_for_g_minus": self.dark_for_g_minus.tolist(),
            "bulk": None if self.bulk is None else self.bulk.tolist(),
            "bulk_energies": None if self.bulk_energies is None else self.bulk_energies.tolist(),
            **{name: column.tolist() for name, column in self._list_edge_columns().items()},
            "wire": self.wire,
            "splitting": self.splitting,
            "contrast": self.contrast,
            "resolution": self.resolution,
            "error": self.error,
            "curves": curves,
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        """The columns of the CSV file.

        Returns:
            The broadened curves if there is a `width`. Otherwise the lines: edge, then any bulk.
        """
        frequencies = self._list_bulk_frequencies()
        if self.width:
            return self._sample_curves(self.width, np.append(self.omega, frequencies))._asdict()
        edge = self._list_edge_columns()
        if self.bulk is None:
            return edge
        bulk = dict.fromkeys(("g_plus", "g_minus", "start"), self.bulk.ravel())
        bulk["omega"] = frequencies
        if self.omega_physical is not None:
            bulk["omega_physical"] = frequencies + (self.omega_physical[0] - self.omega[0])
        kinds = ["edge"] * len(self.omega) + ["bulk"] * len(frequencies)
        return {**{name: np.append(edge[name], bulk[name]) for name in edge}, "kind": kinds}

    def draw(self) -> Figure:
        bulk_frequencies = self._list_bulk_frequencies()
        figure, panels = create_panels(3 if bulk_frequencies.size else 2)
        lines, edge = panels[:2]
        drawing.draw_lines(lines, self.omega, self.splitting, self.g_plus, self.g_minus)
        lines.set_title(f"Absorption by wire {self.wire}", size="medium")
        lines.sharex(edge)
        is_superposition = 0 < self.occupation < 1
        width = self.width or drawing.choose_edge_width(self.omega, self.splitting, self.resolution)
        curves = self._sample_curves(width, self.omega)
        drawing.draw_curves(edge, curves, width, with_start=is_superposition)
        if bulk_frequencies.size:
            frequencies = np.append(self.omega, bulk_frequencies)
            width = drawing.choose_bulk_width(frequencies, width)
            curves = self._sample_curves(width, frequencies)
            drawing.draw_curves(panels[-1], curves, width, with_start=is_superposition)
        panels[-1].set_xlabel(r"frequency $\omega$ (energy unit / $\hbar$)")
        for panel in panels:
            add_legend(panel)
        return figure
