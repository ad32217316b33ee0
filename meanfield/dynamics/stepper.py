"""Carries vectors through one segment, by sparse Taylor steps or by doubling: the cheaper."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from meanfield.dynamics.doubling import Ladder, Table
from meanfield.dynamics.series import Order, Series
from meanfield.support.arrays import EPSILON, Reals
from meanfield.support.memory import find_available_memory

# Rough costs in nanoseconds. They choose the method, and have no bearing on the accuracy.
_CALL = 8000.0
_SPARSE_ENTRY = 3.5
_STREAMED_ENTRY = 0.5
_DENSE_PRODUCT = 0.04
# Doubling holds a few tables at once, each of at most this many numbers.
TABLE_ENTRIES = 2**24
_TABLES_AT_ONCE = 6


class Stepper:
    """Steps whose error is under `error_rate` per unit time. `report` hears their lengths."""

    def __init__(self, series: Series, error_rate: float, report: Callable[[float], None]) -> None:
        self.series = series
        self.error_rate = error_rate
        self.report = report
        self._table: tuple[Table, int] | None = None

    def follow(self, vectors: Reals, start: float, stops: Reals) -> Iterator[Reals]:
        """The vectors at each of the stops in turn."""
        for stop, repeats in zip(stops, count_repeats(np.diff(stops, prepend=start)), strict=True):
            vectors, start = self.advance(vectors, start, stop, repeats=repeats), stop
            yield vectors

    def advance(self, vectors: Reals, start: float, stop: float, *, repeats: int = 1) -> Reals:
        """From `start` to `stop`, in a call that is one of `repeats` of this length."""
        length = stop - start
        if length == 0 or vectors.size == 0:
            self.report(abs(length))
            return vectors
        slack = 8 * EPSILON * self.series.segment.stop
        if self._table is None or abs(self._table[0].step * self._table[1] - length) > slack:
            self._table = self._consider_doubling(length, vectors.shape[1], repeats)
        if self._table is None:
            return self._take_series_steps(vectors, start, length)
        (table, count), segment = self._table, self.series.segment
        for index in range(count):
            phase = segment.frequency * (start - segment.start + index * table.step)
            vectors = table.evaluate(np.array([phase]))[0] @ vectors
            self.report(abs(table.step))
        # Evenly spaced times differ in their last bits, which a long run would feel.
        left_over = length - count * table.step
        if abs(left_over) * self.series.static_norm > self.error_rate * abs(length) / 4:
            return self._take_series_steps(vectors, stop - left_over, left_over)
        return vectors

    def _plan_series(self, length: float) -> tuple[int, Order]:
        count = self.series.count_steps(length)
        step = length / count
        return count, self.series.choose_order(step, self.error_rate * abs(step))

    def _take_series_steps(self, vectors: Reals, start: float, length: float) -> Reals:
        count, order = self._plan_series(length)
        step = length / count
        for index in range(count):
            vectors = self.series.take_step(vectors, start + index * step, step, order)
            self.report(abs(step))
        return vectors

    def _consider_doubling(
        self, length: float, columns: int, repeats: int
    ) -> tuple[Table, int] | None:
        """The best table and how often it fits into `length`, or None if Taylor steps win."""
        size = self.series.static.shape[0]
        steps, order = self._plan_series(length)
        lowest, best = repeats * steps * _price_step(order, size * columns), None
        if lowest < _price_step(order, size**2) or size**2 > TABLE_ENTRIES:
            return None
        ladder = Ladder(self.series, length, self.error_rate / 2)
        room = min(TABLE_ENTRIES, find_available_memory() // (8 * _TABLES_AT_ONCE))
        building = ladder.samples[0] * _price_step(ladder.order, size**2)
        for rung, samples in enumerate(ladder.samples):
            if samples * size**2 > room:
                break
            if rung:
                building += samples * (_CALL + _DENSE_PRODUCT * size**2 * (size + 4 * samples))
            uses = 2 ** (len(ladder.samples) - 1 - rung)
            each = 4 * _CALL + size**2 * (_STREAMED_ENTRY * samples + _DENSE_PRODUCT * columns)
            if (cost := building + repeats * uses * each) < lowest:
                lowest, best = cost, (rung, uses)
        return None if best is None else (ladder.climb(best[0]), best[1])


def count_repeats(lengths: Reals) -> list[int]:
    """For each length, how many equal it from there on without a break."""
    is_same = np.isclose(lengths[:-1], lengths[1:], rtol=1e-9, atol=0)
    repeats = [1] * len(lengths)
    for index in np.flatnonzero(is_same)[::-1]:
        repeats[index] += repeats[index + 1]
    return repeats


def _price_step(order: Order, entries: int) -> float:
    products = 2 if order.envelope else 1
    streamed = _STREAMED_ENTRY * order.envelope * entries
    return order.solution * (products * (_CALL + _SPARSE_ENTRY * entries) + streamed)
