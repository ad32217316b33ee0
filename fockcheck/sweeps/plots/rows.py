"""What lines and maps both read from the rows of the tidy table."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from fockcheck.sweeps.plots.view import LOG
from fockcheck.sweeps.point import Row

Groups = dict[tuple[Hashable, ...], list[Row]]

# The mark on a point for which `is_doubtful` holds.
CROSS: dict[str, Any] = {"marker": "x", "linestyle": "", "markersize": 5, "markeredgewidth": 0.8}


def group_rows(rows: Iterable[Row], names: Sequence[str]) -> Groups:
    """The rows by their values under these names, in the order in which those first occur."""
    groups: Groups = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return groups


def read_column(rows: Iterable[Any], column: str) -> list[float]:
    """The numbers to draw. On a log scale, a size below its own error is drawn at that error."""
    if not column.startswith(LOG):
        return [float(row[column]) for row in rows]
    name = column.removeprefix(LOG)
    sizes = (max(abs(row[name]), row["error"]) for row in rows)
    return [size or math.nan for size in sizes]  # An exact zero has no place on that scale.


def label_column(rows: Iterable[Row], column: str) -> str:
    """The column's name, between bars if a log scale hides a minus sign."""
    name = column.removeprefix(LOG)
    hides_a_sign = column.startswith(LOG) and min(read_column(rows, name)) < 0
    return f"|{name}|" if hides_a_sign else name


def is_doubtful(rows: Iterable[Row]) -> bool:
    """Whether a row is unconverged or missed. A claim that is `met` is not, if others miss."""
    return any(row["status"] != "ok" and not row.get("met") for row in rows)


def escape_mathematics(text: str) -> str:
    """A claim's name is text, even between dollar signs."""
    return text.replace("$", r"\$")
