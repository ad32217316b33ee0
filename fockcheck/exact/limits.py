"""Refusing, before anything is allocated, what the exact engine cannot do."""

from __future__ import annotations

import math

from meanfield.device import Device
from meanfield.errors import InputError
from meanfield.memory import require_memory

MAX_MODES = 62  # A state is one signed 64-bit integer.

_USE_MEAN_FIELD = (
    "Use fewer sites, or the mean-field engine, which handles thousands: "
    "`fockcheck modes`, `fockcheck spectrum` or `fockcheck evolve --engine meanfield`."
)


def require_modes(device: Device, modes: int, job: str) -> None:
    """Refuse a Fock space so large that even describing it would be wasted time."""
    if modes > MAX_MODES:
        cause = (
            f"{job} must have at most {MAX_MODES} fermion modes, but has {modes}: "
            f"one state would need about 10^{(modes + 2) * math.log10(2):.0f} bytes of memory"
        )
        raise InputError(cause, _USE_MEAN_FIELD, device.location)


def require_bytes(device: Device, needed: int, job: str) -> None:
    """Refuse a job that does not fit in memory, with what it would need."""
    require_memory(needed, job, _USE_MEAN_FIELD, device.location)
