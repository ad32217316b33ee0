"""The observables of a run, measured on the exact state of wires and probe."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fockcheck.exact.dynamics import require_run, run_pulses
from fockcheck.exact.limits import require_modes
from fockcheck.exact.manifold import GroundManifold, find_ground_manifold
from fockcheck.exact.sectors import Vectors, find_parity_signs
from fockcheck.exact.wording import describe_device_size
from meanfield.device import Device
from meanfield.device.evolution import (
    DEFAULT_TIMES,
    DEFAULT_TOLERANCE,
    Evolution,
    check_tolerance,
    resolve_times,
)
from meanfield.device.start import States, resolve_states
from meanfield.device.terms import list_wire_terms
from meanfield.support.arrays import Complexes, Reals


class _Observables(NamedTuple):
    """The fields of `Evolution` at one time. The arrays have an entry for each wire."""

    occupation: Reals
    coherence: Complexes
    qubit_coherence: Complexes
    probe_atoms: float
    wire_atoms: float


def require_evolution(device: Device) -> None:
    """Refuse an `evolve` that cannot fit or cannot end, before any state is found."""
    job = f"the exact dynamics of {describe_device_size(device)}"
    require_modes(device, 2 * device.total_sites, job)
    is_superposition = device.resolve_start().prod(axis=1).any()
    require_run(device, 1, parities=2 if is_superposition else 1)


def evolve(
    device: Device,
    *,
    times: int | Sequence[float] = DEFAULT_TIMES,
    tolerance: float = DEFAULT_TOLERANCE,
    target: States | None = None,
    progress: Callable[[float], None] | None = None,
) -> Evolution:
    """Run the device's pulses on its start state, in the Fock space of wires and probe.

    Args:
        device: A device with a probe and at least one pulse.
        times: A count of evenly spaced times from 0 to the end of the last pulse, or a rising list
            of times in ħ / energy unit.
        tolerance: The absolute error asked of every observable, from 1e-14 to 0.1.
        target: The state of the qubits to which the fidelity refers. The default is the start.
        progress: Is called with the fraction done.

    Returns:
        The observables at those times. A tolerance that was missed shows in `converged`.

    Raises:
        InputError: If the device has no probe or no pulse, if an argument is out of range, if g−
            and g+ are not well defined, or if the run cannot fit in memory or is too long to end.

    Examples:
        >>> from meanfield import Device, Probe, Pulse, Wire
        >>> wire = Wire(sites=2, J=1, delta=1, mu=0)
        >>> pulse = Pulse(rabi=0.01, omega=0, duration=100 * np.pi, region="left")
        >>> device = Device(wire=wire, probe=Probe(J=0), pulses=[pulse])
        >>> evolve(device, times=3).occupation.round(3).tolist()
        [[0.0, 0.5, 1.0]]
    """
    grid = resolve_times(device, times)
    tolerance = check_tolerance(tolerance)
    if target is not None:
        resolve_states(target, device.wire.count, key="target")  # Refuses it before the work.
    require_evolution(device)
    manifold = find_ground_manifold(device)
    start = manifold.build_state(device.start.state)

    # An error ε in the state moves <O> by at most 2ε‖O‖, and no observable exceeds the site count.
    sensitivity = 2 * device.total_sites
    # Half of the tolerance is left for the manifold, which enters both the start state and g.
    state_tolerance = tolerance / sensitivity / 2
    history = []
    for snapshot in run_pulses(
        device, start[None], grid, tolerance=state_tolerance, progress=progress
    ):
        history.append(_observe(manifold, snapshot.states[0]))
    return Evolution(
        device=device,
        engine="exact",
        times=grid,
        occupation=np.transpose([moment.occupation for moment in history]),
        coherence=np.transpose([moment.coherence for moment in history]),
        qubit_coherence=np.transpose([moment.qubit_coherence for moment in history]),
        probe_atoms=np.array([moment.probe_atoms for moment in history]),
        wire_atoms=np.array([moment.wire_atoms for moment in history]),
        error=sensitivity * (snapshot.error + 2 * manifold.error),
        tolerance=tolerance,
        target=target,
        notes=_write_notes(manifold),
    )


def _observe(manifold: GroundManifold, state: Vectors) -> _Observables:
    """Measure state[c, s], the amplitude of probe state c and wire state s.

    The qubit coherence of a wire is <g (−1)^M>, where M counts every fermion but the edge modes of
    that wire and of the later ones. From the last wire down, each is taken out of the total parity
    by the factor 1 − 2 g†g.
    """
    wires = manifold.device.wire.count
    occupation = np.empty(wires)
    coherence = np.empty(wires, complex)
    qubit_coherence = np.empty(wires, complex)
    signs = find_parity_signs(np.arange(len(state)))
    signed = state * np.outer(signs, signs)
    for wire in range(wires, 0, -1):
        lowered = manifold.apply_edge(wire, state)
        occupation[wire - 1] = np.vdot(lowered, lowered).real
        coherence[wire - 1] = np.vdot(state, lowered)
        qubit_coherence[wire - 1] = np.vdot(signed, lowered)
        if wire > 1:
            signed -= 2 * manifold.apply_edge(wire, manifold.apply_edge(wire, signed), adjoint=True)

    atoms = np.bitwise_count(np.arange(len(state)))
    probabilities = state.real**2 + state.imag**2
    return _Observables(
        occupation=occupation,
        coherence=coherence,
        qubit_coherence=qubit_coherence,
        probe_atoms=float(atoms @ probabilities.sum(axis=1)),
        wire_atoms=float(atoms @ probabilities.sum(axis=0)),
    )


def _write_notes(manifold: GroundManifold) -> tuple[str, ...]:
    terms = list_wire_terms(manifold.device)
    notes = []
    # Someone who wrote delta = 0 expects no Δ, and needs no note.
    if manifold.device.wire.is_self_consistent and not terms.has_imposed_gap:
        notes.append("with no imposed gap, the exact wire conserves its atoms and has no Δ.")
    if terms.is_interacting:
        notes.append(
            "with an interaction, g takes the lowest odd state to the lowest even one. On excited "
            f"states only its linear part acts, of weight {manifold.linear_weight.min():.4f}."
        )
    return tuple(notes)
