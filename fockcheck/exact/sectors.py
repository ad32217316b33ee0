"""Fock-space bases, and the operators a and a† on them.

Mode m is bit m of an integer s, which stands for |s> = (a†_0)^n0 (a†_1)^n1 ... |vacuum>. So a_m
picks up a minus sign for each occupied mode below m: the Jordan-Wigner string. A *Fock vector* has
2^modes entries, indexed by s; a *sector vector* has only the entries of one sector, in rising
order of s.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from meanfield.support.arrays import Indices, Numbers, Reals

FockStates: TypeAlias = NDArray[np.int64]
"""Occupation-number states, each as its integer s."""
Vectors: TypeAlias = Numbers
"""Real or complex amplitudes along the last axis."""

EVEN = 0
ODD = 1
PARITIES = (EVEN, ODD)
PARITY_NAMES = ("even", "odd")

MAX_MODES = 62  # A state, and the count of all states, must fit in a signed 64-bit integer.


def count_parity(states: FockStates) -> NDArray[np.uint8]:
    """1 where a state has an odd number of atoms, else 0."""
    parity: NDArray[np.uint8] = np.bitwise_count(states) & np.uint8(1)
    return parity


def find_parity_signs(states: FockStates) -> Reals:
    """(−1)^N of each state."""
    return 1.0 - 2.0 * count_parity(states)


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
        if self.atoms is None:
            return 1 << (self.modes - 1)
        return math.comb(self.modes, self.atoms)

    @property
    def is_wide(self) -> bool:
        """Whether its states are too long to list as integers. See `fockcheck.exact.wide`."""
        return self.modes > MAX_MODES

    def list_states(self) -> FockStates:
        """The states, ascending."""
        if self.atoms is None:
            return self.find_states_at(np.arange(self.size, dtype=np.int64))
        return _list_states_with_atoms(self.modes, self.atoms)

    def find_states_at(self, positions: Indices) -> FockStates:
        """The states at these positions of a parity sector.

        A position holds the occupations of modes 1, 2, ..., and mode 0 makes up the parity.
        """
        return (positions << 1) | (count_parity(positions) ^ self.parity)

    def embed(self, vectors: Vectors) -> Vectors:
        """Turn sector vectors into Fock vectors."""
        fock = np.zeros((*vectors.shape[:-1], 2**self.modes), vectors.dtype)
        fock[..., self.list_states()] = vectors
        return fock


def _list_states_with_atoms(modes: int, atoms: int) -> FockStates:
    """By Pascal's rule: each further mode is empty, or is added to a state with one atom fewer."""
    vacuum = np.zeros(1, np.int64)
    by_atoms = [vacuum] + [np.zeros(0, np.int64)] * atoms
    for mode in range(modes):
        modes_left = modes - 1 - mode
        fewest = max(1, atoms - modes_left)  # With fewer, the remaining modes could not catch up.
        for number in range(atoms, fewest - 1, -1):
            with_mode_filled = by_atoms[number - 1] | (1 << mode)
            by_atoms[number] = np.concatenate([by_atoms[number], with_mode_filled])
    return by_atoms[atoms]


def apply_linear(lowering: Vectors, raising: Vectors, fock: Vectors) -> Vectors:
    """Apply Σ_m lowering[m] a_m + raising[m] a†_m to Fock vectors.

    >>> apply_linear([0, 0], [0, 1], np.array([0.0, 1.0, 0.0, 0.0])).tolist()  # a†_1 a†_0 |0>
    [0.0, 0.0, 0.0, -1.0]
    """
    lowering = np.asarray(lowering)
    raising = np.asarray(raising)
    result = np.zeros(fock.shape, np.result_type(lowering, raising, fock))
    for mode in np.flatnonzero((lowering != 0) | (raising != 0)):
        string = find_parity_signs(np.arange(2**mode))
        # The axes are: the vectors and the higher modes, this mode, and the lower modes.
        source = fock.reshape(-1, 2, 2**mode)
        target = result.reshape(-1, 2, 2**mode)
        if lowering[mode]:
            target[:, 0] += lowering[mode] * string * source[:, 1]
        if raising[mode]:
            target[:, 1] += raising[mode] * string * source[:, 0]
    return result


def apply_ladder(mode: int, fock: Vectors, *, adjoint: bool = False) -> Vectors:
    """Apply a_mode, or its adjoint a†_mode, to Fock vectors."""
    only_mode = np.eye(mode + 1)[mode]
    nothing = np.zeros(mode + 1)
    if adjoint:
        return apply_linear(nothing, only_mode, fock)
    return apply_linear(only_mode, nothing, fock)


def build_linear_matrix(lowering: Vectors, raising: Vectors) -> scipy.sparse.csr_array:
    """The operator of `apply_linear` as a sparse matrix, for use on many vectors."""
    modes = len(lowering)
    bits: FockStates = 1 << np.arange(modes)
    rows = np.arange(2**modes)[:, None]
    strings = find_parity_signs(rows & (bits - 1))
    values = np.where(rows & bits, raising, lowering) * strings
    columns = rows ^ bits
    row_starts = np.arange(len(rows) + 1) * modes
    return scipy.sparse.csr_array((values.ravel(), columns.ravel(), row_starts))
