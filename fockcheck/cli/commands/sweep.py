"""`fockcheck sweep`: one job over a grid of devices."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

from fockcheck.cli.commands.compare import compare
from fockcheck.cli.commands.evolve import evolve
from fockcheck.cli.commands.levels import levels
from fockcheck.cli.commands.modes import modes
from fockcheck.cli.commands.simulate import simulate
from fockcheck.cli.output import NOT_AS_EXPECTED, json_option, plot_option, progress_bar, show

if TYPE_CHECKING:
    from fockcheck.cli.sweeps.result import Sweep

_INTERRUPTED = 130

_GRID_OPTIONS = [
    click.option(
        "--vary",
        multiple=True,
        metavar="KEY=VALUES",
        help="An axis: mu=-3:3:61 (first, last, count), pulse.rabi=0.01:1:9:log, sites=4:12 or "
        "probe.boundary=box,ring.",
    ),
    click.option("--seeds", type=int, metavar="N", help="Repeat for disorder seeds 0 to N - 1."),
    click.option("--store", metavar="FILE", help="Save each point here, and resume from it."),
    click.option("--retry-failed", is_flag=True, help="Run the store's failed points again."),
    click.option("--workers", type=int, metavar="N", help="Processes.  [default: one per core]"),
    click.option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler at this address."),
]
_OUTPUT_OPTIONS = [
    json_option,
    click.option("--csv", "csv_path", metavar="FILE", help="Save every row as a tidy table."),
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

    files = [click.Argument(["program"], metavar="FILE")] if job == "simulate" else []
    own = [parameter for parameter in single.params if parameter.name in shared]
    params = [*files, click.Argument(["device"]), *own]
    command = click.Command(job, callback=run, params=params, help=summary)
    sweep.add_command(_add_options(command, _GRID_OPTIONS + _OUTPUT_OPTIONS))


def _run_job(
    job: str,
    options: dict[str, Any],
    *,
    device: str,
    vary: tuple[str, ...],
    seeds: int | None,
    store: str | None,
    as_json: bool,
    csv_path: str | None,
    plot_path: str | None,
    **given: Any,
) -> None:
    from fockcheck.cli.sweeps.grid import build_axes
    from fockcheck.cli.sweeps.ranges import parse_axes
    from fockcheck.cli.sweeps.run import run_sweep
    from fockcheck.cli.sweeps.view import build_view

    axes = parse_axes(vary)
    look = _read_look(
        plot_path, **{name: given.pop(name) for name in ("columns", "where", "style")}
    )
    build_view(job, build_axes(axes, seeds), **look)
    _check_outputs([csv_path, plot_path], [store, device, given.get("program")])
    try:
        with progress_bar("sweep") as progress:
            grid: dict[str, Any] = {"vary": axes, "seeds": seeds, "options": options}
            result = run_sweep(job, device, store=store, progress=progress, **grid, **given)
    except KeyboardInterrupt:
        advice = "The same command resumes it." if store else "With --store it could be resumed."
        click.echo(f"The sweep is stopped. {advice}", err=True)
        raise SystemExit(_INTERRUPTED) from None
    _report(result, look, as_json=as_json, csv_path=csv_path, plot_path=plot_path)


@sweep.command("show")
@click.argument("store")
def show_store(
    store: str, as_json: bool, csv_path: str | None, plot_path: str | None, **given: Any
) -> None:
    """Print, export or plot a stored sweep, without computing.

    STORE is the file that a sweep was given as --store. It may be unfinished, or still running.
    """
    from fockcheck.cli.sweeps.run import load_sweep

    look = _read_look(plot_path, **given)
    _check_outputs([csv_path, plot_path], [store])
    _report(load_sweep(store), look, as_json=as_json, csv_path=csv_path, plot_path=plot_path)


def _read_look(
    plot_path: str | None, *, columns: tuple[str, ...], where: tuple[str, ...], style: str
) -> dict[str, Any]:
    """The keywords of `Sweep.plot`."""
    from fockcheck.cli.sweeps.ranges import split_assignment

    if plot_path is None and (columns or where or style != "auto"):
        raise click.UsageError("--draw, --where and --style need --plot.")
    fixed = dict(split_assignment(text, "Write --where wire=1.") for text in where)
    return {"columns": columns, "where": fixed, "style": style}


def _check_outputs(outputs: list[str | None], others: list[str | None]) -> None:
    """Refuse now what would lose hours of work at the end."""
    from meanfield.errors import InputError, Location

    taken = [os.path.realpath(path) for path in others if path]
    for path in filter(None, outputs):
        if (file := os.path.realpath(path)) in taken:
            cause = "an output must have a file of its own, but would overwrite this one"
            raise InputError(cause, "Choose another name.", Location(path))
        is_writable = os.access(path if os.path.exists(path) else os.path.dirname(file), os.W_OK)
        if os.path.isdir(file) or not is_writable:
            remedy = "Name a file in a folder that exists and that you may write to."
            raise InputError("cannot write it", remedy, Location(path))
        taken.append(file)


def _report(
    result: Sweep,
    look: dict[str, Any],
    *,
    as_json: bool,
    csv_path: str | None,
    plot_path: str | None,
) -> None:
    if csv_path is not None:
        result.write_csv(csv_path)
    show(result, as_json=as_json)  # Before the plot, which may find nothing to draw.
    if plot_path is not None:
        result.plot(plot_path, **look)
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
