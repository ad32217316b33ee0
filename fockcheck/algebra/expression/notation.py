"""How the pieces of an expression are written: as text of the pulse language, or as LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fockcheck.algebra.majoranas import MajoranaSum, side_of, wire_of
from fockcheck.algebra.scalars.latex import scalar_latex, term_latex
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import Scalar

MOST_PARTS_SHOWN = 16

_MOST_ROWS_SHOWN = 4


class GateLabel(NamedTuple):
    """The pieces of a gate's name, from which it is typeset.

    Attributes:
        symbol: Such as "H", "RZ" or "matrix".
        angle: The angle of a rotation.
        rows: The entries of a gate that was given as a matrix.
        qubits: Where it acts.
        is_adjoint: Whether it is the adjoint of the gate that the other fields describe.
    """

    symbol: str
    angle: Scalar | None = None
    rows: Sequence[Sequence[Scalar]] = ()
    qubits: tuple[int, ...] = ()
    is_adjoint: bool = False


class Notation(NamedTuple):
    """A way to write each kind of piece. Those that take text get pieces already written."""

    number: Callable[[Scalar], str]
    operator: Callable[[MajoranaSum], str]
    gate: Callable[[str, GateLabel], str]
    sum: Callable[[list[str]], str]
    product: Callable[[list[str]], str]
    power: Callable[[str, int], str]
    call: Callable[[str, list[str]], str]
    ellipsis: str


def _product_text(factors: list[str]) -> str:
    return "*".join(f"({factor})" if " " in factor else factor for factor in factors)


TEXT = Notation(
    number=scalar_text,
    operator=lambda operator: operator.text(most=MOST_PARTS_SHOWN),
    gate=lambda name, label: name,
    sum=" + ".join,
    product=_product_text,
    power=lambda base, exponent: f"({base})^{exponent}",
    call=lambda function, arguments: f"{function}({', '.join(arguments)})",
    ellipsis="…",
)


def _in_brackets(latex: str) -> str:
    return rf"\left({latex}\right)"


def _operator_latex(operator: MajoranaSum) -> str:
    terms = []
    for term, coefficient in operator.shortest_first()[:MOST_PARTS_SHOWN]:
        majoranas = [f"{side_of(index)}_{{{wire_of(index)}}}" for index in term]
        terms.append(term_latex(coefficient, majoranas))
    if len(operator.terms) > MOST_PARTS_SHOWN:
        terms.append(r"\dots")
    return _sum_latex(terms) or "0"


def _gate_latex(name: str, label: GateLabel) -> str:
    latex = rf"\mathrm{{{label.symbol}}}"
    if label.angle is not None:
        latex += _in_brackets(scalar_latex(label.angle))
    elif len(label.rows) > _MOST_ROWS_SHOWN:
        latex += _in_brackets(r"\dots")
    elif label.rows:
        body = r" \\ ".join(" & ".join(map(scalar_latex, row)) for row in label.rows)
        latex = rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"
    latex += f"_{{{','.join(map(str, label.qubits))}}}"
    return latex + r"^{\dagger}" if label.is_adjoint else latex


def _sum_latex(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "-")


def _product_latex(factors: list[str]) -> str:
    """Factors stand side by side, unless that could be read as a difference or as one number."""
    latex = ""
    for factor in factors:
        is_sum = "+" in factor or "-" in factor[1:]
        if is_sum or (latex and factor.startswith("-")):
            factor = _in_brackets(factor)
        if latex:
            starts_with_number = factor[0].isdigit() or factor.startswith(r"\frac")
            latex += r" \cdot " if starts_with_number else r"\,"
        latex += factor
    return latex


def _call_latex(function: str, arguments: list[str]) -> str:
    return rf"\operatorname{{{function}}}" + _in_brackets(", ".join(arguments))


LATEX = Notation(
    number=scalar_latex,
    operator=_operator_latex,
    gate=_gate_latex,
    sum=_sum_latex,
    product=_product_latex,
    power=lambda base, exponent: f"{_in_brackets(base)}^{{{exponent}}}",
    call=_call_latex,
    ellipsis=r"\dots",
)
