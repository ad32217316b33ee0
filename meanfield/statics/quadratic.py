"""Quadratic Hamiltonians, and their matrices in the basis of Majoranas.

Site j has the Majoranas γ_2j = a_j + a†_j and γ_2j+1 = i(a_j − a†_j), counting from 0. Then
H = (i/4) γᵀAγ + constant for a real antisymmetric A, and dγ/dt = Aγ. A mode of energy E is a
pair of unit vectors with A·left = E·right; its operator is (left − i·right)·γ / 2.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from meanfield.device import Device
from meanfield.support.arrays import Numbers, Reals, Sparse
from meanfield.support.checks import LARGEST, store


@dataclass(frozen=True, eq=False)
class Quadratic:
    """H = −Σ_b (J_b a†_i a_j + Δ_b a†_i a†_j + h.c.) − Σ_j μ_j n_j, where bonds[b] = (i, j)."""

    mu: Reals
    bonds: NDArray[np.intp]
    J: Numbers
    delta: Numbers

    def __post_init__(self) -> None:
        if self.is_real:
            store(self, J=self.J.real, delta=self.delta.real)

    @property
    def sites(self) -> int:
        return len(self.mu)

    @property
    def is_real(self) -> bool:
        return not (np.any(self.J.imag) or np.any(self.delta.imag))

    def bound_energy(self) -> float:
        """An upper bound on every mode's energy (Gershgorin's), positive even if H vanishes."""
        strengths = np.repeat(abs(self.J) + abs(self.delta), 2)
        sums = np.bincount(self.bonds.ravel(), strengths, minlength=self.sites)
        return float(np.max(abs(self.mu) + sums)) or 1 / LARGEST

    def bond_blocks(self) -> Reals:
        """The 2 × 2 block of A between the Majoranas of each bond's first and second site."""
        total, difference = self.J + self.delta, self.J - self.delta
        entries = [-total.imag, difference.real, -total.real, -difference.imag]
        return np.stack(entries, axis=-1).reshape(-1, 2, 2)

    def list_places(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows and columns of `list_entries`: one of each antisymmetric pair in A."""
        on_site = 2 * np.arange(self.sites)
        rows = 2 * self.bonds[:, :1] + (0, 0, 1, 1)
        columns = 2 * self.bonds[:, 1:] + (0, 1, 0, 1)
        return np.append(on_site, rows), np.append(on_site + 1, columns)

    def list_entries(self) -> Reals:
        return np.append(self.mu, self.bond_blocks())

    def build_matrix(self) -> Sparse:
        """The matrix A."""
        size = 2 * self.sites
        half = scipy.sparse.csr_array((self.list_entries(), self.list_places()), (size, size))
        return scipy.sparse.csr_array(half - half.T)

    def select_wire(self, wire: int, sites: int) -> Quadratic:
        """One wire (counted from 0) of a Hamiltonian from `build_wires`, cut from the others."""
        bonds = slice(wire * (sites - 1), (wire + 1) * (sites - 1))
        mu = self.mu[wire * sites : (wire + 1) * sites]
        return Quadratic(mu, self.bonds[: sites - 1], self.J[bonds], self.delta[bonds])


def build_wires(device: Device) -> Quadratic:
    """The wires without V. The bonds along each wire come first, then those between wires."""
    lattice = device.resolve_wires()
    sites = np.arange(device.total_sites).reshape(lattice.mu.shape)
    along = np.stack([sites[:, :-1], sites[:, 1:]], axis=-1).reshape(-1, 2)
    across = [np.stack([sites[one], sites[other]], axis=-1) for one, other in lattice.neighbours]
    rungs = len(across) * device.wire.sites
    return Quadratic(
        mu=lattice.mu.ravel(),
        bonds=np.concatenate([along, *across]),
        J=np.append(lattice.J, np.full(rungs, lattice.J_across)),
        delta=np.append(lattice.delta, np.zeros(rungs)),
    )


def to_majoranas(u: Numbers, v: Numbers) -> tuple[Reals, Reals]:
    """The vectors (left, right) of modes γ† = Σ_j u_j a†_j + v_j a_j. Sites are the first axis."""
    both = np.stack([u + v, 1j * (u - v)], axis=1).reshape(2 * len(u), *u.shape[1:])
    return both.real, both.imag


def to_coherence_factors(left: Reals, right: Reals) -> tuple[Numbers, Numbers]:
    """The inverse of `to_majoranas`."""
    both = (left + 1j * right) / 2
    u, v = both[0::2] - 1j * both[1::2], both[0::2] + 1j * both[1::2]
    return (u, v) if np.any(u.imag) or np.any(v.imag) else (u.real, v.real)


def turn_phase(vectors: Reals, angles: Numbers) -> Reals:
    """Map the Majoranas of a_j to those of e^{iθ_j} a_j, in each column of `vectors`."""
    cosine, sine = np.reshape(np.cos(angles), (-1, 1)), np.reshape(np.sin(angles), (-1, 1))
    turned = np.empty_like(vectors)
    turned[0::2] = cosine * vectors[0::2] + sine * vectors[1::2]
    turned[1::2] = cosine * vectors[1::2] - sine * vectors[0::2]
    return turned
