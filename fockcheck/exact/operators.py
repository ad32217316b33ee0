"""Multiplying sector vectors by a Hamiltonian: matrix-free with numba, or by its sparse twin."""

from __future__ import annotations

import functools
import itertools
import math
import os
from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import numpy as np

from fockcheck.exact.blocks import BLOCK, BlockTables, build_tables
from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.matrix import build_matrix, estimate_matrix_bytes
from fockcheck.exact.sectors import Sector, Vectors
from meanfield.support.memory import find_address_space

# These are empirical. They choose between equivalent routes, and change no result.
_FEWEST_COMPILED_STATES = 2**11  # Below this, loading numba costs more than it saves.
_MULTIPLICATIONS_PER_THREAD = 2**21  # Below this, so does waking a thread.
_COMPILED_BYTES_PER_STATE = 24

# Address space, which `ulimit -v` counts. LLVM aborts the process when it runs out.
_SPACE_FOR_NUMBA = 250 * 10**6
_SPACE_FOR_A_THREAD = 10**9  # A thread maps 72 MB, which must be a small share of what is left.


class SectorOperator(ABC):
    """A Hamiltonian in one sector. Its eigenvalues lie within `radius` of `centre`."""

    def __init__(self, hamiltonian: FockHamiltonian, sector: Sector) -> None:
        self.hamiltonian = hamiltonian
        self.sector = sector
        self.dtype = hamiltonian.dtype
        self.centre, self.radius = self._bound_spectrum()

    def _bound_spectrum(self) -> tuple[float, float]:
        return self.hamiltonian.bound_spectrum()

    @abstractmethod
    def apply(
        self,
        vectors: Vectors,
        other: Vectors,
        out: Vectors,
        *,
        scale: float,
        shift: float,
        keep: float,
    ) -> None:
        """Set out = scale (H − shift) vectors + keep other: one step of a three-term recurrence.

        The three arrays are contiguous, and alike in shape and type: complex, if H is. `other`
        may be either of the other two, but `out` may not be `vectors`.
        """

    def multiply(self, vectors: Vectors) -> Vectors:
        """H times each vector."""
        vectors = np.ascontiguousarray(vectors, np.result_type(vectors, self.dtype))
        out = np.empty_like(vectors)
        self.apply(vectors, vectors, out, scale=1.0, shift=0.0, keep=0.0)
        return out


class SparseOperator(SectorOperator):
    """The plain way: a stored sparse matrix."""

    def __init__(self, hamiltonian: FockHamiltonian, sector: Sector) -> None:
        self._matrix = build_matrix(hamiltonian, sector)
        super().__init__(hamiltonian, sector)

    def _bound_spectrum(self) -> tuple[float, float]:
        """A few atoms span little of a long wire's spectrum, so Gershgorin's discs are tighter."""
        if not self.sector.is_wide:
            return super()._bound_spectrum()
        centres = self._matrix.diagonal().real
        radii = abs(self._matrix).sum(axis=1) - abs(centres)
        lowest = float(np.min(centres - radii))
        highest = float(np.max(centres + radii))
        return (highest + lowest) / 2, (highest - lowest) / 2

    def apply(
        self,
        vectors: Vectors,
        other: Vectors,
        out: Vectors,
        *,
        scale: float,
        shift: float,
        keep: float,
    ) -> None:
        columns = np.ascontiguousarray(vectors.reshape(-1, self.sector.size).T)
        # SciPy would copy a real matrix to multiply complex columns, so each is read as two real.
        product = (self._matrix @ columns.view(self.dtype)).view(vectors.dtype)
        product -= shift * columns
        product *= scale
        np.multiply(other, keep, out=out)
        out += product.T.reshape(out.shape)


