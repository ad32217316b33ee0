"""How an expression shows itself in Python: as text of the pulse language, or as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import sympy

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
    children,
)
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.scalars.printing import scalar_text, to_sympy
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.limits import LimitError, work_limit

_STEPS = 20_000
_MOST_PARTS = 16
_DEEPEST = 4


class Notation(NamedTuple):
    """The last three are templates for `str.format`."""

    operator: Callable[[MajoranaSum], str]
    gate: Callable[[str], str]
    number: Callable[[Scalar], str]
    times: str
    ellipsis: str
    brackets: str
    power: str
    call: str


def _operator_latex(operator: MajoranaSum) -> str:
    terms = []
    for term, c in operator.shortest_first()[:_MOST_PARTS]:
        names = (f"{'LR'[index % 2]}_{index // 2 + 1}" for index in term)
        ends = (sympy.Symbol(name, commutative=False) for name in names)
        terms.append(str(sympy.latex(sympy.Mul(to_sympy(c), *ends))))
    if len(operator.terms) > _MOST_PARTS:
        terms.append(r"\dots")
    return " + ".join(terms).replace("+ -", "-") or "0"


def _gate_latex(name: str) -> str:
    if plain := re.fullmatch(r"(\w+)\[([\d,]+)\]", name):
        return rf"\mathrm{{{plain[1]}}}_{{{plain[2]}}}"
    escaped = name.replace("_", r"\_").replace("^", r"\hat{\ }")
    return rf"\mathrm{{{escaped}}}"


TEXT = Notation(
    operator=lambda operator: operator.text(most=_MOST_PARTS),
    gate=str,
    number=scalar_text,
    times="*",
    ellipsis="…",
    brackets="({})",
    power="({})^{}",
    call="{}({})",
)
LATEX = Notation(
    operator=_operator_latex,
    gate=_gate_latex,
    number=lambda value: str(sympy.latex(to_sympy(value))),
    times=r"\,",
    ellipsis=r"\dots",
    brackets=r"\left({}\right)",
    power=r"\left({}\right)^{{{}}}",
    call=r"\operatorname{{{}}}\left({}\right)",
)


def expression_text(expression: Expression, notation: Notation = TEXT, depth: int = 0) -> str:
    """Multiplied out if that is quick and needs no encoding; else as written, cut if long."""
    if not expression.facts.names_gate and (depth == 0 or isinstance(expression, Leaf)):
        try:
            with work_limit(_STEPS):
                return notation.operator(expand(expression))
        except LimitError:
            pass
    if isinstance(expression, Gate):
        return notation.gate(expression.name)
    if depth > _DEEPEST or isinstance(expression, Leaf):
        return notation.ellipsis
    inner = children(expression)
    parts = [expression_text(part, notation, depth + 1) for part in inner[:_MOST_PARTS]]
    if len(inner) > _MOST_PARTS:
        parts.append(notation.ellipsis)
    match expression:
        case Sum():
            return " + ".join(parts)
        case Product():
            grouped = (notation.brackets.format(part) if " " in part else part for part in parts)
            return notation.times.join(grouped)
        case Power(exponent=exponent):
            return notation.power.format(parts[0], exponent)
        case GateFunction(kind="exp"):
            return notation.call.format("exp", parts[0])
        case GateFunction(kind="inverse"):
            return notation.power.format(parts[0], -1)
        case When(outcome=outcome):
            return notation.call.format("when", ", ".join([notation.number(outcome), *parts]))
    return parts[0]
