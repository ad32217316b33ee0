"""Sectors of fixed atom number on more modes than a 64-bit state has bits.

A state is the rising list m_1 < m_2 < … < m_k of its *marked* modes: the occupied ones or, in a
wire that is more than half full, the empty ones. Its rank among all such lists is Σ_i C(m_i, i)
(the combinatorial number system). That is `Sector`'s order for atoms, and the reverse for holes.
"""

from __future__ import annotations

import itertools
import math

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.sectors import Sector
from meanfield.support.arrays import Reals

MarkedModes = NDArray[np.int64]
"""A row of marked modes for each state."""

_BYTES_PER_MARK = 40  # A rough allowance for five 64-bit copies of each list.
_INDEX_PAIR_BYTES = 16
_COPIES_OF_AN_ELEMENT = 3  # It is held in pieces, joined, and in the matrix.


def build_wide_matrix(hamiltonian: FockHamiltonian, sector: Sector) -> scipy.sparse.csr_array:
    """The sparse matrix of H, which conserves atoms, in time proportional to its elements.

    >>> from fockcheck.exact.hamiltonian import ModeCoupling
    >>> hamiltonian = FockHamiltonian((1.0, 2.0, 4.0), (ModeCoupling(0, 2, hopping=0.5),))
    >>> build_wide_matrix(hamiltonian, Sector(3, parity=0, atoms=2)).toarray().tolist()
    [[3.0, 0.0, -0.5], [0.0, 5.0, 0.0], [-0.5, 0.0, 6.0]]
    """
    basis = _Basis(sector)
    every = np.arange(sector.size)
    rows = [every]
    columns = [every]
    values = [_find_diagonal(hamiltonian, basis)]
    # A hop moves one mark between p and q. The other marks may lie on any of the other modes.
    spectators = _list_subsets(sector.modes - 2, basis.marks - 1)
    for coupling in hamiltonian.off_diagonal:
        others = _skip_modes(spectators, coupling.p, coupling.q)
        at_p = basis.find_positions(others, coupling.p)
        at_q = basis.find_positions(others, coupling.q)
        atoms_between = np.sum((coupling.p < others) & (others < coupling.q), axis=1)
        if basis.marks_holes:  # The atom is where the mark is not.
            at_p, at_q = at_q, at_p
            atoms_between = coupling.q - coupling.p - 1 - atoms_between
        hopping = coupling.hopping.real if coupling.is_real else coupling.hopping
        elements = hopping * (-1.0) ** atoms_between
        rows += [at_p, at_q]
        columns += [at_q, at_p]
        values += [elements, elements.conj()]
    places = np.concatenate(rows), np.concatenate(columns)
    return scipy.sparse.csr_array((np.concatenate(values), places), shape=(sector.size,) * 2)


def estimate_wide_bytes(hamiltonian: FockHamiltonian, sector: Sector) -> int:
    """The most memory that `build_wide_matrix` takes."""
    marks = _count_marks(sector)
    elements_per_hop = 2 * math.comb(sector.modes - 2, marks - 1) if marks else 0
    elements = sector.size + len(hamiltonian.off_diagonal) * elements_per_hop
    element_bytes = _COPIES_OF_AN_ELEMENT * (_INDEX_PAIR_BYTES + hamiltonian.dtype.itemsize)
    return elements * element_bytes + sector.size * marks * _BYTES_PER_MARK


def _count_marks(sector: Sector) -> int:
    assert sector.atoms is not None
    return min(sector.atoms, sector.modes - sector.atoms)


class _Basis:
    """Where each list of marked modes stands in a sector vector."""

    def __init__(self, sector: Sector) -> None:
        self.size = sector.size
        self.marks = _count_marks(sector)
        self.marks_holes = self.marks != sector.atoms
        self._binomials = np.array(
            [[math.comb(m, i + 1) for m in range(sector.modes)] for i in range(self.marks)],
            np.int64,
        )

    def find_positions(self, lists: MarkedModes, *added: int) -> NDArray[np.int64]:
        """The positions of the states with these modes marked, and the `added` ones too."""
        extra = np.full((len(lists), len(added)), added, np.int64)
        whole = np.sort(np.hstack([lists, extra]), axis=1)
        ranks: NDArray[np.int64] = np.zeros(len(lists), np.int64)
        for binomials, modes in zip(self._binomials, whole.T, strict=False):
            ranks += binomials[modes]
        return self.size - 1 - ranks if self.marks_holes else ranks


def _find_diagonal(hamiltonian: FockHamiltonian, basis: _Basis) -> Reals:
    """For holes h = 1 − n, ε n is ε − ε h, and V n_p n_q is V (1 − h_p − h_q + h_p h_q)."""
    interacting = [coupling for coupling in hamiltonian.couplings if coupling.interaction]
    energies = np.array(hamiltonian.energies, float)
    diagonal = np.zeros(basis.size)
    if basis.marks_holes:
        diagonal += math.fsum([*energies, *(coupling.interaction for coupling in interacting)])
        energies = -energies
        for coupling in interacting:
            energies[[coupling.p, coupling.q]] -= coupling.interaction
    lists = _list_subsets(hamiltonian.modes, basis.marks)
    diagonal[basis.find_positions(lists)] += energies[lists].sum(axis=1)
    spectators = _list_subsets(hamiltonian.modes - 2, basis.marks - 2)
    for coupling in interacting:
        others = _skip_modes(spectators, coupling.p, coupling.q)
        diagonal[basis.find_positions(others, coupling.p, coupling.q)] += coupling.interaction
    return diagonal


def _list_subsets(modes: int, length: int) -> MarkedModes:
    """Every rising list of that length. There is none of a negative length."""
    if length < 0:
        return np.zeros((0, 0), np.int64)
    flat = itertools.chain.from_iterable(itertools.combinations(range(modes), length))
    return np.fromiter(flat, np.int64).reshape(math.comb(modes, length), length)


def _skip_modes(lists: MarkedModes, p: int, q: int) -> MarkedModes:
    """Renumber lists over two modes fewer, so that they leave out p and q > p."""
    renumbered: MarkedModes = lists + (lists >= p) + (lists >= q - 1)
    return renumbered
