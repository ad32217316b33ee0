"""How results name a device and write a number."""

from __future__ import annotations

import math

from meanfield.device import Device


def describe_wires(device: Device) -> str:
    """Such as "3 wires of 4 sites"."""
    sites, count = device.wire.sites, device.wire.count
    return f"{'a wire' if count == 1 else f'{count} wires'} of {sites} site{'s' * (sites > 1)}"


def format_number(value: float, step: float) -> str:
    """A number down to the digit of `step`, and no further.

    >>> format_number(-1e-17, 1e-6), format_number(1.23456e-30, 1e-33)
    ('0.000000', '1.235e-30')
    """
    decimals = -round(math.log10(step))
    rounded = round(float(value), decimals) + 0.0
    return f"{rounded:.{decimals}f}" if 0 <= decimals <= 15 else f"{rounded:.15g}"
