"""Copies of a device with one thing changed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from meanfield import Device, Start


def vary_wire(device: Device, **changes: Any) -> Device:
    return replace(device, wire=replace(device.wire, **changes))


def vary_pulse(device: Device, **changes: Any) -> Device:
    return replace(device, pulses=[replace(pulse, **changes) for pulse in device.pulses])


def start_in(device: Device, state: str) -> Device:
    return replace(device, start=Start(state=state))
