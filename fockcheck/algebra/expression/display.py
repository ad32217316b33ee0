"""How an expression shows itself in Python: multiplied out if that is quick, else as written."""

from __future__ import annotations

from contextlib import suppress

from fockcheck.algebra.expression.base import Expression
from fockcheck.algebra.expression.notation import MOST_PARTS_SHOWN, Notation
from fockcheck.algebra.expression.walk import children, multiply_out
from fockcheck.limits import LimitError, work_limit

# Both are chosen so that showing a value at the prompt is quick, however large the value is.
_STEPS_TO_MULTIPLY_OUT = 20_000
_DEEPEST_LEVEL_SHOWN = 4


def show(expression: Expression, notation: Notation, depth: int = 0) -> str:
    """The expression in this notation, with an ellipsis for what is too long or too deep."""
    if not expression.facts.names_gate and (depth == 0 or expression._is_leaf):
        with suppress(LimitError), work_limit(_STEPS_TO_MULTIPLY_OUT):
            return notation.operator(multiply_out(expression))
    inner = children(expression)
    if expression._is_leaf or (inner and depth > _DEEPEST_LEVEL_SHOWN):
        return notation.ellipsis
    parts = [show(part, notation, depth + 1) for part in inner[:MOST_PARTS_SHOWN]]
    if len(inner) > MOST_PARTS_SHOWN:
        parts.append(notation.ellipsis)
    return expression._write(parts, notation)
