"""`fockcheck sweep`: one job over a grid of devices."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from fockcheck.cli.commands.compare import compare
from fockcheck.cli.commands.evolve import evolve
from fockcheck.cli.commands.levels import levels
from fockcheck.cli.commands.modes import modes
from fockcheck.cli.commands.simulate import simulate
from fockcheck.cli.exits import BAD_INPUT, NOT_AS_EXPECTED, tell
from fockcheck.cli.gate import GatedCommand, InputFile, OutputFile, deliver, get_gate
from fockcheck.cli.output import CSV_FILE, json_option, plot_option, progress_bar

if TYPE_CHECKING:
    from fockcheck.sweeps.result import Sweep


def _list_store_files(path: str) -> list[str]:
    """The store, and the files that SQLite and the lock make and delete beside it."""
    return [path, *(f"{os.path.realpath(path)}-{end}" for end in ("journal", "wal", "lock"))]


_GRID_OPTIONS = [
    click.option(
        "--vary",
        multiple=True,
        metavar="KEY=VALUES",
        help="An axis: mu=-3:3:61 (first, last, count), pulse.rabi=0.01:1:9:log, sites=4:12 or "
        "probe.boundary=box,ring.",
    ),
    click.option("--seeds", type=int, metavar="N", help="Repeat for disorder seeds 0 to N - 1."),
    click.option(
        "--store",
        type=OutputFile(list_files=_list_store_files),
        help="Save each point here, and resume from it.",
    ),
    click.option("--retry-failed", is_flag=True, help="Run the store's failed points again."),
    click.option("--workers", type=int, metavar="N", help="Processes.  [default: one per core]"),
    click.option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler at this address."),
]
_OUTPUT_OPTIONS = [
    json_option,
    click.option("--csv", type=CSV_FILE, help="Save every row as a tidy table."),
    plot_option,
    click.option(
        "--draw",
        "columns",
        multiple=True,
        metavar="COLUMN",
        help="A column to plot; log:COLUMN for its size on a log scale.",
    ),
    click.option(
        "--where", multiple=True, metavar="NAME=VALUE", help="Plot one value of an axis or label."
    ),
    click.option(
        "--style",
        type=click.Choice(["auto", "lines", "map"]),
        default="auto",
        show_default=True,
        help="Lines against the first axis, or a heat map of the first two.",
    ),
]


@click.group()
def sweep() -> None:
    """Run a job over a grid of device parameters and disorder seeds.

    \b
      fockcheck sweep modes wire.toml --vary mu=-3:3:61 --vary delta=-1:1:41 \\
          --store phases.sweep --plot phases.png

    With --store, the same command resumes a sweep that was stopped. The exit status is 1 if a
    point failed, did not converge, missed its target or is still pending.
    """


def _add_options(command: Any, options: list[Any]) -> Any:
    for option in options:
        option(command)
    return command


def _add_job(single: click.Command, shared: tuple[str, ...], summary: str) -> None:
    """The subcommand that sweeps a command. It takes the `shared` options from that command."""
    job = str(single.name)

    def run(**given: Any) -> None:
        _run_job(job, {name: given.pop(name) for name in shared}, **given)

    files = (
        [click.Argument(["program"], type=InputFile(), metavar="FILE")] if job == "simulate" else []
    )
    own = [parameter for parameter in single.params if parameter.name in shared]
    params = [*files, click.Argument(["device"], type=InputFile()), *own]
    command = GatedCommand(job, callback=run, params=params, help=summary)
    sweep.add_command(_add_options(command, _GRID_OPTIONS + _OUTPUT_OPTIONS))


def _run_job(
    job: str,
    options: dict[str, Any],
    *,
    device: str,
    vary: tuple[str, ...],
    seeds: int | None,
    store: str | None,
    **given: Any,
) -> None:
    from fockcheck.sweeps.grid import build_axes
    from fockcheck.sweeps.ranges import parse_axes
    from fockcheck.sweeps.run import StoreFailedError, run_sweep
    from fockcheck.sweeps.view import build_view

    axes = parse_axes(vary)
    look = _read_look(**{name: given.pop(name) for name in ("columns", "where", "style")})
    build_view(job, build_axes(axes, seeds), **look)
    try:
        with progress_bar("sweep") as progress:
            grid: dict[str, Any] = {"vary": axes, "seeds": seeds, "options": options}
            result = run_sweep(job, device, store=store, progress=progress, **grid, **given)
    except KeyboardInterrupt:
        advice = "The same command resumes it." if store else "With --store it could be resumed."
        tell(f"The sweep is stopped. {advice}")
        raise
    except StoreFailedError as error:
        tell(f"error: {error}")
        with suppress(SystemExit):
            deliver(error.sweep, **look)
        raise SystemExit(BAD_INPUT) from None
    _report(result, look)


@sweep.command("show", cls=GatedCommand)
@click.argument("store", type=InputFile())
def show_store(store: str, **given: Any) -> None:
    """Print, export or plot a stored sweep, without computing.

    STORE is the file that a sweep was given as --store. It may be unfinished, or still running.
    """
    from fockcheck.sweeps.run import load_sweep

    look = _read_look(**given)
    _report(load_sweep(store), look)


def _read_look(*, columns: tuple[str, ...], where: tuple[str, ...], style: str) -> dict[str, Any]:
    """The keywords of `Sweep.plot`."""
    from fockcheck.sweeps.ranges import split_assignment

    if "--plot" not in get_gate().writers and (columns or where or style != "auto"):
        raise click.UsageError("--draw, --where and --style need --plot.")
    fixed = dict(split_assignment(text, "Write --where wire=1.") for text in where)
    return {"columns": columns, "where": fixed, "style": style}


def _report(result: Sweep, look: dict[str, Any]) -> None:
    deliver(result, **look)
    if not result.is_ok:
        raise SystemExit(NOT_AS_EXPECTED)


_add_options(show_store, _OUTPUT_OPTIONS)
_add_job(modes, ("edge_only",), "Find each wire's phase, splitting and gap at every point.")
_add_job(levels, ("count", "atoms", "tolerance"), "Find the lowest exact levels at every point.")
_add_job(
    compare,
    ("threshold", "dynamics", "times", "tolerance"),
    "Set mean field against the exact result at every point.",
)
_add_job(
    evolve,
    ("engine", "tolerance", "target", "edge_only"),
    "Run the device's pulses at every point, and keep the final values.",
)
_add_job(
    simulate,
    ("infidelity", "engine", "envelope", "values", "claims"),
    "Calibrate and score the claims of FILE anew at every point.",
)
