"""`fockcheck simulate`: from a proved sequence to microwaves on a real wire."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED, tell
from fockcheck.cli.gate import GatedCommand, InputFile, OutputFile, deliver, get_gate
from fockcheck.cli.options import Decorator, combine_options
from fockcheck.cli.output import json_option, output_option, plot_option, progress_bar
from fockcheck.engines.table import DEFAULT_ENGINE, ENGINES, describe_engines
from meanfield.support.files import number_paths

if TYPE_CHECKING:
    from fockcheck.language.program import Program
    from fockcheck.simulation.result import Simulation


class LazyChoice(click.Choice[str]):
    """A choice among the names of a table that is read only when they are needed."""

    def __init__(self, list_choices: Callable[[], Iterable[str]]) -> None:
        self._list_choices = list_choices
        self.case_sensitive = True

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self._list_choices())


def _list_envelopes() -> list[str]:
    from meanfield.device.envelopes import ENVELOPES  # It loads NumPy, which --help must not.

    return ["auto", *ENVELOPES]


calibration_options = combine_options(
    click.option(
        "--infidelity", default=1e-3, show_default=True, help="The largest 1 - F allowed."
    ),
    click.option(
        "--engine",
        type=LazyChoice(ENGINES.keys),
        default=DEFAULT_ENGINE,
        show_default=True,
        help=describe_engines(),
    ),
    click.option(
        "--envelope",
        type=LazyChoice(_list_envelopes),
        default="auto",
        show_default=True,
        help="The shape of the pulses.",
    ),
    json_option,
    plot_option,
    output_option("--csv", help="Save the schedule as a table."),
)
"""What `simulate` and `protocol` share."""


def save_option(write: Callable[[Any, str], None]) -> Decorator:
    summary = "Save a device file that `evolve` replays."
    return click.option("--save", type=OutputFile(write), help=summary)


def _save_devices(result: Simulation, path: str) -> None:
    for name, claim in zip(result.save_devices(path), result.claims, strict=True):
        tell(f'wrote {name} for "{claim.name}"')


def _check_numbered_devices(
    program: Program, values: Mapping[str, str], names: tuple[str, ...]
) -> None:
    """Which files --save writes depends on how many claims can be simulated."""
    from fockcheck.calibration.claims import read_claims

    gate = get_gate()
    if "--save" not in gate.writers:
        return
    count = len(read_claims(program, names, values).tasks)
    if count > 1:
        for numbered in number_paths(gate.writers["--save"].path, count):
            gate.add_output("--save", numbered)


def _split_values(
    ctx: click.Context, param: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    values = {}
    for text in given:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or name in values:
            raise click.BadParameter(f"give each symbol once, as in theta=pi/3; got {text!r}")
        values[name] = value
    return values


@click.command(cls=GatedCommand)
@click.argument("file", type=InputFile())
@click.argument("device", type=InputFile())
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
@save_option(_save_devices)
def simulate(file: str, device: str, **options: Any) -> None:
    """Find the microwaves for each sequence, and its fidelity.

    FILE is a .pulse program, and DEVICE a .toml file with [wire] and [probe]. --plot draws the
    timing diagrams. With several claims, --save gate.toml writes gate-1.toml, gate-2.toml and so
    on. The exit status is 1 if a claim misses the infidelity.
    """
    from fockcheck.language.program import load_program
    from fockcheck.simulation.simulate import simulate as run

    program = load_program(file)
    _check_numbered_devices(program, options["values"], options["claims"])
    with progress_bar("simulate") as progress:
        result = run(program, device, progress=progress, **options)
    deliver(result)
    if not result.is_met:
        raise SystemExit(NOT_AS_EXPECTED)
