"""Device files -> devices, with every mistake traced to its line."""

from __future__ import annotations

import dataclasses
import os
import re
import tomllib
import unicodedata
from typing import Any

from meanfield.device.description import TABLES, Device
from meanfield.device.pulse import Pulse
from meanfield.support.checks import KeyedError, refuse, suggest
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath, read_text

_HEADER = re.compile(r"""\s*\[\[?\s*["']?([^\]"'.]*?)["']?\s*[\].]""")
_SYNTAX_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)")
_SYNTAX_REMEDY = (
    'Write TOML: key = value, once for each key, with numbers like 0.5 and text in "plain quotes".'
)
_KEYS = {
    table: [field.name for field in dataclasses.fields(kind)]
    for table, kind in {**TABLES, "pulse": Pulse}.items()
}
_KEYS["pulse"].append("wait")


def load_device(path: FilePath) -> Device:
    """Read a device file.

    Args:
        path: A TOML file with a [wire] table.

    Returns:
        The device, which names that file in later errors.

    Raises:
        InputError: The file cannot be read or has a mistake. It gives the line, rule and remedy.
    """
    return parse_device(read_text(path), source=os.fspath(path))


def parse_device(text: str, *, source: str = "<device>") -> Device:
    r"""Read a device from the text of a device file.

    Args:
        text: TOML with a [wire] table.
        source: What to call the text in errors.

    Returns:
        The device.

    Raises:
        InputError: The text has a mistake. It gives the line, rule and remedy.

    Examples:
        >>> parse_device("[wire]\nsites = 8\nJ = 1\ndelta = {im = 1}\nmu = 0").wire.delta
        1j
    """
    lines = text.split("\n")
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _explain_syntax(error, lines, source) from None
    try:
        return _build_device(tables, source)
    except KeyedError as error:
        raise InputError(error.cause, error.remedy, _locate(error, lines, source)) from None


def _build_device(tables: dict[str, Any], source: str) -> Device:
    for name in tables:
        if name not in _KEYS:
            remedy = _suggest_table(name) or suggest(name, _KEYS)
            raise KeyedError(name, f"unknown table or key {name!r}", remedy)
    if "wire" not in tables:
        remedy = "Add one, with sites, J, delta and mu."
        raise KeyedError("wire", "a device must have a [wire] table", remedy)
    parts = {
        name: _build(name, kind, tables[name]) for name, kind in TABLES.items() if name in tables
    }
    entries = tables.get("pulse", [])
    if not isinstance(entries, list):
        raise refuse("pulse", "a list of tables", entries, "Head each pulse with [[pulse]].")
    pulses = []
    for number, entry in enumerate(entries, start=1):
        try:
            pulses.append(_build_pulse(entry))
        except KeyedError as error:
            raise KeyedError(error.key, error.cause, error.remedy, pulse=number) from None
    return Device(**parts, pulses=pulses, source=source)


def _build_pulse(entry: Any) -> Any:
    if not isinstance(entry, dict) or "wait" not in entry:
        return _build("pulse", Pulse, entry)
    if len(entry) > 1:
        remedy = "Give the wait a [[pulse]] table of its own."
        raise refuse("pulse.wait", "the only key of its table", list(entry), remedy)
    return Pulse.wait(entry["wait"])


def _build(table: str, kind: Any, entry: Any) -> Any:
    if not isinstance(entry, dict):
        raise refuse(table, "a table", entry, f"Head it with {_format_header(table)}.")
    for key in entry:
        if key not in _KEYS[table]:
            remedy = suggest(key, _KEYS[table])
            if remedy.startswith("Choose"):
                remedy = _suggest_table(key) or remedy
            raise KeyedError(f"{table}.{key}", f"unknown key {key!r} in [{table}]", remedy)
    for field in dataclasses.fields(kind):
        if field.default is dataclasses.MISSING and field.name not in entry:
            cause = f"{table}.{field.name} must be given, and is missing"
            raise KeyedError(table, cause, f"Add a line {field.name} = ... to this table.")
    return kind(**entry)


def _suggest_table(key: str) -> str | None:
    table = next((table for table, keys in _KEYS.items() if key in keys), None)
    if table is None:
        return None
    return f"It belongs under {_format_header(table)}."


def _format_header(table: str) -> str:
    return "[[pulse]]" if table == "pulse" else f"[{table}]"


def _locate(error: KeyedError, lines: list[str], source: str) -> Location:
    """The line of the key; failing that, the line of its table; failing that, the file."""
    table, _, rest = error.key.partition(".")
    key = re.split(r"[.\[]", rest)[0]
    found = Location(source)
    current = None  # The table that the line is in.
    seen = 0  # How many tables of the right name have begun.
    for number, line in enumerate(lines, start=1):
        code = line.partition("#")[0]
        if header := _HEADER.match(code):
            current = header[1]
            seen += current == table
        wanted = table if current is None else key
        if current is not None and (current != table or seen != (error.pulse or 1)):
            continue
        if header:
            found = Location(source, number, None, line)
        elif wanted and (column := _find_key(wanted, code)):
            return Location(source, number, column, line)
    return found


def _find_key(key: str, code: str) -> int | None:
    """The column, from 1, at which a line sets this key."""
    place = re.search(rf"""(?<![\w-]){re.escape(key)}["']?\s*[=.]""", code)
    return place.start() + 1 if place else None


def _explain_syntax(error: Exception, lines: list[str], source: str) -> InputError:
    place = _SYNTAX_PLACE.search(str(error))
    if place is None:
        cause = "a value is too long or too deeply nested to read"
        return InputError(cause, _SYNTAX_REMEDY, Location(source))
    line = int(place[1]) if place[1] else len("\n".join(lines).rstrip().split("\n"))
    column = int(place[2]) if place[2] else None
    text = lines[line - 1]
    cause = f"this is not valid TOML: {_SYNTAX_PLACE.sub('', str(error))}"
    culprit = text[column - 1 : column] if column else ""
    if not culprit.isascii():
        cause += f" ({unicodedata.name(culprit, 'this character').lower()} is not plain ASCII)"
    return InputError(cause, _SYNTAX_REMEDY, Location(source, line, column, text))
