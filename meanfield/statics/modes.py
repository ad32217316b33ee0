"""All the Bogoliubov modes of a device, and its local density of states."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanfield.device import Device
from meanfield.statics.bogoliubov import Bogoliubov, measure_residual
from meanfield.statics.edge import Solution, solve_wires
from meanfield.statics.edge_result import EdgeModes, draw_profiles
from meanfield.statics.presentation import format_energy
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.layout import Block, Table
from meanfield.support.lineshapes import broaden
from meanfield.support.plotting import CurveResult, create_panels
from meanfield.support.wording import qualify_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A mode has a definite Q if it overlaps its mirror image this well: a choice far above rounding.
_DEFINITE_REFLECTION = 1 - 1e-9
_ENERGIES_PRINTED = 4
# The plotted density of states has this many energies, and lines five of their steps wide.
_PLOTTED_ENERGIES = 401
_LINE_WIDTHS_TO_TOP = 40


@dataclass(frozen=True, kw_only=True, eq=False)
class Modes(CurveResult):
    """H = Σ_ν energies[ν] γ†_ν γ_ν + constant, with γ†_ν = Σ_j u[j, ν] a†_j + v[j, ν] a_j.

    Energies are in the device's unit.

    Attributes:
        energies: The energy of each mode, rising.
        u: The particle amplitudes, with a row per site of all the wires and a column per mode.
        v: The hole amplitudes, in the same way.
        reflection: How each mode meets Q, the reflection Q a_j Q† = i a_N+1−j of each wire: +1 for
            Qγ†Q† = −iγ† (u even, v odd), −1 for +iγ†, and 0 for a mode with no definite Q.
        even_energy: The lowest many-body energy of even parity.
        odd_energy: The lowest many-body energy of odd parity.
        edge: Each wire's edge mode, with its phase and any notes.
        residual: A bound on the error of each of the `energies`.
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
        """The local density of states, A(j, E) = 2π Σ_ν |u|² δ(E − E_ν) + |v|² δ(E + E_ν).

        Args:
            energies: One E or an array of them, in the device's unit.
            width: The full width at half maximum of the line that stands in for each δ, in the
                same unit.
            shape: That of the line: "gaussian" or "lorentzian".

        Returns:
            A(j, E) in inverse units of energy. Its first axis is the site, and the others are
            those of `energies`.

        Raises:
            InputError: If an energy is not real, the width is not positive, the shape is unknown,
                or the result would not fit in memory.
        """
        particles = broaden(energies, self.energies, abs(self.u.T) ** 2, width, shape)
        holes = broaden(energies, -self.energies, abs(self.v.T) ** 2, width, shape)
        return 2 * math.pi * np.moveaxis(particles + holes, -1, 0)

    def _describe_accuracy(self) -> str:
        error = f"{self.residual:.0e}{qualify_error(self.edge.theory)}"
        return f"{len(self.energies)} modes, accurate to {error}"

    def _format_energies(self) -> list[str]:
        """The lowest few, and the highest."""
        lowest = self.energies[:_ENERGIES_PRINTED]
        cells = [format_energy(energy, self.residual) for energy in lowest]
        if len(self.energies) > _ENERGIES_PRINTED:
            cells += ["...", f"{self.energies[-1]:.10g}"]
        return cells

    def _format_lowest_states(self) -> list[tuple[str, str]]:
        return [("even", f"{self.even_energy:.12g}"), ("odd", f"{self.odd_energy:.12g}")]

    def __str__(self) -> str:
        energies = ", ".join(self._format_energies())
        states = ", ".join(" ".join(row) for row in self._format_lowest_states())
        return f"{self._describe_accuracy()}: {energies}\nLowest states: {states}\n{self.edge}"

    def _lay_out(self) -> list[Block]:
        return [
            Table([["energies", *self._format_energies()]], caption=self._describe_accuracy()),
            Table(self._format_lowest_states(), caption="Lowest states"),
            *self.edge._lay_out(),
        ]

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
        figure, (spectrum, density, profiles, gap) = create_panels(4)
        sites = len(self.energies)
        spectrum.plot(np.arange(1, sites + 1), self.energies, ".")
        spectrum.set(xlabel=r"mode $\nu$", ylabel=r"energy $E_\nu$ (energy unit)")
        self._draw_density_of_states(figure, density)
        draw_profiles(self.edge, profiles, gap)
        margin = 0.5 + sites / 100
        for panel in (density, profiles, gap):
            panel.set(xlabel="site $j$", xlim=(1 - margin, sites + margin))
        return figure

    def _draw_density_of_states(self, figure: Figure, panel: Axes) -> None:
        from matplotlib.colors import PowerNorm

        top = 1.1 * self.energies[-1] or 1.0
        energies = np.linspace(-top, top, _PLOTTED_ENERGIES)
        states = self.compute_density_of_states(energies, width=top / _LINE_WIDTHS_TO_TOP)
        extent = (0.5, len(states) + 0.5, -top, top)
        image = panel.imshow(
            states.T, "Greys", PowerNorm(0.5), aspect="auto", origin="lower", extent=extent
        )
        bar = panel.inset_axes((1.02, 0, 0.025, 1))
        figure.colorbar(image, cax=bar, label="density of states $A(j, E)$")
        panel.set_ylabel("$E$ (energy unit)")


def find_modes(device: Device) -> Modes:
    """Every Bogoliubov mode of the wires, after solving for the mean field if V is not zero.

    Args:
        device: The wires. Their probe, start state and pulses play no part.

    Returns:
        The modes. If a wire holds no good qubit, `edge.notes` says so.

    Raises:
        InputError: If the modes would not fit in memory, which grows as the square of the sites.

    Examples:
        >>> from meanfield import Wire
        >>> modes = find_modes(Device(wire=Wire(sites=8, J=1, delta=0.5, mu=0.25)))
        >>> modes.energies[:2].round(9).tolist()
        [0.004323959, 1.146776033]
    """
    solution = solve_wires(device)
    modes = solution.modes
    ground_energy = _find_ground_energy(solution)
    excited_energy = ground_energy + float(modes.energies[0])
    is_ground_even = modes.parity == 1
    return Modes(
        energies=modes.energies,
        u=modes.u,
        v=modes.v,
        reflection=_find_reflections(modes, device),
        even_energy=ground_energy if is_ground_even else excited_energy,
        odd_energy=excited_energy if is_ground_even else ground_energy,
        edge=solution.edge,
        residual=max(measure_residual(solution.hamiltonian, modes), solution.edge.residual),
    )


def _find_ground_energy(solution: Solution) -> float:
    """−(Σ_j μ_j + Σ_ν E_ν)/2 if V = 0. Otherwise that would count V twice, so it is <H>."""
    if solution.edge.mean_field:
        return solution.edge.mean_field.energy
    return -float(solution.hamiltonian.mu.sum() + solution.modes.energies.sum()) / 2


def _find_reflections(modes: Bogoliubov, device: Device) -> NDArray[np.int_]:
    overlap = _overlap_mirror_image(modes.u, device) - _overlap_mirror_image(modes.v, device)
    is_definite = abs(overlap) > _DEFINITE_REFLECTION
    return np.where(is_definite, overlap.round(), 0).astype(int)


def _overlap_mirror_image(factors: Numbers, device: Device) -> Reals:
    by_wire = factors.reshape(device.wire.count, device.wire.sites, -1)
    return np.asarray(np.einsum("wjn,wjn->n", by_wire.conj(), by_wire[:, ::-1]).real)
