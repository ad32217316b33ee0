"""A `.pulse` file as an encoding and a list of claims."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression
from fockcheck.language.claim import Claim, format_claim, tabulate_claims
from fockcheck.language.reader import Reader
from fockcheck.language.syntax import Source
from fockcheck.limits import DEFAULT_MAX_STEPS
from meanfield.support.files import FilePath, read_text
from meanfield.support.layout import Table, render_html


@dataclass(frozen=True, eq=False)
class Program:
    """A `.pulse` file that has been read. Its claims are not yet decided.

    Attributes:
        file: The name of the file, as it was given.
        encoding: How the wires hold the logical qubits.
        claims: Each `claim` and `refute`, in the order of the text.
        definitions: By name, the symbols, the outcomes, and each `let` that stands for an operator
            or a number.
    """

    file: str
    encoding: Encoding
    claims: tuple[Claim, ...]
    definitions: Mapping[str, Expression]

    @property
    def wires(self) -> int:
        """The number of wires."""
        return self.encoding.wires

    def _list_settings(self) -> dict[str, str]:
        settings = {
            "file": self.file,
            "wires": str(self.wires),
            "encoding": self.encoding.name,
            "logical qubits": str(self.encoding.qubits),
        }
        if self.definitions:
            settings["definitions"] = ", ".join(self.definitions)
        return settings

    def _repr_html_(self) -> str:
        tables = [Table(list(self._list_settings().items()))]
        if self.claims:
            tables.append(tabulate_claims(self.claims))
        return render_html(tables)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        settings = [f"{label}: {value}" for label, value in self._list_settings().items()]
        printer.text("\n".join([*settings, *map(format_claim, self.claims)]))


def load_program(path: FilePath, *, max_steps: int = DEFAULT_MAX_STEPS) -> Program:
    """Read a `.pulse` file. Nothing is decided yet.

    Args:
        path: The file.
        max_steps: The limit on the steps of exact arithmetic, for each statement.

    Returns:
        Its encoding, claims and definitions.

    Raises:
        InputError: If the file cannot be read, is not a valid program, or passes a limit.
    """
    return parse_program(read_text(path), file=os.fspath(path), max_steps=max_steps)


def parse_program(
    text: str, *, file: str = "<program>", max_steps: int = DEFAULT_MAX_STEPS
) -> Program:
    r"""Read the text of a `.pulse` file. Nothing is decided yet.

    Args:
        text: The program.
        file: The name by which errors and claims refer to it.
        max_steps: The limit on the steps of exact arithmetic, for each statement.

    Returns:
        Its encoding, claims and definitions.

    Raises:
        InputError: If it is not a valid program, or passes a limit. The error gives the line and
            the column.

    Examples:
        >>> parse_program('wires 3\nclaim "square": L[1]^2 == 1').claims[0].name
        'square'
    """
    reader = Reader(Source(file, text), max_steps)
    definitions = {
        name: value for name, value in reader.scope.own_values() if isinstance(value, Expression)
    }
    return Program(file, reader.encoding, tuple(reader.claims), definitions)
