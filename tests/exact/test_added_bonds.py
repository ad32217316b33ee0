"""A new kind of bond takes one entry in `BOND_KINDS`, and the whole engine follows it."""

import itertools

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from openfermion import FermionOperator, get_sparse_operator, hermitian_conjugated, normal_ordered

from fockcheck import exact
from fockcheck.exact.groups import group_wires
from meanfield import Device, InputError, Probe, Pulse, Start, Wire
from tests.exact.added_bonds import GRAPHS, PROBE_J, Bond, Graph
from tests.exact.reference import annihilators, sector_levels, to_matrix


@pytest.fixture(scope="module", params=GRAPHS)
def graph(request):
    return GRAPHS[request.param]


@pytest.fixture(scope="module")
def matrix(graph):
    return to_matrix(graph.build_operator(), graph.modes)


@pytest.fixture
def device(graph, monkeypatch):
    return graph.install(monkeypatch)


@st.composite
def graphs(draw):
    real = st.integers(-4, 4).map(lambda n: n / 4)
    number = st.builds(complex, real, real)
    ends = st.sampled_from(list(itertools.permutations(range(6), 2)))
    bonds = st.builds(lambda pair, *values: Bond(*pair, *values), ends, number, number, real)
    return Graph(3, 2, draw(st.lists(bonds, min_size=1, max_size=8)))


@given(graphs())
def test_the_export_of_any_graph_is_openfermions_own_operator(graph):
    with pytest.MonkeyPatch.context() as monkeypatch:
        exported = exact.export_hamiltonian(graph.install(monkeypatch))
    assert normal_ordered(exported) == normal_ordered(graph.build_operator())


def test_every_level_and_its_state(device, matrix):
    levels = exact.find_levels(device, count=len(matrix))
    for parity, name in enumerate(("even", "odd")):
        energies, states = getattr(levels, name), levels.build_states(name)
        np.testing.assert_allclose(energies, sector_levels(matrix, parity), atol=1e-12)
        np.testing.assert_allclose(states @ matrix.T, energies[:, None] * states, atol=1e-12)


