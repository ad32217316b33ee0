"""A new kind of bond takes one entry in `BOND_KINDS`, and no calculation drops it in silence.

The expected values come from matrices in Fock space, built here from the numbers alone.
"""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
import scipy.integrate
import scipy.sparse

import meanfield as mf
from fockcheck import calibrate_protocol, compare_engines, exact
from meanfield.device import terms
from tests.exact.added_bonds import Bond
from tests.meanfield.helpers import add_listed_bonds, build_annihilators

J, DELTA, MU, PROBE_J = 1.0, 0.8, 0.3, 0.2
PULSE = mf.Pulse(rabi=0.4, omega=0.1, duration=2)
SITES = 4  # Of all the wires together.


class Case(NamedTuple):
    wires: int
    added: list[Bond]


CASES = {
    "next-nearest": Case(1, [Bond(0, 2, 0.15, 0.1, -0.3), Bond(1, 3, 0.15, 0.1, -0.3)]),
    "ring": Case(1, [Bond(3, 0, 0.2, 0.1, 0.3)]),
    "link": Case(2, [Bond(1, 2, 0.1 + 0.05j, 0.04 - 0.08j, -0.2)]),
    "repeated": Case(1, [Bond(1, 2, 0.3, -0.2, -0.4)]),
    "reversed": Case(2, [Bond(3, 2, 0.2 + 0.1j, 0.1 + 0.2j, -0.4)]),
}


@pytest.fixture
def add_bonds(monkeypatch):
    """Adds a kind of bond to every device, for one test."""
    return functools.partial(add_listed_bonds, monkeypatch)


A = build_annihilators(SITES)
IS_EVEN = np.diag(sum(a.T @ a for a in A)) % 2 == 0


def list_chain(first, last):
    return [Bond(j, j + 1, J, DELTA, 0.0) for j in range(first, last)]


def build_hamiltonian(bonds):
    H = -MU * sum(a.T @ a for a in A).astype(complex)
    for bond in bonds:
        first, second = A[bond.i], A[bond.j]
        term = -bond.J * first.T @ second - bond.delta * first.T @ second.T
        H += term + term.conj().T + bond.V * first.T @ first @ second.T @ second
    return H


class System(NamedTuple):
    device: mf.Device
    bonds: list[Bond]
    H: np.ndarray

    def find_levels(self, *, even):
        sector = even == IS_EVEN
        return np.linalg.eigvalsh(self.H[sector][:, sector])


def build_system(wires, added):
    sites = SITES // wires
    wire = mf.Wire(sites=sites, count=wires, J=J, delta=DELTA, mu=MU, theory="hfb")
    device = mf.Device(wire=wire, probe=mf.Probe(J=PROBE_J), pulses=[PULSE])
    chains = [list_chain(first, first + sites - 1) for first in range(0, SITES, sites)]
    bonds = [*(bond for chain in chains for bond in chain), *added]
    return System(device, bonds, build_hamiltonian(bonds))


@pytest.fixture(params=CASES)
def interacting(request, add_bonds):
    wires, added = CASES[request.param]
    add_bonds(added)
    return build_system(wires, added)


@pytest.fixture(params=CASES)
def free(request, add_bonds):
    wires, added = CASES[request.param]
    added = [bond._replace(V=0.0) for bond in added]
    add_bonds(added)
    return build_system(wires, added)


def build_creators(u, v):
    """γ† for each row of u and v."""
    return np.tensordot(u, np.transpose(A, (0, 2, 1)), 1) + np.tensordot(v, A, 1)


def find_vacuum(creators):
    return np.linalg.eigh(sum(c @ c.conj().T for c in creators)).eigenvectors[:, 0]


def find_start(modes):
    """The state in which every edge mode and every bulk mode is empty."""
    edge = build_creators(modes.edge.u, modes.edge.v)
    bulk = build_creators(modes.u.T, modes.v.T)[len(edge) :]
    return find_vacuum([*edge, *bulk])


def close(actual, expected, within=1e-10):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=within)


