"""Syntax trees as plain ASCII text that parses back to the same tree."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction

from fockcheck.language import syntax
from fockcheck.language.syntax import Node

# A number from 1e20 up, or below 1e-19, is written with an exponent.
_MOST_PLAIN_DIGITS = 20


class _Precedence(IntEnum):
    """How tightly each form binds, loosest first, as in `grammar.lark`."""

    THEN = 0
    SUM = 1
    PRODUCT = 2
    SIGNED = 3
    POWER = 4
    POSTFIX = 5


_CHAIN_PRECEDENCE = {
    "then": _Precedence.THEN,
    "+": _Precedence.SUM,
    "-": _Precedence.SUM,
    "*": _Precedence.PRODUCT,
    "/": _Precedence.PRODUCT,
}


def format_expression(node: Node, least_precedence: int = _Precedence.THEN) -> str:
    """The text of the node, in brackets if it binds more loosely than `least_precedence`."""
    precedence, text = _format(node)
    return text if precedence >= least_precedence else f"({text})"


def _format(node: Node) -> tuple[_Precedence, str]:
    match node:
        case syntax.Name(name=name):
            return _Precedence.POSTFIX, name
        case syntax.Number(value=value):
            return _Precedence.POSTFIX, _format_decimal(value)
        case syntax.Call(name=name, arguments=arguments):
            return _Precedence.POSTFIX, f"{name}({_format_list(arguments)})"
        case syntax.Index(target=target, indices=indices):
            target_text = format_expression(target, _Precedence.POSTFIX)
            return _Precedence.POSTFIX, f"{target_text}[{_format_list(indices)}]"
        case syntax.Listing(items=items):
            return _Precedence.POSTFIX, f"[{_format_list(items)}]"
        case syntax.Negation(operand=operand):
            return _Precedence.SIGNED, f"-{format_expression(operand, _Precedence.SIGNED)}"
        case syntax.Exponentiation(base=base, exponent=exponent):
            base_text = format_expression(base, _Precedence.POSTFIX)
            exponent_text = format_expression(exponent, _Precedence.SIGNED)
            return _Precedence.POWER, f"{base_text}^{exponent_text}"
        case syntax.Chain(operands=operands, operators=operators):
            precedence = _CHAIN_PRECEDENCE[operators[0]]
            first, *rest = (format_expression(operand, precedence + 1) for operand in operands)
            joined = (f" {sign} {text}" for sign, text in zip(operators, rest, strict=True))
            return precedence, first + "".join(joined)
    raise TypeError(f"not an expression: {type(node).__name__}")


def _format_list(nodes: Iterable[Node]) -> str:
    return ", ".join(map(format_expression, nodes))


def _format_decimal(value: Fraction) -> str:
    """The exact digits of a number that was written as a decimal.

    Its denominator is 2^a·5^b, and neither a nor b exceeds the denominator's logarithm to base 2.
    So shifting the point by that many places makes the number whole.
    """
    if not value:
        return "0"
    places = value.denominator.bit_length() - 1
    # Decimal prints an integer of any length, which str does not.
    digits = str(Decimal(value.numerator * 10**places // value.denominator))
    significant = digits.rstrip("0")
    exponent = len(digits) - len(significant) - places
    number = Decimal(f"{significant}e{exponent}")
    return f"{number:f}" if abs(number.adjusted()) < _MOST_PLAIN_DIGITS else f"{number:e}"
