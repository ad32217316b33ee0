"""The self-consistent gap of open wires."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from meanfield.device import Device
from meanfield.device.evolution import check_tolerance
from meanfield.statics.anderson import find_fixed_point
from meanfield.statics.bogoliubov import Bogoliubov, diagonalize, join, require_room
from meanfield.statics.interaction import (
    Correlations,
    Interacting,
    build_interacting,
    is_interacting,
)
from meanfield.statics.quadratic import Quadratic, build_wires
from meanfield.support.arrays import EPSILON, Numbers, Reals
from meanfield.support.checks import check_integer
from meanfield.support.plotting import CurveResult, add_legend, create_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class Gap(CurveResult):
    """The mean field of the lowest state. Arrays have a row per wire.

    `delta`, `J` and `mu` are the device's, plus what V induces. `pairing` is <a_j+1 a_j>, and
    `energy` is the theory's <H>. `residual` is the largest change that one more iteration would
    make in `pairing` or, in "hfb", in `density` or <a†_j+1 a_j>.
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
    _hamiltonian: Quadratic = field(repr=False)

    @property
    def converged(self) -> bool:
        """Whether the residual is within the tolerance."""
        return self.residual <= self.tolerance

    @property
    def notes(self) -> tuple[str, ...]:
        """What a result that rests on this mean field must say of it."""
        failure = f"the mean field did not converge (residual {self.residual:.0e})."
        return () if self.converged else (failure,)

    def __str__(self) -> str:
        verdict = "converged" if self.converged else "NOT CONVERGED"
        sizes = abs(self.delta) if self.delta.size else np.zeros(1)
        return (
            f'Mean field ("{self.theory}"): |delta| from {sizes.min():.8g} to {sizes.max():.8g}, '
            f"{self.density.sum():.6g} atoms, energy {self.energy:.10g}\n"
            f"  {verdict} after {self.iterations} iterations, residual {self.residual:.1e}"
        )

    def to_dict(self) -> dict[str, Any]:
        scalars = ("theory", "energy", "residual", "tolerance", "iterations", "converged")
        return {
            **{name: getattr(self, name) for name in scalars},
            "delta": self.delta.real.ravel().tolist(),
            "delta_im": self.delta.imag.ravel().tolist(),
            "density": self.density.ravel().tolist(),
        }

    def to_columns(self) -> dict[str, Any]:
        wires, sites = np.indices(self.mu.shape).reshape(2, -1) + 1
        return {
            "wire": wires,
            "site": sites,
            "density": self.density.ravel(),
            "mu": self.mu.ravel(),
            "delta_re": list_by_site(self.delta.real),
            "delta_im": list_by_site(self.delta.imag),
        }

    def draw(self) -> Figure:
        figure, (gap, density) = create_panels(2, share_x=True)
        for wire, sites in enumerate(np.arange(1, self.mu.size + 1).reshape(self.mu.shape)):
            gap.plot(sites[:-1] + 0.5, abs(self.delta[wire]), ".-", label=f"wire {wire + 1}")
            density.plot(sites, self.density[wire], ".-")
        gap.set(ylabel=r"gap $|\Delta_j|$ (energy unit)")
        gap.set_ylim(0, 1.15 * abs(self.delta).max(initial=0) or 1)
        gap.set_title(f'"{self.theory}" theory, residual {self.residual:.0e}', size="medium")
        density.set(xlabel="site $j$", ylabel=r"density $\langle n_j\rangle$", ylim=(-0.05, 1.05))
        if len(self.mu) > 1:
            add_legend(gap)
        return figure


