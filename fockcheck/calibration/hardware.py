"""A device as the calibration sees it: its modes, its probe levels, and what couples them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fockcheck.engines.channel import Engine
from fockcheck.engines.gaussian import GaussianEngine, require_room
from meanfield.device import Device, Start
from meanfield.dynamics.full import build_basis
from meanfield.statics.edge import EdgeModes, solve_wires
from meanfield.statics.gap import find_mean_field
from meanfield.statics.hartree_fock_check import check_against_hfb
from meanfield.statics.probe_levels import project_on_levels
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.checks import check_choice, check_real, refuse
from meanfield.support.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

ENGINES = ("meanfield", "exact")
LEAST_INFIDELITY = 1e-10

# The error allowed in a state: always `_FINE` where that is cheap, and else a share of √infidelity.
_FINE, _COARSEST, _SHARE = 1e-8, 1e-5, 3e-4
_CHEAP_SITES = 40


@dataclass(frozen=True, eq=False)
class Hardware:
    """a_j = Σ_m ladder[j, m] γ_m over the pairs (L, R) of the edge modes, then the bulk modes.

    `energies` has one entry per pair, so it starts with the splittings. The probe has
    c_k = Σ_j waves[k, j] c_j at the rising `levels`. `device` is the one that `engine` runs.
    """

    device: Device
    engine: Engine
    ladder: Complexes
    energies: Reals
    levels: Reals
    waves: Complexes
    notes: tuple[str, ...]

    @property
    def wires(self) -> int:
        return self.device.wire.count

    @property
    def edge(self) -> Complexes:
        """The columns of `ladder` for L_1, R_1, L_2, …."""
        return self.ladder[:, : 2 * self.wires]

    @property
    def gap(self) -> float:
        """The lowest bulk energy, but at least a small share of the highest."""
        bulk = self.energies[self.wires :]
        return float(max(bulk.min(), 1e-3 * bulk.max())) or 1.0

    @property
    def halves(self) -> NDArray[np.bool_]:
        """Which sites each half-wire covers: wire 1 left, wire 1 right, wire 2 left, …."""
        sites = self.device.wire.sites
        wire, site = np.divmod(np.arange(self.device.total_sites), sites)
        return np.asarray(np.arange(2 * self.wires)[:, None] == 2 * wire + (site + 1 > sites / 2))


def check_infidelity(infidelity: float) -> float:
    infidelity = check_real("infidelity", infidelity)
    if not LEAST_INFIDELITY <= infidelity < 1:
        rule, remedy = f"from {LEAST_INFIDELITY:g} to below 1", "Give 1 - F, such as 1e-3."
        raise refuse("infidelity", rule, infidelity, remedy)
    return infidelity


def fit_wire_count(device: Device, wires: int, user: str) -> tuple[Device, list[str]]:
    """The device with so many wires and no pulses. One wire, the default, is copied as needed."""
    count, notes = device.wire.count, []
    if device.pulses:
        notes.append("the device's own pulses are left out.")
    if count == wires:
        return replace(device, pulses=()), notes
    if count != 1:
        cause = f"wire.count must match the wires of {user} ({wires}), got {count}"
        remedy = f"Set count = {wires}, or leave it out to get as many wires as are needed."
        raise InputError(cause, remedy, device.location)
    notes.append(f"the device describes one wire, which is laid end to end {wires} times.")
    wire, state = replace(device.wire, count=wires), device.start.state
    start = Start(state=state * wires) if isinstance(state, tuple) else device.start
    return replace(device, wire=wire, start=start, pulses=()), notes


def build_hardware(device: Device, *, engine: str, infidelity: float) -> Hardware:
    """Solve a device. With an interaction the modes are those of the ground state's mean field;
    the exact engine replaces the edge modes' couplings and splittings with its own.
    """
    _require_usable(device)
    is_cheap = device.total_sites <= _CHEAP_SITES
    tolerance = _FINE if is_cheap else min(_COARSEST, _SHARE * infidelity**0.5)
    exact = None
    if check_choice("engine", engine, ENGINES) == "exact":
        from fockcheck.engines.fock import FockEngine

        exact = FockEngine(device, tolerance=tolerance)
    require_room(device)
    theory = "hfb" if exact and not device.wire.is_self_consistent else device.wire.theory
    frozen, doubts = _freeze_mean_field(replace(device, wire=replace(device.wire, theory=theory)))
    solution, sites = solve_wires(frozen), device.total_sites
    notes: list[str] = []
    if not (exact and device.wire.V):
        doubts += check_against_hfb(device, solution.edge.phase)
        _require_qubits(solution.edge, device, doubts)
        notes += [*solution.edge.notes, *doubts]
    basis = build_basis(solution)[: 2 * sites, : 2 * sites]
    ladder = np.asarray((basis[0::2] - 1j * basis[1::2]) / 2, complex)
    splitting = solution.edge.splitting
    if exact:
        ladder[:, : 2 * device.wire.count], splitting = exact.find_edge_elements(), exact.splitting
    elif device.wire.V:
        notes.append(
            "the mean field of the ground state is held fixed, as a bath of pairs would hold it. "
            "The stated errors leave out that of the theory: --engine exact keeps V."
        )
    levels, waves = project_on_levels(device, np.eye(sites))
    return Hardware(
        device=device if exact else frozen,
        engine=exact or GaussianEngine(frozen, tolerance=tolerance),
        ladder=ladder,
        energies=np.append(splitting, solution.bulk_energies),
        levels=levels,
        waves=waves.astype(complex),
        notes=tuple(notes),
    )


def _require_usable(device: Device) -> None:
    device.resolve_probe()
    if device.array:
        cause = "the wires must lie end to end under one probe, got an [array]"
        raise InputError(cause, "Remove the [array] table.", device.location)
    if device.wire.sites < 2:
        cause = f"wire.sites must be at least 2, so that a wire has halves, got {device.wire.sites}"
        raise InputError(cause, "Use longer wires.", device.location)


def _require_qubits(edge: EdgeModes, device: Device, doubts: list[str]) -> None:
    """A wire of undecided phase passes, with its note: the fidelity is computed all the same."""
    for wire, phase in enumerate(edge.phase, start=1):
        if phase in ("trivial", "gapless"):
            cause = f"each wire must be topological to hold a qubit, but wire {wire} is {phase}"
            remedy = ["It needs a gap, and |mu| < 2|J|.", *(f"Note: {note}" for note in doubts)]
            raise InputError(cause, "\n".join(remedy), device.location)


def _freeze_mean_field(device: Device) -> tuple[Device, list[str]]:
    """The device with V = 0 whose J, Δ and μ are the ground state's mean fields, and any note."""
    fields, gap = find_mean_field(device)
    if gap is None:
        return device, []
    # A phase of J can be moved into the a_j, but that would change what the drive's phases mean.
    if abs(fields.J.imag).max() > 1e-9 * abs(fields.J).max():
        cause = "the mean field must leave J real, but this gap makes it complex"
        raise InputError(cause, "Give delta one phase on all the bonds.", device.location)
    lists = {"J": fields.J.real.tolist(), "delta": fields.delta.tolist(), "mu": fields.mu.tolist()}
    wire = replace(device.wire, V=0.0, trap=0.0, **lists)
    return replace(device, wire=wire, disorder=None), list(gap.notes)
