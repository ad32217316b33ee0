"""Takes the Hamiltonian of all the wires apart, wire by wire, without losing a bond.

Throughout, `sites` is the number of sites in one wire.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.device.terms import list_wire_terms, mark_chain_bonds
from meanfield.statics.quadratic import Quadratic, list_chain_bonds
from meanfield.support.arrays import Indices, Numbers


class AlongWires(NamedTuple):
    """J and Δ from each site j to site j + 1 of the same wire, with a row per wire."""

    J: Numbers
    delta: Numbers


def are_wires_coupled(device: Device) -> bool:
    """Whether the wires must be solved together.

    An array is, even at J = V = 0, so that its results keep their meaning as the coupling vanishes.
    """
    if device.array is not None:
        return True
    count = device.wire.count
    return count > 1 and len(list_wire_terms(device).group_wires(device.wire.sites)) < count


def split_wires(hamiltonian: Quadratic, sites: int) -> list[Quadratic]:
    """The Hamiltonian of each wire, for wires that no bond joins.

    A wire with only nearest-neighbour bonds comes out as a chain, however these were listed. Any
    other bonds follow those of the chain.
    """
    if hamiltonian.sites == sites and hamiltonian.is_chain:
        return [hamiltonian]
    is_nonzero = (hamiltonian.J != 0) | (hamiltonian.delta != 0)
    longer_bonds = np.flatnonzero(is_nonzero & ~mark_chain_bonds(hamiltonian.bonds, sites))
    first_wire, second_wire = hamiltonian.bonds[longer_bonds].T // sites
    if np.any(first_wire != second_wire):
        raise ValueError("wires that a bond joins cannot be split, unless the link is cut first")
    along = sum_along_wires(hamiltonian, sites)
    chain_bonds = list_chain_bonds(sites)
    wires = []
    for wire, mu in enumerate(hamiltonian.mu.reshape(-1, sites)):
        own = longer_bonds[first_wire == wire]
        bonds = np.concatenate([chain_bonds, hamiltonian.bonds[own] % sites])
        J = np.append(along.J[wire], hamiltonian.J[own])
        delta = np.append(along.delta[wire], hamiltonian.delta[own])
        wires.append(Quadratic(mu, bonds, J, delta))
    return wires


def cut_links(hamiltonian: Quadratic, sites: int) -> Quadratic:
    """Drop the bonds between different wires on purpose, to see what each wire is when alone."""
    first_wire, second_wire = hamiltonian.bonds.T // sites
    kept = first_wire == second_wire
    if kept.all():
        return hamiltonian
    return Quadratic(
        hamiltonian.mu, hamiltonian.bonds[kept], hamiltonian.J[kept], hamiltonian.delta[kept]
    )


def sum_along_wires(hamiltonian: Quadratic, sites: int) -> AlongWires:
    """Add up the bonds between neighbouring sites of a wire, whatever their order and direction."""
    is_along = mark_chain_bonds(hamiltonian.bonds, sites)
    first, second = hamiltonian.bonds[is_along].T
    is_reversed = second < first
    lower_site = np.minimum(first, second)

    def add_up(values: Numbers, reversed_values: Numbers) -> Numbers:
        by_site = np.zeros(hamiltonian.sites, values.dtype)
        np.add.at(by_site, lower_site, np.where(is_reversed, reversed_values, values))
        return np.ascontiguousarray(by_site.reshape(-1, sites)[:, :-1])

    J = hamiltonian.J[is_along]
    delta = hamiltonian.delta[is_along]
    return AlongWires(J=add_up(J, J.conj()), delta=add_up(delta, -delta))


def list_bonds_along_wires(count: int, sites: int) -> Indices:
    """The bonds (j, j + 1) of `count` wires, one wire after another."""
    first_sites = sites * np.arange(count)
    return np.add.outer(first_sites, list_chain_bonds(sites)).reshape(-1, 2)
