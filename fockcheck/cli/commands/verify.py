"""`fockcheck verify`."""

from __future__ import annotations

import gc

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.language_options import max_steps_option
from fockcheck.cli.output import html_option, json_option, progress_bar

# Exact algebra makes many small objects and few cycles, so frequent collection only costs time.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000


@click.command(cls=GatedCommand)
@click.argument("paths", type=InputFile(), nargs=-1, required=True, metavar="FILE_OR_FOLDER...")
@max_steps_option
@html_option
@json_option
def verify(paths: tuple[str, ...], max_steps: int) -> None:
    """Prove or refute every claim in .pulse files, exactly."""
    from fockcheck import verify_files

    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    with progress_bar("Verifying") as progress:
        report = verify_files(*paths, max_steps=max_steps, progress=progress)
    deliver(report)
    if not report.as_expected:
        raise SystemExit(NOT_AS_EXPECTED)
