"""Anderson's acceleration of a fixed-point iteration, held to steps that lower an energy."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from meanfield.support.arrays import Reals

_HISTORY = 8


class FixedPoint(NamedTuple):
    """The last point accepted, max|f(point) − point| there, and the number of calls of f."""

    point: Reals
    residual: float
    iterations: int


def find_fixed_point(
    update: Callable[[Reals], tuple[Reals, float]],
    guess: Reals,
    *,
    tolerance: float,
    energy_noise: float,
    max_iterations: int,
) -> FixedPoint:
    """Solve f(x) = x, where `update` gives f(x) and an energy that a short step to f(x) lowers.

    Acceleration alone is as glad to find a saddle, such as Δ = 0, as a minimum. So a step that
    raises the energy is undone, and a plain step, halved until it descends, takes its place.
    """
    points: list[Reals] = []
    steps: list[Reals] = []
    trial, lowest, mixing, iterations = guess, np.inf, 1.0, 0
    while iterations < max_iterations:
        image, energy = update(trial)
        iterations += 1
        if energy <= lowest + energy_noise:
            lowest, mixing = energy, min(1.0, 1.5 * mixing)
            points, steps = [*points[-_HISTORY:], trial], [*steps[-_HISTORY:], image - trial]
            if abs(steps[-1]).max() <= tolerance:
                break
        else:
            mixing /= 2 if len(points) == 1 else 1
            points, steps = points[-1:], steps[-1:]
        trial = points[-1] + mixing * steps[-1]
        if len(points) > 1:
            moves, changes = np.diff(points, axis=0).T, np.diff(steps, axis=0).T
            trial -= (moves + mixing * changes) @ np.linalg.lstsq(changes, steps[-1])[0]
    return FixedPoint(points[-1], float(abs(steps[-1]).max()), iterations)
