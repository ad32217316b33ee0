"""The device at each point of a grid, and the check that a grid suits a device."""

from __future__ import annotations

import dataclasses
from typing import Any

from fockcheck.sweeps.grid import SEED, Axes, Settings, describe_settings, iterate_points
from meanfield.device import Device, Pulse
from meanfield.device.description import TABLES
from meanfield.support.checks import KeyedError
from meanfield.support.errors import InputError

_DISORDER_WIDTHS = ("mu", "J", "delta")


def apply_settings(device: Device, settings: Settings) -> Device:
    """The device with these keys changed, all at once.

    `pulse.KEY` changes every pulse but the waits; `pulse.2.KEY` changes the second, and prevails.
    """
    by_table: dict[str, Settings] = {}
    for key, value in settings.items():
        table, _, name = key.rpartition(".")
        by_table.setdefault(table, {})[name] = value
    parts = {
        table: _change_table(device, table, changes)
        for table, changes in by_table.items()
        if table in TABLES
    }
    pulses = []
    for number, pulse in enumerate(device.pulses, start=1):
        shared = {} if _is_wait(pulse) else by_table.get("pulse", {})
        changes: dict[str, Any] = shared | by_table.get(f"pulse.{number}", {})
        pulses.append(dataclasses.replace(pulse, **changes))
    return dataclasses.replace(device, **parts, pulses=pulses)


def _is_wait(pulse: Pulse) -> bool:
    return pulse == Pulse.wait(pulse.duration)


def _change_table(device: Device, table: str, changes: Settings) -> Any:
    """A table that the device lacks is made, if the changes include its one required key."""
    if (part := getattr(device, table)) is not None:
        return dataclasses.replace(part, **changes)
    required = "seed" if table == "disorder" else "J"
    if required not in changes:
        cause = f"varying [{table}] needs {table}.{required}, and the device has no such table"
        remedy = "Give --seeds, or add one." if table == "disorder" else "Add one."
        raise InputError(cause, remedy, device.location)
    return TABLES[table](**changes)


def check_grid(device: Device, axes: Axes) -> Device:
    """Refuse an axis that changes nothing, or a value that no point can take.

    A value that is wrong only beside some others is left to fail at those points. The result is
    the device at one of the points.
    """
    for key in axes:
        _require_effect(device, axes, key)
    # One seed is as valid as another, so the first stands for all.
    searched = {key: values[:1] if key == SEED else values for key, values in axes.items()}
    for key, values in searched.items():
        for value in values:
            found = _find_valid_device(device, searched | {key: (value,)})
    return found


def _require_effect(device: Device, axes: Axes, key: str) -> None:
    match key.split("."):
        case ["pulse", number, _] if int(number) > len(device.pulses):
            cause = f"{key} needs a pulse {number}, and the device has {len(device.pulses)}"
            raise InputError(cause, "Count the [[pulse]] tables from 1.", device.location)
        case ["pulse", _] if all(map(_is_wait, device.pulses)):
            cause = f"{key} needs a pulse that is not a wait, and the device has none"
            raise InputError(cause, "Add a [[pulse]] table.", device.location)
    if key == SEED and not _has_disorder(device, axes):
        remedy = "Give a width in [disorder], or vary one: --vary disorder.mu=0:1:5."
        raise InputError("seeds need disorder, and every width is 0", remedy, device.location)


def _has_disorder(device: Device, axes: Axes) -> bool:
    """Whether some point has a width of disorder that is not 0."""
    for name in _DISORDER_WIDTHS:
        own_width = getattr(device.disorder, name, 0)
        if any(axes.get(f"disorder.{name}", [own_width])):
            return True
    return False


def _find_valid_device(device: Device, axes: Axes) -> Device:
    """The first valid device of a grid. If there is none, this raises the first point's error."""
    first_error = None
    for settings in iterate_points(axes):
        try:
            return apply_settings(device, settings)
        except KeyedError as error:
            if first_error is None:
                place = describe_settings(settings, {})
                first_error = InputError(f"at {place}: {error.cause}", error.remedy)
    assert first_error is not None
    raise first_error
