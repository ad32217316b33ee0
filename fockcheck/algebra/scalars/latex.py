"""Scalars as LaTeX, which is valid whatever the symbols are called."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter, greek_letters_set, translate

from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.sympy_form import to_sympy

# Such as x, x1, theta_2 and phi_max.
_STEM_AND_SUBSCRIPT = re.compile(r"([^\W\d_]+)(?:([0-9]+)|_([A-Za-z0-9]+))?")
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "_#$%&{} "}
    | {"\\": r"\backslash{}", "^": r"\wedge{}", "~": r"\sim{}"}
)


def scalar_latex(value: Scalar) -> str:
    return term_latex(value, [])


def term_latex(coefficient: Scalar, operators: Sequence[str]) -> str:
    """The coefficient times some operators, which are given as LaTeX and keep their order."""
    factors = (sympy.Symbol(operator, commutative=False) for operator in operators)
    return str(_Printer().doprint(sympy.Mul(to_sympy(coefficient), *factors)))


def _name_latex(name: str) -> str:
    """A letter, or a Greek letter's name, may have a subscript. Any other name is kept as it is.

    sympy's own rules would read `local` as a calligraphic "lo", and pass `a%` on as a comment.
    """
    if match := _STEM_AND_SUBSCRIPT.fullmatch(name):
        stem = match[1]
        subscript = match[2] or match[3]
        is_letter = len(stem) == 1 or stem[0].lower() + stem[1:] in greek_letters_set
        looks_like_majorana = stem in ("L", "R") and subscript
        if is_letter and not looks_like_majorana:
            letter = str(translate(stem))
            return f"{letter}_{{{subscript}}}" if subscript else letter
    return rf"\mathit{{{name.translate(_ESCAPES)}}}"


class _Printer(LatexPrinter):  # type: ignore[misc]
    """Prints through Decimal, as Python refuses to turn very long integers into text."""

    def _print_Symbol(self, symbol: Any) -> str:
        return _name_latex(symbol.name) if symbol.is_commutative else str(symbol.name)

    def _print_Rational(self, number: Any) -> str:
        if number.q == 1:
            return str(Decimal(number.p))
        fraction = rf"\frac{{{Decimal(abs(number.p))}}}{{{Decimal(number.q)}}}"
        return f"- {fraction}" if number.p < 0 else fraction

    def _print_UnevaluatedExpr(self, held: Any) -> str:
        return rf"\left({self._print(held.args[0])}\right)"
