"""Signs of Pfaffians of one wire, by 2 × 2 transfer matrices in time linear in its length.

Pf(−A) = (parity of the ground state)·Π E_ν, and along a chain it obeys
Pf_j = −μ_j Pf_j−1 − (|J|² − |Δ|²) Pf_j−2, where J and Δ are those of the bond before site j.
"""

from __future__ import annotations

import math

import numpy as np

from meanfield.quadratic import Quadratic, Reals

NEGLIGIBLE_ENERGY = 1e-9  # As a fraction of the bound on the wire's energies.

_SHORTEST_CORE = 4
_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])


def compute_invariant(wire: Quadratic) -> int:
    """Kitaev's Majorana number: −1 topological, +1 trivial, 0 if the bulk has no gap.

    It is the product of the ground-state parities of the wire closed into a periodic and into an
    antiperiodic ring: sign(μ² − 4J²) on a uniform wire. Where only one stretch has |μ_j| < 2|J|,
    as in a trap, that stretch is closed instead.
    """
    if wire.sites == 1:
        return 1
    invariant = _compare_rings(wire, 0, wire.sites)
    hopping = np.pad(abs(wire.J), 1, mode="edge")
    core = np.flatnonzero(abs(wire.mu) < hopping[:-1] + hopping[1:])
    if invariant == 1 and len(core) >= _SHORTEST_CORE and np.all(np.diff(core) == 1):
        invariant = _compare_rings(wire, core[0], core[-1] + 1)
    is_paired = abs(wire.delta).max() > NEGLIGIBLE_ENERGY * wire.bound_energy()
    return invariant if is_paired or invariant == 1 else 0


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
    between = _multiply(-_TURN @ blocks[first:last])[0] @ -_TURN
    before = _sign_open_chain(mu[:first], blocks[: max(first - 1, 0)])
    after = _sign_open_chain(mu[last + 1 :], blocks[last + 1 :])
    minor = before * between[p % 2, q % 2] * after
    return int(np.sign(minor) * np.sign(right[p] * left[q] - left[p] * right[q]))


def _compare_rings(wire: Quadratic, start: int, stop: int) -> int:
    """Pf of the two rings is `direct` ± `around`, so their signs differ if `around` is larger."""
    scale = wire.bound_energy()
    blocks = wire.bond_blocks()[start : stop - 1] / scale
    # The last bond but one closes the ring, which keeps the pattern of a dimerized wire.
    blocks = np.concatenate([blocks[-2:][:1], blocks])
    transfer, log_direct = _multiply(_build_transfers(wire.mu[start:stop] / scale, blocks))
    ((a, b), (c, d)), log_around = _multiply(_TURN @ blocks)
    # This is the trace, at the phase of the closing bond that makes it largest.
    around = math.hypot(a + d, b - c) * math.exp(min(log_around - log_direct, 700))
    direct = abs(np.trace(transfer))
    if math.isclose(around, direct, rel_tol=NEGLIGIBLE_ENERGY):
        return 0
    return -1 if around > direct else 1


def _sign_open_chain(mu: Reals, blocks: Reals) -> float:
    if len(mu) == 0:
        return 1.0
    transfers = _build_transfers(mu, np.concatenate([np.zeros((1, 2, 2)), blocks]))
    return float(np.sign(_multiply(transfers)[0][0, 0]))


def _build_transfers(mu: Reals, blocks_before: Reals) -> Reals:
    (a, b), (c, d) = blocks_before.transpose(1, 2, 0)
    entries = [-mu, np.ones_like(mu), b * c - a * d, np.zeros_like(mu)]
    return np.stack(entries, axis=-1).reshape(-1, 2, 2)


def _multiply(matrices: Reals) -> tuple[Reals, float]:
    """The product, left to right, as a matrix of order one and the logarithm of its factor."""
    logarithm = 0.0
    while len(matrices) != 1:
        if len(matrices) % 2 or len(matrices) == 0:
            matrices = np.concatenate([matrices, np.eye(2)[None]])
            continue
        matrices = matrices[0::2] @ matrices[1::2]
        sizes = abs(matrices).max(axis=(1, 2), keepdims=True)
        sizes[sizes == 0] = 1
        matrices /= sizes
        logarithm += float(np.log(sizes).sum())
    return matrices[0], logarithm
