"""`fockcheck synth`."""

from __future__ import annotations

from typing import Any

import click

from fockcheck.cli.exits import NOT_AS_EXPECTED
from fockcheck.cli.gate import GatedCommand, deliver
from fockcheck.cli.language_options import EXPRESSION_SETTINGS, max_steps_option, register_options
from fockcheck.cli.output import json_option


@click.command(cls=GatedCommand, context_settings=EXPRESSION_SETTINGS)
@click.argument("gate")
@register_options
@click.option("--two-wires", is_flag=True, help="Let no pulse fall on more than two wires.")
@click.option("--on-code", is_flag=True, help="Match a sequence on the code space alone.")
@click.option("--tolerance", type=float, help="Work in floating point, to this error; no proof.")
@max_steps_option
@json_option
def synth(
    gate: str,
    two_wires: bool,
    on_code: bool,
    tolerance: float | None,
    max_steps: int,
    **register: Any,
) -> None:
    """Find the fewest pulses for a gate, or shorten a sequence.

    \b
    Example: fockcheck synth 'CZ[1,2]' --wires 3
    """
    from fockcheck import parse_expression, synthesize

    target, encoding = parse_expression(gate, max_steps=max_steps, **register)
    result = synthesize(
        target,
        encoding=encoding,
        two_wires=two_wires,
        on_code=on_code,
        tolerance=tolerance,
        max_steps=max_steps,
    )
    deliver(result)
    if not result.reachable:
        raise SystemExit(NOT_AS_EXPECTED)
