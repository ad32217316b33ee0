"""What an entry of the table of jobs holds.

The names of a job's options and columns, and its defaults, are part of the store's format. Add to
them, but change none.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fockcheck.sweeps.point import Row
    from meanfield import Device

Options = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Option:
    """A keyword of a job. It is checked before any point runs, so that a slip does not fail all.

    Attributes:
        default: The value when none is given, in the types of JSON.
        check: Takes the option's name and a value in the types of JSON. It returns the value to
            store, or raises `InputError`.
        prepare: Is applied to a value first, if the conversion to JSON would lose part of it.
    """

    default: Any
    check: Callable[[str, Any], Any]
    prepare: Callable[[Any], Any] | None = None


@dataclass(frozen=True, kw_only=True)
class JobOutput:
    """What a job finds on one device. The `rows` are instances of its `row_type`."""

    status: str
    rows: Sequence[Any]
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Categories:
    """How a map shows a column whose numbers stand for names.

    Attributes:
        title: What the names are, such as "phase".
        classify: Gives the name for a row of the tidy table, which includes the point's notes.
        colours: The colour of each name, in the order of the key.
        rare: The names that the key lists only if they occur.
    """

    title: str
    classify: Callable[[Row], str]
    colours: Mapping[str, str]
    rare: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Job:
    """One calculation that a sweep can repeat over a grid.

    Attributes:
        summary: One sentence, for the help of its subcommand.
        options: The keywords that `measure` takes.
        measure: Takes a device and every option; also the text `program`, if the job takes one.
        row_type: A dataclass whose fields are the labels and then the columns. One column is
            `error`, the numerical accuracy.
        labels: The fields that tell the rows of one point apart.
        drawn: The columns that are plotted unless others are asked for.
        categories: The columns that a map colours by name.
        qualifier: What a summary or a figure must say after the job's name.
        unused_tables: The tables of a device that the job ignores, so that none may be varied.
        check_device: Refuses a device, that of one point, on which these options cannot run.
        check_program: Refuses a program, given as its text and its file's name, on which these
            options cannot run. A job without this check takes no program.
    """

    summary: str
    options: Mapping[str, Option]
    measure: Callable[..., JobOutput]
    row_type: type
    labels: tuple[str, ...]
    drawn: tuple[str, ...]
    categories: Mapping[str, Categories] = field(default_factory=dict)
    qualifier: str = ""
    unused_tables: tuple[str, ...] = ()
    check_device: Callable[[Device, Options], None] | None = None
    check_program: Callable[[str, str, Options], None] | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        names = (entry.name for entry in dataclasses.fields(self.row_type))
        return tuple(name for name in names if name not in self.labels)

    @property
    def defaults(self) -> Options:
        return {name: option.default for name, option in self.options.items()}

    @property
    def takes_program(self) -> bool:
        return self.check_program is not None


def name_status(*, converged: bool) -> str:
    return "ok" if converged else "unconverged"
