"""A Hamiltonian in a parity sector as small tables, in place of a matrix.

A bond takes position i of a sector vector to i xor mask. Along a block of consecutive positions
its elements follow one of at most 16 patterns, so each block needs only a pattern's number.
A complex vector is read as real numbers, with one more bit that tells real from imaginary.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.terms import Terms

BLOCK = 128
_CACHE_LINE = 64


class Tables(NamedTuple):
    """H[i, i] = diagonal[i], and H[i, i xor masks[m]] = rows[choices[i // BLOCK, m], i % BLOCK]."""

    diagonal: NDArray[np.float64]
    rows: NDArray[np.float64]
    choices: NDArray[np.uint16]
    masks: NDArray[np.int64]


def allocate(shape: tuple[int, ...], dtype: DTypeLike) -> Vectors:
    """Zeros that start on a cache line, which the compiled loop reads faster."""
    length = int(np.prod(shape)) * np.dtype(dtype).itemsize
    buffer = np.zeros(length + _CACHE_LINE, np.uint8)
    start = -buffer.ctypes.data % _CACHE_LINE
    return buffer[start : start + length].view(dtype).reshape(shape)


def build_tables(terms: Terms, sector: Sector, *, is_complex: bool) -> Tables:
    """Tabulate `terms` for real or complex vectors of a parity sector that fills whole blocks."""
    parts = 2 if is_complex else 1
    offsets = np.arange(BLOCK // parts)
    starts = np.arange(0, sector.size, len(offsets))
    firsts = sector.complete_states(starts)
    rows: list[Vectors] = []
    choices, masks = [], []
    for bond in terms.moves:
        # A block's first state fixes its pattern, together with mode 0, which holds the parity.
        kinds = bond.classify(firsts) * 2 + (firsts & 1)
        _, examples, patterns = np.unique(kinds, return_index=True, return_inverse=True)
        elements = bond.find_elements(sector.complete_states(starts[examples, None] + offsets))
        pieces = [np.repeat(elements.real, parts, axis=1)]
        if not bond.is_real:
            pieces.append(np.kron(elements.imag, [-1.0, 1.0]))
        for swaps_parts, piece in enumerate(pieces):
            choices.append(patterns + len(rows))
            masks.append((bond.mask >> 1) * parts + swaps_parts)
            rows.extend(piece)
    diagonal = allocate((sector.size, parts), np.float64)
    diagonal[:] = terms.find_diagonal(sector.list_states())[:, None]
    table = allocate((len(rows), BLOCK), np.float64)
    table[:] = np.reshape(rows, table.shape)
    by_block = np.array(choices, np.uint16).reshape(len(masks), len(starts)).T
    return Tables(
        diagonal.ravel(), table, np.ascontiguousarray(by_block), np.array(masks, np.int64)
    )
