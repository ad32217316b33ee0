"""A result laid out for a notebook or a page: paragraphs, tables and fixed-width text.

Everything here is text. It is escaped on the way to HTML, so a user's names cannot become markup.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import TypeAlias


@dataclass(frozen=True)
class Table:
    """Cells that are already formatted. With no `header`, the first cell names its row."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    caption: str = ""


@dataclass(frozen=True)
class FixedWidth:
    """Text whose spaces and line breaks matter, such as a matrix or a program."""

    text: str


Block: TypeAlias = str | Table | FixedWidth

# Notebooks align cells to the right, and would typeset whatever stands between dollar signs.
_CELL_STYLE = "text-align: left; vertical-align: top; white-space: pre-wrap"
_CLASSES = "fockcheck-result tex2jax_ignore mathjax_ignore"


def render_html(blocks: Iterable[Block]) -> str:
    """The blocks as one HTML element."""
    body = "\n".join(map(_render_block, blocks))
    return f'<div class="{_CLASSES}">\n{body}\n</div>'


def _render_block(block: Block) -> str:
    if isinstance(block, Table):
        return _render_table(block)
    if isinstance(block, FixedWidth):
        return f"<pre>{escape(block.text)}</pre>"
    return f"<p>{escape(block)}</p>"


def _render_table(table: Table) -> str:
    lines = ["<table>"]
    if table.caption:
        lines.append(f'<caption style="caption-side: top">{escape(table.caption)}</caption>')
    if table.header:
        lines.append(f"<thead><tr>{_render_cells('th', table.header)}</tr></thead>")
    first_tag = "td" if table.header else "th"
    lines.append("<tbody>")
    for row in table.rows:
        lines.append(f"<tr>{_render_cells(first_tag, row[:1])}{_render_cells('td', row[1:])}</tr>")
    lines.append("</tbody></table>")
    return "\n".join(lines)


def _render_cells(tag: str, cells: Iterable[str]) -> str:
    return "".join(f'<{tag} style="{_CELL_STYLE}">{escape(cell)}</{tag}>' for cell in cells)
