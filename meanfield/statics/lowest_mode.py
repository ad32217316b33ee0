"""The lowest mode of one wire: picked from all its modes or, on a chain, found in linear time.

The linear method is inverse subspace iteration, X ← orthonormalize((shift + A)⁻¹X). Each pass
multiplies a mode of energy E by 1/√(shift² + E²), so the lowest mode soon outweighs the rest. The A
of a chain is a band matrix, whose LU factors take time and memory linear in its length.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.linalg

from meanfield.statics.bogoliubov import Bogoliubov
from meanfield.statics.pfaffians import find_vacuum_parity
from meanfield.statics.quadratic import Quadratic, find_leading_sign, to_majoranas
from meanfield.support.arrays import EPSILON, Numbers, Reals

ITERATION_BYTES_PER_SITE = 800
"""An allowance for the peak memory of `iterate_lowest_mode`."""

_HALF_BANDWIDTH = 3  # A bond couples γ_2j to γ_2j+3 at the furthest.
# The next three are in units of the bound on the energies.
_SHIFT = 1e-10  # Keeps (shift + A)⁻¹ finite at a zero mode.
_SMALLEST_GAP = 100 * _SHIFT  # Modes near the shift grow alike, and cannot be told apart.
_RESIDUAL_SOUGHT = 64 * EPSILON
# Eight passes lift a mode at a quarter of the estimated gap by 4^8, so that none stays hidden.
_FEWEST_PASSES = 8
_MOST_PASSES = 100
# A pass multiplies the residual by E₀/E₁. Above this ratio the mode is not taken as isolated.
_SLOWEST_CONVERGENCE = 0.8


class LowestMode(NamedTuple):
    """A mode whose vacuum is even, and the next energy above it (infinite on a single site)."""

    left: Reals
    right: Reals
    gap: float
    is_gap_estimated: bool = False


class ModeEnergy(NamedTuple):
    """E = rightᵀ·A·left, with its sign, and the residual that bounds its error."""

    energy: float
    residual: float


def take_lowest_mode(wire: Quadratic, modes: Bogoliubov) -> LowestMode:
    """The lowest of all the modes, in the project's convention."""
    left, right = to_majoranas(modes.u[:, 0], modes.v[:, 0])
    # Negating `right` swaps g with g†, which makes an odd vacuum even.
    left, right = _fix_gauge(wire, left, modes.parity * right)
    gap = float(modes.energies[1]) if wire.sites > 1 else np.inf
    return LowestMode(left, right, gap)


def iterate_lowest_mode(chain: Quadratic) -> LowestMode | None:
    """The lowest mode by inverse iteration, or None if no mode lies well below the rest."""
    chain.require_chain()
    scale = chain.bound_energy()
    converged = _iterate(chain, scale)
    if converged is None:
        return None
    (left, right, next_lowest), energy = converged
    gap = float(np.linalg.norm(_apply_matrix(chain, next_lowest)))
    parity = find_vacuum_parity(chain, left, right, energy)
    if gap < _SMALLEST_GAP * scale or parity == 0:
        return None
    left, right = _fix_gauge(chain, left, parity * right)
    return LowestMode(left, right, gap, is_gap_estimated=True)


def measure_mode(wire: Quadratic, left: Reals, right: Reals) -> ModeEnergy:
    """How well A·left = E·right and A·right = −E·left hold, and for which E."""
    image_of_left = _apply_matrix(wire, left)
    energy = float(right @ image_of_left)
    left_residual = np.linalg.norm(image_of_left - energy * right)
    right_residual = np.linalg.norm(_apply_matrix(wire, right) + energy * left)
    return ModeEnergy(energy, float(max(left_residual, right_residual)))


def measure_overlap(left: Reals, right: Reals) -> float:
    """Σ_j min(|L_j|², |R_j|²): 0 for separate ends, 1 for an ordinary fermion."""
    left_weights = (left.reshape(-1, 2) ** 2).sum(axis=1)
    right_weights = (right.reshape(-1, 2) ** 2).sum(axis=1)
    return float(np.minimum(left_weights, right_weights).sum())


def _iterate(chain: Quadratic, scale: float) -> tuple[Reals, float] | None:
    """Three orthonormal rows and the mode's energy, or None if the iteration stalls.

    The first two rows converge on the mode. The third is orthogonal to it, and so estimates the
    gap from above.
    """
    factors, pivots = _factorize(chain, scale)
    vectors: Numbers = np.random.default_rng(0).normal(size=(3, 2 * chain.sites)).T
    previous_residual = np.inf
    for passes in range(1, _MOST_PASSES + 1):
        vectors, _ = scipy.linalg.lapack.dgbtrs(
            factors, _HALF_BANDWIDTH, _HALF_BANDWIDTH, vectors, pivots
        )
        vectors = _orthonormalize(vectors)
        if passes < _FEWEST_PASSES:
            continue
        energy, residual = measure_mode(chain, vectors[:, 0], vectors[:, 1])
        if residual <= _RESIDUAL_SOUGHT * scale:
            return vectors.T, energy
        if residual > _SLOWEST_CONVERGENCE * previous_residual:
            break
        previous_residual = residual
    return None


def _orthonormalize(columns: Reals) -> Numbers:
    return scipy.linalg.qr(columns, mode="economic", overwrite_a=True)[0]


def _factorize(chain: Quadratic, scale: float) -> tuple[Reals, Reals]:
    """LU factors and pivots of shift + A/scale.

    LAPACK stores entry (i, j) in row 2·width + i − j of column j, and keeps `width` rows on top
    for pivoting.
    """
    width = _HALF_BANDWIDTH
    bands = np.zeros((3 * width + 1, 2 * chain.sites), order="F")
    rows, columns = chain.list_places()
    entries = chain.list_entries() / scale
    bands[2 * width] = _SHIFT
    bands[2 * width + rows - columns, columns] = entries
    bands[2 * width + columns - rows, rows] = -entries
    factors, pivots, _ = scipy.linalg.lapack.dgbtrf(bands, width, width, overwrite_ab=True)
    return factors, pivots


def _apply_matrix(wire: Quadratic, vector: Reals) -> Reals:
    """A·vector. A chain may be very long, so its matrix is not built."""
    if not wire.is_chain:
        return np.asarray(wire.build_matrix() @ vector)
    by_site = vector.reshape(-1, 2)
    blocks = wire.bond_blocks()
    product = by_site[:, ::-1] * (1, -1) * wire.mu[:, None]
    product[:-1] += np.einsum("jpq,jq->jp", blocks, by_site[1:])
    product[1:] -= np.einsum("jpq,jp->jq", blocks, by_site[:-1])
    return product.ravel()


def _fix_gauge(wire: Quadratic, left: Reals, right: Reals) -> tuple[Reals, Reals]:
    """Choose the phase of g. On a real wire L holds only a + a†; otherwise L lies leftmost.

    A phase of g rotates (L, R) in their plane. Either rule minimizes Σ_n penalty_n L_n², so L is
    the lowest eigenvector of that form in the plane.
    """
    majoranas = np.arange(len(left))
    penalty = majoranas % 2 if wire.is_real else majoranas // 2
    plane = np.stack([left, right])
    cosine, sine = np.linalg.eigh((plane * penalty) @ plane.T).eigenvectors[:, 0]
    left, right = cosine * left + sine * right, cosine * right - sine * left
    if wire.is_real:
        left[1::2] = 0
        right[0::2] = 0
    sign = find_leading_sign(left)
    return sign * left + 0.0, sign * right + 0.0  # Adding 0.0 turns −0.0 into 0.0.
