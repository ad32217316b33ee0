"""The channel of a device in the Fock space of wires and probe, with the interaction kept whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fockcheck.engines.channel import Channel, build_majoranas
from fockcheck.exact.dynamics import require_run, run_pulses
from fockcheck.exact.limits import USE_MEAN_FIELD
from fockcheck.exact.manifold import find_ground_manifold
from fockcheck.exact.sectors import apply_linear, count_parity
from meanfield.device import Device, Pulse
from meanfield.support.arrays import Complexes, Numbers, Reals
from meanfield.support.errors import InputError


class FockEngine:
    """Runs pulses on a small device. `tolerance` is on each state, in norm."""

    def __init__(self, device: Device, *, tolerance: float) -> None:
        self._device = replace(device, pulses=())
        self._tolerance = tolerance
        wires = device.wire.count
        try:
            require_run(self._device, 2 ** (wires - 1), parities=1)
        except InputError as error:
            remedy = "Use --engine meanfield, or at most about 9 sites in all the wires."
            remedy = error.remedy.replace(USE_MEAN_FIELD, remedy)
            raise InputError(error.cause, remedy, error.location) from None
        self._manifold = find_ground_manifold(self._device)
        # A row for each ground state. A channel counts g+ as 0, so their order is reversed.
        self._basis = self._manifold.build_basis().reshape(2**wires, -1)[::-1]

    @property
    def splitting(self) -> Reals:
        return self._manifold.splitting

    def find_edge_elements(self) -> Complexes:
        """e[j, m], where a_j is Σ_m e[j, m] γ_m between ground states and γ = L_1, R_1, …."""
        basis = self._basis
        sites = np.eye(self._device.total_sites)
        no_creation = np.zeros(len(sites))
        between_ground_states = [
            basis.conj() @ apply_linear(site, no_creation, basis).T for site in sites
        ]
        # The Majoranas are orthogonal under the trace, so e[j, m] = Tr(a_j γ_m) / 2^wires.
        majoranas = build_majoranas(self._device.wire.count)
        return np.asarray(np.einsum("jab,mba->jm", between_ground_states, majoranas) / len(basis))

    def run(self, pulses: Sequence[Pulse], inputs: Numbers) -> Channel:
        device = replace(self._device, pulses=pulses)
        starts = (inputs if inputs.imag.any() else inputs.real).T @ self._basis
        [final] = run_pulses(device, starts, [device.duration], tolerance=self._tolerance)
        kraus = self._move_probe_to_the_left(final.trace_out_probe(self._basis))
        # With a row for each input state, and a column for each Fock state of the probe.
        probe_chances = (abs(final.states) ** 2).sum(axis=2)
        atoms_in_probe_state = np.bitwise_count(np.arange(len(kraus)))
        wires = range(1, device.wire.count + 1)
        lowered = (self._manifold.apply_edge(wire, final.states) for wire in wires)
        return Channel(
            choi=_normalize(np.tensordot(kraus, kraus.conj(), (0, 0)), probe_chances),
            atoms=probe_chances @ atoms_in_probe_state,
            occupation=np.transpose([(abs(part) ** 2).sum(axis=(1, 2)) for part in lowered]),
            error=2 * final.error + 2 * self._manifold.error,
        )

    def _move_probe_to_the_left(self, kraus: Numbers) -> Numbers:
        """Moving the probe's operators past the wires' gives a sign if both are odd in number."""
        is_odd = count_parity(np.arange(len(kraus)))
        is_ground_state_odd = is_odd[np.argmax(abs(self._basis), axis=1)]
        signs = 1.0 - 2.0 * np.outer(is_odd, is_ground_state_odd)
        return kraus * signs[:, :, None]


def _normalize(choi: Complexes, probe_chances: Reals) -> Complexes:
    """Divide out the final states' norms, whose error a probability would feel at first order."""
    norms = np.sqrt(probe_chances.sum(axis=1))
    return np.asarray(choi / (norms[None, :, None, None] * norms))
