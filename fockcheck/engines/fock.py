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
        self._device, self._tolerance = replace(device, pulses=()), tolerance
        wires = device.wire.count
        try:
            require_run(self._device, 2 ** (wires - 1), parities=1)
        except InputError as error:
            remedy = "Use --engine meanfield, or at most about 9 sites in all the wires."
            remedy = error.remedy.replace(USE_MEAN_FIELD, remedy)
            raise InputError(error.cause, remedy, error.location) from None
        self._manifold = find_ground_manifold(self._device)
        self._basis = self._manifold.build_basis().reshape(2**wires, -1)[::-1]

    @property
    def splitting(self) -> Reals:
        return self._manifold.splitting

    def find_edge_elements(self) -> Complexes:
        """e[j, m], where a_j is Σ_m e[j, m] γ_m between ground states and γ = L_1, R_1, …."""
        basis, sites = self._basis, np.eye(self._device.total_sites)
        elements = [basis.conj() @ apply_linear(site, 0 * site, basis).T for site in sites]
        majoranas = build_majoranas(self._device.wire.count)
        return np.asarray(np.einsum("jab,mba->jm", elements, majoranas) / len(basis))

    def run(self, pulses: Sequence[Pulse], inputs: Numbers) -> Channel:
        device = replace(self._device, pulses=pulses)
        starts = (inputs if inputs.imag.any() else inputs.real).T @ self._basis
        (final,) = run_pulses(device, starts, [device.duration], tolerance=self._tolerance)
        kraus = final.trace_out_probe(self._basis)
        # Moving the probe's operators to the left of the wires' gives a sign if both are odd.
        is_odd = count_parity(np.arange(len(kraus)))
        wires_odd = is_odd[np.argmax(abs(self._basis), axis=1)]
        kraus = kraus * (1.0 - 2.0 * np.outer(is_odd, wires_odd))[:, :, None]
        chances = (abs(final.states) ** 2).sum(axis=2)
        lowered = (self._manifold.apply_edge(w + 1, final.states) for w in range(device.wire.count))
        return Channel(
            choi=np.tensordot(kraus, kraus.conj(), (0, 0)) / _measure_norms(chances),
            atoms=chances @ np.bitwise_count(np.arange(len(kraus))),
            occupation=np.transpose([(abs(part) ** 2).sum(axis=(1, 2)) for part in lowered]),
            error=2 * final.error + 2 * self._manifold.error,
        )


def _measure_norms(chances: Reals) -> Reals:
    """‖state k‖·‖state l‖, shaped like a Choi tensor: a probability feels them at first order."""
    norms = np.sqrt(chances.sum(axis=1))
    return np.asarray(norms[None, :, None, None] * norms)
