"""Syntax trees as plain ASCII text that parses back to the same tree."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from fockcheck.language import syntax
from fockcheck.language.syntax import Node

_CHAIN_LEVELS = {"then": 0, "+": 1, "-": 1, "*": 2, "/": 2}
_SIGNED, _POWER, _POSTFIX = 3, 4, 5


def format_expression(node: Node, least_level: int = 0) -> str:
    """In brackets if it binds more loosely than `least_level`."""
    level, text = _format(node)
    return text if level >= least_level else f"({text})"


def _format(node: Node) -> tuple[int, str]:
    match node:
        case syntax.Name(name=name):
            return _POSTFIX, name
        case syntax.Number(value=value):
            return _POSTFIX, _decimal(value)
        case syntax.Call(name=name, arguments=arguments):
            return _POSTFIX, f"{name}({_listed(arguments)})"
        case syntax.Index(target=target, indices=indices):
            return _POSTFIX, f"{format_expression(target, _POSTFIX)}[{_listed(indices)}]"
        case syntax.Listing(items=items):
            return _POSTFIX, f"[{_listed(items)}]"
        case syntax.Negation(operand=operand):
            return _SIGNED, f"-{format_expression(operand, _SIGNED)}"
        case syntax.Exponentiation(base=base, exponent=exponent):
            above = format_expression(exponent, _SIGNED)
            return _POWER, f"{format_expression(base, _POSTFIX)}^{above}"
        case syntax.Chain(operands=operands, operators=operators):
            level = _CHAIN_LEVELS[operators[0]]
            first, *rest = (format_expression(operand, level + 1) for operand in operands)
            joined = (f" {sign} {text}" for sign, text in zip(operators, rest, strict=True))
            return level, first + "".join(joined)
    raise TypeError(f"not an expression: {type(node).__name__}")


def _listed(nodes: Iterable[Node]) -> str:
    return ", ".join(map(format_expression, nodes))


def _decimal(value: Fraction) -> str:
    """A number in the text was a decimal, so some power of ten makes it whole."""
    places = value.denominator.bit_length() - 1
    digits = str(Decimal(value.numerator * 10**places // value.denominator))
    short = digits.rstrip("0") or "0"
    number = Decimal(f"{short}e{len(digits) - len(short) - places if value else 0}")
    return f"{number:f}" if abs(number.adjusted()) < 20 else f"{number:e}"
