"""The list of terms in which the description of a device ends, and which every engine reads.

Site j of wire w, both counted from 0, has the index w·sites + j. The list holds parameters, not
operators: each engine builds its own, or their agreement would prove nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meanfield.device.description import Device
from meanfield.device.lattice import WireLattice
from meanfield.support.arrays import Indices, Numbers, Reals


class Bonds(NamedTuple):
    """Bonds of one kind: the `ends` (i, j) of each, with one value for all or a value for each."""

    ends: Indices
    J: Numbers | complex = 0.0
    delta: Numbers | complex = 0.0
    V: Reals | float = 0.0


@dataclass(frozen=True, eq=False)
class Terms:
    """H = −Σ_j μ_j n_j + Σ_b [−(J_b a†_i a_j + Δ_b a†_i a†_j + h.c.) + V_b n_i n_j].

    Bond b joins the two different sites (i, j) = bonds[b], in either order. A pair may be listed
    more than once, and then its terms add.
    """

    mu: Reals
    bonds: Indices
    J: Numbers
    delta: Numbers
    V: Reals

    @property
    def sites(self) -> int:
        return len(self.mu)


def _bond_along_wires(device: Device, lattice: WireLattice) -> Bonds:
    sites = _number_sites(device)
    ends = np.stack([sites[:, :-1], sites[:, 1:]], axis=-1)
    return Bonds(ends, J=lattice.J, delta=lattice.delta, V=lattice.V)


def _bond_across_array(device: Device, lattice: WireLattice) -> Bonds:
    pairs_of_wires = np.array(lattice.neighbours, dtype=np.intp).reshape(-1, 2)
    ends = _number_sites(device)[pairs_of_wires].transpose(0, 2, 1)
    return Bonds(ends, J=lattice.J_across, V=lattice.V_across)


BOND_KINDS: dict[str, Callable[[Device, WireLattice], Bonds]] = {
    "along the wires": _bond_along_wires,
    "across the array": _bond_across_array,
}
"""Every kind of bond between the wires' sites. The first stays first: results list it by wire."""


def list_wire_terms(device: Device) -> Terms:
    """The Hamiltonian of the wires, with the trap and the disorder applied."""
    lattice = device.resolve_wires()
    return _join(lattice.mu.ravel(), [kind(device, lattice) for kind in BOND_KINDS.values()])


def list_probe_terms(device: Device) -> Terms:
    """The Hamiltonian of the probe, whose site j lies under site j of the wires."""
    probe = device.resolve_probe()
    return _join(probe.mu, [Bonds(probe.bonds, J=probe.J)])


def _number_sites(device: Device) -> Indices:
    """The index of each site, with a row per wire."""
    return np.arange(device.total_sites).reshape(device.wire.count, device.wire.sites)


def _join(mu: Reals, kinds: list[Bonds]) -> Terms:
    def list_values(name: str) -> Numbers:
        values = [np.broadcast_to(getattr(kind, name), kind.ends.shape[:-1]) for kind in kinds]
        return np.concatenate(values, axis=None)

    return Terms(
        mu=mu,
        bonds=np.concatenate([kind.ends.reshape(-1, 2) for kind in kinds]),
        J=list_values("J"),
        delta=list_values("delta"),
        V=list_values("V"),
    )
