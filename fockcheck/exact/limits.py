"""Refusing, before anything is allocated, what the exact engine cannot do."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

from fockcheck.exact.sectors import MAX_MODES
from meanfield.device import Device
from meanfield.support.errors import InputError
from meanfield.support.memory import find_available_memory, format_bytes, require_memory

REAL_BYTES = 8
COMPLEX_BYTES = 16

USE_MEAN_FIELD = (
    "Use fewer sites, or the mean-field engine, which handles thousands: "
    "`fockcheck modes`, `fockcheck spectrum` or `fockcheck evolve --engine meanfield`."
)


def require_modes(device: Device, modes: int, job: str) -> None:
    """Refuse a Fock space so large that even describing it would be wasted time."""
    if modes > MAX_MODES:
        log_states = (modes - 1) * math.log(2)
        cause = (
            f"{job} must have at most {MAX_MODES} fermion modes, but has {modes}: "
            f"{_describe_state_size(log_states)}"
        )
        raise InputError(cause, USE_MEAN_FIELD, device.location)


def require_atoms(device: Device, modes: int, atoms: int, job: str) -> None:
    """The same for the C(modes, atoms) states of one atom number."""
    log_states = math.lgamma(modes + 1) - math.lgamma(atoms + 1) - math.lgamma(modes - atoms + 1)
    if log_states > MAX_MODES * math.log(2):
        cause = f"{job} cannot be held for {atoms} atoms: {_describe_state_size(log_states)}"
        raise InputError(cause, f"Ask for fewer atoms or holes. {USE_MEAN_FIELD}", device.location)


def _describe_state_size(log_states: float) -> str:
    """From the natural logarithm of a sector's size, which itself may overflow a float."""
    exponent = (log_states + math.log(REAL_BYTES)) / math.log(10)
    return f"one state would need about 10^{exponent:.0f} bytes of memory"


def require_bytes(device: Device, needed: int, job: str, *, numba_saving: int = 0) -> None:
    """Refuse a job that does not fit in memory. With numba it would need `numba_saving` less."""
    remedy = USE_MEAN_FIELD
    if numba_saving and needed - numba_saving <= find_available_memory():
        remedy = (
            f"With numba it would fit, in about {format_bytes(needed - numba_saving)}: "
            f"install the `fast` extra (pip install 'fockcheck[fast]'). {remedy}"
        )
    require_memory(needed, job, remedy, device.location)


@contextlib.contextmanager
def refuse_if_out_of_memory(device: Device, job: str) -> Iterator[None]:
    """For when an estimate fell short, or something else took the memory in the meantime."""
    try:
        yield
    except MemoryError:
        raise InputError(f"{job} ran out of memory", USE_MEAN_FIELD, device.location) from None
