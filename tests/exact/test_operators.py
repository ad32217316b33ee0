"""Bases, matrices and the compiled loop, against dense matrices and against each other."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fockcheck.exact import operators
from fockcheck.exact.blocks import build_tables
from fockcheck.exact.hamiltonian import FockHamiltonian, ModeCoupling
from fockcheck.exact.matrix import build_matrix
from fockcheck.exact.operators import BlockOperator, SparseOperator, load_kernel
from fockcheck.exact.sectors import Sector, apply_linear, build_linear_matrix
from tests.exact.reference import annihilators

needs_numba = pytest.mark.skipif(load_kernel() is None, reason="numba is not installed")


@st.composite
def hamiltonians(draw, modes):
    """Couplings of any reach, some of them repeated."""
    real = st.integers(-4, 4).map(lambda n: n / 2)
    amplitude = draw(st.sampled_from([real, st.builds(complex, real, real)]))
    pairs = st.sampled_from(list(itertools.combinations(range(modes), 2)))
    couplings = st.builds(
        lambda pair, *rest: ModeCoupling(*pair, *rest), pairs, amplitude, amplitude, real
    )
    energies = draw(st.lists(real, min_size=modes, max_size=modes))
    return FockHamiltonian(tuple(energies), tuple(draw(st.lists(couplings, max_size=12))))


def dense(hamiltonian):
    a = annihilators(hamiltonian.modes)
    matrix = (
        sum(energy * op.T @ op for energy, op in zip(hamiltonian.energies, a, strict=True)) + 0j
    )
    for coupling in hamiltonian.couplings:
        p, q = a[coupling.p], a[coupling.q]
        move = coupling.hopping * p.T @ q + coupling.pairing * p.T @ q.T
        matrix += move + move.conj().T + coupling.interaction * p.T @ p @ q.T @ q
    return matrix


@pytest.mark.parametrize("modes", range(1, 8))
def test_sectors_list_their_states_in_order(modes):
    for parity in (0, 1):
        states = [s for s in range(2**modes) if s.bit_count() % 2 == parity]
        assert Sector(modes, parity).list_states().tolist() == states
        for atoms in range(parity, modes + 1, 2):
            sector = Sector(modes, parity, atoms)
            assert sector.list_states().tolist() == [s for s in states if s.bit_count() == atoms]
            assert sector.size == len(sector.list_states())


def test_linear_operators_carry_the_string():
    random = np.random.default_rng(1)
    lowering, raising = random.normal(size=(2, 4, 2)) @ [1, 1j]
    a = np.array(annihilators(4))
    expected = np.tensordot(lowering, a, 1) + np.tensordot(raising, a.transpose(0, 2, 1), 1)
    np.testing.assert_allclose(apply_linear(lowering, raising, np.eye(16)).T, expected)
    np.testing.assert_allclose(build_linear_matrix(lowering, raising).toarray(), expected)


@given(hamiltonians(5), st.integers(0, 1))
def test_sparse_matrix_is_a_block_of_the_dense_one(hamiltonian, parity):
    sector = Sector(5, parity)
    block = dense(hamiltonian)[np.ix_(*[sector.list_states()] * 2)]
    np.testing.assert_allclose(build_matrix(hamiltonian, sector).toarray(), block, atol=1e-14)


def test_number_sector_with_a_long_hop():
    hamiltonian = FockHamiltonian(
        (0.1, 0.2, 0.3, 0.4, 0.5), (ModeCoupling(0, 4, 1j, 0, 2), ModeCoupling(1, 3, -1))
    )
    sector = Sector(5, 1, atoms=3)
    block = dense(hamiltonian)[np.ix_(*[sector.list_states()] * 2)]
    np.testing.assert_allclose(build_matrix(hamiltonian, sector).toarray(), block, atol=1e-14)


@given(hamiltonians(5))
def test_spectral_bound_holds_and_is_tight_for_free_fermions(hamiltonian):
    centre, radius = hamiltonian.bound_spectrum()
    reach = abs(np.linalg.eigvalsh(dense(hamiltonian)) - centre).max()
    assert reach <= radius + 1e-12
    if not any(coupling.interaction for coupling in hamiltonian.couplings):
        assert reach == pytest.approx(radius)


@needs_numba
@given(hamiltonians(11), st.integers(0, 1), st.booleans())
def test_compiled_loop_equals_its_sparse_twin(hamiltonian, parity, complex_vectors):
    sector = Sector(11, parity)
    vectors, other = np.random.default_rng(2).normal(size=(2, 3, sector.size, 2)) @ [1, 1j]
    if hamiltonian.is_real and not complex_vectors:
        vectors, other = vectors.real.copy(), other.real.copy()
    expected = 0.7 * (vectors @ build_matrix(hamiltonian, sector).T - 0.3 * vectors) - 2 * other
    for operator in (
        SparseOperator(hamiltonian, sector),
        BlockOperator(hamiltonian, sector, load_kernel()),
    ):
        out = other.copy()
        operator.apply(vectors, out, out, scale=0.7, shift=0.3, keep=-2)
        np.testing.assert_allclose(out, expected, atol=1e-12)


@needs_numba
def test_threads_share_the_blocks_unevenly_without_loss(monkeypatch):
    monkeypatch.setattr(operators, "_MULTIPLICATIONS_PER_THREAD", 1)
    monkeypatch.setattr(load_kernel(), "THREADS", 3)
    hamiltonian = FockHamiltonian(
        (0.5,) * 12, tuple(ModeCoupling(j, j + 1, -1, 0.5, 1) for j in range(11))
    )
    sector, vector = Sector(12, 1), np.random.default_rng(3).normal(size=2048)
    product = BlockOperator(hamiltonian, sector, load_kernel()).multiply(vector)
    np.testing.assert_allclose(product, build_matrix(hamiltonian, sector) @ vector, atol=1e-12)


@needs_numba
def test_compiled_loop_is_not_given_arrays_that_it_would_overrun():
    operator = BlockOperator(FockHamiltonian((1.0,) * 9), Sector(9, 0), load_kernel())
    with pytest.raises(ValueError, match="must fit the sector"):
        operator.multiply(np.ones(128))
    with pytest.raises(TypeError, match="too small"):
        operator.apply(np.ones(256), np.ones(256), np.ones(128), scale=1, shift=0, keep=0)


def test_preconditions_are_checked():
    with pytest.raises(ValueError, match="p < q"):
        ModeCoupling(2, 1)
    paired = FockHamiltonian((0.0, 0.0), (ModeCoupling(0, 1, pairing=1),))
    with pytest.raises(ValueError, match="no pairing"):
        build_matrix(paired, Sector(2, 0, atoms=2))
    with pytest.raises(ValueError, match="whole blocks"):
        build_tables(paired, Sector(2, 0), is_complex=False)


def test_engine_works_without_numba_and_imports_no_solver_but_its_own():
    script = """
import sys
sys.modules["numba"] = None
from fockcheck import exact
from meanfield import Device, Probe, Pulse, Wire
wire, pulse = Wire(sites=6, J=1, delta=0.5, mu=0.25), Pulse(rabi=0.05, omega=0, duration=50)
print(exact.evolve(Device(wire=wire, probe=Probe(J=0.1), pulses=[pulse]), times=2).probe_atoms[-1])
print(*sorted({name.split(".")[1] for name in sys.modules if name.startswith("meanfield.")}))
print("openfermion" in sys.modules or "sympy" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    atoms, shared, heavy = run.stdout.splitlines()
    assert float(atoms) == pytest.approx(1.5428218778, abs=1e-8)
    assert shared.split() == ["device", "support"]
    assert heavy == "False"
