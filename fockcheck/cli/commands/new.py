"""`fockcheck new`."""

from __future__ import annotations

import click

from fockcheck.cli.output import json_option, show


@click.command()
@click.argument("file", default="sequence.pulse")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@json_option
def new(file: str, force: bool, as_json: bool) -> None:
    """Write a commented starter file.

    FILE is a pulse program (by default sequence.pulse) or, if it ends in .toml, a device.
    """
    from fockcheck import write_starter

    show(write_starter(file, force=force), as_json=as_json)
