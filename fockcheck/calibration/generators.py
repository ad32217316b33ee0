"""The real antisymmetric matrix A of a quadratic Hamiltonian, for which dγ/dt = Aγ.

A mode c has the two Majoranas L = c + c† and R = i(c − c†), which stand side by side in γ.
"""

from __future__ import annotations

import numpy as np

from meanfield.support.arrays import Numbers, Reals


def build_free_generator(energies: Numbers) -> Reals:
    """A for H = Σ_n energies[n] c†_n c_n."""
    left = 2 * np.arange(len(energies))
    lower_triangle = np.zeros((2 * len(energies), 2 * len(energies)))
    lower_triangle[left + 1, left] = energies
    return lower_triangle - lower_triangle.T


def build_drive_generator(couplings: Numbers) -> Reals:
    """A for H = Σ_km couplings[k, m] c†_k γ_m + h.c. The Majoranas of the c_k follow the γ_m."""
    levels, majoranas = couplings.shape
    size = majoranas + 2 * levels
    lower_triangle = np.zeros((size, size))
    lower_triangle[majoranas::2, :majoranas] = 2 * couplings.imag
    lower_triangle[majoranas + 1 :: 2, :majoranas] = 2 * couplings.real
    return lower_triangle - lower_triangle.T
