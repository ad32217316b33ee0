"""`fockcheck new`."""

from __future__ import annotations

import click

from fockcheck.cli.gate import GatedCommand, OutputFile, deliver
from fockcheck.cli.output import json_option
from fockcheck.starters import name_starter, write_starter


@click.command(cls=GatedCommand)
@click.argument(
    "file", type=OutputFile(list_files=lambda path: [name_starter(path)]), default="sequence.pulse"
)
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@json_option
def new(file: str, force: bool) -> None:
    """Write a commented starter file.

    FILE is a pulse program (by default sequence.pulse) or, if it ends in .toml, a device.
    """
    deliver(write_starter(file, force=force))
