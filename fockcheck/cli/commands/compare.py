"""`fockcheck compare`: one device, solved exactly and in mean field."""

from __future__ import annotations

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import csv_option, json_option, plot_option, progress_bar


@click.command(cls=GatedCommand)
@click.argument("device", type=InputFile())
@click.option(
    "--threshold",
    default=0.01,
    show_default=True,
    help="The difference from which a theory is said to part from the exact result.",
)
@click.option("--dynamics/--no-dynamics", default=True, help="Run the pulses.  [default: yes]")
@click.option("--times", default=101, show_default=True, help="How many times to compare.")
@click.option(
    "--tolerance",
    type=float,
    help="The error allowed in the dynamics.  [default: 1e-10 if V = 0, else 1e-8]",
)
@json_option
@plot_option
@csv_option
def compare(
    device: str, threshold: float, dynamics: bool, times: int, tolerance: float | None
) -> None:
    """Put exact and mean-field results side by side, and say where they part.

    DEVICE is a .toml file with a [wire] table. A [probe] adds absorption, and a [[pulse]] the
    dynamics. The exit status is 1 if a calculation did not converge, or if the engines disagree
    although V = 0.
    """
    from fockcheck import compare_engines
    from meanfield import load_device

    loaded = load_device(device)
    with progress_bar("compare") as progress:
        result = compare_engines(
            loaded,
            threshold=threshold,
            dynamics=dynamics,
            times=times,
            tolerance=tolerance,
            progress=progress,
        )
    deliver(result)
    if not result.is_sound:
        raise SystemExit(NOT_AS_EXPECTED)
