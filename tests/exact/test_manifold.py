"""The ground manifold and its edge operators, and the paper's gates on three real wires."""

import functools
import itertools

import numpy as np
import pytest

from fockcheck import exact
from meanfield import Array, Device, InputError, Wire
from tests.exact.reference import annihilators, wire_hamiltonian

X, Y, Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
ONE, HADAMARD = np.eye(2), (X + Z) / np.sqrt(2)

THREE_WIRES = {
    "sweet spot": Wire(sites=2, count=3, J=1, delta=1, mu=0),
    "exact zero mode": Wire(sites=3, count=3, J=5, delta=3, mu=8 * np.cos(np.pi / 4)),
    "negative gap": Wire(sites=3, count=3, J=1, delta=-0.7, mu=0.3),
    "complex gap": Wire(sites=2, count=3, J=1, delta=0.5 + 0.7j, mu=0.2),
    "frustration-free": Wire(sites=3, count=3, J=1, delta=1, V=9 / 4, mu=[3, 6, 3]),
}


def kron(*factors):
    return functools.reduce(np.kron, factors)


def edge_matrices(manifold):
    identity = np.eye(2**manifold.device.total_sites)
    return [manifold.apply_edge(w + 1, identity).T for w in range(manifold.device.wire.count)]


def linear_part(sites, g_minus, g_plus):
    """Σ <g+|a†_j|g−> a_j + <g+|a_j|g−> a†_j, which is g if V = 0."""
    return sum(
        np.vdot(g_plus, a.T @ g_minus) * a + np.vdot(g_plus, a @ g_minus) * a.T for a in sites
    )


@pytest.fixture(scope="module", params=THREE_WIRES)
def eight_states(request):
    """L, R and the exact states in qubit order, in which an occupied mode comes first.

    The operators are sums of the sites' own a and a†, so that every sign comes from the atoms.
    """
    wire = THREE_WIRES[request.param]
    basis = exact.find_ground_manifold(Device(wire=wire)).build_basis()
    sites = np.split(np.array(annihilators(3 * wire.sites)), 3)
    states = basis[::-1, ::-1, ::-1].reshape(8, -1)
    left, right = {}, {}
    for w, occupied in enumerate([basis[1, 0, 0], basis[0, 1, 0], basis[0, 0, 1]], start=1):
        g = linear_part(sites[w - 1], basis[0, 0, 0], occupied)
        for ends, operator in ((left, g + g.conj().T), (right, 1j * (g - g.conj().T))):
            ends[w] = states.conj() @ operator @ states.T
            if wire.V:  # The linear part then leaks out of the manifold, and is not normalized.
                ends[w] /= np.linalg.norm(ends[w], 2)
            else:
                np.testing.assert_allclose(operator @ states.T, states.T @ ends[w], atol=1e-12)
    return left, right


def test_the_papers_gates_on_all_eight_states(eight_states):
    L, R = eight_states
    M = {w: -1j * R[w] for w in R}  # The paper's g − g†.
    close = functools.partial(np.testing.assert_allclose, atol=1e-11)
    close(L[1], kron(X, ONE, ONE))
    close(R[1], kron(Y, ONE, ONE))
    close(L[2], -kron(Z, X, ONE))
    close(-1j * L[3] @ R[3], kron(ONE, ONE, Z))
    close(M[1] @ L[2] @ M[2] @ L[3], kron(X, ONE, X))
    close(L[1] @ L[2] @ M[2] @ L[3], -1j * kron(Y, ONE, X))
    close(M[2] @ L[3], -kron(ONE, X, X))
    close(L[2] @ L[3], 1j * kron(ONE, Y, X))


def test_the_papers_two_wire_gates_on_the_code_space(eight_states):
    L, R = eight_states
    M = {w: -1j * R[w] for w in R}
    S = {(i, j): (L[i] + L[j]) @ (M[i] + M[j]) for i, j in itertools.combinations(L, 2)}
    Zw = {w: -1j * L[w] @ R[w] for w in L}
    code = np.eye(8)[:, [0b000, 0b011, 0b101, 0b110]]
    up, down = np.diag([1, 0]), np.diag([0, 1])
    c21 = Zw[1] @ S[1, 2] @ S[2, 3] @ S[1, 2]
    for operator, gate in [
        ((L[2] + L[3]) @ M[2], np.sqrt(2) * kron(ONE, HADAMARD)),
        (Zw[1] @ Zw[2] @ S[2, 3], 2 * (kron(up, ONE) + kron(down, -1j * Y))),
        (c21, 8 * (kron(ONE, up) + kron(-1j * Y, down))),
        (c21 @ S[1, 3], 16 * kron(Z, Z)),
        (L[1] @ (R[1] + R[3]) / np.sqrt(2), 1j * kron(HADAMARD, ONE)),
    ]:
        np.testing.assert_allclose(operator @ code, code @ gate, atol=1e-10)


