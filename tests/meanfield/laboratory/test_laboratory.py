import numpy as np
import pytest
import scipy.special
from scipy import constants

from meanfield import (
    InputError,
    compute_uniform_gap,
    estimate_dipolar,
    estimate_spin_lattice,
    estimate_spin_orbit,
)
from meanfield.laboratory.estimate import NANOKELVIN_PER_HERTZ
from meanfield.laboratory.wannier import solve_band

ATOMS = {
    "mass": 40 * constants.atomic_mass,
    "spacing": 532e-9,
    "depth": 5,
    "scattering_length": -5e-9,
    "transverse_frequency": 5e4,
}
RECOIL = (constants.hbar * np.pi / 532e-9) ** 2 / (2 * ATOMS["mass"]) / constants.h
CONTACT = 2 * constants.hbar * 2 * np.pi * 5e4 * -5e-9 / constants.h


def test_hbar_times_a_megahertz_is_microkelvins():
    assert 1e6 / (2 * np.pi) * NANOKELVIN_PER_HERTZ == pytest.approx(7640, abs=5)


def solve_on_a_grid(depth, cells=15, points=40):
    """Wannier functions in a box, as eigenvectors of position within the lowest band."""
    x = np.arange(cells * points) / points - cells / 2
    k = 2 * np.fft.fftfreq(len(x), 1 / points)
    H = np.fft.ifft(k[:, None] ** 2 * np.fft.fft(np.eye(len(x)), axis=0), axis=0).real
    H += np.diag(depth * np.sin(np.pi * x) ** 2)
    band = np.linalg.eigh(H)[1][:, :cells]
    position = band.T @ (x[:, None] * band)
    phi = band @ np.linalg.eigh(position)[1][:, cells // 2]
    return -phi @ H @ np.roll(phi, points), phi * np.sqrt(points), points


@pytest.mark.parametrize("depth", [5, 15])
def test_wannier_integrals_by_a_second_route(depth):
    band, (hopping, phi, points) = solve_band(depth), solve_on_a_grid(depth)
    shifted = np.roll(phi, points // 2)
    integrals = np.array([np.sum(phi**4), phi @ shifted, phi**2 @ shifted**2]) / points
    assert [band.on_site, band.overlap, band.between] == pytest.approx(integrals, rel=2e-3)
    assert band.hopping == pytest.approx(hopping, rel=2e-3)
    q = depth / 4
    assert band.gap == pytest.approx(scipy.special.mathieu_a(1, q) - scipy.special.mathieu_b(1, q))
    assert band.error < 1e-9


def test_a_deep_lattice_has_the_hopping_of_mathieus_equation():
    width = scipy.special.mathieu_b(1, 10) - scipy.special.mathieu_a(0, 10)
    assert solve_band(40).hopping == pytest.approx(width / 4, rel=1e-6)


def test_dipoles():
    debye = 1e-21 / constants.c
    along = estimate_dipolar(dipole=10 * debye, spacing=2e-6, hopping=2000)
    # In Gaussian units, 1 D = 1e-18 statC cm and V = −2d²/a³ in erg.
    assert along.V_hz == pytest.approx(-2 * 1e-34 / 2e-4**3 * 1e-7 / constants.h)
    assert along.delta_hz == pytest.approx(
        2000 * compute_uniform_gap(J=1, mu=0, V=along.V_hz / 2000)
    )
    assert along.delta_nk == pytest.approx(along.delta_hz * 0.0479924, rel=1e-6)
    across = estimate_dipolar(
        dipole=10 * debye, spacing=532e-9, mass=ATOMS["mass"], depth=5, angle=np.pi / 2
    )
    assert across.J_hz == pytest.approx(0.0658 * RECOIL, rel=1e-3)
    assert across.delta_hz == 0
    assert "does not attract" in str(across)


def test_the_printed_spin_orbit_interaction_is_four_times_too_large():
    raman, angle, band = 3e5, 0.7, solve_band(5)
    estimate = estimate_spin_orbit(**ATOMS, raman=raman, raman_wavenumber=angle / 532e-9)
    t, U = band.hopping * RECOIL, CONTACT * band.on_site / 532e-9

    def lower_band(k):
        matrix = [[-2 * t * np.cos(k + angle), raman], [raman, -2 * t * np.cos(k - angle)]]
        energies, spinors = np.linalg.eigh(matrix)
        return energies[0], spinors[:, 0]

    # Between pairs (k, −k), a contact U gives U·det², and a nearest-neighbour V gives 4V sin²k.
    determinant = np.linalg.det([lower_band(1.1)[1], lower_band(-1.1)[1]])
    assert estimate.V_hz == pytest.approx(U * determinant**2 / (4 * np.sin(1.1) ** 2), rel=1e-5)
    assert estimate.V_hz == pytest.approx(U * (2 * t / raman * np.sin(angle)) ** 2 / 4)
    assert estimate.J_hz == pytest.approx((lower_band(np.pi)[0] - lower_band(0)[0]) / 4)


def test_the_spin_dependent_lattice_and_its_limit():
    estimate, band = estimate_spin_lattice(**ATOMS, field=1e-4), solve_band(5)
    assert estimate.J_hz == pytest.approx(1.39962449e6 * band.overlap)
    assert estimate.V_hz == pytest.approx(CONTACT * band.between / 532e-9)
    assert "small moment × field / band gap" in str(estimate)
    assert not estimate_spin_lattice(**{**ATOMS, "depth": 12}, field=2e-7).notes


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mass": 40}, "SI units"),
        ({"depth": 0}, "recoil"),
        ({"spacing": np.nan}, "spacing must be finite"),
    ],
)
def test_inputs_in_other_units_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        estimate_spin_lattice(**{**ATOMS, **changes}, field=1e-7)


def test_the_hopping_is_given_one_way_only():
    with pytest.raises(InputError, match="hopping, or both mass and depth"):
        estimate_dipolar(dipole=1e-29, spacing=1e-6, hopping=10, depth=5)
