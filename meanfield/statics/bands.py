"""The infinite wire that repeats a cell: whether its bands cross zero, and Kitaev's invariant.

With Bloch's phase k across the cell, H(k) = i (A + e^{ik} C − e^{−ik} Cᵀ), where C is the 2 × 2
block of the bond to the next cell. So det H(k) has degree 2 in e^{±ik}, and particle-hole symmetry
makes it even in k: it is a parabola in cos k. If any band reaches zero, one does so at the
parabola's vertex or ends, or the number of negative energies differs among those three points.
"""

from __future__ import annotations

import math

import numpy as np
import scipy.linalg

from meanfield.statics.quadratic import NEGLIGIBLE_ENERGY, Quadratic, list_ring_bonds
from meanfield.support.arrays import Numbers

_LONGEST_CELL = 64  # A choice that keeps the search for a cell cheap.
_SAMPLE_SITES = 4 * _LONGEST_CELL  # These rule out most periods, at no cost on a long wire.
_ENTRIES_PER_BOND = 4


def find_cell(chain: Quadratic) -> Quadratic | None:
    """The shortest cell that a chain with J ≥ 0 holds at least twice, if it has one.

    Δ may gain a phase from each cell to the next. In the cell returned, a change of gauge has
    moved that phase into J. The cell is a ring, whose last bond stands for that to the next cell.
    """
    chain.require_chain()
    tolerance = NEGLIGIBLE_ENERGY * chain.bound_energy()

    def repeats(values: Numbers, period: int, factor: complex = 1) -> bool:
        return all(
            abs(part[period:] - factor * part[:-period]).max(initial=0) <= tolerance
            for part in (values[:_SAMPLE_SITES], values)
        )

    for period in range(1, min(chain.sites // 2, _LONGEST_CELL) + 1):
        if not (repeats(chain.mu, period) and repeats(chain.J, period)):
            continue
        angle_per_cell = np.angle(np.vdot(chain.delta[:-period], chain.delta[period:]))
        if repeats(chain.delta, period, np.exp(1j * angle_per_cell)):
            angle_per_bond = angle_per_cell / period
            return Quadratic(
                mu=chain.mu[:period],
                bonds=list_ring_bonds(period),
                J=chain.J[:period] * np.exp(0.5j * angle_per_bond),
                delta=chain.delta[:period] * np.exp(-1j * angle_per_bond * np.arange(period)),
            )
    return None


def find_cell_invariant(cell: Quadratic) -> int:
    """The sign of Pf A(0)·Pf A(π): −1 topological and +1 trivial. It is 0 if there is no gap."""
    if not np.array_equal(cell.bonds, list_ring_bonds(cell.sites)):
        raise ValueError("this method needs a cell from find_cell, with one bond to the next cell")
    at_pi, at_half_pi, at_zero = _build_bloch_matrices(cell, cosines=[-1, 0, 1])
    signs, logarithms = np.linalg.slogdet([at_pi, at_half_pi, at_zero])
    if signs[0] == 0 or signs[-1] == 0:
        return 0
    determinants = signs.real * np.exp(logarithms - logarithms.max())
    at_vertex = _build_bloch_matrices(cell, _find_inner_minimum(*determinants))
    energies = np.linalg.eigvalsh(1j * np.array([at_pi, at_half_pi, at_zero, *at_vertex]))
    # With a gap, the upper half of the energies is positive at every k, and the lower negative.
    bottom_of_upper_half = energies[:, cell.sites].min()
    top_of_lower_half = energies[:, cell.sites - 1].max()
    if min(bottom_of_upper_half, -top_of_lower_half) <= NEGLIGIBLE_ENERGY:
        return 0
    return _sign_pfaffian(at_pi.real) * _sign_pfaffian(at_zero.real)


def _build_bloch_matrices(cell: Quadratic, cosines: list[float]) -> list[Numbers]:
    """A(k) = −iH(k) at each cos k, in units of the bound on the energies."""
    if not cosines:
        return []
    places = cell.list_places()
    entries = cell.list_entries() / cell.bound_energy()
    matrices = []
    for cosine in cosines:
        with_phase = entries.astype(complex)
        with_phase[-_ENTRIES_PER_BOND:] *= complex(cosine, math.sqrt(1 - cosine**2))
        half = np.zeros((2 * cell.sites, 2 * cell.sites), complex)
        np.add.at(half, places, with_phase)
        matrices.append(half - half.conj().T)
    return matrices


def _find_inner_minimum(at_minus_one: float, at_zero: float, at_one: float) -> list[float]:
    """The x between −1 and 1, if there is one, at which the parabola with these values is least."""
    slope = (at_one - at_minus_one) / 2
    curvature = (at_one + at_minus_one) / 2 - at_zero
    return [-slope / (2 * curvature)] if abs(slope) < 2 * curvature else []


def _sign_pfaffian(matrix: Numbers) -> int:
    """For A = Q·T·Qᵀ with T tridiagonal, Pf A = det Q · T₀₁·T₂₃·…."""
    tridiagonal, basis = scipy.linalg.hessenberg(matrix, calc_q=True)
    every_other = np.diagonal(tridiagonal, 1)[::2]
    return int(np.sign(np.linalg.det(basis)) * np.prod(np.sign(every_other)))
