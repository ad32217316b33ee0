"""Anderson's acceleration of a fixed-point iteration, held to steps that lower an energy.

With the residual r = f(x) − x and the mixing β, the next point is

    x + βr − (ΔX + βΔR)·c,    where c minimizes ‖r − ΔR·c‖,

and the columns of ΔX and ΔR are the differences between the last few points and residuals.
With no such history this is the plain step x + βr.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from meanfield.support.arrays import Reals

# These three are heuristic choices, which follow from no formula.
_MOST_DIFFERENCES = 8
_MIXING_GROWTH = 1.5  # After a step that is accepted, up to β = 1.
_MIXING_CUT = 0.5  # After a plain step that raised the energy.


class FixedPoint(NamedTuple):
    """The last point accepted, max|f(point) − point| there, and the number of calls of f."""

    point: Reals
    residual: float
    iterations: int


class _Iterate(NamedTuple):
    point: Reals
    residual: Reals


def find_fixed_point(
    update: Callable[[Reals], tuple[Reals, float]],
    guess: Reals,
    *,
    tolerance: float,
    energy_noise: float,
    max_iterations: int,
) -> FixedPoint:
    """Solve f(x) = x, where `update` gives f(x) and an energy that a short step to f(x) lowers.

    Acceleration alone converges on a saddle, such as Δ = 0, as readily as on a minimum. So a step
    that raises the energy by more than `energy_noise` is undone. A plain step takes its place, and
    is halved until it descends.
    """
    if max_iterations < 1:
        raise ValueError(f"max_iterations must be at least 1, got {max_iterations}")
    history: deque[_Iterate] = deque(maxlen=_MOST_DIFFERENCES + 1)
    trial = guess
    accepted_energy = np.inf
    mixing = 1.0
    iterations = 0
    while iterations < max_iterations:
        image, energy = update(trial)
        iterations += 1
        if energy <= accepted_energy + energy_noise:
            accepted_energy = energy
            mixing = min(1.0, _MIXING_GROWTH * mixing)
            history.append(_Iterate(trial, image - trial))
            if abs(history[-1].residual).max() <= tolerance:
                break
        elif len(history) > 1:
            history = deque([history[-1]], maxlen=history.maxlen)
        else:
            mixing *= _MIXING_CUT
        trial = _extrapolate(history, mixing)
    last = history[-1]
    return FixedPoint(last.point, float(abs(last.residual).max()), iterations)


def _extrapolate(history: Sequence[_Iterate], mixing: float) -> Reals:
    last = history[-1]
    plain_step = last.point + mixing * last.residual
    if len(history) == 1:
        return plain_step
    point_changes = np.diff([past.point for past in history], axis=0).T
    residual_changes = np.diff([past.residual for past in history], axis=0).T
    coefficients = np.linalg.lstsq(residual_changes, last.residual)[0]
    return np.asarray(plain_step - (point_changes + mixing * residual_changes) @ coefficients)
