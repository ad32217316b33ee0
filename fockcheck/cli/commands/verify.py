"""`fockcheck verify`."""

from __future__ import annotations

import gc

import click

from fockcheck.cli.language_options import max_steps_option
from fockcheck.cli.output import NOT_AS_EXPECTED, json_option, progress_bar, show
from fockcheck.cli.pages.option import html_option


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="FILE_OR_FOLDER...")
@max_steps_option
@html_option
@json_option
def verify(paths: tuple[str, ...], max_steps: int, html_path: str | None, as_json: bool) -> None:
    """Prove or refute every claim in .pulse files, exactly."""
    from fockcheck import verify_files

    # Exact algebra makes many small objects and few cycles; frequent collection only costs time.
    gc.set_threshold(100_000)
    with progress_bar("Verifying") as progress:
        report = verify_files(*paths, max_steps=max_steps, progress=progress)
    if html_path is not None:
        from fockcheck.cli.pages.render import write_html

        write_html(report, html_path)
    show(report, as_json=as_json)
    if not report.as_expected:
        raise SystemExit(NOT_AS_EXPECTED)
