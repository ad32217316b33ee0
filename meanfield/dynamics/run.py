"""`evolve`: chooses how to follow a device, and states the accuracy reached."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from meanfield.device import Device
from meanfield.device.evolution import (
    DEFAULT_TIMES,
    DEFAULT_TOLERANCE,
    Evolution,
    check_tolerance,
    resolve_times,
)
from meanfield.device.start import States, resolve_states
from meanfield.dynamics.edge_only import follow_edge
from meanfield.dynamics.full import build_basis, measure_all
from meanfield.dynamics.observables import EdgeState
from meanfield.dynamics.propagator import Propagator
from meanfield.dynamics.self_consistent import follow_self_consistently
from meanfield.statics.edge import solve_wires
from meanfield.statics.interaction import is_interacting
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

FULL_UP_TO_SITES = 500

_COPIES_IN_A_STEP = 40


def evolve(
    device: Device,
    *,
    times: int | Sequence[float] = DEFAULT_TIMES,
    tolerance: float = DEFAULT_TOLERANCE,
    target: States | None = None,
    edge_only: bool | None = None,
    progress: Callable[[float], None] | None = None,
) -> Evolution:
    """Follow the device through its pulses, in mean-field theory.

    The gap is fixed if V = 0. Otherwise it follows the state, and with a self-consistent gap the
    edge modes are measured in the gauge that turns with it. `times` is a count of evenly spaced
    times, or the times themselves; it has no bearing on the steps taken. `target` is the state to
    which the fidelity refers (by default, the start). `edge_only` leaves out the counts of atoms,
    which makes the cost linear in the length; with a fixed gap it is the default above 500 sites.
    `progress` is called with the fraction done.

    >>> from meanfield import Probe, Pulse, Wire
    >>> flip = Pulse(rabi=0.01, omega=0, duration=100 * math.pi, region="left")
    >>> device = Device(wire=Wire(sites=4, J=1, delta=1, mu=0), probe=Probe(J=0), pulses=[flip])
    >>> evolve(device, times=3).occupation.round(3).tolist()
    [[0.0, 0.5, 1.0]]
    """
    device.resolve_probe()
    samples, tolerance = resolve_times(device, times), check_tolerance(tolerance)
    if target is not None:
        resolve_states(target, device.wire.count, key="target")
    sites, notes = device.total_sites, []
    if edge_only and is_interacting(device):
        remedy = "A gap that follows the state needs all the modes: drop --edge-only."
        cause = "following the edge alone needs V = 0, and this device interacts"
        raise InputError(cause, remedy, device.location)
    if edge_only is None and sites > FULL_UP_TO_SITES and not is_interacting(device):
        edge_only = True
        notes.append(f"above {FULL_UP_TO_SITES} sites, atoms are counted only on request (--full).")
    needed = 1000 * len(samples) * device.wire.count**2
    needed += 0 if edge_only else _COPIES_IN_A_STEP * 8 * (4 * sites) ** 2
    remedy = "Use fewer sites or times or, with V = 0, follow the edge alone (--edge-only)."
    require_memory(needed, f"the evolution of {sites} sites", remedy, device.location)

    if edge_only:
        curves, error, edge = follow_edge(device, samples, tolerance, progress)
    elif is_interacting(device):
        solution = solve_wires(device)
        curves, error = follow_self_consistently(device, solution, samples, tolerance, progress)
        edge = solution.edge
        error = max(error, edge.mean_field.residual if edge.mean_field else 0.0)
    else:
        solution = solve_wires(device)
        # A count of atoms gathers the errors of all the modes.
        margin = tolerance / 2
        propagator = Propagator(
            device,
            solution.hamiltonian,
            tolerance=margin / (4 * math.sqrt(sites)),
            progress=progress,
        )
        basis, edge = build_basis(solution), solution.edge
        curves = measure_all(propagator.sweep(basis, samples), basis, EdgeState.prepare(device))
        error = margin + propagator.error
    return Evolution(
        device=device,
        engine="meanfield",
        times=samples,
        **curves._asdict(),
        error=error,
        tolerance=tolerance,
        target=target,
        theory=edge.theory,
        notes=(*edge.notes, *notes),
    )
