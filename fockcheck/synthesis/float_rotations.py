"""A unitary on the code space as an orthogonal matrix O, and O as reflections, in floating point.

These are the numerical counterparts of `rotations` and `reflections` in `algebra.sequences`. A
vector v stands for Σ v_k·γ_k, where γ_k is on wire k // 2, counted from 0. The encoding must be
the parity one.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import basis_states, parity_sign
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.synthesis.targets import Matrix

Real = NDArray[np.float64]

# An allowance, not a derived bound, for what this arithmetic loses: 45 times the double precision.
_ARITHMETIC_ERROR = 1e-14
# An estimate: the roundings of a matrix's entries, and of the products that made it, add up to
# about so many.
ROUNDINGS_IN_A_MATRIX = 32

_PRINTED_DECIMALS = 15  # As many as a double always holds.


def build_pair_matrices(code: Encoding) -> list[Matrix]:
    """γ₀γⱼ on the code space, for each j. Then γᵢγⱼ = (γ₀γᵢ)†·γ₀γⱼ."""
    states = basis_states(range(1, code.qubits + 1))
    row_of = {state: row for row, state in enumerate(states)}
    matrices = []
    for j in range(2 * code.wires):
        pair = MajoranaSum({(0, j) if j else (): ONE})
        # On the code space it is a phase times one Pauli string X^x·Z^z.
        (((x, z), coefficient),) = code.restrict(pair).terms.items()
        phase = approximate(coefficient)
        matrix = np.zeros((len(states), len(states)), dtype=complex)
        for column, state in enumerate(states):
            matrix[row_of[state ^ x], column] = phase * parity_sign(state & z)
        matrices.append(matrix)
    return matrices


def fit_rotation(unitary: Matrix, pairs: list[Matrix], wires: int) -> Real:
    """An orthogonal O, with columns o_j, that fits U·γ₀γⱼ·U† = o₀·o_j. It is found up to a sign.

    1. Projecting U·γ₀γⱼ·U† on the products γ_a·γ_b gives the plane A_j = o₀·o_jᵀ − o_j·o₀ᵀ.
    2. All these planes hold o₀, so it is the leading eigenvector of Σ_j A_j·A_jᵀ.
    3. Then o_jᵀ = o₀ᵀ·A_j.
    4. The polar decomposition gives the orthogonal matrix that is nearest to those columns.

    If pulses cannot make U, the result means nothing, and `measure_error` shows that.
    """
    # One qubit needs three Majoranas only; leaving the fourth alone costs the fewest pulses.
    is_one_qubit = wires == 2
    used = 3 if is_one_qubit else len(pairs)
    stack = np.array(pairs[:used])
    images = unitary @ stack[1:] @ unitary.conj().T
    duals = stack.reshape(used, -1).conj()
    # Entry (a, b) is tr((γ₀γ_b)†·γ₀γ_a·image), divided by the dimension.
    overlaps = np.array(
        [((stack @ image).reshape(used, -1) @ duals.T).real / len(unitary) for image in images]
    )
    planes = (overlaps - overlaps.transpose(0, 2, 1)) / 2
    _, eigenvectors = np.linalg.eigh(np.einsum("jab,jcb->ac", planes, planes))
    first = eigenvectors[:, -1]
    columns = np.column_stack([first, *(first @ plane for plane in planes)])
    left, _, right = np.linalg.svd(columns)
    fitted = left @ right
    if is_one_qubit:  # In three dimensions the sign decides whether the pulses are even in number.
        fitted = fitted * np.sign(np.linalg.det(fitted))
    rotation = np.eye(len(pairs))
    rotation[:used, :used] = fitted
    return rotation


def find_reflections(rotation: Real, negligible: float, *, two_wires: bool) -> list[Real]:
    """Normals in operator order, rounded as they will be printed.

    This is Householder's QR factorisation with column pivoting: the Majorana that O moves furthest
    is reflected back to its place, until none moves by more than `negligible`. With `two_wires`,
    its image is first gathered onto one wire besides its own.
    """
    normals: list[Real] = []
    identity = np.eye(len(rotation))
    waiting = list(range(len(rotation)))
    # Smaller entries are dropped, or noise in the target would spread each pulse over all wires.
    noise = max(negligible / ROUNDINGS_IN_A_MATRIX, _ARITHMETIC_ERROR)
    while waiting:
        distances = {k: float(np.linalg.norm(rotation[:, k] - identity[k])) for k in waiting}
        index = max(distances, key=distances.__getitem__)
        if distances[index] <= negligible:
            break
        waiting.remove(index)
        is_restored = False
        while not is_restored:
            image = np.where(np.abs(rotation[:, index]) > noise, rotation[:, index], 0.0)
            other_wires = sorted({int(k) // 2 for k in np.flatnonzero(image)} - {index // 2})
            if two_wires and len(other_wires) > 1:
                normal = _gathering_normal(image, other_wires[-2:])
            else:
                normal = _restoring_normal(image, index)
                is_restored = True
            normals.append(_round_for_printing(normal))
            normal /= np.linalg.norm(normal)
            rotation = rotation - 2 * np.outer(normal, normal @ rotation)
    return normals


def _restoring_normal(image: Real, index: int) -> Real:
    """v − e, which reflects the unit vector v onto the axis e of that index.

    Where v·e is near 1, v·e − 1 would cancel. It equals −‖v⊥‖²/(1 + v·e), which does not.
    """
    normal = image.copy()
    normal[index] = 0.0
    along = image[index]
    normal[index] = -(normal @ normal) / (1 + along) if along > 0 else along - 1
    return normal


def _gathering_normal(image: Real, wires: list[int]) -> Real:
    """The Householder vector that gathers the image's part on two wires onto its largest entry."""
    part = np.where(np.isin(np.arange(len(image)) // 2, wires), image, 0.0)
    largest = np.argmax(np.abs(part))
    part[largest] += np.copysign(np.linalg.norm(part), part[largest])
    return part


def _round_for_printing(normal: Real) -> Real:
    largest = normal[np.argmax(np.abs(normal))]
    rounded: Real = np.round(normal / largest, _PRINTED_DECIMALS)
    return rounded


def measure_error(normals: list[Real], unitary: Matrix, pairs: list[Matrix]) -> float:
    """‖e^{iφ}·V − U‖ in the operator norm, for the product V of the pulses and φ = arg tr(V†U)."""
    if len(normals) % 2:  # They leave the code space.
        return float("inf")
    # A pulse h has no matrix on the code space, but γ₀·h does, and h·h' = (γ₀·h)†·γ₀·h'.
    halves = [np.tensordot(normal / np.linalg.norm(normal), pairs, 1) for normal in normals]
    steps = (left.conj().T @ right for left, right in zip(halves[::2], halves[1::2], strict=True))
    product = functools.reduce(np.matmul, steps, np.eye(len(unitary), dtype=complex))
    phase = np.exp(1j * np.angle(np.vdot(product, unitary)))
    return max(float(np.linalg.norm(phase * product - unitary, 2)), _ARITHMETIC_ERROR)
