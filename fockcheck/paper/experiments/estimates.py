"""Laboratory numbers: Sec. II and Appendix A of the paper. Energies are E/h, in Hz."""

from __future__ import annotations

import math

import numpy as np
from scipy import constants

from fockcheck.paper.experiments.variations import vary_wire
from fockcheck.paper.observations import Measurement, Observations, Setup
from meanfield import (
    Estimate,
    compute_uniform_gap,
    estimate_dipolar,
    estimate_spin_lattice,
    estimate_spin_orbit,
    solve_gap,
)
from meanfield.laboratory.wannier import DEPTHS, solve_band
from meanfield.statics.closed_forms import SMALLEST_GAP
from meanfield.support.checks import refuse

_DEBYE = 1e-21 / constants.c
_GAP_ACCURACY = 1e-10  # Relative, of `compute_uniform_gap`.
_STRONG_RAMAN = 100.0  # A Raman coupling, over the hopping, at which (2J/Ω)² is 4e-4.


def measure_temperature(setup: Setup) -> Observations:
    kelvins = constants.hbar * setup.get_number("angular_frequency") / constants.k
    return Observations(
        {
            "nanokelvins": Measurement("ħ · 1 MHz / k_B in nK", 1e9 * kelvins, 1e-6),
            "microkelvins": Measurement("ħ · 1 MHz / k_B in μK", 1e6 * kelvins, 1e-9),
        }
    )


