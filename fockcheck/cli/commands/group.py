"""`fockcheck group`."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.gate import GatedCommand, deliver
from fockcheck.cli.language_options import EXPRESSION_SETTINGS, max_steps_option, register_options
from fockcheck.cli.output import json_option


@click.command(cls=GatedCommand, context_settings=EXPRESSION_SETTINGS)
@click.argument("gates", nargs=-1, required=True)
@register_options
@max_steps_option
@json_option
def group(gates: tuple[str, ...], max_steps: int, **register: Any) -> None:
    """Find the order or dimension of what gates generate.

    \b
    Example: fockcheck group 'H[1]' 'S[1]' 'CZ[1,2]' --wires 3
    """
    from fockcheck import generate_group, parse_expression

    parsed = [parse_expression(gate, max_steps=max_steps, **register) for gate in gates]
    operators = [operator for operator, _ in parsed]
    _, encoding = parsed[0]  # The options decide it, so it is the same for every gate.
    deliver(generate_group(operators, encoding=encoding, max_steps=max_steps))
