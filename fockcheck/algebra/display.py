"""How an expression shows itself in Python."""

from __future__ import annotations

from fockcheck.algebra.expansion import expand
from fockcheck.algebra.expression import (
    Expression,
    Gate,
    GateFunction,
    Leaf,
    Power,
    Product,
    Sum,
    When,
)
from fockcheck.algebra.rewriting import children
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.limits import LimitError, work_limit

_STEPS = 20_000
_MOST_PARTS = 16
_DEEPEST = 4


def expression_text(expression: Expression, depth: int = 0) -> str:
    """Multiplied out if that is quick and needs no encoding; else as written, cut if long."""
    if not expression.facts.names_gate and (depth == 0 or isinstance(expression, Leaf)):
        try:
            with work_limit(_STEPS):
                return expand(expression).text(most=_MOST_PARTS)
        except LimitError:
            pass
    if isinstance(expression, Gate):
        return expression.name
    if depth > _DEEPEST or isinstance(expression, Leaf):
        return "…"
    parts = [expression_text(part, depth + 1) for part in children(expression)[:_MOST_PARTS]]
    parts += ["…"] * (len(children(expression)) > _MOST_PARTS)
    match expression:
        case Sum():
            return " + ".join(parts)
        case Product():
            return "*".join(f"({part})" if " " in part else part for part in parts)
        case Power(exponent=exponent):
            return f"({parts[0]})^{exponent}"
        case GateFunction(kind="exp"):
            return f"exp({parts[0]})"
        case GateFunction(kind="inverse"):
            return f"({parts[0]})^-1"
        case When(outcome=outcome):
            return f"when({scalar_text(outcome)}, {parts[0]}, {parts[1]})"
    return parts[0]
