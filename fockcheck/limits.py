"""A meter on exact arithmetic, so that a hard claim is refused and never hangs.

Work is counted in steps (about one product of two small terms), not in seconds, so that a claim
gets the same verdict on a fast machine and on a slow one.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass

from meanfield.errors import InputError as InputError

DEFAULT_MAX_STEPS = 1_000_000
MAX_WIRES = 1000


class LimitError(InputError):
    """The input is well formed, but beyond a stated limit."""


@dataclass
class _Meter:
    limit: int
    used: int = 0


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


def spend(steps: int) -> None:
    """Account for work that is about to be done."""
    if meter := _meter.get():
        meter.used += steps
        if meter.used > meter.limit:
            raise LimitError(
                f"this takes more than {meter.limit:,} steps of exact arithmetic",
                "Split it into smaller parts, or raise the limit with --max-steps.",
            )


@contextmanager
def any_work_limit() -> Iterator[None]:
    """The limit that is in force, or else the default one."""
    with nullcontext() if _meter.get() else work_limit(DEFAULT_MAX_STEPS):
        yield


@contextmanager
def work_limit(max_steps: int) -> Iterator[None]:
    """Raise `LimitError` inside the block once it has spent `max_steps`, or nests too deeply."""
    token = _meter.set(_Meter(max_steps))
    try:
        yield
    except RecursionError:
        raise LimitError("this is nested too deeply", "Write it as a flat product.") from None
    finally:
        _meter.reset(token)
