import numpy as np
import pytest
from hypothesis import given

from meanfield import Array, Disorder, find_modes
from meanfield.statics.bogoliubov import diagonalize
from meanfield.statics.quadratic import build_wires
from tests.meanfield.helpers import (
    build_annihilators,
    build_creator,
    build_fock_wires,
    build_parity,
    find_vacuum,
    make,
    small_devices,
)
from tests.meanfield.paper_method import build_chain, build_nambu


def assert_fermions(u, v):
    assert abs(u.conj().T @ u + v.conj().T @ v - np.eye(u.shape[1])).max() < 1e-12
    assert abs(u.T @ v + v.T @ u).max() < 1e-12


def test_reference_energies():
    modes = find_modes(make(8))
    assert modes.energies[:3] == pytest.approx(
        [0.004323958589, 1.146776032865, 1.150394411223], abs=1e-12
    )
    assert modes.even_energy == pytest.approx(-6.483747604358, abs=1e-12)
    assert modes.odd_energy == pytest.approx(-6.479423645770, abs=1e-12)
    assert find_modes(make(8, delta=1, mu=0.5)).energies[0] == pytest.approx(
        2.8610229542e-5, abs=1e-15
    )


def test_first_bulk_energy_of_a_long_wire():
    modes = diagonalize(build_wires(make(2000)))
    assert modes.energies[1] == pytest.approx(0.989532136590, abs=1e-12)


def test_an_imaginary_gap_gives_a_flat_band_of_orthonormal_modes():
    modes = find_modes(make(8, delta=1j, mu=0))
    assert modes.energies == pytest.approx([0] + [2] * 7, abs=1e-14)
    assert [modes.even_energy, modes.odd_energy] == pytest.approx([-7, -7])
    assert_fermions(modes.u, modes.v)


@pytest.mark.parametrize("p", range(1, 6))
def test_the_splitting_changes_sign_at_exact_zero_modes(p):
    mu = 2 * np.sqrt(5**2 - 3**2) * np.cos(p * np.pi / 6)
    below, at, above = (find_modes(make(5, J=5, delta=3, mu=mu + d)) for d in (-0.01, 0, 0.01))
    assert at.energies[0] < 1e-14
    assert below.edge.splitting[0] * above.edge.splitting[0] < 0
    assert_fermions(at.u, at.v)


@given(small_devices())
def test_modes_diagonalize_the_hamiltonian_in_fock_space(device):
    modes, a = find_modes(device), build_annihilators(device.total_sites)
    H, parity = build_fock_wires(device, a), build_parity(a)
    assert_fermions(modes.u, modes.v)
    for energy, u, v in zip(modes.energies, modes.u.T, modes.v.T, strict=True):
        creator = build_creator(u, v, a)
        assert abs(H @ creator - creator @ H - energy * creator).max() < 1e-12
    lowest = [np.linalg.eigvalsh(H[parity == sign][:, parity == sign])[0] for sign in (1, -1)]
    assert [modes.even_energy, modes.odd_energy] == pytest.approx(lowest, abs=1e-12)
    assert_fermions(modes.edge.u.T, modes.edge.v.T)
    if device.wire.count == 1:
        assert modes.edge.splitting[0] == pytest.approx(lowest[1] - lowest[0], abs=1e-12)


@pytest.mark.parametrize("sites", [4, 5, 6, 7])
@pytest.mark.parametrize(
    ("delta", "mu"), [(0.5, 0.25), (-0.5, 0.25), (0.5, -0.25), (-1, 0), (1j, 0)]
)
def test_the_vacuum_is_even_and_g_is_the_papers_mode(sites, delta, mu):
    device, a = make(sites, delta=delta, mu=mu), build_annihilators(sites)
    edge = find_modes(device).edge
    vacuum = find_vacuum(build_fock_wires(device, a), [build_creator(edge.u[0], edge.v[0], a)])
    assert build_parity(a) @ abs(vacuum) ** 2 == pytest.approx(1)
    assert edge.u[0] == pytest.approx(edge.u[0, ::-1], abs=1e-12)
    assert edge.v[0] == pytest.approx(-edge.v[0, ::-1], abs=1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {"disorder": Disorder(seed=1, mu=1, J=0.3, delta=0.2)},
        {"mu": 2, "disorder": Disorder(seed=1, mu=0.01)},
        {"delta": 0.5 * np.exp(0.05j * np.arange(129))},
        {"delta": 0.5j, "trap": 0.002},
        {"J": [1] * 40 + [0] + [1] * 88, "delta": [1] * 40 + [0] + [1] * 88, "mu": 0},
    ],
    ids=["disordered", "critical", "twisted", "trapped", "cut"],
)
def test_long_wires_agree_with_the_plain_eigenproblem(options):
    device = make(130, **options)
    modes, lattice = find_modes(device), device.resolve_wires()
    matrix = build_nambu(build_chain(lattice.J[0], lattice.mu[0]), -np.diag(lattice.delta[0], 1))
    error = abs(modes.energies - np.linalg.eigvalsh(matrix)[130:]).max()
    assert error < modes.residual + 1e-13 < 1e-12
    assert_fermions(modes.u, modes.v)