def measure_gap_equation(setup: Setup) -> Observations:
    """The gap equation in momentum space, against the middle of a long wire in real space."""
    device = vary_wire(setup.get_device("wire"), sites=setup.get_size("sites"))
    (J, _, mu), gap = setup.get_uniform("wire"), solve_gap(device)
    middle = abs(gap.delta[0, device.wire.sites // 2 - 1])
    uniform = compute_uniform_gap(J=J, mu=-mu, V=device.wire.V)  # The paper's sign of μ.
    description = "Gap of that equation, less the gap in the middle of a long wire, over J"
    difference = Measurement(description, (uniform - middle) / J, _GAP_ACCURACY, gap.converged)
    return Observations({"difference": difference})


def measure_dipolar(setup: Setup) -> Observations:
    """With the hopping that the paper assumes, and with the most that the lattice offers."""
    dipole, spacing = _DEBYE * setup.get_number("dipole_debye"), setup.get_number("spacing_m")
    assumed = estimate_dipolar(
        dipole=dipole, spacing=spacing, hopping=setup.get_number("hopping_hz")
    )
    mass = constants.atomic_mass * setup.get_number("mass_u")
    shallow = estimate_dipolar(dipole=dipole, spacing=spacing, mass=mass, depth=DEPTHS[0])
    return Observations(
        {
            "interaction": _measure("Attraction −V in Hz", -assumed.V_hz, assumed),
            "gap": _measure_gap("Gap in Hz", assumed.J_hz, assumed.V_hz, assumed),
            "hopping": _measure(
                "Hopping in Hz, in a lattice only one recoil energy deep", shallow.J_hz, shallow
            ),
            "shallow_gap": _measure_gap(
                "Gap in Hz with that hopping", shallow.J_hz, shallow.V_hz, shallow
            ),
        }
    )


def measure_spin_orbit(setup: Setup) -> Observations:
    """V_eff and J_eff from the exact helicity states, and the gap that they give."""
    angle, atoms = setup.get_number("recoil_phase"), _read_atoms(setup)
    if not 0 < angle < math.pi / 2:
        raise refuse("recoil_phase", "between 0 and π/2, where pairs both hop and interact", angle)
    band = solve_band(atoms["depth"])
    bare = band.hopping * _compute_recoil(atoms)

    def estimate(raman: float) -> Estimate:
        return estimate_spin_orbit(**atoms, raman=raman, raman_wavenumber=angle / atoms["spacing"])

    valid, extreme = estimate(2 * bare * setup.get_number("raman_over_2J")), estimate(2 * bare)
    printed = (2 * math.sin(angle) / _STRONG_RAMAN) ** 2
    interaction, hopping = _project_on_lower_band(angle)
    neglected = (2 / _STRONG_RAMAN) ** 2
    ratio = printed / interaction
    to_printed = printed / (math.sin(angle) / _STRONG_RAMAN) ** 2  # From the V of an estimate.
    return Observations(
        {
            "ratio": Measurement(
                "Printed V_eff over that of the exact helicity states", ratio, ratio * neglected
            ),
            "hopping_ratio": Measurement(
                "Printed J_eff over that of the exact lower band",
                math.cos(angle) / hopping,
                neglected,
            ),
            "hopping": _measure("Bare hopping J in Hz", bare, valid),
            "interaction": _measure("Attraction −V_eff in Hz", -valid.V_hz, valid),
            "gap": _measure_gap("Gap in Hz", valid.J_hz, valid.V_hz, valid),
            "printed_gap": _measure_gap(
                "Gap in Hz with the printed V_eff", valid.J_hz, to_printed * valid.V_hz, valid
            ),
            "extreme_gap": _measure_gap(
                "Gap in Hz with the printed V_eff, stretched to Ω = 2J",
                extreme.J_hz,
                to_printed * extreme.V_hz,
                extreme,
            ),
        }
    )


def measure_spin_lattice(setup: Setup) -> Observations:
    atoms, field = _read_atoms(setup), 1e-4 * setup.get_number("field_gauss")
    estimate, band = estimate_spin_lattice(**atoms, field=field), solve_band(atoms["depth"])
    band_gap, V = band.gap * _compute_recoil(atoms), setup.get_number("interaction_hz")
    flip = constants.value("Bohr magneton") * field / constants.h
    return Observations(
        {
            "hopping": _measure("J_eff in Hz", estimate.J_hz, estimate),
            "gap": _measure_gap("Gap in Hz", estimate.J_hz, V, estimate),
            "field": _measure("μ_B B over the lattice's band gap", flip / band_gap, estimate),
            "interaction": _measure("|V_eff| over the band gap", abs(V) / band_gap, estimate),
            "band_gap": _measure("Band gap in Hz", band_gap, estimate),
            "most_hopping": _measure(
                "J_eff in Hz when μ_B B equals the band gap", band_gap * band.overlap, estimate
            ),
        }
    )


def _project_on_lower_band(angle: float) -> tuple[float, float]:
    """V_eff/V and J_eff/J, from the eigenvectors of the printed 2 × 2 Hamiltonian.

    Between pairs (k, −k), a contact V gives V·det² of the two spinors, and a nearest-neighbour
    V_eff gives 4V_eff sin²k. They are compared at half filling, k = π/2.
    """

    def solve(k: float) -> tuple[float, list[float]]:
        up, down = -2 * math.cos(k + angle), -2 * math.cos(k - angle)
        energies, spinors = np.linalg.eigh([[up, _STRONG_RAMAN], [_STRONG_RAMAN, down]])
        return energies[0], list(spinors[:, 0])

    determinant = np.linalg.det([solve(math.pi / 2)[1], solve(-math.pi / 2)[1]])
    return determinant**2 / 4, (solve(math.pi)[0] - solve(0)[0]) / 4


def _read_atoms(setup: Setup) -> dict[str, float]:
    radius = constants.value("Bohr radius")
    return {
        "mass": constants.atomic_mass * setup.get_number("mass_u"),
        "spacing": setup.get_number("spacing_m"),
        "depth": setup.get_number("depth_recoils"),
        "scattering_length": radius * setup.get_number("scattering_length_bohr"),
        "transverse_frequency": setup.get_number("transverse_frequency_hz"),
    }


def _compute_recoil(atoms: dict[str, float]) -> float:
    if min(atoms["mass"], atoms["spacing"]) <= 0:
        raise refuse("the mass and the spacing", "positive", [atoms["mass"], atoms["spacing"]])
    return float(constants.h / (8 * atoms["mass"] * atoms["spacing"] ** 2))


def _measure(description: str, value: float, estimate: Estimate) -> Measurement:
    return Measurement(description, value, abs(value) * estimate.error)


def _measure_gap(description: str, J: float, V: float, estimate: Estimate) -> Measurement:
    """The gap at half filling, where it is largest. It rises with |V|, which bounds its error."""
    gap, above = (compute_uniform_gap(J=J, mu=0, V=V * s) for s in (1, 1 + 2 * estimate.error))
    floor = SMALLEST_GAP * max(abs(J), abs(V))
    return Measurement(description, gap, abs(above - gap) + _GAP_ACCURACY * gap + floor)