@pytest.mark.parametrize("delta", [0.6, -0.6, 0.6j])
def test_without_interaction_g_is_a_linear_fermion_that_lowers_the_energy(delta):
    device = Device(wire=Wire(sites=3, count=2, J=1, delta=delta, mu=0.4))
    manifold, a = exact.find_ground_manifold(device), annihilators(6)
    basis, hamiltonian = manifold.build_basis(), wire_hamiltonian(device, a)
    occupied = basis[1, 0], basis[0, 1]
    for g, state, energy in zip(edge_matrices(manifold), occupied, manifold.splitting, strict=True):
        np.testing.assert_allclose(g, linear_part(a, basis[0, 0], state), atol=1e-12)
        np.testing.assert_allclose(g @ hamiltonian - hamiltonian @ g, energy * g, atol=1e-12)
    np.testing.assert_allclose(manifold.linear_weight, 1)


@pytest.mark.parametrize(("delta", "site"), [(1, 0), (-1, 3)])
def test_at_the_sweet_spot_L_is_one_end_site(delta, site):
    (g,) = edge_matrices(
        exact.find_ground_manifold(Device(wire=Wire(sites=4, J=1, delta=delta, mu=0)))
    )
    a = annihilators(4)[site]
    np.testing.assert_allclose(g + g.T, a + a.T, atol=1e-12)


@pytest.mark.parametrize("array", [None, Array(J=0.1, V=0.05)])
def test_with_interaction_g_steps_through_the_exact_ground_states(array):
    device = Device(wire=Wire(sites=3, count=2, J=1, delta=0.8, mu=-0.4, V=-0.6), array=array)
    manifold = exact.find_ground_manifold(device)
    basis, (g1, g2) = manifold.build_basis(), edge_matrices(manifold)
    levels = exact.find_levels(device, count=2)
    lowest = np.concatenate([levels.build_states("even"), levels.build_states("odd")])
    overlaps = lowest @ basis.reshape(4, -1).T
    np.testing.assert_allclose(overlaps @ overlaps.T, np.eye(4), atol=1e-12)
    np.testing.assert_allclose(g1.T @ g2.T @ basis[0, 0], basis[1, 1], atol=1e-12)
    np.testing.assert_allclose(g2 @ basis[1, 1], -basis[1, 0], atol=1e-12)
    np.testing.assert_allclose(g1 @ basis[0, 1], 0, atol=1e-12)
    np.testing.assert_allclose(manifold.apply_edge(2, np.eye(64), adjoint=True), g2, atol=1e-12)
    assert np.linalg.norm(g1, 2) == pytest.approx(1)
    assert all((manifold.linear_weight > 0.9) & (manifold.linear_weight < 1 - 1e-9))
    expected = (basis[0, 1] * 1j + basis[1, 1]) / np.sqrt(2)
    np.testing.assert_allclose(manifold.build_state(["y+", "g+"]), expected, atol=1e-12)


def test_ground_states_three_atoms_apart_have_no_linear_part():
    """The empty wire is the lowest even state, and the full one the lowest odd."""
    device = Device(wire=Wire(sites=3, J=0.1, delta=0, mu=[-3, -5, -3], V=-5))
    manifold = exact.find_ground_manifold(device)
    assert manifold.linear_weight == pytest.approx([0])
    assert abs(edge_matrices(manifold)[0]) == pytest.approx(np.outer(np.eye(8)[0], np.eye(8)[7]))


def test_summary_and_json():
    manifold = exact.find_ground_manifold(Device(wire=Wire(sites=8, J=1, delta=0.5, mu=0.25)))
    assert "E(g+) - E(g-) = 0.00432396" in str(manifold)
    assert manifold.to_dict()["energy"] == pytest.approx(-6.483747604358, abs=1e-11)


@pytest.mark.parametrize(
    ("device", "message"),
    [
        (
            Device(wire=Wire(sites=3, J=[1, 0], delta=[1, 0], mu=0)),
            "even level of wire 1 at -1 is degenerate",
        ),
        (
            Device(wire=Wire(sites=3, count=2, J=1, delta=0.3, mu=0.3), array=Array(J=1.3)),
            "mixes them with the bulk",
        ),
        (Device(wire=Wire(sites=40, J=1, delta=1, mu=0)), "mean-field engine"),
    ],
)
def test_refusals(device, message):
    with pytest.raises(InputError, match=message):
        exact.find_ground_manifold(device)


def test_bad_arguments_of_the_edge_operator():
    manifold = exact.find_ground_manifold(Device(wire=Wire(sites=2, J=1, delta=1, mu=0)))
    with pytest.raises(InputError, match=r"wire.count \(1\), got 2"):
        manifold.apply_edge(2, np.ones(4))
    with pytest.raises(InputError, match="length 4"):
        manifold.apply_edge(1, np.ones(8))
