"""The Heisenberg equations of the Majoranas through a train of pulses, with a fixed gap.

H is quadratic, so γ(t) = O(t) γ(0) for a rotation O. In each segment a `Stepper` solves
dO/dt = (static + s(t)·drive) O (see `frames`), with a share of the tolerance in proportion to the
segment's length. As rotations keep lengths, those errors at most add up, to the tolerance.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from meanfield.device import Device, Segment
from meanfield.dynamics.frames import Frames, list_majorana_rows
from meanfield.dynamics.stepper import Stepper, count_repeats
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Indices, Reals


class Propagator:
    """The rotation O(t) in γ(t) = O(t) γ(0), for the Majoranas γ of the wires and the probe.

    Vectors are columns with 4n rows: a + a† and i(a − a†) of each of the wires' n sites, then
    the same of the probe's.

    Args:
        device: Gives the probe and the pulses.
        wires: The wires' Hamiltonian.
        tolerance: The truncation error allowed in a unit vector, over the whole run.
        kept: Some of the 2n sites, in rising order. Vectors then have only their rows, and the
            other sites are cut away.
        progress: Called with the fraction of the run that has been covered.

    Attributes:
        error: The error of a unit vector: the tolerance, plus rounding.

    Examples:
        A π pulse (c† − c)·L on the left end of a wire turns L into −L, and leaves R alone:

        >>> from meanfield import Probe, Pulse, Wire
        >>> from meanfield.statics.quadratic import build_wires
        >>> pulse = Pulse(rabi=0.001, omega=0, duration=1000 * np.pi, region="left")
        >>> wire = Wire(sites=2, J=1, delta=1, mu=0)
        >>> device = Device(wire=wire, probe=Probe(J=0), pulses=[pulse])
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
        kept: Indices | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        self._frames = Frames(device, wires, kept)
        self._rows = None if kept is None else list_majorana_rows(kept)
        self._error_rate = tolerance / (device.duration or 1.0)
        self._progress = progress
        self._time_covered = 0.0
        self.error = tolerance + self._frames.rounding

    def sweep(self, vectors: Reals, times: Reals) -> Iterator[Reals]:
        """O(t)·vectors at each of the rising times, up to a phase common to the probe's sites."""
        self._time_covered = 0.0

        def follow(segment: Segment, vectors: Reals, stops: Reals) -> Iterator[Reals]:
            return self._build_stepper(segment).follow(vectors, segment.start, stops)

        return self._frames.sweep(vectors, times, follow)

    def pull_back(self, vectors: Reals) -> Reals:
        """Oᵀ·vectors: each operator vector·γ at the end of the run, in terms of those at t = 0."""
        return self.pull_back_from(vectors, np.array([self._frames.duration]))[:, 0]

    def pull_back_from(self, vectors: Reals, times: Reals) -> Reals:
        """O(t)ᵀ·vectors for each of the rising times, indexed by row, time and column.

        One pass goes back through the run, and takes on a copy of the vectors at each time.
        """
        frames = self._frames
        self._time_covered = 0.0
        is_on_wires_only = not vectors[np.repeat(frames.is_in_probe, 2)].any()
        carried = vectors[:, :0]
        for segment in reversed(frames.segments):
            inside = times[(times > segment.start) & (times <= segment.stop)]
            carried = frames.enter(carried, segment.omega, segment.stop)
            if segment.shape.is_constant and is_on_wires_only and len(inside) > 1:
                carried = self._cross_with_one_copy(segment, carried, vectors, inside)
            else:
                carried = self._cross(segment, carried, vectors, inside)
            carried = frames.leave(carried, segment.omega, segment.start)
        at_time_zero = np.tile(vectors, np.count_nonzero(times <= 0))
        return np.hstack([at_time_zero, carried]).reshape(len(vectors), len(times), -1)

    def _cross(self, segment: Segment, carried: Reals, vectors: Reals, times: Reals) -> Reals:
        """Go back through a segment, and put a copy of `vectors` in front at each of `times`."""
        stepper = self._build_stepper(segment)
        stops = np.array([segment.stop, *times[::-1], segment.start])
        for index, repeats in enumerate(count_repeats(np.diff(stops))):
            if index:
                copy = self._frames.enter(vectors, segment.omega, stops[index])
                carried = np.hstack([copy, carried])
            carried = stepper.advance(carried, stops[index], stops[index + 1], repeats=repeats)
        return carried

    def _cross_with_one_copy(
        self, segment: Segment, carried: Reals, vectors: Reals, times: Reals
    ) -> Reals:
        """The same for a constant drive, and vectors that the change of frame leaves alone.

        Then only the time elapsed counts, so one copy passes through the results for all times.
        """
        stepper = self._build_stepper(segment)
        copies = list(stepper.follow(vectors, 0.0, segment.start - times))
        stepper.report = lambda length: None  # This segment's progress has been counted.
        return np.hstack([*copies, stepper.advance(carried, segment.stop, segment.start)])

    def _build_stepper(self, segment: Segment) -> Stepper:
        static = self._frames.build_static(segment.omega).build_matrix()
        drive = self._frames.build_drive(segment).build_matrix()
        if self._rows is not None:
            static = static[self._rows][:, self._rows]
            drive = drive[self._rows][:, self._rows]
        return Stepper(static, drive, segment, error_rate=self._error_rate, report=self._report)

    def _report(self, length: float) -> None:
        self._time_covered += length
        if self._progress:
            self._progress(min(1.0, self._time_covered / self._frames.duration))
