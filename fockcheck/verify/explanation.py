"""The result of `explain`, as values, as text, as tables and as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tabulate import tabulate

from fockcheck.algebra.scalars.printing import language_text, sympy_text
from fockcheck.verify.evidence import optional_text
from meanfield.support.layout import Block, Table
from meanfield.support.results import Result

_OPERATOR_TITLE = "On the wires"
_MATRIX_TITLE = "Matrix (a column is the image of its state)"
_MAJORANAS_TITLE = "Majoranas, under U·γ·U⁻¹"


@dataclass(frozen=True)
class Explanation(Result):
    """What an operator U does. A part is None where it has no meaning or would be too large.

    Attributes:
        summary: What it is, in a sentence or two.
        gate: Its name on the code space, as a product of gates in the pulse language.
        scalar: The sympy number c for which it is c times `gate` there.
        operator: Its sum of products of Majoranas, as text that is cut short if it is long. None
            if it names a logical gate.
        basis: The labels of the states of `matrix`: those of the code if the operator keeps to
            the code space, and otherwise those of the manifold.
        matrix: Its sympy matrix, in which a column is the image of its state.
        majoranas: The text of U·γ·U⁻¹, by the name of each Majorana γ.
        notes: Warnings, the values at which it is defined, and why parts are left out.
    """

    summary: str
    gate: str | None = None
    scalar: Any = None
    operator: str | None = None
    basis: tuple[str, ...] | None = None
    matrix: Any = None
    majoranas: Mapping[str, str] | None = None
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        paragraphs = ["\n".join([self.summary, *self.notes])]
        if self.operator is not None:
            paragraphs.append(f"{_OPERATOR_TITLE}: {self.operator}")
        if self.basis is not None:
            table = tabulate(
                self._format_entries(),
                headers=self.basis,
                showindex=self.basis,
                disable_numparse=True,
                stralign="right",
            )
            paragraphs.append(f"{_MATRIX_TITLE}:\n{table}")
        if self.majoranas is not None:
            lines = [f"  {' -> '.join(row)}" for row in _list_moves(self.majoranas)]
            paragraphs.append("\n".join([f"{_MAJORANAS_TITLE}:", *lines]))
        return "\n\n".join(paragraphs)

    def _lay_out(self) -> list[Block]:
        blocks: list[Block] = [self.summary, *self.notes]
        if self.operator is not None:
            blocks.append(Table([(_OPERATOR_TITLE, self.operator)]))
        if self.basis is not None:
            labelled = zip(self.basis, self._format_entries(), strict=True)
            rows = [(state, *entries) for state, entries in labelled]
            blocks.append(Table(rows, header=("", *self.basis), caption=_MATRIX_TITLE))
        if self.majoranas is not None:
            moves = _list_moves(self.majoranas)
            blocks.append(Table(moves, header=("γ", "goes to"), caption=_MAJORANAS_TITLE))
        return blocks

    def _format_entries(self) -> list[list[str]]:
        return [[language_text(entry) for entry in row] for row in self.matrix.tolist()]

    def to_dict(self) -> dict[str, Any]:
        matrix = None
        if self.matrix is not None:
            matrix = [[sympy_text(entry) for entry in row] for row in self.matrix.tolist()]
        return {
            "summary": self.summary,
            "gate": self.gate,
            "scalar": optional_text(self.scalar),
            "operator": self.operator,
            "basis": None if self.basis is None else list(self.basis),
            "matrix": matrix,
            "majoranas": None if self.majoranas is None else dict(self.majoranas),
            "notes": list(self.notes),
        }


def _list_moves(images: Mapping[str, str]) -> list[tuple[str, ...]]:
    """Each Majorana that moves, with its image; and then one remark on any that stay."""
    rows: list[tuple[str, ...]] = [(name, image) for name, image in images.items() if name != image]
    if len(rows) < len(images):
        rows.append(("every other stays",) if rows else ("none moves",))
    return rows
