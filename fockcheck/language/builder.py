"""Lark's parse events as nodes of the syntax tree."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import Any

from lark import Token, Transformer, v_args

from fockcheck.language import syntax
from fockcheck.language.syntax import Name, Node, Position

MAX_DIGITS = 4000

_OPERATORS = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "OVER": "/", "THEN": "then"}


class NumberTooLongError(Exception):
    """Holds the position of a number past `MAX_DIGITS`."""


def position(token: Token) -> Position:
    return Position(token.line or 1, token.column or 1)


def spell_out(name: str) -> str:
    """θ is theta and Δ is Delta, so that both spellings name one thing."""

    def spelled(match: re.Match[str]) -> str:
        letter = unicodedata.normalize("NFKC", match.group())
        word = unicodedata.name(letter, "_").split()[-1].replace("LAMDA", "LAMBDA")
        return word.capitalize() if letter.isupper() else word.lower()

    return name if name.isascii() else re.sub(r"[^\x00-\x7f]", spelled, name)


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

    def encoding_choice(self, name: Name, *options: tuple[Name, Node]) -> Node:
        return syntax.EncodingChoice(name.at, name.name, options)

    def items(self, *nodes: Node) -> tuple[Node, ...]:
        return nodes

    option = parameters = items

    def declaration(self, keyword: Token, *names: Name) -> Node:
        return syntax.Declaration(position(keyword), keyword == "outcome", names)

    def definition(
        self, keyword: Token, name: Name, parameters: tuple[Name, ...] | None, body: Node
    ) -> Node:
        return syntax.Definition(position(keyword), name, parameters or (), body)

    def assumption(self, keyword: Token, left: Node, right: Node) -> Node:
        return syntax.Assumption(position(keyword), left, right)

    def claim(self, keyword: Token, name: Token, left: Node, sign: Token, right: Node) -> Node:
        relation = "==" if sign == "==" else "~"
        expected = keyword == "claim"
        return syntax.ClaimStatement(position(keyword), expected, name[1:-1], left, relation, right)

    def chain(self, first: Node, *rest: Any) -> Node:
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
        if len(digits) > MAX_DIGITS or len(exponent) > 9 or abs(int(exponent or 0)) > MAX_DIGITS:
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
