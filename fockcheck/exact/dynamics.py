"""Wires and probe atoms together under a train of pulses."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.limits import require_bytes, require_modes
from fockcheck.exact.manifold import GroundManifold, find_ground_manifold
from fockcheck.exact.model import build_drive_terms, build_static_terms
from fockcheck.exact.operators import estimate_numba_saving, estimate_operator_bytes
from fockcheck.exact.propagator import MAX_ENVELOPE_DEGREE, propagate
from fockcheck.exact.sectors import Sector, Vectors, count_parity
from fockcheck.exact.series import choose_batch
from fockcheck.exact.wording import describe_wires
from meanfield.device import Device
from meanfield.device.evolution import (
    DEFAULT_TIMES,
    DEFAULT_TOLERANCE,
    Evolution,
    check_tolerance,
    resolve_times,
)
from meanfield.device.start import States, resolve_states
from meanfield.support.errors import InputError

MAX_ANGLE = 1e9
"""The most that a run's duration times its energy range may be: each unit costs one product."""


class Snapshot(NamedTuple):
    """states[k, c, s] is the amplitude of wire state s and probe state c, from start vector k.

    The wires' operators stand to the left of the probe's, so that they act on s with no sign from
    c. `error` bounds the error of each state, in norm, for a start vector of norm 1.
    """

    states: NDArray[np.complex128]
    error: float

    def trace_out_probe(self, basis: Vectors) -> NDArray[np.complex128]:
        """Kraus operators K[c, a, k] = <basis_a, probe state c | state k>, for rows of `basis`.

        The wires are left in Σ_c K_c ρ K_c†, as far as they stay in that basis. For d start
        vectors, the entanglement fidelity to a gate U[a, k] is Σ_c |Tr U† K_c|² / d².
        """
        return np.transpose(self.states @ basis.conj().T, (1, 2, 0))


def require_run(device: Device, vectors: int, *, parities: int) -> None:
    """Refuse a run of so many vectors, each in so many sectors, that cannot fit or cannot end."""
    sites = device.total_sites
    job = f"the exact dynamics of {sites} wire and {sites} probe sites"
    require_modes(device, 2 * sites, job)
    sector, segments = Sector(2 * sites, 0), device.resolve_drive()
    terms = build_static_terms(device) + build_drive_terms(np.full(sites, 1j))
    is_flat = all(segment.is_flat for segment in segments)
    arrays = 5 * choose_batch(vectors * sector.size) + (4 if is_flat else MAX_ENVELOPE_DEGREE + 4)
    operators = parities * (1 if is_flat else 2)
    needed = parities * 16 * arrays * vectors * sector.size
    needed += operators * estimate_operator_bytes(terms, sector)
    needed += 16 * 5 * vectors << 2 * sites  # To observe the states.
    require_bytes(
        device, needed, job, numba_saving=operators * estimate_numba_saving(terms, sector)
    )
    angle = 0.0
    for segment in segments:
        static = build_static_terms(device, omega=segment.omega * segment.amplitudes.any())
        radius = (static + build_drive_terms(segment.amplitudes)).bound_spectrum()[1]
        angle += radius * (segment.stop - segment.start)
    if angle > MAX_ANGLE:
        cause = f"duration times energy range must be under {MAX_ANGLE:g}, got {angle:.3g}"
        remedy = "Check the units, or shorten the pulses: the exact engine resolves every period."
        raise InputError(cause, remedy, device.location)


def require_evolution(device: Device) -> None:
    """Refuse an `evolve` that cannot fit or cannot end, before any state is found."""
    require_modes(device, 2 * device.total_sites, f"the exact dynamics of {describe_wires(device)}")
    require_run(device, 1, parities=2 if device.resolve_start().prod(axis=1).any() else 1)


