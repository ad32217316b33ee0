"""The self-consistent mean field, by fixed-point iteration on the correlations.

One iteration decouples V with the present correlations, diagonalizes the quadratic Hamiltonian
that results, and measures the correlations of its ground state:

    <n_j> = Σ_ν |v_jν|²,    <a†_j a_i> = Σ_ν v_jν v*_iν,    <a_j a_i> = Σ_ν u_jν v*_iν.
"""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.device.evolution import check_tolerance
from meanfield.device.terms import list_wire_terms
from meanfield.statics.anderson import find_fixed_point
from meanfield.statics.bogoliubov import Bogoliubov, diagonalize, diagonalize_by_wire, require_room
from meanfield.statics.gap_result import Gap
from meanfield.statics.interaction import Correlations, Interacting, build_interacting
from meanfield.statics.quadratic import Quadratic
from meanfield.statics.wires import are_wires_coupled, list_bonds_along_wires, sum_along_wires
from meanfield.support.arrays import EPSILON, Indices, Reals
from meanfield.support.checks import check_integer

__all__ = ["Gap", "MeanFieldWires", "find_mean_field", "iterate_mean_field", "solve_gap"]

_TOLERANCE = 1e-12
_MAX_ITERATIONS = 1000
# An allowance for the rounding of the energy: for each site, in units of the bound on a mode's.
_ENERGY_NOISE = 16 * EPSILON
# |<a†_j+1 a_j>| and |<a_j+1 a_j>| at J = Δ and μ = 0, where a wire is most strongly paired.
_KITAEV_CORRELATION = 0.25


class MeanFieldWires(NamedTuple):
    """The wires' quadratic Hamiltonian, and the iteration behind it if they interact."""

    hamiltonian: Quadratic
    gap: Gap | None


def solve_gap(
    device: Device, *, tolerance: float = _TOLERANCE, max_iterations: int = _MAX_ITERATIONS
) -> Gap:
    """Iterate Δ_j = Δ_imposed − V<a_j+1 a_j> in the lowest state, from a paired start.

    With `theory = "hfb"` the Hartree and Fock fields are iterated too.

    Args:
        device: The wires. Their probe, start state and pulses play no part.
        tolerance: The iteration stops once it changes no correlation by more than this. The
            correlations are pure numbers.
        max_iterations: The most iterations to make. Each diagonalizes the wires once.

    Returns:
        The mean field at a local minimum of the energy. If the iteration fails, it is the last
        one accepted, and `converged` is False.

    Raises:
        InputError: If an option is out of range, or the modes would not fit in memory.

    Examples:
        >>> from meanfield import Wire
        >>> wire = Wire(sites=10, J=1, delta="self-consistent", mu=0, V=-4)
        >>> solve_gap(Device(wire=wire)).delta.round(9).tolist()
        [[1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]]
    """
    _, gap = iterate_mean_field(device, check_tolerance(tolerance), max_iterations)
    return gap


def find_mean_field(device: Device) -> MeanFieldWires:
    """The wires' own Hamiltonian if V = 0, and otherwise that of `solve_gap`."""
    terms = list_wire_terms(device)
    if not terms.is_interacting:
        return MeanFieldWires(Quadratic.from_terms(terms), gap=None)
    return MeanFieldWires(*iterate_mean_field(device, _TOLERANCE, _MAX_ITERATIONS))


def iterate_mean_field(
    device: Device, tolerance: float, max_iterations: int
) -> tuple[Quadratic, Gap]:
    """The result of `solve_gap`, after the mean-field Hamiltonian on every bond."""
    require_room(device.total_sites, is_real=True)
    count = device.wire.count
    sites = device.wire.sites
    model = build_interacting(device)
    guess = _guess_correlations(model, device)
    diagonalize_separately = functools.partial(diagonalize_by_wire, sites=sites)
    find_modes = diagonalize if are_wires_coupled(device) else diagonalize_separately

    def update(point: Reals) -> tuple[Reals, float]:
        modes = find_modes(model.decouple(_to_correlations(point, like=guess)))
        state = _measure_correlations(modes, model.bare.bonds)
        return _to_point(state, model), model.measure_energy(state)

    scale = model.bare.bound_energy() + abs(model.V).max(initial=0)
    fixed = find_fixed_point(
        update,
        _to_point(guess, model),
        tolerance=tolerance,
        energy_noise=_ENERGY_NOISE * scale * device.total_sites,
        max_iterations=check_integer("max_iterations", max_iterations, least=1),
    )
    hamiltonian = model.decouple(_to_correlations(fixed.point, like=guess))
    modes = find_modes(hamiltonian)
    fields = sum_along_wires(hamiltonian, sites)
    along_wires = _measure_correlations(modes, list_bonds_along_wires(count, sites))
    return hamiltonian, Gap(
        theory=device.wire.theory,
        delta=fields.delta,
        J=fields.J,
        mu=hamiltonian.mu.reshape(count, sites),
        density=along_wires.density.reshape(count, sites),
        pairing=along_wires.pairing.reshape(count, sites - 1),
        energy=model.measure_energy(_measure_correlations(modes, hamiltonian.bonds)),
        residual=fixed.residual,
        tolerance=tolerance,
        iterations=fixed.iterations,
    )


def _measure_correlations(modes: Bogoliubov, bonds: Indices) -> Correlations:
    """The correlations on these bonds, in the vacuum of the modes."""
    first, second = bonds.T
    holes = modes.v[first].conj()
    return Correlations(
        density=np.linalg.norm(modes.v, axis=1) ** 2,
        hopping=np.einsum("bn,bn->b", modes.v[second], holes),
        pairing=np.einsum("bn,bn->b", modes.u[second], holes),
    )


def _guess_correlations(model: Interacting, device: Device) -> Correlations:
    """Half filled, and as strongly paired within each wire as it can be."""
    bare = model.bare
    pairing_signs = np.sign(bare.delta)
    if device.wire.is_self_consistent:
        # Δ = 0 is a fixed point, so attraction needs a seed. It is odd in the bond's direction.
        first, second = bare.bonds.T
        is_within_wire = first // device.wire.sites == second // device.wire.sites
        is_seeded = is_within_wire & (model.V < 0) & (bare.delta == 0)
        pairing_signs = np.where(is_seeded, np.sign(second - first), pairing_signs)
    kind = float if bare.is_real else complex
    return Correlations(
        density=np.full(bare.sites, 0.5),
        hopping=_KITAEV_CORRELATION * np.sign(bare.J).astype(kind),
        pairing=_KITAEV_CORRELATION * pairing_signs.astype(kind),
    )


def _to_point(state: Correlations, model: Interacting) -> Reals:
    """The correlations as one real vector: the density, then the real and imaginary parts on bonds.

    Those that make no field are set to zero, so that they do not count in the residual.
    """
    has_interaction = model.V != 0
    has_normal_fields = model.has_hartree_fock and has_interaction.any()
    density = np.where(has_normal_fields, state.density, 0.0)
    hopping = np.where(has_normal_fields & has_interaction, state.hopping, 0.0)
    pairing = np.where(has_interaction, state.pairing, 0.0)
    return np.concatenate([density, hopping.real, pairing.real, hopping.imag, pairing.imag])


def _to_correlations(point: Reals, *, like: Correlations) -> Correlations:
    """The inverse of `_to_point`, with the sizes and types of `like`."""
    density, on_bonds = np.split(point, [len(like.density)])
    real, imaginary = np.split(on_bonds, 2)
    values = real + 1j * imaginary if np.iscomplexobj(like.pairing) else real
    hopping, pairing = np.split(values, 2)
    return Correlations(density, hopping, pairing)
