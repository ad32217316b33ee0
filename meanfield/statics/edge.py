"""Finds each wire's edge mode, and says when it makes no qubit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.statics.bogoliubov import (
    Bogoliubov,
    diagonalize,
    join,
    measure_residual,
    require_room,
)
from meanfield.statics.edge_result import EdgeModes
from meanfield.statics.gap import Gap, arrange_by_wire, diagonalize_parts, find_mean_field
from meanfield.statics.hartree_fock_check import check_against_hfb
from meanfield.statics.lowest_mode import (
    BYTES_PER_SITE,
    LowestMode,
    iterate_lowest_mode,
    measure_mode,
    take_lowest_mode,
)
from meanfield.statics.pfaffians import NEGLIGIBLE_ENERGY
from meanfield.statics.phase import INVARIANTS, STRONG_OVERLAP, find_phase
from meanfield.statics.quadratic import Quadratic, to_majoranas
from meanfield.support.arrays import EPSILON, Numbers, Reals
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

__all__ = ["EdgeModes", "find_edge_modes"]

# The ends also "overlap strongly" beyond this splitting, in units of the gap.
STRONG_SPLITTING = 0.1

_ITERATE_FROM = 100
_FALL_BACK_UP_TO = 4000
_QUBIT_REMEDY = (
    "An edge qubit needs |mu| < 2|J|, a gap, and a wire much longer than its edge modes."
)
_NO_QUBIT = {"trivial": "is in the trivial phase", "gapless": "is gapless"}


class Solution(NamedTuple):
    """The wires' mean-field Hamiltonian with all its modes, and those split into edge and bulk."""

    hamiltonian: Quadratic
    modes: Bogoliubov
    edge: EdgeModes
    bulk_energies: Reals
    bulk_u: Numbers
    bulk_v: Numbers


def find_edge_modes(device: Device, *, strict: bool = True) -> EdgeModes:
    """Each wire's edge mode, in time linear in its length (for V = 0, and not in an array).

    A wire in the trivial phase, or one whose ends overlap strongly, raises `InputError`. With
    `strict=False` its lowest mode stands in, and the result's `notes` say so.

    >>> from meanfield import Wire
    >>> edge = find_edge_modes(Device(wire=Wire(sites=40, J=1, delta=0.5, mu=0.25)))
    >>> edge.f0[0, :3].round(6).tolist()
    [0.935414, -0.155902, -0.285821]
    """
    edge = solve_edge(device)[1]
    if strict and (problem := next(_list_problems(edge), None)):
        doubts = (f"Note: {note}" for note in check_against_hfb(device, edge.phase))
        raise InputError(problem, "\n".join([_QUBIT_REMEDY, *doubts]), device.location)
    return edge


def solve_edge(device: Device) -> tuple[Quadratic, EdgeModes]:
    """The mean-field Hamiltonian and its edge modes, without the bulk where that is possible."""
    if device.array:
        solution = solve_wires(device)
        return solution.hamiltonian, solution.edge
    sites, count = device.wire.sites, device.wire.count
    needed = BYTES_PER_SITE * sites + (100 + 80 * count) * device.total_sites
    job = f"the edge modes of {device.total_sites} sites"
    require_memory(needed, job, "Use fewer sites or wires.", device.location)
    hamiltonian, gap = find_mean_field(device)
    lowest = [_find_lowest(hamiltonian.select_wire(w, sites), w, device) for w in range(count)]
    return hamiltonian, _add_notes(_collect_wires(device, hamiltonian, gap, lowest), device)


def solve_wires(device: Device) -> Solution:
    """Every mode of the device, in time of order N³."""
    require_room(device.total_sites, is_real=True)
    sites, count = device.wire.sites, device.wire.count
    hamiltonian, gap = find_mean_field(device)
    wires = [hamiltonian.select_wire(wire, sites) for wire in range(count)]
    parts = diagonalize_parts(hamiltonian, device)
    alone = [diagonalize(wire) for wire in wires] if device.array else parts
    lowest = [take_lowest_mode(*pair) for pair in zip(wires, alone, strict=True)]
    edge = _collect_wires(device, hamiltonian, gap, lowest)
    modes = join(parts)
    bulk: slice | Numbers = slice(count, None)
    if device.array:
        edge = _couple_wires(edge, hamiltonian, modes)
    elif count > 1:
        order = np.argsort(np.concatenate([part.energies for part in parts]), kind="stable")
        bulk = order % sites != 0
    edge = _add_notes(edge, device)
    return Solution(
        hamiltonian, modes, edge, modes.energies[bulk], modes.u[:, bulk], modes.v[:, bulk]
    )