def run_pulses(
    device: Device,
    vectors: Vectors,
    times: Sequence[float] | NDArray[np.float64],
    *,
    tolerance: float,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Snapshot]:
    """Send rows of wire Fock vectors, with an empty probe, through the device's pulses.

    Yields a snapshot at each of the rising `times`. `tolerance` is on each state, in norm.
    """
    size = 1 << device.total_sites
    parities = count_parity(np.arange(size))
    present = [np.flatnonzero(vectors[:, parities == parity].any(axis=1)) for parity in (0, 1)]
    require_run(device, len(vectors), parities=1 + (sum(map(len, present)) > len(vectors)))
    places = []
    runs: list[Iterator[tuple[Vectors, float]]] = []
    for parity, rows in enumerate(present):
        if not rows.size:
            continue
        sector = Sector(2 * device.total_sites, parity)
        start = np.zeros((len(rows), sector.size), np.result_type(vectors, float))
        start[:, : size // 2] = vectors[np.ix_(rows, parities == parity)]
        report = progress if progress and not runs else lambda fraction: None
        places.append((rows, sector.list_states()))
        runs.append(
            propagate(
                device, sector, start, np.asarray(times), tolerance=tolerance, progress=report
            )
        )
    for results in zip(*runs, strict=True):
        states = np.zeros((len(vectors), size * size), complex)
        for (rows, positions), (parts, _) in zip(places, results, strict=True):
            for row, part in zip(rows, parts, strict=True):
                states[row, positions] = part
        yield Snapshot(states.reshape(-1, size, size), max(error for _, error in results))


def evolve(
    device: Device,
    *,
    times: int | Sequence[float] = DEFAULT_TIMES,
    tolerance: float = DEFAULT_TOLERANCE,
    target: States | None = None,
    progress: Callable[[float], None] | None = None,
) -> Evolution:
    """Run the device's pulses on its start state, in the Fock space of wires and probe.

    `times` is a count of evenly spaced times, or a list. `tolerance` is the absolute error asked of
    every observable, `target` the state for the fidelity, and `progress` gets the fraction done.

    >>> from meanfield import Device, Probe, Pulse, Wire
    >>> pulse = Pulse(rabi=0.01, omega=0, duration=100 * np.pi, region="left")
    >>> device = Device(wire=Wire(sites=2, J=1, delta=1, mu=0), probe=Probe(J=0), pulses=[pulse])
    >>> evolve(device, times=3).occupation.round(3).tolist()
    [[0.0, 0.5, 1.0]]
    """
    grid, tolerance = resolve_times(device, times), check_tolerance(tolerance)
    if target is not None:
        resolve_states(target, device.wire.count, key="target")
    require_evolution(device)
    manifold = find_ground_manifold(device)
    start = manifold.build_state(device.start.state)
    # An error ε in the state moves <O> by at most 2ε‖O‖, and no observable exceeds the site count.
    gain = 2 * device.total_sites
    run = run_pulses(device, start[None], grid, tolerance=tolerance / gain / 2, progress=progress)
    edges, atoms, error = [], [], 0.0
    for snapshot in run:
        edges.append(_measure_edges(manifold, snapshot.states[0]))
        atoms.append(_count_atoms(snapshot.states[0]))
        error = gain * (snapshot.error + 2 * manifold.error)
    occupation, coherence, qubit_coherence = np.transpose(edges)
    probe_atoms, wire_atoms = np.transpose(atoms)
    return Evolution(
        device=device,
        engine="exact",
        times=grid,
        occupation=occupation.real,
        coherence=coherence,
        qubit_coherence=qubit_coherence,
        probe_atoms=probe_atoms,
        wire_atoms=wire_atoms,
        error=error,
        tolerance=tolerance,
        target=target,
        notes=_write_notes(manifold),
    )


def _measure_edges(manifold: GroundManifold, state: Vectors) -> NDArray[np.complex128]:
    """<g†g>, <g> and <g (−1)^M> of each wire, where M leaves out its edge mode and later ones."""
    signs = 1.0 - 2.0 * count_parity(np.arange(len(state)))
    signed = state * np.outer(signs, signs)
    values = []
    for wire in range(manifold.device.wire.count, 0, -1):
        lowered = manifold.apply_edge(wire, state)
        values.append([np.vdot(bra, lowered) for bra in (lowered, state, signed)])
        if wire > 1:
            signed -= 2 * manifold.apply_edge(wire, manifold.apply_edge(wire, signed), adjoint=True)
    return np.array(values[::-1])


def _count_atoms(state: Vectors) -> tuple[float, float]:
    """The mean numbers of probe atoms and of wire atoms."""
    atoms, chances = np.bitwise_count(np.arange(len(state))), state.real**2 + state.imag**2
    return float(atoms @ chances.sum(axis=1)), float(atoms @ chances.sum(axis=0))


def _write_notes(manifold: GroundManifold) -> tuple[str, ...]:
    device, notes = manifold.device, []
    if device.wire.is_self_consistent:
        notes.append("with no imposed gap, the exact wire conserves its atoms and has no Δ.")
    if device.wire.V or (device.array and device.array.V):
        notes.append(
            "with an interaction, g takes the lowest odd state to the lowest even one. On excited "
            f"states only its linear part acts, of weight {manifold.linear_weight.min():.4f}."
        )
    return tuple(notes)
