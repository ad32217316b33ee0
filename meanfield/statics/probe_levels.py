"""The levels ε_k of a probe atom, and overlaps with their wave functions ψ_k.

A uniform lattice of N sites has ε_k = −2J cos k − μ. In a box k = πn/(N + 1) and
ψ_k(j) = √(2/(N + 1)) sin kj, so the overlaps are a fast sine transform. On a ring k = 2πn/N and
the ψ_k are plane waves, so they are a fast Fourier transform. Any other lattice, such as one in a
trap, is diagonalized as a dense matrix.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.fft

from meanfield.device import Device
from meanfield.device.terms import list_probe_terms
from meanfield.statics.quadratic import Quadratic, list_ring_bonds
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.memory import require_memory

_DENSE_BYTES_PER_PAIR = 48  # Room for six N × N matrices of floats.


class Projection(NamedTuple):
    """The levels ε_k, and the overlaps Σ_j ψ*_k(j) vectors[j]."""

    levels: Reals
    overlaps: Numbers


def project_on_levels(device: Device, vectors: Numbers) -> Projection:
    """The rising levels, and the overlaps of the columns of `vectors` with a row per level.

    In an array each wire has its own copy of the lattice, and so of every level.
    """
    terms = list_probe_terms(device)
    if terms.has_imposed_gap or terms.is_interacting:
        raise ValueError("the probe has single-atom levels only without pairing and interaction")
    lattice = _find_repeated_lattice(Quadratic.from_terms(terms), device.wire.sites)
    copies = terms.sites // lattice.sites
    columns = vectors.shape[1]
    by_copy = vectors.reshape(copies, lattice.sites, columns)
    if _is_uniform(lattice) and lattice.is_chain:
        levels, overlaps = _project_in_box(lattice, by_copy)
    elif _is_uniform(lattice) and _is_ring(lattice):
        levels, overlaps = _project_on_ring(lattice, by_copy)
    else:
        job = f"the levels of a trap of {lattice.sites} sites"
        remedy = "Use fewer sites, or no probe.trap."
        require_memory(_DENSE_BYTES_PER_PAIR * lattice.sites**2, job, remedy, device.location)
        levels, overlaps = _project_numerically(lattice, by_copy)
    levels = np.tile(levels, copies)
    order = np.argsort(levels, kind="stable")
    return Projection(levels[order], overlaps.reshape(terms.sites, columns)[order])


def _find_repeated_lattice(probe: Quadratic, sites: int) -> Quadratic:
    """The part under the first wire, if each wire has a separate copy of it. Else the whole."""
    count = probe.sites // sites
    if count == 1:
        return probe
    is_inside = np.all(probe.bonds < sites, axis=1)
    first = Quadratic(
        probe.mu[:sites], probe.bonds[is_inside], probe.J[is_inside], probe.delta[is_inside]
    )
    copied_bonds = np.add.outer(sites * np.arange(count), first.bonds).reshape(-1, 2)
    is_repeated = (
        np.array_equal(probe.bonds, copied_bonds)
        and np.array_equal(probe.J, np.tile(first.J, count))
        and np.array_equal(probe.mu, np.tile(first.mu, count))
    )
    return first if is_repeated else probe


def _is_uniform(lattice: Quadratic) -> bool:
    has_one_hopping = lattice.is_real and np.all(lattice.J[:1] == lattice.J)
    return bool(has_one_hopping and np.ptp(lattice.mu) == 0)


def _is_ring(lattice: Quadratic) -> bool:
    return np.array_equal(lattice.bonds, list_ring_bonds(lattice.sites))


def _project_in_box(box: Quadratic, vectors: Numbers) -> Projection:
    J = box.J[0] if box.sites > 1 else 0.0
    k = np.pi * np.arange(1, box.sites + 1) / (box.sites + 1)
    overlaps = scipy.fft.dst(vectors, type=1, axis=1, norm="ortho")
    return Projection(-2 * J * np.cos(k) - box.mu, overlaps)


def _project_on_ring(ring: Quadratic, vectors: Numbers) -> Projection:
    n = np.arange(ring.sites)
    # Taking |k| makes the levels of k and −k equal to the last bit.
    k = 2 * np.pi * (np.minimum(n, ring.sites - n) / ring.sites)
    overlaps = scipy.fft.fft(vectors, axis=1, norm="ortho")
    return Projection(-2 * ring.J[0] * np.cos(k) - ring.mu, overlaps)


def _project_numerically(lattice: Quadratic, vectors: Numbers) -> Projection:
    hopping = np.zeros((lattice.sites, lattice.sites), lattice.J.dtype)
    np.add.at(hopping, tuple(lattice.bonds.T), -lattice.J)
    levels, waves = np.linalg.eigh(hopping + hopping.conj().T - np.diag(lattice.mu))
    return Projection(levels, waves.conj().T @ vectors)
