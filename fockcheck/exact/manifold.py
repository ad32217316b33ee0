"""The 2^wires ground states of a device, and the edge operators that connect them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.exact.edges import EdgeGroup, solve_edges
from fockcheck.exact.limits import COMPLEX_BYTES, require_bytes, require_modes
from fockcheck.exact.lowest import plan_groups, solve_lowest
from fockcheck.exact.profiles import draw_profiles, measure_profiles
from fockcheck.exact.sectors import Vectors, find_parity_signs
from fockcheck.exact.wording import describe_device_size
from meanfield.device import Device
from meanfield.device.start import States, resolve_states
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_wire, refuse
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class GroundManifold(CurveResult):
    """The states (g†_1)^n1 (g†_2)^n2 ... |g− g− ...>, as vectors like those of `Levels`.

    Energies are in the device's unit. `plot` draws the Majoranas and the density along the wires.

    Attributes:
        device: The device that was solved.
    """

    device: Device
    _groups: Sequence[EdgeGroup] = field(repr=False)  # Of consecutive wires, in rising order.

    @property
    def energy(self) -> float:
        """The energy with every wire in g−."""
        return sum(group.find_energy([]) for group in self._groups)

    @property
    def splitting(self) -> Reals:
        """E(g+) − E(g−) of each wire, with the others in g−. In an array, of mean energies."""
        return np.array([group.find_splitting(w) for group in self._groups for w in group.wires])

    @property
    def linear_weight(self) -> Reals:
        """How much of each wire's g is linear in a and a†: 1 if V = 0, less if V dresses it."""
        return np.concatenate([group.linear_weights for group in self._groups])

    @property
    def error(self) -> float:
        """A bound on the part of each state that lies outside the true manifold."""
        return sum(group.error for group in self._groups)

    def build_basis(self) -> Vectors:
        """Build all the states of the manifold.

        Returns:
            An array with an axis for each wire: entry [n1, n2, ...] is a vector in Fock space,
            where n is 0 for g− and 1 for g+.

        Raises:
            InputError: If the vectors do not fit in memory.
        """
        wires = self.device.wire.count
        self._require_vectors(2**wires)
        basis = _multiply_out([group.basis for group in self._groups])
        last_wire_first = np.reshape(basis, (2,) * wires + (-1,))
        return last_wire_first.transpose(*reversed(range(wires)), wires)

    def build_state(self, state: States) -> Vectors:
        """Build a product of one state of each wire's qubit.

        Args:
            state: What a device file's `start.state` would hold: one state for all the wires, or a
                list such as ["x+", "g-"].

        Returns:
            The unit vector in Fock space.

        Raises:
            InputError: If `state` does not name a state of these wires, or if the vector does not
                fit in memory.
        """
        self._require_vectors(1)
        plus_then_minus = resolve_states(state, self.device.wire.count, key="state")
        by_occupation: Vectors = plus_then_minus[:, ::-1]
        if not by_occupation.imag.any():
            by_occupation = by_occupation.real
        factors = [
            _multiply_out([by_occupation[wire] for wire in group.wires]) @ group.basis
            for group in self._groups
        ]
        return _multiply_out(factors)

    def apply_edge(self, wire: int, vectors: Vectors, *, adjoint: bool = False) -> Vectors:
        """Apply the edge operator g of a wire, with the sign from the wires before it.

        Args:
            wire: The wire, counted from 1.
            vectors: Vectors in the Fock space of all the wires, along the last axis.
            adjoint: Whether to apply g† instead.

        Returns:
            The new vectors, in an array of the same shape.

        Raises:
            InputError: If there is no such wire, or if the vectors have the wrong length.
        """
        index = check_wire(wire, self.device.wire.count) - 1
        vectors = np.asarray(vectors)
        size = 2**self.device.total_sites
        if vectors.shape[-1:] != (size,):
            raise refuse("vectors", f"of length {size} along the last axis", vectors.shape)
        group = next(group for group in self._groups if index in group.wires)
        own_states = group.basis.shape[1]
        earlier_states = 2 ** (group.wires.start * self.device.wire.sites)

        # The axes become: this group, the vectors with the later groups, and the earlier groups.
        columns = np.moveaxis(vectors.reshape(-1, own_states, earlier_states), 1, 0)
        result = group.apply_edge(index, columns.reshape(own_states, -1), adjoint=adjoint)
        result = result.reshape(columns.shape)
        if earlier_states > 1:
            result *= find_parity_signs(np.arange(earlier_states))  # The Jordan-Wigner string.
        return np.ascontiguousarray(np.moveaxis(result, 0, 1)).reshape(vectors.shape)

    def _require_vectors(self, count: int) -> None:
        sites = self.device.total_sites
        job = f"the exact states of {describe_device_size(self.device)}"
        require_modes(self.device, sites, job)
        # Twice the result, to leave room for the factors and for a copy.
        require_bytes(self.device, 2 * count * 2**sites * COMPLEX_BYTES, job)

    def to_dict(self) -> dict[str, Any]:
        return {
            "energy": self.energy,
            "splitting": self.splitting.tolist(),
            "linear_weight": self.linear_weight.tolist(),
            "error": self.error,
        }

    def to_columns(self) -> dict[str, Any]:
        """The curves of the figure as a table, with a row for each site.

        Returns:
            The columns `wire` and `site`, counted from 1; `left_weight` and `right_weight`, the
            weights on that site of the linear parts of its wire's L and R; and `density_g_plus` and
            `density_g_minus`, its <n_j> with its wire in that state and the others in g−.
        """
        wires, sites = np.indices((self.device.wire.count, self.device.wire.sites)) + 1
        columns = {"wire": wires, "site": sites, **measure_profiles(self._groups)._asdict()}
        return {name: by_wire.ravel() for name, by_wire in columns.items()}

    def draw(self) -> Figure:
        """Draw where the Majoranas L and R lie, and the density in g+ and in g−.

        Returns:
            A new figure, with the wires one after another. If there are several, a third panel
            shows their splittings.
        """
        # A splitting within the error of the energies is drawn as zero, and not as a feature.
        errors = [2 * group.energy_error for group in self._groups for _ in group.wires]
        splittings = np.where(abs(self.splitting) > errors, self.splitting, 0.0)
        return draw_profiles(measure_profiles(self._groups), splittings, title=self._title)

    @property
    def _title(self) -> str:
        return f"Exact ground manifold of {describe_device_size(self.device)}"

    def _describe_energy(self) -> str:
        return f"Energy with every wire in g-: {self.energy:.10g}"

    def _describe_error(self) -> str:
        return f"Error of the states at most {self.error:.0e}."

    def _tabulate(self) -> Table:
        by_wire = enumerate(zip(self.splitting, self.linear_weight, strict=True), start=1)
        rows = [
            [str(wire), f"{splitting:.6g}", f"{weight:.6f}"]
            for wire, (splitting, weight) in by_wire
        ]
        return Table(rows, header=["wire", "E(g+) - E(g-)", "linear weight"])

    def _lay_out(self) -> list[Block]:
        return [self._title, self._describe_energy(), self._tabulate(), self._describe_error()]

    def __str__(self) -> str:
        wires = [
            f"Wire {wire}: E(g+) - E(g-) = {splitting}, linear weight {weight}"
            for wire, splitting, weight in self._tabulate().rows
        ]
        return "\n".join([self._title, self._describe_energy(), *wires, self._describe_error()])


def _multiply_out(factors: Sequence[Vectors]) -> Vectors:
    """The Kronecker product in which the first factor has the lowest bits of the index."""
    return functools.reduce(np.kron, reversed(factors))


def find_ground_manifold(device: Device) -> GroundManifold:
    """Solve the wires for g−, g+ and the edge operator g, as accurately as rounding allows.

    Args:
        device: The device. Its wires need not be topological: their lowest states stand in.

    Returns:
        The 2^wires ground states, their energies, and the operators between them.

    Raises:
        InputError: If the lowest even or odd level of a wire is degenerate, if a coupling between
            wires mixes their edge modes with the bulk, or if the states do not fit in memory.

    Examples:
        >>> from meanfield import Device, Wire
        >>> wires = Wire(sites=2, count=2, J=1, delta=1, mu=0)
        >>> manifold = find_ground_manifold(Device(wire=wires))
        >>> basis = manifold.build_basis()
        >>> round(float(basis[1, 0] @ manifold.apply_edge(2, basis[1, 1])), 9)
        -1.0
    """
    groups = [solve_edges(device, solve_lowest(device, wires)) for wires in plan_groups(device)]
    return GroundManifold(device=device, _groups=groups)
