"""A meter on exact arithmetic, so that a hard claim is refused and never hangs.

Work is counted in steps (about one product of two small terms), not in seconds, so that a claim
gets the same verdict on a fast machine and on a slow one. A remembered result costs no steps, so
results are remembered within one claim only: its verdict then depends on no earlier claim.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from meanfield.support.errors import InputError as InputError

DEFAULT_MAX_STEPS = 1_000_000
MAX_WIRES = 1000

# A table of remembered results starts afresh beyond this many entries, to bound its memory.
_MOST_REMEMBERED = 2**16

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_Tables = dict[Hashable, dict[Any, Any]]


class LimitError(InputError):
    """The input is well formed, but beyond a stated limit."""


@dataclass
class _Meter:
    limit: int
    tables: _Tables
    used: int = 0


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)
_unmetered_tables: _Tables = {}


def spend(steps: int) -> None:
    """Account for work that is about to be done.

    What each kind of work costs is a rough, empirical estimate, named where the work is done.
    Changing a cost changes which hard claims end as undecided, but it cannot make a verdict wrong.
    """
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
def work_limit(max_steps: int) -> Iterator[_Meter]:
    """Raise `LimitError` inside the block once it has spent `max_steps`, or nests too deeply."""
    outer = _meter.get()
    meter = _Meter(int(max_steps), outer.tables if outer else {})
    token = _meter.set(meter)
    try:
        yield meter
    except RecursionError:
        raise LimitError("this is nested too deeply", "Write it as a flat product.") from None
    finally:
        _meter.reset(token)


@contextmanager
def attempt(max_steps: int) -> Iterator[None]:
    """Give the block up, in silence, at any limit. Its steps count towards the limit in force."""
    with suppress(LimitError), work_limit(max_steps) as meter:
        yield
    spend(min(meter.used, max_steps))


def remembered_by(owner: Hashable) -> dict[Any, Any]:
    """A table for results that cost steps. It lasts as long as the outermost work limit."""
    meter = _meter.get()
    tables = meter.tables if meter else _unmetered_tables
    table = tables.get(owner)
    if table is None or len(table) > _MOST_REMEMBERED:
        table = tables[owner] = {}
    return table


def remembered(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Takes the place of `functools.cache` on any function that spends steps."""

    @wraps(function)
    def look_up(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        table: dict[Hashable, _Value] = remembered_by(function)
        key = (*args, *kwargs.items()) if kwargs else args
        with suppress(KeyError):
            return table[key]
        table[key] = value = function(*args, **kwargs)
        return value

    return look_up
