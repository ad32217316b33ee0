"""Guessing the shortest product of named gates for a matrix, by meeting in the middle.

This works in floating point and only proposes: `naming.py` confirms each guess exactly.
"""

from __future__ import annotations

import itertools
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fockcheck.algebra.expression import Gate
from fockcheck.algebra.gates import CZ, NAMED_GATES, SWAP
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit

Matrices = NDArray[np.complex128]
Placed = tuple[Family, tuple[int, ...]]

# Half the length of the longest product found, by the number of qubits.
RADII = {1: 4, 2: 4, 3: 2}


def float_matrix(operator: PauliSum, qubits: list[int]) -> Matrices:
    return np.array([[approximate(entry) for entry in row] for row in operator.matrix(qubits)])


def gate_operator(family: Family, qubits: tuple[int, ...]) -> PauliSum:
    gate = family[qubits]
    assert isinstance(gate, Gate)
    return gate.logical


def guess_product(target: Matrices) -> list[Placed] | None:
    """Gates on qubits 1, 2, … in operator order, whose product seems a multiple of `target`."""
    count = len(target).bit_length() - 1
    target = target / (np.abs(target).max() or 1)
    gram = target.conj().T @ target
    scale = gram[0, 0].real
    if scale < 1 / 2 or not np.allclose(gram / scale, np.eye(len(target))):
        return None
    for radius in range(1, RADII[count] + 1):
        words, matrices = _ball(count, radius)
        remainders = _keys(matrices.conj().transpose(0, 2, 1) @ (target / np.sqrt(scale)))
        found = [
            first + words[key]
            for first, key in zip(words.values(), remainders, strict=True)
            if key in words
        ]
        if found:
            gates, _ = _generators(count)
            best = min(found, key=lambda w: (len(w), sum(gates[k][0].size for k in w), w))
            return [gates[k] for k in best]
    return None


@cache
def _generators(count: int) -> tuple[list[Placed], Matrices]:
    qubits = list(range(1, count + 1))
    gates = [
        (family, on)
        for family in sorted(NAMED_GATES, key=lambda family: -family.size)
        for on in itertools.permutations(qubits, family.size)
        if family not in (CZ, SWAP) or on[0] < on[1]
    ]
    # These are kept for all later claims, so the first must not pay for them.
    with work_limit(DEFAULT_MAX_STEPS):
        return gates, np.array([float_matrix(gate_operator(*gate), qubits) for gate in gates])


@cache
def _ball(count: int, radius: int) -> tuple[dict[bytes, tuple[int, ...]], Matrices]:
    """One shortest word for every product of at most `radius` gates, and the matrices."""
    if radius == 0:
        identity = np.eye(2**count, dtype=complex)[None]
        return {_keys(identity)[0]: ()}, identity
    inner, matrices = _ball(count, radius - 1)
    _, generators = _generators(count)
    rim = [word for word in inner.values() if len(word) == radius - 1]
    products = (matrices[-len(rim) :, None] @ generators).reshape(-1, 2**count, 2**count)
    words, kept = dict(inner), []
    for place, key in enumerate(_keys(products)):
        if key not in words:
            words[key] = (*rim[place // len(generators)], place % len(generators))
            kept.append(place)
    return words, np.concatenate([matrices, products[kept]])


def _keys(unitaries: Matrices) -> list[bytes]:
    """The same bytes for unitaries that differ by a phase."""
    flat = unitaries.reshape(len(unitaries), -1)
    pivots = flat[np.arange(len(flat)), np.argmax(np.abs(flat) > 0.3, axis=1)]
    turned = np.ascontiguousarray(flat * (np.abs(pivots) / pivots)[:, None])
    return [row.tobytes() for row in np.rint(turned.view(np.float64) * 30011).astype(np.int16)]
