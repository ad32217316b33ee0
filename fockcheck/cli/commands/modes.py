"""`fockcheck modes`."""

from __future__ import annotations

import click

from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import csv_option, json_option, plot_option


@click.command(cls=GatedCommand)
@click.argument("device", type=InputFile())
@click.option("--edge-only", is_flag=True, help="Skip the bulk: a million sites take seconds.")
@json_option
@plot_option
@csv_option
def modes(device: str, edge_only: bool) -> None:
    """Find the Bogoliubov and edge modes of a device.

    DEVICE is a .toml file with a [wire] table. If V is not zero, the gap is found
    self-consistently first.
    """
    import meanfield

    loaded = meanfield.load_device(device)
    if edge_only:
        deliver(meanfield.find_edge_modes(loaded, strict=False))
    else:
        deliver(meanfield.find_modes(loaded))
