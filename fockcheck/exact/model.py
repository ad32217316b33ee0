"""From a device's list of terms to Hamiltonians on Fock space.

The list is all that this engine reads of the wires' and the probe's parameters. Site j of wire w,
both counted from 0, is mode w·sites + j. The probe's sites follow all the wires'.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fockcheck.exact.hamiltonian import FockHamiltonian, ModeCoupling
from meanfield.device import Device
from meanfield.device.terms import Terms, list_probe_terms, list_wire_terms
from meanfield.support.arrays import Numbers
from meanfield.support.checks import LARGEST


def build_wire_hamiltonian(device: Device, wires: range | None = None) -> FockHamiltonian:
    """H of some consecutive wires (by default, all), without the bonds that lead out of them."""
    if wires is None:
        wires = range(device.wire.count)
    return build_group_hamiltonians(device, [wires])[0]


def build_group_hamiltonians(device: Device, groups: Sequence[range]) -> list[FockHamiltonian]:
    """`build_wire_hamiltonian` of each group, from one listing of the terms."""
    terms = list_wire_terms(device)
    sites = device.wire.sites
    return [
        _convert_terms(terms, range(wires.start * sites, wires.stop * sites)) for wires in groups
    ]


def build_probe_hamiltonian(device: Device) -> FockHamiltonian:
    """H of the probe alone, with its sites as modes 0, 1, ...."""
    terms = list_probe_terms(device)
    return _convert_terms(terms, range(terms.sites))


def build_static_hamiltonian(device: Device, *, omega: float = 0.0) -> FockHamiltonian:
    """H_wires + H_probe − ω N_probe: all but the drive, in the frame that turns with it."""
    wires = build_wire_hamiltonian(device)
    probe = build_probe_hamiltonian(device)
    detuned = tuple(energy - omega for energy in probe.energies)
    return wires.append_modes(replace(probe, energies=detuned))


def build_drive_hamiltonian(amplitudes: Numbers) -> FockHamiltonian:
    """Σ_j amplitudes_j c†_j a_j + h.c."""
    sites = len(amplitudes)
    couplings = tuple(
        ModeCoupling(site, sites + site, hopping=amplitude.conjugate())
        for site, amplitude in enumerate(amplitudes)
        if amplitude
    )
    return FockHamiltonian((0.0,) * (2 * sites), couplings)


def find_energy_unit(device: Device) -> float:
    """The power of ten at or below the wires' largest term: users choose their own unit."""
    terms = list_wire_terms(device)
    largest = abs(np.concatenate([terms.mu, terms.J, terms.delta, terms.V])).max()
    if not largest:
        return 1.0
    exponent = np.floor(np.log10(max(largest, 1 / LARGEST)))
    return float(10**exponent)


def _convert_terms(terms: Terms, sites: range) -> FockHamiltonian:
    """The terms that lie within `sites`, the first of which becomes mode 0."""
    is_end_inside = (sites.start <= terms.bonds) & (terms.bonds < sites.stop)
    is_inside = is_end_inside[:, 0] & is_end_inside[:, 1]
    bonds = zip(
        (terms.bonds[is_inside] - sites.start).tolist(),
        terms.J[is_inside].tolist(),
        terms.delta[is_inside].tolist(),
        terms.V[is_inside].tolist(),
        strict=True,
    )
    couplings = tuple(_convert_bond(i, j, J, delta, V) for (i, j), J, delta, V in bonds)
    energies = -terms.mu[sites.start : sites.stop]
    return FockHamiltonian(tuple(energies), couplings)


def _convert_bond(i: int, j: int, J: complex, delta: complex, V: float) -> ModeCoupling:
    """−(J a†_i a_j + Δ a†_i a†_j + h.c.) + V n_i n_j, with the lower mode first."""
    if i < j:
        return ModeCoupling(i, j, hopping=-J, pairing=-delta, interaction=V)
    # The adjoint of J a†_i a_j is J* a†_j a_i, and a†_i a†_j = −a†_j a†_i.
    return ModeCoupling(j, i, hopping=-J.conjugate(), pairing=delta, interaction=V)
