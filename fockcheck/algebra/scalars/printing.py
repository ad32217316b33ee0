"""Scalars as text that sympy reads, and as text of the pulse language."""

from __future__ import annotations

import builtins
import keyword
from decimal import Decimal
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.reading import read_scalar
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.algebra.scalars.zero import is_nonzero
from meanfield.support.errors import InputError


class _Printer(StrPrinter):  # type: ignore[misc]
    """Prints through Decimal, as Python refuses to turn very long integers into text."""

    def _print_Unevaluated(self, argument: Any) -> str:
        return f"({self._print(argument.args[0])})"

    def _print_Integer(self, number: Any) -> str:
        return str(Decimal(number.p))

    def _print_Rational(self, number: Any) -> str:
        return f"{Decimal(number.p)}/{Decimal(number.q)}"


class _SympyPrinter(_Printer):
    def _print_Symbol(self, symbol: Any) -> str:
        """sympy would read a bare `gamma` as its function, and `lambda` not at all."""
        name = str(symbol.name)
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return f"Symbol({name!r})" if taken else name


class _LanguagePrinter(_Printer):
    def _print_Abs(self, call: Any) -> str:
        return f"sqrt(({self._print(call.args[0])})^2)"

    def _print_conjugate(self, call: Any) -> str:
        return f"dag({self._print(call.args[0])})"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"


def sympy_text(expression: Any) -> str:
    """Text that `sympy.sympify` reads back."""
    return str(_SympyPrinter().doprint(expression))


def language_text(expression: Any) -> str:
    """Text that a `.pulse` file reads back."""
    return str(_LanguagePrinter().doprint(expression)).replace("**", "^")


def scalar_text(value: Scalar) -> str:
    return language_text(to_sympy(value))


def prints_as_nonzero_constant(value: Scalar) -> bool:
    """Such as (a + 1)/(a + 1), which sympy cancels. It only chooses what a note names."""
    if not value.variables() or (form := to_sympy(value)).free_symbols:
        return False
    try:
        return is_nonzero(read_scalar(form, Ledger()))
    except InputError:
        return False


def combination_text(terms: list[tuple[Scalar, str]], *, most: int | None = None) -> str:
    """`2*L[1] - R[1]` from coefficients and names; an empty name is the identity."""
    pieces = [_signed_term(to_sympy(scalar), name) for scalar, name in terms[:most]]
    if most is not None and len(terms) > most:
        pieces.append(f"+ … ({len(terms) - most} more terms)")
    if not pieces:
        return "0"
    text = " ".join(pieces)
    return text.removeprefix("+ ") if text.startswith("+") else "-" + text.removeprefix("- ")


def _signed_term(coefficient: Any, name: str) -> str:
    """Such as `+ 2*L[1]` or `- (1 + I)*R[2]`."""
    # A sum that multiplies nothing gets no brackets, so a minus sign cannot be taken out of it.
    is_negative = coefficient.could_extract_minus_sign() and (name or not coefficient.is_Add)
    sign = "-" if is_negative else "+"
    size = -coefficient if is_negative else coefficient
    text = language_text(size)
    if not name:
        return f"- {text[1:]}" if text.startswith("-") else f"{sign} {text}"
    if size == 1:
        return f"{sign} {name}"
    return f"{sign} ({text})*{name}" if size.is_Add else f"{sign} {text}*{name}"
