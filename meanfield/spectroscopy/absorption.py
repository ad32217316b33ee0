"""Golden-rule absorption of microwaves by one wire."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from meanfield.device import Device, Pulse
from meanfield.spectroscopy.readout import find_resolution
from meanfield.spectroscopy.spectrum import Spectrum
from meanfield.statics.closed_forms import convert_to_physical_frequency
from meanfield.statics.edge import solve_edge, solve_wires
from meanfield.statics.probe_levels import project_on_levels
from meanfield.support.arrays import EPSILON
from meanfield.support.checks import check_wire, refuse
from meanfield.support.lineshapes import check_width
from meanfield.support.memory import require_memory

__all__ = ["Spectrum", "compute_spectrum"]


def compute_spectrum(
    device: Device,
    *,
    wire: int = 1,
    region: str | Sequence[complex] = "all",
    bulk: bool = False,
    width: float | None = None,
    transition: float | None = None,
) -> Spectrum:
    """The lines of one wire, lit with the weights W_j of `region` as a pulse would light it.

    Since a_j = Σ_ν u_ν(j) γ_ν + v*_ν(j) γ†_ν, g+ has the weights |Σ_j ψ*_k(j) W_j u(j)|², and
    an empty mode has |Σ_j ψ*_k(j) W_j v*(j)|². `bulk` adds the N² lines of the bulk modes.
    `width` is that of the lines in the plot, and makes the CSV hold curves. `transition`, the
    frequency of the line in free space, adds the physical frequencies.

    >>> from meanfield import Probe, Wire
    >>> device = Device(wire=Wire(sites=6, J=1, delta=1, mu=0), probe=Probe(J=0.1))
    >>> compute_spectrum(device).g_plus.round(6).tolist()
    [0.053787, 0.0, 0.271567, 0.0, 0.174646, 0.0]
    """
    device.resolve_probe()
    wire = check_wire(wire, device.wire.count)
    if transition is not None and not isinstance(device.wire.mu, float):
        remedy = "Put the profile into wire.trap, or use convert_to_physical_frequency."
        raise refuse("wire.mu", "one number to give physical frequencies", device.wire.mu, remedy)
    width = None if width is None else check_width(width)
    light = device.resolve_pulse(Pulse(rabi=1, omega=0, duration=0, region=region, wires=wire))
    if bulk:
        job, remedy = f"the bulk lines of {device.total_sites} sites", "Leave out --bulk."
        require_memory(250 * device.total_sites**2, job, remedy, device.location)
    solution = solve_wires(device) if bulk else None
    edge, index = solution.edge if solution else solve_edge(device)[1], wire - 1

    taken = np.stack([edge.u[index], edge.v[index].conj()], axis=-1)
    omega, amplitudes = project_on_levels(device, light[:, None] * taken)
    plus, minus = abs(amplitudes.T) ** 2
    notes = list(edge.notes)
    if np.ptp(omega) + abs(edge.splitting[index]) > edge.bulk_gap[index]:
        notes.append("the probe's band is wider than the gap, so bulk lines fall among edge lines.")
    if device.array:
        notes.append("the faint lines of the other wires' edge modes are left out.")
    # A mode is as uncertain as its residual, over its distance from the next mode.
    apart = max(edge.bulk_gap[index] - abs(edge.splitting[index]), edge.residual)
    error = edge.residual / apart + (edge.mean_field.residual if edge.mean_field else 0.0)
    spectrum = Spectrum(
        wire=wire,
        omega=omega,
        g_plus=plus,
        g_minus=minus,
        splitting=float(edge.splitting[index]),
        occupation=float(abs(device.resolve_start()[index, 0]) ** 2),
        resolution=find_resolution(omega, plus, minus),
        error=float((2 * error + 8 * EPSILON) * abs(light).max() ** 2),
        width=width,
        theory=edge.theory,
        notes=tuple(notes),
    )
    if transition is not None and device.probe and isinstance(device.wire.mu, float):
        physical = convert_to_physical_frequency(
            omega, transition=transition, mu=device.wire.mu, probe_mu=device.probe.mu
        )
        spectrum = replace(spectrum, omega_physical=physical)
    if solution is None:
        return spectrum
    own = np.repeat(np.arange(device.wire.count) == index, device.wire.sites)
    reached = np.any(solution.bulk_u[own] != 0, axis=0) | np.any(solution.bulk_v[own] != 0, axis=0)
    amplitudes = project_on_levels(device, light[:, None] * solution.bulk_v[:, reached].conj())[1]
    return replace(
        spectrum, bulk=abs(amplitudes) ** 2, bulk_energies=solution.bulk_energies[reached]
    )
