"""The gate through which every command's files and result pass.

A parameter that names a file has the type `InputFile` or `OutputFile`. `GatedCommand` checks them
against one another before the work starts, and `deliver` writes the outputs and prints the result.
"""

from __future__ import annotations

import errno
import json
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from fockcheck.cli.exits import BAD_INPUT, CLOSED_PIPE, describe_failure, tell
from meanfield.support.destinations import (
    STDOUT,
    ClosedPipeError,
    Destination,
    FilePath,
    check_destination,
    locate,
    locate_descriptor,
)
from meanfield.support.errors import InputError, Location
from meanfield.support.files import watch_reading

if TYPE_CHECKING:
    from meanfield.support.results import Result

_ANOTHER_NAME = "Choose another name."


class InputFile(click.Path):
    """A file or folder that the command reads."""

    def __init__(self) -> None:
        super().__init__(readable=False)  # Its reader has the better message.
        self.name = "file"


class OutputFile(click.Path):
    """A file that the command writes.

    `deliver` calls `write(result, path)`; without a `write`, the command is given the path.
    `list_files` refuses a name of the wrong form, and gives the files that the name stands for.
    """

    def __init__(
        self,
        write: Callable[..., object] | None = None,
        list_files: Callable[[str], Iterable[FilePath]] = lambda path: [path],
    ) -> None:
        super().__init__(readable=False)
        self.name = "file"
        self.write = write
        self.list_files = list_files


class Writer(NamedTuple):
    write: Callable[..., object]
    path: str


class Gate:
    """The files of one run of a command. `writers` has, by flag, what `deliver` is to write."""

    def __init__(self, *, as_json: bool) -> None:
        self.as_json = as_json
        self.writers: dict[str, Writer] = {}
        self._stdout = locate_descriptor(STDOUT)
        self._inputs: list[Destination] = []
        self._outputs: list[tuple[str, Destination]] = []

    def add_input(self, path: FilePath) -> None:
        source = locate(path)
        for option, output in [*self._outputs, ("standard output", self._stdout)]:
            _protect_input(source, option, output)
        self._inputs.append(source)

    def add_output(self, option: str, path: FilePath) -> None:
        output = check_destination(path)
        for source in self._inputs:
            _protect_input(source, option, output)
        for other_option, other in self._outputs:
            # Open descriptors take one text after another. A named pipe would end after the first.
            are_both_open = output.descriptor is not None and other.descriptor is not None
            if output.is_same(other) and not are_both_open:
                cause = f"{option} would overwrite what {other_option} writes to {other.path}"
                raise InputError(cause, _ANOTHER_NAME, Location(output.path))
        if self.as_json and output.descriptor == STDOUT:
            cause = f"with --json, standard output holds only the JSON, but {option} leads there"
            raise InputError(cause, "Name a file, or leave out --json.", Location(output.path))
        self._outputs.append((option, output))


def _protect_input(source: Destination, option: str, output: Destination) -> None:
    if source.is_same(output):
        cause = f"this is an input, and {option} would overwrite it"
        remedy = f"An output must not replace an input. {_ANOTHER_NAME}"
        raise InputError(cause, remedy, Location(source.path))


class GatedCommand(click.Command):
    """A command whose function is called once its files are checked. It ends with `deliver`."""

    def invoke(self, ctx: click.Context) -> Any:
        given = dict(ctx.params)
        gate = Gate(as_json=given.pop("as_json"))
        ctx.obj = gate
        for parameter in self.params:
            name = str(parameter.name)
            if isinstance(parameter.type, InputFile):
                for path in _list_paths(given[name]):
                    gate.add_input(path)
            elif isinstance(parameter.type, OutputFile):
                for path in _list_paths(given[name]):
                    _register_output(gate, parameter.opts[0], parameter.type, path)
                if parameter.type.write:
                    del given[name]  # `deliver` writes it, so the command needs no path.
        assert self.callback is not None
        # Files that are found in a folder, or named in another file, are checked as they are read.
        with watch_reading(gate.add_input):
            return ctx.invoke(self.callback, **given)


def _register_output(gate: Gate, option: str, kind: OutputFile, path: str) -> None:
    for file in kind.list_files(path):
        gate.add_output(option, file)
    if kind.write:
        gate.writers[option] = Writer(kind.write, path)


def _list_paths(value: str | tuple[str, ...] | None) -> tuple[str, ...]:
    if value is None:
        return ()
    return (value,) if isinstance(value, str) else value


def get_gate() -> Gate:
    """The gate of the command that is running."""
    gate: Gate = click.get_current_context().obj
    return gate


def deliver(result: Result, *, keywords: Mapping[str, Mapping[str, Any]] | None = None) -> None:
    """Write every output and print the result, each whatever becomes of the others.

    `keywords` has, by flag, what to pass on to that output's `write`. This exits with status 2 if
    an output failed, or with 141 if only a pipe was closed.
    """
    gate = get_gate()
    keywords = keywords or {}
    failures: list[Exception] = []
    try:
        for option, writer in gate.writers.items():
            try:
                writer.write(result, writer.path, **keywords.get(option, {}))
            except (InputError, OSError, MemoryError) as error:
                failures.append(error)
    finally:
        try:
            _print(json.dumps(result.to_dict(), allow_nan=False) if gate.as_json else str(result))
        except InputError as error:
            failures.append(error)
    reported = [error for error in failures if not isinstance(error, ClosedPipeError)]
    for failure in reported:
        tell(f"error: {describe_failure(failure)}")
    if failures:
        raise SystemExit(BAD_INPUT if reported else CLOSED_PIPE)


def _print(text: str) -> None:
    try:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        # Unbuffered Python does not report a write that is cut short, but the next one then fails.
        click.echo(text, nl=False)
        click.echo()
    except OSError as error:
        kind = ClosedPipeError if isinstance(error, BrokenPipeError) else InputError
        cause = f"cannot write to standard output: {error.strerror}"
        raise kind(cause, "Send it somewhere else.") from None