def test_modes(free):
    modes = mf.find_modes(free.device)
    for energy, creator in zip(modes.energies, build_creators(modes.u.T, modes.v.T), strict=True):
        close(free.H @ creator - creator @ free.H, energy * creator)
    close(modes.even_energy, free.find_levels(even=True)[0])
    close(modes.odd_energy, free.find_levels(even=False)[0])


def test_edge_modes(free):
    edge = mf.find_edge_modes(free.device, strict=False)
    vacuum = find_start(mf.find_modes(free.device))
    close(np.linalg.norm(vacuum[IS_EVEN]), 1)
    for splitting, creator in zip(edge.splitting, build_creators(edge.u, edge.v), strict=True):
        filled = creator @ vacuum
        close(np.linalg.norm(filled), 1)
        close(np.vdot(filled, free.H @ filled) - np.vdot(vacuum, free.H @ vacuum), splitting)


def test_the_mean_field_is_a_stationary_gaussian_state(interacting):
    gap = mf.solve_gap(interacting.device)
    modes = mf.find_modes(interacting.device)
    creators = build_creators(modes.u.T, modes.v.T)
    state = find_vacuum(creators)
    close(gap.energy, np.vdot(state, interacting.H @ state))
    close([np.vdot(c @ d @ state, interacting.H @ state) for c in creators for d in creators], 0)
    # What is listed by wire adds up every bond between two neighbours.
    for (wire, site), delta in np.ndenumerate(gap.delta):
        j = wire * interacting.device.wire.sites + site
        pairing = np.vdot(state, A[j + 1] @ A[j] @ state)
        between = [bond for bond in interacting.bonds if {bond.i, bond.j} == {j, j + 1}]
        close(gap.pairing[wire, site], pairing)
        close(delta, sum((b.j - b.i) * b.delta - b.V * pairing for b in between))
    close(modes.edge.delta, gap.delta)


def test_attraction_on_an_added_bond_opens_a_gap(add_bonds):
    """At μ = 0 and V = −4J the gap is J, in whichever direction the bonds are listed."""
    add_bonds([Bond(1, 0, 0, 0, -4.0), Bond(1, 2, 0, 0, -4.0), Bond(3, 2, 0, 0, -4.0)])
    gap = mf.solve_gap(mf.Device(wire=mf.Wire(sites=4, J=1, delta="self-consistent", mu=0)))
    close(gap.delta, 1)


def build_probe_hopping():
    return -PROBE_J * (np.eye(SITES, k=1) + np.eye(SITES, k=-1))


