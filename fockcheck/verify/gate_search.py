"""Guessing the shortest product of named gates for a matrix U, by meeting in the middle.

The ball of radius r holds every product of at most r gates, up to a phase. U is a product of at
most 2r gates exactly if A†·U is in the ball for some A in it, and each A takes one look-up.

This works in floating point and only proposes: `naming.py` confirms each guess exactly.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockcheck.algebra.expression import Gate
from fockcheck.algebra.gates import CZ, NAMED_GATES, SWAP
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit

Matrices = NDArray[np.complex128]

# The largest ball, by the number of qubits. These are choices: a ball grows exponentially.
SEARCH_RADII = {1: 4, 2: 4, 3: 2}

_SYMMETRIC_GATES = (CZ, SWAP)

# Each row of a unitary on three qubits or fewer has an entry of at least 1/√8 = 0.35.
_LEAST_PIVOT = 0.3
# Entries are compared in steps of 1 over this. It is a choice that keeps them within int16.
_GRID = 30011


class PlacedGate(NamedTuple):
    family: Family
    qubits: tuple[int, ...]

    def moved_to(self, qubits: Sequence[int]) -> PlacedGate:
        """The same gate, with these qubits in the places of 1, 2, …."""
        return PlacedGate(self.family, tuple(qubits[k - 1] for k in self.qubits))

    def operator(self) -> PauliSum:
        gate = self.family[self.qubits]
        assert isinstance(gate, Gate)
        return gate.logical


_Product = tuple[int, ...]
"""Places in the list of `_list_generators`, in operator order."""


class _Ball(NamedTuple):
    products: dict[bytes, _Product]
    """One shortest product for each fingerprint, with the shorter ones first."""
    matrices: Matrices
    """In the same order."""


def float_matrix(operator: PauliSum, qubits: list[int]) -> Matrices:
    return np.array([[approximate(entry) for entry in row] for row in operator.matrix(qubits)])


def guess_product(target: Matrices) -> list[PlacedGate] | None:
    """Gates on qubits 1, 2, … in operator order, whose product seems a multiple of `target`.

    The number of qubits must be in `SEARCH_RADII`.
    """
    qubit_count = len(target).bit_length() - 1
    unitary = _scale_to_unitary(target)
    if unitary is None:
        return None
    gates = _list_generators(qubit_count)

    def cost(product: _Product) -> tuple[int, int, _Product]:
        """The fewest gates, then the fewest on two qubits, then the order of the list."""
        return len(product), sum(gates[k].family.size for k in product), product

    for radius in range(1, SEARCH_RADII[qubit_count] + 1):
        ball = _build_ball(qubit_count, radius)
        remainders = _fingerprint(ball.matrices.conj().transpose(0, 2, 1) @ unitary)
        found = [
            first + ball.products[remainder]
            for first, remainder in zip(ball.products.values(), remainders, strict=True)
            if remainder in ball.products
        ]
        if found:
            return [gates[k] for k in min(found, key=cost)]
    return None


def _scale_to_unitary(matrix: Matrices) -> Matrices | None:
    matrix = matrix / (np.abs(matrix).max() or 1)
    gram = matrix.conj().T @ matrix
    # One entry now has modulus 1, so for a multiple of a unitary this is at least 1.
    scale = gram[0, 0].real
    if scale < 1 / 2 or not np.allclose(gram / scale, np.eye(len(matrix))):
        return None
    unitary: Matrices = matrix / np.sqrt(scale)
    return unitary


@cache
def _list_generators(qubit_count: int) -> list[PlacedGate]:
    """Every named gate on every choice of qubits, with the gates on two qubits first."""
    return [
        PlacedGate(family, qubits)
        for family in sorted(NAMED_GATES, key=lambda family: -family.size)
        for qubits in itertools.permutations(range(1, qubit_count + 1), family.size)
        if family not in _SYMMETRIC_GATES or qubits[0] < qubits[1]
    ]


@cache
def _generator_matrices(qubit_count: int) -> Matrices:
    qubits = list(range(1, qubit_count + 1))
    gates = _list_generators(qubit_count)
    # These are kept for all later claims, so the first must not pay for them.
    with work_limit(DEFAULT_MAX_STEPS):
        return np.array([float_matrix(gate.operator(), qubits) for gate in gates])


@cache
def _build_ball(qubit_count: int, radius: int) -> _Ball:
    """By breadth-first search: each longest product of the smaller ball, times each gate."""
    size = 2**qubit_count
    if radius == 0:
        identity = np.eye(size, dtype=complex)[None]
        return _Ball({_fingerprint(identity)[0]: ()}, identity)
    inner = _build_ball(qubit_count, radius - 1)
    generators = _generator_matrices(qubit_count)
    frontier = [product for product in inner.products.values() if len(product) == radius - 1]
    extended = (inner.matrices[-len(frontier) :, None] @ generators).reshape(-1, size, size)
    products = dict(inner.products)
    new_places = []
    for place, fingerprint in enumerate(_fingerprint(extended)):
        if fingerprint not in products:
            parent, gate = divmod(place, len(generators))
            products[fingerprint] = (*frontier[parent], gate)
            new_places.append(place)
    return _Ball(products, np.concatenate([inner.matrices, extended[new_places]]))


def _fingerprint(unitaries: Matrices) -> list[bytes]:
    """The entries of each, rounded, after a phase has made its first large entry positive."""
    entries = unitaries.reshape(len(unitaries), -1)
    first_large = np.argmax(np.abs(entries) > _LEAST_PIVOT, axis=1)
    pivots = entries[np.arange(len(entries)), first_large]
    rephased = entries * (np.abs(pivots) / pivots)[:, None]
    real_and_imaginary = np.ascontiguousarray(rephased).view(np.float64)
    return [row.tobytes() for row in np.rint(real_and_imaginary * _GRID).astype(np.int16)]