def solve_gap(device: Device, *, tolerance: float = 1e-12, max_iterations: int = 1000) -> Gap:
    """Iterate Δ_j = Δ_imposed − V<a_j+1 a_j> in the lowest state, from a paired start.

    With `theory = "hfb"` the Hartree and Fock fields are iterated too. The result is a local
    minimum of the energy; if the iteration fails, `converged` is False.

    >>> from meanfield import Wire
    >>> wire = Wire(sites=10, J=1, delta="self-consistent", mu=0, V=-4)
    >>> solve_gap(Device(wire=wire)).delta.round(9).tolist()
    [[1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]]
    """
    tolerance = check_tolerance(tolerance)
    require_room(device.total_sites, is_real=True)
    model = build_interacting(device)
    guess = _guess_state(model, device)

    def update(point: Reals) -> tuple[Reals, float]:
        state = _find_ground_state(model.decouple(_unpack(point, guess)), device)
        return _pack(state, model), model.measure_energy(state)

    scale = model.bare.bound_energy() + abs(model.V).max(initial=0)
    point, residual, iterations = find_fixed_point(
        update,
        _pack(guess, model),
        tolerance=tolerance,
        energy_noise=16 * EPSILON * scale * device.total_sites,
        max_iterations=check_integer("max_iterations", max_iterations, least=1),
    )
    hamiltonian = model.decouple(_unpack(point, guess))
    state = _find_ground_state(hamiltonian, device)
    return Gap(
        theory=device.wire.theory,
        delta=arrange_by_wire(hamiltonian.delta, device),
        J=arrange_by_wire(hamiltonian.J, device),
        mu=hamiltonian.mu.reshape(device.wire.count, -1),
        density=state.density.reshape(device.wire.count, -1),
        pairing=arrange_by_wire(state.pairing, device),
        energy=model.measure_energy(state),
        residual=residual,
        tolerance=tolerance,
        iterations=iterations,
        _hamiltonian=hamiltonian,
    )


def find_mean_field(device: Device) -> tuple[Quadratic, Gap | None]:
    """The wires' quadratic Hamiltonian, and the iteration behind it if they interact."""
    if not is_interacting(device):
        return build_wires(device), None
    gap = solve_gap(device)
    return gap._hamiltonian, gap


def diagonalize_parts(hamiltonian: Quadratic, device: Device) -> list[Bogoliubov]:
    """The modes of each wire that stands alone, or of the array as a whole."""
    if device.array:
        return [diagonalize(hamiltonian)]
    sites = device.wire.sites
    return [diagonalize(hamiltonian.select_wire(w, sites)) for w in range(device.wire.count)]


def arrange_by_wire(on_bonds: Numbers, device: Device) -> Numbers:
    """The values on the bonds along the wires, with a row per wire."""
    count, sites = device.wire.count, device.wire.sites
    return on_bonds[: count * (sites - 1)].reshape(count, sites - 1)


def list_by_site(on_bonds: Reals) -> list[float | None]:
    """A CSV column with each bond in the row of its first site."""
    return [value for row in on_bonds.tolist() for value in (*row, None)]


def _find_ground_state(hamiltonian: Quadratic, device: Device) -> Correlations:
    modes = join(diagonalize_parts(hamiltonian, device))
    first, second = hamiltonian.bonds.T
    holes = modes.v[first].conj()
    return Correlations(
        density=np.linalg.norm(modes.v, axis=1) ** 2,
        hopping=np.einsum("bn,bn->b", modes.v[second], holes),
        pairing=np.einsum("bn,bn->b", modes.u[second], holes),
    )


def _guess_state(model: Interacting, device: Device) -> Correlations:
    """Half filled, and as strongly paired along the wires as they can be."""
    bare = model.bare
    pairing = np.zeros(len(bare.bonds), dtype=float if bare.is_real else complex)
    along = slice(device.total_sites - device.wire.count)
    seed = 0.25 if device.wire.is_self_consistent and device.wire.V < 0 else 0.0
    pairing[along] = 0.25 * np.sign(bare.delta[along]) + seed
    return Correlations(np.full(bare.sites, 0.5), 0.25 * np.sign(bare.J) + 0 * pairing, pairing)


def _pack(state: Correlations, model: Interacting) -> Reals:
    """The correlations as real unknowns, with zeros for those that the theory ignores."""
    kept, acting = float(model.has_hartree_fock and model.V.any()), model.V != 0
    on_bonds = np.append(kept * acting * state.hopping, acting * state.pairing)
    return np.concatenate([kept * state.density, on_bonds.real, on_bonds.imag])


def _unpack(point: Reals, like: Correlations) -> Correlations:
    real, imaginary = point[len(like.density) :].reshape(2, 2, -1)
    hopping, pairing = real + 1j * imaginary if np.iscomplexobj(like.pairing) else real
    return Correlations(point[: len(like.density)], hopping, pairing)
