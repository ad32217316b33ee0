"""The exact channel of a quadratic device, from the rotation of all its Majoranas.

Each edge Majorana is paired with one of a reference, which makes the start a Gaussian state. It
stays Gaussian under the pulses, when the probe is traced out, and when the bulk is projected on
its vacuum. What is left is the Choi state of the channel, on 4·wires Majoranas.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fockcheck.engines.channel import Channel, build_majoranas, list_occupations
from meanfield.device import Device, Pulse
from meanfield.dynamics.frames import Frames
from meanfield.dynamics.full import build_basis
from meanfield.dynamics.observables import EdgeState, apply_vacuum
from meanfield.dynamics.rotation import Rotation, exponentiate, integrate_pulse
from meanfield.statics.edge import solve_wires
from meanfield.statics.quadratic import turn_phase
from meanfield.support.arrays import EPSILON, Complexes, Numbers, Reals
from meanfield.support.memory import require_memory

_CACHED_PULSES = 32
_MATRICES_HELD = 150  # The cache, and the tables of one pulse.
_COLUMNS_AT_ONCE = 256


def require_room(device: Device) -> None:
    """Refuse a device whose rotations do not fit in memory."""
    needed, job = 8 * _MATRICES_HELD * (4 * device.total_sites) ** 2, "the simulation"
    job += f" of {device.total_sites} sites"
    require_memory(needed, job, "Use fewer sites.", device.location)


class GaussianEngine:
    """Runs pulses on a device with V = 0. `tolerance` is on the rotation of each pulse."""

    def __init__(self, device: Device, *, tolerance: float) -> None:
        self._device, self._tolerance = replace(device, pulses=()), tolerance
        solution = solve_wires(device)
        self._wires, self._basis = solution.hamiltonian, build_basis(solution)
        # A mode is as uncertain as its residual, over its distance from the next mode.
        edge = solution.edge
        apart = float((edge.bulk_gap - abs(edge.splitting)).min())
        self._mode_error = edge.residual / max(apart, edge.residual)
        self._rotate = functools.lru_cache(_CACHED_PULSES)(self._integrate)

    def run(self, pulses: Sequence[Pulse], inputs: Numbers) -> Channel:
        device, sites = replace(self._device, pulses=pulses), self._device.total_sites
        in_probe = np.arange(2 * sites) >= sites
        moved, clock, error = self._basis, 0.0, Frames(device, self._wires).rounding
        for pulse in (pulse for pulse in pulses if pulse.duration):
            rotation = self._rotate(pulse)
            moved = rotation.matrix @ turn_phase(moved, pulse.omega * clock * in_probe)
            clock += pulse.duration
            moved = turn_phase(moved, -pulse.omega * clock * in_probe)
            error += rotation.error
        modes = self._basis.T @ moved
        wires = device.wire.count
        atoms, occupation = _count_particles(modes, inputs, wires)
        choi = build_choi(modes[: 2 * sites], inputs)
        return Channel(choi, atoms, occupation, error + self._mode_error)

    def _integrate(self, pulse: Pulse) -> Rotation:
        """The rotation in the frame that turns with the pulse. Dark wires go on their own."""
        device = replace(self._device, pulses=[pulse])
        frames, wire = Frames(device, self._wires), device.wire
        segment = frames.segments[0]
        static = frames.build_static(pulse.omega).build_matrix()
        drive = frames.build_drive(segment).build_matrix()
        is_lit = segment.amplitudes.reshape(wire.count, -1).any(axis=1)
        rows = np.flatnonzero(np.repeat(np.append(is_lit, np.ones_like(is_lit)), 2 * wire.sites))
        lit = integrate_pulse(
            static[rows][:, rows], drive[rows][:, rows], pulse, tolerance=self._tolerance
        )
        matrix = np.zeros(static.shape)
        matrix[np.ix_(rows, rows)] = lit.matrix
        for first in np.flatnonzero(~is_lit) * 2 * wire.sites:
            own = slice(first, first + 2 * wire.sites)
            alone = exponentiate(static[own, own] * pulse.duration)
            matrix[own, own] = alone @ (1.5 * np.eye(len(alone)) - 0.5 * alone.T @ alone)
        return Rotation(matrix, lit.error)


def build_choi(rows: Reals, inputs: Numbers) -> Complexes:
    """The channel from the wires' rows of O, in pairs (L, R) of edge, bulk and then probe modes.

    With the covariance [[A, B], [−Bᵀ, D]] of (edge and reference, bulk), the bulk is empty with
    the chance √det((D + Γ₀)/2), and then the rest has the covariance A + B (D + Γ₀)⁻¹ Bᵀ.
    """
    states, count = inputs.shape
    edge = 2 * (states.bit_length() - 1)
    among, to_reference = apply_vacuum(rows[:, edge:]) @ rows[:, edge:].T, rows[:, :edge]
    direct = np.block(
        [
            [among[:edge, :edge], to_reference[:edge]],
            [-to_reference[:edge].T, np.zeros((edge,) * 2)],
        ]
    )
    cross = np.vstack([among[:edge, edge:], -to_reference[edge:].T])
    bulk = among[edge:, edge:] + apply_vacuum(np.eye(len(rows) - edge))
    chance = math.exp(np.linalg.slogdet(bulk / 2)[1] / 2)
    if chance < EPSILON:
        return np.zeros((states, count) * 2, complex)
    covariance = direct + cross @ np.linalg.solve(bulk, cross.T)
    return np.asarray(chance * states * _expand_state(covariance, inputs))


def _expand_state(covariance: Reals, inputs: Numbers) -> Complexes:
    """Matrix elements of ρ = Π (1 − iλ γ_b γ_a)/2, where Γa = λb, between the kets |a><input k|.

    A ket of edge and reference is a matrix M. An edge Majorana acts on it as γM, and its partner
    in the reference as i·P M P γ, where P is the parity.
    """
    states, count = inputs.shape
    wires = states.bit_length() - 1
    majoranas, parity = build_majoranas(wires), (-1) ** list_occupations(wires).sum(axis=1)
    twist = 1j * np.outer(parity, parity)
    values, vectors = np.linalg.eigh(0.5j * (covariance - covariance.T))

    def apply(vector: Reals, kets: Numbers) -> Numbers:
        own, partner = np.tensordot(math.sqrt(2) * vector.reshape(2, -1), majoranas, 1)
        return np.asarray(own @ kets + (twist * kets) @ partner)

    columns = []
    every = np.arange(states * count)
    for chosen in np.array_split(every, math.ceil(len(every) / _COLUMNS_AT_ONCE)):
        kets = np.eye(states)[chosen // count, :, None] * inputs.T.conj()[chosen % count, None, :]
        for value, vector in zip(values[2 * wires :], vectors.T[2 * wires :], strict=True):
            kets = (kets - 1j * value * apply(vector.imag, apply(vector.real, kets))) / 2
        columns.append(kets @ inputs)
    return np.reshape(np.concatenate(columns, dtype=complex), (states, count) * 2).transpose(
        2, 3, 0, 1
    )


def _count_particles(modes: Reals, inputs: Numbers, wires: int) -> tuple[Reals, Reals]:
    """The probe atoms, and each wire's <g†g>, from each input state."""
    images = build_majoranas(wires) @ inputs
    covariances = np.einsum("mak,nak->kmn", images.conj(), images).imag
    starts = [EdgeState(np.zeros(2 * wires), covariance) for covariance in covariances]
    groups = [modes[len(modes) // 2 :], *np.split(modes[: 2 * wires], wires)]
    counts = np.array([[start.count_particles(rows) for rows in groups] for start in starts])
    return counts[:, 0], counts[:, 1:]
