"""States of the wires, with the probe atoms that they gain, under a train of pulses."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fockcheck.exact.limits import COMPLEX_BYTES, require_bytes, require_modes
from fockcheck.exact.model import build_drive_hamiltonian, build_static_hamiltonian
from fockcheck.exact.operators import estimate_numba_saving, estimate_operator_bytes
from fockcheck.exact.propagator import MAX_ENVELOPE_DEGREE, propagate
from fockcheck.exact.sectors import EVEN, PARITIES, FockStates, Sector, Vectors, count_parity
from fockcheck.exact.series import choose_batch
from meanfield.device import Device
from meanfield.support.arrays import Complexes, Indices, Reals
from meanfield.support.errors import InputError

MAX_ANGLE = 1e9
"""The most that a run's duration times its energy range may be: each unit costs one product."""

# Rough allowances, in copies of the vectors.
_COPIES_PER_BATCHED_TERM = 5  # A term of a series, and the sums and states that are made from it.
_WORK_COPIES = 4
_COPIES_TO_OBSERVE = 5  # These are Fock vectors, and not sector vectors.


class Snapshot(NamedTuple):
    """states[k, c, s] is the amplitude of wire state s and probe state c, from start vector k.

    The wires' operators stand to the left of the probe's, so that they act on s with no sign from
    c. `error` bounds the error of each state, in norm, for a start vector of norm 1.
    """

    states: Complexes
    error: float

    def trace_out_probe(self, basis: Vectors) -> Complexes:
        """Kraus operators K[c, a, k] = <basis_a, probe state c | state k>, for rows of `basis`.

        The wires are left in Σ_c K_c ρ K_c†, as far as they stay in that basis. For d start
        vectors, the entanglement fidelity to a gate U[a, k] is Σ_c |Tr U† K_c|² / d².
        """
        return np.transpose(self.states @ basis.conj().T, (1, 2, 0))


class _SectorRun(NamedTuple):
    """The parts of one parity of some start vectors, which evolve by themselves."""

    rows: Indices
    states: FockStates
    steps: Iterator[tuple[Vectors, float]]


def require_run(device: Device, vectors: int, *, parities: int) -> None:
    """Refuse a run of so many vectors, each in so many sectors, that cannot fit or cannot end."""
    sites = device.total_sites
    job = f"the exact dynamics of {sites} wire and {sites} probe sites"
    require_modes(device, 2 * sites, job)
    _require_memory(device, vectors, parities, job)
    _require_end(device)


def _require_memory(device: Device, vectors: int, parities: int, job: str) -> None:
    sector = Sector(2 * device.total_sites, EVEN)
    amplitudes = vectors * sector.size
    copies = _COPIES_PER_BATCHED_TERM * choose_batch(amplitudes) + _WORK_COPIES
    operators = parities
    if not all(segment.is_flat for segment in device.resolve_drive()):
        # A shaped pulse remembers earlier terms, and keeps the drive as an operator of its own.
        copies += MAX_ENVELOPE_DEGREE
        operators *= 2
    costliest_drive = build_drive_hamiltonian(np.full(device.total_sites, 1j))
    hamiltonian = build_static_hamiltonian(device) + costliest_drive

    needed = parities * copies * amplitudes * COMPLEX_BYTES
    needed += operators * estimate_operator_bytes(hamiltonian, sector)
    needed += _COPIES_TO_OBSERVE * vectors * 2**sector.modes * COMPLEX_BYTES
    saving = operators * estimate_numba_saving(hamiltonian, sector)
    require_bytes(device, needed, job, numba_saving=saving)


def _require_end(device: Device) -> None:
    angle = 0.0
    for segment in device.resolve_drive():
        omega = segment.omega if segment.amplitudes.any() else 0.0
        static = build_static_hamiltonian(device, omega=omega)
        _, radius = (static + build_drive_hamiltonian(segment.amplitudes)).bound_spectrum()
        angle += radius * (segment.stop - segment.start)
    if angle > MAX_ANGLE:
        cause = f"duration times energy range must be under {MAX_ANGLE:g}, got {angle:.3g}"
        remedy = "Check the units, or shorten the pulses: the exact engine resolves every period."
        raise InputError(cause, remedy, device.location)


def run_pulses(
    device: Device,
    vectors: Vectors,
    times: Sequence[float] | Reals,
    *,
    tolerance: float,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Snapshot]:
    """Send rows of wire Fock vectors, with an empty probe, through the device's pulses.

    Yields a snapshot at each of the rising `times`. `tolerance` is on each state, in norm.
    """
    size = 2**device.total_sites
    parities = count_parity(np.arange(size))
    parts = [vectors[:, parities == parity] for parity in PARITIES]
    rows_by_parity = [np.flatnonzero(part.any(axis=1)) for part in parts]
    is_mixed = sum(map(len, rows_by_parity)) > len(vectors)
    require_run(device, len(vectors), parities=2 if is_mixed else 1)

    runs: list[_SectorRun] = []
    for parity, rows in zip(PARITIES, rows_by_parity, strict=True):
        if not rows.size:
            continue
        sector = Sector(2 * device.total_sites, parity)
        # The probe has the high bits, so the states in which it is empty come first.
        start = np.zeros((len(rows), sector.size), np.result_type(vectors, float))
        start[:, : size // 2] = parts[parity][rows]
        # The two parities advance together, so the first reports for both.
        report = progress if progress and not runs else _ignore_progress
        steps = propagate(
            device, sector, start, np.asarray(times), tolerance=tolerance, progress=report
        )
        runs.append(_SectorRun(rows, sector.list_states(), steps))

    for results in zip(*(run.steps for run in runs), strict=True):
        states = np.zeros((len(vectors), size * size), complex)
        for run, (evolved, _) in zip(runs, results, strict=True):
            for row, vector in zip(run.rows, evolved, strict=True):
                states[row, run.states] = vector
        yield Snapshot(states.reshape(-1, size, size), max(error for _, error in results))


def _ignore_progress(fraction: float) -> None:
    pass
