"""The levels ε_k of a probe atom, and overlaps with their wave functions ψ_k."""

from __future__ import annotations

import numpy as np
import scipy.fft

from meanfield.device import Device
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.memory import require_memory


def project_on_levels(device: Device, vectors: Numbers) -> tuple[Reals, Numbers]:
    """The rising levels, and Σ_j ψ*_k(j) vectors[j] with a row per level.

    A box has ψ_k(j) = √(2/(N + 1)) sin kj, and a ring has plane waves; a trap is solved
    numerically. In an array each wire has its own copy of every level.
    """
    lattice = device.resolve_probe()
    length = device.wire.sites if device.array else device.total_sites
    lines, mu = (
        vectors.reshape(len(vectors) // length, length, vectors.shape[1]),
        lattice.mu[:length],
    )
    bonds = lattice.bonds[lattice.bonds[:, 0] < length]
    if np.ptp(mu) > 0:
        job, remedy = (
            f"the levels of a trap of {length} sites",
            "Use fewer sites, or no probe.trap.",
        )
        require_memory(48 * length**2, job, remedy, device.location)
        hopping = np.zeros((length, length))
        np.add.at(hopping, (bonds[:, 0], bonds[:, 1]), -lattice.J)
        levels, waves = np.linalg.eigh(hopping + hopping.T - np.diag(mu))
        overlaps = waves.T @ lines
    elif len(bonds) == length:
        turns = np.minimum(np.arange(length), length - np.arange(length)) / length
        levels = -2 * lattice.J * np.cos(2 * np.pi * turns) - mu
        overlaps = scipy.fft.fft(lines, axis=1, norm="ortho")
    else:
        levels = -2 * lattice.J * np.cos(np.pi * np.arange(1, length + 1) / (length + 1)) - mu
        overlaps = scipy.fft.dst(lines, type=1, axis=1, norm="ortho")
    levels = np.tile(levels, len(lines))
    order = np.argsort(levels, kind="stable")
    return levels[order], overlaps.reshape(len(levels), vectors.shape[1])[order]
