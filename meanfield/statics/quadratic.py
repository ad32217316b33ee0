"""Quadratic Hamiltonians, and their matrices in the basis of Majoranas.

Site j has the Majoranas γ_2j = a_j + a†_j and γ_2j+1 = i(a_j − a†_j), counting from 0. Then
H = (i/4) γᵀAγ + constant for a real antisymmetric A, and dγ/dt = Aγ. A mode of energy E is a
pair of unit vectors with A·left = E·right; its operator is (left − i·right)·γ / 2.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from meanfield.device import Device
from meanfield.device.terms import Terms, list_wire_terms
from meanfield.support.arrays import Indices, Numbers, Reals, Sparse
from meanfield.support.checks import LARGEST, store

NEGLIGIBLE_ENERGY = 1e-9
"""An energy counts as zero below this fraction of `bound_energy`: a choice far above rounding."""

# The convention for the sign of f0 passes over entries below this fraction of the largest.
_NEGLIGIBLE_ENTRY = 1e-8


@dataclass(frozen=True, eq=False)
class Quadratic:
    """H = −Σ_b (J_b a†_i a_j + Δ_b a†_i a†_j + h.c.) − Σ_j μ_j n_j, where bonds[b] = (i, j).

    The bonds may join any sites, in either order, and repeated ones add. A method that is written
    for a chain calls `require_chain` first.
    """

    mu: Reals
    bonds: Indices
    J: Numbers
    delta: Numbers

    def __post_init__(self) -> None:
        if self.is_real:
            store(self, J=self.J.real, delta=self.delta.real)

    @classmethod
    def from_terms(cls, terms: Terms) -> Quadratic:
        """Every term but the interaction."""
        return cls(terms.mu, terms.bonds, terms.J, terms.delta)

    @property
    def sites(self) -> int:
        return len(self.mu)

    @property
    def is_real(self) -> bool:
        return not (np.any(self.J.imag) or np.any(self.delta.imag))

    @functools.cached_property
    def is_chain(self) -> bool:
        """Whether the bonds are exactly (0, 1), (1, 2), … in this order, up to the last site."""
        return np.array_equal(self.bonds, list_chain_bonds(self.sites))

    def require_chain(self) -> None:
        """Stop a method that would take bond j for (j, j + 1), and so miss any other bond."""
        if not self.is_chain:
            raise ValueError("this method needs an open chain, whose bond j is (j, j + 1)")

    def bound_energy(self) -> float:
        """An upper bound on every mode's energy (Gershgorin's), positive even if H vanishes."""
        at_each_end = np.repeat(abs(self.J) + abs(self.delta), 2)
        at_each_site = np.bincount(self.bonds.ravel(), at_each_end, minlength=self.sites)
        return float(np.max(abs(self.mu) + at_each_site)) or 1 / LARGEST

    def bond_blocks(self) -> Reals:
        """The 2 × 2 block of A between the Majoranas of each bond's first and second site."""
        total = self.J + self.delta
        difference = self.J - self.delta
        entries = [-total.imag, difference.real, -total.real, -difference.imag]
        return np.stack(entries, axis=-1).reshape(-1, 2, 2)

    def list_places(self) -> tuple[Indices, Indices]:
        """The rows and columns of `list_entries`: one of each antisymmetric pair in A."""
        on_site = 2 * np.arange(self.sites)
        rows = 2 * self.bonds[:, :1] + (0, 0, 1, 1)
        columns = 2 * self.bonds[:, 1:] + (0, 1, 0, 1)
        return np.append(on_site, rows), np.append(on_site + 1, columns)

    def list_entries(self) -> Reals:
        """μ of each site, and then the four entries of each bond's block."""
        return np.append(self.mu, self.bond_blocks())

    def build_matrix(self) -> Sparse:
        """The matrix A."""
        size = 2 * self.sites
        half = scipy.sparse.csr_array((self.list_entries(), self.list_places()), (size, size))
        return scipy.sparse.csr_array(half - half.T)


def build_wires(device: Device) -> Quadratic:
    """The wires without V, with their bonds in the order of the list of terms."""
    return Quadratic.from_terms(list_wire_terms(device))


def list_chain_bonds(sites: int) -> Indices:
    """The bonds (j, j + 1) of an open chain."""
    return np.arange(sites - 1)[:, None] + (0, 1)


def list_ring_bonds(sites: int) -> Indices:
    """The bonds of an open chain, and then the one from its last site to its first."""
    return list_chain_bonds(sites + 1) % sites


def to_majoranas(u: Numbers, v: Numbers) -> tuple[Reals, Reals]:
    """The vectors (left, right) of modes γ† = Σ_j u_j a†_j + v_j a_j. Sites are the first axis."""
    both = np.stack([u + v, 1j * (u - v)], axis=1).reshape(2 * len(u), *u.shape[1:])
    return both.real, both.imag


def to_coherence_factors(left: Reals, right: Reals) -> tuple[Numbers, Numbers]:
    """The inverse of `to_majoranas`. The factors have a real type if they can."""
    both = (left + 1j * right) / 2
    u = both[0::2] - 1j * both[1::2]
    v = both[0::2] + 1j * both[1::2]
    if np.any(u.imag) or np.any(v.imag):
        return u, v
    return u.real, v.real


def turn_phase(vectors: Reals, angles: Numbers) -> Reals:
    """Map the Majoranas of a_j to those of e^{iθ_j} a_j, in each column of `vectors`."""
    cosine = np.reshape(np.cos(angles), (-1, 1))
    sine = np.reshape(np.sin(angles), (-1, 1))
    turned = np.empty_like(vectors)
    turned[0::2] = cosine * vectors[0::2] + sine * vectors[1::2]
    turned[1::2] = cosine * vectors[1::2] - sine * vectors[0::2]
    return turned


def find_leading_sign(profile: Reals) -> float:
    """The sign of the first entry that is not negligible, which the convention makes positive."""
    is_significant = abs(profile) > _NEGLIGIBLE_ENTRY * abs(profile).max()
    return float(np.sign(profile[np.argmax(is_significant)]))
