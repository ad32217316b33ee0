"""Carries chosen Majorana operators through a train of pulses, with a fixed gap."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from meanfield.device import Device, Segment
from meanfield.dynamics.frames import Frames
from meanfield.dynamics.series import Series
from meanfield.dynamics.stepper import Stepper, count_repeats
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Reals


class Propagator:
    """The rotation O(t) in γ(t) = O(t) γ(0), for the Majoranas γ of the wires and the probe.

    Vectors are columns with 4n rows: a + a† and i(a − a†) of each of the wires' n sites, then
    the same of the probe's. With `kept`, they have the rows of those of the 2n sites only, and
    the rest are cut away. `wires` is the wires' Hamiltonian. A unit vector's error is under
    `error`: the `tolerance`, plus rounding. `progress` hears the fraction of the run covered.

    A π pulse (c† − c)·L on the left end of a wire turns L into −L, and leaves R alone:

    >>> from meanfield import Probe, Pulse, Wire
    >>> from meanfield.statics.quadratic import build_wires
    >>> pulse = Pulse(rabi=0.001, omega=0, duration=1000 * np.pi, region="left")
    >>> device = Device(wire=Wire(sites=2, J=1, delta=1, mu=0), probe=Probe(J=0), pulses=[pulse])
    >>> ends = np.eye(8)[:, [0, 3]]
    >>> moved = Propagator(device, build_wires(device), tolerance=1e-9).pull_back(ends)
    >>> np.diag(ends.T @ moved).round(6).tolist()
    [-1.0, 1.0]
    """

    def __init__(
        self,
        device: Device,
        wires: Quadratic,
        *,
        tolerance: float,
        kept: NDArray[np.intp] | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        self._frames = Frames(device, wires, kept)
        self._rows = None if kept is None else (2 * kept[:, None] + (0, 1)).ravel()
        self._error_rate = tolerance / (device.duration or 1.0)
        self._progress = progress
        self._covered = 0.0
        self.error = tolerance + self._frames.rounding

    def pull_back(self, vectors: Reals) -> Reals:
        """Oᵀ·vectors: each operator vector·γ at the end of the run, in terms of those at t = 0."""
        return self.pull_back_from(vectors, np.array([self._frames.duration]))[:, 0]

    def pull_back_from(self, vectors: Reals, times: Reals) -> Reals:
        """O(t)ᵀ·vectors for each of the rising times, indexed by row, time and column."""
        frames, self._covered = self._frames, 0.0
        later = vectors[:, :0]
        for segment in reversed(frames.segments):
            inside = times[(times > segment.start) & (times <= segment.stop)]
            later = frames.enter(later, segment, segment.stop)
            cross = self._cross_flat if segment.is_flat else self._cross_shaped
            later = frames.leave(cross(segment, later, vectors, inside), segment, segment.start)
        every = np.hstack([*[vectors] * np.count_nonzero(times <= 0), later])
        return every.reshape(len(vectors), len(times), -1)

    def sweep(self, vectors: Reals, times: Reals) -> Iterator[Reals]:
        """O(t)·vectors at each of the rising times, up to a phase common to the probe's sites."""
        self._covered = 0.0

        def follow(segment: Segment, vectors: Reals, stops: Reals) -> Iterator[Reals]:
            return self._build_stepper(segment).follow(vectors, segment.start, stops)

        return self._frames.sweep(vectors, times, follow)

    def _cross_shaped(self, segment: Segment, later: Reals, vectors: Reals, times: Reals) -> Reals:
        """Go back through a segment, taking on a copy of `vectors` at each of its `times`."""
        stepper = self._build_stepper(segment)
        stops = np.array([segment.stop, *times[::-1], segment.start])
        for index, repeats in enumerate(count_repeats(np.diff(stops))):
            if index:
                later = np.hstack([self._frames.enter(vectors, segment, stops[index]), later])
            later = stepper.advance(later, stops[index], stops[index + 1], repeats=repeats)
        return later

    def _cross_flat(self, segment: Segment, later: Reals, vectors: Reals, times: Reals) -> Reals:
        """With a constant drive only the time elapsed counts, so one copy can serve all times."""
        if len(times) < 2 or np.any(vectors[2 * np.sum(self._frames.kept < self._sites) :]):
            return self._cross_shaped(segment, later, vectors, times)
        stepper = self._build_stepper(segment)
        copies = list(stepper.follow(vectors, 0.0, segment.start - times))
        stepper.report = lambda length: None
        return np.hstack([*copies, stepper.advance(later, segment.stop, segment.start)])

    @property
    def _sites(self) -> int:
        return self._frames.wires.sites

    def _build_stepper(self, segment: Segment) -> Stepper:
        parts = (self._frames.build_static(segment.omega), self._frames.build_drive(segment))
        static, drive = (part.build_matrix() for part in parts)
        if self._rows is not None:
            static, drive = (matrix[self._rows][:, self._rows] for matrix in (static, drive))
        return Stepper(Series(static, drive, segment), self._error_rate, self._report)

    def _report(self, length: float) -> None:
        self._covered += length
        if self._progress:
            self._progress(min(1.0, self._covered / self._frames.duration))
