"""Exact operators and codes as dense matrices on the 2^wires ground states."""

from __future__ import annotations

import functools

import numpy as np

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.engines.channel import build_majoranas
from meanfield.support.arrays import Complexes


def to_dense(operator: MajoranaSum, wires: int) -> Complexes:
    majoranas = build_majoranas(wires)
    total = np.zeros((2**wires, 2**wires), complex)
    for term, coefficient in operator.terms.items():
        scaled_identity = approximate(coefficient) * np.eye(2**wires)
        total += functools.reduce(np.matmul, majoranas[list(term)], scaled_identity)
    return total


def build_code(encoding: Encoding) -> Complexes:
    """The logical basis states as columns on the ground manifold, with qubit 1 most significant.

    Π (1 + S), over the stabilizers and the logical Zs, projects on |0…0>. The logical Xs then give
    the other states, with the right phases.
    """
    wires = encoding.wires

    def lift(*, x: int = 0, z: int = 0) -> Complexes:
        return to_dense(encoding.lift(PauliSum([((x, z), ONE)])), wires)

    stabilizers = [lift(z=1 << qubit) for qubit in range(encoding.qubits)]
    for term in encoding.generators():
        product = MajoranaSum({term: ONE})
        if (value := encoding.restrict(product).as_scalar()) is not None:
            stabilizers.append(to_dense(product, wires) / approximate(value))
    projector = functools.reduce(np.matmul, [np.eye(2**wires) + each for each in stabilizers])
    states = projector[:, [np.argmax(abs(np.diag(projector)))]]
    for qubit in reversed(range(encoding.qubits)):
        states = np.hstack([states, lift(x=1 << qubit) @ states])
    return np.asarray(states / np.linalg.norm(states[:, 0]))
