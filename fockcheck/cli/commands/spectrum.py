"""`fockcheck spectrum`."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import csv_option, json_option, plot_option


@click.command(cls=GatedCommand)
@click.argument("device", type=InputFile())
@click.option("--wire", default=1, show_default=True, help="The wire that is lit.")
@click.option(
    "--region",
    type=click.Choice(["all", "left", "right"]),
    default="all",
    show_default=True,
    help="The part of it that is lit.",
)
@click.option("--bulk", is_flag=True, help="Add the lines of the bulk modes.")
@click.option("--width", type=float, help="Broaden lines to this full width; --csv holds curves.")
@click.option("--transition", type=float, help="The free atom's line: adds physical frequencies.")
@json_option
@plot_option
@csv_option
def spectrum(device: str, **options: Any) -> None:
    """Compute the microwave absorption of g+ and g-.

    DEVICE is a .toml file with [wire] and [probe] tables.
    """
    import meanfield

    result = meanfield.compute_spectrum(meanfield.load_device(device), **options)
    deliver(result)
