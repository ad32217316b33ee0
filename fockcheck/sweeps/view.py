"""What a sweep's figure shows: which columns, against which axes, in which panels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from fockcheck.sweeps.grid import SEED, Axes, Value, count_digits, format_value, resolve_key
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.point import Cell, Row
from meanfield.support.checks import check_choice, make_plain, suggest
from meanfield.support.errors import InputError
from meanfield.support.plotting import COLOURS

LOG = "log:"
STYLES = ("auto", "lines", "map")


@dataclass(frozen=True, kw_only=True)
class View:
    """Lines against the axis `x`, or a map if there is a `y`, of the rows that match `where`.

    `others` are the labels and axes left, which make curves and panels. The seed is none of them.
    """

    columns: tuple[str, ...]
    axes: Axes
    x: str
    y: str | None
    others: tuple[str, ...]
    where: dict[str, Value]
    digits: dict[str, int]

    def select(self, records: Iterable[Row]) -> list[Row]:
        """The rows to draw. A failed point has no labels, and is left out."""
        kept = [record for record in records if record["status"] != "failed"]
        for name, wanted in self.where.items():
            known = list(dict.fromkeys(record[name] for record in kept))
            found = _find_value(name, wanted, known) if known else None
            kept = [record for record in kept if record[name] == found]
        return kept


def build_view(
    job: str, axes: Axes, *, columns: str | Sequence[str], where: Mapping[str, Value], style: str
) -> View:
    """Check a request for a figure. It needs no results, so it can be refused before they exist."""
    check_choice("style", style, STYLES)
    _, labels, known, drawn = JOBS[job]
    chosen = (columns,) if isinstance(columns, str) else tuple(columns) or drawn
    for column in chosen:
        if (name := column.removeprefix(LOG)) not in known:
            raise InputError(f"{job} has no column {name!r} to draw", suggest(name, known))
    fixed = {_resolve_name(name, labels, axes): make_plain(value) for name, value in where.items()}
    for key in fixed.keys() & axes.keys():
        _find_value(key, fixed[key], axes[key])
    free = [key for key, values in axes.items() if len(values) > 1 and key not in fixed]
    x, *rest = [key for key in free if key != SEED] or free or axes
    if style == "map" and not rest:
        cause = f"a map needs two varied keys besides the seed, got only {x}"
        raise InputError(cause, "Draw lines, or vary another key.")
    is_map = style == "map" or (style == "auto" and rest and len(axes[rest[0]]) > len(COLOURS))
    y = rest.pop(0) if is_map else None
    digits = {key: count_digits(values) for key, values in axes.items()}
    others = (*labels, *rest)
    return View(columns=chosen, axes=axes, x=x, y=y, others=others, where=fixed, digits=digits)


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
    equal: list[Cell] = [value for value in known if value in (wanted, number)]
    digits = count_digits(known)
    texts = {value: format_value(value, digits) for value in known}
    alike = equal or [value for value in known if texts[value] == format_value(number, digits)]
    if len(alike) != 1:
        remedy = suggest(wanted, texts.values())
        raise InputError(f"the sweep has no {name} = {wanted}", remedy)
    return alike[0]
