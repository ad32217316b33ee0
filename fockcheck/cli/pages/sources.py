"""The text of `.pulse` files and of their claims, for a page to quote."""

from __future__ import annotations

import os
import re

from fockcheck.language.parser import parse_statements
from fockcheck.language.syntax import Source
from fockcheck.verify.verdict import Verdict
from meanfield.errors import InputError
from meanfield.files import read_text

_HEAD = re.compile(r"""\A\s*\w+\s*(?:"[^"]*"|[“„][^"“”]*["“”])\s*:""")


class Sources:
    """Reads each file once. One that is gone, or was a pipe, is quoted as nothing."""

    def __init__(self) -> None:
        self._files: dict[str | None, tuple[str, dict[int, str]]] = {}

    def quote_file(self, file: str | None) -> str:
        return self._load(file)[0]

    def quote_claim(self, claim: Verdict) -> str:
        """The statement that starts on the claim's line, without its keyword and name."""
        statement = self._load(claim.file)[1].get(claim.line or 0, "")
        return _HEAD.sub("", statement, count=1).strip()

    def _load(self, file: str | None) -> tuple[str, dict[int, str]]:
        if file not in self._files:
            try:
                self._files[file] = _split(file) if file and os.path.isfile(file) else ("", {})
            except InputError:
                self._files[file] = ("", {})
        return self._files[file]


def _split(file: str) -> tuple[str, dict[int, str]]:
    """The file's text, and that of each statement by its first line."""
    text = read_text(file)
    lines = text.split("\n")
    starts = [statement.at.line for statement in parse_statements(Source(file, text))]
    statements = {}
    for start, following in zip(starts, [*starts[1:], len(lines) + 1], strict=False):
        span = lines[start - 1 : following - 1]
        statements[start] = "\n".join(row for row in span if row.partition("#")[0].strip())
    return text, statements
