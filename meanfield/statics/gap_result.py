"""The self-consistent mean field of a device, as a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from meanfield.statics.presentation import label_gap_axis, list_by_site, number_sites
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult, add_legend, create_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class Gap(CurveResult):
    """The mean field of the lowest state. Arrays have a row per wire.

    Energies are in the device's unit. `delta`, `J` and `mu` are the device's, plus what V induces.

    Attributes:
        theory: "pairing" or "hfb".
        delta: The gap Δ_j from each site j of a wire to the next.
        J: The hopping from each site of a wire to the next.
        mu: The chemical potential on each site.
        density: <n_j> on each site.
        pairing: <a_j+1 a_j> from each site of a wire to the next.
        energy: The theory's <H>.
        residual: The largest change that one more iteration would make in `pairing` or, in "hfb",
            in `density` or <a†_j+1 a_j>.
        tolerance: The residual that was asked for.
        iterations: The number of iterations made.
    """

    theory: str
    delta: Numbers
    J: Numbers
    mu: Reals
    density: Reals
    pairing: Numbers
    energy: float
    residual: float
    tolerance: float
    iterations: int

    @property
    def converged(self) -> bool:
        """Whether the residual is within the tolerance."""
        return self.residual <= self.tolerance

    @property
    def notes(self) -> tuple[str, ...]:
        """What a result that rests on this mean field must say of it."""
        if self.converged:
            return ()
        return (f"the mean field did not converge (residual {self.residual:.0e}).",)

    def _write_title(self) -> str:
        return f'Mean field ("{self.theory}")'

    def _format_cells(self) -> dict[str, str]:
        sizes = abs(self.delta) if self.delta.size else np.zeros(1)
        return {
            "|delta|": f"from {sizes.min():.8g} to {sizes.max():.8g}",
            "atoms": f"{self.density.sum():.6g}",
            "energy": f"{self.energy:.10g}",
        }

    def _describe_convergence(self) -> str:
        verdict = "converged" if self.converged else "NOT CONVERGED"
        return f"{verdict} after {self.iterations} iterations, residual {self.residual:.1e}"

    def __str__(self) -> str:
        cells = self._format_cells()
        return (
            f"{self._write_title()}: |delta| {cells['|delta|']}, {cells['atoms']} atoms, "
            f"energy {cells['energy']}\n  {self._describe_convergence()}"
        )

    def _lay_out(self) -> list[Block]:
        rows = [*self._format_cells().items(), ("iteration", self._describe_convergence())]
        return [Table(rows, caption=self._write_title())]

    def to_dict(self) -> dict[str, Any]:
        return {
            "theory": self.theory,
            "energy": self.energy,
            "residual": self.residual,
            "tolerance": self.tolerance,
            "iterations": self.iterations,
            "converged": self.converged,
            "delta": self.delta.real.ravel().tolist(),
            "delta_im": self.delta.imag.ravel().tolist(),
            "density": self.density.ravel().tolist(),
        }

    def to_columns(self) -> dict[str, Any]:
        return {
            **number_sites(*self.mu.shape),
            "density": self.density.ravel(),
            "mu": self.mu.ravel(),
            "delta_re": list_by_site(self.delta.real),
            "delta_im": list_by_site(self.delta.imag),
        }

    def draw(self) -> Figure:
        figure, (gap, density) = create_panels(2, share_x=True)
        sites_by_wire = np.arange(1, self.mu.size + 1).reshape(self.mu.shape)
        for wire, sites in enumerate(sites_by_wire):
            gap.plot(sites[:-1] + 0.5, abs(self.delta[wire]), ".-", label=f"wire {wire + 1}")
            density.plot(sites, self.density[wire], ".-")
        label_gap_axis(gap, self.delta)
        gap.set_title(f'"{self.theory}" theory, residual {self.residual:.0e}', size="medium")
        density.set(xlabel="site $j$", ylabel=r"density $\langle n_j\rangle$", ylim=(-0.05, 1.05))
        if len(self.mu) > 1:
            add_legend(gap)
        return figure
