"""Text to syntax tree, with a located error and a remedy for whatever does not parse."""

from __future__ import annotations

import unicodedata
from functools import cache
from typing import Any

from lark import Lark, Token
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from fockcheck.language.builder import MAX_DIGITS, Builder, NumberTooLongError, position
from fockcheck.language.syntax import EncodingChoice, Node, Position, Source
from meanfield.support.errors import InputError

MAX_CHARACTERS = 4_000_000
MAX_NESTING = 60

_CLOSERS = {"LPAR": "RPAR", "LSQB": "RSQB"}
_KEYWORDS = {"WIRES", "ENCODING", "SYMBOL", "OUTCOME", "LET", "ASSUME", "CLAIM", "REFUTE"}
_DECLARATIONS = {"WIRES", "SYMBOL", "OUTCOME"}
_INFIX = {"PLUS", "MINUS", "TIMES", "OVER", "CARET", "THEN"}
_GOES_ON = {*_INFIX, "RELATION", "_UNEQUAL", "EQUAL", "COLON", "COMMA"}
_VALUE_STARTS = {"NAME", "NUMBER", "LPAR"}
_FORMS = {
    "WIRES": "Write `wires 3`.",
    "ENCODING": "Write `encoding parity`, or custom(stabilizers = [...], x = [...], z = [...]).",
    "LET": "Write `let name = …` or `let name(a, b) = …`.",
    "ASSUME": "An assumption compares two numbers once, with !=.",
    **dict.fromkeys(["SYMBOL", "OUTCOME"], "List the names with commas between them."),
    **dict.fromkeys(["CLAIM", "REFUTE"], "A claim compares two sides once, with == or ~."),
}
_CHARACTER_REMEDIES = {
    '"': "Close the name with a second double quote on the same line.",
    "'": 'Put the name of a claim in double quotes: claim "name": A == B',
    "*": "Write a power with ^.",
    "@": "Write a product with *.",
    "√": "Write sqrt(...).",
    "{": "Group with ( ), and index with [ ].",
    ";": "Put each statement on its own line.",
    "\\": "A statement goes on by itself after an operator, or inside brackets.",
    **dict.fromkeys("²³", "Write a power with ^."),
    **dict.fromkeys("<>≈", "A claim takes == or ~, and an assumption takes !=."),
}


@cache
def _lark() -> Lark:
    starts = ["program", "lone_expression", "lone_encoding"]
    return Lark.open_from_package(
        __package__,
        "grammar.lark",
        parser="lalr",
        lexer="basic",
        start=starts,
        transformer=Builder(),
    )


def parse_statements(source: Source) -> tuple[Node, ...]:
    statements: tuple[Node, ...] = _Parse(source).run("program")
    return statements


def parse_lone_expression(source: Source) -> Node:
    node: Node = _Parse(source).run("lone_expression")
    return node


def parse_lone_encoding(source: Source) -> EncodingChoice:
    choice: EncodingChoice = _Parse(source).run("lone_encoding")
    return choice


class _Parse:
    """Feeds tokens to the parser, minding open brackets: they decide where a statement ends."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._open: list[Token] = []
        self._previous: Token | None = None
        self._keyword = ""

    def run(self, start: str) -> Any:
        source = self._source
        if len(source.text) > MAX_CHARACTERS:
            cause = f"a program has {MAX_CHARACTERS:,} characters at most; got {len(source.text):,}"
            raise source.error(Position(1, 1), cause, "Split it into several files.")
        parser = _lark().parse_interactive(source.text, start=start)
        try:
            for token in parser.lexer_thread.lex(parser.parser_state):
                if token.type == "_NEWLINE" and self._statement_goes_on():
                    continue
                parser.feed_token(token)
                self._note(token)
            return parser.feed_eof(self._previous)
        except UnexpectedCharacters as error:
            raise self._character_error(error) from None
        except UnexpectedToken as error:
            raise self._token_error(error.token, parser.choices().keys()) from None
        except NumberTooLongError as error:
            cause = f"a number has {MAX_DIGITS} digits at most, and an exponent no larger"
            raise source.error(error.args[0], cause, "Use a symbol in its place.") from None

    def _statement_goes_on(self) -> bool:
        return bool(self._open) or (self._previous is not None and self._previous.type in _GOES_ON)

    def _note(self, token: Token) -> None:
        self._previous = token
        if token.type in _KEYWORDS:
            self._keyword = token.type
        elif token.type in _CLOSERS:
            self._open.append(token)
            if len(self._open) > MAX_NESTING:
                cause = f"brackets nest {MAX_NESTING} deep at most"
                raise self._source.error(position(token), cause, "Name the inner parts with let.")
        elif token.type in _CLOSERS.values():
            self._open.pop()

    def _character_error(self, error: UnexpectedCharacters) -> InputError:
        character = error.char
        shown = repr(character)
        if not character.isascii():
            shown += f" (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
        remedy = _CHARACTER_REMEDIES.get(character, "Remove it, or put it in a # comment.")
        return self._source.error(
            Position(error.line, error.column), f"unexpected character {shown}", remedy
        )

    def _token_error(self, token: Token, expected: Any) -> InputError:
        source, previous = self._source, self._previous
        starts_line = previous is not None and token.line != previous.line
        is_cut_off = token.type == "$END" or (token.type in _KEYWORDS and starts_line)
        if is_cut_off and self._open:
            bracket = self._open[-1]
            return source.error(position(bracket), f"this {bracket} is never closed", "Close it.")
        remedy = self._remedy(token, set(expected))
        if is_cut_off and previous is not None and previous.type != "_NEWLINE":
            after = Position(previous.end_line or 1, previous.end_column or 1)
            return source.error(after, f"the statement stops after {str(previous)!r:.40}", remedy)
        found = {"_NEWLINE": "end of the line", "$END": "end of the text"}.get(token.type)
        return source.error(position(token), f"unexpected {found or repr(str(token)):.40}", remedy)

    def _remedy(self, token: Token, expected: set[str]) -> str:
        previous = self._previous.type if self._previous else None
        after_value = previous in {"NAME", "NUMBER", "RPAR", "RSQB", "DAGGER"}
        if "CLAIM" in expected:
            if token.type in _INFIX:
                return f"To go on from the line above, end that line with {token}."
            return "A statement starts with " + ", ".join(sorted(_KEYWORDS)).lower() + "."
        if "STRING" in expected:
            return 'Name the claim first: claim "name": A == B'
        if "COLON" in expected:
            return 'Put a colon after the name: claim "name": A == B'
        if "NAME" in expected:
            if token.type in _KEYWORDS | {"THEN"} and "NUMBER" not in expected:
                return f"{token} is a keyword: choose another name."
            return f"Put {'an operator or a number' if 'NUMBER' in expected else 'a name'} here."
        if token.type in _VALUE_STARTS and after_value and self._keyword not in _DECLARATIONS:
            return "Put * or then between two factors, and a comma between two arguments."
        if self._open:
            bracket = self._open[-1]
            return f"Close the {bracket} at line {bracket.line}, column {bracket.column} first."
        if token.type in _CLOSERS.values():
            return "Remove it, or open the bracket that it closes."
        if token.type in _KEYWORDS:
            return "Put each statement on its own line."
        return _FORMS.get(self._keyword, "Give one expression, with no == or ~.")
