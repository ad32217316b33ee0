"""Text to syntax tree, by Lark's LALR parser and the grammar in `grammar.lark`.

A line end closes a statement, unless a bracket is open or the line ends in an operator. The grammar
does not say that: the tokens are fed to the parser one by one, and the other line ends are dropped.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from lark import Lark
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from fockcheck.language.builder import MAX_DIGITS, Builder, NumberTooLongError
from fockcheck.language.syntax import EncodingChoice, Node, Position, Source
from fockcheck.language.syntax_errors import explain_character, explain_token
from fockcheck.language.tokens import TokenHistory, position

# Both are choices. They bound the time to read a file, and the recursion through its tree.
MAX_CHARACTERS = 4_000_000
MAX_NESTING = 60


def parse_statements(source: Source) -> tuple[Node, ...]:
    statements: tuple[Node, ...] = _parse(source, "program")
    return statements


def parse_lone_expression(source: Source) -> Node:
    node: Node = _parse(source, "lone_expression")
    return node


def parse_lone_encoding(source: Source) -> EncodingChoice:
    choice: EncodingChoice = _parse(source, "lone_encoding")
    return choice


@cache
def _load_grammar() -> Lark:
    return Lark.open_from_package(
        __package__,
        "grammar.lark",
        parser="lalr",
        lexer="basic",
        start=["program", "lone_expression", "lone_encoding"],
        transformer=Builder(),
    )


def _parse(source: Source, start_rule: str) -> Any:
    if len(source.text) > MAX_CHARACTERS:
        cause = f"a program has {MAX_CHARACTERS:,} characters at most; got {len(source.text):,}"
        raise source.error(Position(1, 1), cause, "Split it into several files.")
    parser = _load_grammar().parse_interactive(source.text, start=start_rule)
    history = TokenHistory()
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            if token.type == "_NEWLINE" and history.statement_continues:
                continue
            parser.feed_token(token)
            history.record(token)
            if len(history.open_brackets) > MAX_NESTING:
                cause = f"brackets nest {MAX_NESTING} deep at most"
                raise source.error(position(token), cause, "Name the inner parts with let.")
        return parser.feed_eof(history.previous)
    except UnexpectedCharacters as error:
        raise explain_character(source, error.char, Position(error.line, error.column)) from None
    except UnexpectedToken as error:
        raise explain_token(source, error.token, set(parser.choices()), history) from None
    except NumberTooLongError as error:
        cause = f"a number has {MAX_DIGITS} digits at most, and an exponent no larger"
        raise source.error(error.at, cause, "Use a symbol in its place.") from None
