"""The summary of a sweep, as text for a terminal and as blocks for a notebook."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from tabulate import tabulate

from fockcheck.sweeps.grid import Axes, count_digits_by_axis, describe_settings, format_value
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.plots.view import LOG
from fockcheck.sweeps.point import SweepPoint
from meanfield.support.layout import Block, Table

_MOST_ROWS_SHOWN = 24
_MOST_VALUES_SHOWN = 6
_MOST_NOTES_SHOWN = 5
_WIDTH = 100


class _Note(NamedTuple):
    text: str
    is_failure: bool


def describe_job(job: str) -> str:
    qualifier = JOBS[job].qualifier
    return f"{job}, {qualifier}" if qualifier else job


def describe_counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {status}" for status, count in counts.items() if count)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The attributes are those of a `Sweep`, and `columns` is its tidy table."""

    job: str
    axes: Axes
    points: Sequence[SweepPoint]
    columns: Mapping[str, list[Any]]
    counts: Mapping[str, int]
    computed: int

    def write_text(self) -> str:
        lines = [self._write_heading()]
        lines += [f"  {key} = {self._describe_axis(key)}" for key in self.axes]
        if table := self._build_table():
            alignment = ["right"] * len(table.header)
            if self._is_long:
                alignment[0] = "left"  # It holds the names of the columns.
            text = tabulate(table.rows, table.header, disable_numparse=True, colalign=alignment)
            lines += ["", text, ""]
        for remark in self._list_remarks():
            lines.append(textwrap.fill(remark, _WIDTH, subsequent_indent="  "))
        return "\n".join([*lines, self._write_tally()])

    def lay_out(self) -> list[Block]:
        axes = Table(rows=[(key, self._describe_axis(key)) for key in self.axes])
        blocks: list[Block] = [self._write_heading(), axes]
        if table := self._build_table():
            blocks.append(table)
        return [*blocks, *self._list_remarks(), self._write_tally()]

    @functools.cached_property
    def _digits(self) -> dict[str, int]:
        return count_digits_by_axis(self.axes)

    @property
    def _is_long(self) -> bool:
        return len(self.columns["status"]) > _MOST_ROWS_SHOWN

    def _write_heading(self) -> str:
        return f"Sweep of {describe_job(self.job)}"

    def _write_tally(self) -> str:
        stored = len(self.points) - self.computed
        origin = f" ({stored} from the store)" if stored else ""
        return f"Points: {describe_counts(self.counts)}{origin}."

    def _describe_axis(self, key: str) -> str:
        shown = [format_value(value, self._digits[key]) for value in self.axes[key]]
        if len(shown) > _MOST_VALUES_SHOWN:
            return f"{shown[0]}, {shown[1]}, ..., {shown[-1]} ({len(shown)} values)"
        return ", ".join(shown)

    def _build_table(self) -> Table | None:
        """A short table whole; of a long one, the range of each column."""
        if not any(point.rows for point in self.points):
            return None
        return self._tabulate_ranges() if self._is_long else self._tabulate_rows()

    def _tabulate_rows(self) -> Table:
        job = JOBS[self.job]
        varying_labels = [name for name in job.labels if len(set(self.columns[name]) - {None}) > 1]
        drawn = [name.removeprefix(LOG) for name in job.drawn]
        wanted = (*self.axes, *varying_labels, *drawn, "error", "status")
        names = [name for name in wanted if name in self.columns]
        cells = [[self._format_cell(name, cell) for cell in self.columns[name]] for name in names]
        return Table(header=names, rows=list(zip(*cells, strict=True)))

    def _tabulate_ranges(self) -> Table:
        rows = []
        for name in JOBS[self.job].columns:
            numbers = [cell for cell in self.columns.get(name, ()) if cell is not None]
            if numbers:
                least = self._format_cell(name, min(numbers))
                greatest = self._format_cell(name, max(numbers))
                rows.append((name, least, greatest))
        return Table(header=("column", "least", "greatest"), rows=rows)

    def _format_cell(self, name: str, cell: object) -> str:
        if cell is None:
            return ""
        return f"{cell:.0e}" if name == "error" else format_value(cell, self._digits.get(name))

    def _list_remarks(self) -> list[str]:
        """The commonest notes, failures first, and a warning if the points' releases differ."""
        points_with: dict[_Note, list[SweepPoint]] = {}
        for point in self.points:
            for text in point.notes:
                note = _Note(text, is_failure=point.status == "failed")
                points_with.setdefault(note, []).append(point)
        ranked = sorted(
            points_with, key=lambda note: (not note.is_failure, -len(points_with[note]))
        )
        remarks = []
        for note in ranked[:_MOST_NOTES_SHOWN]:
            kind = "FAILED" if note.is_failure else "Note"
            remarks.append(f"{kind} at {self._describe_place(points_with[note])}: {note.text}")
        if len(ranked) > _MOST_NOTES_SHOWN:
            left_out = len(ranked) - _MOST_NOTES_SHOWN
            remarks.append(f"--csv and --json have the other notes ({left_out}).")
        releases = sorted({point.release for point in self.points})
        if len(releases) > 1:
            listed = ", ".join(releases)
            remarks.append(f"The points come from several releases of fockcheck: {listed}.")
        return remarks

    def _describe_place(self, points: Sequence[SweepPoint]) -> str:
        first = describe_settings(points[0].settings, self._digits)
        if len(points) == 1:
            return first
        if len(points) == len(self.points):
            return "every point"
        return f"{first} and {len(points) - 1} more"
