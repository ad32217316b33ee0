"""The edge modes of a device, as a result."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from meanfield.statics.gap import Gap, list_by_site
from meanfield.statics.lowest_mode import measure_overlap
from meanfield.statics.phase import PHASES
from meanfield.statics.quadratic import to_coherence_factors
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.plotting import COLOURS, CurveResult, add_legend, create_panels
from meanfield.support.wording import qualify_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS_UP_TO = 200


@dataclass(frozen=True, kw_only=True, eq=False)
class EdgeModes(CurveResult):
    """Each wire's edge mode g, whose vacuum g− is even. The first axis is always the wire.

    L = g + g† is Σ_j left[w, j, 0] (a_j + a†_j) + left[w, j, 1] i(a_j − a†_j), with j over the
    sites of all the wires; R = i(g − g†) is made of `right` in the same way. `splitting` is
    E(g+) − E(g−), and `residual` bounds its error. `bulk_gap` is the next energy up (a bound from
    above if `is_gap_estimated`). `invariant` is −1 for a topological wire, +1 for a trivial one,
    and 0 where no gap is shown: the wire is gapless, or is among the `undecided_wires`. `notes`
    says why a wire holds no good qubit, and when the "hfb" theory finds another phase.
    """

    left: Reals
    right: Reals
    splitting: Reals
    bulk_gap: Reals
    is_gap_estimated: bool
    invariant: tuple[int, ...]
    delta: Numbers
    residual: float
    mean_field: Gap | None
    notes: tuple[str, ...] = ()
    undecided_wires: tuple[int, ...] = ()

    @property
    def phase(self) -> tuple[str, ...]:
        """For each wire: "topological", "trivial" or "gapless" if shown, or else "undecided"."""
        return tuple(
            "undecided" if wire in self.undecided_wires else PHASES[invariant]
            for wire, invariant in enumerate(self.invariant, start=1)
        )

    @property
    def theory(self) -> str | None:
        """The mean-field theory that stands in for the interaction, if there is one."""
        return self.mean_field.theory if self.mean_field else None

    @property
    def u(self) -> Numbers:
        """g†_w = Σ_j u[w, j] a†_j + v[w, j] a_j, with j over the sites of all the wires."""
        return self._find_factors()[0]

    @property
    def v(self) -> Numbers:
        """See `u`."""
        return self._find_factors()[1]

    @property
    def f0(self) -> Numbers:
        """L = Σ_j f0(j) a†_j + h.c. on each wire's own sites. It is real if Δ is."""
        x, y = np.moveaxis(self._keep_own_sites(self.left), -1, 0)
        return np.asarray(x - 1j * y if np.any(y) else x)

    @property
    def overlap(self) -> Reals:
        """Σ_j min(|L_j|², |R_j|²): 0 for separate ends, 1 for an ordinary fermion."""
        pairs = zip(self.left, self.right, strict=True)
        return np.array([measure_overlap(left, right) for left, right in pairs])

    def _find_factors(self) -> tuple[Numbers, Numbers]:
        count = len(self.left)
        u, v = to_coherence_factors(self.left.reshape(count, -1).T, self.right.reshape(count, -1).T)
        return u.T, v.T

    def _keep_own_sites(self, vectors: Reals) -> Reals:
        wires = np.arange(len(vectors))
        return vectors.reshape(len(wires), len(wires), -1, 2)[wires, wires]

    def __str__(self) -> str:
        lines = [f"{'wire':>4}  {'phase':12}{'splitting':>18}{'bulk gap':>12}{'end overlap':>13}"]
        rows = zip(self.phase, self.splitting, self.bulk_gap, self.overlap, strict=True)
        for wire, (phase, splitting, gap, overlap) in enumerate(rows, start=1):
            gap_text = f"under {gap:.3g}" if self.is_gap_estimated else f"{gap:.6g}"
            lines.append(
                f"{wire:4}  {phase:12}{format_energy(splitting, self.residual):>18}"
                f"{gap_text:>12}{overlap:13.4f}"
            )
        f0 = self.f0[0]
        peak = int(np.argmax(abs(f0)))
        first = max(0, min(peak - 2, len(f0) - 5))
        shown = ", ".join(f"{np.round(value, 6) + 0:.6f}" for value in f0[first : first + 5])
        lines.append(f"f0 of wire 1 from site {first + 1}: {shown}")
        error = f"{self.residual:.0e}{qualify_error(self.theory)}"
        lines.append(f"The splitting, E(g+) - E(g-), is accurate to {error}.")
        if self.mean_field:
            lines.append(str(self.mean_field))
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def to_dict(self) -> dict[str, Any]:
        f0, overlap = self.f0, self.overlap
        wires = [
            {
                "splitting": float(self.splitting[wire]),
                "f0": f0[wire].real.tolist(),
                "f0_im": f0[wire].imag.tolist(),
                "invariant": invariant,
                "phase": self.phase[wire],
                "bulk_gap": float(gap) if np.isfinite(gap) else None,
                "overlap": float(overlap[wire]),
            }
            for wire, (invariant, gap) in enumerate(zip(self.invariant, self.bulk_gap, strict=True))
        ]
        return {
            **wires[0],
            "wires": wires,
            "delta": self.delta.real.ravel().tolist(),
            "delta_im": self.delta.imag.ravel().tolist(),
            "is_gap_estimated": self.is_gap_estimated,
            "residual": self.residual,
            "mean_field": self.mean_field.to_dict() if self.mean_field else None,
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        f0 = self.f0
        wires, sites = np.indices(f0.shape).reshape(2, -1) + 1
        return {
            "wire": wires,
            "site": sites,
            "f0_re": f0.real.ravel(),
            "f0_im": f0.imag.ravel(),
            "right_abs": np.linalg.norm(self._keep_own_sites(self.right), axis=-1).ravel(),
            "delta_re": list_by_site(self.delta.real),
            "delta_im": list_by_site(self.delta.imag),
        }

    def draw(self) -> Figure:
        figure, (profiles, gap) = create_panels(2, share_x=True)
        draw_profiles(self, profiles, gap)
        gap.set_xlabel("site $j$")
        return figure


def format_energy(energy: float, error: float) -> str:
    """An energy with at most ten digits, and none beyond its error.

    >>> format_energy(1.23456e-13, 1e-15), format_energy(-3e-32, 1e-15)
    ('1.23e-13', '0')
    """
    return f"{round(float(energy), -math.ceil(math.log10(error))) + 0.0:.10g}"


def draw_profiles(edge: EdgeModes, profiles: Axes, gap: Axes) -> None:
    """Draw L and R in one panel and the gap in another, against the sites of all the wires."""
    f0, right = edge.f0, edge._keep_own_sites(edge.right)
    if np.iscomplexobj(f0):
        curves = {"$|L|$": abs(f0), "$|R|$": np.linalg.norm(right, axis=-1)}
    else:
        curves = {"$L$: $f_0(j)$": f0, "$R$": right[..., 1]}
    style = ".-" if f0.size <= _MARKERS_UP_TO else "-"
    sites = np.arange(1, f0.size + 1).reshape(f0.shape)
    for colour, (label, rows) in zip(COLOURS, curves.items(), strict=False):
        profiles.plot(sites.T, rows.T, style, color=colour, linewidth=1)[0].set_label(label)
    profiles.set_ylabel("Majorana amplitude")
    add_legend(profiles)
    gap.plot(sites[:, :-1].T + 0.5, abs(edge.delta).T, style, color=COLOURS[2], linewidth=1)
    gap.set(ylabel=r"gap $|\Delta_j|$ (energy unit)")
    gap.set_ylim(0, 1.15 * abs(edge.delta).max(initial=0) or 1)
