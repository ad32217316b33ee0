"""Carries vectors through one segment, by sparse Taylor steps or by doubling: the cheaper.

Either way the truncation error is under `error_rate` × the time covered, by the bounds of
`meanfield.dynamics.taylor` and `meanfield.dynamics.doubling`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from meanfield.device import Segment
from meanfield.dynamics.doubling import Doubling, SampledPropagator
from meanfield.dynamics.taylor import Equation, Order
from meanfield.support.arrays import EPSILON, Reals, Sparse
from meanfield.support.memory import find_available_memory

# Rough, empirical costs in nanoseconds. They choose the method, and leave the accuracy alone.
_COST_OF_CALL = 8000.0
_COST_OF_SPARSE_ENTRY = 3.5
_COST_OF_STREAMED_ENTRY = 0.5
_COST_OF_DENSE_PRODUCT = 0.04
# Doubling holds a few sets of sampled matrices at once, each of at most so many numbers.
MOST_SAMPLED_ENTRIES = 2**24
_SETS_AT_ONCE = 6


class _LongSteps(NamedTuple):
    """A propagator from doubling, and how many of its steps make up the length asked for."""

    propagator: SampledPropagator
    steps: int

    @property
    def length(self) -> float:
        return self.steps * self.propagator.step


class Stepper:
    """Solves dX/dt = (static + envelope(t)·drive) X within a segment, either way in time.

    Times are those of the run. `report` is called with the length of each step taken.
    """

    def __init__(
        self,
        static: Sparse,
        drive: Sparse,
        segment: Segment,
        *,
        error_rate: float,
        report: Callable[[float], None],
    ) -> None:
        self.report = report
        self._equation = Equation(static, drive, segment.shape)
        self._segment = segment
        self._error_rate = error_rate
        self._long_steps: _LongSteps | None = None

    def follow(self, vectors: Reals, start: float, stops: Reals) -> Iterator[Reals]:
        """The vectors at each of the stops in turn."""
        for stop, repeats in zip(stops, count_repeats(np.diff(stops, prepend=start)), strict=True):
            vectors = self.advance(vectors, start, stop, repeats=repeats)
            start = stop
            yield vectors

    def advance(self, vectors: Reals, start: float, stop: float, *, repeats: int = 1) -> Reals:
        """From `start` to `stop`, in a call that is the first of `repeats` of this length."""
        length = stop - start
        if length == 0 or vectors.size == 0:
            self.report(abs(length))
            return vectors
        # Evenly spaced times differ in their last bits, and can still share one propagator.
        rounding_of_times = 8 * EPSILON * self._segment.stop
        if self._long_steps is None or abs(self._long_steps.length - length) > rounding_of_times:
            self._long_steps = self._consider_doubling(length, vectors.shape[1], repeats)
        if self._long_steps is None:
            return self._take_taylor_steps(vectors, start, length)
        vectors = self._take_long_steps(vectors, start, self._long_steps)
        # A long run would feel even those last bits.
        left_over = length - self._long_steps.length
        if abs(left_over) * self._equation.norm > self._error_rate * abs(length) / 4:
            return self._take_taylor_steps(vectors, stop - left_over, left_over)
        return vectors

    def _plan_taylor_steps(self, length: float) -> tuple[int, Order]:
        steps = self._equation.count_steps(length)
        step = length / steps
        return steps, self._equation.choose_order(step, self._error_rate * abs(step))

    def _take_taylor_steps(self, vectors: Reals, start: float, length: float) -> Reals:
        steps, order = self._plan_taylor_steps(length)
        step = length / steps
        for index in range(steps):
            elapsed = start - self._segment.start + index * step
            vectors = self._equation.take_step(vectors, elapsed, step, order)
            self.report(abs(step))
        return vectors

    def _take_long_steps(self, vectors: Reals, start: float, long_steps: _LongSteps) -> Reals:
        propagator, steps = long_steps
        for index in range(steps):
            elapsed = start - self._segment.start + index * propagator.step
            (matrix,) = propagator.evaluate(np.array([elapsed]))
            vectors = matrix @ vectors
            self.report(abs(propagator.step))
        return vectors

    def _consider_doubling(self, length: float, columns: int, repeats: int) -> _LongSteps | None:
        """The cheapest level of doubling that fits in memory, or None if Taylor steps cost less."""
        size = self._equation.size
        taylor_steps, order = self._plan_taylor_steps(length)
        lowest_cost = repeats * taylor_steps * _price_taylor_step(order, size * columns)
        if lowest_cost < _price_taylor_step(order, size**2) or size**2 > MOST_SAMPLED_ENTRIES:
            return None  # Even one sample would cost too much.
        doubling = Doubling(self._equation, length, self._error_rate / 2)
        most_entries = min(MOST_SAMPLED_ENTRIES, find_available_memory() // (8 * _SETS_AT_ONCE))
        best_level = None
        cost_to_build = 0.0
        for level, step in enumerate(doubling.steps):
            samples = doubling.count_samples(level)
            if samples * size**2 > most_entries:
                break
            if level == 0:
                cost_to_build += samples * _price_taylor_step(doubling.order, size**2)
            else:
                cost_to_build += _price_doubling(size, samples)
            steps = repeats * round(length / step)
            cost = cost_to_build + steps * _price_long_step(size, samples, columns)
            if cost < lowest_cost:
                lowest_cost = cost
                best_level = level
        if best_level is None:
            return None
        propagator = doubling.build_to_level(best_level)
        return _LongSteps(propagator, round(length / propagator.step))


def count_repeats(lengths: Reals) -> list[int]:
    """For each length, how many equal it from there on without a break.

    Examples:
        >>> count_repeats(np.array([1.0, 1.0, 1.0, 2.0, 1.0]))
        [3, 2, 1, 1, 1]
    """
    is_same_as_next = np.isclose(lengths[:-1], lengths[1:], rtol=1e-9, atol=0)
    repeats = [1] * len(lengths)
    for index in np.flatnonzero(is_same_as_next)[::-1]:
        repeats[index] += repeats[index + 1]
    return repeats


def _price_taylor_step(order: Order, entries: int) -> float:
    sparse_products = 2 if order.envelope else 1
    products = sparse_products * (_COST_OF_CALL + _COST_OF_SPARSE_ENTRY * entries)
    convolution = _COST_OF_STREAMED_ENTRY * order.envelope * entries
    return order.solution * (products + convolution)


def _price_doubling(size: int, samples: int) -> float:
    """Each new sample takes a product of two matrices, and their interpolation from the old."""
    return samples * (_COST_OF_CALL + _COST_OF_DENSE_PRODUCT * size**2 * (size + 4 * samples))


def _price_long_step(size: int, samples: int, columns: int) -> float:
    interpolation = _COST_OF_STREAMED_ENTRY * samples * size**2
    product = _COST_OF_DENSE_PRODUCT * columns * size**2
    return 4 * _COST_OF_CALL + interpolation + product
