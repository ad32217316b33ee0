"""The memory and the cores that this process may use, and the refusal of a job that cannot fit.

Shared by both packages. A limit may come from the machine, from `ulimit`, or from a control group:
that is how containers, Slurm and systemd confine a job.
"""

from __future__ import annotations

import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from meanfield.support.errors import InputError, Location

LIMIT_VARIABLE = "FOCKCHECK_MEMORY_GB"

_ASSUMED_BYTES = 8 * 10**9  # Where the system does not say how much memory it has.
_ALWAYS_FITS = 10**6  # Small jobs run in loops, and should not pay for asking the system.
# NumPy's and SciPy's BLAS each map a buffer on first use, and hang or abort if they cannot.
_BLAS_BYTES = 80 * 10**6

_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB", "EB")

_PROC = Path("/proc")
_MEMBERSHIP_LINE = re.compile(r"^\d+:([^:]*):(.*)$", re.M)
_MOUNT_LINE = re.compile(r"^(?:\S+ ){3}(\S+) (\S+) .*- (cgroup2?) \S+ (\S+)$", re.M)
# In versions 2 and 1 of control groups: the limit, what is in use, and the part that is only cache.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ("active_file", "inactive_file")),
    (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
)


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
    return int(min(_find_free_memory(), find_address_space(), *_list_group_memory()))


def find_address_space() -> float:
    """Bytes that `ulimit -v` and `ulimit -d` still let this process map: infinite with no limit."""
    if sys.platform == "win32":
        return math.inf
    import resource

    room = math.inf
    for kind, in_use in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            used = 1024 * (_read_field(_PROC / "self/status", in_use) or 0)
            room = min(room, max(0, limit - used - _BLAS_BYTES))
    return room


def available_cores() -> int:
    """How many cores this process may keep busy, given its affinity and any CPU quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for group in _list_groups("cpu"):
        old_style = f"{_read(group / 'cpu.cfs_quota_us')} {_read(group / 'cpu.cfs_period_us')}"
        if quota := re.fullmatch(r"(\d+)\s+([1-9]\d*)\s*", _read(group / "cpu.max") or old_style):
            cores = min(cores, math.ceil(int(quota[1]) / int(quota[2])))
    return max(cores, 1)


def format_bytes(size: int | float) -> str:
    """A size in decimal units.

    >>> format_bytes(3_200_000_000), format_bytes(2**2000)
    ('3.2 GB', '10^602 bytes')
    """
    if size >= 10**18:
        return f"10^{math.log10(size):.0f} bytes"
    rounded_up = max(size, 1) * 1.0005  # So that 999.7 kB prints as 1 MB, and not as 1e+03 kB.
    power = int(math.log10(rounded_up) // 3)
    return f"{size / 1000**power:.3g} {_UNITS[power]}"


def _find_free_memory() -> int:
    if (kilobytes := _read_field(_PROC / "meminfo", "MemAvailable")) is not None:
        return 1024 * kilobytes
    try:
        import psutil  # A dependency only where there is no /proc.

        return int(psutil.virtual_memory().available)
    except (ImportError, OSError):
        return _ASSUMED_BYTES


def _list_group_memory() -> Iterator[int]:
    """What each control group has left, counting the cached files that it would drop."""
    for group in _list_groups("memory"):
        for limit_file, usage_file, caches in _MEMORY_FILES:
            if (limit := _read(group / limit_file).strip()).isdigit():
                cached = sum(_read_field(group / "memory.stat", name) or 0 for name in caches)
                used = int(_read(group / usage_file) or 0) - cached
                yield max(0, int(limit) - max(0, used))


def _list_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of its parents, whose limits all apply."""
    memberships = _MEMBERSHIP_LINE.findall(_read(_PROC / "self/cgroup"))
    for root, folder, kind, options in _MOUNT_LINE.findall(_read(_PROC / "self/mountinfo")):
        if kind == "cgroup" and controller not in options.split(","):
            continue
        listed = controller if kind == "cgroup" else ""  # Version 2 has one tree, with no name.
        for names, path in memberships:
            if listed in names.split(","):
                # A container may mount only its own part of the tree.
                own = PurePosixPath(path)
                steps = own.relative_to(root).parts if own.is_relative_to(root) else ()
                yield from (Path(folder, *steps[:depth]) for depth in range(len(steps) + 1))


def _read_field(path: Path, name: str) -> int | None:
    found = re.search(rf"^{name}:?\s+(\d+)", _read(path), re.M)
    return int(found[1]) if found else None


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
