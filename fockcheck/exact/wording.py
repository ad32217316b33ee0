"""How results name a device."""

from __future__ import annotations

from meanfield.device import Device


def describe_wires(device: Device) -> str:
    """Such as "3 wires of 4 sites"."""
    sites, count = device.wire.sites, device.wire.count
    return f"{'a wire' if count == 1 else f'{count} wires'} of {sites} site{'s' * (sites > 1)}"