class BlockOperator(SectorOperator):
    """The fast way, for parity sectors: compiled, threaded, and with no matrix."""

    def __init__(self, hamiltonian: FockHamiltonian, sector: Sector, kernel: ModuleType) -> None:
        super().__init__(hamiltonian, sector)
        self._kernel = kernel
        self._most_threads = int(min(kernel.THREADS, find_address_space() / _SPACE_FOR_A_THREAD))
        self._tables: dict[bool, BlockTables] = {}

    def apply(
        self,
        vectors: Vectors,
        other: Vectors,
        out: Vectors,
        *,
        scale: float,
        shift: float,
        keep: float,
    ) -> None:
        # The compiled loop checks no bounds.
        if vectors.shape[-1] != self.sector.size or vectors.dtype not in (self.dtype, complex):
            raise ValueError(f"vectors must fit the sector; got {vectors.shape}, {vectors.dtype}")
        tables = self._tabulate(is_complex=vectors.dtype.kind == "c")
        blocks = len(tables.block_energies)
        shape = (vectors.size // self.sector.size, blocks * BLOCK)
        as_reals = [np.ndarray(shape, np.float64, array) for array in (vectors, other, out)]
        factors = (float(scale), float(shift), float(keep))
        multiply = functools.partial(self._kernel.multiply_blocks, tuple(tables), *as_reals)

        multiplications = math.prod(shape) * len(tables.masks)
        threads = max(1, min(self._most_threads, multiplications // _MULTIPLICATIONS_PER_THREAD))
        boundaries = [blocks * thread // threads for thread in range(threads + 1)]
        own_span, *other_spans = itertools.pairwise(boundaries)
        jobs = [_start_threads(os.getpid()).submit(multiply, span, factors) for span in other_spans]
        multiply(own_span, factors)
        for job in jobs:
            job.result()

    def _tabulate(self, *, is_complex: bool) -> BlockTables:
        if is_complex not in self._tables:
            tables = build_tables(self.hamiltonian, self.sector, is_complex=is_complex)
            self._tables[is_complex] = tables
        return self._tables[is_complex]


@functools.cache
def _start_threads(process: int) -> ThreadPoolExecutor:
    """One pool for each process, as a forked child inherits no threads."""
    return ThreadPoolExecutor(thread_name_prefix=f"fockcheck-{process}")


@functools.cache
def load_kernel() -> ModuleType | None:
    """The compiled loop, or None if numba is absent, switched off, or has no room to load."""
    if find_address_space() < _SPACE_FOR_NUMBA:
        return None
    try:
        from fockcheck.exact import simd
    except (ImportError, OSError):
        return None
    return simd if simd.IS_ENABLED else None


def _suits_kernel(sector: Sector) -> bool:
    return sector.atoms is None and sector.size >= _FEWEST_COMPILED_STATES


def _choose_kernel(sector: Sector) -> ModuleType | None:
    return load_kernel() if _suits_kernel(sector) else None


def build_operator(hamiltonian: FockHamiltonian, sector: Sector) -> SectorOperator:
    """The fastest form of H in a sector that this installation has."""
    if kernel := _choose_kernel(sector):
        return BlockOperator(hamiltonian, sector, kernel)
    return SparseOperator(hamiltonian, sector)


def estimate_operator_bytes(hamiltonian: FockHamiltonian, sector: Sector) -> int:
    """The most memory that `build_operator` and its products take."""
    if _choose_kernel(sector):
        return sector.size * _COMPILED_BYTES_PER_STATE
    return estimate_matrix_bytes(hamiltonian, sector)


def estimate_numba_saving(hamiltonian: FockHamiltonian, sector: Sector) -> int:
    """By how many bytes `estimate_operator_bytes` would fall if numba, now missing, were used."""
    if not _suits_kernel(sector) or load_kernel():
        return 0
    saving = estimate_matrix_bytes(hamiltonian, sector) - sector.size * _COMPILED_BYTES_PER_STATE
    if find_address_space() == math.inf:
        return saving
    return max(0, saving - _SPACE_FOR_NUMBA)
