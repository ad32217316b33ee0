"""The 2^wires ground states of a device, and the edge operators that connect them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.edges import EdgeGroup, solve_edges
from fockcheck.exact.limits import require_bytes, require_modes
from fockcheck.exact.lowest import plan_groups, solve_lowest
from fockcheck.exact.sectors import Vectors, count_parity
from fockcheck.exact.wording import describe_wires
from meanfield.device import Device
from meanfield.device.start import States, resolve_states
from meanfield.support.checks import check_wire, refuse
from meanfield.support.results import Result


@dataclass(frozen=True, kw_only=True, eq=False)
class GroundManifold(Result):
    """The states (g†_1)^n1 (g†_2)^n2 ... |g− g− ...>, as vectors like those of `Levels`."""

    device: Device
    _groups: Sequence[EdgeGroup] = field(repr=False)

    @property
    def energy(self) -> float:
        """The energy with every wire in g−."""
        return float(sum(group.energies[0] for group in self._groups))

    @property
    def splitting(self) -> NDArray[np.float64]:
        """E(g+) − E(g−) of each wire, with the others in g−. In an array, of mean energies."""
        energies = [(group.energies, len(group.linear)) for group in self._groups]
        return np.array([each[1 << w] - each[0] for each, wires in energies for w in range(wires)])

    @property
    def linear_weight(self) -> NDArray[np.float64]:
        """How much of each wire's g is linear in a and a†: 1 if V = 0, less if V dresses it."""
        return np.concatenate([group.linear_weights for group in self._groups])

    @property
    def error(self) -> float:
        """A bound on the part of each state that lies outside the true manifold."""
        return sum(group.error for group in self._groups)

    def build_basis(self) -> Vectors:
        """All the states, with an axis for each wire: entry [n1, n2, ...] is a vector."""
        wires = self.device.wire.count
        self._require_vectors(wires)
        basis = functools.reduce(np.kron, [group.basis for group in reversed(self._groups)])
        return np.reshape(basis, (2,) * wires + (-1,)).transpose(*reversed(range(wires)), wires)

    def build_state(self, state: States) -> Vectors:
        """The product state that a device file's `start.state` would name, such as ["x+", "g-"]."""
        self._require_vectors(0)
        qubits = resolve_states(state, self.device.wire.count, key="state")[:, ::-1]
        by_group = np.split(qubits if qubits.imag.any() else qubits.real, len(self._groups))
        factors = [
            functools.reduce(np.kron, amplitudes[::-1]) @ group.basis
            for group, amplitudes in zip(self._groups, by_group, strict=True)
        ]
        return functools.reduce(np.kron, factors[::-1])

    def apply_edge(self, wire: int, vectors: Vectors, *, adjoint: bool = False) -> Vectors:
        """g of a wire, counted from 1, or its adjoint, on vectors along the last axis."""
        wire = check_wire(wire, self.device.wire.count)
        vectors, size = np.asarray(vectors), 1 << self.device.total_sites
        if vectors.shape[-1:] != (size,):
            raise refuse("vectors", f"of length {size} along the last axis", vectors.shape)
        place, member = divmod(wire - 1, len(self._groups[0].linear))
        group = self._groups[place]
        own = group.basis.shape[1]
        columns = np.moveaxis(vectors.reshape(-1, own, own**place), 1, 0)
        result = group.apply_edge(member, columns.reshape(own, -1), adjoint=adjoint)
        result = result.reshape(columns.shape)
        if place:
            result *= 1.0 - 2.0 * count_parity(np.arange(own**place))
        return np.ascontiguousarray(np.moveaxis(result, 0, 1)).reshape(vectors.shape)

    def _require_vectors(self, log_count: int) -> None:
        sites, job = self.device.total_sites, f"the exact states of {describe_wires(self.device)}"
        require_modes(self.device, sites, job)
        require_bytes(self.device, 32 << sites + log_count, job)

    def to_dict(self) -> dict[str, Any]:
        return {
            "energy": self.energy,
            "splitting": self.splitting.tolist(),
            "linear_weight": self.linear_weight.tolist(),
            "error": self.error,
        }

    def __str__(self) -> str:
        rows = enumerate(zip(self.splitting, self.linear_weight, strict=True), start=1)
        return "\n".join(
            [
                f"Exact ground manifold of {describe_wires(self.device)}",
                f"Energy with every wire in g-: {self.energy:.10g}",
                *(
                    f"Wire {w}: E(g+) - E(g-) = {e:.6g}, linear weight {z:.6f}"
                    for w, (e, z) in rows
                ),
                f"Error of the states at most {self.error:.0e}.",
            ]
        )


def find_ground_manifold(device: Device) -> GroundManifold:
    """Solve the wires for g−, g+ and g, as accurately as rounding allows.

    >>> from meanfield import Device, Wire
    >>> manifold = find_ground_manifold(Device(wire=Wire(sites=2, count=2, J=1, delta=1, mu=0)))
    >>> basis = manifold.build_basis()
    >>> round(float(basis[1, 0] @ manifold.apply_edge(2, basis[1, 1])), 9)
    -1.0
    """
    groups = [solve_edges(device, solve_lowest(device, wires)) for wires in plan_groups(device)]
    return GroundManifold(device=device, _groups=groups)
