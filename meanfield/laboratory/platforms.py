"""Three ways to make a p-wave wire of cold atoms, from SI inputs to J, V and Δ.

Masses are in kg, lengths in m, frequencies in Hz (not rad/s) and angles in radians. `depth` is the
lattice's, in recoil energies E_R = h²/8ma², where a is the `spacing`. `mu` is μ/J: 0 is half
filling. Atoms meet with g = 2h·`transverse_frequency`·`scattering_length`.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any, ParamSpec

import scipy.constants

from meanfield.laboratory.estimate import Estimate
from meanfield.laboratory.wannier import compute_recoil, solve_band
from meanfield.statics.closed_forms import compute_uniform_gap
from meanfield.support.arrays import EPSILON
from meanfield.support.checks import check_real, refuse
from meanfield.support.errors import InputError

__all__ = ["Estimate", "estimate_dipolar", "estimate_spin_lattice", "estimate_spin_orbit"]

_PLANCK = scipy.constants.h
_BOHR_MAGNETON = scipy.constants.value("Bohr magneton")
_MUCH_LESS = 0.25  # A ratio that an assumption needs to be small is reported above this.

# Far wider than any experiment, but narrow enough to catch a value given in other units.
_RANGES = {
    "mass": (1e-31, 1e-22, "kg"),
    "spacing": (1e-10, 1e-3, "m"),
    "dipole": (0.0, 1e-24, "C m"),
    "scattering_length": (-1e-4, 1e-4, "m"),
    "field": (1e-20, 100.0, "T"),
    "moment": (1e-30, 1e-20, "J/T"),
    "hopping": (1e-6, 1e12, "Hz"),
    "transverse_frequency": (1e-6, 1e12, "Hz"),
    "raman": (1e-6, 1e12, "Hz"),
    "raman_wavenumber": (0.0, 1e10, "1/m"),
}
_OPTIONAL = ("hopping", "mass", "depth")

_Inputs = ParamSpec("_Inputs")


def _take_any_numbers(estimate: Callable[_Inputs, Estimate]) -> Callable[_Inputs, Estimate]:
    """Hand an estimate its inputs as floats, whatever kind of number they came as."""

    @functools.wraps(estimate)
    def convert(*positional: _Inputs.args, **inputs: _Inputs.kwargs) -> Estimate:
        floats: Any = {
            key: None if value is None and key in _OPTIONAL else check_real(key, value)
            for key, value in inputs.items()
        }
        return estimate(*positional, **floats)

    return convert


@_take_any_numbers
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
    """Polar molecules: V = d²(1 − 3cos²θ)/4πε₀a³, for dipoles (C·m) at `angle` θ to the wire.

    Give the `hopping` J/h, or the `mass` and `depth` from which it follows.

    >>> round(estimate_dipolar(dipole=3.336e-29, spacing=2e-6, hopping=1000).V_hz)
    -3774
    """
    _check_ranges(dipole=dipole, spacing=spacing)
    alignment = 1 - 3 * math.cos(angle) ** 2
    V = dipole**2 * alignment / (4 * math.pi * scipy.constants.epsilon_0 * spacing**3 * _PLANCK)
    if hopping is not None and mass is None and depth is None:
        _check_ranges(hopping=hopping)
        return _finish("dipolar molecules", hopping, V, mu, 8 * EPSILON, {})
    if hopping is not None or mass is None or depth is None:
        cause = f"give hopping, or both mass and depth; got {hopping = }, {mass = }, {depth = }"
        raise InputError(cause, "The hopping follows from the mass and the depth.")
    band, recoil = solve_band(depth), _compute_checked_recoil(mass, spacing)
    small = {"|V| / band gap": abs(V) / (band.gap * recoil)}
    return _finish("dipolar molecules", band.hopping * recoil, V, mu, band.error, small)


@_take_any_numbers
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

    t is the bare hopping and U = g∫φ⁴. Ω = h·`raman` is the matrix element between the spins, so
    the bands lie 2Ω apart; k_L is `raman_wavenumber`. V is the nearest-neighbour interaction
    with the same matrix elements between Cooper pairs.
    """
    _check_ranges(raman=raman, raman_wavenumber=raman_wavenumber)
    band, recoil = solve_band(depth), _compute_checked_recoil(mass, spacing)
    bare, angle = band.hopping * recoil, raman_wavenumber * spacing
    contact = _compute_contact(scattering_length, transverse_frequency) * band.on_site / spacing
    V = contact * (bare * math.sin(angle) / raman) ** 2
    small = {
        "2t / raman": 2 * bare / raman,
        "|U| / (2 raman)": abs(contact) / (2 * raman),
        "|U| / band gap": abs(contact) / (band.gap * recoil),
        **_compare_with_tube(mass, scattering_length, transverse_frequency),
    }
    return _finish("spin-orbit coupling", bare * math.cos(angle), V, mu, 3 * band.error, small)


@_take_any_numbers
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
    """Lattices for two spins, half a `spacing` apart: J = moment·field·∫φφ' and V = g∫φ²φ'².

    φ and φ' are neighbouring Wannier functions. The transverse `field` is in T, and the magnetic
    `moment` in J/T (by default, the Bohr magneton).
    """
    _check_ranges(field=field, moment=moment)
    band, recoil = solve_band(depth), _compute_checked_recoil(mass, spacing)
    flip = moment * field / _PLANCK
    V = _compute_contact(scattering_length, transverse_frequency) * band.between / spacing
    small = {
        "moment × field / band gap": flip / (band.gap * recoil),
        "|V| / band gap": abs(V) / (band.gap * recoil),
        "hopping without a spin flip / J": band.hopping * recoil / (flip * band.overlap),
        **_compare_with_tube(mass, scattering_length, transverse_frequency),
    }
    return _finish("spin-dependent lattice", flip * band.overlap, V, mu, band.error, small)


def _check_ranges(**values: float) -> None:
    for key, value in values.items():
        low, high, unit = _RANGES[key]
        if not low <= check_real(key, value) <= high:
            raise refuse(key, f"between {low:g} and {high:g} {unit}", value, "Give it in SI units.")


def _compute_checked_recoil(mass: float, spacing: float) -> float:
    _check_ranges(mass=mass, spacing=spacing)
    return compute_recoil(mass, spacing)


def _compute_contact(scattering_length: float, transverse_frequency: float) -> float:
    """g/h."""
    _check_ranges(scattering_length=scattering_length, transverse_frequency=transverse_frequency)
    return 2 * transverse_frequency * scattering_length


def _compare_with_tube(mass: float, scattering_length: float, frequency: float) -> dict[str, float]:
    radius = math.sqrt(_PLANCK / (mass * frequency)) / (2 * math.pi)
    return {"|scattering length| / radius of the tube": abs(scattering_length) / radius}


def _finish(
    mechanism: str, J: float, V: float, mu: float, error: float, small: dict[str, float]
) -> Estimate:
    notes = [
        f"the model needs a small {name}, and it is {ratio:.2g}."
        for name, ratio in small.items()
        if ratio > _MUCH_LESS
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
