"""The result of `compare_engines`: a table, curves, and a plain statement of where they part."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.compare.figure import draw_comparison
from fockcheck.compare.quantities import QUANTITIES, Reals, Side
from fockcheck.exact.model import find_energy_unit
from fockcheck.exact.wording import describe_wires
from meanfield import Device
from meanfield.support.plotting import CurveResult
from meanfield.support.wording import format_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AGREEMENT = 1e-9
"""With V = 0 the engines must agree to this (energies, in their unit), or to their errors."""
_NEARLY_WHOLE = 1e-6  # Atoms short of a full wire, or beyond an empty one.
_WIDTH = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison(CurveResult):
    """Exact results beside those of mean-field theory.

    With no interaction there is one theory, "meanfield"; otherwise "pairing" and "hfb".
    """

    device: Device
    threshold: float
    _exact: Side = field(repr=False)
    _theories: Mapping[str, Side] = field(repr=False)
    _axes: Mapping[str, Reals] = field(repr=False)

    @property
    def _sides(self) -> dict[str, Side]:
        return {"exact": self._exact, **self._theories}

    @property
    def _is_free(self) -> bool:
        return "meanfield" in self._theories

    @property
    def curves(self) -> dict[str, dict[str, Reals]]:
        """curves[quantity]["exact" or a theory]: a row per wire (or one row), a column per point.

        The imaginary part of a pair correlation is listed only if Δ is complex.
        """
        is_real = not np.iscomplexobj(self.device.resolve_wires().delta)
        return {
            name: {label: side.values[name] for label, side in self._sides.items()}
            for name, quantity in QUANTITIES.items()
            if name in self._exact.values
            and not (is_real and quantity.axis == "bond" and name.endswith("_im"))
        }

    @property
    def rows(self) -> list[dict[str, Any]]:
        """For each `quantity`: `exact`, `meanfield` (the device's theory) and their `difference`.

        A curve is given `where` that difference, mean field minus exact, is largest. `error` is the
        numerical error of the two together. `theories` holds each theory's `value` there, its
        `largest_difference` anywhere, and whether it `parts` from the exact result: None if the
        difference is too large to pass, but within the numerical error.
        """
        return [self._build_row(name, curves) for name, curves in self.curves.items()]

    def _find_unit(self, name: str) -> float:
        """The natural size of a quantity. Only the energies, which have no axis, have a unit."""
        return 1.0 if QUANTITIES[name].axis else find_energy_unit(self.device)

    def _format_largest(self, sizes: Mapping[str, float]) -> str:
        """The largest of a number for each quantity. Energies count in their natural unit."""
        largest = max(size / self._find_unit(name) for name, size in sizes.items())
        unit = find_energy_unit(self.device)
        return f"{largest:.0e}" + ("" if unit == 1 else f" (times {unit:g} for an energy)")

    def _name_point(self, axis: str, point: int) -> str:
        positions = self._axes[axis]
        is_zero = abs(positions[point]) < AGREEMENT * abs(positions).max()
        return f"{axis} {0 if is_zero else positions[point]:.4g}"

    def _build_row(self, name: str, curves: dict[str, Reals]) -> dict[str, Any]:
        own, exact = "meanfield" if self._is_free else self.device.wire.theory, curves["exact"]
        wire, point = np.unravel_index(np.argmax(abs(curves[own] - exact)), exact.shape)
        axis, scale = QUANTITIES[name].axis, self._exact.values.get(QUANTITIES[name].scale or "")
        where = [f"wire {wire + 1}"] * (len(exact) > 1)
        where += [self._name_point(axis, int(point))] if axis else []
        share = 0 if self._is_free else self.threshold
        allowed = max(
            AGREEMENT * self._find_unit(name), share * (1 if scale is None else abs(scale).max())
        )
        errors = {t: self._exact.errors[name] + s.errors[name] for t, s in self._theories.items()}
        theories = {}
        for theory, error in errors.items():
            largest = float(abs(curves[theory] - exact).max())
            theories[theory] = {
                "value": float(curves[theory][wire, point]),
                "largest_difference": largest,
                "parts": None if allowed < largest <= error else bool(largest > allowed),
            }
        return {
            "quantity": name,
            "where": ", ".join(where) or None,
            "exact": float(exact[wire, point]),
            "meanfield": theories[own]["value"],
            "difference": float((curves[own] - exact)[wire, point]),
            "error": errors[own],
            "theories": theories,
        }

    @property
    def is_sound(self) -> bool:
        """Whether every calculation converged and, with no interaction, the engines agree."""
        parts = any(theory["parts"] for row in self.rows for theory in row["theories"].values())
        return all(side.converged for side in self._sides.values()) and not (
            self._is_free and parts
        )

    @property
    def findings(self) -> list[str]:
        """Where the theories part from the exact result, in sentences."""
        rows = self.rows
        sentences = [self._judge(theory, rows) for theory in self._theories]
        return sentences if self._is_free else [*sentences, *self._explain()]

    def _judge(self, theory: str, rows: list[dict[str, Any]]) -> str:
        by_label = {QUANTITIES[row["quantity"]].label: row["theories"][theory] for row in rows}
        parted, held, unclear = (
            ", ".join(label for label, entry in by_label.items() if entry["parts"] is verdict)
            for verdict in (True, False, None)
        )
        caveat = f" Numerical error is too large to judge: {unclear}." if unclear else ""
        if self._is_free and parted:
            return f"With V = 0 mean field is exact, yet the engines DISAGREE on: {parted}."
        if self._is_free:
            largest = self._format_largest(
                {row["quantity"]: row["theories"][theory]["largest_difference"] for row in rows}
            )
            return f"With V = 0 mean field is exact: the engines agree to {largest}.{caveat}"
        limit = f"{100 * self.threshold:g}%"
        if not parted:
            return f'The "{theory}" theory holds to {limit} throughout.{caveat}'
        rest = f" It holds for: {held}." if held else ""
        return f'The "{theory}" theory is off by over {limit} in: {parted}.{rest}{caveat}'

    def _explain(self) -> Iterator[str]:
        splitting = self._exact.values["splitting"].item()
        lower = "even" if splitting > 0 else "odd"
        for theory, side in self._theories.items():
            theirs = side.values["splitting"].item()
            blur = self._exact.errors["splitting"] + side.errors["splitting"]
            if theirs * splitting < 0 and min(abs(theirs), abs(splitting)) > blur:
                yield f'The exact ground state is {lower}; the "{theory}" theory gets that wrong.'
        if (density := self._exact.values.get("density")) is not None:
            for word, atoms in (("full", density.size), ("empty", 0)):
                if abs(density.sum() - atoms) < _NEARLY_WHOLE:
                    yield f"The exact ground state is simply {word}: it is no superfluid."
        if not self.device.resolve_wires().delta.any():
            yield (
                "With no imposed gap the exact wire conserves its atoms, so its pair amplitude is "
                "zero by symmetry; the pair correlation is the fair test."
            )

    @property
    def notes(self) -> list[str]:
        """What was left out and why, and each engine's warnings."""
        return [f"{name}: {note}" for name, side in self._sides.items() for note in side.notes]

    def __str__(self) -> str:
        from tabulate import tabulate

        rows, table = self.rows, []
        for row in rows:
            entries = row["theories"].values()
            values = [row["exact"], *(entry["value"] for entry in entries)]
            step = 1e-6 * self._find_unit(row["quantity"])
            table.append(
                [QUANTITIES[row["quantity"]].label, row["where"]]
                + [format_number(value, step, error=row["error"]) for value in values]
                + [f"{e['largest_difference']:.1e}{'*' if e['parts'] else ' '}" for e in entries]
            )
        heads = ["quantity", "where", *self._sides, *(f"{name} off" for name in self._theories)]
        align = (
            ["left"] * 2 + ["right"] * (1 + len(self._theories)) + ["left"] * len(self._theories)
        )
        errors = self._format_largest({row["quantity"]: row["error"] for row in rows})
        legend = (
            'A curve is shown where mean field is worst; "off" is the largest difference, and * '
            f"marks a parting. Numerical errors are at most {errors}."
        )
        paragraphs = [legend, *self.findings, *(f"Note, {note}" for note in self.notes)]
        return "\n".join(
            [
                f"Exact against mean field, for {describe_wires(self.device)}",
                tabulate(table, heads, disable_numparse=True, colalign=align),
                *(textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in paragraphs),
            ]
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "rows": self.rows,
            "findings": self.findings,
            "is_sound": self.is_sound,
            "threshold": self.threshold,
            "notes": self.notes,
            "axes": {name: values.tolist() for name, values in self._axes.items()},
            "curves": {
                name: {label: values.tolist() for label, values in curves.items()}
                for name, curves in self.curves.items()
            },
        }

    def to_columns(self) -> dict[str, Any]:
        lines = []
        for name, curves in self.curves.items():
            axis = QUANTITIES[name].axis
            for wire, point in np.ndindex(curves["exact"].shape):
                own = wire + 1 if axis and name != "probe_atoms" else None
                place = [axis, self._axes[axis][point]] if axis else [None, None]
                lines.append([name, own, *place, *(each[wire, point] for each in curves.values())])
        heads = ["quantity", "wire", "axis", "position", *self._sides]
        return dict(zip(heads, zip(*lines, strict=True), strict=True))

    def draw(self) -> Figure:
        title = f"{describe_wires(self.device)}, $V = {self.device.wire.V:g}$"
        return draw_comparison(self.curves, self._axes, title)
