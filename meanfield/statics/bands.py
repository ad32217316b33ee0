"""The infinite wire that repeats a cell: whether its bands cross zero, and Kitaev's invariant.

With Bloch's phase k across the cell, H(k) = i (A + e^{ik} C − e^{−ik} Cᵀ), where C is the 2 × 2
block of the bond to the next cell. So det H(k) has degree 2 in e^{±ik}, and particle-hole symmetry
makes it even in k: it is a parabola in cos k. If any band reaches zero, one does so at the
parabola's vertex or ends, or the number of negative energies differs among those three points.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import scipy.linalg

from meanfield.statics.pfaffians import NEGLIGIBLE_ENERGY
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Numbers

_LONGEST_CELL = 64


def find_cell(chain: Quadratic) -> Quadratic | None:
    """The shortest cell that a chain with J ≥ 0 holds at least twice, if it has one.

    Δ may gain a phase from each cell to the next. In the cell returned, a change of gauge has
    moved that phase into J, and the last bond leads on to the next cell.
    """
    tolerance = NEGLIGIBLE_ENERGY * chain.bound_energy()

    def repeats(values: Numbers, period: int, turn: complex = 1) -> bool:
        # The first cells rule out most periods, at no cost on a long wire.
        return all(
            abs(part[period:] - turn * part[:-period]).max(initial=0) <= tolerance
            for part in (values[: 4 * _LONGEST_CELL], values)
        )

    for period in range(1, min(chain.sites // 2, _LONGEST_CELL) + 1):
        if not (repeats(chain.mu, period) and repeats(chain.J, period)):
            continue
        angle = np.angle(np.vdot(chain.delta[:-period], chain.delta[period:]))
        if repeats(chain.delta, period, np.exp(1j * angle)):
            per_bond = angle / period
            return Quadratic(
                mu=chain.mu[:period],
                bonds=chain.bonds[:period],
                J=chain.J[:period] * np.exp(0.5j * per_bond),
                delta=chain.delta[:period] * np.exp(-1j * per_bond * np.arange(period)),
            )
    return None


def find_cell_invariant(cell: Quadratic) -> int:
    """The sign of Pf A(0)·Pf A(π): −1 topological and +1 trivial. It is 0 if there is no gap."""
    closed = replace(cell, bonds=cell.bonds % cell.sites)
    scale = closed.bound_energy()
    (rows, columns), entries = closed.list_places(), closed.list_entries() / scale

    def build_bloch(cosine: float) -> Numbers:
        phased = entries.astype(complex)
        phased[-4:] *= complex(cosine, math.sqrt(1 - cosine**2))
        half = np.zeros((2 * cell.sites,) * 2, complex)
        np.add.at(half, (rows, columns), phased)
        return half - half.conj().T

    matrices = [build_bloch(cosine) for cosine in (-1, 0, 1)]
    signs, logarithms = np.linalg.slogdet(matrices)
    if not signs[[0, 2]].all():
        return 0
    at_pi, middle, at_zero = signs.real * np.exp(logarithms - logarithms.max())
    slope = (at_zero - at_pi) / 2
    curvature = (at_zero + at_pi) / 2 - middle
    vertex = [build_bloch(-slope / (2 * curvature))] if abs(slope) < 2 * curvature else []
    # With a gap, the upper half of the energies is positive at every k, and the lower negative.
    energies = np.linalg.eigvalsh(1j * np.array(matrices + vertex))
    if min(energies[:, cell.sites].min(), -energies[:, cell.sites - 1].max()) <= NEGLIGIBLE_ENERGY:
        return 0
    return _sign_pfaffian(matrices[0].real) * _sign_pfaffian(matrices[2].real)


def _sign_pfaffian(matrix: Numbers) -> int:
    """A rotation makes the matrix tridiagonal. Pf is then the product of every other link."""
    chain, basis = scipy.linalg.hessenberg(matrix, calc_q=True)
    return int(np.sign(np.linalg.det(basis)) * np.prod(np.sign(np.diagonal(chain, 1)[::2])))
