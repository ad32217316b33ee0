"""The exception for a user's mistakes, shared by both packages."""

from __future__ import annotations

from dataclasses import dataclass

_EXCERPT_WIDTH = 100


@dataclass(frozen=True)
class Location:
    """A place in a user's file. Lines and columns count from 1; `text` is that line."""

    file: str
    line: int | None = None
    column: int | None = None
    text: str | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def excerpt(self) -> list[str]:
        """The line, cut to a screen's width around the column, with a caret under it."""
        if self.text is None:
            return []
        offset = (self.column or 1) - 1
        start = max(0, offset - _EXCERPT_WIDTH // 2) if offset >= _EXCERPT_WIDTH else 0
        shown = "".join(
            character if character.isprintable() else " "
            for character in self.text[start : start + _EXCERPT_WIDTH]
        )
        return [shown, " " * (offset - start) + "^"] if self.column else [shown]


class InputError(ValueError):
    """Input that cannot be used: what is wrong, how to mend it and, if known, where.

    Attributes:
        cause: The rule that was broken, and what was received.
        remedy: What to do about it.
        location: The `file`, and the `line` and `column` from 1 where they are known; or None.

    Examples:
        >>> print(InputError("no wire 4", "Use 1 to 3.", Location("a.pulse", 2, 3, "L[4]")))
        a.pulse:2:3: no wire 4
            L[4]
              ^
        Use 1 to 3.
    """

    def __init__(self, cause: str, remedy: str, location: Location | None = None) -> None:
        super().__init__(cause, remedy, location)
        self.cause = cause
        self.remedy = remedy
        self.location = location

    def __str__(self) -> str:
        if self.location is None:
            return f"{self.cause}\n{self.remedy}"
        excerpt = [f"    {line}" for line in self.location.excerpt()]
        return "\n".join([f"{self.location}: {self.cause}", *excerpt, self.remedy])
