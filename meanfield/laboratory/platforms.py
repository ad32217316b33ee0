"""Three ways to make a p-wave wire of cold atoms, from SI inputs to J, V and Δ.

Every energy E is held as E/h, in Hz. Atoms in a tube meet with the contact strength
g = 2h·(transverse frequency)·(scattering length).
"""

from __future__ import annotations

import math

import scipy.constants

from meanfield.laboratory.estimate import Estimate
from meanfield.laboratory.inputs import check_ranges, convert_inputs
from meanfield.laboratory.wannier import Band, compute_recoil, solve_band
from meanfield.statics.uniform_gap import compute_uniform_gap
from meanfield.support.arrays import EPSILON
from meanfield.support.errors import InputError

__all__ = ["Estimate", "estimate_dipolar", "estimate_spin_lattice", "estimate_spin_orbit"]

_PLANCK = scipy.constants.h
_BOHR_MAGNETON = scipy.constants.value("Bohr magneton")
# By convention, a ratio that the model needs to be small is reported above this.
_LARGEST_SMALL_RATIO = 0.25
_FORMULA_ROUNDING = 8 * EPSILON  # An allowance for a product of a few factors.


@convert_inputs
def estimate_dipolar(
    *,
    dipole: float,
    spacing: float,
    hopping: float | None = None,
    mass: float | None = None,
    depth: float | None = None,
    angle: float = 0.0,
    mu: float = 0.0,
) -> Estimate:
    """Polar molecules in an optical lattice: V = d²(1 − 3cos²θ)/4πε₀a³.

    Give the `hopping`, or the `mass` and `depth` from which it follows.

    Args:
        dipole: The dipole moment d, in C·m.
        spacing: The period a of the lattice, in m.
        hopping: J/h, in Hz.
        mass: The mass m of a molecule, in kg.
        depth: The depth of the lattice, from 1 to 100 recoil energies E_R = h²/8ma².
        angle: The angle θ of the dipoles to the wire, in radians.
        mu: μ/J, at which the gap is found. 0 is half filling.

    Returns:
        J, V and Δ in Hz and nK, with a note for each assumption that the inputs break.

    Raises:
        InputError: If a value is out of range, as one in other units is, or if the hopping is
            given in both ways or in neither.

    Examples:
        >>> round(estimate_dipolar(dipole=3.336e-29, spacing=2e-6, hopping=1000).V_hz)
        -3774
    """
    check_ranges(dipole=dipole, spacing=spacing)
    alignment = 1 - 3 * math.cos(angle) ** 2
    V = dipole**2 * alignment / (4 * math.pi * scipy.constants.epsilon_0 * spacing**3 * _PLANCK)
    if hopping is not None and mass is None and depth is None:
        check_ranges(hopping=hopping)
        J = hopping
        error = _FORMULA_ROUNDING
        small_ratios = {}
    elif hopping is None and mass is not None and depth is not None:
        band = _solve_band_in_hertz(depth, mass, spacing)
        J = band.hopping
        error = band.error
        small_ratios = {"|V| / band gap": abs(V) / band.gap}
    else:
        cause = f"give hopping, or both mass and depth; got {hopping = }, {mass = }, {depth = }"
        raise InputError(cause, "The hopping follows from the mass and the depth.")
    return _build_estimate("dipolar molecules", J, V, mu, error, small_ratios)


@convert_inputs
def estimate_spin_orbit(
    *,
    mass: float,
    spacing: float,
    depth: float,
    scattering_length: float,
    transverse_frequency: float,
    raman: float,
    raman_wavenumber: float,
    mu: float = 0.0,
) -> Estimate:
    """Atoms in the lower helicity band: J = t cos(k_L a) and V = U·(t sin(k_L a)/Ω)².

    t is the bare hopping, and U = g∫φ⁴ for the Wannier function φ and the contact strength
    g = 2h·`transverse_frequency`·`scattering_length`. V is the nearest-neighbour interaction with
    the same matrix elements between Cooper pairs.

    Args:
        mass: The mass m of an atom, in kg.
        spacing: The period a of the lattice, in m.
        depth: The depth of the lattice, from 1 to 100 recoil energies E_R = h²/8ma².
        scattering_length: In m. It is negative for atoms that attract.
        transverse_frequency: That of the trap across the wire, in Hz (not rad/s).
        raman: Ω/h in Hz, where Ω is the matrix element between the spins. The bands lie 2Ω apart.
        raman_wavenumber: The recoil wave number k_L, in 1/m.
        mu: μ/J, at which the gap is found. 0 is half filling.

    Returns:
        J, V and Δ in Hz and nK, with a note for each assumption that the inputs break.

    Raises:
        InputError: If a value is out of range, as one in other units is.
    """
    check_ranges(raman=raman, raman_wavenumber=raman_wavenumber)
    band = _solve_band_in_hertz(depth, mass, spacing)
    t = band.hopping
    U = _compute_contact(scattering_length, transverse_frequency) * band.on_site / spacing
    phase_per_site = raman_wavenumber * spacing
    J = t * math.cos(phase_per_site)
    V = U * (t * math.sin(phase_per_site) / raman) ** 2
    error = 3 * band.error  # V holds three quantities of the band: U, and t twice.
    small_ratios = {
        "2t / raman": 2 * t / raman,
        "|U| / (2 raman)": abs(U) / (2 * raman),
        "|U| / band gap": abs(U) / band.gap,
        **_compare_with_tube(mass, scattering_length, transverse_frequency),
    }
    return _build_estimate("spin-orbit coupling", J, V, mu, error, small_ratios)


