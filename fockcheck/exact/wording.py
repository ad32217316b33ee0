"""How results name a device."""

from __future__ import annotations

from meanfield.device import Device


def describe_device_size(device: Device) -> str:
    """Such as "3 wires of 4 sites"."""
    wires = "a wire" if device.wire.count == 1 else f"{device.wire.count} wires"
    sites = "1 site" if device.wire.sites == 1 else f"{device.wire.sites} sites"
    return f"{wires} of {sites}"
