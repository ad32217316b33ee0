"""`fockcheck levels`: the lowest exact energies of a device's wires."""

from __future__ import annotations

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import json_option, output_option, plot_option, progress_bar


@click.command(cls=GatedCommand)
@click.argument("device_path", type=InputFile(), metavar="DEVICE")
@click.option("--count", default=2, show_default=True, help="Levels in each parity sector.")
@click.option("--atoms", type=int, help="Keep one atom number. Needs a wire with no imposed gap.")
@click.option(
    "--tolerance",
    type=float,
    help="The error allowed in an energy.  [default: 1e-9, for parameters of order 1]",
)
@json_option
@plot_option
@output_option("--csv", help="Save the levels as a table.")
def levels(device_path: str, count: int, atoms: int | None, tolerance: float | None) -> None:
    """List the lowest exact levels of the wires, even and odd.

    No mean field is used: the interaction V is kept whole, and degenerate levels appear as often
    as they occur. The plot is a level diagram. The exit status is 1 if the tolerance was not
    reached.
    """
    from fockcheck.exact import find_levels
    from meanfield import load_device

    device = load_device(device_path)
    with progress_bar("levels") as progress:
        result = find_levels(
            device, count=count, atoms=atoms, tolerance=tolerance, progress=progress
        )
    deliver(result)
    if not result.converged:
        raise SystemExit(NOT_AS_EXPECTED)
