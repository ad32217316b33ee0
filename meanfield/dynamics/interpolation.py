"""Interpolation of a smooth function of time from its values on a grid.

Both kinds are trigonometric interpolation in an angle θ, up to a harmonic called the degree. For a
periodic function θ grows evenly with time (Fourier). For any other, cos θ does (Chebyshev). The
error is at most twice the sum of the harmonics left out, as each is both lost and aliased.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from meanfield.support.arrays import Reals


@dataclass(frozen=True)
class FourierGrid:
    """2·degree + 1 evenly spaced times over one period, 2π/frequency."""

    degree: int
    frequency: float

    def __len__(self) -> int:
        return 2 * self.degree + 1

    @property
    def times(self) -> Reals:
        return 2 * math.pi / self.frequency * np.arange(len(self)) / len(self)

    def weigh(self, times: Reals) -> Reals:
        """A row for each of any times, which holds the weight of each sample there."""
        angles = np.outer(self.frequency * times, np.arange(self.degree + 1))
        return np.fft.irfft(np.exp(-1j * angles), len(self), axis=1)

    def measure_harmonics(self, samples: Reals) -> Reals:
        """The size of each harmonic from 1 to the degree, of a vector with a row per time."""
        return np.asarray(2 * np.linalg.norm(np.fft.rfft(samples, axis=0)[1:], axis=1) / len(self))


@dataclass(frozen=True)
class ChebyshevGrid:
    """degree + 1 Chebyshev points, which serve the times within `radius` of `centre`."""

    degree: int
    centre: float
    radius: float

    def __len__(self) -> int:
        return self.degree + 1

    @property
    def times(self) -> Reals:
        return np.asarray(self.centre + self.radius * np.cos(self._angles))

    def weigh(self, times: Reals) -> Reals:
        """A row for each of the times, which holds the weight of each sample there."""
        if self.degree == 0:
            return np.ones((len(times), 1))
        # Rounding may put a time just outside.
        angles = np.arccos(np.clip((times - self.centre) / self.radius, -1, 1))
        products = self._evaluate_harmonics(angles) @ self._evaluate_harmonics(self._angles).T
        weights = 1 + 2 * products
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def measure_harmonics(self, samples: Reals) -> Reals:
        """The size of each harmonic from 1 to the degree, of a vector with a row per time."""
        # The mean is far larger than the harmonics, and its rounding would swamp the small ones.
        harmonics = self._evaluate_harmonics(self._angles).T @ (samples - samples.mean(axis=0))
        return np.asarray(2 * np.linalg.norm(harmonics, axis=1) / len(self))

    @property
    def _angles(self) -> Reals:
        return math.pi * (np.arange(len(self)) + 0.5) / len(self)

    def _evaluate_harmonics(self, angles: Reals) -> Reals:
        """cos kθ, with a row for each angle and a column for each k from 1 to the degree."""
        return np.asarray(np.cos(np.outer(angles, np.arange(1, self.degree + 1))))


Grid: TypeAlias = FourierGrid | ChebyshevGrid
