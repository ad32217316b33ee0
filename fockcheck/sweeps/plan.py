"""Everything that decides a sweep's results."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fockcheck.sweeps.grid import Axes, Settings, Value, build_axes
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.jobs.job import Options
from fockcheck.sweeps.options import resolve_options
from fockcheck.sweeps.settings import check_grid
from meanfield.device import Device, format_device, load_device
from meanfield.support.checks import check_choice, refuse
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, read_text


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`device` and `program` are the text of their files, so that no worker needs the files."""

    job: str
    device: str
    axes: Axes
    options: Options
    program: str | None

    def write_request(self, settings: Settings) -> str:
        """One point, as the line of JSON that a worker reads."""
        options = dict(self.options)
        if self.program is not None:
            options["program"] = self.program
        request = {"job": self.job, "device": self.device, "settings": settings, "options": options}
        return json.dumps(request)


def build_plan(
    job: str,
    device: Device | FilePath,
    *,
    vary: Mapping[str, Iterable[Value]],
    seeds: int | Iterable[int] | None,
    options: Mapping[str, Any],
    program: FilePath | None,
) -> Plan:
    """Check all that can be checked without running a point."""
    check_choice("job", job, JOBS)
    _check_program_path(job, program)
    device = device if isinstance(device, Device) else load_device(device)
    axes = build_axes(vary, seeds)
    _require_used_tables(job, axes)
    device_of_one_point = check_grid(device, axes)
    resolved = resolve_options(job, options, device_of_one_point)
    text = None
    if program is not None and (check_program := JOBS[job].check_program):
        text = read_text(program)
        check_program(text, os.fspath(program), resolved)
    return Plan(job=job, device=format_device(device), axes=axes, options=resolved, program=text)


def _check_program_path(job: str, program: object) -> None:
    takes_program = JOBS[job].takes_program
    if program is None:
        if takes_program:
            raise InputError(f"{job} needs a program, and got none", "Name a .pulse file.")
    elif not (takes_program and isinstance(program, str | os.PathLike)):
        takers = " or ".join(name for name, other in JOBS.items() if other.takes_program)
        raise refuse("program", f"the path of a .pulse file, for {takers} only", program)


def _require_used_tables(job: str, axes: Axes) -> None:
    for key in axes:
        table, _, _ = key.partition(".")
        if table in JOBS[job].unused_tables:
            cause = f"{job} makes no use of the {table}, so {key} would change nothing"
            raise InputError(cause, "Vary another key, or sweep evolve.")
