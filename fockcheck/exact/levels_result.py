"""What `find_levels` returns."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fockcheck.exact.eigensolver import Eigenstate
from fockcheck.exact.level_diagram import LevelColumn, draw_level_diagram
from fockcheck.exact.limits import COMPLEX_BYTES, require_bytes, require_modes
from fockcheck.exact.model import find_energy_unit
from fockcheck.exact.sectors import EVEN, ODD, PARITY_NAMES, Vectors
from fockcheck.exact.wording import describe_device_size
from meanfield.device import Device
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult
from meanfield.support.wording import format_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Level(NamedTuple):
    """An eigenstate of all the wires: the product of one from each group."""

    energy: float
    factors: tuple[Eigenstate, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Levels(CurveResult):
    """The lowest energies of each parity, ascending, each as often as it is degenerate.

    Energies are in the device's unit. `plot` draws them as a level diagram.

    Attributes:
        device: The device that was solved.
        tolerance: The absolute error that was asked of each energy.
    """

    device: Device
    tolerance: float
    _levels: Sequence[Sequence[Level]] = field(repr=False)  # The even ones, then the odd.

    @property
    def even(self) -> Reals:
        """The energies with an even number of atoms."""
        return np.array([level.energy for level in self._levels[EVEN]])

    @property
    def odd(self) -> Reals:
        """The energies with an odd number of atoms."""
        return np.array([level.energy for level in self._levels[ODD]])

    @property
    def error(self) -> float:
        """A bound on the residual ‖Hv − Ev‖ of every state: a true level is this near each."""
        levels = itertools.chain(*self._levels)
        return max(sum(state.residual for state in level.factors) for level in levels)

    @property
    def converged(self) -> bool:
        """Whether the error is within the tolerance."""
        return self.error <= self.tolerance

    def count_atoms(self, parity: str) -> list[int] | None:
        """Count the atoms in each level.

        Args:
            parity: "even" or "odd".

        Returns:
            The atom number of each level of that parity, or None if an imposed gap mixes them.

        Raises:
            InputError: If `parity` is neither word.
        """
        totals = []
        for level in self._select(parity):
            total = 0
            for state in level.factors:
                if state.sector.atoms is None:
                    return None
                total += state.sector.atoms
            totals.append(total)
        return totals

    def build_states(self, parity: str) -> Vectors:
        """Build the eigenstates as vectors in Fock space.

        Args:
            parity: "even" or "odd".

        Returns:
            An orthonormal row for each level of that parity. Entry s is the amplitude of
            (a†_1)^n1 (a†_2)^n2 ... |vacuum>, where s = n1 + 2 n2 + ..., and the sites run through
            wire 1, then wire 2, and so on.

        Raises:
            InputError: If `parity` is neither word, or if the vectors do not fit in memory.
        """
        levels = self._select(parity)
        sites = self.device.total_sites
        job = f"the exact states of {sites} sites"
        require_modes(self.device, sites, job)
        # The rows are held twice: as a list, and joined.
        require_bytes(self.device, 2 * len(levels) * 2**sites * COMPLEX_BYTES, job)
        rows = [
            functools.reduce(np.kron, [state.embed() for state in reversed(level.factors)])
            for level in levels
        ]
        return np.reshape(rows, (len(levels), 2**sites))

    def _select(self, parity: str) -> Sequence[Level]:
        return self._levels[PARITY_NAMES.index(check_choice("parity", parity, PARITY_NAMES))]

    def _list_columns(self) -> list[LevelColumn]:
        """The parities that have levels: with a fixed atom number, only one has."""
        columns = [
            LevelColumn("even", self.even, self.count_atoms("even")),
            LevelColumn("odd", self.odd, self.count_atoms("odd")),
        ]
        return [column for column in columns if column.energies.size]

    def to_dict(self) -> dict[str, Any]:
        return {
            "even": self.even.tolist(),
            "odd": self.odd.tolist(),
            "even_atoms": self.count_atoms("even"),
            "odd_atoms": self.count_atoms("odd"),
            "error": self.error,
            "tolerance": self.tolerance,
            "converged": self.converged,
        }

    def to_columns(self) -> dict[str, Any]:
        """The levels as a table, with a row for each.

        Returns:
            The columns `parity`, `level` (counted from 1 in each parity), `energy` and `atoms`
            (None if a gap is imposed).
        """
        table: dict[str, list[Any]] = {"parity": [], "level": [], "energy": [], "atoms": []}
        for column in self._list_columns():
            count = len(column.energies)
            table["parity"] += [column.parity] * count
            table["level"] += range(1, count + 1)
            table["energy"] += column.energies.tolist()
            table["atoms"] += column.atoms or [None] * count
        return table

    def draw(self) -> Figure:
        """Draw a level diagram, with a column for each parity.

        Returns:
            A new figure, in which levels that are degenerate, or nearly so, lie side by side.
        """
        captions = self._describe_splitting()
        if not self.converged:
            captions.append(self._describe_error())
        return draw_level_diagram(
            self._list_columns(),
            title="\n".join([self._title, *captions]),
            accuracy=self._accuracy,
            energy_unit=find_energy_unit(self.device),
        )

    @property
    def _title(self) -> str:
        return f"Lowest exact levels of {describe_device_size(self.device)}"

    @property
    def _accuracy(self) -> float:
        return max(self.error, self.tolerance)

    def _tabulate(self) -> Table:
        accuracy = self._accuracy
        rows = max(len(levels) for levels in self._levels)
        cells = {"level": [str(number) for number in range(1, rows + 1)]}
        for column in self._list_columns():
            cells[column.parity] = [format_number(energy, accuracy) for energy in column.energies]
            if column.atoms:
                cells[f"atoms ({column.parity})"] = [str(atoms) for atoms in column.atoms]
        return Table(list(itertools.zip_longest(*cells.values(), fillvalue="")), list(cells))

    def _describe_splitting(self) -> list[str]:
        """A sentence, or none if one parity has no levels."""
        if not (self.even.size and self.odd.size):
            return []
        splitting = format_number(self.odd[0] - self.even[0], self._accuracy)
        return [f"Lowest odd minus lowest even: {splitting}"]

    def _describe_error(self) -> str:
        verdict = "within" if self.converged else "NOT CONVERGED to"
        return f"Error at most {self.error:.1e}: {verdict} the tolerance {self.tolerance:g}."

    def _lay_out(self) -> list[Block]:
        return [self._title, self._tabulate(), *self._describe_splitting(), self._describe_error()]

    def __str__(self) -> str:
        from tabulate import tabulate

        table = self._tabulate()
        text = tabulate(table.rows, table.header, disable_numparse=True, stralign="right")
        return "\n".join([self._title, text, *self._describe_splitting(), self._describe_error()])
