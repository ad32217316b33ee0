"""The result of a sweep: its table, its summary and its figure."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from tabulate import tabulate

from fockcheck.sweeps.figure import draw_sweep
from fockcheck.sweeps.grid import count_digits, count_points, describe_settings, format_value
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.plan import Plan
from fockcheck.sweeps.point import STATUSES, Row, SweepPoint
from fockcheck.sweeps.view import LOG, build_view
from meanfield.device import Device, parse_device
from meanfield.support.files import FilePath
from meanfield.support.plotting import CurveResult, make_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS_SHOWN = 24
_MOST_VALUES_SHOWN = 6
_MOST_NOTES_SHOWN = 5
_WIDTH = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep(CurveResult):
    """The `points` that have ended, in the order of the grid: the last axis changes fastest.

    `computed` counts those that this call ran; the rest came from the store.
    """

    points: tuple[SweepPoint, ...] = field(repr=False)
    computed: int
    _plan: Plan = field(repr=False)

    @property
    def job(self) -> str:
        """The name of the job, such as "modes"."""
        return self._plan.job

    @property
    def device(self) -> Device:
        """The device before any key is varied."""
        return parse_device(self._plan.device)

    @property
    def axes(self) -> dict[str, tuple[int | float | str, ...]]:
        """The values of each key. Seeds are the last, "disorder.seed"."""
        return dict(self._plan.axes)

    @property
    def counts(self) -> dict[str, int]:
        """How many points are "ok", "unconverged", "missed", "failed" and "pending"."""
        found = Counter(point.status for point in self.points)
        pending = count_points(self._plan.axes) - len(self.points)
        return {status: found[status] for status in STATUSES} | {"pending": pending}

    @property
    def is_ok(self) -> bool:
        """Whether every point of the grid is "ok"."""
        return self.counts["ok"] == count_points(self._plan.axes)

    def _list_records(self) -> list[Row]:
        return [
            {**point.settings, **row, "status": point.status, "notes": " ".join(point.notes)}
            for point in self.points
            for row in point.rows or [{}]
        ]

    def to_columns(self) -> dict[str, list[Any]]:
        """The tidy table: the axes, the job's labels and columns, `status` and `notes`.

        A failed point has one row, with None for what is missing.
        """
        job, records = JOBS[self.job], self._list_records()
        found = dict.fromkeys(name for point in self.points for row in point.rows for name in row)
        names = [*self.axes, *(found or job.labels + job.columns), "status", "notes"]
        return {name: [record.get(name) for record in records] for name in names}

    def to_dict(self) -> dict[str, Any]:
        return {
            "job": self.job,
            "device": self._plan.device,
            "program": self._plan.program,
            "options": dict(self._plan.options),
            "axes": {key: list(values) for key, values in self.axes.items()},
            "counts": self.counts,
            "computed": self.computed,
            "points": [
                {
                    "settings": dict(point.settings),
                    "status": point.status,
                    "rows": [dict(row) for row in point.rows],
                    "notes": list(point.notes),
                    "release": point.release,
                }
                for point in self.points
            ],
        }

    def draw(self) -> Figure:
        return self.plot()

    def plot(
        self,
        path: FilePath | None = None,
        *,
        columns: str | Sequence[str] = (),
        where: Mapping[str, int | float | str] | None = None,
        style: str = "auto",
    ) -> Figure:
        """The figure, which is also saved if a .png, .pdf or .svg `path` is given.

        It has a panel for each of `columns`; "log:splitting" draws |splitting| on a log scale.
        `where` keeps one value of an axis or a label. `style` is "lines", "map" for a heat map of
        the first two axes, or "auto". Seeds are averaged.
        """
        view = build_view(self.job, self.axes, columns=columns, where=where or {}, style=style)
        title = f"{self._name_job()}: {self._count_in_words()}"
        return make_figure(lambda: draw_sweep(view, self._list_records(), title), path)

    def _name_job(self) -> str:
        return self.job + (", calibrated anew at each point" if self.job == "simulate" else "")

    def _count_in_words(self) -> str:
        return ", ".join(f"{count} {status}" for status, count in self.counts.items() if count)

    def __str__(self) -> str:
        lines = [f"Sweep of {self._name_job()}"]
        digits = {key: count_digits(values) for key, values in self.axes.items()}
        for key, values in self.axes.items():
            shown = [format_value(value, digits[key]) for value in values]
            if len(shown) > _MOST_VALUES_SHOWN:
                shown[2:] = ["...", f"{shown[-1]} ({len(values)} values)"]
            lines.append(f"  {key} = {', '.join(shown)}")
        if any(point.rows for point in self.points):
            lines += ["", self._tabulate(digits), ""]
        lines += [
            textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in self._remark(digits)
        ]
        stored = len(self.points) - self.computed
        origin = f" ({stored} from the store)" if stored else ""
        return "\n".join([*lines, f"Points: {self._count_in_words()}{origin}."])

    def _tabulate(self, digits: Mapping[str, int]) -> str:
        """A short table whole; of a long one, the range of each column."""
        job, table = JOBS[self.job], self.to_columns()
        if len(table["status"]) <= _MOST_ROWS_SHOWN:
            labels = [name for name in job.labels if len(set(table[name]) - {None}) > 1]
            drawn = [name.removeprefix(LOG) for name in job.drawn]
            names = [n for n in (*self.axes, *labels, *drawn, "error", "status") if n in table]
            shown = {
                name: [_format_cell(name, cell, digits.get(name)) for cell in table[name]]
                for name in names
            }
            return tabulate(shown, "keys", disable_numparse=True, stralign="right")
        ranges = [
            [name, _format_cell(name, min(numbers)), _format_cell(name, max(numbers))]
            for name in job.columns
            if (numbers := [cell for cell in table.get(name, ()) if cell is not None])
        ]
        heads, align = ["column", "least", "greatest"], ["left", "right", "right"]
        return tabulate(ranges, heads, disable_numparse=True, colalign=align)

    def _remark(self, digits: Mapping[str, int]) -> Iterator[str]:
        """The commonest notes, failures first, each with the first point that has it."""
        holders: dict[tuple[bool, str], list[SweepPoint]] = {}
        for point in self.points:
            for note in point.notes:
                holders.setdefault((point.status != "failed", note), []).append(point)
        ranked = sorted(holders.items(), key=lambda entry: (entry[0][0], -len(entry[1])))
        for (is_mild, note), points in ranked[:_MOST_NOTES_SHOWN]:
            others = f" and {len(points) - 1} more" if len(points) > 1 else ""
            place = f"{describe_settings(points[0].settings, digits)}{others}"
            place = "every point" if others and len(points) == len(self.points) else place
            yield f"{'Note' if is_mild else 'FAILED'} at {place}: {note}"
        if len(ranked) > _MOST_NOTES_SHOWN:
            yield f"--csv and --json have the other notes ({len(ranked) - _MOST_NOTES_SHOWN})."
        if len(releases := sorted({point.release for point in self.points})) > 1:
            yield f"The points come from several releases of fockcheck: {', '.join(releases)}."


def _format_cell(name: str, cell: object, digits: int | None = None) -> str:
    if cell is None:
        return ""
    return f"{cell:.0e}" if name == "error" else format_value(cell, digits)
