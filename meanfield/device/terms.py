"""The list of terms in which the description of a device ends, and which every engine reads.

Site j of wire w, both counted from 0, has the index w·sites + j. The list holds parameters, not
operators: each engine builds its own, or their agreement would prove nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from meanfield.device.description import Device
from meanfield.device.lattice import WireLattice
from meanfield.support.arrays import Indices, Numbers, Reals


class Bonds(NamedTuple):
    """Bonds of one kind, with one J, Δ and V for all of them or a value for each.

    The last axis of `ends` holds the sites (i, j), and the values broadcast over its other axes.
    """

    ends: Indices
    J: Numbers | complex = 0.0
    delta: Numbers | complex = 0.0
    V: Reals | float = 0.0


@dataclass(frozen=True, eq=False)
class Terms:
    """H = −Σ_j μ_j n_j + Σ_b [−(J_b a†_i a_j + Δ_b a†_i a†_j + h.c.) + V_b n_i n_j].

    Bond b joins the two different sites (i, j) = bonds[b], in either order. A pair may be listed
    more than once, and then its terms add. Reversing (i, j) conjugates J and negates Δ.

    `declares_interaction` is set if a kind of bond has V ≠ 0, even where the device is too small
    to hold such a bond, so that results have the same form at every size.
    """

    mu: Reals
    bonds: Indices
    J: Numbers
    delta: Numbers
    V: Reals
    declares_interaction: bool = False

    @property
    def sites(self) -> int:
        return len(self.mu)

    @property
    def is_interacting(self) -> bool:
        return self.declares_interaction or bool(self.V.any())

    @property
    def has_imposed_gap(self) -> bool:
        """Whether some bond has Δ ≠ 0. If none has, H conserves the number of atoms."""
        return bool(self.delta.any())

    def group_wires(self, sites_per_wire: int) -> list[list[int]]:
        """The wires in groups that no bond joins, in rising order.

        A bond whose J, Δ and V all vanish joins nothing.

        Examples:
            >>> from meanfield.device import Array, Wire
            >>> wire = Wire(sites=4, count=2, J=1, delta=1, mu=0)
            >>> list_wire_terms(Device(wire=wire)).group_wires(4)
            [[0], [1]]
            >>> list_wire_terms(Device(wire=wire, array=Array(J=0.1))).group_wires(4)
            [[0, 1]]
        """
        wires = self.bonds // sites_per_wire
        links = wires[(wires[:, 0] != wires[:, 1]) & self._mark_nonzero_bonds()]
        labels = np.arange(self.sites // sites_per_wire)
        for one, other in np.unique(links, axis=0):
            labels[labels == labels[other]] = labels[one]
        groups: dict[int, list[int]] = {}
        for wire, label in enumerate(labels.tolist()):
            groups.setdefault(label, []).append(wire)
        return list(groups.values())

    def is_separate_chains(self, sites_per_wire: int) -> bool:
        """Whether every bond that does not vanish joins neighbouring sites of one wire.

        Such a bond may still be repeated or reversed, so a fast path must add them up.
        """
        return self.describe_bond_off_chains(sites_per_wire) is None

    def describe_bond_off_chains(self, sites_per_wire: int) -> str | None:
        """The first bond that spoils `is_separate_chains`, in words for a refusal."""
        is_off = ~mark_chain_bonds(self.bonds, sites_per_wire) & self._mark_nonzero_bonds()
        if not is_off.any():
            return None
        ends = (divmod(int(end), sites_per_wire) for end in self.bonds[np.argmax(is_off)])
        first, second = (f"site {site + 1} of wire {wire + 1}" for wire, site in ends)
        return f"a bond joins {first} to {second}"

    def _mark_nonzero_bonds(self) -> NDArray[np.bool_]:
        return np.asarray((self.J != 0) | (self.delta != 0) | (self.V != 0))


def mark_chain_bonds(bonds: Indices, sites_per_wire: int) -> NDArray[np.bool_]:
    """For each bond, whether it joins neighbouring sites of one wire."""
    first, second = bonds.T
    are_neighbours = abs(first - second) == 1
    return np.asarray(are_neighbours & (np.maximum(first, second) % sites_per_wire != 0))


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
"""Every kind of bond between the wires' sites. A new kind is one function, and one entry here.

The bonds along the wires stay first, one wire after another: readers of the list may rely on that.
"""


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

    bonds = np.concatenate([kind.ends.reshape(-1, 2) for kind in kinds])
    if np.any((bonds < 0) | (bonds >= len(mu))) or np.any(bonds[:, 0] == bonds[:, 1]):
        raise ValueError(f"each bond must join two different sites from 0 to {len(mu) - 1}")
    return Terms(
        mu=mu,
        bonds=bonds,
        J=list_values("J"),
        delta=list_values("delta"),
        V=list_values("V"),
        declares_interaction=any(np.any(kind.V) for kind in kinds),
    )
