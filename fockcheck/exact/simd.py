"""The compiled inner loop of `BlockOperator`. Importing this module needs numba.

Entry i of the product reads entries i xor mask. A compiler takes that for a random gather and
emits scalar code, but it is a whole group of eight neighbours, in an order fixed by the mask's
last three bits. So the loop is written in LLVM's portable vector instructions, with one branch for
each of the eight orders, and a block's sums stay in registers across all the masks.
"""

from __future__ import annotations

import contextlib
from typing import Any, NamedTuple

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from fockcheck.exact.blocks import BLOCK
from meanfield.support.memory import available_cores

_LANES = 8  # The doubles in a group, which is one LLVM vector.
_GROUPS_PER_BLOCK = BLOCK // _LANES
_GROUP_TYPE = ir.VectorType(ir.DoubleType(), _LANES)
_DOUBLE_BYTES = 8  # All the alignment that a caller's array is sure to have.
_MAY_FUSE = ["contract"]  # Lets a multiplication and an addition become one instruction.

THREADS: int = min(numba.config.NUMBA_NUM_THREADS, available_cores())
IS_ENABLED: bool = not numba.config.DISABLE_JIT


class _Arrays(NamedTuple):
    """The arrays of `_multiply_blocks` for one vector, as LLVM sees them."""

    patterns: Any
    choices: Any
    masks: Any
    source: Any
    other: Any
    out: Any


class _BlockEmitter:
    """Writes the instructions for one block. Its methods run once, when numba compiles."""

    def __init__(self, builder: Any, arrays: _Arrays, block: Any) -> None:
        self._builder = builder
        self._arrays = arrays
        self._block = block
        self._integer = block.type
        self._groups = self._list_groups(block)

    def emit(self, scale: Any, diagonal: Any, keep: Any) -> None:
        """Set out = keep other + scale (diagonal source + the elements of every mask)."""
        builder = self._builder
        arrays = self._arrays
        scale, diagonal, keep = map(self._broadcast, (scale, diagonal, keep))
        starts = [builder.fmul(diagonal, self._load(arrays.source, at)) for at in self._groups]
        sums = [cgutils.alloca_once_value(builder, start) for start in starts]
        with cgutils.for_range(builder, arrays.masks.nitems) as loop:
            self._add_mask(loop.index, sums)
        for group, total in zip(self._groups, sums, strict=True):
            kept = builder.fmul(keep, self._load(arrays.other, group))
            result = self._multiply_add(scale, builder.load(total), kept)
            builder.store(result, self._point_to(arrays.out, group), align=_DOUBLE_BYTES)

    def _add_mask(self, number: Any, sums: list[Any]) -> None:
        """Add pattern[i] source[i xor mask] to sums[i], for the mask of that number."""
        builder = self._builder
        arrays = self._arrays
        mask = builder.load(builder.gep(arrays.masks.data, [number]))
        entry = builder.add(builder.mul(self._block, arrays.masks.nitems), number)
        choice = builder.load(builder.gep(arrays.choices.data, [entry]))
        pattern = builder.zext(choice, self._integer)
        group_mask = builder.udiv(mask, self._integer(_LANES))

        # A shuffle needs its order as a constant, so each value of the last three bits is a case.
        done = builder.append_basic_block()
        switch = builder.switch(builder.urem(mask, self._integer(_LANES)), done)
        for lane_mask in range(_LANES):
            case = builder.append_basic_block()
            switch.add_case(self._integer(lane_mask), case)
            builder.position_at_end(case)
            order = [lane ^ lane_mask for lane in range(_LANES)]
            # Listed within each case, they become fixed offsets and take no registers.
            pattern_groups = self._list_groups(pattern)
            for group, pattern_group, total in zip(self._groups, pattern_groups, sums, strict=True):
                partners = self._load(arrays.source, builder.xor(group, group_mask))
                partners = self._shuffle(partners, order)
                elements = self._load(arrays.patterns, pattern_group)
                builder.store(self._multiply_add(elements, partners, builder.load(total)), total)
            builder.branch(done)
        builder.position_at_end(done)

    def _list_groups(self, block: Any) -> list[Any]:
        first = self._builder.mul(block, self._integer(_GROUPS_PER_BLOCK))
        return [self._builder.add(first, self._integer(k)) for k in range(_GROUPS_PER_BLOCK)]

    def _point_to(self, array: Any, group: Any) -> Any:
        as_groups = self._builder.bitcast(array.data, _GROUP_TYPE.as_pointer())
        return self._builder.gep(as_groups, [group])

    def _load(self, array: Any, group: Any) -> Any:
        return self._builder.load(self._point_to(array, group), align=_DOUBLE_BYTES)

    def _shuffle(self, values: Any, order: list[int]) -> Any:
        lanes = ir.Constant(ir.VectorType(ir.IntType(32), _LANES), order)
        return self._builder.shuffle_vector(values, values, lanes)

    def _broadcast(self, value: Any) -> Any:
        in_first_lane = self._builder.insert_element(_GROUP_TYPE(None), value, self._integer(0))
        return self._shuffle(in_first_lane, [0] * _LANES)

    def _multiply_add(self, left: Any, right: Any, addend: Any) -> Any:
        product = self._builder.fmul(left, right, flags=_MAY_FUSE)
        return self._builder.fadd(product, addend, flags=_MAY_FUSE)


def _emit_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    packed_arrays, block, factors = arguments
    typed = zip(signature.args[0], cgutils.unpack_tuple(builder, packed_arrays), strict=True)
    arrays = _Arrays(*(context.make_array(kind)(context, builder, value) for kind, value in typed))
    _BlockEmitter(builder, arrays, block).emit(*cgutils.unpack_tuple(builder, factors))
    return context.get_dummy_value()


def _type_block(_: Any, arrays: Any, block: Any, factors: Any) -> Any:
    return numba.void(arrays, block, factors), _emit_block


_multiply_block = intrinsic(_type_block)


def _multiply_blocks(
    tables: Any, source: Any, other: Any, out: Any, span: Any, factors: Any
) -> None:
    """Multiply by H, in the blocks of `span` only.

    With factors = (scale, shift, keep), for each vector v,
    out[v, i] = keep other[v, i] + scale ((block_energies[i // BLOCK] − shift) source[v, i]
                + Σ_m patterns[choices[i // BLOCK, m], i % BLOCK] source[v, i xor masks[m]]).
    """
    block_energies, patterns, choices, masks = tables
    scale, shift, keep = factors
    for vector in range(len(source)):
        arrays = patterns, choices, masks, source[vector], other[vector], out[vector]
        for block in range(span[0], span[1]):
            _multiply_block(arrays, block, (scale, block_energies[block] - shift, keep))


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A cache whose failure costs only a compilation. Unpickling a damaged file raises anything."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()  # An empty index, so that this compilation can be kept.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)


multiply_blocks = numba.njit(nogil=True)(_multiply_blocks)
with contextlib.suppress(RuntimeError, OSError):  # With no folder to write to, keep nothing.
    multiply_blocks._cache = _OptionalCache(_multiply_blocks)  # As `enable_caching` does.
