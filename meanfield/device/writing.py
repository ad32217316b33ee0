"""Devices -> device files that load back equal, to the last bit."""

from __future__ import annotations

import dataclasses
from typing import Any

from meanfield.device.description import TABLES, Device
from meanfield.device.pulse import Pulse
from meanfield.device.start import Bloch
from meanfield.support.files import FilePath, write_whole

_LINE_WIDTH = 96


def save_device(device: Device, path: FilePath) -> None:
    """Write a device file, whole or not at all."""
    write_whole(path, format_device(device))


def format_device(device: Device) -> str:
    """The device as TOML text. Keys that have their default value are left out.

    >>> from meanfield import Wire
    >>> print(format_device(Device(wire=Wire(sites=8, J=1, delta=0.5j, mu=0))), end="")
    [wire]
    sites = 8
    J = 1.0
    delta = {re = 0.0, im = 0.5}
    mu = 0.0
    """
    parts = {name: getattr(device, name) for name in TABLES}
    tables = [
        f"[{name}]\n{keys}" for name, part in parts.items() if part and (keys := _format_keys(part))
    ]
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
    if sum(len(entry) + 2 for entry in entries) < _LINE_WIDTH - len("region = "):
        return f"[{', '.join(entries)}]"
    lines = [""]
    for entry in entries:
        if lines[-1] and len(lines[-1]) + len(entry) + 2 > _LINE_WIDTH:
            lines.append("")
        lines[-1] += f" {entry},"
    return "[\n" + "".join(f"   {line}\n" for line in lines) + "]"
