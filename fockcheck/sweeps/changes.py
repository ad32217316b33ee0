"""How two plans differ, in words, for a store that refuses to resume."""

from __future__ import annotations

import dataclasses
import itertools
import re
import reprlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.plan import Plan
from meanfield.device import parse_device
from meanfield.device.description import TABLES

_CODE = re.compile(r'(?:[^#"]|"[^"]*"?)*')  # A line of a program, up to its comment.


class _CodeLine(NamedTuple):
    number: int | None
    code: str | None


_PAST_THE_END = _CodeLine(number=None, code=None)


def list_changes(old: Plan, new: Plan) -> Iterator[str]:
    """A clause for each difference. Comments, layout and the names of files do not count."""
    if old.job != new.job:
        yield f"the job was {old.job}, and is now {new.job}"
    else:
        # An option that a later release added was, in effect, at its default.
        old_options = JOBS[old.job].defaults | old.options
        yield from _compare_entries("the option", old_options, new.options)
        yield from _compare_programs(old.program or "", new.program or "")
    yield from _compare_entries("the device's", _list_keys(old.device), _list_keys(new.device))
    yield from _compare_entries("the axis", old.axes, new.axes)
    if old.axes.keys() == new.axes.keys() and list(old.axes) != list(new.axes):
        yield f"the order of the axes was {', '.join(old.axes)}, and is now {', '.join(new.axes)}"


def _list_keys(device_text: str) -> dict[str, Any]:
    """The value of every key of a device, by its full name."""
    device = parse_device(device_text)
    parts = {table: getattr(device, table) for table in TABLES}
    parts |= {f"pulse.{number}": pulse for number, pulse in enumerate(device.pulses, start=1)}
    return {
        f"{table}.{field.name}": getattr(part, field.name)
        for table, part in parts.items()
        if part is not None
        for field in dataclasses.fields(part)
    }


def _compare_entries(kind: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            yield _describe_change(f"{kind} {name}", old.get(name), new.get(name))


def _describe_change(subject: str, before: object, after: object) -> str:
    """Of two lists of one length, only the first entry that differs is named."""
    if isinstance(before, tuple) and isinstance(after, tuple):
        if len(before) != len(after):
            return f"{subject} had {len(before)} values, and now has {len(after)}"
        place = next(index for index, value in enumerate(before) if value != after[index])
        return (
            f"{subject}[{place + 1}] was {_show(before[place])}, and is now {_show(after[place])}"
        )
    return f"{subject} was {_show(before)}, and is now {_show(after)}"


def _show(value: object) -> str:
    if value is None:
        return "not given"
    return reprlib.repr(list(value)) if isinstance(value, tuple) else repr(value)


def _compare_programs(old: str, new: str) -> Iterator[str]:
    """Only the first line that differs is named, since an added line shifts all the later ones."""
    pairs = itertools.zip_longest(_list_code(old), _list_code(new), fillvalue=_PAST_THE_END)
    for before, after in pairs:
        if before.code != after.code:
            place = f"line {after.number}" if after.number else "the end"
            yield _describe_change(f"{place} of the program", before.code, after.code)
            return


def _list_code(text: str) -> Iterator[_CodeLine]:
    for number, line in enumerate(text.split("\n"), start=1):
        match = _CODE.match(line)
        if match and (code := match[0].strip()):
            yield _CodeLine(number=number, code=code)
