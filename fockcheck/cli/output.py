"""The one table of output options, and the progress bar."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import click

from fockcheck.cli.gate import OutputFile
from fockcheck.cli.options import Decorator
from meanfield.support.errors import InputError, Location
from meanfield.support.plotting import CurveResult, find_figure_format
from meanfield.support.results import Result

_QUIET_SECONDS = 0.5  # Work shorter than this shows no progress bar.


def _write_csv(result: CurveResult, path: str) -> None:
    result.write_csv(path)


def _write_plot(result: CurveResult, path: str, **options: Any) -> None:
    result.plot(path, **options)


def _write_page(result: Result, path: str) -> None:
    from fockcheck.reports.render import write_html

    write_html(result, path)


def _check_plot_name(path: str) -> list[str]:
    find_figure_format(path)
    return [path]


def _check_page_name(path: str) -> list[str]:
    """`--html *.pulse` takes the first program for the page, and so it is never read."""
    if os.path.realpath(path).lower().endswith((".pulse", ".toml")):
        cause = "a page must not replace an input file"
        raise InputError(cause, "Name it like page.html.", Location(path))
    return [path]


@dataclass(frozen=True, kw_only=True)
class _Output:
    file: OutputFile
    help: str


_OUTPUTS = {
    "--csv": _Output(file=OutputFile(_write_csv), help="Save the curves as a table."),
    "--plot": _Output(
        file=OutputFile(_write_plot, _check_plot_name),
        help="Save a figure as .png, .pdf or .svg.",
    ),
    "--html": _Output(
        file=OutputFile(_write_page, _check_page_name),
        help="Also write the verdicts and their evidence as one self-contained page.",
    ),
}


def output_option(flag: str, *, help: str | None = None) -> Decorator:
    """The option of this flag. A command may give its own `help`, to say what the file holds."""
    output = _OUTPUTS[flag]
    return click.option(flag, type=output.file, help=help or output.help)


csv_option = output_option("--csv")
plot_option = output_option("--plot")
html_option = output_option("--html")
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object instead of the summary."
)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the fraction done. Long work shows a bar, on a terminal only."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda fraction: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=1.0, desc=label, bar_format=layout, delay=_QUIET_SECONDS, leave=False) as bar:

        def report(fraction: float) -> None:
            bar.update(min(fraction, 1.0) - bar.n)

        yield report
