"""`fockcheck evolve`."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import csv_option, json_option, plot_option, progress_bar


@click.command(cls=GatedCommand)
@click.argument("device", type=InputFile())
@click.option(
    "--engine",
    type=click.Choice(["meanfield", "exact"]),
    default="meanfield",
    show_default=True,
    help="Mean-field theory, or the whole Fock space of a small device.",
)
@click.option("--times", type=int, help="How many evenly spaced times to report.  [default: 201]")
@click.option("--tolerance", type=float, help="The error allowed.  [default: 1e-8]")
@click.option(
    "--target",
    metavar="STATE",
    help="The state for the fidelity, such as g+, or one per wire: g+,x-.  [default: the start]",
)
@click.option(
    "--edge-only/--full",
    default=None,
    help="Follow only the edge modes, or count atoms too.  [default: full up to 500 sites]",
)
@json_option
@plot_option
@csv_option
def evolve(device: str, engine: str, **options: Any) -> None:
    """Follow a device through its microwave pulses.

    DEVICE is a .toml file with [wire], [probe] and at least one [[pulse]] table.
    """
    import meanfield

    loaded = meanfield.load_device(device)
    given = {name: value for name, value in options.items() if value is not None}
    if "," in given.get("target", ""):
        given["target"] = [state.strip() for state in given["target"].split(",")]
    with progress_bar("evolve") as progress:
        if engine == "meanfield":
            result = meanfield.evolve(loaded, progress=progress, **given)
        elif given.pop("edge_only", False):
            raise click.UsageError("--edge-only needs --engine meanfield.")
        else:
            from fockcheck import exact

            result = exact.evolve(loaded, progress=progress, **given)
    deliver(result)
    if not result.converged:
        raise SystemExit(NOT_AS_EXPECTED)
