import numpy as np
import pytest
import scipy.special

from meanfield import Array, compute_uniform_gap, find_modes, solve_gap
from tests.meanfield.helpers import build_annihilators, build_fock_wires, make


def paired(sites, **options):
    return make(sites, delta="self-consistent", **options)


@pytest.mark.parametrize(
    ("V", "mu", "delta"),
    [(-4, 0, 1), (-2, 0, 0.3416216625), (-2, 0.5, 0.3324035555), (1, 0, 0), (-1, 5, 0)],
)
@pytest.mark.parametrize("momenta", [1000, None])
def test_the_gap_equation(V, mu, delta, momenta):
    assert compute_uniform_gap(J=1, mu=mu, V=V, momenta=momenta) == pytest.approx(delta, abs=1e-10)


@pytest.mark.parametrize("delta", [1e-12, 1e-4, 0.5, 30])
def test_an_infinite_wire_at_half_filling_gives_elliptic_integrals(delta):
    m = 1 - delta**2
    V = -np.pi * m / (scipy.special.ellipkm1(delta**2) - scipy.special.ellipe(m))
    assert compute_uniform_gap(J=1, mu=0, V=V) == pytest.approx(delta, rel=1e-10, abs=0)


def test_an_open_wire():
    gap = solve_gap(paired(30, V=-2, mu=0.5))
    assert gap.delta[0, [0, 1, 14]] == pytest.approx([0.16382270, 0.22486175, 0.33236160], abs=5e-9)
    assert gap.delta == pytest.approx(2 * gap.pairing, abs=1e-11)
    assert gap.converged
    assert gap.iterations < 25


def test_the_middle_of_a_long_wire_has_the_uniform_gap():
    assert solve_gap(paired(120, V=-2, mu=0.5)).delta[0, 60] == pytest.approx(
        0.3324035555, abs=1e-9
    )


def test_the_papers_point_is_paired_in_its_theory_and_full_with_hartree_fock():
    assert find_modes(paired(10, V=-4, mu=0)).edge.delta == pytest.approx(np.ones((1, 9)))
    full = solve_gap(paired(10, V=-4, mu=0, theory="hfb"))
    assert (full.energy, full.density.sum()) == pytest.approx((-36, 10))


def test_repulsion_makes_no_gap():
    assert not solve_gap(paired(10, V=2)).delta.any()


def test_failure_to_converge_is_reported():
    gap = solve_gap(paired(30, V=-2), max_iterations=3)
    assert not gap.converged
    assert "NOT CONVERGED" in str(gap)


def test_a_phase_of_the_imposed_gap_carries_over():
    real, turned = (solve_gap(make(12, V=-1, delta=0.5 * z)) for z in (1, np.exp(0.7j)))
    assert turned.delta == pytest.approx(real.delta * np.exp(0.7j), abs=1e-10)


@pytest.mark.parametrize(
    "device",
    [
        make(6, V=-1, theory="hfb"),
        make(6, V=2, theory="hfb", delta=0.5 * np.exp(1j * np.arange(5))),
        paired(6, V=-1.5, mu=-1.2, theory="hfb"),
        make(3, count=2, V=-1, theory="hfb", array=Array(J=0.3, V=0.5)),
    ],
)
def test_hartree_fock_bogoliubov_is_a_variational_minimum(device):
    gap, modes, a = solve_gap(device), find_modes(device), build_annihilators(6)
    H = build_fock_wires(device, a)
    lowering = np.tensordot(modes.u.T.conj(), a, 1) + np.tensordot(
        modes.v.T.conj(), a.transpose(0, 2, 1), 1
    )
    state = np.linalg.eigh(sum(g.conj().T @ g for g in lowering))[1][:, 0]
    assert gap.energy == pytest.approx(np.vdot(state, H @ state).real, abs=1e-10)
    assert gap.energy >= np.linalg.eigvalsh(H)[0] - 1e-12
    # Stationary: H makes no pair of quasiparticles.
    assert (
        abs(np.array([state.conj() @ g @ h @ H @ state for g in lowering for h in lowering])).max()
        < 1e-9
    )
