"""Lark's parse events as nodes of the syntax tree."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import Any

from lark import Token, Transformer, v_args

from fockcheck.language import syntax
from fockcheck.language.syntax import Name, Node, Position
from fockcheck.language.tokens import position

# Just under the 4300 digits that Python converts between text and int by default.
MAX_DIGITS = 4000
# An exponent of more characters is refused unread, as int() might itself refuse it.
_LONGEST_EXPONENT = 9

_OPERATORS = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "OVER": "/", "THEN": "then"}
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


class NumberTooLongError(Exception):
    """The number at this position has more than `MAX_DIGITS` digits, or a larger exponent."""

    def __init__(self, at: Position) -> None:
        super().__init__(at)
        self.at = at


def spell_out(name: str) -> str:
    """θ is theta and Δ is Delta, so that both spellings name one thing."""
    return name if name.isascii() else _NOT_ASCII.sub(_spell_letter, name)


def _spell_letter(match: re.Match[str]) -> str:
    letter = unicodedata.normalize("NFKC", match.group())  # Makes ϑ into θ.
    # The last word of "GREEK SMALL LETTER THETA". Unicode spells lambda with no b.
    word = unicodedata.name(letter, "_").split()[-1].replace("LAMDA", "LAMBDA")
    return word.capitalize() if letter.isupper() else word.lower()


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
    """One method for each rule of `grammar.lark`."""

    def program(self, *statements: Node) -> tuple[Node, ...]:
        return statements

    def lone_expression(self, node: Node) -> Node:
        return node

    lone_encoding = lone_expression

    def wires(self, keyword: Token, count: Node) -> Node:
        return syntax.Wires(position(keyword), count)

    def encoding(self, _: Token, choice: Node) -> Node:
        return choice

    def encoding_choice(self, name: Name, *options: syntax.Option) -> Node:
        return syntax.EncodingChoice(name.at, name.name, options)

    def option(self, name: Name, value: Node) -> syntax.Option:
        return syntax.Option(name, value)

    def items(self, *nodes: Node) -> tuple[Node, ...]:
        return nodes

    parameters = items

    def declaration(self, keyword: Token, *names: Name) -> Node:
        return syntax.Declaration(position(keyword), keyword == "outcome", names)

    def definition(
        self, keyword: Token, name: Name, parameters: tuple[Name, ...] | None, body: Node
    ) -> Node:
        return syntax.Definition(position(keyword), name, parameters or (), body)

    def assumption(self, keyword: Token, left: Node, right: Node) -> Node:
        return syntax.Assumption(position(keyword), left, right)

    def claim(self, keyword: Token, name: Token, left: Node, sign: Token, right: Node) -> Node:
        return syntax.ClaimStatement(
            position(keyword),
            expected=keyword == "claim",
            name=name[1:-1],  # Without its quotes.
            left=left,
            relation="==" if sign == "==" else "~",
            right=right,
        )

    def chain(self, first: Node, *rest: Any) -> Node:
        """`rest` alternates between an operator's token and the operand after it."""
        if not rest:
            return first
        operators = tuple(_OPERATORS[token.type] for token in rest[::2])
        return syntax.Chain(first.at, (first, *rest[1::2]), operators)

    def signed(self, sign: Token, operand: Node) -> Node:
        return operand if sign.type == "PLUS" else syntax.Negation(position(sign), operand)

    def power(self, base: Node, _: Token, exponent: Node) -> Node:
        return syntax.Exponentiation(base.at, base, exponent)

    def index(self, target: Node, _: Token, indices: tuple[Node, ...]) -> Node:
        return syntax.Index(target.at, target, indices)

    def dagger(self, operand: Node, _: Token) -> Node:
        return syntax.Call(operand.at, "dag", (operand,))

    def number(self, token: Token) -> Node:
        digits, _, exponent = token.lower().replace("−", "-").partition("e")
        is_too_long = len(digits) > MAX_DIGITS or len(exponent) > _LONGEST_EXPONENT
        if is_too_long or abs(int(exponent or 0)) > MAX_DIGITS:
            raise NumberTooLongError(position(token))
        is_whole = token.isdigit()
        value = Fraction(int(token)) if is_whole else Fraction(f"{digits}e{exponent or 0}")
        return syntax.Number(position(token), value)

    def name(self, token: Token) -> Node:
        return Name(position(token), spell_out(str(token)))

    def call(self, name: Name, arguments: tuple[Node, ...]) -> Node:
        return syntax.Call(name.at, name.name, arguments)

    def listing(self, bracket: Token, items: tuple[Node, ...] | None) -> Node:
        return syntax.Listing(position(bracket), items or ())
