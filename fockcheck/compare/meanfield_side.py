"""The mean-field side of a comparison, apart from its dynamics."""

from __future__ import annotations

import numpy as np

import meanfield
from fockcheck.compare.exact_side import ExactStatics
from fockcheck.compare.quantities import Side
from fockcheck.exact.probe_levels import share_weights
from meanfield import Device, Modes
from meanfield.device.terms import list_wire_terms
from meanfield.support.arrays import Numbers, Reals

# A pair correlation is a product of two covariances, each of which is quadratic in the modes.
_MODE_ERRORS_PER_CORRELATION = 4


def measure_in_mean_field(device: Device, exact: ExactStatics) -> Side:
    """The quantities that the exact side has, in the same states."""
    modes = meanfield.find_modes(device)
    side = Side(notes=list(modes.edge.notes))
    residual = modes.residual
    if mean_field := modes.edge.mean_field:
        side.converged = mean_field.converged
        strongest_interaction = abs(list_wire_terms(device).V).max(initial=0)
        residual += mean_field.residual * (strongest_interaction + modes.energies[-1])
    side.record_energies(
        even=modes.even_energy,
        odd=modes.odd_energy,
        gap=_find_gap(device, modes, exact.groups),
        error=device.total_sites * residual,
    )
    if "density" in exact.side.values:
        # A state is as uncertain as the residual, over its distance from the next of its parity.
        isolation = max(_find_isolation(modes, exact.occupied), residual)
        covariance = _build_covariance(modes, exact.occupied)
        correlations = _apply_wick(covariance, device.wire.sites)
        side.record(_MODE_ERRORS_PER_CORRELATION * residual / isolation, **correlations)
    if exact.omega is not None:
        wires = range(1, device.wire.count + 1)
        spectra = [meanfield.compute_spectrum(device, wire=wire) for wire in wires]
        side.record(
            max(spectrum.error for spectrum in spectra),
            g_plus=[share_weights(exact.omega, spectrum.g_plus) for spectrum in spectra],
            g_minus=[share_weights(exact.omega, spectrum.g_minus) for spectrum in spectra],
        )
    return side


def _find_gap(device: Device, modes: Modes, groups: list[range]) -> float:
    """As on the exact side: the least gap of any group of wires, above its own ground manifold."""
    return min(
        _find_group_gap(_select_energies(device, modes, wires), len(wires)) for wires in groups
    )


def _select_energies(device: Device, modes: Modes, wires: range) -> Reals:
    """The energies of the modes on a group of wires, which no bond joins to the rest.

    Degenerate modes of different groups may come mixed. But Σ_ν E_ν |u, v><u, v| does not depend
    on that, and on the group's sites its eigenvalues are the group's energies, and as many zeros.
    """
    if len(wires) == device.wire.count:
        return modes.energies
    sites = slice(wires.start * device.wire.sites, wires.stop * device.wire.sites)
    parts = np.concatenate([modes.u[sites], modes.v[sites]])
    eigenvalues = np.linalg.eigvalsh((parts * modes.energies) @ parts.conj().T)
    return np.asarray(eigenvalues[len(parts) // 2 :])


def _find_group_gap(energies: Reals, wires: int) -> float:
    """The least sum of mode energies beyond the 2^(wires − 1) least of each parity."""
    in_manifold = 2 ** (wires - 1)

    def keep_lowest(*sums: Reals) -> Reals:
        return np.sort(np.concatenate(sums))[: in_manifold + 1]

    even: Reals = np.zeros(1)
    odd: Reals = np.zeros(0)
    for energy in energies:
        even, odd = keep_lowest(even, odd + energy), keep_lowest(odd, even + energy)
    return float(np.append(even[in_manifold:], odd[in_manifold:]).min(initial=np.inf))


def _find_isolation(modes: Modes, occupied: list[bool] | None) -> float:
    """The least energy to add one bulk quasiparticle and flip one wire's edge mode.

    With no edge modes, it is the lowest mode's energy.
    """
    if occupied is None:
        return float(modes.energies[0])
    flips = np.where(occupied, -modes.edge.splitting, modes.edge.splitting)
    return float((modes.edge.bulk_gap + flips).min())


def _build_covariance(modes: Modes, occupied: list[bool] | None) -> Numbers:
    """<Ψ Ψ†> for Ψ = (a, a†): the projector on the (u, v) of every mode that is empty.

    The bulk is empty, and the edge modes are as `occupied` says; with None, all modes are empty.
    """
    empty = np.concatenate([modes.u, modes.v])
    if occupied is not None:
        u = modes.edge.u.T
        v = modes.edge.v.T
        raising = np.concatenate([u, v])
        lowering = np.concatenate([v, u]).conj()
        edge = np.hstack([raising, lowering])
        bulk = empty - edge @ (edge.conj().T @ empty)
        # A mode that is occupied is an empty mode of its adjoint.
        empty = np.hstack([bulk, np.where(occupied, lowering, raising)])
    covariance: Numbers = empty @ empty.conj().T
    return covariance


def _apply_wick(covariance: Numbers, sites: int) -> dict[str, Numbers]:
    """<n_j>, <P_j> and <P†_1 P_j> along each wire, with P_j = a_j+1 a_j.

    By Wick's theorem, <P†_1 P_j> = <P_1>* <P_j> + <a†_1 a_j><a†_2 a_j+1> − <a†_1 a_j+1><a†_2 a_j>.
    """
    total = len(covariance) // 2
    normal = covariance[total:, total:]  # <a†_i a_j>
    anomalous = covariance[:total, total:]  # <a_i a_j>
    by_wire = np.arange(total).reshape(-1, sites)
    j = by_wire[:, :-1]
    first = j[:, :1]
    amplitude = anomalous[j + 1, j]
    direct = normal[first, j] * normal[first + 1, j + 1]
    exchange = normal[first, j + 1] * normal[first + 1, j]
    return {
        "density": normal[by_wire, by_wire].real,
        "pair_amplitude": amplitude,
        "pair_correlation": amplitude[:, :1].conj() * amplitude + (direct - exchange),
    }