@convert_inputs
def estimate_spin_lattice(
    *,
    mass: float,
    spacing: float,
    depth: float,
    scattering_length: float,
    transverse_frequency: float,
    field: float,
    moment: float = _BOHR_MAGNETON,
    mu: float = 0.0,
) -> Estimate:
    """Lattices for two spins, half a period apart: J = moment·field·∫φφ' and V = g∫φ²φ'².

    φ and φ' are neighbouring Wannier functions, and the contact strength is
    g = 2h·`transverse_frequency`·`scattering_length`.

    Args:
        mass: The mass m of an atom, in kg.
        spacing: The period a of each lattice, in m.
        depth: The depth of each lattice, from 1 to 100 recoil energies E_R = h²/8ma².
        scattering_length: In m. It is negative for atoms that attract.
        transverse_frequency: That of the trap across the wire, in Hz (not rad/s).
        field: The transverse magnetic field, in T.
        moment: The magnetic moment, in J/T. By default, the Bohr magneton.
        mu: μ/J, at which the gap is found. 0 is half filling.

    Returns:
        J, V and Δ in Hz and nK, with a note for each assumption that the inputs break.

    Raises:
        InputError: If a value is out of range, as one in other units is.
    """
    check_ranges(field=field, moment=moment)
    band = _solve_band_in_hertz(depth, mass, spacing)
    spin_flip = moment * field / _PLANCK
    J = spin_flip * band.overlap
    V = _compute_contact(scattering_length, transverse_frequency) * band.between / spacing
    small_ratios = {
        "moment × field / band gap": spin_flip / band.gap,
        "|V| / band gap": abs(V) / band.gap,
        "hopping without a spin flip / J": band.hopping / J,
        **_compare_with_tube(mass, scattering_length, transverse_frequency),
    }
    return _build_estimate("spin-dependent lattice", J, V, mu, band.error, small_ratios)


def _solve_band_in_hertz(depth: float, mass: float, spacing: float) -> Band:
    """The lowest band, with its hopping and gap as E/h."""
    band = solve_band(depth)
    check_ranges(mass=mass, spacing=spacing)
    recoil = compute_recoil(mass, spacing)
    return band._replace(hopping=band.hopping * recoil, gap=band.gap * recoil)


def _compute_contact(scattering_length: float, transverse_frequency: float) -> float:
    """g/h, in Hz·m."""
    check_ranges(scattering_length=scattering_length, transverse_frequency=transverse_frequency)
    return 2 * transverse_frequency * scattering_length


def _compare_with_tube(mass: float, scattering_length: float, frequency: float) -> dict[str, float]:
    """The formula for g needs a scattering length well under the tube's radius √(ħ/mω)."""
    radius = math.sqrt(_PLANCK / (mass * frequency)) / (2 * math.pi)
    return {"|scattering length| / radius of the tube": abs(scattering_length) / radius}


def _build_estimate(
    mechanism: str, J: float, V: float, mu: float, error: float, small_ratios: dict[str, float]
) -> Estimate:
    """Solve the gap equation, and note each assumption that fails."""
    notes = [
        f"the model needs a small {name}, and it is {ratio:.2g}."
        for name, ratio in small_ratios.items()
        if ratio > _LARGEST_SMALL_RATIO
    ]
    if abs(mu) >= 2:
        notes.append("with |mu| >= 2J the wire is in the trivial phase.")
    if V >= 0:
        notes.append("V does not attract, so there is no gap.")
    elif 2 * abs(J) < -V:
        notes.append("with V < -2|J| the atoms of a lone wire clump, which this gap ignores.")
    return Estimate(
        mechanism=mechanism,
        J_hz=float(J),
        V_hz=V,
        delta_hz=compute_uniform_gap(J=J, mu=mu * J, V=V),
        mu=mu,
        error=error,
        notes=tuple(notes),
    )
