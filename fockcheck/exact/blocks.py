"""A Hamiltonian in a parity sector as small tables, in place of a matrix.

A bond takes position i of a sector vector to i xor mask. Along a block of consecutive positions
its elements follow one of at most 16 patterns, so each block needs only a pattern's number.
A complex vector is read as real numbers, with one more bit that tells real from imaginary.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fockcheck.exact.sectors import Sector, States, Vectors
from fockcheck.exact.terms import Terms

BLOCK = 128
_CACHE_LINE = 64


class Tables(NamedTuple):
    """H[i, i xor masks[m]] = rows[choices[i // BLOCK, m], i % BLOCK], summed over m.

    On the diagonal, whose mask is 0, floors[i // BLOCK] is added.
    """

    floors: NDArray[np.float64]
    rows: NDArray[np.float64]
    choices: NDArray[np.uint32]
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

    def sample_blocks(kinds: States) -> tuple[States, States]:
        """The states of one block of each kind and parity, and which of them each block follows."""
        keys = kinds * 2 + (firsts & 1)
        _, examples, patterns = np.unique(keys, return_index=True, return_inverse=True)
        return sector.complete_states(starts[examples, None] + offsets), patterns

    # Along a block, the diagonal changes only through the modes that vary and their partners.
    varying = len(offsets).bit_length()
    partners = sum({1 << bond.q for bond in terms.bonds if bond.interaction and bond.p < varying})
    states, patterns = sample_blocks(firsts & partners)
    diagonal = terms.find_diagonal(states)
    rows: list[Vectors] = list(np.repeat(diagonal - diagonal[:, :1], parts, axis=1))
    choices, masks = [patterns], [0]
    for bond in terms.moves:
        states, patterns = sample_blocks(bond.classify(firsts))
        elements = bond.find_elements(states)
        pieces = [np.repeat(elements.real, parts, axis=1)]
        if not bond.is_real:
            pieces.append(np.kron(elements.imag, [-1.0, 1.0]))
        for swaps_parts, piece in enumerate(pieces):
            choices.append(patterns + len(rows))
            masks.append((bond.mask >> 1) * parts + swaps_parts)
            rows.extend(piece)
    table = allocate((len(rows), BLOCK), np.float64)
    table[:] = rows
    by_block = np.array(choices, np.uint32).T
    return Tables(
        terms.find_diagonal(firsts),
        table,
        np.ascontiguousarray(by_block),
        np.array(masks, np.int64),
    )
