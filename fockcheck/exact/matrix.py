"""The sparse matrix of a Hamiltonian in a sector, assembled by bit operations.

Row s has one element for the diagonal, and one in column s xor mask for each coupling.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse

from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.sectors import Sector
from fockcheck.exact.wide import build_wide_matrix, estimate_wide_bytes

_ROWS_AT_ONCE = 2**15  # Bounds the dense work arrays, which also hold the zeros.
_INDEX_BYTES = 4
# Rough allowances: for the list of states and the vectors of a product, and for the work arrays.
_BYTES_PER_STATE = 64
_WORK_BYTES_PER_HALF_ELEMENT = 32


def build_matrix(hamiltonian: FockHamiltonian, sector: Sector) -> scipy.sparse.csr_array:
    """The matrix of H in a sector. If that has a fixed atom number, H must conserve it.

    >>> from fockcheck.exact.hamiltonian import ModeCoupling
    >>> hamiltonian = FockHamiltonian((1.0, 2.0), (ModeCoupling(0, 1, pairing=-0.5),))
    >>> build_matrix(hamiltonian, Sector(2, parity=0)).toarray().tolist()
    [[0.0, -0.5], [-0.5, 3.0]]
    """
    if sector.atoms is not None and not hamiltonian.conserves_atoms:
        raise ValueError("a sector of fixed atom number needs a Hamiltonian with no pairing")
    if sector.is_wide:
        return build_wide_matrix(hamiltonian, sector)

    states = sector.list_states()
    couplings = hamiltonian.off_diagonal
    masks = np.array([0, *(coupling.mask for coupling in couplings)])
    index_type = np.int32 if sector.size * len(masks) < 2**31 else np.int64
    values = []
    columns = []
    row_lengths = [np.zeros(1, index_type)]  # The zero is where the first row starts.
    for start in range(0, sector.size, _ROWS_AT_ONCE):
        rows = states[start : start + _ROWS_AT_ONCE]
        off_diagonal = [coupling.find_elements(rows) for coupling in couplings]
        elements = np.stack([hamiltonian.find_diagonal(rows), *off_diagonal], axis=1)
        is_present = elements != 0
        partners = (rows[:, None] ^ masks)[is_present]
        # In a parity sector, the position of a state is its integer without mode 0.
        positions = partners >> 1 if sector.atoms is None else np.searchsorted(states, partners)
        values.append(elements[is_present])
        columns.append(positions.astype(index_type))
        row_lengths.append(is_present.sum(axis=1, dtype=index_type))
    row_starts = np.cumsum(np.concatenate(row_lengths), dtype=index_type)
    return scipy.sparse.csr_array(
        (np.concatenate(values), np.concatenate(columns), row_starts),
        shape=(sector.size, sector.size),
    )


def estimate_matrix_bytes(hamiltonian: FockHamiltonian, sector: Sector) -> int:
    """The most memory that `build_matrix` and a product with its result take."""
    if sector.is_wide:
        return estimate_wide_bytes(hamiltonian, sector)
    # The diagonal has an element in every row; a hopping or a pairing has one in half of them.
    half_elements = 2 + sum(
        bool(coupling.hopping) + bool(coupling.pairing) for coupling in hamiltonian.off_diagonal
    )
    # Joining the pieces holds each element twice, which cancels the half.
    row_bytes = half_elements * (hamiltonian.dtype.itemsize + _INDEX_BYTES)
    work_bytes = min(sector.size, _ROWS_AT_ONCE) * half_elements * _WORK_BYTES_PER_HALF_ELEMENT
    return sector.size * (row_bytes + _BYTES_PER_STATE) + work_bytes
