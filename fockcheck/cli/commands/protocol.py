"""`fockcheck protocol`: initialization and read-out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from fockcheck.cli.commands.simulate import calibration_options, save_option
from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import progress_bar

if TYPE_CHECKING:
    from fockcheck.simulation.protocol_result import Protocol


def _save_initialization(result: Protocol, path: str) -> None:
    from meanfield import save_device

    save_device(result.device, path)


@click.command(cls=GatedCommand)
@click.argument("device", type=InputFile())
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
@save_option(_save_initialization)
def protocol(device: str, state: str, **options: Any) -> None:
    """Find the microwaves that set the wires, and that read them.

    DEVICE is a .toml file with [wire] and [probe]. --save writes the initialization. The exit
    status is 1 if the initialization misses the infidelity.
    """
    from fockcheck.simulation.protocol import calibrate_protocol

    states = [name.strip() for name in state.split(",")] if "," in state else state
    with progress_bar("protocol") as progress:
        result = calibrate_protocol(device, state=states, progress=progress, **options)
    deliver(result)
    if not result.is_met:
        raise SystemExit(NOT_AS_EXPECTED)
