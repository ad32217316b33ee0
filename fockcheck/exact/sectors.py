"""Fock-space bases.

Mode m is bit m of an integer s, which stands for |s> = (a†_0)^n0 (a†_1)^n1 ... |vacuum>. So a_m
picks up a minus sign for each occupied mode below m. A *Fock vector* has 2^modes entries, indexed
by s; a *sector vector* has only the entries of one sector, in rising order of s.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

States = NDArray[np.int64]
Vectors = NDArray[Any]
"""Real or complex amplitudes along the last axis."""

MAX_MODES = 62  # Of a state that is one signed 64-bit integer.


def count_parity(states: States) -> NDArray[np.uint8]:
    """1 where a state has an odd number of atoms, else 0."""
    parity: NDArray[np.uint8] = np.bitwise_count(states) & np.uint8(1)
    return parity


@dataclass(frozen=True)
class Sector:
    """The states of `modes` modes with one parity (0 even, 1 odd) and, if given, one atom number.

    >>> Sector(3, parity=1).list_states().tolist()
    [1, 2, 4, 7]
    >>> Sector(3, parity=0, atoms=2).list_states().tolist()
    [3, 5, 6]
    """

    modes: int
    parity: int
    atoms: int | None = None

    @property
    def size(self) -> int:
        """The number of states."""
        return 1 << (self.modes - 1) if self.atoms is None else math.comb(self.modes, self.atoms)

    @property
    def is_wide(self) -> bool:
        """Whether its states are too long to list as integers. See `fockcheck.exact.wide`."""
        return self.modes > MAX_MODES

    def list_states(self) -> States:
        """The states, ascending."""
        if self.atoms is None:
            return self.complete_states(np.arange(self.size, dtype=np.int64))
        by_atoms = [np.zeros(1, np.int64)] + [np.zeros(0, np.int64)] * self.atoms
        for mode in range(self.modes):
            fewest = max(1, self.atoms - (self.modes - 1 - mode))
            for atoms in range(self.atoms, fewest - 1, -1):
                by_atoms[atoms] = np.concatenate([by_atoms[atoms], by_atoms[atoms - 1] | 1 << mode])
        return by_atoms[self.atoms]

    def complete_states(self, positions: States) -> States:
        """The states at these positions of a parity sector: mode 0 makes up the parity."""
        return positions << 1 | (count_parity(positions) ^ self.parity)

    def embed(self, vectors: Vectors) -> Vectors:
        """Turn sector vectors into Fock vectors."""
        fock = np.zeros((*vectors.shape[:-1], 1 << self.modes), vectors.dtype)
        fock[..., self.list_states()] = vectors
        return fock


def apply_linear(lowering: Vectors, raising: Vectors, fock: Vectors) -> Vectors:
    """Apply Σ_m lowering[m] a_m + raising[m] a†_m to Fock vectors.

    >>> apply_linear([0, 0], [0, 1], np.array([0.0, 1.0, 0.0, 0.0])).tolist()  # a†_1 a†_0 |0>
    [0.0, 0.0, 0.0, -1.0]
    """
    lowering, raising = np.asarray(lowering), np.asarray(raising)
    result = np.zeros(fock.shape, np.result_type(lowering, raising, fock))
    for mode in np.flatnonzero((lowering != 0) | (raising != 0)):
        string = 1.0 - 2.0 * count_parity(np.arange(1 << mode))
        source, target = fock.reshape(-1, 2, 1 << mode), result.reshape(-1, 2, 1 << mode)
        if lowering[mode]:
            target[:, 0] += lowering[mode] * string * source[:, 1]
        if raising[mode]:
            target[:, 1] += raising[mode] * string * source[:, 0]
    return result


def build_linear_matrix(lowering: Vectors, raising: Vectors) -> scipy.sparse.csr_array:
    """The operator of `apply_linear` as a sparse matrix, for use on many vectors."""
    bits: States = 1 << np.arange(len(lowering))
    states = np.arange(1 << len(lowering))[:, None]
    values = np.where(states & bits, raising, lowering) * (
        1.0 - 2.0 * count_parity(states & bits - 1)
    )
    pointers = np.arange(len(states) + 1) * len(bits)
    return scipy.sparse.csr_array((values.ravel(), (states ^ bits).ravel(), pointers))
