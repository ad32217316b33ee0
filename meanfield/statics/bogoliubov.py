"""The Bogoliubov transformation of any quadratic Hamiltonian, by singular value decomposition.

For real J and Δ the matrix A couples even Majoranas only to odd ones, through the N × N block M.
A mode is then a singular triple M·left = E·right, with u = (left + right)/2 and
v = (left − right)/2. A complex Hamiltonian is first brought to that form by a change of basis.

An eigensolver on the 2N × 2N Bogoliubov-de Gennes matrix may mix a zero mode with its adjoint.
Singular vectors come in pairs, so these modes are true fermions at any degeneracy.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse

from meanfield.statics.quadratic import Quadratic, to_coherence_factors
from meanfield.statics.wires import split_wires
from meanfield.support.arrays import EPSILON, Numbers, Reals, Sparse
from meanfield.support.memory import require_memory

# A wire this close to a symmetry is solved as if it had it. The reported residual is the true one.
_SYMMETRY_SLACK = 64 * EPSILON
# Through MᵀM a mode of energy E has a residual of about EPSILON·E_max²/E. Down to this fraction of
# E_max, that is at most 20 times the residual of a plain SVD.
_LOWEST_BY_SQUARING = 0.05
_PLAIN_SVD_UP_TO_SITES = 100  # A choice: so small a matrix is cheap either way.
# Allowances for the peak memory of `diagonalize`, in bytes for each of the N² pairs of sites.
_BYTES_PER_PAIR_IF_REAL = 80
_BYTES_PER_PAIR_IF_COMPLEX = 260


@dataclass(frozen=True, eq=False)
class Bogoliubov:
    """γ†_ν = Σ_j u[j, ν] a†_j + v[j, ν] a_j in rising energy; `parity` is their vacuum's, ±1."""

    energies: Reals
    u: Numbers
    v: Numbers
    parity: int


class _Singular(NamedTuple):
    """M·left = right·diag(energies), with the energies rising."""

    energies: Reals
    left: Reals
    right: Reals


def diagonalize(hamiltonian: Quadratic) -> Bogoliubov:
    """Every mode, for any bonds, in time of order N³."""
    require_room(hamiltonian.sites, is_real=hamiltonian.is_real)
    if hamiltonian.is_real:
        return _diagonalize_real(hamiltonian)
    # A phase that every Δ shares can be moved into the operators.
    phase = np.angle(hamiltonian.delta[np.argmax(abs(hamiltonian.delta))])
    delta = hamiltonian.delta * np.exp(-1j * phase)
    imaginary_part = max(abs(delta.imag).max(), abs(hamiltonian.J.imag).max())
    if imaginary_part > _SYMMETRY_SLACK * hamiltonian.bound_energy():
        return _diagonalize_complex(hamiltonian)
    modes = _diagonalize_real(replace(hamiltonian, J=hamiltonian.J.real, delta=delta.real))
    return replace(modes, u=modes.u * np.exp(0.5j * phase), v=modes.v * np.exp(-0.5j * phase))


def diagonalize_by_wire(hamiltonian: Quadratic, sites: int) -> Bogoliubov:
    """Every mode of separate wires of `sites` sites each, with each mode on one wire."""
    return join([diagonalize(wire) for wire in split_wires(hamiltonian, sites)])


def require_room(sites: int, *, is_real: bool) -> None:
    """Refuse to find all the modes of more sites than memory holds."""
    bytes_per_pair = _BYTES_PER_PAIR_IF_REAL if is_real else _BYTES_PER_PAIR_IF_COMPLEX
    remedy = "Use fewer sites, or ask for the edge mode alone (--edge-only) with V = 0."
    require_memory(bytes_per_pair * sites**2, f"all the modes of {sites} sites", remedy)


def join(wires: list[Bogoliubov]) -> Bogoliubov:
    """The modes of separate wires in one list, each still on its own wire."""
    if len(wires) == 1:
        return wires[0]
    energies = np.concatenate([wire.energies for wire in wires])
    require_room(len(energies), is_real=not any(np.iscomplexobj(wire.u) for wire in wires))
    order = sort_joined(wires)
    u = scipy.linalg.block_diag(*(wire.u for wire in wires))[:, order]
    v = scipy.linalg.block_diag(*(wire.v for wire in wires))[:, order]
    return Bogoliubov(energies[order], u, v, math.prod(wire.parity for wire in wires))


def sort_joined(wires: list[Bogoliubov]) -> Numbers:
    """For each mode of `join`, its place among the modes listed one wire after another."""
    return np.argsort(np.concatenate([wire.energies for wire in wires]), kind="stable")


def measure_residual(hamiltonian: Quadratic, modes: Bogoliubov) -> float:
    """max_ν ‖ℋ(u, v)_ν − E_ν (u, v)_ν‖, which bounds the error of each energy.

    ℋ = [[h, d], [−d*, −h*]] is the Bogoliubov-de Gennes matrix.
    """
    places = tuple(hamiltonian.bonds.T)
    shape = (hamiltonian.sites, hamiltonian.sites)
    hopping = scipy.sparse.csr_array((-hamiltonian.J, places), shape)
    pairing = scipy.sparse.csr_array((-hamiltonian.delta, places), shape)
    h = hopping + hopping.conj().T - scipy.sparse.diags_array(hamiltonian.mu)
    d = pairing - pairing.T
    particle = h @ modes.u + d @ modes.v - modes.u * modes.energies
    hole = h.conj() @ modes.v + d.conj() @ modes.u + modes.v * modes.energies
    return float(np.hypot(np.linalg.norm(particle, axis=0), np.linalg.norm(hole, axis=0)).max())


