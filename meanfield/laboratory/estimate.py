"""A laboratory estimate of J, V and Δ, as a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.constants

from meanfield.statics.closed_forms import compute_uniform_gap
from meanfield.support.plotting import CurveResult, add_legend, create_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NANOKELVIN_PER_HERTZ = 1e9 * scipy.constants.h / scipy.constants.k


@dataclass(frozen=True, kw_only=True)
class Estimate(CurveResult):
    """Energies E as E/h in Hz, and as E/k_B in nK. `delta` solves the gap equation at μ/J = `mu`.

    `error` is the relative numerical error of J and V. It says nothing of the model, whose
    broken assumptions are listed in `notes`.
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

    def __str__(self) -> str:
        rows = zip(*self.to_columns().values(), strict=True)
        return "\n".join(
            [
                f"{self.mechanism.capitalize()}, at mu = {self.mu:g} J",
                *(f"{name:>6} {hz:12.5g} Hz {nk:12.5g} nK" for name, hz, nk in rows),
                f"Numerical error of J and V: {self.error:.0e} of their size.",
                *(f"Note: {note}" for note in self.notes),
            ]
        )

    def to_dict(self) -> dict[str, Any]:
        names = ("mechanism", "J_hz", "V_hz", "delta_hz", "J_nk", "V_nk", "delta_nk", "mu", "error")
        return {**{name: getattr(self, name) for name in names}, "notes": list(self.notes)}

    def draw(self) -> Figure:
        figure, (panel,) = create_panels(1)
        hopping = abs(self.J_hz)
        attractions = np.linspace(0, max(5 * hopping, -1.3 * self.V_hz), 120)
        gaps = [compute_uniform_gap(J=hopping, mu=self.mu * hopping, V=-V) for V in attractions]
        panel.plot(attractions, gaps, label="gap equation")
        panel.plot(-self.V_hz, self.delta_hz, "o", label="this estimate")
        panel.set(xlabel="attraction $-V/h$ (Hz)", ylabel=r"gap $\Delta/h$ (Hz)")
        panel.set_title(f"{self.mechanism.capitalize()}, $J/h$ = {self.J_hz:.4g} Hz", size="medium")
        add_legend(panel)
        return figure
