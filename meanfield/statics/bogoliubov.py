"""All the modes of a quadratic Hamiltonian, as true fermions at any degeneracy.

An eigensolver on the 2N × 2N Bogoliubov-de Gennes matrix may mix a zero mode with its adjoint.
Singular vectors come in (left, right) pairs, so every route here is a singular value problem.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
import scipy.sparse

from meanfield.statics.quadratic import Quadratic, to_coherence_factors
from meanfield.support.arrays import EPSILON, Numbers, Reals, Sparse
from meanfield.support.memory import require_memory

# A wire this close to a symmetry is solved as if it had it. The reported residual is the true one.
_SYMMETRY_SLACK = 64 * EPSILON
# Squaring a matrix blurs its singular values below this fraction of the largest.
_BLURRED_BELOW = 0.05
_PLAIN_SVD_UP_TO = 100


@dataclass(frozen=True, eq=False)
class Bogoliubov:
    """γ†_ν = Σ_j u[j, ν] a†_j + v[j, ν] a_j in rising energy; `parity` is their vacuum's, ±1."""

    energies: Reals
    u: Numbers
    v: Numbers
    parity: int


def diagonalize(hamiltonian: Quadratic) -> Bogoliubov:
    """Every mode, in time of order N³."""
    require_room(hamiltonian.sites, is_real=hamiltonian.is_real)
    if hamiltonian.is_real:
        matrix = scipy.sparse.csr_array(hamiltonian.build_matrix()[1::2, 0::2])
        energies, left, right, parity = _decompose(matrix)
        return Bogoliubov(energies, (left + right) / 2, (left - right) / 2, parity)
    phase = np.angle(hamiltonian.delta[np.argmax(abs(hamiltonian.delta))])
    turned = hamiltonian.delta * np.exp(-1j * phase)
    stray = max(abs(turned.imag).max(), abs(hamiltonian.J.imag).max())
    if stray > _SYMMETRY_SLACK * hamiltonian.bound_energy():
        return _diagonalize_complex(hamiltonian)
    modes = diagonalize(replace(hamiltonian, J=hamiltonian.J.real, delta=turned.real))
    return replace(modes, u=modes.u * np.exp(0.5j * phase), v=modes.v * np.exp(-0.5j * phase))


def require_room(sites: int, *, is_real: bool) -> None:
    """Refuse to find all the modes of more sites than memory holds."""
    remedy = "Use fewer sites, or ask for the edge mode alone (--edge-only) with V = 0."
    require_memory((80 if is_real else 260) * sites**2, f"all the modes of {sites} sites", remedy)


def join(wires: list[Bogoliubov]) -> Bogoliubov:
    """The modes of separate wires in one list, each still on its own wire."""
    if len(wires) == 1:
        return wires[0]
    energies = np.concatenate([wire.energies for wire in wires])
    require_room(len(energies), is_real=not any(np.iscomplexobj(wire.u) for wire in wires))
    order = np.argsort(energies, kind="stable")
    u = scipy.linalg.block_diag(*(wire.u for wire in wires))[:, order]
    v = scipy.linalg.block_diag(*(wire.v for wire in wires))[:, order]
    return Bogoliubov(energies[order], u, v, int(np.prod([wire.parity for wire in wires])))


def measure_residual(hamiltonian: Quadratic, modes: Bogoliubov) -> float:
    """max_ν ‖ℋ(u, v)_ν − E_ν (u, v)_ν‖, which bounds the error of each energy."""
    places, shape = tuple(hamiltonian.bonds.T), (hamiltonian.sites, hamiltonian.sites)
    hopping = scipy.sparse.csr_array((-hamiltonian.J, places), shape)
    pairing = scipy.sparse.csr_array((-hamiltonian.delta, places), shape)
    h = hopping + hopping.conj().T - scipy.sparse.diags_array(hamiltonian.mu)
    d = pairing - pairing.T
    particle = h @ modes.u + d @ modes.v - modes.u * modes.energies
    hole = h.conj() @ modes.v + d.conj() @ modes.u + modes.v * modes.energies
    return float(np.hypot(*(np.linalg.norm(part, axis=0) for part in (particle, hole))).max())


def _diagonalize_complex(hamiltonian: Quadratic) -> Bogoliubov:
    """A rotation makes A tridiagonal, and so the matrix of a real chain."""
    chain, basis = scipy.linalg.hessenberg(hamiltonian.build_matrix().toarray(), calc_q=True)
    links = np.diagonal(chain, -1)
    matrix = np.diag(links[0::2]) - np.diag(links[1::2], 1)
    energies, left, right, parity = _decompose(scipy.sparse.csr_array(matrix))
    u, v = to_coherence_factors(basis[:, 0::2] @ left, basis[:, 1::2] @ right)
    return Bogoliubov(energies, u, v, parity * _orientation(basis))


def _decompose(matrix: Sparse) -> tuple[Reals, Reals, Reals, int]:
    """M·left = right·E with E rising, and the sign of det(left)·det(right)."""
    size, scale = matrix.shape[0], float(abs(matrix).max()) or 1.0
    mirrored = matrix[::-1]
    if abs(mirrored - mirrored.T).max() <= _SYMMETRY_SLACK * scale:
        # With reflection symmetry, right = ±(left reversed): the modes of definite Q.
        signed, left = scipy.linalg.eigh(mirrored.toarray(), driver="evd", overwrite_a=True)
        order = np.argsort(abs(signed), kind="stable")
        signs, left = np.where(signed[order] < 0, -1.0, 1.0), left[:, order]
        return abs(signed[order]), left, left[::-1] * signs, int(signs.prod()) * (-1) ** (size // 2)
    if size <= _PLAIN_SVD_UP_TO:
        energies, left, right = _decompose_dense(matrix.toarray())
    else:
        energies, left, right = _decompose_by_squaring(matrix / scale)
        energies = energies * scale
    return energies, left, right, _orientation(left) * _orientation(right)


def _decompose_dense(matrix: Reals) -> tuple[Reals, Reals, Reals]:
    right, energies, left = np.linalg.svd(matrix)
    return energies[::-1], left[::-1].T, right[:, ::-1]


def _decompose_by_squaring(matrix: Sparse) -> tuple[Reals, Reals, Reals]:
    """High modes from the eigenvectors of MᵀM; low ones from an SVD in the space left over."""
    squares, left = scipy.linalg.eigh((matrix.T @ matrix).toarray(), driver="evd", overwrite_a=True)
    low = int(np.searchsorted(squares, _BLURRED_BELOW**2 * squares[-1]))
    right = matrix @ left
    energies = np.linalg.norm(right, axis=0)
    right[:, low:] /= energies[low:]
    if low:
        rest = np.random.default_rng(0).normal(size=(len(left), low))
        for _ in range(2):  # The second pass removes the rounding of the first.
            rest = np.linalg.qr(rest - right[:, low:] @ (right[:, low:].T @ rest))[0]
        energies[:low], mix_left, mix_right = _decompose_dense(rest.T @ (matrix @ left[:, :low]))
        left[:, :low], right[:, :low] = left[:, :low] @ mix_left, rest @ mix_right
    order = np.argsort(energies, kind="stable")
    return energies[order], left[:, order], right[:, order]


def _orientation(orthogonal: Numbers) -> int:
    return int(np.linalg.slogdet(orthogonal)[0])
