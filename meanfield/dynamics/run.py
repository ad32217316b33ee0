"""`evolve`: chooses how to follow a device, and states the accuracy reached."""

from __future__ import annotations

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
from meanfield.dynamics.full import follow_all_modes
from meanfield.dynamics.self_consistent import follow_self_consistently
from meanfield.statics.edge import solve_edge, solve_wires
from meanfield.statics.interaction import is_interacting
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

FULL_UP_TO_SITES = 500
"""Above this, a device with a fixed gap has by default only its edge modes followed."""

# Empirical measures of the memory taken.
_COPIES_IN_A_STEP = 40
_BYTES_PER_TIME_AND_PAIR_OF_WIRES = 1000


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
    edge modes are measured in the gauge that turns with it.

    Args:
        device: The wires, with a probe and at least one pulse.
        times: A count of evenly spaced times from 0 to the end of the last pulse, or rising times
            in that range, in the inverse of the device's unit of energy. They do not set the
            accuracy.
        tolerance: The absolute error allowed in the observables (relative, for counts above 1),
            from 1e-14 to 0.1.
        target: The state to which the fidelity refers, for all the wires or as a list with one for
            each. By default, the start.
        edge_only: Whether to leave out the counts of atoms and of bulk excitations, which makes
            the cost linear in the length. It needs V = 0, and is then the default above 500 sites.
        progress: Called now and then with the fraction done.

    Returns:
        The observables at each time. If the tolerance was out of reach, `converged` is false.

    Raises:
        InputError: If the device lacks a probe or a pulse, an option breaks its rule, `edge_only`
            meets an interaction or a bulk with no gap, the run would not fit in memory, or
            energy × duration is too large for double precision.

    Examples:
        >>> from math import pi
        >>> from meanfield import Probe, Pulse, Wire
        >>> wire = Wire(sites=4, J=1, delta=1, mu=0)
        >>> flip = Pulse(rabi=0.01, omega=0, duration=100 * pi, region="left")
        >>> run = evolve(Device(wire=wire, probe=Probe(J=0), pulses=[flip]), times=3)
        >>> run.occupation.round(3).tolist()
        [[0.0, 0.5, 1.0]]
    """
    # Whatever can be refused is refused before the modes are solved.
    device.resolve_probe()
    grid = resolve_times(device, times)
    tolerance = check_tolerance(tolerance)
    if target is not None:
        resolve_states(target, device.wire.count, key="target")
    interacts = is_interacting(device)
    if edge_only and interacts:
        cause = "following the edge alone needs V = 0, and this device interacts"
        remedy = "A gap that follows the state needs all the modes: drop --edge-only."
        raise InputError(cause, remedy, device.location)
    notes = []
    if edge_only is None and device.total_sites > FULL_UP_TO_SITES and not interacts:
        edge_only = True
        notes.append(f"above {FULL_UP_TO_SITES} sites, atoms are counted only on request (--full).")
    _require_room(device, len(grid), follows_all_modes=not edge_only)

    if edge_only:
        wires, edge = solve_edge(device)
        curves, error = follow_edge(device, wires, edge, grid, tolerance, progress)
    else:
        solution = solve_wires(device)
        edge = solution.edge
        follow = follow_self_consistently if interacts else follow_all_modes
        curves, error = follow(device, solution, grid, tolerance, progress)
    if edge.mean_field:
        error = max(error, edge.mean_field.residual)
    return Evolution(
        device=device,
        engine="meanfield",
        times=grid,
        **curves._asdict(),
        error=error,
        tolerance=tolerance,
        target=target,
        theory=edge.theory,
        notes=(*edge.notes, *notes),
    )


def _require_room(device: Device, times: int, *, follows_all_modes: bool) -> None:
    sites = device.total_sites
    needed = _BYTES_PER_TIME_AND_PAIR_OF_WIRES * times * device.wire.count**2
    if follows_all_modes:
        needed += _COPIES_IN_A_STEP * 8 * (4 * sites) ** 2
    remedy = "Use fewer sites or times or, with V = 0, follow the edge alone (--edge-only)."
    require_memory(needed, f"the evolution of {sites} sites", remedy, device.location)
