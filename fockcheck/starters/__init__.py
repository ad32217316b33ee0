"""Commented files to start from."""

from __future__ import annotations

import os
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from meanfield.support.destinations import locate
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath, write_whole
from meanfield.support.layout import Block, Table
from meanfield.support.results import Result

# For each kind of starter, the command to try on it first.
_FIRST_COMMAND = {".pulse": "verify", ".toml": "modes"}


@dataclass(frozen=True)
class Starter(Result):
    """A file that `write_starter` wrote.

    Attributes:
        path: Where it is.
    """

    path: Path

    def __str__(self) -> str:
        return f"Wrote {self.path}. Next: {self._next_command()}"

    def _lay_out(self) -> list[Block]:
        return [Table([("Wrote", str(self.path)), ("Next", self._next_command())])]

    def _next_command(self) -> str:
        return f"fockcheck {_FIRST_COMMAND[self.path.suffix]} {self.path}"

    def to_dict(self) -> dict[str, Any]:
        return {"path": str(self.path)}


def name_starter(path: FilePath) -> Path:
    """The file that `write_starter` writes: a name with no ending gets `.pulse`."""
    target = Path(path)
    if not target.suffix and not locate(target).is_stream:
        target = target.with_suffix(".pulse")
    if target.suffix not in _FIRST_COMMAND:
        cause = "a starter is a .pulse program or a .toml device"
        raise InputError(
            cause, "Give a file name with one of those endings.", Location(str(target))
        )
    return target


def write_starter(path: FilePath = "sequence.pulse", *, force: bool = False) -> Starter:
    """Write a commented pulse program or device, to start from.

    Args:
        path: The file to write: a program if its name ends in `.pulse`, and a device if in
            `.toml`. A name with no ending gets `.pulse`.
        force: Whether to replace a file that exists.

    Returns:
        A result whose `path` is the file written, and which prints the command to try on it.

    Raises:
        InputError: If the name has another ending, if the file exists and `force` is not set, or
            if it cannot be written.
    """
    target = name_starter(path)
    if os.path.lexists(target) and not force:
        remedy = "Choose another name, or pass --force."
        raise InputError("this file exists", remedy, Location(str(target)))
    template = resources.files(__name__) / f"starter{target.suffix}"
    write_whole(target, template.read_bytes())
    return Starter(target)
