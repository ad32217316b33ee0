"""How every command prints its result."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from meanfield.results import Result

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object instead of the summary."
)


def show(result: Result, *, as_json: bool) -> None:
    """Print the summary or, for a script, one JSON object and nothing else."""
    click.echo(json.dumps(result.to_dict(), allow_nan=False) if as_json else str(result))
