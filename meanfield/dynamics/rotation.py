"""The whole rotation O of one pulse, from dO/dt = (static + s(t)·drive) O.

O is the product of the rotations over the pieces of the envelope. A constant piece is a matrix
exponential, and any other is covered by adaptive doubling (`meanfield.dynamics.doubling`). The
stated error adds up the estimates of the doublings, and ε·norm·duration in each row for rounding.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
import scipy.linalg

from meanfield.device import Pulse
from meanfield.device.pulse import list_pieces
from meanfield.device.shapes import Shape
from meanfield.dynamics.doubling import Doubling, SampledPropagator
from meanfield.dynamics.taylor import Equation, bound_norm
from meanfield.support.arrays import EPSILON, Reals, Sparse

# So many steps are interpolated in one matrix product. Empirical.
_STEPS_AT_ONCE = 16


class Rotation(NamedTuple):
    """An orthogonal matrix, and an estimate of its error in the Frobenius norm."""

    matrix: Reals
    error: float


def integrate_pulse(static: Sparse, drive: Sparse, pulse: Pulse, *, tolerance: float) -> Rotation:
    """The rotation over a pulse, of which only the duration and the envelope count.

    The matrices are real and antisymmetric, and are both sparse or both dense.

    Examples:
        >>> turn = np.array([[0.0, -1.0], [1.0, 0.0]])
        >>> pulse = Pulse(rabi=1, omega=0, duration=math.pi, envelope="sin2")
        >>> (integrate_pulse(0 * turn, turn, pulse, tolerance=1e-9).matrix.round(6) + 0).tolist()
        [[0.0, -1.0], [1.0, 0.0]]
    """
    pieces = list_pieces(pulse)
    curves = [piece.shape for piece in pieces if not piece.shape.is_constant]

    @functools.lru_cache(maxsize=1)
    def build_propagator(shape: Shape) -> SampledPropagator:
        error_rate = tolerance / len(curves) / shape.length
        uses = sum(shape.find_delay(curve) is not None for curve in curves)
        doubling = Doubling(Equation(static, drive, shape), shape.length, error_rate)
        return doubling.build_adaptively(uses)

    size = static.shape[0]
    matrix = np.eye(size)
    angle = bound_norm(abs(static) + abs(drive)) * pulse.duration
    error = EPSILON * math.sqrt(size) * (1 + angle)
    for start, stop, shape in pieces:
        if shape.is_constant:
            matrix = exponentiate((static + shape.mean * drive) * (stop - start)) @ matrix
            continue
        original, delay = _find_original(shape, curves)
        propagator = build_propagator(original)
        steps = round(shape.length / propagator.step)
        matrix = _apply_steps(propagator, delay + propagator.step * np.arange(steps), matrix)
        error += steps * propagator.error
    return Rotation(restore_orthogonality(matrix), error)


def exponentiate(generator: Sparse) -> Reals:
    """exp of a sparse or dense matrix."""
    dense = generator if isinstance(generator, np.ndarray) else generator.toarray()
    return np.asarray(scipy.linalg.expm(dense))


def restore_orthogonality(matrix: Reals) -> Reals:
    """One Newton-Schulz step, O (3 − OᵀO)/2, which squares the distance from orthogonality.

    A probability would feel that distance at first order.
    """
    return matrix @ (1.5 * np.eye(len(matrix)) - 0.5 * matrix.T @ matrix)


def _find_original(shape: Shape, curves: list[Shape]) -> tuple[Shape, float]:
    """The first of the curves of which `shape` is a delayed copy, and the delay.

    So the fall of sin² can use the propagator of its rise, half a period later.
    """
    delays = ((curve, curve.find_delay(shape)) for curve in curves)
    return next((curve, delay) for curve, delay in delays if delay is not None)


def _apply_steps(propagator: SampledPropagator, starts: Reals, matrix: Reals) -> Reals:
    for batch in np.array_split(starts, math.ceil(len(starts) / _STEPS_AT_ONCE)):
        for step in propagator.evaluate(batch):
            matrix = step @ matrix
    return matrix
