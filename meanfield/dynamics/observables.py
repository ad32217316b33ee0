"""Expectation values of operators that have been written in terms of the Majoranas at t = 0.

A state is described by its means <γ_m> and its covariance Γ_mn = −i<γ_m γ_n>, for m ≠ n. Every
mode but the edge modes starts empty, which for its pair (L, R) means Γ_LR = −1. An operator is a
row of coefficients, over the modes in pairs: L_1, R_1, L_2, R_2, … of the edge, and then the rest.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.support.arrays import Complexes, Numbers, Reals

# Factoring out the fermion signs costs time of order wires⁴.
MOST_WIRES_FACTORED = 16

# Near underflow. The Pfaffian then vanishes, and nothing need be divided by the pivot.
_SMALLEST_PIVOT = 1e-300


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
        """The device's start, which is a product of qubit states with Bloch vectors (x, y, z).

        L_w and R_w are the Pauli X and Y of wire w, times −Z of every wire before it (Jordan and
        Wigner's string). In a product of two, the strings cancel up to the earlier wire.
        """
        plus, minus = device.resolve_start().T
        transverse = 2 * plus.conj() * minus
        xy = np.stack([transverse.real, transverse.imag], axis=-1)
        z = abs(plus) ** 2 - abs(minus) ** 2
        wires = len(z)
        upper = np.zeros((wires, 2, wires, 2))
        for wire, (x, y) in enumerate(xy):
            later = slice(wire + 1, None)
            upper[wire, 0, wire, 1] = z[wire]
            # On the earlier wire, −iX(−Z) = Y and −iY(−Z) = −X.
            upper[wire, :, later] = np.multiply.outer((y, -x), _attach_strings(xy[later], z[later]))
        triangle = upper.reshape(2 * wires, 2 * wires)
        return cls(mean=_attach_strings(xy, z).ravel(), covariance=triangle - triangle.T)

    def apply_covariance(self, rows: Reals) -> Reals:
        """rows·Γ, over all the modes."""
        edge = len(self.mean)
        product = apply_vacuum(rows)
        product[:, :edge] = rows[:, :edge] @ self.covariance
        return product

    def count_particles(self, rows: Reals) -> float:
        """The total occupation of the modes whose Majoranas (L, R) are the pairs of `rows`.

        Each is (1 + L·Γ·R)/2, but that would round a small count away. So the count in the vacuum
        is taken as a sum of squares, of the creators that each annihilator now holds.
        """
        paired = _pair_columns(rows)
        creators = paired[0::2] + 1j * paired[1::2]
        in_vacuum = np.vdot(creators, creators).real / 4
        left = rows[0::2, : len(self.mean)]
        right = rows[1::2, : len(self.mean)]
        from_edge_state = np.sum((left @ self.covariance - apply_vacuum(left)) * right) / 2
        return float(in_vacuum + from_edge_state)

    def measure_edge(self, on_edge: Reals, elsewhere: Reals) -> Curves:
        """The edge observables, from two matrices for each time.

        Row m of `on_edge` is the part of edge Majorana m that lies on the edge modes of t = 0.
        `elsewhere` is Γ between the remaining parts.
        """
        weighted = on_edge @ self.covariance
        covariance = weighted @ on_edge.transpose(0, 2, 1) + elsewhere
        means = on_edge @ self.mean
        # g = (L − iR)/2, so g†g = (1 − iLR)/2.
        occupation = (1 + np.einsum("tww->wt", covariance[:, 0::2, 1::2])) / 2
        coherence = (means[:, 0::2] - 1j * means[:, 1::2]).T / 2
        if len(self.mean) > 2 * MOST_WIRES_FACTORED:
            return Curves(occupation, coherence, qubit_coherence=None)
        with_start = on_edge + 1j * weighted
        return Curves(occupation, coherence, self._factor_signs(covariance, with_start, means))

    def _factor_signs(self, covariance: Reals, with_start: Numbers, means: Reals) -> Numbers:
        """−<g_w(t) Π_v>w iL_vR_v(t) Π_v iL_vR_v(0)>, whose last factor is the total parity.

        A product of qubit states obeys Wick's theorem if <γ> counts as a contraction with one
        more, last operator. So each value is a Pfaffian. `with_start` is <γ_m(t) γ_n(0)>.
        """
        times, edge = means.shape
        now = slice(0, edge)
        start = slice(edge, 2 * edge)
        # Only the entries above the diagonal are read.
        contractions = np.zeros((times, 2 * edge + 1, 2 * edge + 1), dtype=complex)
        contractions[:, now, now] = 1j * covariance
        contractions[:, now, start] = with_start
        contractions[:, start, start] = 1j * self.covariance
        contractions[:, now, -1] = means
        contractions[:, start, -1] = self.mean
        wires = edge // 2
        coherences = []
        for wire in range(wires):
            left = 2 * wire
            right = left + 1
            # The operators from R_w on, with g_w = (L_w − iR_w)/2 in the place of R_w.
            upper = np.triu(contractions[:, right:, right:], 1)
            upper[:, 0, 1:] = (contractions[:, left, right + 1 :] - 1j * upper[:, 0, 1:]) / 2
            factors_of_i = (wires - wire - 1) + wires
            pfaffians = _compute_pfaffians(upper - upper.transpose(0, 2, 1))
            coherences.append(-(1j**factors_of_i) * pfaffians)
        return np.array(coherences)


def apply_vacuum(rows: Reals) -> Reals:
    """rows·Γ for the state in which every mode is empty: each pair (l, r) becomes (r, −l)."""
    return np.asarray(-1j * _pair_columns(rows)).view(float)


def _pair_columns(rows: Reals) -> Complexes:
    """Each pair of columns (l, r) as one column l + ir, without a copy where that is possible."""
    return np.ascontiguousarray(rows).view(complex)


def _attach_strings(xy: Reals, z: Reals) -> Reals:
    """Each wire's (x, y), times the product of −z over the wires before it."""
    strings = np.cumprod([1.0, *-z])[:-1]
    return np.asarray(strings[:, None] * xy)


def _compute_pfaffians(matrices: Numbers) -> Numbers:
    """Parlett and Reid's elimination with pivoting, on a stack of antisymmetric matrices.

    Pf A = A_01 Pf A′, where A′_jk = A_jk + (A_1j A_0k − A_0j A_1k)/A_01 for j, k ≥ 2.
    """
    stack = np.arange(len(matrices))
    pfaffians = np.ones(len(matrices), dtype=complex)
    while size := matrices.shape[1]:
        # Swap index 1 with that of the largest entry in row 0. A swap changes the sign.
        largest = 1 + abs(matrices[:, 0, 1:]).argmax(axis=1)
        order = np.tile(np.arange(size), (len(matrices), 1))
        order[stack, largest] = 1
        order[:, 1] = largest
        matrices = matrices[stack[:, None, None], order[:, :, None], order[:, None, :]]
        pivots = matrices[:, 0, 1]
        pfaffians *= np.where(largest == 1, pivots, -pivots)
        scaled = matrices[:, 0, 2:] / np.where(abs(pivots) < _SMALLEST_PIVOT, 1, pivots)[:, None]
        update = matrices[:, 1, 2:, None] * scaled[:, None, :]
        matrices = matrices[:, 2:, 2:] + update - update.transpose(0, 2, 1)
    return pfaffians
