"""One claim of a program: read, but not yet decided."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fockcheck.algebra.expression import Expression
from meanfield.support.errors import Location
from meanfield.support.layout import Table, render_html


@dataclass(frozen=True, eq=False)
class Claim:
    """`left == right` or `left ~ right`, wherever nothing in `nonzero` vanishes.

    Attributes:
        name: What the program calls it, without the quotes.
        left: The left side.
        relation: "==" for equality, or "~" for equality up to a scalar that is not zero.
        right: The right side.
        expected: True under `claim`, and False under `refute`.
        nonzero: The number a − b for each `assume a != b` above it.
        location: The `file`, `line` and `column` of its keyword.
        statement: The two sides and the relation, as text of the pulse language on one line.
    """

    name: str
    left: Expression
    relation: str
    right: Expression
    expected: bool
    nonzero: tuple[Expression, ...]
    location: Location
    statement: str

    def _repr_html_(self) -> str:
        return render_html([tabulate_claims([self], caption=self.location.file)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(format_claim(self))


def format_claim(claim: Claim) -> str:
    """The claim as a line of a program, with its assumptions in a comment."""
    line = f'{_keyword(claim)} "{claim.name}": {claim.statement}'
    return f"{line}  # assuming {_assumptions_text(claim)}" if claim.nonzero else line


def tabulate_claims(claims: Sequence[Claim], caption: str = "") -> Table:
    header = ["line", "kind", "name", "statement"]
    rows = [
        [str(claim.location.line), _keyword(claim), claim.name, claim.statement] for claim in claims
    ]
    if any(claim.nonzero for claim in claims):
        header.append("assuming")
        for row, claim in zip(rows, claims, strict=True):
            row.append(_assumptions_text(claim))
    return Table(rows, header, caption)


def _keyword(claim: Claim) -> str:
    return "claim" if claim.expected else "refute"


def _assumptions_text(claim: Claim) -> str:
    return ", ".join(f"{number!r} != 0" for number in claim.nonzero)
