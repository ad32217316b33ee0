"""Golden-rule weights between exact eigenstates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.correlations import measure_density
from fockcheck.exact.edges import EdgeGroup, solve_edges
from fockcheck.exact.eigensolver import estimate_eigenstate_bytes, find_lowest_states, list_sectors
from fockcheck.exact.limits import require_bytes
from fockcheck.exact.lowest import plan_groups, solve_lowest
from fockcheck.exact.model import build_probe_terms, build_wire_terms
from fockcheck.exact.sectors import Vectors, apply_linear
from fockcheck.exact.series import EPSILON
from meanfield.device import Device, Pulse
from meanfield.support.checks import check_wire
from meanfield.support.results import Result
from meanfield.support.wording import choose_step, format_number

Reals = NDArray[np.float64]

SAME_LEVEL = 1e-5
"""Probe levels closer than this, relative to the probe's bandwidth, share their weight equally."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Absorption(Result):
    """Lines whose rate is 2πΩ²·weight·δ(ω − frequency), for light on one wire.

    `omega` holds the probe's levels ε_k. The edge lines `g_plus` lie at ε_k − `splitting`, and
    `g_minus` at ε_k + `splitting`. `totals` is what all the lines of g+, and of g−, must add up to:
    Σ_j |W_j|² <n_j>. If asked for, `bulk[s, k, f]` is the weight from g+ (s = 0) or g− (s = 1) to
    excited state f, at ε_k + `bulk_energies[s, f]`. The edge weights are accurate to `error`.
    """

    wire: int
    omega: Reals
    g_plus: Reals
    g_minus: Reals
    splitting: float
    totals: Reals
    error: float
    bulk: Reals | None = None
    bulk_energies: Reals | None = None

    def to_dict(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    def __str__(self) -> str:
        omega_step = choose_step(self.omega)
        weight_step = choose_step([0, *self.g_plus, *self.g_minus])
        rows = [
            (format_number(omega, omega_step), *(format_number(w, weight_step) for w in weights))
            for omega, *weights in zip(self.omega, self.g_plus, self.g_minus, strict=True)
        ]
        totals = ("with bulk", *(format_number(total, weight_step) for total in self.totals))
        table = [("omega", "g+", "g-"), *rows, totals]
        return "\n".join(
            [
                f"Exact edge lines of wire {self.wire}, accurate to {self.error:.0e}",
                *("".join(f" {cell:>13}" for cell in row) for row in table),
            ]
        )


def compute_absorption(
    device: Device, *, wire: int = 1, region: str | Sequence[complex] = "all", bulk: bool = False
) -> Absorption:
    """The weights |<f| Σ_j ψ*_k(j) W_j a_j |g±>|² of one wire, lit with the weights of `region`.

    The other wires are in g−. `bulk` adds every excited state f, by dense diagonalization.

    >>> from meanfield import Device, Probe, Wire
    >>> device = Device(wire=Wire(sites=6, J=1, delta=1, mu=0), probe=Probe(J=0.1))
    >>> compute_absorption(device).g_minus.round(6).tolist()
    [0.0, 0.174646, 0.0, 0.271567, 0.0, 0.053787]
    """
    device.resolve_probe()
    wire = check_wire(wire, device.wire.count)
    light = Pulse(rabi=1, omega=0, duration=0, region=region, wires=wire)
    device.resolve_pulse(light)
    wires = next(wires for wires in plan_groups(device) if wire - 1 in wires)
    if bulk:
        terms = build_wire_terms(device, wires)
        size = 1 << (terms.modes - 1)
        needed = estimate_eigenstate_bytes(terms, list_sectors(terms, 0), size)
        require_bytes(device, needed, f"the {2 * size} exact states behind the bulk lines")
    group = solve_edges(device, solve_lowest(device, wires))
    return compute_lines(device, wires, group, wire=wire, light=light, bulk=bulk)


def compute_lines(
    device: Device, wires: range, group: EdgeGroup, *, wire: int, light: Pulse, bulk: bool
) -> Absorption:
    """`compute_absorption` for a group of wires that is already solved."""
    sites, place = device.wire.sites, wires.index(wire - 1)
    own = slice((wire - 1) * sites, wire * sites)
    omega, waves = _find_probe_levels(device)
    weights = device.resolve_pulse(light)[own]
    couplings = waves[own].T * weights
    ladders = np.eye(len(wires) * sites)[place * sites : (place + 1) * sites]
    plus, minus = group.basis[1 << place], group.basis[0]

    def weigh(start: Vectors, finals: Vectors) -> Reals:
        elements = [finals.conj() @ apply_linear(site, 0 * site, start) for site in ladders]
        return share_weights(omega, abs(couplings @ np.array(elements)) ** 2)

    totals = [
        abs(weights) ** 2 @ measure_density(state)[place * sites : (place + 1) * sites]
        for state in (plus, minus)
    ]
    energies = group.energies[[1 << place, 0]]
    lines = Absorption(
        wire=wire,
        omega=omega,
        g_plus=weigh(plus, minus[None])[:, 0],
        g_minus=weigh(minus, plus[None])[:, 0],
        splitting=float(energies[0] - energies[1]),
        totals=np.array(totals),
        error=float((4 * group.error + _blur_levels(omega)) * abs(weights).max() ** 2),
    )
    if not bulk:
        return lines
    terms, half = build_wire_terms(device, wires), len(group.basis) // 2
    bulk_weights, bulk_energies = [], []
    for parity, (start, energy) in enumerate(zip((plus, minus), energies, strict=True)):
        sectors = list_sectors(terms, parity)
        finals = find_lowest_states(terms, sectors, len(start) // 2, tolerance=0.0)[half:]
        bulk_weights.append(weigh(start, np.reshape([f.embed() for f in finals], (-1, len(start)))))
        bulk_energies.append([final.energy - energy for final in finals])
    return replace(lines, bulk=np.array(bulk_weights), bulk_energies=np.array(bulk_energies))


def _find_probe_levels(device: Device) -> tuple[Reals, Reals]:
    """The rising levels of one probe atom, and their wave functions as columns."""
    require_bytes(device, 48 * device.total_sites**2, f"{device.total_sites} probe levels")
    terms = build_probe_terms(device)
    matrix = np.diag(np.subtract(terms.energies, terms.energies[0]))
    for bond in terms.bonds:
        matrix[bond.q, bond.p] += bond.hopping
    levels, waves = np.linalg.eigh(matrix)
    return levels + terms.energies[0], waves


def _find_steps(omega: Reals) -> NDArray[np.intp]:
    """Where each distinct level but the first begins."""
    return np.flatnonzero(np.diff(omega) > SAME_LEVEL * np.ptp(omega)) + 1


def _blur_levels(omega: Reals) -> float:
    """How far rounding mixes the wave functions of distinct levels."""
    closest = np.diff(omega)[_find_steps(omega) - 1].min(initial=np.inf)
    return float(4 * EPSILON * (1 + np.ptp(omega) / closest))


def share_weights(omega: Reals, weights: Reals) -> Reals:
    """Give degenerate levels (along the first axis) their mean weight, which no basis changes."""
    parts = np.split(weights, _find_steps(omega))
    return np.concatenate([np.broadcast_to(part.mean(axis=0), part.shape) for part in parts])
