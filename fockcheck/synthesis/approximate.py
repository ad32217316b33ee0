"""Floating-point targets: the same construction in numpy, with a measured error for a proof."""

from __future__ import annotations

import functools
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.majoranas import MajoranaSum, majorana_name
from fockcheck.algebra.paulis import basis_states, parity_sign
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.language.expressions import parse_expression
from fockcheck.synthesis.result import Synthesis, sequence_text
from meanfield.support.errors import InputError

Matrix = NDArray[np.complex128]
Real = NDArray[np.float64]

MAX_QUBITS = 7
DEFAULT_TOLERANCE = 1e-9
_ROUNDING = 1e-14
_SINGLE_PRECISION = float(np.finfo(np.float32).eps)
# The roundings of a matrix's entries, and of the products that made it, add up to about so many.
_ROUNDINGS_IN_A_MATRIX = 32
# Rounding to two decimals leaves a small matrix nearer than this to a unitary.
_COARSEST_ROUNDING = 0.05
# The fitted sequence is not quite the nearest in the operator norm, so a near miss shows nothing.
_NEAR_MISS = 10


class FloatTarget(NamedTuple):
    """A matrix on all the logical qubits; its overall scale does not matter."""

    matrix: Matrix
    precision: float
    """The relative rounding of its entries as they were given: 0 if they were exact."""


def fits_in_floats(code: Encoding) -> bool:
    return code.name == "parity" and 1 <= code.qubits <= MAX_QUBITS


def check_size(code: Encoding) -> None:
    if not fits_in_floats(code):
        raise InputError(
            f"a floating-point target needs the parity encoding on 2 to {MAX_QUBITS + 1} wires; "
            f"got {code.name} on {code.wires}",
            "Give the target exactly.",
        )


def distance_from_unitary(matrix: Matrix) -> float:
    """Half the spread of the singular values over their mean: 0 for a multiple of a unitary."""
    singular = np.linalg.svd(matrix, compute_uv=False)
    return float(np.ptp(singular) / (2 * singular.mean())) if singular[0] else float("inf")


def synthesize_approximately(
    target: FloatTarget, code: Encoding, *, two_wires: bool, tolerance: float | None
) -> Synthesis:
    """With no `tolerance`, it is the default one or what the target's precision allows."""
    attainable = min(_ROUNDINGS_IN_A_MATRIX * target.precision, _COARSEST_ROUNDING)
    if tolerance is None:
        tolerance = max(DEFAULT_TOLERANCE, float(f"{attainable:.0e}"))
    singular = np.linalg.svd(target.matrix, compute_uv=False)
    defect = distance_from_unitary(target.matrix)
    if defect >= max(tolerance, _COARSEST_ROUNDING if target.precision else 0):
        spread = f"its singular values run from {singular[-1]:.12g} to {singular[0]:.12g}"
        return Synthesis(
            False, f"the target is no multiple of a unitary within {tolerance:g}: {spread}"
        )
    # A scale that is 1 but for rounding is left in, so that the error is to the target as given.
    is_normalised = abs(singular.mean() - 1) <= min(attainable, tolerance / 4)
    unitary = target.matrix / (1 if is_normalised else singular.mean())
    pairs = _pair_matrices(code)
    rotation = _rotation(unitary, pairs, code)

    def best_fit(*, two_wires: bool) -> tuple[float, list[Real]]:
        """Dropping a turn by a small angle saves two pulses, if the measured error allows it."""
        options = [
            _reflections(sign * rotation, negligible, two_wires=two_wires)
            for negligible in (2 * tolerance, tolerance / 8, 100 * _ROUNDING)
            for sign in ((1, -1) if code.wires > 2 else (1,))
        ]
        fits = [(_error(normals, unitary, pairs), normals) for normals in options]
        return min(fits, key=lambda fit: (max(fit[0], tolerance), len(fit[1]), fit[0]))

    error, normals = best_fit(two_wires=False)
    if error > tolerance:
        # Floats may have been rounded more coarsely than their present type shows.
        rounding = max(target.precision, defect, _SINGLE_PRECISION) if target.precision else 0
        return _missed(error, tolerance, rounding)
    least = len(normals)
    reason = f"the count is the rank of O - 1 at the tolerance {tolerance:g}, found numerically"
    if two_wires:
        error, normals = best_fit(two_wires=True)
        if len(normals) > least:
            reason = f"not known to be the shortest: pulses on any number of wires take {least}"
    text = sequence_text([_drive_text(normal) for normal in normals])
    operator, _ = parse_expression(text, encoding=code)
    return Synthesis(True, reason, text, len(normals), error=error, operator=operator)


def _missed(error: float, tolerance: float, rounding: float) -> Synthesis:
    """Out of reach only if neither the target's rounding nor the fit can be to blame."""
    miss = f"the sequence fitted to it is {error:.2g} away, beyond the tolerance {tolerance:g}"
    if error <= _NEAR_MISS * max(tolerance, rounding):
        reason = f"the target may differ from a sequence by rounding alone: {miss}"
        return Synthesis(None, f"{reason}. Raise the tolerance to accept it", error=error)
    reason = (
        "the target does not take products of two Majoranas to such products, as pulses do: "
        f"{miss}. This is a numerical finding"
    )
    return Synthesis(False, reason, error=error if np.isfinite(error) else None)


