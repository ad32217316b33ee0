"""The axes of a sweep, and the device at each of its points."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from meanfield.device import Device, Pulse
from meanfield.device.description import TABLES
from meanfield.support.checks import (
    KeyedError,
    check_integer,
    check_real,
    make_plain,
    refuse,
    suggest,
)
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
_WHOLE = ("wire.sites", "wire.count", "array.rows", SEED, "pulse.wires")
_DIGITS = 6
_ALL_DIGITS = 17  # So many tell any two floats apart.
_WIDTHS = ("mu", "J", "delta")
_PULSE_NUMBER = re.compile(r"(?<=^pulse\.)[1-9][0-9]{0,8}\.")


def resolve_key(name: object) -> str:
    """The full name of a key of the device file. Those of `[wire]` may leave out the table.

    >>> resolve_key("mu"), resolve_key("probe.mu"), resolve_key("pulse.2.rabi")
    ('wire.mu', 'probe.mu', 'pulse.2.rabi')
    """
    for key in (str(name), f"wire.{name}"):
        if _PULSE_NUMBER.sub("", key) in _KEYS:
            return key
    ending = f".{name}".lower()
    likely = next((key for key in _KEYS if key.lower().endswith(ending)), None)
    remedy = suggest(likely or (name if "." in str(name) else f"wire.{name}"), _KEYS)
    raise InputError(f"a device has no key {name!r} to vary", remedy)


def is_whole(key: str) -> bool:
    """Whether the key takes only whole numbers."""
    return _PULSE_NUMBER.sub("", key) in _WHOLE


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
    for key, values in sorted(given, key=lambda axis: axis[0] == SEED):
        if key in axes:
            raise InputError(f"a key may be varied once, got {key} twice", "Join the two lists.")
        axes[key] = _check_values(key, values)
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
    values: dict[Value, None] = {}
    for entry in map(make_plain, itertools.islice(given, MAX_POINTS + 1)):
        if is_whole(key):
            is_round = isinstance(entry, float) and entry.is_integer()
            value: Value = check_integer(key, int(entry) if is_round else entry, least=0)
        else:
            value = str(entry) if isinstance(entry, str) else check_real(key, entry) + 0.0
        if value in values:
            cause = f"the values of {key} must differ, got {value!r} twice"
            raise InputError(cause, "Give each once.")
        values[value] = None
    if not values:
        raise refuse(key, "varied over one value or more", [], "Write [0, 0.5, 1].")
    return tuple(values)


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
    settings, rest = {}, number - 1
    for key, values in reversed(axes.items()):
        rest, place = divmod(rest, len(values))
        settings[key] = values[place]
    return settings


def describe_settings(settings: Mapping[str, object], digits: Mapping[str, int]) -> str:
    """`digits` holds the `count_digits` of each axis."""
    return ", ".join(
        f"{key} = {format_value(value, digits.get(key))}" for key, value in settings.items()
    )


def format_value(value: object, digits: int | None = None) -> str:
    return f"{value + 0.0:.{digits or _DIGITS}g}" if isinstance(value, float) else str(value)


def count_digits(values: Collection[object]) -> int:
    """The significant digits that tell the values of an axis apart, and at least six.

    >>> count_digits([1e-31, 2e-31]), count_digits([6834682610.0, 6834682611.0])
    (6, 10)
    """
    for digits in range(_DIGITS, _ALL_DIGITS):
        if len({format_value(value, digits) for value in values}) == len(values):
            return digits
    return _ALL_DIGITS


def apply_settings(device: Device, settings: Settings) -> Device:
    """The device with these keys changed, all at once.

    `pulse.KEY` changes every pulse but the waits; `pulse.2.KEY` changes the second, and prevails.
    """
    changes: dict[str, Settings] = {}
    for key, value in settings.items():
        table, _, name = key.rpartition(".")
        changes.setdefault(table, {})[name] = value
    parts = {
        table: _change_table(device, table, keys)
        for table, keys in changes.items()
        if table in TABLES
    }
    pulses = []
    for number, pulse in enumerate(device.pulses, start=1):
        shared = {} if _is_wait(pulse) else changes.get("pulse", {})
        keys: dict[str, Any] = shared | changes.get(f"pulse.{number}", {})
        pulses.append(dataclasses.replace(pulse, **keys))
    return dataclasses.replace(device, **parts, pulses=pulses)


def _is_wait(pulse: Pulse) -> bool:
    return pulse == Pulse.wait(pulse.duration)


def _change_table(device: Device, table: str, keys: Settings) -> Any:
    if (part := getattr(device, table)) is not None:
        return dataclasses.replace(part, **keys)
    needed = "seed" if table == "disorder" else "J"
    if needed not in keys:
        cause = f"varying [{table}] needs {table}.{needed}, and the device has no such table"
        remedy = "Give --seeds, or add one." if table == "disorder" else "Add one."
        raise InputError(cause, remedy, device.location)
    return TABLES[table](**keys)


def check_grid(device: Device, axes: Axes) -> Device:
    """Refuse an axis that changes nothing, or a value that no point can take.

    A value that is wrong only beside some others is left to fail at those points. The result is
    the device at one of the points.
    """
    for key in axes:
        _require_effect(device, axes, key)
    without_seeds = {key: values[:1] if key == SEED else values for key, values in axes.items()}
    for key, values in without_seeds.items():
        for value in values:
            found = _find_device(device, without_seeds | {key: (value,)})
    return found


def _require_effect(device: Device, axes: Axes, key: str) -> None:
    table, *number, _ = key.split(".")
    if number and int(number[0]) > len(device.pulses):
        cause = f"{key} needs a pulse {number[0]}, and the device has {len(device.pulses)}"
        raise InputError(cause, "Count the [[pulse]] tables from 1.", device.location)
    if table == "pulse" and not number and all(map(_is_wait, device.pulses)):
        cause = f"{key} needs a pulse that is not a wait, and the device has none"
        raise InputError(cause, "Add a [[pulse]] table.", device.location)
    if key == SEED and not any(
        any(axes.get(f"disorder.{width}", [getattr(device.disorder, width, 0)]))
        for width in _WIDTHS
    ):
        remedy = "Give a width in [disorder], or vary one: --vary disorder.mu=0:1:5."
        raise InputError("seeds need disorder, and every width is 0", remedy, device.location)


def _find_device(device: Device, axes: Axes) -> Device:
    """The first valid device of a grid; if there is none, the first one's error."""
    first = None
    for settings in iterate_points(axes):
        try:
            return apply_settings(device, settings)
        except KeyedError as error:
            place = describe_settings(settings, {})
            first = first or InputError(f"at {place}: {error.cause}", error.remedy)
    assert first is not None
    raise first
