"""The terms of a device's Hamiltonian, from its parameters alone.

Site j of wire w, counted from 0, is mode w·sites + j. The probe's sites follow all the wires'.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.terms import Bond, Terms
from meanfield.device import Device
from meanfield.support.checks import LARGEST, check_real, refuse


def build_wire_terms(device: Device, wires: Sequence[int] | None = None) -> Terms:
    """The Hamiltonian of some wires (by default, all), with the couplings among them."""
    lattice, sites = device.resolve_wires(), device.wire.sites
    chosen = range(device.wire.count) if wires is None else wires
    first = {wire: place * sites for place, wire in enumerate(chosen)}
    bonds = [
        Bond(start + j, start + j + 1, -lattice.J[w, j], -lattice.delta[w, j], lattice.V)
        for w, start in first.items()
        for j in range(sites - 1)
    ]
    bonds += [
        Bond(first[v] + j, first[w] + j, -lattice.J_across, 0.0, lattice.V_across)
        for v, w in lattice.neighbours
        if v in first and w in first
        for j in range(sites)
    ]
    return Terms(tuple(-lattice.mu[list(chosen)].ravel()), tuple(bonds))


def find_energy_unit(device: Device) -> float:
    """The power of ten at or below the wires' largest parameter: users choose their own unit."""
    lattice = device.resolve_wires()
    parts = (lattice.J, lattice.delta, lattice.mu, lattice.V, lattice.J_across, lattice.V_across)
    largest = max(np.abs(part).max(initial=0) for part in parts)
    return float(10 ** np.floor(np.log10(max(largest, 1 / LARGEST)))) if largest else 1.0


def group_wires(device: Device) -> list[range]:
    """The wires in groups that can be solved apart: one by one, unless an array couples them."""
    if device.array and (device.array.J or device.array.V):
        return [range(device.wire.count)]
    return [range(wire, wire + 1) for wire in range(device.wire.count)]


def build_probe_terms(device: Device) -> Terms:
    """The Hamiltonian of the probe alone, with its sites as modes 0, 1, ...."""
    probe = device.resolve_probe()
    bonds = [Bond(min(pair), max(pair), -probe.J) for pair in probe.bonds.tolist()]
    return Terms(tuple(-probe.mu), tuple(bonds))


def build_static_terms(device: Device, *, omega: float = 0.0) -> Terms:
    """H_wires + H_probe − ω N_probe: all but the drive, in the frame that turns with it."""
    wires, probe = build_wire_terms(device), build_probe_terms(device)
    moved = [Bond(bond.p + wires.modes, bond.q + wires.modes, bond.hopping) for bond in probe.bonds]
    energies = (*wires.energies, *(energy - omega for energy in probe.energies))
    return Terms(energies, (*wires.bonds, *moved))


def build_drive_terms(amplitudes: NDArray[Any]) -> Terms:
    """Σ_j amplitudes_j c†_j a_j + h.c."""
    sites = len(amplitudes)
    bonds = [Bond(j, sites + j, value.conjugate()) for j, value in enumerate(amplitudes) if value]
    return Terms((0.0,) * (2 * sites), tuple(bonds))


def export_hamiltonian(device: Device, *, time: float | None = None) -> Any:
    """The device's Hamiltonian as an `openfermion.FermionOperator`.

    With no `time` it is that of the wires alone; site j of wire w, counted from 1, is mode
    (w − 1)·sites + j − 1. With a `time`, the probe's sites follow in the same order, and the drive
    of that instant is included. Where two pulses meet, the later one counts.
    """
    if time is None:
        return build_wire_terms(device).to_openfermion()
    time = check_real("time", time)
    if not 0 <= time <= device.duration:
        raise refuse("time", f"from 0 to the end of the last pulse ({device.duration!r})", time)
    terms = build_static_terms(device)
    for segment in [segment for segment in device.resolve_drive() if segment.start <= time][-1:]:
        factor = segment.envelope(time) * np.exp(-1j * segment.omega * time)
        terms += build_drive_terms(factor * segment.amplitudes)
    return terms.to_openfermion()
