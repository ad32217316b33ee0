"""Refuses a job that cannot fit in memory, before it allocates. Shared by both packages."""

from __future__ import annotations

import math
import os
import re
from pathlib import Path

from meanfield.errors import InputError, Location

LIMIT_VARIABLE = "FOCKCHECK_MEMORY_GB"

_ASSUMED_BYTES = 8 * 10**9  # Where the system does not say how much memory it has.
_ALWAYS_FITS = 10**6  # Small jobs run in loops, and should not pay for asking the system.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_memory(
    needed: int | float, job: str, remedy: str, location: Location | None = None
) -> None:
    """Raise `InputError` if `job` needs more bytes than there are. `needed` may be a huge int."""
    if needed > _ALWAYS_FITS and needed > (available := find_available_memory()):
        raise InputError(
            f"{job} must fit in the {format_bytes(available)} of memory available, "
            f"but needs about {format_bytes(needed)}",
            f"{remedy} ({LIMIT_VARIABLE} overrides the limit.)",
            location,
        )


def find_available_memory() -> int:
    """Bytes that a job may take: FOCKCHECK_MEMORY_GB if set, else what the system can give."""
    if setting := os.environ.get(LIMIT_VARIABLE):
        if not re.fullmatch(r"\d{1,9}(\.\d+)?", setting):
            cause = f"{LIMIT_VARIABLE} must be a number of gigabytes, got {setting!r}"
            raise InputError(cause, "Correct it, or unset it.")
        return int(float(setting) * 1e9)
    limits = [int(text) for path in _CONTAINER_LIMITS if (text := _read(path).strip()).isdigit()]
    if space := re.search(r"Max address space\s+(\d+)", _read("/proc/self/limits")):
        limits.append(int(space[1]))
    if free := re.search(r"MemAvailable:\s+(\d+) kB", _read("/proc/meminfo")):
        return min([1024 * int(free[1]), *limits])
    if "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        return min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *limits])
    return _ASSUMED_BYTES


def format_bytes(size: int | float) -> str:
    """A size in decimal units.

    >>> format_bytes(3_200_000_000), format_bytes(2**2000)
    ('3.2 GB', '10^602 bytes')
    """
    if size >= 10**18:
        return f"10^{math.log10(size):.0f} bytes"
    power = int(math.log10(max(size, 1) * 1.0005) // 3)
    return f"{size / 1000**power:.3g} {('bytes', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB')[power]}"


def _read(path: str) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        return ""
