"""Exact levels against published values, closed forms and dense diagonalization."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given

from fockcheck import exact, strategies
from fockcheck.exact import eigensolver, lanczos, operators
from meanfield import Array, Device, InputError, Wire
from tests.exact.reference import annihilators, sector_levels, wire_hamiltonian
from tests.profiles import fewer_when_quick


def wire(sites, *, J=1, delta=0.5, mu=0.25, **rest):
    return Device(wire=Wire(sites=sites, J=J, delta=delta, mu=mu, **rest))


def check_against_dense(device, count):
    levels = exact.find_levels(device, count=count)
    matrix = wire_hamiltonian(device, annihilators(device.total_sites))
    assert levels.converged
    for parity, (name, energies) in enumerate({"even": levels.even, "odd": levels.odd}.items()):
        np.testing.assert_allclose(energies, sector_levels(matrix, parity)[:count], atol=1e-11)
        states = levels.build_states(name)
        np.testing.assert_allclose(states.conj() @ states.T, np.eye(len(states)), atol=1e-12)
        residuals = np.linalg.norm(states @ matrix.T - energies[:, None] * states, axis=1)
        assert residuals.max() <= levels.error + 1e-13


@pytest.fixture
def lanczos_only(monkeypatch):
    monkeypatch.setattr(eigensolver, "_is_dense", lambda sector, count: sector.size < count)


@pytest.mark.parametrize(
    ("device", "even", "odd"),
    [
        (wire(8), [-6.483747604358], [-6.479423645770]),
        (wire(8, V=-1), [-9.721802036076, -8.859256776368], [-9.450973223731, -9.106416596854]),
        (wire(6, delta=1, V=9 / 4, mu=[3, 6, 6, 6, 6, 3]), [-20], [-20]),
        (wire(1, mu=0.5), [0], [-0.5]),
        (wire(2, delta=0.75, mu=1), [-2.25, 0.25], [-2, 0]),
    ],
)
def test_known_levels(device, even, odd):
    levels = exact.find_levels(device, count=len(even))
    np.testing.assert_allclose([levels.even, levels.odd], [even, odd], rtol=0, atol=1e-11)


def test_twenty_sites_agree_with_quspin_and_openfermion():
    levels = exact.find_levels(wire(20, V=-1), count=1, tolerance=1e-6)
    assert levels.even[0] == pytest.approx(-25.861769731004, abs=1e-10)
    assert levels.odd[0] == pytest.approx(-25.654893196534, abs=1e-10)


@given(strategies.devices(max_wires=4, interacting=True, arrays=True))
def test_levels_and_states_of_any_device(device):
    check_against_dense(device, count=5)


@fewer_when_quick()
@given(strategies.devices(max_wires=2, arrays=True))
def test_lanczos_finds_every_degenerate_state(device):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(eigensolver, "_is_dense", lambda sector, count: sector.size < count)
        check_against_dense(device, count=5)


@pytest.mark.parametrize("sites", [8, 12])
@pytest.mark.parametrize("compiled", [True, False])
def test_flat_band_has_its_full_multiplicity(sites, compiled, monkeypatch):
    if not compiled:
        monkeypatch.setattr(operators, "load_kernel", lambda: None)
    levels = exact.find_levels(wire(sites, delta=1j, mu=0), count=sites + 1)
    expected = [1 - sites] + [3 - sites] * (sites - 1) + [5 - sites]
    np.testing.assert_allclose([levels.even, levels.odd], [expected] * 2, atol=1e-11)
    states = levels.build_states("odd")
    np.testing.assert_allclose(states.conj() @ states.T, np.eye(sites + 1), atol=1e-12)


@pytest.mark.usefixtures("lanczos_only")
@pytest.mark.parametrize("mu", [1e-3, 1e-6, 1e-8])
def test_nearly_degenerate_levels_are_told_apart(mu):
    check_against_dense(wire(7, delta=1, mu=mu), count=8)


def test_free_atoms_fill_the_box_levels_in_number_sectors():
    sites = 13
    orbitals = -2 * np.cos(np.pi * np.arange(1, sites + 1) / (sites + 1)) - 0.3
    filled = sorted(
        (orbitals @ filling, sum(filling)) for filling in itertools.product((0, 1), repeat=sites)
    )
    levels = exact.find_levels(wire(sites, delta="self-consistent", mu=0.3), count=3)
    energies, atoms = zip(*[level for level in filled if level[1] % 2][:3], strict=True)
    np.testing.assert_allclose(levels.odd, energies, atol=1e-11)
    assert levels.count_atoms("odd") == list(atoms)


def test_strong_attraction_simply_fills_the_wire():
    levels = exact.find_levels(wire(10, delta="self-consistent", mu=0, V=-4), count=1)
    assert levels.even[0] == pytest.approx(-36, abs=1e-12)
    assert levels.count_atoms("even") == [10]
    assert levels.odd[0] > -36


def test_one_atom_number_reaches_long_dilute_wires():
    levels = exact.find_levels(wire(60, delta=0, mu=0), count=1, atoms=2)
    assert levels.even[0] == pytest.approx(-2 * np.cos(np.pi / 61) - 2 * np.cos(2 * np.pi / 61))
    assert levels.odd.size == 0
    assert "atoms (even)" in str(levels)


def test_separate_wires_are_solved_apart():
    levels = exact.find_levels(wire(4, count=30, delta=1, mu=0), count=3)
    np.testing.assert_allclose([levels.even, levels.odd], -90, atol=1e-11)
    with pytest.raises(InputError, match="120"):
        levels.build_states("even")


@pytest.mark.parametrize("unit", [1e-30, 1e-6, 1e9])
def test_any_unit_of_energy_gives_the_same_levels(unit):
    levels = exact.find_levels(wire(10, J=unit, delta=0.5 * unit, mu=0.25 * unit, V=-unit))
    assert levels.converged
    np.testing.assert_allclose(levels.odd / unit, exact.find_levels(wire(10, V=-1)).odd, atol=1e-11)
    assert float(str(levels).split()[-1].rstrip(".")) == pytest.approx(1e-9 * unit, abs=0, rel=1e-9)


@pytest.mark.usefixtures("lanczos_only")
@pytest.mark.parametrize("kept", range(3, 16, 2))
def test_a_run_longer_than_its_memory_is_repeated(kept, monkeypatch):
    monkeypatch.setattr(lanczos, "_MOST_KEPT", kept)
    check_against_dense(wire(6, V=-1), count=3)


def test_a_run_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(lanczos, "MAX_STEPS", 3)
    levels = exact.find_levels(wire(10), count=1)
    assert not levels.converged
    assert "NOT CONVERGED" in str(levels)


def test_progress_ends_at_one():
    fractions = []
    exact.find_levels(wire(5), count=2, progress=fractions.append)
    assert fractions == [0.25, 0.5, 0.75, 1.0]


@pytest.mark.parametrize(
    ("device", "size"),
    [
        (wire(40), r"\d+ TB"),
        (wire(44, delta="self-consistent"), r"\d+ [TP]B"),
        (wire(10**12), r"10\^\d+ bytes"),
        (Device(wire=Wire(sites=10, count=4, J=1, delta=1, mu=0), array=Array(J=0.1)), "TB"),
    ],
)
def test_what_cannot_fit_is_refused_with_its_size(device, size):
    with pytest.raises(InputError, match="mean-field engine") as refusal:
        exact.find_levels(device)
    assert re.search(size, refusal.value.cause)


@pytest.mark.parametrize(
    ("delta", "options", "message"),
    [
        (1, {"count": 0}, "count must be a whole number"),
        (1, {"count": 1.5}, "count must be a whole number"),
        (1, {"tolerance": float("nan")}, "tolerance must be finite"),
        (1, {"tolerance": 0}, "tolerance must be positive"),
        (1, {"atoms": 2}, "imposed gap"),
        (0, {"atoms": 5}, r"at most the number of sites \(4\), got 5"),
    ],
)
def test_bad_options(delta, options, message):
    with pytest.raises(InputError, match=message):
        exact.find_levels(wire(4, delta=delta), **options)
