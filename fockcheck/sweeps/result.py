"""The result of a sweep: its table, its summary and its figure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fockcheck.sweeps.grid import count_points
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.plan import Plan
from fockcheck.sweeps.plots.figure import draw_sweep
from fockcheck.sweeps.plots.view import build_view
from fockcheck.sweeps.point import STATUSES, Row, SweepPoint
from fockcheck.sweeps.summary import Summary, describe_counts, describe_job
from meanfield.device import Device, parse_device
from meanfield.support.files import FilePath
from meanfield.support.layout import Block
from meanfield.support.plotting import CurveResult, make_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep(CurveResult):
    """One job's results over a grid of devices, from `run_sweep` or `load_sweep`.

    Attributes:
        points: The points that have ended, in the order of the grid: the last axis changes fastest.
        computed: How many of them this call ran. The rest came from the store.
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
        """The rows of the tidy table. A point with no rows of its own still gets one."""
        return [
            {**point.settings, **row, "status": point.status, "notes": " ".join(point.notes)}
            for point in self.points
            for row in point.rows or [{}]
        ]

    def to_columns(self) -> dict[str, list[Any]]:
        """The tidy table, which `pandas.DataFrame` takes as it is.

        Returns:
            The axes, the job's labels and columns, `status` and `notes`, by name. A failed point
            has one row, with None for what is missing.
        """
        job = JOBS[self.job]
        records = self._list_records()
        # A store from another release may have other columns than the job has now.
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
        """Draw a panel for each column, and save the figure if a path is given.

        Seeds are averaged. A map of the `invariant` of "modes" names the phases.

        Args:
            path: A file that ends in .png, .pdf or .svg.
            columns: The columns to draw, if not the job's usual ones. "log:splitting" draws
                |splitting| on a log scale.
            where: The one value to keep of an axis or a label, as in `{"wire": 1}`.
            style: "lines" against the first axis, "map" for a heat map of the first two, or "auto"
                for a map if the second axis has too many values for lines.

        Returns:
            The matplotlib figure, which a notebook shows inline.

        Raises:
            InputError: The sweep has no such column, axis, label or value; a map lacks a second
                axis; there is nothing to draw; or the path is unfit or cannot be written.
        """
        view = build_view(self.job, self.axes, columns=columns, where=where or {}, style=style)
        title = f"{describe_job(self.job)}: {describe_counts(self.counts)}"
        return make_figure(lambda: draw_sweep(view, self._list_records(), title), path)

    def _summarize(self) -> Summary:
        return Summary(
            job=self.job,
            axes=self.axes,
            points=self.points,
            columns=self.to_columns(),
            counts=self.counts,
            computed=self.computed,
        )

    def __str__(self) -> str:
        return self._summarize().write_text()

    def _lay_out(self) -> list[Block]:
        return self._summarize().lay_out()
