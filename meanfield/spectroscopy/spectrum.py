"""The absorption spectrum of one wire, as a result."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from meanfield.device.start import Bloch, resolve_states
from meanfield.spectroscopy.readout import find_dark_levels, measure_contrast
from meanfield.support.arrays import Reals
from meanfield.support.lineshapes import broaden
from meanfield.support.plotting import COLOURS, CurveResult, add_legend, create_panels
from meanfield.support.wording import choose_step, format_number, qualify_error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINES_PRINTED = 12
_CURVE_POINTS = (801, 20_001)


@dataclass(frozen=True, kw_only=True, eq=False)
class Spectrum(CurveResult):
    """Lines whose rate is 2πΩ²·weight·δ(ω − frequency), for light on one wire.

    `omega` holds the probe's levels ε_k. The edge lines `g_plus` lie at ε_k − `splitting`, and
    `g_minus` at ε_k + `splitting`. If asked for, `bulk[k, ν]` lies at ε_k + `bulk_energies[ν]`
    for both states. `occupation` is the start state's probability of g+. `resolution` is the
    full width of Gaussian lines that halves the `contrast`. Weights are accurate to `error`,
    within the mean-field `theory` if the wire interacts.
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
        return find_dark_levels(self.omega, self.g_plus, self.g_minus)

    @property
    def dark_for_g_minus(self) -> Reals:
        """The levels at which g− absorbs under a millionth of what g+ does."""
        return find_dark_levels(self.omega, self.g_minus, self.g_plus)

    def compute_rate(
        self,
        omega: ArrayLike,
        *,
        width: float,
        state: str | Bloch | None = None,
        shape: str = "gaussian",
    ) -> Reals:
        """Γ(ω)/Ω² of `state` (by default, the start), with the bulk lines if they were asked for.

        Each line is "gaussian" or "lorentzian", of full `width` at half maximum.
        """
        plus = self.occupation
        if state is not None:
            plus = abs(resolve_states(state, 1, key="state")[0, 0]) ** 2
        centres = [self.omega - self.splitting, self.omega + self.splitting]
        weights = [plus * self.g_plus, (1 - plus) * self.g_minus]
        if self.bulk is not None:
            centres.append(self._list_bulk_frequencies())
            weights.append(self.bulk.ravel())
        return 2 * math.pi * broaden(omega, np.hstack(centres), np.hstack(weights), width, shape)

    def _list_bulk_frequencies(self) -> Reals:
        energies = np.zeros(0) if self.bulk_energies is None else self.bulk_energies
        return np.add.outer(self.omega, energies).ravel()

    def _sample_curves(self, width: float, frequencies: Reals) -> dict[str, Reals]:
        margin = 3 * width + abs(self.splitting)
        low, high = frequencies.min() - margin, frequencies.max() + margin
        grid = np.linspace(low, high, int(np.clip(10 * (high - low) / width, *_CURVE_POINTS)))
        plus, minus = (self.compute_rate(grid, width=width, state=s) for s in ("g+", "g-"))
        start = self.occupation * plus + (1 - self.occupation) * minus
        return {"omega": grid, "rate_g_plus": plus, "rate_g_minus": minus, "rate_start": start}

    def _list_lines(self) -> dict[str, Reals]:
        lines = {"omega": self.omega, "g_plus": self.g_plus, "g_minus": self.g_minus}
        physical = {} if self.omega_physical is None else {"omega_physical": self.omega_physical}
        return {**lines, "start": self.start, **physical}

    def _choose_format(self, name: str, column: Reals) -> Callable[[float], str]:
        if name.startswith("omega"):
            return functools.partial(format_number, step=choose_step(column))
        step = choose_step(np.concatenate([[0], self.g_plus, self.g_minus]))
        return functools.partial(format_number, step=step, error=self.error)

    def __str__(self) -> str:
        columns = self._list_lines()
        count = len(self.omega)
        formats = {name: self._choose_format(name, column) for name, column in columns.items()}
        lines = [
            f"Edge lines of wire {self.wire}; each has the rate 2 pi rabi^2 weight delta(omega)"
        ]
        lines.append("".join(f"{name:>18}" for name in columns))
        for row in range(count):
            if min(row, count - 1 - row) < _LINES_PRINTED / 2:
                cells = (formats[name](column[row]) for name, column in columns.items())
                lines.append("".join(f" {cell:>17}" for cell in cells))
            elif row == _LINES_PRINTED // 2:
                lines.append(f"{f'... {count - _LINES_PRINTED} more':>18}")
        lines.append(f"Weights are accurate to {self.error:.0e}{qualify_error(self.theory)}.")
        for name, dark in (("g+", self.dark_for_g_plus), ("g-", self.dark_for_g_minus)):
            listed = ", ".join(map(formats["omega"], dark[:4])) or "no level"
            rest = f" and {len(dark) - 4} more" if len(dark) > 4 else ""
            lines.append(f"{name} alone is dark at {listed}{rest}.")
        halved = f", halved by lines of width {self.resolution:.3g}" if self.resolution else ""
        lines.append(f"Read-out contrast {self.contrast:.3f}{halved}.")
        if self.bulk is not None and self.bulk.size:
            bulk = self._list_bulk_frequencies()
            span = f"from {bulk.min():.6g} to {bulk.max():.6g}"
            lines.append(f"Bulk lines of total weight {self.bulk.sum():.6g} run {span}.")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def to_dict(self) -> dict[str, Any]:
        names = ("wire", "splitting", "contrast", "resolution", "error")
        arrays = ("dark_for_g_plus", "dark_for_g_minus", "bulk", "bulk_energies")
        fields = {name: getattr(self, name) for name in arrays} | self._list_lines()
        curves = self.to_columns() if self.width else {}
        return {
            **{name: None if array is None else array.tolist() for name, array in fields.items()},
            **{name: getattr(self, name) for name in names},
            "curves": {name: curve.tolist() for name, curve in curves.items()} or None,
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        """The broadened curves if there is a `width`. Otherwise the lines: edge, then any bulk."""
        bulk = self._list_bulk_frequencies()
        if self.width:
            return self._sample_curves(self.width, np.append(self.omega, bulk))
        lines = self._list_lines()
        if self.bulk is None:
            return lines
        extra = dict.fromkeys(lines, self.bulk.ravel()) | {"omega": bulk}
        if self.omega_physical is not None:
            extra["omega_physical"] = bulk + (self.omega_physical[0] - self.omega[0])
        kinds = ["edge"] * len(self.omega) + ["bulk"] * len(bulk)
        return {name: np.append(lines[name], extra[name]) for name in lines} | {"kind": kinds}

    def draw(self) -> Figure:
        bulk = self._list_bulk_frequencies()
        figure, (sticks, edge, *whole) = create_panels(3 if bulk.size else 2)
        span = float(np.ptp(self.omega))
        width = self.width or max(min(span / 12, (self.resolution or span) / 2), span / 400)
        width = width or 0.01 * (max(abs(self.omega[0]), abs(self.splitting)) or 1.0)
        for index, (label, weights) in enumerate((("$g_+$", self.g_plus), ("$g_-$", self.g_minus))):
            frequencies = self.omega + (2 * index - 1) * self.splitting
            sticks.vlines(frequencies, 0, weights, COLOURS[index], linewidth=0.8)
            sticks.plot(frequencies, weights, "os"[index], markersize=3.5, label=label)
        sticks.set(ylabel="weight of edge line", ylim=(0, None))
        sticks.set_title(f"Absorption by wire {self.wire}", size="medium")
        sticks.sharex(edge)
        views = [(edge, width, self.omega)]
        if whole:
            everything = np.append(self.omega, bulk)
            views.append((whole[0], max(width, float(np.ptp(everything)) / 40), everything))
        for panel, line_width, frequencies in views:
            grid, plus, minus, start = self._sample_curves(line_width, frequencies).values()
            panel.plot(grid, plus, label="$g_+$")
            panel.plot(grid, minus, "--", label="$g_-$")
            if 0 < self.occupation < 1:
                panel.plot(grid, start, ":", label="start")
            panel.set(
                ylabel=f"rate $\\Gamma/\\Omega^2$\n(line width {line_width:.2g})", ylim=(0, None)
            )
        figure.axes[-1].set_xlabel(r"frequency $\omega$ (energy unit / $\hbar$)")
        for panel in figure.axes:
            add_legend(panel)
        return figure
