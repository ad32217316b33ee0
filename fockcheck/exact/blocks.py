"""A Hamiltonian in a parity sector as small tables, in place of a matrix.

A coupling takes position i of a sector vector to i xor mask. Along a *block* of consecutive
positions its elements follow one of at most 16 *patterns*, so each block needs only a pattern's
number. A complex vector is read as real numbers, with one more bit that tells real from imaginary.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fockcheck.exact.hamiltonian import FockHamiltonian, ModeCoupling
from fockcheck.exact.sectors import FockStates, Sector, Vectors
from meanfield.support.arrays import Indices, Reals

BLOCK = 128  # Real numbers. The compiled loop holds a block's sums in 16 vectors of 8.
_CACHE_LINE_BYTES = 64


class BlockTables(NamedTuple):
    """H[i, i xor masks[m]] = patterns[choices[i // BLOCK, m], i % BLOCK], summed over m.

    On the diagonal, whose mask is 0, block_energies[i // BLOCK] is added.
    """

    block_energies: Reals
    patterns: Reals
    choices: NDArray[np.uint32]
    masks: NDArray[np.int64]


class _Band(NamedTuple):
    """The elements H[i, i xor mask]: their distinct patterns, and the choice of each block."""

    mask: int
    patterns: Reals
    choices: Indices


class _Blocks:
    """The blocks of a sector. `parts` is the count of real numbers in an amplitude: 1 or 2."""

    def __init__(self, sector: Sector, parts: int) -> None:
        self.parts = parts
        self.states_per_block = BLOCK // parts
        self._sector = sector
        self._starts = np.arange(0, sector.size, self.states_per_block)
        self.first_states = sector.find_states_at(self._starts)

    def sample(self, classes: Indices) -> tuple[FockStates, Indices]:
        """The states of one block of each class, and which of these samples each block is like.

        Blocks of one class also differ in the occupation of mode 0, which makes up the parity.
        """
        keys = 2 * classes + (self.first_states & 1)
        _, samples, choices = np.unique(keys, return_index=True, return_inverse=True)
        positions = self._starts[samples, None] + np.arange(self.states_per_block)
        return self._sector.find_states_at(positions), choices


def allocate(shape: tuple[int, ...], dtype: DTypeLike) -> Vectors:
    """Zeros that start on a cache line, which the compiled loop reads faster."""
    length = int(np.prod(shape)) * np.dtype(dtype).itemsize
    buffer = np.zeros(length + _CACHE_LINE_BYTES, np.uint8)
    start = -buffer.ctypes.data % _CACHE_LINE_BYTES
    return buffer[start : start + length].view(dtype).reshape(shape)


def build_tables(hamiltonian: FockHamiltonian, sector: Sector, *, is_complex: bool) -> BlockTables:
    """Tabulate H for real or complex vectors of a parity sector that fills whole blocks."""
    blocks = _Blocks(sector, parts=2 if is_complex else 1)
    if sector.atoms is not None or sector.size % blocks.states_per_block:
        raise ValueError(f"tables need a parity sector that fills whole blocks, got {sector}")
    bands = [_tabulate_diagonal(hamiltonian, blocks)]
    for coupling in hamiltonian.off_diagonal:
        bands.extend(_tabulate_coupling(coupling, blocks))

    patterns = allocate((sum(len(band.patterns) for band in bands), BLOCK), np.float64)
    choices = np.empty((len(blocks.first_states), len(bands)), np.uint32)
    first = 0
    for column, band in enumerate(bands):
        patterns[first : first + len(band.patterns)] = band.patterns
        choices[:, column] = first + band.choices
        first += len(band.patterns)
    return BlockTables(
        block_energies=hamiltonian.find_diagonal(blocks.first_states),
        patterns=patterns,
        choices=choices,
        masks=np.array([band.mask for band in bands], np.int64),
    )


def _tabulate_diagonal(hamiltonian: FockHamiltonian, blocks: _Blocks) -> _Band:
    """The diagonal, less its value at the start of each block.

    That depends only on the lowest modes, which vary along a block, and on those that they
    interact with.
    """
    varying_modes = blocks.states_per_block.bit_length()
    partners = 0
    for coupling in hamiltonian.couplings:
        if coupling.interaction and coupling.p < varying_modes:
            partners |= 1 << coupling.q
    states, choices = blocks.sample(blocks.first_states & partners)
    diagonal = hamiltonian.find_diagonal(states)
    return _Band(0, np.repeat(diagonal - diagonal[:, :1], blocks.parts, axis=1), choices)


def _tabulate_coupling(coupling: ModeCoupling, blocks: _Blocks) -> Iterator[_Band]:
    """One band for the real part of the elements, and one more if they have an imaginary part."""
    states, choices = blocks.sample(coupling.classify(blocks.first_states))
    elements = coupling.find_elements(states)
    mask = (coupling.mask >> 1) * blocks.parts  # Positions leave out mode 0.
    yield _Band(mask, np.repeat(elements.real, blocks.parts, axis=1), choices)
    if not coupling.is_real:
        # i (x + iy) = −y + ix, so this band also flips the bit that tells x from y.
        yield _Band(mask + 1, np.kron(elements.imag, [-1.0, 1.0]), choices)