def _pair_matrices(code: Encoding) -> list[Matrix]:
    """γ₀γⱼ on the code space, for each j. Then γᵢγⱼ = (γ₀γᵢ)†·γ₀γⱼ."""
    states = basis_states(range(1, code.qubits + 1))
    rows = {state: row for row, state in enumerate(states)}
    matrices = []
    for index in range(2 * code.wires):
        (((x, z), c),) = code.restrict(
            MajoranaSum({(0, index) if index else (): ONE})
        ).terms.items()
        matrix, phase = np.zeros((len(states), len(states)), dtype=complex), approximate(c)
        for column, state in enumerate(states):
            matrix[rows[state ^ x], column] = phase * parity_sign(state & z)
        matrices.append(matrix)
    return matrices


def _rotation(unitary: Matrix, pairs: list[Matrix], code: Encoding) -> Real:
    """The orthogonal matrix that best fits the images of γ₀γⱼ; see `rotations.py`."""
    used = 3 if code.wires == 2 else len(pairs)
    stack = np.array(pairs[:used])
    images = unitary @ stack[1:] @ unitary.conj().T
    flat = stack.reshape(used, -1).conj()
    planes = np.array(
        [((stack @ image).reshape(used, -1) @ flat.T).real / len(unitary) for image in images]
    )
    planes = (planes - planes.transpose(0, 2, 1)) / 2
    first = np.linalg.eigh(np.einsum("jab,jcb->ac", planes, planes))[1][:, -1]
    left, _, right = np.linalg.svd(np.column_stack([first, *(first @ plane for plane in planes)]))
    fitted = left @ right
    rotation = np.eye(len(pairs))
    rotation[:used, :used] = fitted * np.sign(np.linalg.det(fitted)) if used == 3 else fitted
    return rotation


def _reflections(rotation: Real, negligible: float, *, two_wires: bool) -> list[Real]:
    """Normals in operator order, rounded as they will be printed."""
    normals: list[Real] = []
    identity = np.eye(len(rotation))
    waiting = list(range(len(rotation)))
    # Noise in the target would otherwise spread each pulse over all the wires.
    noise = max(negligible / _ROUNDINGS_IN_A_MATRIX, _ROUNDING)
    while waiting:
        sizes = {k: float(np.linalg.norm(rotation[:, k] - identity[k])) for k in waiting}
        index = max(sizes, key=sizes.__getitem__)
        if sizes[index] <= negligible:
            break
        waiting.remove(index)
        while True:
            move = np.where(np.abs(rotation[:, index]) > noise, rotation[:, index], 0.0)
            others = sorted({int(k) // 2 for k in np.flatnonzero(move)} - {index // 2})
            is_fold = two_wires and len(others) > 1
            normal = _fold(move, others[-2:]) if is_fold else _homeward(move, index)
            normals.append(_rounded(normal))
            normal /= np.linalg.norm(normal)
            rotation = rotation - 2 * np.outer(normal, normal @ rotation)
            if not is_fold:
                break
    return normals


def _homeward(image: Real, index: int) -> Real:
    """image − e, with the entry that would cancel found from the others."""
    normal = image.copy()
    normal[index] = 0.0
    near = image[index]
    normal[index] = -(normal @ normal) / (1 + near) if near > 0 else near - 1
    return normal


def _fold(image: Real, wires: list[int]) -> Real:
    part = np.where(np.isin(np.arange(len(image)) // 2, wires), image, 0.0)
    largest = np.argmax(np.abs(part))
    part[largest] += np.copysign(np.linalg.norm(part), part[largest])
    return part


def _rounded(normal: Real) -> Real:
    rounded: Real = np.round(normal / normal[np.argmax(np.abs(normal))], 15)
    return rounded


def _error(normals: list[Real], unitary: Matrix, pairs: list[Matrix]) -> float:
    if len(normals) % 2:
        return float("inf")
    drives = [np.tensordot(normal / np.linalg.norm(normal), pairs, 1) for normal in normals]
    steps = (left.conj().T @ right for left, right in zip(drives[::2], drives[1::2], strict=True))
    product = functools.reduce(np.matmul, steps, np.eye(len(unitary), dtype=complex))
    phase = np.exp(1j * np.angle(np.vdot(product, unitary)))
    return max(float(np.linalg.norm(phase * product - unitary, 2)), _ROUNDING)


def _drive_text(normal: Real) -> str:
    terms = [
        ("- " if c < 0 else "+ ")
        + ("" if abs(c) == 1 else f"{Decimal(repr(abs(c))):f}*")
        + majorana_name(index)
        for index, c in enumerate(normal.tolist())
        if c
    ]
    text = " ".join(terms)
    return text[2:] if text.startswith("+") else f"-{text[2:]}"
