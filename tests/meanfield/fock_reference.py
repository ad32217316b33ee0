"""Schrödinger's equation on dense matrices in Fock space, by SciPy, in the frame of the file.

It takes from the product only the start: the modes, and the mean field if there is one.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.integrate

from meanfield import find_modes
from tests.meanfield.helpers import build_annihilators, build_creator, build_fock_wires, find_vacuum


class Reference(NamedTuple):
    """The last state, the annihilators of wires and then probe, and each wire's g†."""

    state: np.ndarray
    a: np.ndarray
    creators: list

    def measure(self, operator):
        return np.vdot(self.state, operator @ self.state)

    @property
    def probe_atoms(self):
        return sum(self.measure(c.T @ c).real for c in self.a[len(self.a) // 2 :])

    @property
    def occupation(self):
        return [self.measure(creator @ creator.conj().T).real for creator in self.creators]

    @property
    def coherence(self):
        return [self.measure(creator.conj().T) for creator in self.creators]


def solve_schrodinger(device, envelope=lambda time: 1.0, joints=(), extra_bonds=()):
    """The device's last pulse, which only waits may precede, with V in the "pairing" theory.

    `envelope` is smooth between the `joints`, both timed from the start of the pulse. Each of the
    `extra_bonds` is (i, j, J, Δ).
    """
    sites = device.total_sites
    pulse = device.pulses[-1]
    begin = device.duration - pulse.duration
    a = build_annihilators(2 * sites)
    c = a[sites:]
    half = -device.probe.J * sum(c[i].T @ c[j] for i, j in device.resolve_probe().bonds)
    for i, j, J, delta in extra_bonds:
        half = half - J * a[i].T @ a[j] - delta * a[i].T @ a[j].T
    free_wires = build_fock_wires(replace(device, wire=replace(device.wire, V=0)), a)
    probe_atoms = sum(mode.T @ mode for mode in c)
    static = free_wires + half + half.conj().T - device.probe.mu * probe_atoms
    light = sum(rabi * c[j].T @ a[j] for j, rabi in enumerate(device.resolve_pulse(pulse)))
    pairs = [a[j + 1] @ a[j] for j in range(sites - 1) if (j + 1) % device.wire.sites]

    def add_mean_field(state):
        if not device.wire.V:
            return static
        induced = sum(device.wire.V * np.vdot(state, pair @ state) * pair.T for pair in pairs)
        return static + induced + induced.conj().T

    modes = find_modes(device)
    creators = [build_creator(u, v, a) for u, v in zip(modes.edge.u, modes.edge.v, strict=True)]
    bulk = [build_creator(u, v, a) for u, v in zip(modes.u.T, modes.v.T, strict=True)]
    state = find_vacuum(probe_atoms, [*creators, *bulk[len(creators) :]]).astype(complex)
    for creator, (plus, minus) in zip(creators[::-1], device.resolve_start()[::-1], strict=True):
        state = minus * state + plus * creator @ state

    edges = [0, begin, *(begin + joint for joint in joints), device.duration]
    for start, stop in itertools.pairwise(edges):

        def differentiate(time, state, start=start, stop=stop):
            # At a jump, the envelope is that of the stretch being solved.
            elapsed = np.clip(time, start + 1e-14, stop - 1e-14) - begin
            field = envelope(elapsed) * np.exp(-1j * pulse.omega * time) if elapsed > 0 else 0
            drive = field * light
            return -1j * (add_mean_field(state) + drive + drive.conj().T) @ state

        if stop > start:
            state = scipy.integrate.solve_ivp(
                differentiate, (start, stop), state, "DOP853", rtol=1e-12, atol=1e-13
            ).y[:, -1]
    return Reference(state, a, creators)


def solve_rotation(static, drive, envelope, edges):
    """O at each of the `edges` after the first, from dO/dt = (static + envelope(t)·drive) O."""
    rotations = [np.eye(len(static))]
    for start, stop in itertools.pairwise(edges):

        def differentiate(time, flat, start=start, stop=stop):
            value = envelope(min(max(time, start + 1e-12), stop - 1e-12))
            return ((static + value * drive) @ flat.reshape(static.shape)).ravel()

        solved = scipy.integrate.solve_ivp(
            differentiate, (start, stop), rotations[-1].ravel(), "DOP853", rtol=1e-12, atol=1e-13
        )
        rotations.append(solved.y[:, -1].reshape(static.shape))
    return rotations[1:]
