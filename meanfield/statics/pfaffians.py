"""Signs of Pfaffians of one wire, by 2 × 2 transfer matrices in time linear in its length.

Pf(−A) = (parity of the ground state)·Π E_ν, and along a chain it obeys
Pf_j = −μ_j Pf_j−1 − (|J|² − |Δ|²) Pf_j−2, where J and Δ are those of the bond before site j.
"""

from __future__ import annotations

import numpy as np

from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Reals

NEGLIGIBLE_ENERGY = 1e-9  # As a fraction of the bound on the wire's energies.

_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])


def find_vacuum_parity(wire: Quadratic, left: Reals, right: Reals, energy: float) -> int:
    """The parity of the lowest state with the mode (left, right), of signed `energy`, empty.

    At zero energy Pf(−A) vanishes, but its minors tend to ±(Π bulk energies)(right ∧ left).
    """
    scale = wire.bound_energy()
    mu, blocks = wire.mu / scale, wire.bond_blocks() / scale
    if abs(energy) > NEGLIGIBLE_ENERGY * scale:
        return int(_sign_open_chain(mu, blocks) * np.sign(energy))
    pivot = int(np.argmax(left**2 + right**2))
    p, q = sorted([pivot, int(np.argmax(abs(left[pivot] * right - right[pivot] * left)))])
    first, last = p // 2, q // 2
    between = _multiply(-_TURN @ blocks[first:last]) @ -_TURN
    before = _sign_open_chain(mu[:first], blocks[: max(first - 1, 0)])
    after = _sign_open_chain(mu[last + 1 :], blocks[last + 1 :])
    minor = before * between[p % 2, q % 2] * after
    return int(np.sign(minor) * np.sign(right[p] * left[q] - left[p] * right[q]))


def _sign_open_chain(mu: Reals, blocks: Reals) -> float:
    if len(mu) == 0:
        return 1.0
    transfers = _build_transfers(mu, np.concatenate([np.zeros((1, 2, 2)), blocks]))
    return float(np.sign(_multiply(transfers)[0, 0]))


def _build_transfers(mu: Reals, blocks_before: Reals) -> Reals:
    (a, b), (c, d) = blocks_before.transpose(1, 2, 0)
    entries = [-mu, np.ones_like(mu), b * c - a * d, np.zeros_like(mu)]
    return np.stack(entries, axis=-1).reshape(-1, 2, 2)


def _multiply(matrices: Reals) -> Reals:
    """The product, left to right, up to a positive factor that keeps it of order one."""
    while len(matrices) != 1:
        if len(matrices) % 2 or len(matrices) == 0:
            matrices = np.concatenate([matrices, np.eye(2)[None]])
            continue
        matrices = matrices[0::2] @ matrices[1::2]
        sizes = abs(matrices).max(axis=(1, 2), keepdims=True)
        sizes[sizes == 0] = 1
        matrices /= sizes
    return np.asarray(matrices[0])
