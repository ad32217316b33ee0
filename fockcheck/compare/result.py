"""The result of `compare_engines`: a table, curves, and a plain statement of where they differ."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fockcheck.compare.figure import describe_interaction, draw_comparison
from fockcheck.compare.findings import explain_ground_state, judge_agreement, judge_theory
from fockcheck.compare.quantities import EXACT, FREE_THEORY, QUANTITIES, ZERO_IF_REAL, Side
from fockcheck.compare.rows import Row, Yardstick, build_row
from fockcheck.exact.model import find_energy_unit
from fockcheck.exact.wording import describe_device_size
from meanfield import Device
from meanfield.device.terms import list_wire_terms
from meanfield.support.arrays import Reals
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult
from meanfield.support.wording import format_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINE_WIDTH = 100
_PRINTED_STEP = 1e-6  # The last digit in the table, in the quantity's natural unit.


class _Place(NamedTuple):
    """The columns of the CSV file that say what a row's values are."""

    quantity: str
    wire: int | None
    axis: str | None
    position: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison(CurveResult):
    """Exact results beside those of mean-field theory.

    With no interaction there is one theory, "meanfield"; otherwise "pairing" and "hfb". Energies
    are in the device's unit.

    Attributes:
        device: The device that was solved.
        threshold: The fraction by which a theory of an interaction may be off before it is said to
            part from the exact result.
    """

    device: Device
    threshold: float
    _exact: Side = field(repr=False)
    _theories: Mapping[str, Side] = field(repr=False)
    _axes: Mapping[str, Reals] = field(repr=False)

    @property
    def _sides(self) -> dict[str, Side]:
        return {EXACT: self._exact, **self._theories}

    @property
    def _is_free(self) -> bool:
        return FREE_THEORY in self._theories

    @functools.cached_property
    def _yardstick(self) -> Yardstick:
        threshold = 0.0 if self._is_free else self.threshold
        return Yardstick(threshold=threshold, energy_unit=find_energy_unit(self.device))

    @functools.cached_property
    def _quantities(self) -> list[str]:
        terms = list_wire_terms(self.device)
        is_real = not (terms.J.imag.any() or terms.delta.imag.any())
        left_out = ZERO_IF_REAL if is_real else ()
        return [name for name in QUANTITIES if name in self._exact.values and name not in left_out]

    @functools.cached_property
    def _rows(self) -> list[Row]:
        return [
            build_row(
                quantity,
                self._exact,
                self._theories,
                own_theory=FREE_THEORY if self._is_free else self.device.wire.theory,
                axes=self._axes,
                yardstick=self._yardstick,
            )
            for quantity in self._quantities
        ]

    @property
    def curves(self) -> dict[str, dict[str, Reals]]:
        """curves[quantity]["exact" or a theory]: a row per wire (or one row), a column per point.

        The imaginary parts of the pair amplitude and correlation are listed only if H is complex.
        """
        return {
            quantity: {name: side.values[quantity] for name, side in self._sides.items()}
            for quantity in self._quantities
        }

    @property
    def rows(self) -> list[dict[str, Any]]:
        """For each `quantity`: `exact`, `meanfield` (the device's theory) and their `difference`.

        A curve is given `where` that difference, mean field minus exact, is largest. `error` is the
        numerical error of the two together. `theories` holds each theory's `value` there, its
        `largest_difference` anywhere, and whether it `parts` from the exact result: None if the
        difference is too large to pass, but within the numerical error.
        """
        return [asdict(row) for row in self._rows]

    @property
    def is_sound(self) -> bool:
        """Whether every calculation converged and, with no interaction, the engines agree."""
        if self._is_free and any(row.theories[FREE_THEORY].parts for row in self._rows):
            return False
        return all(side.converged for side in self._sides.values())

    @property
    def findings(self) -> list[str]:
        """Sentences that say in which quantities each theory differs from the exact result."""
        if self._is_free:
            return [judge_agreement(self._rows, self._yardstick)]
        verdicts = [judge_theory(self._rows, name, self.threshold) for name in self._theories]
        has_imposed_gap = list_wire_terms(self.device).has_imposed_gap
        remarks = explain_ground_state(self._exact, self._theories, has_imposed_gap=has_imposed_gap)
        return [*verdicts, *remarks]

    @property
    def notes(self) -> list[str]:
        """What was left out and why, and each engine's warnings."""
        return [f"{name}: {note}" for name, side in self._sides.items() for note in side.notes]

    @property
    def _title(self) -> str:
        return f"Exact against mean field, for {describe_device_size(self.device)}"

    def _tabulate(self) -> Table:
        header = ["quantity", "where", *self._sides, *(f"{name} off" for name in self._theories)]
        return Table([self._format_row(row) for row in self._rows], header)

    def _format_row(self, row: Row) -> list[str]:
        step = _PRINTED_STEP * self._yardstick.find_unit(row.quantity)
        values = [row.exact, *(entry.value for entry in row.theories.values())]
        cells = [row.label, row.where or ""]
        cells += [format_number(value, step, error=row.error) for value in values]
        for entry in row.theories.values():
            mark = "*" if entry.parts else ""
            cells.append(f"{entry.largest_difference:.1e}{mark}")
        return cells

    def _list_paragraphs(self) -> list[str]:
        errors = self._yardstick.format_largest({row.quantity: row.error for row in self._rows})
        legend = (
            'A curve is shown where mean field is worst; "off" is the largest difference, and * '
            f"marks a parting. Numerical errors are at most {errors}."
        )
        return [legend, *self.findings, *(f"Note, {note}" for note in self.notes)]

    def _lay_out(self) -> list[Block]:
        return [self._title, self._tabulate(), *self._list_paragraphs()]

    def __str__(self) -> str:
        from tabulate import tabulate

        table = self._tabulate()
        alignment = ["left", "left"]
        alignment += ["right" for _ in self._sides]
        alignment += ["left" for _ in self._theories]
        lines = [
            self._title,
            tabulate(table.rows, table.header, disable_numparse=True, colalign=alignment),
        ]
        for paragraph in self._list_paragraphs():
            lines.append(textwrap.fill(paragraph, _LINE_WIDTH, subsequent_indent="  "))
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        return {
            "rows": self.rows,
            "findings": self.findings,
            "is_sound": self.is_sound,
            "threshold": self.threshold,
            "notes": self.notes,
            "axes": {name: points.tolist() for name, points in self._axes.items()},
            "curves": {
                quantity: {name: values.tolist() for name, values in curves.items()}
                for quantity, curves in self.curves.items()
            },
        }

    def to_columns(self) -> dict[str, Any]:
        """Every curve as a table, with a row for each point.

        Returns:
            The columns `quantity`, `wire`, `axis` and `position` (each None where it does not
            apply), then `exact` and one for each theory.
        """
        places = []
        for name, curves in self.curves.items():
            quantity = QUANTITIES[name]
            for wire, point in np.ndindex(curves[EXACT].shape):
                place = _Place(
                    quantity=name,
                    wire=wire + 1 if quantity.is_by_wire else None,
                    axis=quantity.axis,
                    position=float(self._axes[quantity.axis][point]) if quantity.axis else None,
                )
                places.append(place)
        columns = dict(zip(_Place._fields, zip(*places, strict=True), strict=True))
        for label, side in self._sides.items():
            values = [side.values[name].ravel() for name in self._quantities]
            columns[label] = tuple(np.concatenate(values))
        return columns

    def draw(self) -> Figure:
        """Draw the exact result and each theory together.

        Returns:
            A new figure, with two panels of energies and then one for each curve.
        """
        interaction = describe_interaction(list_wire_terms(self.device))
        title = f"{describe_device_size(self.device)}, {interaction}"
        return draw_comparison(self.curves, self._axes, title)
