"""Scaling and squaring with a shaped drive: long steps at a cost that grows as their logarithm.

Let U_h(t) be the propagator of dX/dt = (static + s(t)·drive) X from t to t + h. However fast the
modes turn, it depends on t only through the envelope s, and so only slowly. A few samples in t
therefore hold all of it. Taylor's method gives them for a short step, which is then doubled:

    U_2h(t) = U_h(t + h) U_h(t).

The envelope is a series Σ_k c_k cos kθ in an angle θ(t) (see `meanfield.device.shapes`), and U_h
is interpolated in the same kind of angle. At θ + iη only the imaginary part of s changes a norm,
so ‖U_h‖ ≤ M = exp(h ‖drive‖ Σ_k |c_k| sinh kη). The harmonics of U_h then fall as 2M e^{−kη}, and
interpolation of degree K errs by at most 4M e^{−(K+1)η} / (1 − e^{−η}), for every η > 0.

A doubling doubles the error so far, and adds that of its own interpolation. This leaves out that
interpolating an earlier error can enlarge it, by the grid's Lebesgue constant at worst.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meanfield.device.shapes import CosineSeries, Shape
from meanfield.dynamics.interpolation import ChebyshevGrid, FourierGrid, Grid
from meanfield.dynamics.taylor import SMALLEST_ERROR, Equation
from meanfield.support.arrays import EPSILON, Reals

# Of norm × the first step. Over so short a step Taylor's method loses nothing to cancellation.
_FIRST_ANGLE = 1.0
# The values of η at which the bound is tried, as far as sinh kη stays well clear of overflow.
_STRIP_WIDTHS = np.geomspace(1e-3, 30, 120)
_LARGEST_EXPONENT = 100
# Adaptive doubling stops at so many samples, to limit its memory.
_MOST_SAMPLES = 100
# The rounding in a row of the first propagator. It doubles with the step. Empirical.
_FIRST_ROUNDING = 16 * EPSILON


class Truncation(NamedTuple):
    """The degree of an interpolation, and the error that it makes."""

    degree: int
    error: float


@dataclass(frozen=True, eq=False)
class SampledPropagator:
    """U_h(t) for h = `step`, as its `matrices` at the start times t of a `grid`, with its error."""

    step: float
    grid: Grid
    matrices: Reals
    error: float

    def evaluate(self, starts: Reals) -> Reals:
        """U_h(t) at other start times, by interpolation."""
        count, size, _ = self.matrices.shape
        if count == 1:
            return np.broadcast_to(self.matrices, (len(starts), size, size))
        flat = self.grid.weigh(starts) @ self.matrices.reshape(count, -1)
        return flat.reshape(-1, size, size)


class Doubling:
    """The doublings that lead up to a step of `length`, with an error under `error_rate` per time.

    Level 0 is the shortest step, and the last level is `length` itself, which may be negative.
    """

    def __init__(self, equation: Equation, length: float, error_rate: float) -> None:
        self._equation = equation
        fewest_steps = max(equation.norm * abs(length) / _FIRST_ANGLE, equation.count_steps(length))
        doublings = math.ceil(math.log2(fewest_steps))
        self.steps = [length / 2**power for power in range(doublings, -1, -1)]
        # An equal share for Taylor's method, and for the interpolation at each level.
        self._error_share = error_rate / (len(self.steps) + 1)
        self.order = equation.choose_order(self.steps[0], self._allow_error(self.steps[0]))
        self._strip_widths, self._imaginary_parts = _bound_imaginary_part(equation.shape)

    def count_samples(self, level: int) -> int:
        """How many matrices `build_to_level` holds at that level."""
        step = self.steps[level]
        return len(self._place_samples(step, self._bound_truncation(step).degree))

    def build_to_level(self, level: int) -> SampledPropagator:
        """The propagator over steps[level], with each degree taken from the bound."""
        truncations = map(self._bound_truncation, self.steps[1 : level + 1])
        return self._double(lambda _: next(truncations, None))

    def build_adaptively(self, uses: int) -> SampledPropagator:
        """The propagator with which `length` is covered `uses` times in the fewest products.

        Each degree is measured on a test vector, so the error is an estimate, in the Frobenius
        norm. A weak drive needs several times fewer samples than the bound would take.
        """
        first_step = self.steps[0]
        most_samples = max(_MOST_SAMPLES, 2 * self.count_samples(0))
        first_rounding = _FIRST_ROUNDING * math.sqrt(self._equation.size)

        def choose(propagator: SampledPropagator) -> Truncation | None:
            samples = len(propagator.grid)
            steps_left = round(self.steps[-1] / propagator.step)
            # A doubling costs a product for each sample, and saves half of the steps left.
            if steps_left == 1 or uses * steps_left <= 2 * samples or samples >= most_samples:
                return None
            step = 2 * propagator.step
            allowed = max(self._allow_error(step), first_rounding * step / first_step)
            return self._measure_truncation(propagator, allowed)

        return self._double(choose)

    def _double(
        self, choose: Callable[[SampledPropagator], Truncation | None]
    ) -> SampledPropagator:
        """Double the shortest step for as long as `choose` gives a truncation for the next."""
        propagator = self._sample_shortest_step()
        while truncation := choose(propagator):
            step = propagator.step
            grid = self._place_samples(2 * step, truncation.degree)
            is_same_grid = grid == propagator.grid
            first_half = propagator.matrices if is_same_grid else propagator.evaluate(grid.times)
            matrices = propagator.evaluate(grid.times + step) @ first_half
            error = 2 * propagator.error + truncation.error
            propagator = SampledPropagator(2 * step, grid, matrices, error)
        return propagator

    def _sample_shortest_step(self) -> SampledPropagator:
        equation = self._equation
        step = self.steps[0]
        truncation = self._bound_truncation(step)
        grid = self._place_samples(step, truncation.degree)
        identity = np.eye(equation.size)
        matrices = [equation.take_step(identity, start, step, self.order) for start in grid.times]
        error = self._allow_error(step) + truncation.error
        return SampledPropagator(step, grid, np.array(matrices), error)

    def _allow_error(self, step: float) -> float:
        return self._error_share * abs(step)

    def _place_samples(self, step: float, degree: int) -> Grid:
        """A whole period of a periodic envelope, or else the starts of the steps that fit in it."""
        shape = self._equation.shape
        if isinstance(shape, CosineSeries) and not shape.is_constant:
            return FourierGrid(degree, shape.frequency)
        radius = (shape.length - abs(step)) / 2
        centre = (shape.length - step) / 2
        return ChebyshevGrid(degree if radius > 0 else 0, centre, radius)

    def _bound_truncation(self, step: float) -> Truncation:
        """The lowest degree at which the bound, at its best η, is within the error allowed."""
        allowed = self._allow_error(step)
        if self._equation.drive_norm == 0:
            return Truncation(0, allowed)
        widths = self._strip_widths
        log_norms = self._equation.drive_norm * abs(step) * self._imaginary_parts
        log_margins = math.log(4 / max(allowed, SMALLEST_ERROR)) - np.log(-np.expm1(-widths))
        return Truncation(int(max(0, np.min((log_norms + log_margins) / widths))), allowed)

    def _measure_truncation(self, propagator: SampledPropagator, allowed: float) -> Truncation:
        """The degree that U_h(t + h) U_h(t) needs, from its harmonics on a test vector.

        The product has twice the degree of its factors, so a grid of that degree shows them all.
        """
        step = propagator.step
        grid = propagator.grid
        matrices = propagator.matrices
        count, size, _ = matrices.shape
        fine_grid = self._place_samples(2 * step, 2 * grid.degree)
        halfway = grid.weigh(fine_grid.times) @ (matrices @ _draw_signs(size))
        by_sample = (matrices.reshape(-1, size) @ halfway.T).reshape(count, size, -1)
        at_end = np.einsum("ts,sjt->tj", grid.weigh(fine_grid.times + step), by_sample)
        harmonics = fine_grid.measure_harmonics(at_end)
        error_by_degree = 2 * np.append(np.cumsum(harmonics[::-1])[::-1], 0.0)
        degree = max(1, int(np.argmax(error_by_degree <= allowed)))
        return Truncation(degree, float(error_by_degree[min(degree, fine_grid.degree)]))


def _bound_imaginary_part(shape: Shape) -> tuple[Reals, Reals]:
    """Values of η, and for each the bound Σ_k |c_k| sinh kη on Im s at θ + iη."""
    harmonics = np.arange(len(shape.coefficients))
    widths = _STRIP_WIDTHS[harmonics[-1] * _STRIP_WIDTHS <= _LARGEST_EXPONENT]
    return widths, np.sinh(np.outer(widths, harmonics)) @ np.abs(shape.coefficients)


@functools.cache
def _draw_signs(size: int) -> Reals:
    """Seeded random signs v, for which the mean of ‖Av‖² is the squared Frobenius norm of A."""
    return np.random.default_rng(0).choice([-1.0, 1.0], size)
