"""Signs of Pfaffians of a chain, by 2 × 2 transfer matrices in time linear in its length.

Pf(−A) = (parity of the ground state)·Π E_ν, and along a chain it obeys
Pf_j = −μ_j Pf_j−1 − (|J|² − |Δ|²) Pf_j−2, where J and Δ are those of the bond before site j.
"""

from __future__ import annotations

import numpy as np

from meanfield.statics.quadratic import NEGLIGIBLE_ENERGY, Quadratic
from meanfield.support.arrays import Reals

# Takes each Majorana of a site to the other, with the sign that their order gives a Pfaffian.
_OTHER_MAJORANA = np.array([[0.0, -1.0], [1.0, 0.0]])


def find_vacuum_parity(chain: Quadratic, left: Reals, right: Reals, energy: float) -> int:
    """The parity of the lowest state with the mode (left, right), of signed `energy`, empty.

    At zero energy Pf(−A) vanishes, but its minors tend to ±(Π bulk energies)(right ∧ left). The
    result is 0 if the minor vanishes too, as it does with a second zero mode.
    """
    chain.require_chain()
    scale = chain.bound_energy()
    mu = chain.mu / scale
    blocks = chain.bond_blocks() / scale
    if abs(energy) > NEGLIGIBLE_ENERGY * scale:
        return int(_sign_pfaffian(mu, blocks) * np.sign(energy))
    p, q = _find_large_wedge_entry(left, right)
    wedge = right[p] * left[q] - left[p] * right[q]
    return int(_sign_minor(mu, blocks, p, q) * np.sign(wedge))


def _find_large_wedge_entry(left: Reals, right: Reals) -> tuple[int, int]:
    """Majoranas p < q at which right ∧ left is large, so that rounding cannot change its sign."""
    heaviest = int(np.argmax(left**2 + right**2))
    partner = int(np.argmax(abs(left[heaviest] * right - right[heaviest] * left)))
    return min(heaviest, partner), max(heaviest, partner)


def _sign_minor(mu: Reals, blocks: Reals, p: int, q: int) -> float:
    """The sign of the minor of Pf(−A) without the Majoranas p < q.

    Each bond between their two sites must pair one Majorana from either side. That leaves an open
    chain before the first site and another after the last, and the minor has these three factors.
    """
    first_site = p // 2
    last_site = q // 2
    before = _sign_pfaffian(mu[:first_site], blocks[: max(first_site - 1, 0)])
    between = _multiply(_OTHER_MAJORANA @ blocks[first_site:last_site]) @ _OTHER_MAJORANA
    after = _sign_pfaffian(mu[last_site + 1 :], blocks[last_site + 1 :])
    return float(np.sign(before * between[p % 2, q % 2] * after))


def _sign_pfaffian(mu: Reals, blocks: Reals) -> float:
    """The sign of Pf(−A) for an open chain with these sites, and these blocks on its bonds."""
    if len(mu) == 0:
        return 1.0
    # (Pf_j, Pf_j−1) = (Pf_j−1, Pf_j−2)·transfers[j], and a block's determinant is |J|² − |Δ|².
    determinants = blocks[:, 0, 0] * blocks[:, 1, 1] - blocks[:, 0, 1] * blocks[:, 1, 0]
    transfers = np.zeros((len(mu), 2, 2))
    transfers[:, 0, 0] = -mu
    transfers[:, 0, 1] = 1
    transfers[1:, 1, 0] = -determinants
    return float(np.sign(_multiply(transfers)[0, 0]))


def _multiply(matrices: Reals) -> Reals:
    """The product, left to right, up to a positive factor that keeps it of order one.

    Neighbours are multiplied in pairs, so that log N operations on arrays do it.
    """
    if len(matrices) == 0:
        return np.eye(2)
    while len(matrices) > 1:
        if len(matrices) % 2:
            matrices = np.concatenate([matrices, np.eye(2)[None]])
        matrices = matrices[0::2] @ matrices[1::2]
        sizes = abs(matrices).max(axis=(1, 2), keepdims=True)
        sizes[sizes == 0] = 1
        matrices /= sizes
    return np.asarray(matrices[0])
