"""The lowest mode of one wire, in time and memory linear in its length."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.linalg

from meanfield.statics.bogoliubov import Bogoliubov
from meanfield.statics.pfaffians import find_vacuum_parity
from meanfield.statics.quadratic import Quadratic, to_majoranas
from meanfield.support.arrays import EPSILON, Numbers, Reals

BYTES_PER_SITE = 800

_BANDS = 3
# In units of the bound on the energies. The shift keeps (shift + A)⁻¹ finite at a zero mode.
_SHIFT = 1e-10
_RESIDUAL_SOUGHT = 64 * EPSILON
# Eight passes lift a mode at a quarter of the estimated gap by 4^8, so that none stays hidden.
_FEWEST_PASSES = 8
_MOST_PASSES = 100
_NEGLIGIBLE_ENTRY = 1e-8


class LowestMode(NamedTuple):
    """A mode whose vacuum is even, and the next energy above it (infinite on a single site)."""

    left: Reals
    right: Reals
    gap: float
    is_gap_estimated: bool = False


def take_lowest_mode(wire: Quadratic, modes: Bogoliubov) -> LowestMode:
    """The lowest of all the modes, in the project's convention."""
    left, right = to_majoranas(modes.u[:, 0], modes.v[:, 0])
    gap = float(modes.energies[1]) if wire.sites > 1 else np.inf
    return LowestMode(*_fix_gauge(wire, left, modes.parity * right), gap)


def iterate_lowest_mode(wire: Quadratic) -> LowestMode | None:
    """Inverse iteration on the banded matrix A, or None if no mode lies well below the rest.

    Two vectors converge on the mode. A third estimates the gap, from above.
    """
    scale = wire.bound_energy()
    factors, pivots = _factorize(wire, scale)
    vectors: Numbers = np.random.default_rng(0).normal(size=(3, 2 * wire.sites)).T
    previous = np.inf
    for passes in range(1, _MOST_PASSES + 1):
        vectors = scipy.linalg.lapack.dgbtrs(factors, _BANDS, _BANDS, vectors, pivots)[0]
        vectors = scipy.linalg.qr(vectors, mode="economic", overwrite_a=True)[0]
        if passes < _FEWEST_PASSES:
            continue
        left, right, third = vectors.T
        energy, residual = measure_mode(wire, left, right)
        if residual <= _RESIDUAL_SOUGHT * scale:
            gap = float(np.linalg.norm(_apply(wire, third)))
            del factors
            parity = find_vacuum_parity(wire, left, right, energy)
            if gap < 100 * _SHIFT * scale or parity == 0:
                return None
            return LowestMode(*_fix_gauge(wire, left, parity * right), gap, True)
        if residual > 0.8 * previous:
            break
        previous = residual
    return None


def measure_mode(wire: Quadratic, left: Reals, right: Reals) -> tuple[float, float]:
    """The signed energy of a mode of one wire, and the residual that bounds its error."""
    pushed = _apply(wire, left)
    energy = float(right @ pushed)
    misfits = (pushed - energy * right, _apply(wire, right) + energy * left)
    return energy, float(max(np.linalg.norm(misfit) for misfit in misfits))


def measure_overlap(left: Reals, right: Reals) -> float:
    """Σ_j min(|L_j|², |R_j|²): 0 for separate ends, 1 for an ordinary fermion."""
    weights = [(vector.reshape(-1, 2) ** 2).sum(axis=1) for vector in (left, right)]
    return float(np.minimum(*weights).sum())


def _factorize(wire: Quadratic, scale: float) -> tuple[Reals, Reals]:
    """LU factors of shift + A/scale, in LAPACK's band storage."""
    bands = np.zeros((3 * _BANDS + 1, 2 * wire.sites), order="F")
    (rows, columns), entries = wire.list_places(), wire.list_entries() / scale
    bands[2 * _BANDS] = _SHIFT
    bands[2 * _BANDS + rows - columns, columns] = entries
    bands[2 * _BANDS + columns - rows, rows] = -entries
    factors, pivots, _ = scipy.linalg.lapack.dgbtrf(bands, _BANDS, _BANDS, overwrite_ab=True)
    return factors, pivots


def _apply(wire: Quadratic, vector: Reals) -> Reals:
    """A·vector for a chain, with no matrix built."""
    pairs, blocks = vector.reshape(-1, 2), wire.bond_blocks()
    product = pairs[:, ::-1] * (1, -1) * wire.mu[:, None]
    product[:-1] += np.einsum("jpq,jq->jp", blocks, pairs[1:])
    product[1:] -= np.einsum("jpq,jp->jq", blocks, pairs[:-1])
    return product.ravel()


def _fix_gauge(wire: Quadratic, left: Reals, right: Reals) -> tuple[Reals, Reals]:
    """Choose the phase of g. On a real wire L holds only a + a†; otherwise L lies leftmost."""
    index = np.arange(len(left))
    cost = index % 2 if wire.is_real else index // 2
    plane = np.stack([left, right])
    cosine, sine = np.linalg.eigh((plane * cost) @ plane.T)[1][:, 0]
    left, right = cosine * left + sine * right, cosine * right - sine * left
    if wire.is_real:
        left[1::2] = right[0::2] = 0
    sign = np.sign(left[np.argmax(abs(left) > _NEGLIGIBLE_ENTRY * abs(left).max())])
    return sign * left + 0.0, sign * right + 0.0
