"""The levels of one probe atom, into which light lifts an atom of the wires."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fockcheck.exact.limits import REAL_BYTES, require_bytes
from fockcheck.exact.model import build_probe_hamiltonian
from meanfield.device import Device
from meanfield.support.arrays import EPSILON, Indices, Numbers, Reals

SAME_LEVEL = 1e-5
"""Probe levels closer than this, relative to the probe's bandwidth, share their weight equally."""

_MATRIX_COPIES = 6  # A rough allowance for the matrix, its eigenvectors and LAPACK's work.
_MIXING_MARGIN = 4  # A safety factor, chosen and not derived.


class ProbeLevels(NamedTuple):
    """The rising levels ε_k, and their wave functions ψ_k(j) as columns."""

    energies: Reals
    waves: Numbers


def find_probe_levels(device: Device) -> ProbeLevels:
    """Diagonalize the matrix h of H_probe = Σ_ij h_ij c†_i c_j."""
    sites = device.total_sites
    require_bytes(device, _MATRIX_COPIES * sites**2 * REAL_BYTES, f"{sites} probe levels")
    probe = build_probe_hamiltonian(device)
    if not probe.conserves_atoms:
        raise ValueError("the probe must conserve its atoms, to have levels of one atom")
    # Without its offset, a narrow band keeps its digits however large μ is.
    offset = probe.energies[0]
    matrix = np.diag(np.subtract(probe.energies, offset)).astype(probe.dtype)
    for coupling in probe.couplings:
        hopping = coupling.hopping.real if coupling.is_real else coupling.hopping
        matrix[coupling.p, coupling.q] += hopping
        matrix[coupling.q, coupling.p] += hopping.conjugate()
    energies, waves = np.linalg.eigh(matrix)
    return ProbeLevels(energies + offset, waves)


def share_weights(levels: Reals, weights: Reals) -> Reals:
    """Give degenerate levels (along the first axis) their mean weight, which no basis changes."""
    parts = np.split(weights, _find_level_starts(levels))
    return np.concatenate([np.broadcast_to(part.mean(axis=0), part.shape) for part in parts])


def estimate_level_mixing(levels: Reals) -> float:
    """How far rounding mixes the waves of distinct levels: about ε · bandwidth / least spacing."""
    least_spacing = np.diff(levels)[_find_level_starts(levels) - 1].min(initial=np.inf)
    return float(_MIXING_MARGIN * EPSILON * (1 + np.ptp(levels) / least_spacing))


def _find_level_starts(levels: Reals) -> Indices:
    """Where each distinct level but the first begins."""
    return np.flatnonzero(np.diff(levels) > SAME_LEVEL * np.ptp(levels)) + 1
