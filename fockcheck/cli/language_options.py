"""Options shared by the commands that read the pulse language."""

from __future__ import annotations

import click

from fockcheck.cli.gate import InputFile
from fockcheck.cli.options import combine_options
from fockcheck.limits import DEFAULT_MAX_STEPS

# An expression may start with a minus sign, which must not be read as an option.
EXPRESSION_SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}

max_steps_option = click.option(
    "--max-steps",
    type=click.IntRange(min=1),
    default=DEFAULT_MAX_STEPS,
    show_default=True,
    help="Give up on a claim after so many steps of exact arithmetic.",
)

# These describe the register, under the names of the keywords of `parse_expression`.
register_options = combine_options(
    click.option("--wires", type=int, metavar="N", help="The number of wires."),
    click.option("--encoding", metavar="NAME", help="parity (default), tetron or custom(...)."),
    click.option(
        "--symbol",
        "symbols",
        multiple=True,
        metavar="NAME",
        help="A real symbol. Greek letters and single small letters need no declaring.",
    ),
    click.option("--file", type=InputFile(), help="Take wires and definitions from a program."),
)
