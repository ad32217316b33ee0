"""The compiled inner loop of `BlockOperator`. Importing this module needs numba.

Entry i of the product reads entries i xor mask. A compiler takes that for a random gather and
emits scalar code, but it is a whole group of eight neighbours, in an order fixed by the mask's
last three bits. So the loop is written in LLVM's portable vector instructions, with one branch for
each of the eight orders, and a block's sums stay in registers across all the masks.
"""

from __future__ import annotations

import contextlib
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from fockcheck.exact.blocks import BLOCK
from meanfield.support.memory import available_cores

_LANES = 8
_GROUPS = BLOCK // _LANES
_GROUP = ir.VectorType(ir.DoubleType(), _LANES)
_FUSED = ["contract"]

THREADS: int = min(numba.config.NUMBA_NUM_THREADS, available_cores())
IS_ENABLED: bool = not numba.config.DISABLE_JIT


def _reorder(builder: Any, group: Any, lanes: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(ir.IntType(32), _LANES), lanes)
    return builder.shuffle_vector(group, group, order)


def _emit_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows, choices, masks, source, other, out = (
        context.make_array(kind)(context, builder, value)
        for kind, value in zip(
            signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True
        )
    )
    block, whole = arguments[1], arguments[1].type
    scale, floor, keep = (
        _reorder(builder, builder.insert_element(_GROUP(None), value, whole(0)), [0] * _LANES)
        for value in cgutils.unpack_tuple(builder, arguments[2])
    )

    def point(array: Any, group: Any) -> Any:
        return builder.gep(builder.bitcast(array.data, _GROUP.as_pointer()), [group])

    def load(array: Any, group: Any) -> Any:
        return builder.load(point(array, group), align=8)

    def multiply_add(left: Any, right: Any, addend: Any) -> Any:
        return builder.fadd(builder.fmul(left, right, flags=_FUSED), addend, flags=_FUSED)

    groups = [builder.add(builder.mul(block, whole(_GROUPS)), whole(k)) for k in range(_GROUPS)]
    sums = [
        cgutils.alloca_once_value(builder, builder.fmul(floor, load(source, group)))
        for group in groups
    ]
    with cgutils.for_range(builder, masks.nitems) as loop:
        mask = builder.load(builder.gep(masks.data, [loop.index]))
        entry = builder.add(builder.mul(block, masks.nitems), loop.index)
        choice = builder.zext(builder.load(builder.gep(choices.data, [entry])), whole)
        row, jump = builder.mul(choice, whole(_GROUPS)), builder.udiv(mask, whole(_LANES))
        done = builder.append_basic_block()
        switch = builder.switch(builder.urem(mask, whole(_LANES)), done)
        for swap in range(_LANES):
            branch = builder.append_basic_block()
            switch.add_case(whole(swap), branch)
            builder.position_at_end(branch)
            for k, (group, total) in enumerate(zip(groups, sums, strict=True)):
                partners = load(source, builder.xor(group, jump))
                partners = _reorder(builder, partners, [lane ^ swap for lane in range(_LANES)])
                elements = load(rows, builder.add(row, whole(k)))
                builder.store(multiply_add(elements, partners, builder.load(total)), total)
            builder.branch(done)
        builder.position_at_end(done)
    for group, total in zip(groups, sums, strict=True):
        result = multiply_add(scale, builder.load(total), builder.fmul(keep, load(other, group)))
        builder.store(result, point(out, group), align=8)
    return context.get_dummy_value()


def _type_block(_: Any, arrays: Any, block: Any, factors: Any) -> Any:
    return numba.void(arrays, block, factors), _emit_block


_multiply_block = intrinsic(_type_block)


def _multiply_blocks(
    tables: Any, source: Any, other: Any, out: Any, span: Any, factors: Any
) -> None:
    """With factors = (scale, shift, keep), for the blocks in `span` and each vector v:

    out[v, i] = keep other[v, i] + scale ((floors[i // BLOCK] − shift) source[v, i]
                + Σ_m rows[choices[i // BLOCK, m], i % BLOCK] source[v, i xor masks[m]]).
    """
    floors, rows, choices, masks = tables
    scale, shift, keep = factors
    for vector in range(len(source)):
        arrays = rows, choices, masks, source[vector], other[vector], out[vector]
        for block in range(span[0], span[1]):
            _multiply_block(arrays, block, (scale, floors[block] - shift, keep))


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
