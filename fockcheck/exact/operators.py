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
import scipy.sparse

from fockcheck.exact.blocks import BLOCK, Tables, build_tables
from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.terms import Terms
from fockcheck.exact.wide import build_wide_matrix, estimate_wide_bytes
from meanfield.support.memory import find_address_space

_SMALLEST_COMPILED = 2**11  # States. Below this, loading numba costs more than it saves.
_WORK_PER_THREAD = 2**21  # Multiplications. Below this, so does waking a thread.
_ROWS_AT_ONCE = 2**15
_COMPILED_BYTES_PER_STATE = 24
# Address space, which `ulimit -v` counts. LLVM aborts the process when it runs out.
_SPACE_FOR_NUMBA = 250 * 10**6
_SPACE_FOR_A_THREAD = 10**9  # A thread maps 72 MB, which must be a small share of what is left.


def build_matrix(terms: Terms, sector: Sector) -> scipy.sparse.csr_array:
    """The sparse matrix of `terms` in a sector.

    >>> from fockcheck.exact.terms import Bond
    >>> terms = Terms((1.0, 2.0), (Bond(0, 1, pairing=-0.5),))
    >>> build_matrix(terms, Sector(2, parity=0)).toarray().tolist()
    [[0.0, -0.5], [-0.5, 3.0]]
    """
    if sector.is_wide:
        return build_wide_matrix(terms, sector)
    states = sector.list_states()
    masks = np.array([0, *(bond.mask for bond in terms.moves)])
    index = np.int32 if sector.size * len(masks) < 2**31 else np.int64
    values, columns, lengths = [], [], [np.zeros(1, index)]
    for start in range(0, sector.size, _ROWS_AT_ONCE):
        rows = states[start : start + _ROWS_AT_ONCE]
        elements = np.stack(
            [terms.find_diagonal(rows), *(bond.find_elements(rows) for bond in terms.moves)], axis=1
        )
        present = elements != 0
        partners = (rows[:, None] ^ masks)[present]
        found = partners >> 1 if sector.atoms is None else np.searchsorted(states, partners)
        values.append(elements[present])
        columns.append(found.astype(index))
        lengths.append(present.sum(axis=1, dtype=index))
    pointers = np.cumsum(np.concatenate(lengths), dtype=index)
    return scipy.sparse.csr_array(
        (np.concatenate(values), np.concatenate(columns), pointers), shape=(sector.size,) * 2
    )


class Operator(ABC):
    """A Hamiltonian in one sector. Its eigenvalues lie within `radius` of `centre`."""

    def __init__(self, terms: Terms, sector: Sector) -> None:
        self.terms = terms
        self.sector = sector
        self.dtype = np.dtype(np.float64 if terms.is_real else np.complex128)
        self.centre, self.radius = self._bound_spectrum()

    def _bound_spectrum(self) -> tuple[float, float]:
        return self.terms.bound_spectrum()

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
        """Set out = scale (H − shift) vectors + keep other.

        The three arrays are contiguous, and alike in shape and type: complex, if H is. `other`
        may be either of the other two, but `out` may not be `vectors`.
        """

    def multiply(self, vectors: Vectors) -> Vectors:
        """H times each vector."""
        vectors = np.ascontiguousarray(vectors, np.result_type(vectors, self.dtype))
        out = np.empty_like(vectors)
        self.apply(vectors, vectors, out, scale=1.0, shift=0.0, keep=0.0)
        return out


class SparseOperator(Operator):
    """The plain way: a stored sparse matrix."""

    def __init__(self, terms: Terms, sector: Sector) -> None:
        self._matrix = build_matrix(terms, sector)
        super().__init__(terms, sector)

    def _bound_spectrum(self) -> tuple[float, float]:
        """A few atoms span little of a long wire's spectrum, so Gershgorin's discs are tighter."""
        if not self.sector.is_wide:
            return super()._bound_spectrum()
        diagonal = self._matrix.diagonal().real
        reach = abs(self._matrix).sum(axis=1) - abs(diagonal)
        lowest, highest = float(np.min(diagonal - reach)), float(np.max(diagonal + reach))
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
        # Read as pairs of real columns, complex vectors leave a real matrix unconverted.
        columns = np.ascontiguousarray(vectors.reshape(-1, self.sector.size).T)
        product = (self._matrix @ columns.view(self.dtype)).view(vectors.dtype)
        product -= shift * columns
        product *= scale
        np.multiply(other, keep, out=out)
        out += product.T.reshape(out.shape)


class BlockOperator(Operator):
    """The fast way, for parity sectors: compiled, threaded, and with no matrix."""

    def __init__(self, terms: Terms, sector: Sector, kernel: ModuleType) -> None:
        super().__init__(terms, sector)
        self._kernel = kernel
        self._threads = int(min(kernel.THREADS, find_address_space() / _SPACE_FOR_A_THREAD))
        self._tables: dict[bool, Tables] = {}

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
        is_complex = vectors.dtype.kind == "c"
        if is_complex not in self._tables:
            self._tables[is_complex] = build_tables(self.terms, self.sector, is_complex=is_complex)
        tables = self._tables[is_complex]
        shape = vectors.size // self.sector.size, len(tables.floors) * BLOCK
        arrays = [np.ndarray(shape, np.float64, array) for array in (vectors, other, out)]
        work = arrays[0].size * len(tables.masks)
        threads = max(1, min(self._threads, work // _WORK_PER_THREAD))
        edges = [len(tables.choices) * thread // threads for thread in range(threads + 1)]
        first, *others = itertools.pairwise(edges)
        factors = float(scale), float(shift), float(keep)
        multiply = functools.partial(self._kernel.multiply_blocks, tuple(tables), *arrays)
        jobs = [_start_threads(os.getpid()).submit(multiply, span, factors) for span in others]
        multiply(first, factors)
        for job in jobs:
            job.result()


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
    return sector.atoms is None and sector.size >= _SMALLEST_COMPILED


def _choose_kernel(sector: Sector) -> ModuleType | None:
    return load_kernel() if _suits_kernel(sector) else None


def build_operator(terms: Terms, sector: Sector) -> Operator:
    """The fastest form of `terms` in a sector that this installation has."""
    kernel = _choose_kernel(sector)
    return BlockOperator(terms, sector, kernel) if kernel else SparseOperator(terms, sector)


def estimate_operator_bytes(terms: Terms, sector: Sector) -> int:
    """The most memory that `build_operator` and its products take."""
    if _choose_kernel(sector):
        return sector.size * _COMPILED_BYTES_PER_STATE
    if sector.is_wide:
        return estimate_wide_bytes(terms, sector)
    # A hop alone links half of the states. Joining the rows' pieces holds each element twice.
    halves = 2 + sum(bool(bond.hopping) + bool(bond.pairing) for bond in terms.moves)
    scratch = min(sector.size, _ROWS_AT_ONCE) * halves * 32
    return sector.size * (halves * (12 if terms.is_real else 20) + 64) + scratch


def estimate_numba_saving(terms: Terms, sector: Sector) -> int:
    """By how many bytes `estimate_operator_bytes` would fall if numba, now missing, were used."""
    if not _suits_kernel(sector) or load_kernel():
        return 0
    saving = estimate_operator_bytes(terms, sector) - sector.size * _COMPILED_BYTES_PER_STATE
    return saving if find_address_space() == math.inf else max(0, saving - _SPACE_FOR_NUMBA)
