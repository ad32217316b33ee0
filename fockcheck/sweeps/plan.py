"""Everything that decides a sweep's results, and how two such plans differ."""

from __future__ import annotations

import dataclasses
import itertools
import json
import os
import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fockcheck.sweeps.grid import Axes, Settings, Value, build_axes, check_grid
from fockcheck.sweeps.options import DEFAULTS, Options, check_program, resolve_options
from meanfield.device import Device, format_device, load_device, parse_device
from meanfield.device.description import TABLES
from meanfield.support.checks import check_choice, refuse
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, read_text

_CODE = re.compile(r'(?:[^#"]|"[^"]*"?)*')  # A line of a program, up to its comment.
_UNUSED_TABLES = {
    "modes": ("probe", "start", "pulse"),
    "levels": ("probe", "start", "pulse"),
    "simulate": ("start", "pulse"),
}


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
        options = self.options | ({} if self.program is None else {"program": self.program})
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
    check_choice("job", job, DEFAULTS)
    if job == "simulate" and program is None:
        raise InputError("simulate needs a program, and got none", "Name a .pulse file.")
    if program is not None and (job != "simulate" or not isinstance(program, str | os.PathLike)):
        raise refuse("program", "the path of a .pulse file, for simulate only", program)
    device = device if isinstance(device, Device) else load_device(device)
    axes = build_axes(vary, seeds)
    for key in axes:
        if (table := key.partition(".")[0]) in _UNUSED_TABLES.get(job, ()):
            cause = f"{job} makes no use of the {table}, so {key} would change nothing"
            raise InputError(cause, "Vary another key, or sweep evolve.")
    resolved = resolve_options(job, options, check_grid(device, axes))
    text = None
    if program is not None:
        text = read_text(program)
        check_program(text, os.fspath(program), resolved)
    return Plan(job=job, device=format_device(device), axes=axes, options=resolved, program=text)


def list_changes(old: Plan, new: Plan) -> Iterator[str]:
    """What differs, in words. Comments, layout and the names of files do not count."""
    if old.job != new.job:
        yield f"the job was {old.job}, and is now {new.job}"
    else:
        # An option that a later release added was, in effect, at its default.
        yield from _compare("the option ", DEFAULTS[old.job] | old.options, new.options)
        yield from _compare_programs(old.program or "", new.program or "")
    yield from _compare("the device's ", _flatten(old.device), _flatten(new.device))
    yield from _compare("the axis ", old.axes, new.axes)
    if old.axes.keys() == new.axes.keys() and list(old.axes) != list(new.axes):
        yield f"the order of the axes was {', '.join(old.axes)}, and is now {', '.join(new.axes)}"


def _flatten(text: str) -> dict[str, Any]:
    device = parse_device(text)
    parts = {table: getattr(device, table) for table in TABLES}
    parts |= {f"pulse.{number}": pulse for number, pulse in enumerate(device.pulses, start=1)}
    return {
        f"{table}.{field.name}": getattr(part, field.name)
        for table, part in parts.items()
        if part is not None
        for field in dataclasses.fields(part)
    }


def _compare(kind: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for name in {**old, **new}:
        before, after = old.get(name), new.get(name)
        if before == after:
            continue
        if isinstance(before, tuple) and isinstance(after, tuple):
            if len(before) != len(after):
                yield f"{kind}{name} had {len(before)} values, and now has {len(after)}"
                continue
            place = next(k for k, value in enumerate(before) if value != after[k])
            name, before, after = f"{name}[{place + 1}]", before[place], after[place]
        yield f"{kind}{name} was {_show(before)}, and is now {_show(after)}"


def _show(value: object) -> str:
    if value is None:
        return "not given"
    return reprlib.repr(list(value)) if isinstance(value, tuple) else repr(value)


def _compare_programs(old: str, new: str) -> Iterator[str]:
    pairs = itertools.zip_longest(_list_code(old), _list_code(new), fillvalue=(None, None))
    for (_, before), (number, after) in pairs:
        if before != after:
            where = f"line {number}" if number else "the end"
            yield f"{where} of the program was {_show(before)}, and is now {_show(after)}"
            return


def _list_code(text: str) -> Iterator[tuple[int | None, str | None]]:
    for number, line in enumerate(text.split("\n"), start=1):
        if (match := _CODE.match(line)) and (code := match[0].strip()):
            yield number, code
