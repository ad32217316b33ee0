"""A laboratory estimate of J, V and Δ, as a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.constants

from meanfield.statics.uniform_gap import compute_uniform_gap
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult, add_legend, create_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NANOKELVIN_PER_HERTZ = 1e9 * scipy.constants.h / scipy.constants.k

_PLOTTED_POINTS = 120


@dataclass(frozen=True, kw_only=True)
class Estimate(CurveResult):
    """The J, V and Δ that a laboratory would reach. Each energy E is E/h in Hz, or E/k_B in nK.

    Attributes:
        mechanism: How the wire is made, in words.
        J_hz: The hopping J/h.
        V_hz: The interaction V/h between neighbours.
        delta_hz: The gap Δ/h that solves the gap equation of an infinite wire.
        mu: The μ/J at which it does.
        error: The relative numerical error of J and V. It says nothing of the model.
        notes: The assumptions of the model that the inputs break.
    """

    mechanism: str
    J_hz: float
    V_hz: float
    delta_hz: float
    mu: float
    error: float
    notes: tuple[str, ...] = ()

    @property
    def J_nk(self) -> float:
        """J/k_B in nK."""
        return self.J_hz * NANOKELVIN_PER_HERTZ

    @property
    def V_nk(self) -> float:
        """V/k_B in nK."""
        return self.V_hz * NANOKELVIN_PER_HERTZ

    @property
    def delta_nk(self) -> float:
        """Δ/k_B in nK."""
        return self.delta_hz * NANOKELVIN_PER_HERTZ

    def to_columns(self) -> dict[str, Any]:
        return {
            "quantity": ["J", "V", "delta"],
            "hz": [self.J_hz, self.V_hz, self.delta_hz],
            "nk": [self.J_nk, self.V_nk, self.delta_nk],
        }

    def _format_table(self) -> Table:
        quantities = zip(*self.to_columns().values(), strict=True)
        rows = [(name, f"{hz:.5g} Hz", f"{nk:.5g} nK") for name, hz, nk in quantities]
        return Table(rows, caption=f"{self.mechanism.capitalize()}, at mu = {self.mu:g} J")

    def _list_sentences(self) -> list[str]:
        accuracy = f"Numerical error of J and V: {self.error:.0e} of their size."
        return [accuracy, *(f"Note: {note}" for note in self.notes)]

    def __str__(self) -> str:
        table = self._format_table()
        lines = [f"{name:>6} {hz:>15} {nk:>15}" for name, hz, nk in table.rows]
        return "\n".join([table.caption, *lines, *self._list_sentences()])

    def _lay_out(self) -> list[Block]:
        return [self._format_table(), *self._list_sentences()]

    def to_dict(self) -> dict[str, Any]:
        names = ("mechanism", "J_hz", "V_hz", "delta_hz", "J_nk", "V_nk", "delta_nk", "mu", "error")
        return {**{name: getattr(self, name) for name in names}, "notes": list(self.notes)}

    def draw(self) -> Figure:
        figure, (panel,) = create_panels(1)
        hopping = abs(self.J_hz)
        # The axis reaches past −V = 4J, where Δ = J at half filling, and past this estimate.
        strongest = max(5 * hopping, -1.3 * self.V_hz)
        attractions = np.linspace(0, strongest, _PLOTTED_POINTS)
        gaps = [compute_uniform_gap(J=hopping, mu=self.mu * hopping, V=-V) for V in attractions]
        panel.plot(attractions, gaps, label="gap equation")
        panel.plot(-self.V_hz, self.delta_hz, "o", label="this estimate")
        panel.set(xlabel="attraction $-V/h$ (Hz)", ylabel=r"gap $\Delta/h$ (Hz)")
        panel.set_title(f"{self.mechanism.capitalize()}, $J/h$ = {self.J_hz:.4g} Hz", size="medium")
        add_legend(panel)
        return figure
