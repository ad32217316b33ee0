"""Absorption of microwaves by one wire, by Fermi's golden rule.

The light moves an atom from site j of the wire, with the weight W_j, into a level ψ_k of the probe.
Since a_j = Σ_ν u_ν(j) γ_ν + v*_ν(j) γ†_ν, that either empties a mode or fills one:

    a full mode has a line of weight |Σ_j ψ*_k(j) W_j u_ν(j)|² at ω = ε_k − E_ν,
    an empty mode has a line of weight |Σ_j ψ*_k(j) W_j v*_ν(j)|² at ω = ε_k + E_ν.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from meanfield.device import Device, Pulse
from meanfield.spectroscopy.readout import find_resolution
from meanfield.spectroscopy.spectrum import Spectrum
from meanfield.statics.closed_forms import convert_to_physical_frequency
from meanfield.statics.edge import EdgeModes, Solution, solve_edge, solve_wires
from meanfield.statics.probe_levels import project_on_levels
from meanfield.statics.wires import are_wires_coupled
from meanfield.support.arrays import EPSILON, Complexes, Reals
from meanfield.support.checks import check_wire, refuse
from meanfield.support.lineshapes import check_width
from meanfield.support.memory import require_memory

__all__ = ["Spectrum", "compute_spectrum"]

_BULK_BYTES_PER_LINE = 250  # An allowance, which counts the modes behind the lines too.
_WEIGHT_ROUNDING = 8 * EPSILON  # An allowance for the transform to the probe's levels.


def compute_spectrum(
    device: Device,
    *,
    wire: int = 1,
    region: str | Sequence[complex] = "all",
    bulk: bool = False,
    width: float | None = None,
    transition: float | None = None,
) -> Spectrum:
    """The absorption lines of one wire, lit with the weights W_j as a pulse would light it.

    With ψ_k a level of the probe, g+ has the weights |Σ_j ψ*_k(j) W_j u(j)|², and an empty mode
    has |Σ_j ψ*_k(j) W_j v*(j)|².

    Args:
        device: The wires and their probe. The start state gives the result's `start`, and the
            pulses play no part.
        wire: The wire that is lit, counted from 1.
        region: "all", "left", "right", or the weight W_j of each site.
        bulk: Whether to add the N² lines of the bulk modes.
        width: The full width at half maximum of the lines in the plot, in the device's unit of
            energy (ħ = 1). If it is given, the CSV file holds curves in place of lines.
        transition: The frequency of the line in free space, in the same unit. If it is given, the
            result also has the physical frequencies.

    Returns:
        The lines of g+ and g−. If the wire holds no good qubit, the `notes` say so.

    Raises:
        InputError: If the device has no probe; if an option is out of range; if `transition` is
            given and `wire.mu` is a list; if memory is short; or if, without `bulk`, a separate
            wire of more than 4000 sites has no single mode well below the rest.

    Examples:
        >>> from meanfield import Probe, Wire
        >>> device = Device(wire=Wire(sites=6, J=1, delta=1, mu=0), probe=Probe(J=0.1))
        >>> compute_spectrum(device).g_plus.round(6).tolist()
        [0.053787, 0.0, 0.271567, 0.0, 0.174646, 0.0]
    """
    device.resolve_probe()  # Refuses a device with no probe, before any work is done.
    wire = check_wire(wire, device.wire.count)
    if transition is not None and not isinstance(device.wire.mu, float):
        remedy = "Put the profile into wire.trap, or use convert_to_physical_frequency."
        raise refuse("wire.mu", "one number to give physical frequencies", device.wire.mu, remedy)
    if width is not None:
        width = check_width(width)
    light = device.resolve_pulse(Pulse(rabi=1, omega=0, duration=0, region=region, wires=wire))
    if bulk:
        job = f"the bulk lines of {device.total_sites} sites"
        needed = _BULK_BYTES_PER_LINE * device.total_sites**2
        require_memory(needed, job, "Leave out --bulk.", device.location)
        solution = solve_wires(device)
        spectrum = _find_edge_lines(device, solution.edge, wire, light)
        spectrum = _add_bulk_lines(spectrum, device, solution, light)
    else:
        spectrum = _find_edge_lines(device, solve_edge(device).edge, wire, light)
    if transition is not None and device.probe and isinstance(device.wire.mu, float):
        physical = convert_to_physical_frequency(
            spectrum.omega, transition=transition, mu=device.wire.mu, probe_mu=device.probe.mu
        )
        spectrum = replace(spectrum, omega_physical=physical)
    return replace(spectrum, width=width)


def _find_edge_lines(device: Device, edge: EdgeModes, wire: int, light: Complexes) -> Spectrum:
    index = wire - 1
    factors = np.stack([edge.u[index], edge.v[index].conj()], axis=-1)
    omega, amplitudes = project_on_levels(device, light[:, None] * factors)
    g_plus, g_minus = abs(amplitudes.T) ** 2
    return Spectrum(
        wire=wire,
        omega=omega,
        g_plus=g_plus,
        g_minus=g_minus,
        splitting=float(edge.splitting[index]),
        occupation=float(abs(device.resolve_start()[index, 0]) ** 2),
        resolution=find_resolution(omega, g_plus, g_minus),
        error=float(_estimate_weight_error(edge, index) * abs(light).max() ** 2),
        theory=edge.theory,
        notes=_list_notes(device, edge, index, omega),
    )


def _estimate_weight_error(edge: EdgeModes, index: int) -> float:
    """For light of unit strength. A weight is a square, so it has twice the error of the mode.

    A mode errs by its residual over its distance from the next mode (Davis and Kahan's theorem).
    """
    distance = max(edge.bulk_gap[index] - abs(edge.splitting[index]), edge.residual)
    mode_error = edge.residual / distance
    if edge.mean_field:
        mode_error += edge.mean_field.residual
    return float(2 * mode_error + _WEIGHT_ROUNDING)


def _list_notes(device: Device, edge: EdgeModes, index: int, levels: Reals) -> tuple[str, ...]:
    notes = list(edge.notes)
    if np.ptp(levels) + abs(edge.splitting[index]) > edge.bulk_gap[index]:
        notes.append("the probe's band is wider than the gap, so bulk lines fall among edge lines.")
    if are_wires_coupled(device):
        notes.append("the faint lines of the other wires' edge modes are left out.")
    return tuple(notes)


def _add_bulk_lines(
    spectrum: Spectrum, device: Device, solution: Solution, light: Complexes
) -> Spectrum:
    """The lines of every bulk mode that has any amplitude on the lit wire."""
    sites = device.wire.sites
    lit_sites = slice((spectrum.wire - 1) * sites, spectrum.wire * sites)
    is_on_wire = solution.bulk_u[lit_sites].any(axis=0) | solution.bulk_v[lit_sites].any(axis=0)
    factors = solution.bulk_v[:, is_on_wire].conj()
    amplitudes = project_on_levels(device, light[:, None] * factors).overlaps
    energies = solution.bulk_energies[is_on_wire]
    return replace(spectrum, bulk=abs(amplitudes) ** 2, bulk_energies=energies)
