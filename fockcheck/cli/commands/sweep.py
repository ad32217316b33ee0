"""`fockcheck sweep`: one job over a grid of devices."""

from __future__ import annotations

import importlib
import os
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from fockcheck.cli.exits import BAD_INPUT, NOT_AS_EXPECTED, tell
from fockcheck.cli.gate import GatedCommand, InputFile, OutputFile, deliver, get_gate
from fockcheck.cli.options import combine_options
from fockcheck.cli.output import json_option, output_option, plot_option, progress_bar

if TYPE_CHECKING:
    from fockcheck.sweeps.jobs.job import Job
    from fockcheck.sweeps.result import Sweep


def _list_store_files(path: str) -> list[str]:
    """The store, and the files that SQLite and the lock make and delete beside it."""
    return [path, *(f"{os.path.realpath(path)}-{end}" for end in ("journal", "wal", "lock"))]


_grid_options = combine_options(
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
)
_output_options = combine_options(
    json_option,
    output_option("--csv", help="Save every row as a tidy table."),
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
)


class _JobCommands(click.Group):
    """A subcommand for each job, made on first use, since `fockcheck --help` needs none."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        self._add_jobs()
        return super().list_commands(ctx)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        self._add_jobs()
        return super().get_command(ctx, cmd_name)

    def _add_jobs(self) -> None:
        from fockcheck.sweeps.jobs import JOBS

        for job_name, job in JOBS.items():
            if job_name not in self.commands:
                self.add_command(_build_subcommand(job_name, job))


@click.group(cls=_JobCommands)
def sweep() -> None:
    """Run a job over a grid of device parameters and disorder seeds.

    \b
      fockcheck sweep modes wire.toml --vary mu=-3:3:61 --vary delta=-1:1:41 \\
          --store phases.sweep --plot phases.png

    With --store, the same command resumes a sweep that was stopped. The exit status is 1 if a
    point failed, did not converge, missed its target or is still pending.
    """


def _build_subcommand(job_name: str, job: Job) -> click.Command:
    @_grid_options
    @_output_options
    def run(**given: Any) -> None:
        options = {name: given.pop(name) for name in job.options}
        _run_job(job_name, options, **given)

    files = [click.Argument(["device"], type=InputFile())]
    if job.takes_program:
        files.insert(0, click.Argument(["program"], type=InputFile(), metavar="FILE"))
    parameters = [*files, *_borrow_options(job_name, job)]
    return click.command(job_name, cls=GatedCommand, params=parameters, help=job.summary)(run)


def _borrow_options(job_name: str, job: Job) -> list[click.Parameter]:
    """The job's options, as the command of the same name declares them. Its outputs stay behind."""
    module = importlib.import_module(f"{__package__}.{job_name}")
    single: click.Command = getattr(module, job_name)
    return [parameter for parameter in single.params if parameter.name in job.options]


def _run_job(
    job_name: str,
    options: dict[str, Any],
    *,
    device: str,
    vary: tuple[str, ...],
    seeds: int | None,
    store: str | None,
    columns: tuple[str, ...],
    where: tuple[str, ...],
    style: str,
    **passed_on: Any,
) -> None:
    from fockcheck.sweeps.grid import build_axes
    from fockcheck.sweeps.plots.view import build_view
    from fockcheck.sweeps.ranges import parse_axes
    from fockcheck.sweeps.run import StoreFailedError, run_sweep

    axes = parse_axes(vary)
    plot_keywords = _read_plot_keywords(columns, where, style)
    # A figure that cannot be drawn is refused now, and not after the work.
    build_view(job_name, build_axes(axes, seeds), **plot_keywords)
    try:
        with progress_bar("sweep") as progress:
            result = run_sweep(
                job_name,
                device,
                vary=axes,
                seeds=seeds,
                options=options,
                store=store,
                progress=progress,
                **passed_on,
            )
    except KeyboardInterrupt:
        advice = "The same command resumes it." if store else "With --store it could be resumed."
        tell(f"The sweep is stopped. {advice}")
        raise
    except StoreFailedError as error:
        tell(f"error: {error}")
        with suppress(SystemExit):
            _report(error.sweep, plot_keywords)
        raise SystemExit(BAD_INPUT) from None
    _report(result, plot_keywords)


@sweep.command("show", cls=GatedCommand)
@click.argument("store", type=InputFile())
@_output_options
def show_store(store: str, columns: tuple[str, ...], where: tuple[str, ...], style: str) -> None:
    """Print, export or plot a stored sweep, without computing.

    STORE is the file that a sweep was given as --store. It may be unfinished, or still running.
    """
    from fockcheck.sweeps.run import load_sweep

    plot_keywords = _read_plot_keywords(columns, where, style)
    _report(load_sweep(store), plot_keywords)


def _read_plot_keywords(
    columns: tuple[str, ...], where: tuple[str, ...], style: str
) -> dict[str, Any]:
    """The keywords of `Sweep.plot`."""
    from fockcheck.sweeps.ranges import split_assignment

    if "--plot" not in get_gate().writers and (columns or where or style != "auto"):
        raise click.UsageError("--draw, --where and --style need --plot.")
    fixed = dict(split_assignment(text, "Write --where wire=1.") for text in where)
    return {"columns": columns, "where": fixed, "style": style}


def _report(result: Sweep, plot_keywords: dict[str, Any]) -> None:
    deliver(result, keywords={"--plot": plot_keywords})
    if not result.is_ok:
        raise SystemExit(NOT_AS_EXPECTED)
