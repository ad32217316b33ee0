"""`fockcheck reproduce`."""

from __future__ import annotations

import os

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, InputFile, deliver
from fockcheck.cli.output import html_option, json_option, progress_bar


@click.command(cls=GatedCommand)
@click.argument("folder", type=InputFile())
@click.option(
    "--only",
    multiple=True,
    metavar="ID",
    help="Judge only this statement, and print its evidence. It may be repeated.",
)
@html_option
@json_option
def reproduce(folder: str, only: tuple[str, ...]) -> None:
    """Recompute the paper's figures, and judge each of its statements.

    FOLDER is the folder proofs of a checkout of fockcheck. The whole paper takes a few minutes.
    The exit status is 1 if some evidence is undecided or a claim is not as expected. A mistake in
    the paper does not change it.
    """
    # The matrices are small, and BLAS threads only slow them down. NumPy reads this on import.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from fockcheck.paper import reproduce_paper

    with progress_bar("Reproducing") as progress:
        result = reproduce_paper(folder, only=only, progress=progress)
    deliver(result)
    if not result.is_sound:
        raise SystemExit(NOT_AS_EXPECTED)
