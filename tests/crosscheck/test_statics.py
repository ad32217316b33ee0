"""Levels, edge modes and absorption: Fock space against Bogoliubov-de Gennes theory."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import meanfield
from fockcheck import compare_engines, exact, strategies
from fockcheck.exact.absorption import share_weights
from fockcheck.exact.sectors import apply_linear
from meanfield import Array, Device, Probe, Wire
from tests.crosscheck.assumptions import CLEAR, assume_edges, assume_phases
from tests.profiles import fewer_when_quick

FREE = strategies.devices(max_sites=7) | strategies.devices(max_sites=8, max_wires=4, arrays=True)
INTERACTING = strategies.devices(max_sites=6, max_wires=2, interacting=True, arrays=True)

AWKWARD = [
    Wire(sites=1, J=1, delta=1, mu=0),
    Wire(sites=1, J=1, delta=1, mu=0.5),
    Wire(sites=2, J=1, delta=1, mu=0),
    Wire(sites=2, J=1, delta=-0.5, mu=0.3),
    Wire(sites=5, J=5, delta=3, mu=4),
    Wire(sites=5, J=1, delta=-0.5, mu=0.25),
    Wire(sites=6, J=1, delta=1j, mu=0),
    Wire(sites=4, J=1, delta=[0.5, 0.6j, -0.4 + 0.4j], mu=-0.3),
    Wire(sites=7, J=1, delta=0.5, mu=2),
    Wire(sites=2, count=3, J=1, delta=0.8, mu=0.2),
]


def with_awkward_cases(*others):
    """Run a property on each kind of awkward wire, whatever else is drawn."""

    def decorate(test):
        ladder = Device(wire=Wire(sites=3, count=2, J=1, delta=0.8, mu=0.2), array=Array(J=0.1))
        for device in [*(Device(wire=wire) for wire in AWKWARD), ladder]:
            test = example(replace(device, probe=Probe(J=0.2, boundary="ring")), *others)(test)
        return fewer_when_quick(12)(test)

    return decorate


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9)


@with_awkward_cases()
@given(FREE)
def test_every_level_is_a_sum_of_mode_energies(device):
    modes, levels = meanfield.find_modes(device), exact.find_levels(device, count=2**7)
    fillings = np.array(list(itertools.product((0, 1), repeat=device.total_sites)))
    sums = min(modes.even_energy, modes.odd_energy) + fillings @ modes.energies
    is_odd = fillings.sum(axis=1) % 2 != (modes.odd_energy < modes.even_energy)
    close(levels.even, np.sort(sums[~is_odd]))
    close(levels.odd, np.sort(sums[is_odd]))


@with_awkward_cases()
@given(strategies.devices(max_sites=9))
def test_ground_parity_and_signed_splitting(device):
    device = Device(wire=replace(device.wire, count=1), disorder=device.disorder)
    levels = exact.find_levels(device, count=1)
    splitting = meanfield.find_edge_modes(device, strict=False).splitting
    close(splitting, levels.odd - levels.even)


@given(st.integers(1, 8), st.integers(-95, 95), st.integers(-250, 250))
def test_ground_parity_flips_at_each_exact_zero_mode(sites, delta, mu):
    """From the empty wire upwards, parity flips at μ = 2√(J² − Δ²) cos(pπ/(N + 1))."""
    delta, mu = delta / 100, mu / 100
    flips = 2 * np.sqrt(1 - delta**2) * np.cos(np.pi * np.arange(1, sites + 1) / (sites + 1))
    assume(abs(flips - mu).min() > 0.02)
    device = Device(wire=Wire(sites=sites, J=1, delta=delta, mu=mu))
    levels, is_odd = exact.find_levels(device, count=1), np.sum(flips < mu) % 2
    assume(abs(levels.odd - levels.even) > 1e-12)
    assert (levels.odd < levels.even) == is_odd
    assert (meanfield.find_modes(device).edge.splitting < 0) == is_odd


@with_awkward_cases()
@given(FREE)
def test_both_engines_find_the_same_edge_operator(device):
    manifold, edge = assume_phases(device), meanfield.find_edge_modes(device, strict=False)
    vector = np.random.default_rng(0).normal(size=2**device.total_sites)
    for wire, (u, v) in enumerate(zip(edge.u, edge.v, strict=True), start=1):
        close(manifold.apply_edge(wire, vector, adjoint=True), apply_linear(v, u, vector))
    close(manifold.splitting, edge.splitting)


@with_awkward_cases("all")
@given(FREE, st.sampled_from(["all", "left", "right", "twisted"]))
def test_absorption_weights(device, region):
    assume_edges(device)
    if region == "twisted":
        region = np.exp(1j * np.arange(device.wire.sites))
    light = {"wire": device.wire.count, "region": region}
    ours, theirs = (
        exact.compute_absorption(device, **light),
        meanfield.compute_spectrum(device, **light),
    )
    close(ours.omega, theirs.omega)
    close(ours.g_plus, share_weights(ours.omega, theirs.g_plus))
    close(ours.g_minus, share_weights(ours.omega, theirs.g_minus))


@fewer_when_quick()
@example(Device(wire=AWKWARD[0], probe=Probe(J=0.2)))
@given(strategies.devices(max_sites=6, max_wires=2))
def test_bulk_lines_and_the_sum_rule_in_mean_field(device):
    """Moments in the excitation energy compare lines with no need to match degenerate ones."""
    assume_edges(device)
    ours, theirs = (
        f(device, bulk=True) for f in (exact.compute_absorption, meanfield.compute_spectrum)
    )
    close(ours.totals, theirs.bulk.sum() + np.sum([theirs.g_plus, theirs.g_minus], axis=1))
    for state, time in itertools.product((0, 1), (0.7, 2.9)):
        moment = theirs.bulk @ np.cos(time * theirs.bulk_energies)
        close(
            ours.bulk[state] @ np.cos(time * ours.bulk_energies[state]),
            share_weights(ours.omega, moment),
        )


@fewer_when_quick()
@given(strategies.devices(max_sites=6, interacting=True))
def test_exact_lines_add_up_to_the_atom_number_at_any_interaction(device):
    manifold, lines = assume_edges(device), exact.compute_absorption(device, bulk=True)
    atoms = abs(manifold.build_basis()[::-1]) ** 2 @ np.bitwise_count(
        np.arange(2**device.total_sites)
    )
    close(lines.bulk.sum(axis=(1, 2)) + np.sum([lines.g_plus, lines.g_minus], axis=1), atoms)
    close(lines.totals, atoms)


@with_awkward_cases()
@given(FREE)
def test_compare_finds_no_difference_without_interaction(device):
    assume_edges(device)
    for row in compare_engines(device).rows:
        assert abs(row["difference"]) < 1e-9, row


@fewer_when_quick()
@given(INTERACTING, st.booleans())
def test_hfb_energy_is_never_below_the_exact_one(device, conserves_atoms):
    delta = "self-consistent" if conserves_atoms else device.wire.delta
    device = replace(device, wire=replace(device.wire, theory="hfb", delta=delta))
    levels = exact.find_levels(device, count=1)
    assert meanfield.solve_gap(device).energy >= min(*levels.even, *levels.odd) - 1e-9


@fewer_when_quick()
@given(strategies.devices(max_sites=6, max_wires=2, arrays=True), st.sampled_from([-1, 1]))
def test_hfb_energy_is_exact_to_first_order_in_the_interaction(device, sign):
    """The variational bound cannot see a term that only raises the energy, but this does."""
    free = exact.find_levels(device)
    lowest, next_lowest, *_ = np.sort([*free.even, *free.odd])
    gap, V = next_lowest - lowest, sign * 1e-6
    assume(gap > CLEAR)
    array = device.array and replace(device.array, V=V / 2)
    device = replace(device, wire=replace(device.wire, theory="hfb", V=V), array=array)
    levels = exact.find_levels(device, count=1)
    second_order = (device.total_sites * V) ** 2 / gap
    exact_energy = min(*levels.even, *levels.odd)
    assert meanfield.solve_gap(device).energy == pytest.approx(
        exact_energy, abs=second_order + 1e-13
    )
