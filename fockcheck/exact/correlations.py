"""Equal-time correlations in a Fock vector."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fockcheck.exact.sectors import Vectors
from meanfield.support.arrays import Numbers, Reals


class Pairs(NamedTuple):
    """<P_j> and <P†_first P_j> along a row of modes, with P_j = a_j+1 a_j."""

    amplitude: Numbers
    correlation: Numbers


def measure_density(state: Vectors) -> Reals:
    """<n_j> of each mode.

    >>> measure_density(np.array([0.0, 0.0, 1.0, 0.0])).tolist()
    [0.0, 1.0]
    """
    probabilities = abs(state) ** 2
    modes = len(state).bit_length() - 1
    return np.array([probabilities.reshape(-1, 2, 2**mode)[:, 1].sum() for mode in range(modes)])


def measure_pairs(state: Vectors, modes: range) -> Pairs:
    """The pairs on each of the consecutive `modes` and the next, but for the last."""
    amplitudes = []
    correlations = []
    for mode in modes[:-1]:
        removed = _remove_pair(state, mode)
        if mode == modes[0]:
            first_removed = removed
        amplitudes.append(np.vdot(state, removed))
        correlations.append(np.vdot(first_removed, removed))
    return Pairs(np.array(amplitudes), np.array(correlations))


def _remove_pair(state: Vectors, mode: int) -> Vectors:
    """P_j on a state. Its two strings cancel, and it undoes a†_j a†_j+1 with no sign."""
    removed = np.zeros_like(state)
    # The middle axis holds the two modes: 0b00 with both empty, and 0b11 with both occupied.
    removed.reshape(-1, 4, 2**mode)[:, 0b00] = state.reshape(-1, 4, 2**mode)[:, 0b11]
    return removed
