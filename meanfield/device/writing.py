"""Devices -> device files that load back equal, to the last bit."""

from __future__ import annotations

import dataclasses
from typing import Any

from meanfield.device.description import TABLES, Device
from meanfield.device.pulse import Pulse
from meanfield.device.start import Bloch
from meanfield.support.files import FilePath, write_whole

_LINE_WIDTH = 96
_LONGEST_KEY = "region = "  # Of those that take a list.


def save_device(device: Device, path: FilePath) -> None:
    """Write a device file, whole or not at all.

    Args:
        device: What to write. It loads back equal.
        path: The file, which is replaced if it exists.

    Raises:
        InputError: The file cannot be written.
    """
    write_whole(path, format_device(device))


def format_device(device: Device) -> str:
    """The device as TOML text. Keys that have their default value are left out.

    Args:
        device: What to write.

    Returns:
        Text that `parse_device` reads back to an equal device.

    Examples:
        >>> from meanfield import Wire
        >>> print(format_device(Device(wire=Wire(sites=8, J=1, delta=0.5j, mu=0))), end="")
        [wire]
        sites = 8
        J = 1.0
        delta = {re = 0.0, im = 0.5}
        mu = 0.0
    """
    tables = []
    for name in TABLES:
        part = getattr(device, name)
        if part and (keys := _format_keys(part)):
            tables.append(f"[{name}]\n{keys}")
    for pulse in device.pulses:
        is_wait = pulse == Pulse.wait(pulse.duration)
        keys = f"wait = {pulse.duration!r}\n" if is_wait else _format_keys(pulse)
        tables.append(f"[[pulse]]\n{keys}")
    return "\n".join(tables)


def _format_keys(part: Any) -> str:
    return "".join(
        f"{field.name} = {_format_value(value)}\n"
        for field in dataclasses.fields(part)
        if (value := getattr(part, field.name)) != field.default
    )


def _format_value(value: object) -> str:
    if isinstance(value, str):
        return f'"{value}"'  # Every text is one of a few fixed words, so none needs escaping.
    if isinstance(value, complex):
        return f"{{re = {value.real!r}, im = {value.imag!r}}}"
    if isinstance(value, Bloch):
        return f"{{theta = {value.theta!r}, phi = {value.phi!r}}}"
    if isinstance(value, tuple):
        return _format_list([_format_value(entry) for entry in value])
    return repr(value)


def _format_list(entries: list[str]) -> str:
    if sum(len(f" {entry},") for entry in entries) < _LINE_WIDTH - len(_LONGEST_KEY):
        return f"[{', '.join(entries)}]"
    lines = [""]
    for entry in entries:
        if lines[-1] and len(f"{lines[-1]} {entry},") > _LINE_WIDTH:
            lines.append("")
        lines[-1] += f" {entry},"
    return "[\n" + "".join(f"   {line}\n" for line in lines) + "]"
