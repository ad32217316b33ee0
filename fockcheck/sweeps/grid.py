"""The axes of a sweep, the order of its points, and how their values are printed."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from meanfield.device import Pulse
from meanfield.device.description import TABLES
from meanfield.support.checks import check_integer, check_real, make_plain, refuse, suggest
from meanfield.support.errors import InputError

Value = int | float | str
Axes = dict[str, tuple[Value, ...]]
Settings = dict[str, Value]

MAX_POINTS = 10**6
SEED = "disorder.seed"

_KEYS = [
    f"{table}.{field.name}"
    for table, kind in {**TABLES, "pulse": Pulse}.items()
    for field in dataclasses.fields(kind)
]
_WHOLE_KEYS = ("wire.sites", "wire.count", "array.rows", SEED, "pulse.wires")
_PULSE_NUMBER = re.compile(r"(?<=^pulse\.)[1-9][0-9]{0,8}\.")  # The "2." of "pulse.2.rabi".
_FEWEST_DIGITS = 6
_ALL_DIGITS = 17  # So many tell any two floats apart.


def resolve_key(name: object) -> str:
    """The full name of a key of the device file. Those of `[wire]` may leave out the table.

    >>> resolve_key("mu"), resolve_key("probe.mu"), resolve_key("pulse.2.rabi")
    ('wire.mu', 'probe.mu', 'pulse.2.rabi')
    """
    for key in (str(name), f"wire.{name}"):
        if _PULSE_NUMBER.sub("", key) in _KEYS:
            return key
    raise InputError(f"a device has no key {name!r} to vary", suggest(_guess_key(name), _KEYS))


def _guess_key(name: object) -> str:
    """The full key that a wrong name may stand for, such as "pulse.rabi" for "Rabi"."""
    for key in _KEYS:
        if key.lower().endswith(f".{name}".lower()):
            return key
    return str(name) if "." in str(name) else f"wire.{name}"


def is_whole(key: str) -> bool:
    """Whether the key takes only whole numbers."""
    return _PULSE_NUMBER.sub("", key) in _WHOLE_KEYS


def build_axes(vary: Mapping[str, Iterable[Value]], seeds: int | Iterable[int] | None) -> Axes:
    """Full keys, with plain values, in the order given. The seeds come last."""
    if not isinstance(vary, Mapping):
        raise refuse("vary", "a mapping from keys to values", vary, 'Write {"mu": [0, 0.5]}.')
    given = [(resolve_key(name), values) for name, values in vary.items()]
    seeds = make_plain(seeds)
    if isinstance(seeds, Iterable):
        given.append((SEED, seeds))
    elif seeds is not None:
        given.append((SEED, range(check_integer("seeds", seeds, least=1))))
    axes: Axes = {}
    for key, values in given:
        if key in axes:
            raise InputError(f"a key may be varied once, got {key} twice", "Join the two lists.")
        axes[key] = _check_values(key, values)
    if SEED in axes:
        axes[SEED] = axes.pop(SEED)  # This moves it to the end.
    if not axes:
        remedy = "Vary a key, as in --vary mu=-3:3:61, or give --seeds."
        raise InputError("a sweep needs an axis, and got none", remedy)
    if (size := count_points(axes)) > MAX_POINTS:
        cause = f"a sweep may have {MAX_POINTS} points at most, got {size}"
        raise InputError(cause, "Use a coarser grid, or split it.")
    return axes


def _check_values(key: str, given: Any) -> tuple[Value, ...]:
    given = make_plain(given)
    if isinstance(given, str | set | frozenset | Mapping) or not isinstance(given, Iterable):
        raise refuse(key, "varied over a list of values", given, "Write [0, 0.5, 1].")
    values: dict[Value, None] = {}  # A set that keeps its order.
    for entry in itertools.islice(given, MAX_POINTS + 1):  # The iterable may have no end.
        value = _check_value(key, make_plain(entry))
        if value in values:
            cause = f"the values of {key} must differ, got {value!r} twice"
            raise InputError(cause, "Give each once.")
        values[value] = None
    if not values:
        raise refuse(key, "varied over one value or more", [], "Write [0, 0.5, 1].")
    return tuple(values)


def _check_value(key: str, entry: Any) -> Value:
    if is_whole(key):
        is_round = isinstance(entry, float) and entry.is_integer()
        return check_integer(key, int(entry) if is_round else entry, least=0)
    if isinstance(entry, str):
        return str(entry)  # NumPy's text becomes Python's own.
    return check_real(key, entry) + 0.0  # Adding 0.0 turns −0.0 into 0.0.


def count_points(axes: Axes) -> int:
    return math.prod(map(len, axes.values()))


def iterate_points(axes: Axes) -> Iterator[Settings]:
    """The points in the order of their numbers: the last axis changes fastest."""
    for values in itertools.product(*axes.values()):
        yield dict(zip(axes, values, strict=True))


def find_point(axes: Axes, number: int) -> Settings | None:
    """The point of that number, from 1, if there is one."""
    if not 1 <= number <= count_points(axes):
        return None
    settings = {}
    rest = number - 1
    for key, values in reversed(axes.items()):
        rest, place = divmod(rest, len(values))
        settings[key] = values[place]
    return settings


def describe_settings(settings: Mapping[str, object], digits: Mapping[str, int]) -> str:
    """`digits` comes from `count_digits_by_axis`. A key that it lacks gets six."""
    return ", ".join(
        f"{key} = {format_value(value, digits.get(key))}" for key, value in settings.items()
    )


def format_value(value: object, digits: int | None = None) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value + 0.0:.{digits or _FEWEST_DIGITS}g}"  # Adding 0.0 turns −0.0 into 0.0.


def count_digits(values: Collection[object]) -> int:
    """The significant digits that tell the values of an axis apart, and at least six.

    >>> count_digits([1e-31, 2e-31]), count_digits([6834682610.0, 6834682611.0])
    (6, 10)
    """
    for digits in range(_FEWEST_DIGITS, _ALL_DIGITS):
        if len({format_value(value, digits) for value in values}) == len(values):
            return digits
    return _ALL_DIGITS


def count_digits_by_axis(axes: Axes) -> dict[str, int]:
    return {key: count_digits(values) for key, values in axes.items()}