def test_the_ground_manifold_and_its_edge_operators(graph, device, matrix):
    manifold = exact.find_ground_manifold(device)
    basis = manifold.build_basis()
    rows = basis.reshape(2**graph.wires, -1)
    within = rows.conj() @ matrix @ rows.T
    np.testing.assert_allclose(matrix @ rows.T, rows.T @ within, atol=1e-12)
    lowest = [sector_levels(matrix, parity)[: len(rows) // 2] for parity in (0, 1)]
    np.testing.assert_allclose(np.linalg.eigvalsh(within), np.sort(lowest, axis=None), atol=1e-12)
    energies = within.diagonal().real
    assert manifold.energy == pytest.approx(energies[0])
    one_in_g_plus = 2 ** np.arange(graph.wires)[::-1]
    np.testing.assert_allclose(manifold.splitting, energies[one_in_g_plus] - energies[0])

    for occupations in np.ndindex(basis.shape[:-1]):
        state = rows[0]
        for wire in np.flatnonzero(occupations)[::-1]:
            state = manifold.apply_edge(wire + 1, state, adjoint=True)
        np.testing.assert_allclose(state, basis[occupations], atol=1e-12)
        names = ["g+" if n else "g-" for n in occupations]
        np.testing.assert_allclose(manifold.build_state(names), state, atol=1e-12)


def test_the_edge_lines_of_the_last_wire(graph, device):
    lines = exact.compute_absorption(device, wire=graph.wires)
    minus, plus, *_ = exact.find_ground_manifold(device).build_basis().reshape(2**graph.wires, -1)
    k = np.arange(1, graph.modes + 1)
    waves = np.sqrt(2 / (graph.modes + 1)) * np.sin(np.pi * np.outer(k, k) / (graph.modes + 1))
    lit = slice(-graph.sites, None)
    lowering = np.tensordot(waves[:, lit], annihilators(graph.modes)[lit], 1)
    np.testing.assert_allclose(lines.g_plus, abs(lowering @ plus @ minus.conj()) ** 2, atol=1e-12)
    np.testing.assert_allclose(lines.g_minus, abs(lowering @ minus @ plus.conj()) ** 2, atol=1e-12)


@pytest.mark.parametrize(
    "graph", [GRAPHS["repeated and reversed"], Graph(3, 1, [Bond(2, 0, 0.03j, 0.02, 0.04)])]
)
def test_a_pulse(graph, monkeypatch):
    pulse = Pulse(rabi=0.4, omega=0, duration=2)
    device = graph.install(monkeypatch, start=Start(state="y+"), pulses=[pulse])
    sites = graph.modes
    half = FermionOperator()
    for site in range(sites):
        half += FermionOperator(f"{sites + site}^ {site}", pulse.rabi)
    for site in range(sites, 2 * sites - 1):
        half -= FermionOperator(f"{site}^ {site + 1}", PROBE_J)
    whole = to_matrix(graph.build_operator() + half + hermitian_conjugated(half), 2 * sites)
    start = exact.find_ground_manifold(device).build_state("y+")
    end = scipy.linalg.expm(-1j * pulse.duration * whole)[:, : len(start)] @ start
    probe_atoms = abs(end) ** 2 @ np.bitwise_count(np.arange(len(end)) >> sites)

    run = exact.evolve(device, times=2, tolerance=1e-11)
    assert run.probe_atoms[-1] == pytest.approx(probe_atoms, abs=1e-11)
    assert any("with an interaction" in note for note in run.notes)


def test_the_compiled_loop_follows_a_bond_across_the_whole_wire(monkeypatch):
    graph = Graph(1, 12, [Bond(11, 0, 0.6j, 0.3 + 0.2j, 0.5), Bond(9, 2, 0.4, V=-0.3)])
    levels = exact.find_levels(graph.install(monkeypatch), count=1)
    matrix = get_sparse_operator(graph.build_operator())
    state = levels.build_states("odd").reshape((2,) * graph.modes).T.ravel()  # Its order of bits.
    assert np.linalg.norm(matrix @ state - levels.odd[0] * state) < 1e-9


def test_two_atoms_on_a_long_ring_with_a_flux(monkeypatch):
    sites, flux = 64, 0.7
    Graph(1, sites, [Bond(sites - 1, 0, np.exp(1j * flux))]).install(monkeypatch)
    levels = exact.find_levels(Device(wire=Wire(sites=sites, J=1, delta=0, mu=0)), count=1, atoms=2)
    single = np.sort(-2 * np.cos((2 * np.pi * np.arange(sites) + flux) / sites))
    assert levels.even[0] == pytest.approx(single[:2].sum(), abs=1e-9)


@pytest.mark.parametrize(
    ("links", "groups"),
    [
        ([Bond(0, 4)], [[0], [1], [2], [3], [4]]),
        ([Bond(2, 1, V=1)], [[0], [1, 2], [3], [4]]),
        ([Bond(0, 2, J=1), Bond(3, 1, delta=1)], [[0, 1, 2, 3], [4]]),
        ([Bond(4, 1, J=1), Bond(2, 3, J=1)], [[0], [1, 2, 3, 4]]),
    ],
)
def test_wires_are_solved_together_with_those_between_them(links, groups, monkeypatch):
    device = Graph(5, 1, links).install(monkeypatch)
    assert [list(wires) for wires in group_wires(device)] == groups


@pytest.mark.parametrize("solve", [exact.find_levels, exact.find_ground_manifold])
@pytest.mark.parametrize(("wires", "message"), [(5, "must fit in"), (8, "but has 70")])
def test_a_later_group_that_is_too_large_is_refused(solve, wires, message, monkeypatch):
    device = Graph(wires, 10, [Bond(10, 10 * wires - 1, J=0.1)]).install(monkeypatch)
    with pytest.raises(InputError, match=message):
        solve(device)


def test_a_gap_on_an_added_bond_counts_as_imposed(monkeypatch):
    GRAPHS["only the added bond pairs"].install(monkeypatch)
    wire = Wire(sites=3, J=1, delta="self-consistent", mu=0.1)
    device = Device(wire=wire, probe=Probe(J=0), pulses=[Pulse.wait(1)])
    assert exact.find_levels(device).count_atoms("even") is None
    assert exact.evolve(device, times=2).notes == ()
    with pytest.raises(InputError, match="imposed gap"):
        exact.find_levels(device, atoms=1)


def test_an_added_bond_can_set_the_unit_of_energy(monkeypatch):
    device = Graph(1, 3, [Bond(0, 2, J=2000j)]).install(monkeypatch)
    assert exact.find_levels(device).tolerance == pytest.approx(1e-6)
