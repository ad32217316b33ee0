"""`fockcheck explain`."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.gate import GatedCommand, deliver
from fockcheck.cli.language_options import EXPRESSION_SETTINGS, max_steps_option, register_options
from fockcheck.cli.output import json_option


@click.command(cls=GatedCommand, context_settings=EXPRESSION_SETTINGS)
@click.argument("expression")
@register_options
@max_steps_option
@json_option
def explain(expression: str, max_steps: int, **register: Any) -> None:
    """Say what a sequence does: gate, matrix and Majoranas.

    \b
    Example: fockcheck explain 'pulse(R[2]) then pulse(L[2] + L[3])' --wires 3
    """
    import fockcheck

    operator, encoding = fockcheck.parse_expression(expression, max_steps=max_steps, **register)
    deliver(fockcheck.explain(operator, encoding=encoding, max_steps=max_steps))
