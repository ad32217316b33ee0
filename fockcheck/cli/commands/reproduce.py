"""`fockcheck reproduce`."""

from __future__ import annotations

import os

import click

from fockcheck.cli.output import NOT_AS_EXPECTED, json_option, progress_bar, show
from fockcheck.cli.pages.option import html_option


@click.command()
@click.argument("folder")
@click.option(
    "--only",
    multiple=True,
    metavar="ID",
    help="Judge only this statement, and print its evidence. It may be repeated.",
)
@html_option
@json_option
def reproduce(folder: str, only: tuple[str, ...], html_path: str | None, as_json: bool) -> None:
    """Recompute the paper's figures, and judge each of its statements.

    FOLDER is the folder proofs of a checkout of fockcheck. The whole paper takes a few minutes.
    The exit status is 1 if some evidence is undecided or a claim is not as expected. A mistake in
    the paper does not change it.
    """
    # The matrices are small, and BLAS threads only slow them down. NumPy reads this on import.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from fockcheck.bridge.paper import reproduce_paper
    from fockcheck.cli.pages.render import write_html

    with progress_bar("Reproducing") as progress:
        result = reproduce_paper(folder, only=only, progress=progress)
    if html_path is not None:
        write_html(result, html_path)
    show(result, as_json=as_json)
    if not result.is_sound:
        raise SystemExit(NOT_AS_EXPECTED)
