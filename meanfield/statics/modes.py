"""All the Bogoliubov modes of a device, and its local density of states."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanfield.device import Device
from meanfield.statics.bogoliubov import measure_residual
from meanfield.statics.edge import solve_wires
from meanfield.statics.edge_result import EdgeModes, draw_profiles, format_energy
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.lineshapes import broaden
from meanfield.support.plotting import CurveResult, create_panels
from meanfield.support.wording import qualify_error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEFINITE_REFLECTION = 1 - 1e-9


@dataclass(frozen=True, kw_only=True, eq=False)
class Modes(CurveResult):
    """H = Σ_ν energies[ν] γ†_ν γ_ν + constant, with γ†_ν = Σ_j u[j, ν] a†_j + v[j, ν] a_j.

    The energies rise, and `residual` bounds their error. `even_energy` and `odd_energy` are the
    lowest many-body energies of each parity. `reflection` tells how a mode meets Q, the reflection
    Q a_j Q† = i a_N+1−j of each wire: +1 for Qγ†Q† = −iγ† (u even, v odd), −1 for +iγ†, and 0 for
    a mode with no definite Q.
    """

    energies: Reals
    u: Numbers
    v: Numbers
    reflection: NDArray[np.int_]
    even_energy: float
    odd_energy: float
    edge: EdgeModes
    residual: float

    def compute_density_of_states(
        self, energies: ArrayLike, *, width: float, shape: str = "gaussian"
    ) -> Reals:
        """A(j, E) = 2π Σ_ν |u|² δ(E − E_ν) + |v|² δ(E + E_ν), with a row per site.

        Each δ is a "gaussian" or "lorentzian" line of full `width` at half maximum.
        """
        particles = broaden(energies, self.energies, abs(self.u.T) ** 2, width, shape)
        holes = broaden(energies, -self.energies, abs(self.v.T) ** 2, width, shape)
        return 2 * math.pi * np.moveaxis(particles + holes, -1, 0)

    def __str__(self) -> str:
        lowest = ", ".join(format_energy(energy, self.residual) for energy in self.energies[:4])
        rest = f", ..., {self.energies[-1]:.10g}" if len(self.energies) > 4 else ""
        error = f"{self.residual:.0e}{qualify_error(self.edge.theory)}"
        return (
            f"{len(self.energies)} modes, accurate to {error}: {lowest}{rest}\n"
            f"Lowest states: even {self.even_energy:.12g}, odd {self.odd_energy:.12g}\n{self.edge}"
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "energies": self.energies.tolist(),
            "reflection": self.reflection.tolist(),
            "even_energy": self.even_energy,
            "odd_energy": self.odd_energy,
            **self.edge.to_dict(),
            "residual": self.residual,
        }

    def to_columns(self) -> dict[str, Any]:
        return {
            "mode": np.arange(1, len(self.energies) + 1),
            "energy": self.energies,
            "reflection": self.reflection,
            **self.edge.to_columns(),
        }

    def draw(self) -> Figure:
        from matplotlib.colors import PowerNorm

        figure, (spectrum, density, profiles, gap) = create_panels(4)
        count = len(self.energies)
        spectrum.plot(np.arange(1, count + 1), self.energies, ".")
        spectrum.set(xlabel=r"mode $\nu$", ylabel=r"energy $E_\nu$ (energy unit)")
        top = 1.1 * self.energies[-1] or 1.0
        states = self.compute_density_of_states(np.linspace(-top, top, 401), width=top / 40)
        extent = (0.5, count + 0.5, -top, top)
        image = density.imshow(
            states.T, "Greys", PowerNorm(0.5), aspect="auto", origin="lower", extent=extent
        )
        bar = density.inset_axes((1.02, 0, 0.025, 1))
        figure.colorbar(image, cax=bar, label="density of states $A(j, E)$")
        density.set_ylabel("$E$ (energy unit)")
        draw_profiles(self.edge, profiles, gap)
        for panel in (density, profiles, gap):
            panel.set(xlabel="site $j$", xlim=(0.5 - count / 100, count * 1.01 + 0.5))
        return figure


def find_modes(device: Device) -> Modes:
    """Every Bogoliubov mode of the wires, after solving for the mean field if V is not zero.

    >>> from meanfield import Wire
    >>> modes = find_modes(Device(wire=Wire(sites=8, J=1, delta=0.5, mu=0.25)))
    >>> modes.energies[:2].round(9).tolist()
    [0.004323959, 1.146776033]
    """
    hamiltonian, modes, edge, *_ = solve_wires(device)
    lowest = -float(hamiltonian.mu.sum() + modes.energies.sum()) / 2
    if edge.mean_field:
        lowest = edge.mean_field.energy
    even, odd = (lowest, lowest + float(modes.energies[0]))[:: modes.parity]
    reflection = _overlap_mirror_image(modes.u, device) - _overlap_mirror_image(modes.v, device)
    return Modes(
        energies=modes.energies,
        u=modes.u,
        v=modes.v,
        reflection=np.where(abs(reflection) > _DEFINITE_REFLECTION, reflection.round(), 0).astype(
            int
        ),
        even_energy=even,
        odd_energy=odd,
        edge=edge,
        residual=max(measure_residual(hamiltonian, modes), edge.residual),
    )


def _overlap_mirror_image(factors: Numbers, device: Device) -> Reals:
    by_wire = factors.reshape(device.wire.count, device.wire.sites, -1)
    return np.asarray(np.einsum("wjn,wjn->n", by_wire.conj(), by_wire[:, ::-1]).real)
