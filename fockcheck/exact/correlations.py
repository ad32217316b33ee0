"""Equal-time correlations in a Fock vector."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.sectors import Vectors


def measure_density(state: Vectors) -> NDArray[np.float64]:
    """<n_j> of each mode.

    >>> measure_density(np.array([0.0, 0.0, 1.0, 0.0])).tolist()
    [0.0, 1.0]
    """
    chances, modes = abs(state) ** 2, len(state).bit_length() - 1
    return np.array([chances.reshape(-1, 2, 1 << mode)[:, 1].sum() for mode in range(modes)])


def measure_pairs(state: Vectors, modes: range) -> tuple[Vectors, Vectors]:
    """<P_j> and <P†_first P_j> on the bonds between consecutive `modes`, with P_j = a_j+1 a_j."""
    amplitudes, correlations, first = [], [], None
    for mode in modes[:-1]:
        # The two strings cancel, and P_j undoes a†_j a†_j+1 with no sign.
        removed = np.zeros_like(state)
        removed.reshape(-1, 4, 1 << mode)[:, 0] = state.reshape(-1, 4, 1 << mode)[:, 3]
        first = removed if first is None else first
        amplitudes.append(np.vdot(state, removed))
        correlations.append(np.vdot(first, removed))
    return np.array(amplitudes), np.array(correlations)
