"""`fockcheck simulate`: from a proved sequence to microwaves on a real wire."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import click

from fockcheck.cli.output import (
    NOT_AS_EXPECTED,
    json_option,
    plot_option,
    progress_bar,
    save_curves,
    show,
)


def calibration_options(command: Any) -> Any:
    """What `simulate` and `protocol` share."""
    options = [
        click.option(
            "--infidelity", default=1e-3, show_default=True, help="The largest 1 - F allowed."
        ),
        click.option(
            "--engine",
            type=click.Choice(["meanfield", "exact"]),
            default="meanfield",
            show_default=True,
            help="Gaussian evolution, or the whole Fock space of a small device.",
        ),
        click.option(
            "--envelope",
            type=click.Choice(["auto", "square", "sin2", "blackman", "sin4"]),
            default="auto",
            show_default=True,
            help="The shape of the pulses.",
        ),
        json_option,
        plot_option,
        click.option("--csv", "csv_path", metavar="FILE", help="Save the schedule as a table."),
        click.option(
            "--save", "save_path", metavar="FILE", help="Save a device file that `evolve` replays."
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def protect_inputs(inputs: Sequence[str], outputs: Sequence[str | None]) -> None:
    """Refuse, before the work is done, to write over a file that the user wrote."""
    for output in filter(None, outputs):
        if os.path.realpath(output) in map(os.path.realpath, inputs):
            raise click.UsageError(f"{output} is an input, and would be lost. Name another file.")


def _split_values(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> Any:
    values = {}
    for text in given:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or name in values:
            raise click.BadParameter(f"give each symbol once, as in theta=pi/3; got {text!r}")
        values[name] = value
    return values


@click.command()
@click.argument("file")
@click.argument("device")
@click.option(
    "--set",
    "values",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_split_values,
    help="Give a symbol a value, such as theta=pi/3.",
)
@click.option("--claim", "claims", multiple=True, metavar="NAME", help="Simulate only this claim.")
@click.option(
    "--robustness", is_flag=True, help="Also run with amplitude error, detuning and disorder."
)
@calibration_options
def simulate(
    file: str,
    device: str,
    as_json: bool,
    plot_path: str | None,
    csv_path: str | None,
    save_path: str | None,
    **options: Any,
) -> None:
    """Find the microwaves for each sequence, and its fidelity.

    FILE is a .pulse program, and DEVICE a .toml file with [wire] and [probe]. --plot draws the
    timing diagrams. With several claims, --save gate.toml writes gate-1.toml, gate-2.toml and so
    on. The exit status is 1 if a claim misses the infidelity.
    """
    from fockcheck.bridge.simulation.simulate import simulate as run

    protect_inputs([file, device], [save_path, csv_path])
    with progress_bar("simulate") as progress:
        result = run(file, device, progress=progress, **options)
    save_curves(result, plot_path=plot_path, csv_path=csv_path)
    if save_path is not None:
        for name, claim in zip(result.save_devices(save_path), result.claims, strict=True):
            click.echo(f'wrote {name} for "{claim.name}"', err=True)
    show(result, as_json=as_json)
    if not result.is_met:
        raise SystemExit(NOT_AS_EXPECTED)
