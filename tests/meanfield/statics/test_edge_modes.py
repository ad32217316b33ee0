import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from meanfield import Disorder, InputError, compute_edge_profile, find_edge_modes, find_modes
from tests.meanfield.helpers import make

F0 = [0.935414, -0.155902, -0.285821, 0.099604]


def test_reference_profile_by_both_routes_and_the_printed_sign_of_mu():
    numerical = find_edge_modes(make(40)).f0[0]
    assert numerical[:4] == pytest.approx(F0, abs=5e-7)
    assert compute_edge_profile(sites=40, J=1, delta=0.5, mu=0.25)[:4] == pytest.approx(
        F0, abs=5e-7
    )
    printed = compute_edge_profile(sites=40, J=1, delta=0.5, mu=-0.25)
    assert printed @ numerical == pytest.approx(0.926, abs=5e-4)


@pytest.mark.parametrize(
    ("J", "delta", "mu"),
    [
        (1, 1, 0),
        (1, -1, 0),
        (1, 1, 0.5),
        (1, -1, 0.5),
        (1, 0.8, 1.2),
        (1, 0.8, 1.2 + 1e-15),
        (1, 2, -1),
        (-1, 0.5, 0.3),
        (-1, -0.5, 0.3),
    ],
)
def test_the_closed_form_and_its_limits(J, delta, mu):
    numerical = find_edge_modes(make(120, J=J, delta=delta, mu=mu)).f0[0]
    closed = compute_edge_profile(sites=120, J=J, delta=delta, mu=mu)
    assert closed == pytest.approx(numerical, abs=1e-13)


@given(
    sites=st.integers(100, 131),
    J=st.sampled_from([1, -1]),
    delta=st.sampled_from([0.05, 0.15, 0.5, 1, -1, -0.4, 2, 0.5j, -0.3 + 0.4j]),
    twist=st.sampled_from([0, 0, 0.02]),
    mu=st.sampled_from([0, 0.3, -1.1, 1.9, 2.5]),
    trap=st.sampled_from([0, 0.002]),
    disorder=st.none() | st.builds(Disorder, seed=st.integers(0, 99), mu=st.just(0.3)),
)
def test_the_linear_method_agrees_with_all_the_modes(sites, delta, twist, **options):
    device = make(sites, delta=delta * np.exp(1j * twist * np.arange(sites - 1)), **options)
    fast, slow = find_edge_modes(device, strict=False), find_modes(device).edge
    assert fast.splitting == pytest.approx(slow.splitting, abs=1e-13)
    assert fast.bulk_gap[0] / 4 <= slow.bulk_gap[0] <= fast.bulk_gap[0] + 1e-13
    if not slow.notes:
        assert abs(fast.u - slow.u).max() + abs(fast.v - slow.v).max() < 1e-10


def test_a_very_long_wire():
    edge = find_edge_modes(make(30_001))
    assert edge.f0[0, :4] == pytest.approx(F0, abs=5e-7)
    assert edge.right[0, ::-1, 1] == pytest.approx(edge.f0[0], abs=1e-14)


def test_degenerate_wires_keep_their_own_modes():
    device = make(3, count=3, delta=1, mu=0)
    for edge in (find_edge_modes(device), find_modes(device).edge):
        assert edge.left[..., 0] == pytest.approx(np.eye(9)[[0, 3, 6]], abs=1e-15)
        assert edge.right[..., 1] == pytest.approx(np.eye(9)[[2, 5, 8]], abs=1e-15)


@pytest.mark.parametrize("sites", [2, 3, 8, 31])
@pytest.mark.parametrize("delta", [0.5, -3, 1, 0.2j])
def test_the_invariant_of_a_uniform_wire(sites, delta):
    for mu, expected in [(0, -1), (1.99, -1), (-1.99, -1), (2, 0), (-2, 0), (2.01, 1), (-5, 1)]:
        edge = find_edge_modes(make(sites, delta=delta, mu=mu), strict=False)
        assert edge.invariant == (expected,)


def test_the_invariant_follows_the_geometric_mean_of_mu():
    # At Δ = J, f0(j + 1) = −f0(j) μ_j / 2J.
    for other, expected in [(3.9, -1), (4.1, 1)]:
        edge = find_edge_modes(make(40, delta=1, mu=[1, other] * 20), strict=False)
        assert edge.invariant == (expected,)


def test_a_trap_holds_its_majoranas_where_the_phase_changes():
    edge = find_edge_modes(make(101, mu=0.5, trap=0.004))
    assert edge.invariant == (-1,)
    assert abs(np.argmax(abs(edge.f0[0])) - (50 - np.sqrt(2.5 / 0.004))) <= 1


@pytest.mark.parametrize(
    ("device", "words"),
    [
        (make(20, mu=3), "trivial phase"),
        (make(200, mu=3), "trivial phase"),
        (make(20, delta=0), "gapless"),
        (make(6, delta=0.05), "overlap strongly"),
        (make(4, delta=[1, 0, 1], J=[1, 0, 1], mu=0), "wire 1"),
        (make(4, count=2, delta=1, mu=[0] * 4 + [3] * 4), "wire 2 is in the trivial phase"),
    ],
)
def test_a_wire_with_no_qubit_says_so(device, words):
    with pytest.raises(InputError, match=words):
        find_edge_modes(device)
    assert words in str(find_edge_modes(device, strict=False))
    assert words in find_modes(device).to_dict()["notes"][0]


def test_a_long_trivial_wire_is_refused_without_a_dense_matrix():
    with pytest.raises(InputError, match="trivial phase"):
        find_edge_modes(make(20_000, mu=3), strict=False)
    with pytest.raises(InputError, match="trivial"):
        compute_edge_profile(sites=10, J=1, delta=1, mu=3)
