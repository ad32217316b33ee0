"""The `--html` option. It imports nothing slow, as `fockcheck --help` loads it."""

from __future__ import annotations

import os

import click


def _check_place(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """Refuse a bad name before the work is done, and never write over an input."""
    if path is None:
        return None
    if path.lower().endswith((".pulse", ".toml")):
        raise click.BadParameter(f"a page must not replace an input file, got {path!r}.")
    if not path or os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
        raise click.BadParameter(f"it must name a file in a folder that exists, got {path!r}.")
    return path


html_option = click.option(
    "--html",
    "html_path",
    metavar="FILE",
    callback=_check_place,
    help="Also write the verdicts and their evidence as one self-contained page.",
)
