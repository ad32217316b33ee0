"""Laboratory numbers: Sec. II and Appendix A of the paper. Energies are E/h, in Hz."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import constants

from fockcheck.paper.experiments.variations import vary_wire
from fockcheck.paper.observations import ComputedValue, Observations
from fockcheck.paper.setup import Setup
from meanfield import (
    Estimate,
    compute_uniform_gap,
    estimate_dipolar,
    estimate_spin_lattice,
    estimate_spin_orbit,
    solve_gap,
)
from meanfield.laboratory.wannier import DEPTHS, compute_recoil, solve_band
from meanfield.statics.uniform_gap import SMALLEST_GAP
from meanfield.support.arrays import Reals
from meanfield.support.checks import refuse

_DEBYE = 1e-21 / constants.c  # In C m.
_GAUSS = 1e-4  # In T.
_GAP_ACCURACY = 1e-10  # Relative, of `compute_uniform_gap`.

# The printed J_eff and V_eff are the leading terms for a large Raman coupling Ω. They are tested at
# this Ω/J, where the next terms are smaller by about (2J/Ω)².
_STRONG_RAMAN = 100.0
_NEXT_ORDER = (2 / _STRONG_RAMAN) ** 2


class _Atoms(NamedTuple):
    """The keywords that the estimates for atoms share, in their units."""

    mass: float
    spacing: float
    depth: float
    scattering_length: float
    transverse_frequency: float


class _LowerBand(NamedTuple):
    """J_eff/J and V_eff/V in the lower helicity band."""

    hopping: float
    interaction: float


def measure_temperature(setup: Setup) -> Observations:
    """T = ħω/k_B. The SI constants are exact, so the error allows only for rounding."""
    kelvins = constants.hbar * setup.get_number("angular_frequency") / constants.k
    values = {
        "nanokelvins": ComputedValue("ħ · 1 MHz / k_B in nK", 1e9 * kelvins, error=1e-6),
        "microkelvins": ComputedValue("ħ · 1 MHz / k_B in μK", 1e6 * kelvins, error=1e-9),
    }
    return Observations(values)


def measure_gap_equation(setup: Setup) -> Observations:
    """The gap equation in momentum space, against the middle of a long wire in real space."""
    device = vary_wire(setup.get_device("wire"), sites=setup.get_size("sites"))
    wire = setup.get_uniform("wire")
    gap = solve_gap(device)
    middle = abs(gap.delta[0, device.wire.sites // 2 - 1])
    uniform = compute_uniform_gap(J=wire.J, mu=-wire.mu, V=device.wire.V)  # The paper's sign of μ.
    difference = ComputedValue(
        "Gap of that equation, less the gap in the middle of a long wire, over J",
        (uniform - middle) / wire.J,
        error=_GAP_ACCURACY,
        converged=gap.converged,
    )
    return Observations({"difference": difference})


def measure_dipolar(setup: Setup) -> Observations:
    """With the hopping that the paper assumes, and with the most that the lattice offers."""
    dipole = _DEBYE * setup.get_number("dipole_debye")
    spacing = setup.get_number("spacing_m")
    hopping = setup.get_number("hopping_hz")
    assumed = estimate_dipolar(dipole=dipole, spacing=spacing, hopping=hopping)
    mass = constants.atomic_mass * setup.get_number("mass_u")
    shallow = estimate_dipolar(dipole=dipole, spacing=spacing, mass=mass, depth=min(DEPTHS))
    values = {
        "interaction": _read("Attraction −V in Hz", -assumed.V_hz, assumed),
        "gap": _compute_gap("Gap in Hz", assumed, V=assumed.V_hz),
        "hopping": _read(
            "Hopping in Hz, in a lattice only one recoil energy deep", shallow.J_hz, shallow
        ),
        "shallow_gap": _compute_gap("Gap in Hz with that hopping", shallow, V=shallow.V_hz),
    }
    return Observations(values)


def measure_spin_orbit(setup: Setup) -> Observations:
    """The printed J_eff = J cos k_L a and V_eff = V (2J sin k_L a / Ω)², and the gap that follows.

    `estimate_spin_orbit` has V_eff = V (J sin k_L a / Ω)², so the printed one is 4 times its own.
    """
    angle = setup.get_number("recoil_phase")
    atoms = _read_atoms(setup)
    if not 0 < angle < math.pi / 2:
        raise refuse("recoil_phase", "between 0 and π/2, where pairs both hop and interact", angle)
    bare_hopping = solve_band(atoms.depth).hopping * compute_recoil(atoms.mass, atoms.spacing)

    def estimate(*, raman_over_2J: float) -> Estimate:
        return estimate_spin_orbit(
            **atoms._asdict(),
            raman=2 * bare_hopping * raman_over_2J,
            raman_wavenumber=angle / atoms.spacing,
        )

    valid = estimate(raman_over_2J=setup.get_number("raman_over_2J"))
    extreme = estimate(raman_over_2J=1)
    band = _project_on_lower_band(angle)
    ratio = (2 * math.sin(angle) / _STRONG_RAMAN) ** 2 / band.interaction
    values = {
        "ratio": ComputedValue(
            "Printed V_eff over that of the exact helicity states", ratio, error=ratio * _NEXT_ORDER
        ),
        "hopping_ratio": ComputedValue(
            "Printed J_eff over that of the exact lower band",
            math.cos(angle) / band.hopping,
            error=_NEXT_ORDER,
        ),
        "hopping": _read("Bare hopping J in Hz", bare_hopping, valid),
        "interaction": _read("Attraction −V_eff in Hz", -valid.V_hz, valid),
        "gap": _compute_gap("Gap in Hz", valid, V=valid.V_hz),
        "printed_gap": _compute_gap("Gap in Hz with the printed V_eff", valid, V=4 * valid.V_hz),
        "extreme_gap": _compute_gap(
            "Gap in Hz with the printed V_eff, stretched to Ω = 2J", extreme, V=4 * extreme.V_hz
        ),
    }
    return Observations(values)


def _project_on_lower_band(angle: float) -> _LowerBand:
    """From the printed H(k) = [[−2J cos(k + k_L a), Ω], [Ω, −2J cos(k − k_L a)]], with J = 1.

    The lower band is 4J_eff wide. Between pairs (k, −k), a contact V gives V·det² of the two
    spinors, and a nearest-neighbour V_eff gives 4V_eff sin²k. They are compared at half filling,
    k = π/2.
    """

    def build_hamiltonian(k: float) -> Reals:
        up = -2 * math.cos(k + angle)
        down = -2 * math.cos(k - angle)
        return np.array([[up, _STRONG_RAMAN], [_STRONG_RAMAN, down]])

    bottom, top = (np.linalg.eigh(build_hamiltonian(k)).eigenvalues[0] for k in (0, math.pi))
    spinors = [
        np.linalg.eigh(build_hamiltonian(k)).eigenvectors[:, 0] for k in (math.pi / 2, -math.pi / 2)
    ]
    return _LowerBand(hopping=(top - bottom) / 4, interaction=np.linalg.det(spinors) ** 2 / 4)


def measure_spin_lattice(setup: Setup) -> Observations:
    """J_eff and the gap, and whether μ_B B and V_eff stay under the band gap, as one band needs."""
    atoms = _read_atoms(setup)
    field = _GAUSS * setup.get_number("field_gauss")
    estimate = estimate_spin_lattice(**atoms._asdict(), field=field)
    band = solve_band(atoms.depth)
    band_gap = band.gap * compute_recoil(atoms.mass, atoms.spacing)
    V = setup.get_number("interaction_hz")
    zeeman = constants.value("Bohr magneton") * field / constants.h
    values = {
        "hopping": _read("J_eff in Hz", estimate.J_hz, estimate),
        "gap": _compute_gap("Gap in Hz", estimate, V=V),
        "field": _read("μ_B B over the lattice's band gap", zeeman / band_gap, estimate),
        "interaction": _read("|V_eff| over the band gap", abs(V) / band_gap, estimate),
        "band_gap": _read("Band gap in Hz", band_gap, estimate),
        "most_hopping": _read(
            "J_eff in Hz when μ_B B equals the band gap", band_gap * band.overlap, estimate
        ),
    }
    return Observations(values)


def _read_atoms(setup: Setup) -> _Atoms:
    bohr_radius = constants.value("Bohr radius")
    return _Atoms(
        mass=constants.atomic_mass * setup.get_number("mass_u"),
        spacing=setup.get_number("spacing_m"),
        depth=setup.get_number("depth_recoils"),
        scattering_length=bohr_radius * setup.get_number("scattering_length_bohr"),
        transverse_frequency=setup.get_number("transverse_frequency_hz"),
    )


def _read(description: str, value: float, estimate: Estimate) -> ComputedValue:
    """A value with the relative error of this estimate."""
    return ComputedValue(description, value, error=abs(value) * estimate.error)


def _compute_gap(description: str, estimate: Estimate, *, V: float) -> ComputedValue:
    """The gap for the estimate's J and this V at half filling, where it is largest.

    It rises with |V|, so its error is found by raising |V| by the relative errors of V and of J.
    """
    J = estimate.J_hz
    gap = compute_uniform_gap(J=J, mu=0, V=V)
    raised = compute_uniform_gap(J=J, mu=0, V=V * (1 + 2 * estimate.error))
    floor = SMALLEST_GAP * max(abs(J), abs(V))  # A smaller gap is reported as 0.
    return ComputedValue(description, gap, error=abs(raised - gap) + _GAP_ACCURACY * gap + floor)
