"""`fockcheck protocol`: initialization and read-out."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.commands.simulate import calibration_options, protect_inputs
from fockcheck.cli.output import NOT_AS_EXPECTED, progress_bar, save_curves, show


@click.command()
@click.argument("device")
@click.option(
    "--state",
    default="g-",
    show_default=True,
    help="g+ or g- for every wire, one per wire such as g+,g-,g-, or logical bits such as 01.",
)
@click.option("--wire", type=int, help="Set and read only this wire.  [default: all]")
@click.option(
    "--encoding",
    type=click.Choice(["parity", "tetron"]),
    default="parity",
    show_default=True,
    help="What logical bits mean.",
)
@calibration_options
def protocol(
    device: str,
    state: str,
    as_json: bool,
    plot_path: str | None,
    csv_path: str | None,
    save_path: str | None,
    **options: Any,
) -> None:
    """Find the microwaves that set the wires, and that read them.

    DEVICE is a .toml file with [wire] and [probe]. --save writes the initialization. The exit
    status is 1 if the initialization misses the infidelity.
    """
    from fockcheck.bridge.simulation.protocol import calibrate_protocol
    from meanfield import save_device

    protect_inputs([device], [save_path, csv_path])
    states = [name.strip() for name in state.split(",")] if "," in state else state
    with progress_bar("protocol") as progress:
        result = calibrate_protocol(device, state=states, progress=progress, **options)
    save_curves(result, plot_path=plot_path, csv_path=csv_path)
    if save_path is not None:
        save_device(result.device, save_path)
    show(result, as_json=as_json)
    if not result.is_met:
        raise SystemExit(NOT_AS_EXPECTED)
