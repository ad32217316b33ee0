"""The exact channel of a quadratic device, from the rotation of all its Majoranas.

Each edge Majorana is paired with one of a reference, which makes the start a Gaussian state. It
stays Gaussian under the pulses, when the probe is traced out, and when the bulk is projected on
its vacuum. What is left is the Choi state of the channel, on 4·wires Majoranas.

The stated error adds those of the pulses' rotations (`meanfield.dynamics.rotation`), that of the
edge modes, and rounding.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fockcheck.engines.channel import Channel, build_majoranas, list_occupations
from meanfield.device import Device, Pulse
from meanfield.device.terms import list_wire_terms
from meanfield.dynamics.frames import Frames, list_majorana_rows
from meanfield.dynamics.full import build_basis
from meanfield.dynamics.observables import EdgeState, apply_vacuum
from meanfield.dynamics.rotation import (
    Rotation,
    exponentiate,
    integrate_pulse,
    restore_orthogonality,
)
from meanfield.statics.edge import solve_wires
from meanfield.support.arrays import EPSILON, Complexes, Indices, Numbers, Reals
from meanfield.support.memory import require_memory

_CACHED_PULSES = 32
_MATRICES_HELD = 150  # The cache, and the samples of one pulse's doubling. Empirical.
_COLUMNS_AT_ONCE = 256  # Of the Choi state, to limit the memory of the kets.


def require_room(device: Device) -> None:
    """Refuse a device whose rotations do not fit in memory."""
    needed = 8 * _MATRICES_HELD * (4 * device.total_sites) ** 2
    job = f"the simulation of {device.total_sites} sites"
    require_memory(needed, job, "Use fewer sites.", device.location)


class GaussianEngine:
    """Runs pulses on a device whose mean field is held fixed, which is exact if V = 0.

    `tolerance` is on the rotation of each pulse.
    """

    def __init__(self, device: Device, *, tolerance: float) -> None:
        self._device = replace(device, pulses=())
        self._tolerance = tolerance
        solution = solve_wires(device)
        self._wires = solution.hamiltonian
        self._basis = build_basis(solution)
        groups = list_wire_terms(device).group_wires(device.wire.sites)
        sites_by_wire = np.arange(device.total_sites).reshape(device.wire.count, -1)
        self._sites_by_group: list[Indices] = [sites_by_wire[group].ravel() for group in groups]
        # A mode is as uncertain as its residual, over its distance from the next mode.
        edge = solution.edge
        distance = float((edge.bulk_gap - abs(edge.splitting)).min())
        self._mode_error = edge.residual / max(distance, edge.residual)
        self._find_rotation = functools.lru_cache(_CACHED_PULSES)(self._integrate)

    def run(self, pulses: Sequence[Pulse], inputs: Numbers) -> Channel:
        """The channel of the pulses, from each column of ground-state amplitudes in `inputs`."""
        device = replace(self._device, pulses=pulses)
        frames = Frames(device, self._wires)
        state = self._basis
        error = frames.rounding
        clock = 0.0
        for pulse in pulses:
            if pulse.duration == 0:
                continue
            rotation = self._find_rotation(pulse)
            state = rotation.matrix @ frames.enter(state, pulse.omega, clock)
            clock += pulse.duration
            state = frames.leave(state, pulse.omega, clock)
            error += rotation.error
        modes = self._basis.T @ state
        atoms, occupation = _count_particles(modes, inputs, device.wire.count)
        choi = build_choi(modes[: 2 * device.total_sites], inputs)
        return Channel(choi, atoms, occupation, error + self._mode_error)

    def _integrate(self, pulse: Pulse) -> Rotation:
        """The rotation in the pulse's rotating frame.

        A group of wires that no bond joins to the others, and that is dark, evolves by itself.
        """
        frames = Frames(replace(self._device, pulses=[pulse]), self._wires)
        segment = frames.segments[0]
        static = frames.build_static(pulse.omega).build_matrix()
        drive = frames.build_drive(segment).build_matrix()
        matrix = np.zeros(static.shape)
        is_driven = np.ones(2 * self._device.total_sites, dtype=bool)
        for sites in self._sites_by_group:
            if not segment.amplitudes[sites].any():
                is_driven[sites] = False
                rows = list_majorana_rows(sites)
                dark = exponentiate(static[rows][:, rows] * pulse.duration)
                matrix[np.ix_(rows, rows)] = restore_orthogonality(dark)
        rows = list_majorana_rows(np.flatnonzero(is_driven))
        driven = integrate_pulse(
            static[rows][:, rows], drive[rows][:, rows], pulse, tolerance=self._tolerance
        )
        matrix[np.ix_(rows, rows)] = driven.matrix
        return Rotation(matrix, driven.error)


def build_choi(rows: Reals, inputs: Numbers) -> Complexes:
    """The channel from the wires' rows of O, in pairs (L, R) of edge, bulk and then probe modes.

    Let [[A, B], [−Bᵀ, D]] be the covariance of (edge and reference, bulk), and Γ₀ that of an empty
    bulk. The bulk is empty with the chance √det((D + Γ₀)/2), and then the rest has the covariance
    A + B (D + Γ₀)⁻¹ Bᵀ.
    """
    states, input_count = inputs.shape
    edge = 2 * _count_wires(inputs)
    # The edge modes start paired with the reference, and all the others empty.
    with_reference = rows[:, :edge]
    among_wires = apply_vacuum(rows[:, edge:]) @ rows[:, edge:].T
    edge_and_reference = np.block(
        [
            [among_wires[:edge, :edge], with_reference[:edge]],
            [-with_reference[:edge].T, np.zeros((edge, edge))],
        ]
    )
    with_bulk = np.vstack([among_wires[:edge, edge:], -with_reference[edge:].T])
    bulk_plus_vacuum = among_wires[edge:, edge:] + apply_vacuum(np.eye(len(rows) - edge))
    chance = math.exp(np.linalg.slogdet(bulk_plus_vacuum / 2).logabsdet / 2)
    if chance < EPSILON:
        return np.zeros((states, input_count, states, input_count), complex)
    covariance = edge_and_reference + with_bulk @ np.linalg.solve(bulk_plus_vacuum, with_bulk.T)
    return np.asarray(chance * states * _expand_state(covariance, inputs))


def _count_wires(inputs: Numbers) -> int:
    """There is a row for each of the 2^wires ground states."""
    return len(inputs).bit_length() - 1


def _expand_state(covariance: Reals, inputs: Numbers) -> Complexes:
    """Matrix elements of ρ = Π (1 − iλ γ_b γ_a)/2, where Γa = λb, between the kets |a><input k|.

    A ket of edge and reference is a matrix M. An edge Majorana acts on it as γM, and its partner
    in the reference as i·P M P γ, where P is the parity.
    """
    states, input_count = inputs.shape
    wires = _count_wires(inputs)
    majoranas = build_majoranas(wires)
    parity = (-1) ** list_occupations(wires).sum(axis=1)
    reference_signs = 1j * np.outer(parity, parity)
    # The eigenvalues of iΓ are ±λ. Each in the upper half has the eigenvector (a + ib)/√2.
    values, vectors = np.linalg.eigh(0.5j * (covariance - covariance.T))
    normal_modes = list(zip(values[2 * wires :], vectors.T[2 * wires :], strict=True))

    def apply_majorana(vector: Reals, kets: Numbers) -> Numbers:
        on_edge, on_reference = np.tensordot(math.sqrt(2) * vector.reshape(2, -1), majoranas, 1)
        return np.asarray(on_edge @ kets + (reference_signs * kets) @ on_reference)

    images = []
    columns = np.arange(states * input_count)
    for batch in np.array_split(columns, math.ceil(len(columns) / _COLUMNS_AT_ONCE)):
        ground_states, input_states = np.divmod(batch, input_count)
        kets = np.eye(states)[ground_states, :, None] * inputs.T.conj()[input_states, None, :]
        for value, vector in normal_modes:
            product = apply_majorana(vector.imag, apply_majorana(vector.real, kets))
            kets = (kets - 1j * value * product) / 2
        images.append(kets @ inputs)
    by_column = np.concatenate(images, dtype=complex)
    return by_column.reshape(states, input_count, states, input_count).transpose(2, 3, 0, 1)


def _count_particles(modes: Reals, inputs: Numbers, wires: int) -> tuple[Reals, Reals]:
    """The probe atoms, and each wire's <g†g>, from each input state."""
    images = build_majoranas(wires) @ inputs
    covariances = np.einsum("mak,nak->kmn", images.conj(), images).imag
    starts = [EdgeState(np.zeros(2 * wires), covariance) for covariance in covariances]
    probe_rows = modes[len(modes) // 2 :]
    edge_rows = np.split(modes[: 2 * wires], wires)
    atoms = [start.count_particles(probe_rows) for start in starts]
    occupation = [[start.count_particles(rows) for rows in edge_rows] for start in starts]
    return np.array(atoms), np.array(occupation)
