"""How each engine of the table solves a device for the calibration."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fockcheck.engines.gaussian import GaussianEngine, require_room
from fockcheck.engines.solved import BulkCouplings, EdgeCouplings, SolvedDevice
from meanfield.device import Device
from meanfield.device.terms import list_wire_terms
from meanfield.dynamics.full import build_basis
from meanfield.statics.edge import EdgeModes, solve_wires
from meanfield.statics.gap import find_mean_field
from meanfield.statics.hartree_fock_check import check_against_hfb
from meanfield.support.errors import InputError

# An imaginary part of J under this share of the largest J is put down to rounding.
_REAL_WITHIN = 1e-9
_FIXED_MEAN_FIELD = (
    "the mean field of the ground state is held fixed, as a bath of pairs would hold it. "
    "The stated errors leave out that of the theory: --engine exact keeps V."
)


class MeanField(NamedTuple):
    """The Bogoliubov modes of the ground state's mean field.

    Attributes:
        frozen: The device with V = 0 whose J, Δ and μ are those fields.
        edge: How light couples to its edge modes.
        bulk: How light couples to its bulk modes.
        edge_modes: Its edge modes, with the phase of each wire.
        notes: What must be said of the iteration that found the fields.
    """

    frozen: Device
    edge: EdgeCouplings
    bulk: BulkCouplings
    edge_modes: EdgeModes
    notes: tuple[str, ...]


def solve_in_mean_field(device: Device, tolerance: float) -> SolvedDevice:
    """Gaussian evolution, with the mean field of the ground state held fixed."""
    mean_field = find_bogoliubov_modes(device)
    notes = _check_phases(device, mean_field)
    if list_wire_terms(device).is_interacting:
        notes += (_FIXED_MEAN_FIELD,)
    return SolvedDevice(
        device=mean_field.frozen,
        runner=GaussianEngine(mean_field.frozen, tolerance=tolerance),
        edge=mean_field.edge,
        bulk=mean_field.bulk,
        notes=notes,
    )


def solve_in_fock_space(device: Device, tolerance: float) -> SolvedDevice:
    """Exact evolution and edge modes. The bulk that steers the search is that of mean field."""
    from fockcheck.engines.fock import FockEngine  # The exact layer is slow to import.

    runner = FockEngine(device, tolerance=tolerance)
    theory = device.wire.theory if device.wire.is_self_consistent else "hfb"
    mean_field = find_bogoliubov_modes(replace(device, wire=replace(device.wire, theory=theory)))
    # With an interaction, the phase that mean field finds says nothing sure of the exact wire.
    is_interacting = list_wire_terms(device).is_interacting
    return SolvedDevice(
        device=device,
        runner=runner,
        edge=EdgeCouplings(runner.find_edge_elements(), runner.splitting),
        bulk=mean_field.bulk,
        notes=() if is_interacting else _check_phases(device, mean_field),
    )


def find_bogoliubov_modes(device: Device) -> MeanField:
    """The modes of the wires in mean field. Any engine may take its bulk from here."""
    require_room(device)
    frozen, notes = freeze_mean_field(device)
    solution = solve_wires(frozen)
    wire_majoranas = 2 * device.total_sites
    basis = build_basis(solution)[:wire_majoranas, :wire_majoranas]
    # Each site has a_j = (L − iR)/2, and each bulk mode has L = b + b† and R = i(b − b†).
    elements = np.asarray((basis[0::2] - 1j * basis[1::2]) / 2, complex)
    on_edge, in_bulk = np.hsplit(elements, [2 * device.wire.count])
    on_left = in_bulk[:, 0::2]
    on_right = in_bulk[:, 1::2]
    return MeanField(
        frozen=frozen,
        edge=EdgeCouplings(on_edge, solution.edge.splitting),
        bulk=BulkCouplings(
            lowering=on_left + 1j * on_right,
            raising=on_left - 1j * on_right,
            energies=solution.bulk_energies,
        ),
        edge_modes=solution.edge,
        notes=notes,
    )


def freeze_mean_field(device: Device) -> tuple[Device, tuple[str, ...]]:
    """The device with V = 0 whose J, Δ and μ are the ground state's mean fields, and any notes."""
    if not list_wire_terms(device).is_interacting:
        return device, ()
    _require_bonds_of_wire_table(device)
    fields, gap = find_mean_field(device)
    # A phase of J can be moved into the a_j, but that would change what the drive's phases mean.
    if abs(fields.J.imag).max() > _REAL_WITHIN * abs(fields.J).max():
        cause = "the mean field must leave J real, but this gap makes it complex"
        raise InputError(cause, "Give delta one phase on all the bonds.", device.location)
    bonds = device.total_sites - device.wire.count
    wire = replace(
        device.wire,
        J=fields.J[:bonds].real.tolist(),
        delta=fields.delta[:bonds].tolist(),
        mu=fields.mu.tolist(),
        V=0.0,
        trap=0.0,
    )
    return replace(device, wire=wire, disorder=None), gap.notes if gap else ()


def require_separate_chains(device: Device, purpose: str) -> None:
    """Refuse any bond but those between neighbouring sites of one wire."""
    if bond := list_wire_terms(device).describe_bond_off_chains(device.wire.sites):
        cause = f"the wires must be separate chains {purpose}, but {bond}"
        raise InputError(cause, "Remove that bond.", device.location)


def _require_bonds_of_wire_table(device: Device) -> None:
    """A `Wire` holds one J and one Δ between neighbours, and cannot take in any other bond."""
    require_separate_chains(device, "for their mean field to be held fixed")
    terms = list_wire_terms(device)
    # The bonds of the [wire] table come first in the list.
    for bond in range(device.total_sites - device.wire.count, len(terms.bonds)):
        if terms.J[bond] or terms.delta[bond] or terms.V[bond]:
            wire, site = divmod(int(terms.bonds[bond].min()), device.wire.sites)
            cause = (
                "neighbours must have one bond for their mean field to be held fixed, "
                f"but a second joins sites {site + 1} and {site + 2} of wire {wire + 1}"
            )
            raise InputError(cause, "Put its terms in the [wire] table.", device.location)


def _check_phases(device: Device, mean_field: MeanField) -> tuple[str, ...]:
    """Refuse a wire that holds no qubit, and return the notes on those that may.

    A wire of undecided phase passes, with its note: the fidelity is computed all the same.
    """
    phases = mean_field.edge_modes.phase
    doubts = [*mean_field.notes, *check_against_hfb(device, phases)]
    for wire, phase in enumerate(phases, start=1):
        if phase in ("trivial", "gapless"):
            cause = f"each wire must be topological to hold a qubit, but wire {wire} is {phase}"
            remedy = ["It needs a gap, and |mu| < 2|J|.", *(f"Note: {note}" for note in doubts)]
            raise InputError(cause, "\n".join(remedy), device.location)
    return (*mean_field.edge_modes.notes, *doubts)
