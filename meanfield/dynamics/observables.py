"""Expectation values of operators that have been written in terms of the Majoranas at t = 0.

A state is described by <γ_m> and Γ_mn = −i<γ_m γ_n>. Every mode but the edge modes starts empty,
which for a pair (L, R) means Γ_LR = −1. Edge Majoranas are ordered L_1, R_1, L_2, R_2, ….
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.support.arrays import Numbers, Reals

# Factoring out the fermion signs costs time of order wires⁴.
MOST_WIRES_FACTORED = 16


class Curves(NamedTuple):
    """The arrays of an `Evolution`."""

    occupation: Reals
    coherence: Numbers
    qubit_coherence: Numbers | None
    probe_atoms: Reals | None = None
    bulk_excitations: Reals | None = None
    wire_atoms: Reals | None = None


@dataclass(frozen=True, eq=False)
class EdgeState:
    """<γ> and Γ of the edge Majoranas at t = 0."""

    mean: Reals
    covariance: Reals

    @classmethod
    def prepare(cls, device: Device) -> EdgeState:
        """L_w and R_w are the Pauli X and Y of wire w, times −Z of every wire before it."""
        plus, minus = device.resolve_start().T
        across, z = 2 * plus.conj() * minus, abs(plus) ** 2 - abs(minus) ** 2
        bloch, count = np.stack([across.real, across.imag], axis=-1), len(z)
        upper = np.zeros((count, 2, count, 2))
        for wire, (x, y) in enumerate(bloch):
            strings = np.cumprod([1.0, *-z[wire + 1 :]])[:-1]
            upper[wire, 0, wire, 1] = z[wire]
            upper[wire, :, wire + 1 :] = np.multiply.outer(
                (y, -x), strings[:, None] * bloch[wire + 1 :]
            )
        half = upper.reshape(2 * count, -1)
        return cls((np.cumprod([1.0, *-z[:-1]])[:, None] * bloch).ravel(), half - half.T)

    def apply_covariance(self, rows: Reals) -> Reals:
        """rows·Γ, where the columns are modes in pairs (L, R), the edge modes first."""
        product = apply_vacuum(rows)
        product[:, : len(self.mean)] = rows[:, : len(self.mean)] @ self.covariance
        return product

    def count_particles(self, rows: Reals) -> float:
        """The total occupation of the modes whose Majoranas are the pairs of `rows`."""
        packed, edge = rows.view(complex), rows[:, : len(self.mean)]
        created = packed[0::2] + 1j * packed[1::2]  # A sum of squares loses no small value.
        excess = edge[0::2] @ self.covariance - apply_vacuum(edge[0::2])
        return float(np.vdot(created, created).real / 4 + np.sum(excess * edge[1::2]) / 2)

    def measure_edge(self, on_edge: Reals, elsewhere: Reals) -> Curves:
        """The edge observables, from two matrices for each time.

        Row m of `on_edge` is the part of edge Majorana m that lies on the edge modes of t = 0.
        `elsewhere` is Γ between the remaining parts.
        """
        cross = on_edge @ self.covariance
        covariance = cross @ on_edge.transpose(0, 2, 1) + elsewhere
        means = on_edge @ self.mean
        occupation = (1 + np.diagonal(covariance[:, 0::2, 1::2], axis1=1, axis2=2).T) / 2
        coherence = (means[:, 0::2] - 1j * means[:, 1::2]).T / 2
        if len(self.mean) > 2 * MOST_WIRES_FACTORED:
            return Curves(occupation, coherence, None)
        return Curves(
            occupation, coherence, self._factor_signs(covariance, on_edge + 1j * cross, means)
        )

    def _factor_signs(self, covariance: Reals, with_start: Numbers, means: Reals) -> Numbers:
        """−<g_w(t) Π_v>w iL_vR_v(t) Π_v iL_vR_v(0)>, whose last factor is the total parity.

        A product of qubit states obeys Wick's theorem if <γ> counts as a contraction with one
        more, last operator. So each value is a Pfaffian.
        """
        times, size = means.shape
        pairs = np.zeros((times, 2 * size + 1, 2 * size + 1), dtype=complex)
        pairs[:, :size, :size], pairs[:, :size, size:-1] = 1j * covariance, with_start
        pairs[:, size:-1, size:-1] = 1j * self.covariance
        pairs[:, :size, -1], pairs[:, size:-1, -1] = means, self.mean
        coherences = []
        for first in range(0, size, 2):
            chosen = np.triu(pairs[:, first + 1 :, first + 1 :], 1)
            chosen[:, 0, 1:] = (pairs[:, first, first + 2 :] - 1j * chosen[:, 0, 1:]) / 2
            pfaffians = _compute_pfaffians(chosen - chosen.transpose(0, 2, 1))
            coherences.append(-(1j ** (size - first // 2 - 1)) * pfaffians)
        return np.array(coherences)


def apply_vacuum(rows: Reals) -> Reals:
    """rows·Γ for the state in which the mode of each pair of columns is empty."""
    return np.asarray(-1j * np.ascontiguousarray(rows).view(complex)).view(float)


def _compute_pfaffians(matrices: Numbers) -> Numbers:
    """Parlett and Reid's elimination with pivoting, on a stack of antisymmetric matrices."""
    stack, values = np.arange(len(matrices))[:, None, None], np.ones(len(matrices), dtype=complex)
    while size := matrices.shape[1]:
        partner = 1 + abs(matrices[:, 0, 1:]).argmax(axis=1)
        order = np.tile(np.arange(size), (len(matrices), 1))
        order[stack.ravel(), partner], order[:, 1] = 1, partner
        matrices = matrices[stack, order[:, :, None], order[:, None, :]]
        pivot = matrices[:, 0, 1]
        values *= np.where(partner == 1, pivot, -pivot)
        scaled = matrices[:, 0, 2:] / np.where(abs(pivot) < 1e-300, 1, pivot)[:, None]
        update = matrices[:, 1, 2:, None] * scaled[:, None, :]
        matrices = matrices[:, 2:, 2:] + update - update.transpose(0, 2, 1)
    return values
