"""What a sweep's figure shows: which columns, against which axes, in which panels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from fockcheck.sweeps.grid import (
    SEED,
    Axes,
    Value,
    count_digits,
    count_digits_by_axis,
    format_value,
    resolve_key,
)
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.jobs.job import Categories
from fockcheck.sweeps.point import Cell, Row
from meanfield.support.checks import check_choice, make_plain, suggest
from meanfield.support.errors import InputError
from meanfield.support.plotting import COLOURS

LOG = "log:"  # Before a column's name, it asks for the column's size on a log scale.
STYLES = ("auto", "lines", "map")


@dataclass(frozen=True, kw_only=True)
class View:
    """A checked request for a figure.

    Attributes:
        columns: The columns to draw, each with or without `LOG`.
        categories: Those columns that are coloured by name. Lines have none.
        axes: The sweep's axes.
        digits: The significant digits with which each axis is printed.
        x: The axis that runs across.
        y: The axis that runs up a map, or None for lines.
        others: The labels and the axes left, which make curves and panels. The seed is not one.
        where: The one value that is kept of some axes and labels.
    """

    columns: tuple[str, ...]
    categories: Mapping[str, Categories]
    axes: Axes
    digits: dict[str, int]
    x: str
    y: str | None
    others: tuple[str, ...]
    where: dict[str, Value]

    @property
    def is_map(self) -> bool:
        return self.y is not None

    def select(self, records: Iterable[Row]) -> list[Row]:
        """The rows to draw. A failed point has no labels, and is left out."""
        kept = [record for record in records if record["status"] != "failed"]
        for name, wanted in self.where.items():
            known = list(dict.fromkeys(record[name] for record in kept))
            found = _find_value(name, wanted, known) if known else None
            kept = [record for record in kept if record[name] == found]
        return kept


def build_view(
    job_name: str,
    axes: Axes,
    *,
    columns: str | Sequence[str],
    where: Mapping[str, Value],
    style: str,
) -> View:
    """Check a request for a figure. It needs no results, so it can be refused before they exist."""
    check_choice("style", style, STYLES)
    job = JOBS[job_name]
    chosen = _choose_columns(job_name, columns)
    fixed = {
        _resolve_name(name, job.labels, axes): make_plain(value) for name, value in where.items()
    }
    for key, value in fixed.items():
        if key in axes:
            _find_value(key, value, axes[key])
    x, *rest = _list_free_axes(axes, fixed)
    if style == "map" and not rest:
        cause = f"a map needs two varied keys besides the seed, got only {x}"
        raise InputError(cause, "Draw lines, or vary another key.")
    if style == "auto":
        has_too_many_curves = bool(rest) and len(axes[rest[0]]) > len(COLOURS)
        style = "map" if has_too_many_curves else "lines"
    y = rest.pop(0) if style == "map" else None
    return View(
        columns=chosen,
        categories=job.categories if style == "map" else {},
        axes=axes,
        digits=count_digits_by_axis(axes),
        x=x,
        y=y,
        others=(*job.labels, *rest),
        where=fixed,
    )


def _choose_columns(job_name: str, columns: str | Sequence[str]) -> tuple[str, ...]:
    job = JOBS[job_name]
    asked = (columns,) if isinstance(columns, str) else tuple(columns)
    for column in asked:
        name = column.removeprefix(LOG)
        if name not in job.columns:
            cause = f"{job_name} has no column {name!r} to draw"
            raise InputError(cause, suggest(name, job.columns))
    return asked or job.drawn


def _list_free_axes(axes: Axes, fixed: Mapping[str, Value]) -> list[str]:
    """The axes that still vary. The seed counts only if no other does; if none does, all count."""
    varying = [key for key, values in axes.items() if len(values) > 1 and key not in fixed]
    without_seed = [key for key in varying if key != SEED]
    return without_seed or varying or list(axes)


def _resolve_name(name: str, labels: tuple[str, ...], axes: Axes) -> str:
    known = [*labels, *axes]
    if name not in known and f"wire.{name}" not in known:
        raise InputError(f"the sweep has no axis or label {name!r}", suggest(name, known))
    return name if name in labels else resolve_key(name)


def _find_value(name: str, wanted: Value, known: Sequence[Cell]) -> Cell:
    """The value that is meant: an equal one, or else the only one that prints as it does."""
    try:
        number: Value = float(wanted)
    except (TypeError, ValueError, OverflowError):
        number = wanted
    digits = count_digits(known)
    texts = {value: format_value(value, digits) for value in known}
    matches: list[Cell] = [value for value in known if value in (wanted, number)]
    if not matches:
        matches = [value for value in known if texts[value] == format_value(number, digits)]
    if len(matches) != 1:
        raise InputError(f"the sweep has no {name} = {wanted}", suggest(wanted, texts.values()))
    return matches[0]
