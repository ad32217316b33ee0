"""`fockcheck evolve`."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.options import select_given
from fockcheck.cli.output import csv_option, json_option, plot_option, progress_bar
from fockcheck.engines.table import DEFAULT_ENGINE, ENGINES, describe_engines


@click.command(cls=GatedCommand)
@click.argument("device", type=InputFile())
@click.option(
    "--engine",
    type=click.Choice(list(ENGINES)),
    default=DEFAULT_ENGINE,
    show_default=True,
    help=describe_engines(),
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
    from meanfield import load_device

    loaded = load_device(device)
    given = select_given(options)
    if "," in given.get("target", ""):
        given["target"] = [state.strip() for state in given["target"].split(",")]
    # An engine that cannot follow the edge alone takes no `edge_only`: it always runs in full.
    if not ENGINES[engine].follows_edge_alone and given.pop("edge_only", False):
        able = " or ".join(name for name, other in ENGINES.items() if other.follows_edge_alone)
        raise click.UsageError(f"--edge-only needs --engine {able}.")
    with progress_bar("evolve") as progress:
        result = ENGINES[engine].evolve(loaded, progress=progress, **given)
    deliver(result)
    if not result.converged:
        raise SystemExit(NOT_AS_EXPECTED)
