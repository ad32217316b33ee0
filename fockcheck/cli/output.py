"""How every command prints its result, writes its curves and shows its progress."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from meanfield.plotting import CurveResult
    from meanfield.results import Result


_QUIET_SECONDS = 0.5  # Work shorter than this shows no progress bar.

NOT_AS_EXPECTED = 1
BAD_INPUT = 2

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object instead of the summary."
)


def _check_plot_name(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """Refuse a bad name before the work is done, not after."""
    if path is not None:
        from meanfield.plotting import find_figure_format

        find_figure_format(path)
    return path


plot_option = click.option(
    "--plot",
    "plot_path",
    metavar="FILE",
    callback=_check_plot_name,
    help="Save a figure as .png, .pdf or .svg.",
)
csv_option = click.option("--csv", "csv_path", metavar="FILE", help="Save the curves as a table.")


def show(result: Result, *, as_json: bool) -> None:
    """Print the summary or, for a script, one JSON object and nothing else."""
    click.echo(json.dumps(result.to_dict(), allow_nan=False) if as_json else str(result))


def save_curves(result: CurveResult, *, plot_path: str | None, csv_path: str | None) -> None:
    """Write the files that `plot_option` and `csv_option` ask for."""
    if csv_path is not None:
        result.write_csv(csv_path)
    if plot_path is not None:
        result.plot(plot_path)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the fraction done. Long work shows a bar, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda fraction: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=1.0, desc=label, bar_format=layout, delay=_QUIET_SECONDS, leave=False) as bar:

        def report(fraction: float) -> None:
            bar.update(min(fraction, 1.0) - bar.n)

        yield report