@pytest.mark.parametrize("options", [{}, {"delta": 1, "mu": 0}, {"delta": 1j, "trap": 0.1}])
def test_modes_of_a_symmetric_wire_have_definite_reflection_even_in_a_flat_band(options):
    modes = find_modes(make(9, **options))
    assert set(modes.reflection) == {-1, 1}
    assert modes.u[::-1] == pytest.approx(modes.u * modes.reflection, abs=1e-12)
    assert modes.v[::-1] == pytest.approx(-modes.v * modes.reflection, abs=1e-12)


def test_disorder_breaks_the_reflection():
    assert not find_modes(make(9, disorder=Disorder(seed=1, mu=0.5))).reflection[1:].any()


def test_density_of_states():
    modes, energies = find_modes(make(50, delta=0.25)), np.linspace(-3, 3, 1201)
    states = modes.compute_density_of_states(energies, width=0.05)
    assert np.trapezoid(states, energies) == pytest.approx(np.full(50, 2 * np.pi))
    assert states[0, 600] == pytest.approx(states[-1, 600])
    assert states[0, 600] > 1e4 * states[24, 600]
    matrix = build_nambu(build_chain(np.ones(49), np.full(50, 0.25)), -0.25 * np.eye(50, k=1))
    green = np.linalg.inv((0.7 + 0.05j) * np.eye(100) - matrix)
    lorentzian = modes.compute_density_of_states(0.7, width=0.1, shape="lorentzian")
    assert lorentzian == pytest.approx(-2 * np.diag(green)[:50].imag)


def test_an_array_is_a_wire_for_each_transverse_wave():
    modes = find_modes(make(40, count=3, delta=0.8, mu=0, array=Array(J=0.3)))
    shifts = 0.6 * np.cos(np.pi * np.arange(1, 4) / 4)
    alone = [find_modes(make(40, delta=0.8, mu=mu)).energies for mu in shifts]
    assert modes.energies == pytest.approx(np.sort(np.ravel(alone)), abs=1e-13)
    assert modes.energies[2] < 1e-13
    assert np.all(np.sum(modes.edge.f0**2, axis=1) > 0.9)
    assert_fermions(modes.edge.u.T, modes.edge.v.T)


@pytest.mark.parametrize("J", [1, -1])
def test_an_arrays_vacuum_is_even(J):
    device, a = make(3, count=2, J=J, delta=0.9, array=Array(J=0.2)), build_annihilators(6)
    edge = find_modes(device).edge
    creators = [build_creator(u, v, a) for u, v in zip(edge.u, edge.v, strict=True)]
    H = build_fock_wires(device, a)
    vacuum = find_vacuum(H, creators)
    assert build_parity(a) @ abs(vacuum) ** 2 == pytest.approx(1)
    energies = [np.vdot(state, H @ state).real for state in (vacuum, creators[0] @ vacuum)]
    assert edge.splitting[0] == pytest.approx(energies[1] - energies[0], abs=1e-3)


@pytest.mark.parametrize("coupling", [0, 1e-4])
@pytest.mark.parametrize("delta", [0.5, 0.3 + 0.4j])
@pytest.mark.parametrize("mu", [9, -9])
def test_a_wire_of_an_array_keeps_its_mode_above_the_bulk_of_another(coupling, delta, mu):
    """Two sites have the modes |J ± √(μ² + |Δ|²)|, and the coupling shifts them in second order."""
    wires = {"count": 2, "delta": delta, "mu": [0.2, 0.2, mu, mu]}
    edge = find_modes(make(2, **wires, array=Array(J=coupling))).edge
    assert edge.splitting == pytest.approx(np.hypot([0.2, 9], 0.5) - 1, abs=1e-7)
    assert edge.bulk_gap == pytest.approx([np.hypot(0.2, 0.5) + 1] * 2, abs=1e-7)
    assert edge.left == pytest.approx(find_modes(make(2, **wires)).edge.left, abs=1e-4)
    assert not any("mixes" in note for note in edge.notes)


def test_a_coupling_that_mixes_edge_and_bulk_is_noted():
    def is_noted(coupling):
        edge = find_modes(make(12, count=2, array=Array(J=coupling))).edge
        return any("mixes" in note for note in edge.notes)

    # The wires' sum and difference are chains with μ ± J′, and both are trivial for J′ > 2.25.
    assert (is_noted(0.1), is_noted(3)) == (False, True)
