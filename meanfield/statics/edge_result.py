"""The edge modes of a device, as a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from meanfield.statics.gap_result import Gap
from meanfield.statics.lowest_mode import measure_overlap
from meanfield.statics.phase import PHASES
from meanfield.statics.presentation import format_energy, label_gap_axis, list_by_site, number_sites
from meanfield.statics.quadratic import to_coherence_factors
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import COLOURS, CurveResult, add_legend, create_panels
from meanfield.support.wording import qualify_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS_UP_TO_SITES = 200
_PROFILE_ENTRIES_PRINTED = 5


class _Row(NamedTuple):
    """The cells of one wire in the summary."""

    wire: str
    phase: str
    splitting: str
    bulk_gap: str
    overlap: str

    def align(self) -> str:
        numbers = f"{self.splitting:>18}{self.bulk_gap:>12}{self.overlap:>13}"
        return f"{self.wire:>4}  {self.phase:12}{numbers}"


_HEADER = _Row("wire", "phase", "splitting", "bulk gap", "end overlap")


@dataclass(frozen=True, kw_only=True, eq=False)
class EdgeModes(CurveResult):
    """Each wire's edge mode g, whose vacuum g− is even.

    The first axis of every array is the wire. Energies are in the device's unit.

    Attributes:
        left: L = g + g† is Σ_j left[w, j, 0] (a_j + a†_j) + left[w, j, 1] i(a_j − a†_j), with j
            over the sites of all the wires.
        right: R = i(g − g†), in the same way.
        splitting: E(g+) − E(g−).
        bulk_gap: The next energy above the edge mode. It is infinite on a wire of one site.
        is_gap_estimated: Whether `bulk_gap` is only a bound from above.
        invariant: −1 for a topological wire, +1 for a trivial one, and 0 where no gap is shown:
            the wire is gapless, or is among the `undecided_wires`.
        delta: The gap Δ_j from each site j of a wire to the next, with what V induces.
        residual: A bound on the error of `splitting`.
        mean_field: The self-consistent solution if the wires interact, and otherwise None.
        notes: Why a wire holds no good qubit, and whether the "hfb" theory finds another phase.
        undecided_wires: The wires, counted from 1, whose phase could not be shown.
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
        """The u of g†_w = Σ_j u[w, j] a†_j + v[w, j] a_j, with j over all the wires' sites."""
        u, _ = self._find_coherence_factors()
        return u

    @property
    def v(self) -> Numbers:
        """The v of g†_w = Σ_j u[w, j] a†_j + v[w, j] a_j, with j over all the wires' sites."""
        _, v = self._find_coherence_factors()
        return v

    @property
    def f0(self) -> Numbers:
        """L = Σ_j f0(j) a†_j + h.c. on each wire's own sites. It is real if Δ is."""
        left = _keep_own_sites(self.left)
        if np.any(left[..., 1]):
            return np.asarray(left[..., 0] - 1j * left[..., 1])
        return left[..., 0]

    @property
    def overlap(self) -> Reals:
        """Σ_j min(|L_j|², |R_j|²): 0 for separate ends, 1 for an ordinary fermion."""
        pairs = zip(self.left, self.right, strict=True)
        return np.array([measure_overlap(left, right) for left, right in pairs])

    def _find_coherence_factors(self) -> tuple[Numbers, Numbers]:
        count = len(self.left)
        u, v = to_coherence_factors(self.left.reshape(count, -1).T, self.right.reshape(count, -1).T)
        return u.T, v.T

    def _format_rows(self) -> list[_Row]:
        rows = zip(self.phase, self.splitting, self.bulk_gap, self.overlap, strict=True)
        return [
            _Row(
                wire=str(wire),
                phase=phase,
                splitting=format_energy(splitting, self.residual),
                bulk_gap=f"under {gap:.3g}" if self.is_gap_estimated else f"{gap:.6g}",
                overlap=f"{overlap:.4f}",
            )
            for wire, (phase, splitting, gap, overlap) in enumerate(rows, start=1)
        ]

    def _describe_profile(self) -> str:
        """A few entries of the first wire's f0, around its peak."""
        f0 = self.f0[0]
        count = _PROFILE_ENTRIES_PRINTED
        peak = int(np.argmax(abs(f0)))
        first = max(0, min(peak - count // 2, len(f0) - count))
        rounded = np.round(f0[first : first + count], 6) + 0.0  # Adding 0.0 turns −0.0 into 0.0.
        entries = ", ".join(f"{value:.6f}" for value in rounded)
        return f"f0 of wire 1 from site {first + 1}: {entries}"

    def _describe_accuracy(self) -> str:
        error = f"{self.residual:.0e}{qualify_error(self.theory)}"
        return f"The splitting, E(g+) - E(g-), is accurate to {error}."

    def _format_notes(self) -> list[str]:
        return [f"Note: {note}" for note in self.notes]

    def __str__(self) -> str:
        lines = [row.align() for row in (_HEADER, *self._format_rows())]
        lines += [self._describe_profile(), self._describe_accuracy()]
        if self.mean_field:
            lines.append(str(self.mean_field))
        return "\n".join([*lines, *self._format_notes()])

    def _lay_out(self) -> list[Block]:
        blocks: list[Block] = [Table(self._format_rows(), header=_HEADER)]
        blocks += [self._describe_profile(), self._describe_accuracy()]
        if self.mean_field:
            blocks += self.mean_field._lay_out()
        return [*blocks, *self._format_notes()]

    def to_dict(self) -> dict[str, Any]:
        rows = zip(
            self.splitting,
            self.f0,
            self.invariant,
            self.phase,
            self.bulk_gap,
            self.overlap,
            strict=True,
        )
        wires = [
            {
                "splitting": float(splitting),
                "f0": f0.real.tolist(),
                "f0_im": f0.imag.tolist(),
                "invariant": invariant,
                "phase": phase,
                "bulk_gap": float(gap) if np.isfinite(gap) else None,
                "overlap": float(overlap),
            }
            for splitting, f0, invariant, phase, gap, overlap in rows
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
        return {
            **number_sites(*f0.shape),
            "f0_re": f0.real.ravel(),
            "f0_im": f0.imag.ravel(),
            "right_abs": np.linalg.norm(_keep_own_sites(self.right), axis=-1).ravel(),
            "delta_re": list_by_site(self.delta.real),
            "delta_im": list_by_site(self.delta.imag),
        }

    def draw(self) -> Figure:
        figure, (profiles, gap) = create_panels(2, share_x=True)
        draw_profiles(self, profiles, gap)
        gap.set_xlabel("site $j$")
        return figure


def draw_profiles(edge: EdgeModes, profiles: Axes, gap: Axes) -> None:
    """Draw L and R in one panel and the gap in another, against the sites of all the wires."""
    f0 = edge.f0
    right = _keep_own_sites(edge.right)
    if np.iscomplexobj(f0):
        curves = {"$|L|$": abs(f0), "$|R|$": np.linalg.norm(right, axis=-1)}
    else:
        curves = {"$L$: $f_0(j)$": f0, "$R$": right[..., 1]}
    style = ".-" if f0.size <= _MARKERS_UP_TO_SITES else "-"
    sites = np.arange(1, f0.size + 1).reshape(f0.shape)
    for colour, (label, by_wire) in zip(COLOURS, curves.items(), strict=False):
        lines = profiles.plot(sites.T, by_wire.T, style, color=colour, linewidth=1)
        lines[0].set_label(label)
    profiles.set_ylabel("Majorana amplitude")
    add_legend(profiles)
    gap.plot(sites[:, :-1].T + 0.5, abs(edge.delta).T, style, color=COLOURS[2], linewidth=1)
    label_gap_axis(gap, edge.delta)


def _keep_own_sites(majoranas: Reals) -> Reals:
    """Each wire's Majorana on the sites of that wire alone."""
    count = len(majoranas)
    wires = np.arange(count)
    return majoranas.reshape(count, count, -1, 2)[wires, wires]
