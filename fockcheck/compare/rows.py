"""One row of a comparison: how far each theory is from the exact value of one quantity."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fockcheck.compare.quantities import QUANTITIES, Side
from meanfield.support.arrays import Reals

AGREEMENT = 1e-9
"""With V = 0 the engines must agree to this (energies, in their unit), or to their errors."""


@dataclass(frozen=True, kw_only=True)
class TheoryEntry:
    """One theory in a row. The fields are released as JSON, with these names and in this order.

    Attributes:
        value: Its value at the row's point.
        largest_difference: Its largest distance from the exact curve, at any point.
        parts: Whether that is more than is allowed; None if it is, but lies within the numerical
            error.
    """

    value: float
    largest_difference: float
    parts: bool | None


@dataclass(frozen=True, kw_only=True)
class Row:
    """One quantity. The fields are released as JSON, with these names and in this order.

    Attributes:
        quantity: Its key in `QUANTITIES`.
        where: The point of a curve at which the device's own theory is worst; None for an energy.
        exact: The exact value there.
        meanfield: The value of the device's own theory there.
        difference: Mean field minus exact.
        error: The numerical error of those two together.
        theories: An entry for each theory.
    """

    quantity: str
    where: str | None
    exact: float
    meanfield: float
    difference: float
    error: float
    theories: dict[str, TheoryEntry]

    @property
    def label(self) -> str:
        return QUANTITIES[self.quantity].label


@dataclass(frozen=True, kw_only=True)
class Yardstick:
    """How differences are judged and worded.

    Attributes:
        threshold: The fraction of a quantity's scale by which a theory may be off.
        energy_unit: The power of ten that is the natural size of the device's energies.
    """

    threshold: float
    energy_unit: float

    def find_unit(self, quantity: str) -> float:
        """The natural size of a quantity. Only the energies, which have no axis, have a unit."""
        return 1.0 if QUANTITIES[quantity].axis else self.energy_unit

    def find_allowance(self, quantity: str, exact: Side) -> float:
        """The largest difference from the exact result that passes."""
        scale = 1.0
        reference = QUANTITIES[quantity].scale
        if reference is not None and reference in exact.values:  # A single site has no gap.
            scale = abs(exact.values[reference]).max()
        return max(AGREEMENT * self.find_unit(quantity), self.threshold * scale)

    def format_largest(self, sizes: Mapping[str, float]) -> str:
        """The largest of a number for each quantity. Energies count in their natural unit."""
        largest = max(size / self.find_unit(quantity) for quantity, size in sizes.items())
        if self.energy_unit == 1:
            return f"{largest:.0e}"
        return f"{largest:.0e} (times {self.energy_unit:g} for an energy)"


def build_row(
    quantity: str,
    exact: Side,
    theories: Mapping[str, Side],
    *,
    own_theory: str,
    axes: Mapping[str, Reals],
    yardstick: Yardstick,
) -> Row:
    """Judge each theory, and quote all of them at the point where `own_theory` is worst."""
    truth = exact.values[quantity]
    own_differences = theories[own_theory].values[quantity] - truth
    wire, point = map(int, np.unravel_index(np.argmax(abs(own_differences)), truth.shape))
    allowance = yardstick.find_allowance(quantity, exact)
    entries = {}
    for name, side in theories.items():
        largest = float(abs(side.values[quantity] - truth).max())
        error = exact.errors[quantity] + side.errors[quantity]
        entries[name] = TheoryEntry(
            value=float(side.values[quantity][wire, point]),
            largest_difference=largest,
            parts=None if allowance < largest <= error else bool(largest > allowance),
        )

    place = []
    if len(truth) > 1:
        place.append(f"wire {wire + 1}")
    if axis := QUANTITIES[quantity].axis:
        place.append(f"{axis} {_format_position(axes[axis], point)}")
    return Row(
        quantity=quantity,
        where=", ".join(place) or None,
        exact=float(truth[wire, point]),
        meanfield=entries[own_theory].value,
        difference=float(own_differences[wire, point]),
        error=exact.errors[quantity] + theories[own_theory].errors[quantity],
        theories=entries,
    )


def _format_position(positions: Reals, point: int) -> str:
    """A probe level that is zero but for rounding is written as 0."""
    if abs(positions[point]) < AGREEMENT * abs(positions).max():
        return "0"
    return f"{positions[point]:.4g}"
