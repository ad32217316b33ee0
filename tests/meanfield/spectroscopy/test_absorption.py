import numpy as np
import pytest
import scipy.linalg

from meanfield import (
    Array,
    Bloch,
    InputError,
    Probe,
    Pulse,
    compute_ring_rate,
    compute_spectrum,
    convert_to_rotating_frequency,
    evolve,
    find_edge_modes,
)
from tests.meanfield.helpers import (
    build_annihilators,
    build_creator,
    build_fock_wires,
    find_vacuum,
    make,
)

RING = Probe(J=0.1, mu=0.3, boundary="ring")


def test_reference_box():
    spectrum = compute_spectrum(make(6, delta=1, mu=0, probe=0.1))
    weights = [0.053787, 0, 0.271567, 0, 0.174646, 0]
    assert spectrum.g_plus == pytest.approx(weights, abs=5e-7)
    assert spectrum.g_minus == pytest.approx(weights[::-1], abs=5e-7)
    k = np.pi * np.arange(1, 7) / 7
    assert spectrum.omega == pytest.approx(-0.2 * np.cos(k))
    # A quarter of the printed weight, with wave functions of norm √(2/(N + 1)).
    assert spectrum.g_plus == pytest.approx(2 / 7 * (np.sin(k) + np.sin(6 * k)) ** 2 / 4)
    assert spectrum.dark_for_g_minus == pytest.approx(spectrum.omega[0::2])
    assert spectrum.dark_for_g_plus == pytest.approx(spectrum.omega[1::2])


@pytest.mark.parametrize(
    ("device", "options"),
    [
        (make(6, probe=0.1), {}),
        (make(5, probe=RING, delta=[0.5, 0.5j, 1, -0.7]), {"region": [1, 1j, 0.5, 0, -1]}),
        (make(6, probe=Probe(J=-0.2, trap=0.05), trap=0.1), {"region": "left"}),
        (make(5, probe=Probe(J=0.2, trap=0.05, boundary="ring")), {}),
        (make(3, count=2, probe=0.1, delta=[0.5, 0.6, 0.7, 0.9]), {"wire": 2}),
    ],
)
def test_edge_and_bulk_lines_obey_the_golden_rule_in_fock_space(device, options):
    n, wire, grid = device.total_sites, options.get("wire", 1), np.linspace(-1, 4, 200)
    a, probe, edge = (
        build_annihilators(n),
        device.resolve_probe(),
        find_edge_modes(device, strict=False),
    )
    H, hopping = build_fock_wires(device, a), np.zeros((n, n))
    hopping[tuple(probe.bonds.T)] = -probe.J
    levels, waves = np.linalg.eigh(hopping + hopping.T - np.diag(probe.mu))
    energies, states = np.linalg.eigh(H)
    creators = [build_creator(u, v, a) for u, v in zip(edge.u, edge.v, strict=True)]
    vacuum = find_vacuum(H, creators)
    pulse = Pulse(rabi=1, omega=0, duration=1, wires=wire, region=options.get("region", "all"))
    spectrum = compute_spectrum(device, bulk=True, **options)
    for name, start in (("g-", vacuum), ("g+", creators[wire - 1] @ vacuum)):
        weights = abs((waves.T * device.resolve_pulse(pulse)) @ (a @ start) @ states.conj()) ** 2
        lines = np.add.outer(levels, energies - np.vdot(start, H @ start).real).ravel()
        expected = 0.1 / (np.subtract.outer(grid, lines) ** 2 + 0.05**2) @ weights.ravel()
        rate = spectrum.compute_rate(grid, width=0.1, state=name, shape="lorentzian")
        assert rate == pytest.approx(expected, abs=1e-10)


def test_a_superposition_averages_the_two_spectra():
    spectrum = compute_spectrum(make(probe=0.1, state=Bloch(theta=np.pi / 3, phi=1)))
    assert spectrum.start == pytest.approx(0.75 * spectrum.g_plus + 0.25 * spectrum.g_minus)


@pytest.mark.parametrize(("delta", "mu"), [(1, 0), (0.5, 0.25), (-0.3, -1), (2, 1)])
@pytest.mark.parametrize("state", ["g+", "g-"])
def test_a_long_ring_has_the_closed_form(delta, mu, state):
    omega = np.linspace(-0.46, -0.14, 9)
    spectrum = compute_spectrum(make(4000, delta=delta, mu=mu, probe=RING))
    closed = compute_ring_rate(
        omega, state=state, J=1, delta=delta, mu=mu, probe_J=0.1, probe_mu=0.3
    )
    assert spectrum.compute_rate(omega, width=1e-3, state=state) == pytest.approx(
        closed, rel=2e-3, abs=1e-3
    )


