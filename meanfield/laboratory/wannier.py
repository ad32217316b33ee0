"""The lowest band of the optical lattice depth·E_R·sin²(πx/a), where E_R = (πħ/a)²/2m."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.constants

from meanfield.support.checks import check_real, refuse

DEPTHS = (1.0, 100.0)

_CELLS = 128
_WAVES = 16
_ROUNDING = 1e-13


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
    """Diagonalize in plane waves, and add up the Bloch waves that are positive at a minimum."""
    if not DEPTHS[0] <= check_real("depth", depth) <= DEPTHS[1]:
        raise refuse("depth", f"between {DEPTHS[0]:g} and {DEPTHS[1]:g} recoil energies", depth)
    rough, fine = _integrate(depth, _CELLS // 2, _WAVES), _integrate(depth, _CELLS, 2 * _WAVES)
    changes = (abs(a / b - 1) for a, b in zip(rough[:-1], fine[:-1], strict=True))
    return fine._replace(error=max(_ROUNDING, *changes))


def _integrate(depth: float, cells: int, waves: int) -> Band:
    orders = np.arange(-waves, waves + 1)
    steps = np.arange(cells) - cells // 2
    kinetic = (2 * steps[:, None] / cells + 2 * orders) ** 2
    potential = -depth / 4 * (abs(orders[:, None] - orders) == 1)
    energies, vectors = np.linalg.eigh(kinetic[:, None] * np.eye(len(orders)) + potential)
    points = 8 * waves  # In each cell: enough to integrate φ⁴ exactly.
    transform = np.zeros(cells * points)
    transform[steps[:, None] + cells * orders] = abs(vectors[:, :, 0])
    wannier = np.fft.ifft(transform).real * points
    shifted = np.roll(wannier, points // 2)
    return Band(
        hopping=float(-np.mean(energies[:, 0] * np.cos(2 * np.pi * steps / cells))),
        gap=float(energies[0, 1] - energies[0, 0]),
        on_site=float(np.sum(wannier**4) / points),
        overlap=float(wannier @ shifted / points),
        between=float(wannier**2 @ shifted**2 / points),
        error=0.0,
    )
