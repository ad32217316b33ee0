"""The mean-field side of a comparison, apart from its dynamics."""

from __future__ import annotations

import numpy as np

import meanfield
from fockcheck.compare.exact_side import ExactStatics
from fockcheck.compare.quantities import Reals, Side
from fockcheck.exact.absorption import share_weights
from fockcheck.exact.sectors import Vectors
from meanfield import Device, Modes


def measure_in_mean_field(device: Device, exact: ExactStatics) -> Side:
    """The quantities that the exact side has, in the same states."""
    side, modes = Side(), meanfield.find_modes(device)
    side.notes += modes.edge.notes
    residual = modes.residual
    if field := modes.edge.mean_field:
        side.converged = field.converged
        residual += field.residual * (abs(device.wire.V) + modes.energies[-1])
    gap = (
        _find_gap(modes.energies, device.wire.count) if device.array else modes.edge.bulk_gap.min()
    )
    side.record_energies(modes.even_energy, modes.odd_energy, gap, device.total_sites * residual)

    # A state is as uncertain as the residual, over its distance from the next of its parity.
    apart = modes.energies[0]
    if exact.occupied is not None:
        apart = (modes.edge.bulk_gap + np.where(exact.occupied, -1, 1) * modes.edge.splitting).min()
    if "density" in exact.side.values:
        correlations = _apply_wick(_build_covariance(modes, exact.occupied), device.wire.sites)
        side.record(4 * residual / max(apart, residual), **correlations)
    if exact.omega is not None:
        wires = range(1, device.wire.count + 1)
        lines = [meanfield.compute_spectrum(device, wire=wire) for wire in wires]
        side.record(
            max(each.error for each in lines),
            g_plus=[share_weights(exact.omega, each.g_plus) for each in lines],
            g_minus=[share_weights(exact.omega, each.g_minus) for each in lines],
        )
    return side


def _find_gap(energies: Reals, wires: int) -> float:
    """The least sum of mode energies beyond the 2^(wires − 1) least of each parity."""
    half = 2 ** (wires - 1)
    even, odd = np.zeros(1), np.zeros(0)
    for energy in energies:
        even, odd = (
            np.sort(np.append(same, other + energy))[: half + 1]
            for same, other in ((even, odd), (odd, even))
        )
    return float(np.append(even[half:], odd[half:]).min(initial=np.inf))


def _build_covariance(modes: Modes, occupied: list[bool] | None) -> Vectors:
    """<Ψ Ψ†> for Ψ = (a, a†): the projector on the (u, v) of every mode that is empty.

    The bulk is empty, and the edge modes are as `occupied` says; with None, all modes are empty.
    """
    empty = np.concatenate([modes.u, modes.v])
    if occupied is not None:
        u, v = modes.edge.u.T, modes.edge.v.T
        raising, lowering = np.concatenate([u, v]), np.concatenate([v, u]).conj()
        edge = np.hstack([raising, lowering])
        bulk = empty - edge @ (edge.conj().T @ empty)
        empty = np.hstack([bulk, np.where(occupied, lowering, raising)])
    covariance: Vectors = empty @ empty.conj().T
    return covariance


def _apply_wick(covariance: Vectors, sites: int) -> dict[str, Vectors]:
    """<n_j>, <P_j> and <P†_1 P_j> along each wire, with P_j = a_j+1 a_j."""
    total = len(covariance) // 2
    normal, anomalous = covariance[total:, total:], covariance[:total, total:]
    all_sites = np.arange(total).reshape(-1, sites)
    j = all_sites[:, :-1]
    first, amplitude = j[:, :1], anomalous[j + 1, j]
    exchange = (
        normal[first, j] * normal[first + 1, j + 1] - normal[first, j + 1] * normal[first + 1, j]
    )
    return {
        "density": normal[all_sites, all_sites].real,
        "pair_amplitude": amplitude,
        "pair_correlation": amplitude[:, :1].conj() * amplitude + exchange,
    }
