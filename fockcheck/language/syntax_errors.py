"""The place, the cause and the remedy for text that does not parse."""

from __future__ import annotations

import unicodedata

from lark import Token

from fockcheck.language.syntax import Position, Source
from fockcheck.language.tokens import (
    CLOSING_BRACKETS,
    INFIX_OPERATORS,
    STATEMENT_KEYWORDS,
    TokenHistory,
    position,
)
from meanfield.support.errors import InputError

_LONGEST_QUOTE = 40  # In characters: one token can be as long as the file.

_VALUE_STARTS = {"NAME", "NUMBER", "LPAR"}
_VALUE_ENDS = {"NAME", "NUMBER", "RPAR", "RSQB", "DAGGER"}
_STATEMENTS_WITHOUT_PRODUCTS = {"WIRES", "SYMBOL", "OUTCOME"}
_INVISIBLE_TOKENS = {"_NEWLINE": "end of the line", "$END": "end of the text"}

_STATEMENT_REMEDIES = {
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


def explain_character(source: Source, character: str, at: Position) -> InputError:
    """The error for a character with which no token starts."""
    shown = repr(character)
    if not character.isascii():
        shown += f" (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
    remedy = _CHARACTER_REMEDIES.get(character, "Remove it, or put it in a # comment.")
    return source.error(at, f"unexpected character {shown}", remedy)


def explain_token(
    source: Source, token: Token, expected: set[str], history: TokenHistory
) -> InputError:
    """The error for a token that stands where only the kinds in `expected` may.

    If the statement is merely unfinished, the error points into it, and not at what follows it.
    """
    previous = history.previous
    starts_line = previous is not None and token.line != previous.line
    is_unfinished = token.type == "$END" or (token.type in STATEMENT_KEYWORDS and starts_line)
    if is_unfinished and history.open_brackets:
        bracket = history.open_brackets[-1]
        return source.error(position(bracket), f"this {bracket} is never closed", "Close it.")
    remedy = _choose_remedy(token, expected, history)
    if is_unfinished and previous is not None and previous.type != "_NEWLINE":
        after = Position(previous.end_line or 1, previous.end_column or 1)
        return source.error(after, f"the statement stops after {_quote(previous)}", remedy)
    found = _INVISIBLE_TOKENS.get(token.type) or _quote(token)
    return source.error(position(token), f"unexpected {found}", remedy)


def _quote(token: Token) -> str:
    return repr(str(token))[:_LONGEST_QUOTE]


def _choose_remedy(token: Token, expected: set[str], history: TokenHistory) -> str:
    if "CLAIM" in expected:  # The parser is between two statements.
        if token.type in INFIX_OPERATORS:
            return f"To go on from the line above, end that line with {token}."
        return f"A statement starts with {', '.join(sorted(STATEMENT_KEYWORDS)).lower()}."
    if "STRING" in expected:
        return 'Name the claim first: claim "name": A == B'
    if "COLON" in expected:
        return 'Put a colon after the name: claim "name": A == B'
    if "NAME" in expected:
        if "NUMBER" in expected:
            return "Put an operator or a number here."
        if token.type in STATEMENT_KEYWORDS or token.type == "THEN":
            return f"{token} is a keyword: choose another name."
        return "Put a name here."
    if _is_operator_missing(token, history):
        return "Put * or then between two factors, and a comma between two arguments."
    if history.open_brackets:
        bracket = history.open_brackets[-1]
        return f"Close the {bracket} at line {bracket.line}, column {bracket.column} first."
    if token.type in CLOSING_BRACKETS:
        return "Remove it, or open the bracket that it closes."
    if token.type in STATEMENT_KEYWORDS:
        return "Put each statement on its own line."
    return _STATEMENT_REMEDIES.get(history.keyword, "Give one expression, with no == or ~.")


def _is_operator_missing(token: Token, history: TokenHistory) -> bool:
    """Whether two values stand side by side, as in `2 L[1]`."""
    if history.previous is None or history.keyword in _STATEMENTS_WITHOUT_PRODUCTS:
        return False
    return history.previous.type in _VALUE_ENDS and token.type in _VALUE_STARTS
