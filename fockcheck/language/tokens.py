"""The kinds of token, as `grammar.lark` names them, and what the parser remembers of those read."""

from __future__ import annotations

from dataclasses import dataclass, field

from lark import Token

from fockcheck.language.syntax import Position

OPENING_BRACKETS = {"LPAR", "LSQB"}
CLOSING_BRACKETS = {"RPAR", "RSQB"}
STATEMENT_KEYWORDS = {"WIRES", "ENCODING", "SYMBOL", "OUTCOME", "LET", "ASSUME", "CLAIM", "REFUTE"}
INFIX_OPERATORS = {"PLUS", "MINUS", "TIMES", "OVER", "CARET", "THEN"}

_CONTINUING_A_LINE = {*INFIX_OPERATORS, "RELATION", "_UNEQUAL", "EQUAL", "COLON", "COMMA"}


def position(token: Token) -> Position:
    return Position(token.line or 1, token.column or 1)


@dataclass
class TokenHistory:
    """`keyword` is the kind of the token that began the present statement."""

    previous: Token | None = None
    keyword: str = ""
    open_brackets: list[Token] = field(default_factory=list)

    def record(self, token: Token) -> None:
        """Call this once the parser has accepted the token, so that the brackets match."""
        self.previous = token
        if token.type in STATEMENT_KEYWORDS:
            self.keyword = token.type
        elif token.type in OPENING_BRACKETS:
            self.open_brackets.append(token)
        elif token.type in CLOSING_BRACKETS:
            self.open_brackets.pop()

    @property
    def statement_continues(self) -> bool:
        """Whether a line end at this place leaves the statement open."""
        if self.open_brackets:
            return True
        return self.previous is not None and self.previous.type in _CONTINUING_A_LINE