def _find_lowest(wire: Quadratic, index: int, device: Device) -> LowestMode:
    if wire.sites >= _ITERATE_FROM and (mode := iterate_lowest_mode(wire)):
        return mode
    if wire.sites > _FALL_BACK_UP_TO:
        shown = find_phase(wire, None)
        phase = f"{_NO_QUBIT[shown]} and " if shown in _NO_QUBIT else ""
        cause = f"wire {index + 1} {phase}has no single mode well below the rest: no edge qubit"
        raise InputError(cause, _QUBIT_REMEDY, device.location)
    return take_lowest_mode(wire, diagonalize(wire))


def _collect_wires(
    device: Device, hamiltonian: Quadratic, gap: Gap | None, lowest: list[LowestMode]
) -> EdgeModes:
    sites, count = device.wire.sites, device.wire.count
    left, right = np.zeros((2, count, count, 2 * sites))
    splitting, phases, residual = np.zeros(count), [], EPSILON * hamiltonian.bound_energy()
    for index, mode in enumerate(lowest):
        wire = hamiltonian.select_wire(index, sites)
        left[index, index], right[index, index] = mode.left, mode.right
        splitting[index], misfit = measure_mode(wire, mode.left, mode.right)
        residual = max(residual, misfit)
        phases.append(find_phase(wire, mode))
    return EdgeModes(
        left=left.reshape(count, -1, 2),
        right=right.reshape(count, -1, 2),
        splitting=splitting,
        bulk_gap=np.array([mode.gap for mode in lowest]),
        is_gap_estimated=any(mode.is_gap_estimated for mode in lowest),
        invariant=tuple(INVARIANTS[phase] for phase in phases),
        undecided_wires=tuple(w for w, phase in enumerate(phases, 1) if phase == "undecided"),
        delta=arrange_by_wire(hamiltonian.delta, device),
        residual=residual,
        mean_field=gap,
    )


def _couple_wires(alone: EdgeModes, hamiltonian: Quadratic, modes: Bogoliubov) -> EdgeModes:
    """The basis of an array's lowest modes that is nearest to its wires' own (Löwdin's)."""
    count = len(alone.left)
    low = np.hstack(to_majoranas(modes.u[:, :count], modes.v[:, :count]))
    own = np.concatenate([alone.left, alone.right]).reshape(2 * count, -1)
    outer, _, inner = np.linalg.svd(own @ low)
    if np.linalg.det(outer @ inner) * modes.parity < 0:
        outer[:, -1] *= -1  # The vacuum must be even; the least certain direction gives way.
    left, right = (outer @ inner @ low.T).reshape(2, count, -1)
    if hamiltonian.is_real and abs(left[:, 1::2]).max() < NEGLIGIBLE_ENERGY:
        left[:, 1::2] = right[:, 0::2] = 0
    gap = modes.energies[count] if hamiltonian.sites > count else np.inf
    return replace(
        alone,
        left=left.reshape(count, -1, 2),
        right=right.reshape(count, -1, 2),
        splitting=np.einsum("wj,jw->w", right, hamiltonian.build_matrix() @ left.T),
        bulk_gap=np.full(count, gap),
        residual=max(alone.residual, measure_residual(hamiltonian, modes)),
    )


def _add_notes(edge: EdgeModes, device: Device) -> EdgeModes:
    notes = [
        f"wire {wire} may be gapless: no gap shows at this length, so its phase is undecided."
        for wire in edge.undecided_wires
    ]
    notes += (f"{problem}; its lowest mode stands in for g." for problem in _list_problems(edge))
    notes += edge.mean_field.notes if edge.mean_field else ()
    return replace(edge, notes=(*notes, *check_against_hfb(device, edge.phase)))


def _list_problems(edge: EdgeModes) -> Iterator[str]:
    rows = zip(edge.phase, edge.overlap, abs(edge.splitting), edge.bulk_gap, strict=True)
    for wire, (phase, overlap, splitting, gap) in enumerate(rows, start=1):
        if phase in _NO_QUBIT:
            yield f"wire {wire} {_NO_QUBIT[phase]}, and has no edge qubit"
        elif gap * EPSILON <= NEGLIGIBLE_ENERGY * edge.residual:
            yield f"wire {wire} has more than one mode at zero energy, so its qubit is ambiguous"
        elif overlap > STRONG_OVERLAP or splitting > STRONG_SPLITTING * gap:
            yield (
                f"the ends of wire {wire} overlap strongly (shared weight {overlap:.2f}, "
                f"splitting {splitting / gap:.2g} of the gap)"
            )
