"""The lowest band of the optical lattice depth·E_R·sin²(πx/a), and its Wannier function.

In the plane waves e^{i(q + 2n)πx/a}, and in units of E_R = (πħ/a)²/2m, the Hamiltonian is
(q + 2n)² on the diagonal and −depth/4 between n and n ± 1, up to a constant. The Wannier function
is the sum over q of the lowest Bloch waves, each taken positive at the minimum x = 0.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.constants

from meanfield.support.checks import check_real, refuse

DEPTHS = (1.0, 100.0)
"""The least and the greatest depth that `solve_band` takes, in recoil energies."""

# The grid is a choice. Its error is measured each time, against one half as fine.
_CELLS = 128
_HIGHEST_ORDER = 32
_SMALLEST_ERROR = 1e-13  # An allowance for rounding, should the two grids agree by chance.


class Band(NamedTuple):
    """Energies in units of E_R, and integrals of the Wannier function φ in units of a.

    `on_site` is ∫φ⁴. With φ' shifted by half a period, `overlap` is ∫φφ' and `between` is ∫φ²φ'².
    `gap` parts the two lowest bands. `error` is the largest relative change in any of these when
    the grid is made half as fine.
    """

    hopping: float
    gap: float
    on_site: float
    overlap: float
    between: float
    error: float


def compute_recoil(mass: float, spacing: float) -> float:
    """E_R/h = h/8ma² in Hz, for a `mass` m in kg and a lattice `spacing` a in metres."""
    if min(mass, spacing) <= 0:
        raise refuse("the mass and the spacing", "positive", [mass, spacing])
    return float(scipy.constants.h / (8 * mass * spacing**2))


def solve_band(depth: float) -> Band:
    """The lowest band of a lattice that is `depth` recoil energies deep."""
    least, greatest = DEPTHS
    if not least <= check_real("depth", depth) <= greatest:
        raise refuse("depth", f"between {least:g} and {greatest:g} recoil energies", depth)
    coarse = _solve_on_grid(depth, _CELLS // 2, _HIGHEST_ORDER // 2)
    fine = _solve_on_grid(depth, _CELLS, _HIGHEST_ORDER)
    changes = [abs(coarse[name] / fine[name] - 1) for name in fine]
    return Band(**fine, error=max(_SMALLEST_ERROR, *changes))


def _solve_on_grid(depth: float, cells: int, highest_order: int) -> dict[str, float]:
    """The fields of a `Band` on a ring of `cells` periods, with |n| up to `highest_order`."""
    orders = np.arange(-highest_order, highest_order + 1)
    momentum_indices = np.arange(cells) - cells // 2
    q = 2 * momentum_indices / cells  # From the edge of the zone, q = −1.
    kinetic = (q[:, None] + 2 * orders) ** 2
    potential = np.where(abs(orders[:, None] - orders) == 1, -depth / 4, 0.0)
    energies, vectors = np.linalg.eigh(kinetic[:, None] * np.eye(len(orders)) + potential)

    points_per_cell = 8 * highest_order  # Enough to integrate φ⁴ exactly.
    transform = np.zeros(cells * points_per_cell)
    # The potential is negative off the diagonal, so the lowest vector has entries of one sign.
    transform[momentum_indices[:, None] + cells * orders] = abs(vectors[:, :, 0])
    wannier = np.fft.ifft(transform).real * points_per_cell
    shifted = np.roll(wannier, points_per_cell // 2)
    return {
        "hopping": float(-np.mean(energies[:, 0] * np.cos(np.pi * q))),
        "gap": float(energies[0, 1] - energies[0, 0]),
        "on_site": float(np.sum(wannier**4) / points_per_cell),
        "overlap": float(wannier @ shifted / points_per_cell),
        "between": float(wannier**2 @ shifted**2 / points_per_cell),
    }