def test_the_printed_ring_rate_is_four_times_too_large():
    omega = np.array([-0.15, 0.05])
    printed = -2 / 0.1 * (-0.2 + omega) / np.sqrt(0.2**2 - omega**2)
    rate = compute_ring_rate([*omega, 0.3], state="g+", J=1, delta=1, mu=0, probe_J=0.1)
    assert rate == pytest.approx([*printed / 4, 0])


def test_the_rate_is_that_at_which_the_dynamics_make_probe_atoms():
    pulse = Pulse(rabi=1e-3, omega=0.1, duration=60)
    device = make(40, probe=Probe(J=0.25, boundary="ring"), state="g+", pulses=[pulse])
    early, late = evolve(device, times=[20, 60], tolerance=1e-11).probe_atoms
    rate = compute_ring_rate(0.1, state="g+", J=1, delta=0.5, mu=0.25, probe_J=0.25)
    assert (late - early) / 40 == pytest.approx(1e-6 * rate, rel=0.05)


def test_a_ring_is_dark_at_the_edges_of_its_band():
    spectrum = compute_spectrum(make(30, probe=RING))
    assert spectrum.dark_for_g_minus == pytest.approx([-0.5])
    assert spectrum.dark_for_g_plus == pytest.approx([-0.1])


@pytest.mark.parametrize("sites", [1, 2, 3])
def test_the_smallest_rings(sites):
    levels = -0.2 * np.cos(2 * np.pi * np.arange(sites) / sites) - 0.3
    assert compute_spectrum(make(sites, probe=RING)).omega == pytest.approx(np.sort(levels))


def test_the_resolution_halves_the_contrast_and_shrinks_with_a_box_but_not_a_ring():
    box, long_box, ring, long_ring = (
        compute_spectrum(make(sites, delta=1, mu=0, probe=probe))
        for probe in (0.1, RING)
        for sites in (40, 400)
    )
    grid = np.linspace(-0.3, 0.3, 6001)
    plus, minus = (box.compute_rate(grid, width=box.resolution, state=s) for s in ("g+", "g-"))
    assert abs(plus - minus).sum() / (plus + minus).sum() == pytest.approx(0.5, rel=0.01)
    assert box.resolution / long_box.resolution == pytest.approx(401 / 41, rel=0.03)
    assert ring.resolution == pytest.approx(long_ring.resolution, rel=0.01)
    assert long_ring.contrast == pytest.approx(2 / np.pi, rel=1e-3)


@pytest.mark.parametrize(("probe", "region"), [(0, "all"), (0.1, "left")])
def test_a_flat_band_or_one_end_cannot_read_the_qubit(probe, region):
    spectrum = compute_spectrum(make(delta=1, mu=0, probe=probe), region=region)
    assert spectrum.contrast < 1e-12
    assert spectrum.resolution is None
    assert not len(spectrum.dark_for_g_plus)


def test_many_bulk_lines_are_broadened_within_the_stated_accuracy():
    spectrum, grid = compute_spectrum(make(110, probe=0.1), bulk=True), np.linspace(0.8, 2.5, 30)
    offsets = np.subtract.outer(grid, np.add.outer(spectrum.omega, spectrum.bulk_energies).ravel())
    sigma = 0.05 / np.sqrt(8 * np.log(2))
    direct = (
        np.sqrt(2 * np.pi) / sigma * np.exp(-0.5 * (offsets / sigma) ** 2) @ spectrum.bulk.ravel()
    )
    assert spectrum.compute_rate(grid, width=0.05) == pytest.approx(direct, abs=1e-4 * direct.max())


def test_physical_frequencies_do_not_depend_on_the_probes_chemical_potential():
    spectrum = compute_spectrum(make(probe=Probe(J=0.1, mu=7)), transition=100)
    kinetic = scipy.linalg.eigvalsh_tridiagonal(np.zeros(8), np.full(7, -0.1))
    assert spectrum.omega_physical == pytest.approx(100 + kinetic - 0.25)
    back = convert_to_rotating_frequency(
        spectrum.omega_physical, transition=100, mu=0.25, probe_mu=7
    )
    assert back == pytest.approx(spectrum.omega)


def test_what_a_spectrum_says_and_refuses():
    assert "bulk lines fall among" in str(compute_spectrum(make(probe=1)))
    assert "trivial phase" in str(compute_spectrum(make(mu=3, probe=0.1)))
    with pytest.raises(InputError, match=r"\[probe\]"):
        compute_spectrum(make())
    with pytest.raises(InputError, match="wire must be between 1 and"):
        compute_spectrum(make(probe=1), wire=2)
    with pytest.raises(InputError, match="width must be positive"):
        compute_spectrum(make(probe=1), width=0)


def test_a_single_site_has_one_line_and_no_bulk():
    device = make(1, mu=-0.3, probe=0.1, array=Array(J=0))
    spectrum = compute_spectrum(device, bulk=True)
    assert (spectrum.g_plus.tolist(), spectrum.bulk.size) == (pytest.approx([1]), 0)
    assert "trivial" in str(find_edge_modes(device, strict=False))