def test_spectrum(free):
    spectrum = mf.compute_spectrum(free.device)
    modes = mf.find_modes(free.device)
    vacuum = find_start(modes)
    filled = build_creators(modes.edge.u, modes.edge.v)[0] @ vacuum
    levels, waves = np.linalg.eigh(build_probe_hopping())
    lit = slice(free.device.wire.sites)
    takers = np.tensordot(waves[lit].T, A[lit], 1)
    close(spectrum.omega, levels)
    close(spectrum.g_plus, abs(takers @ filled @ vacuum.conj()) ** 2)
    close(spectrum.g_minus, abs(takers @ vacuum @ filled.conj()) ** 2)
    is_linked = any(bond.i // lit.stop != bond.j // lit.stop for bond in free.bonds)
    assert any("other wires" in note for note in spectrum.notes) == is_linked


def test_exact_levels(interacting):
    levels = exact.find_levels(interacting.device, count=8)
    close(levels.even, interacting.find_levels(even=True))
    close(levels.odd, interacting.find_levels(even=False))


def test_exported_hamiltonian(interacting):
    H = 0
    for factors, coefficient in exact.export_hamiltonian(interacting.device).terms.items():
        matrices = [A[site].T if is_creator else A[site] for site, is_creator in factors]
        H = H + coefficient * functools.reduce(np.matmul, matrices)
    close(H, interacting.H)


def drive(system, start, *, in_mean_field=False):
    """The state of wires and probe after the pulse, in the frame that turns with it."""
    modes = [scipy.sparse.csr_array(a) for a in build_annihilators(2 * SITES)]
    wires, probe = modes[:SITES], modes[SITES:]
    bonds = [bond._replace(V=0.0) for bond in system.bonds] if in_mean_field else system.bonds
    H = scipy.sparse.kron(build_hamiltonian(bonds), np.eye(2**SITES), format="csr")
    for (i, j), entry in np.ndenumerate(build_probe_hopping() - PULSE.omega * np.eye(SITES)):
        H = H + entry * probe[i].T @ probe[j]
    for a, c in zip(wires, probe, strict=True):
        H = H + PULSE.rabi * (c.T @ a + a.T @ c)
    # Wick's theorem: V n_i n_j becomes Σ weight·<one>·other, over these three.
    contractions = []
    for bond in system.bonds:
        if in_mean_field and bond.V:
            a, b = wires[bond.i], wires[bond.j]
            pairs = [(1, a.T @ a, b.T @ b), (-1, a.T @ b, b.T @ a), (1, a.T @ b.T, b @ a)]
            for sign, one, other in pairs:
                contractions += [(sign * bond.V, one, other), (sign * bond.V, other, one)]

    def differentiate(time, state):
        fields = (
            w * np.vdot(state, one @ state) * (other @ state) for w, one, other in contractions
        )
        return -1j * (H @ state + sum(fields))

    initial = np.kron(start, np.eye(2**SITES)[0]).astype(complex)
    span = (0, PULSE.duration)
    run = scipy.integrate.solve_ivp(differentiate, span, initial, "DOP853", rtol=1e-9, atol=1e-10)
    return run.y[:, -1]


def count_probe_atoms(state):
    return np.bitwise_count(np.arange(len(state)) % 2**SITES) @ abs(state) ** 2


def test_every_way_to_evolve_without_interaction(free):
    modes = mf.find_modes(free.device)
    state = drive(free, find_start(modes))
    by_wires = state.reshape(2**SITES, -1)
    creators = build_creators(modes.edge.u, modes.edge.v)
    occupations = [np.linalg.norm(g.conj().T @ by_wires) ** 2 for g in creators]
    for run in (mf.evolve(free.device, times=2), exact.evolve(free.device, times=2)):
        close(run.occupation[:, -1], occupations, 1e-7)
        close(run.probe_atoms[-1], count_probe_atoms(state), 1e-7)
    close(mf.evolve(free.device, times=2, edge_only=True).occupation[:, -1], occupations, 1e-7)


def test_evolving_in_mean_field_with_interaction(interacting):
    state = drive(interacting, find_start(mf.find_modes(interacting.device)), in_mean_field=True)
    run = mf.evolve(interacting.device, times=2, tolerance=1e-6)
    close(run.probe_atoms[-1], count_probe_atoms(state), 1e-6)
    with pytest.raises(mf.InputError, match="V"):
        mf.evolve(interacting.device, times=2, edge_only=True)


def test_evolving_exactly_with_interaction(interacting):
    vacuum = exact.find_ground_manifold(interacting.device).build_state("g-")
    # The exact engine has site 0 in the lowest bit of an index, and these matrices in the highest.
    start = vacuum.reshape([2] * SITES).T.ravel()
    lowest = np.linalg.eigh(interacting.H[IS_EVEN][:, IS_EVEN]).eigenvectors
    manifold = lowest[:, : 2 ** (interacting.device.wire.count - 1)]
    close(np.linalg.norm(manifold.conj().T @ start[IS_EVEN]), 1)
    run = exact.evolve(interacting.device, times=2)
    close(run.probe_atoms[-1], count_probe_atoms(drive(interacting, start)), 1e-7)


def test_the_engines_agree_with_each_other_without_interaction(free):
    for row in compare_engines(free.device, dynamics=False).rows:
        assert abs(row["difference"]) < 1e-9, row


@pytest.mark.parametrize("name", ["next-nearest", "ring", "link"])
def test_calibration_refuses_by_name_what_is_no_chain(add_bonds, name):
    add_bonds(CASES[name].added)
    with pytest.raises(mf.InputError, match=r"a bond joins site \d of wire 1 to site"):
        calibrate_protocol(build_system(*CASES[name]).device)


def make_long_wire(sites):
    return mf.Device(wire=mf.Wire(sites=sites, J=J, delta=DELTA, mu=MU))


def test_a_long_wire_that_is_no_chain_takes_the_dense_route(add_bonds):
    """A weak bond between the ends splits the edge mode, which on the chain alone is at zero."""
    sites = 120
    added = [Bond(sites - 1, 0, 0.01, 0.02, 0.0)]
    add_bonds(added)
    h = -MU * np.eye(sites)
    d = np.zeros((sites, sites))
    for bond in [*list_chain(0, sites - 1), *added]:
        h[[bond.i, bond.j], [bond.j, bond.i]] -= bond.J
        d[[bond.i, bond.j], [bond.j, bond.i]] -= bond.delta, -bond.delta
    energies = np.linalg.eigvalsh(np.block([[h, d], [-d, -h]]))[sites:]
    edge = mf.find_edge_modes(make_long_wire(sites))
    close([abs(edge.splitting[0]), edge.bulk_gap[0]], energies[:2])
    assert energies[0] > 0.01
    assert edge.phase == ("undecided",)
    assert "bond beyond nearest neighbours" in edge.notes[0]


def test_a_very_long_wire_that_is_no_chain_is_refused_by_name(add_bonds):
    add_bonds([Bond(5, 7, 0.1, 0.0, 0.0)])
    with pytest.raises(mf.InputError, match="wire 1 has a bond beyond nearest neighbours"):
        mf.find_edge_modes(make_long_wire(4001), strict=False)


def test_repeated_reversed_and_vanishing_bonds_keep_the_fast_path(add_bonds):
    device = make_long_wire(120)
    summed = replace(device.wire, J=[1.3, 1.2] + [J] * 117, delta=[0.6, 0.7] + [DELTA] * 117)
    expected = mf.find_modes(mf.Device(wire=summed)).edge
    add_bonds([Bond(0, 1, 0.3, -0.2, 0.0), Bond(2, 1, 0.2, 0.1, 0.0), Bond(0, 9, 0.0, 0.0, 0.0)])
    edge = mf.find_edge_modes(device)
    assert edge.is_gap_estimated
    assert edge.phase == ("topological",)
    close(edge.f0, expected.f0)
    close(edge.delta, expected.delta)


def test_the_questions_that_engines_ask_of_the_list(add_bonds):
    device = mf.Device(wire=mf.Wire(sites=2, count=4, J=1, delta="self-consistent", mu=0))
    plain = terms.list_wire_terms(replace(device, array=mf.Array(J=0)))
    assert plain.group_wires(2) == [[0], [1], [2], [3]]
    assert plain.is_separate_chains(2)
    assert not plain.is_interacting
    assert not plain.has_imposed_gap
    add_bonds([Bond(7, 0, 0.0, 0.0, 0.5), Bond(5, 6, 0.0, 0.1, 0.0), Bond(1, 2, 0.0, 0.0, 0.0)])
    linked = terms.list_wire_terms(device)
    assert linked.group_wires(2) == [[0, 2, 3], [1]]
    assert linked.describe_bond_off_chains(2) == "a bond joins site 2 of wire 4 to site 1 of wire 1"
    assert not linked.is_separate_chains(2)
    assert linked.is_interacting
    assert linked.has_imposed_gap


def test_a_wire_of_one_site_still_has_a_mean_field():
    device = mf.Device(wire=mf.Wire(sites=1, J=1, delta=1, mu=0.5, V=-1))
    assert mf.find_modes(device).edge.theory == "pairing"


@pytest.mark.parametrize("ends", [(1, 1), (0, SITES), (-1, 2)])
def test_a_bond_must_join_two_sites_that_exist(add_bonds, ends):
    add_bonds([Bond(*ends, 1.0, 0.0, 0.0)])
    with pytest.raises(ValueError, match="two different sites"):
        terms.list_wire_terms(make_long_wire(SITES))