def _diagonalize_real(hamiltonian: Quadratic) -> Bogoliubov:
    """M has −μ_j on its diagonal, and each bond adds −(J + Δ) at (i, j) and −(J − Δ) at (j, i)."""
    sites = np.arange(hamiltonian.sites)
    first, second = hamiltonian.bonds.T
    J = hamiltonian.J
    delta = hamiltonian.delta
    entries = -np.concatenate([hamiltonian.mu, J + delta, J - delta])
    rows = np.concatenate([sites, first, second])
    columns = np.concatenate([sites, second, first])
    matrix = scipy.sparse.csr_array((entries, (rows, columns)), shape=(len(sites), len(sites)))
    (energies, left, right), parity = _decompose(matrix)
    return Bogoliubov(energies, (left + right) / 2, (left - right) / 2, parity)


def _diagonalize_complex(hamiltonian: Quadratic) -> Bogoliubov:
    """Householder reflections make A tridiagonal, and so the matrix of a real chain."""
    tridiagonal, basis = scipy.linalg.hessenberg(hamiltonian.build_matrix().toarray(), calc_q=True)
    below = np.diagonal(tridiagonal, -1)
    matrix = np.diag(below[0::2]) - np.diag(below[1::2], 1)
    (energies, left, right), parity = _decompose(scipy.sparse.csr_array(matrix))
    u, v = to_coherence_factors(basis[:, 0::2] @ left, basis[:, 1::2] @ right)
    return Bogoliubov(energies, u, v, parity * _sign_determinant(basis))


def _decompose(matrix: Sparse) -> tuple[_Singular, int]:
    """The singular triples of M, and the vacuum's parity, which is det(left)·det(right)."""
    scale = float(abs(matrix).max()) or 1.0
    mirrored = matrix[::-1]
    if abs(mirrored - mirrored.T).max() <= _SYMMETRY_SLACK * scale:
        return _decompose_mirrored(mirrored)
    if matrix.shape[0] <= _PLAIN_SVD_UP_TO_SITES:
        triples = _decompose_dense(matrix.toarray())
    else:
        triples = _decompose_by_squaring(matrix / scale)
        triples = triples._replace(energies=triples.energies * scale)
    return triples, _sign_determinant(triples.left) * _sign_determinant(triples.right)


def _decompose_mirrored(mirrored: Sparse) -> tuple[_Singular, int]:
    """With reflection symmetry, M with its rows reversed is symmetric, with eigenvalues ±E.

    Its eigenvectors are `left`, and right = ±(left reversed): these modes have a definite Q.
    """
    eigenvalues, left = scipy.linalg.eigh(mirrored.toarray(), driver="evd", overwrite_a=True)
    order = np.argsort(abs(eigenvalues), kind="stable")
    signs = np.where(eigenvalues[order] < 0, -1.0, 1.0)
    left = left[:, order]
    sign_of_reversal = (-1) ** (len(left) // 2)
    parity = int(signs.prod()) * sign_of_reversal
    return _Singular(abs(eigenvalues[order]), left, left[::-1] * signs), parity


def _decompose_dense(matrix: Reals) -> _Singular:
    right, falling_energies, left_transposed = np.linalg.svd(matrix)
    return _Singular(falling_energies[::-1], left_transposed[::-1].T, right[:, ::-1])


def _decompose_by_squaring(matrix: Sparse) -> _Singular:
    """High modes from the eigenvectors of MᵀM; low ones from an SVD in the space left over."""
    squares, left = scipy.linalg.eigh((matrix.T @ matrix).toarray(), driver="evd", overwrite_a=True)
    low_count = int(np.searchsorted(squares, _LOWEST_BY_SQUARING**2 * squares[-1]))
    low = slice(None, low_count)
    high = slice(low_count, None)
    right = matrix @ left
    energies = np.linalg.norm(right, axis=0)
    right[:, high] /= energies[high]
    if low_count:
        complement = _find_complement(right[:, high])
        within = _decompose_dense(complement.T @ (matrix @ left[:, low]))
        energies[low] = within.energies
        left[:, low] = left[:, low] @ within.left
        right[:, low] = complement @ within.right
    order = np.argsort(energies, kind="stable")
    return _Singular(energies[order], left[:, order], right[:, order])


def _find_complement(columns: Reals) -> Reals:
    """An orthonormal basis of what is orthogonal to these orthonormal columns, by Gram-Schmidt."""
    size, count = columns.shape
    complement = np.random.default_rng(0).normal(size=(size, size - count))
    for _ in range(2):  # The second pass removes the rounding of the first.
        complement = np.linalg.qr(complement - columns @ (columns.T @ complement)).Q
    return complement


def _sign_determinant(matrix: Numbers) -> int:
    return int(np.linalg.slogdet(matrix).sign)
