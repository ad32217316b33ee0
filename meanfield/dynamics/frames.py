"""Wires, probe and drive as one linear system, in the frame that turns with each pulse.

Sites 0 to n − 1 are the wires' and n to 2n − 1 the probe's. With c̃ = e^{iωt} c, a segment's
equation is dγ/dt = (static + envelope(t)·drive) γ, in which only the envelope depends on time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from meanfield.device import Device, Segment
from meanfield.statics.quadratic import Quadratic, turn_phase
from meanfield.support.arrays import EPSILON, Reals
from meanfield.support.errors import InputError

# Follows vectors from the start of a segment, and yields them at each of the times.
Follower = Callable[[Segment, Reals, Reals], Iterator[Reals]]

_WORST_ROUNDING = 0.01


class Frames:
    """The system of a device. Its vectors hold all 2n sites, or only those listed in `kept`."""

    def __init__(
        self, device: Device, wires: Quadratic, kept: NDArray[np.intp] | None = None
    ) -> None:
        self.wires = wires
        self.probe = device.resolve_probe()
        self.segments = [part for part in device.resolve_drive() if part.stop > part.start]
        self.kept = np.arange(2 * wires.sites) if kept is None else kept
        self.duration = device.duration
        still = max(wires.bound_energy(), abs(self.probe.mu).max() + 2 * abs(self.probe.J))
        # Phases of this many radians are computed, each to a relative error of EPSILON.
        phases = still * self.duration + sum(
            (abs(part.omega) + abs(part.amplitudes).max()) * part.stop for part in self.segments
        )
        self.rounding = float(2 * EPSILON * (phases + 8))
        if self.rounding > _WORST_ROUNDING:
            limit = _WORST_ROUNDING / (2 * EPSILON)
            cause = f"energy × duration must stay under {limit:.0e}, got {phases:.0e}"
            remedy = "Double precision cannot follow such phases. Check the units."
            raise InputError(cause, remedy, device.location)

    def build_static(self, omega: float) -> Quadratic:
        """The wires and the probe, whose levels the turning frame lowers by ω."""
        wires, probe = self.wires, self.probe
        return Quadratic(
            mu=np.append(wires.mu, probe.mu + omega),
            bonds=np.concatenate([wires.bonds, probe.bonds + wires.sites]),
            J=np.append(wires.J, np.full(len(probe.bonds), probe.J)),
            delta=np.append(wires.delta, np.zeros(len(probe.bonds))),
        )

    def build_drive(self, segment: Segment) -> Quadratic:
        """Σ_j amplitudes_j c̃†_j a_j + h.c."""
        sites, lit = self.wires.sites, np.flatnonzero(segment.amplitudes)
        bonds = np.stack([lit + sites, lit], axis=-1)
        return Quadratic(np.zeros(2 * sites), bonds, -segment.amplitudes[lit], np.zeros(len(lit)))

    def enter(self, vectors: Reals, segment: Segment, time: float) -> Reals:
        """From the frame of the device file to that of the segment."""
        return turn_phase(vectors, segment.omega * time * (self.kept >= self.wires.sites))

    def leave(self, vectors: Reals, segment: Segment, time: float) -> Reals:
        """The inverse of `enter`."""
        return self.enter(vectors, segment, -time)

    def sweep(self, vectors: Reals, times: Reals, follow: Follower) -> Iterator[Reals]:
        """The vectors at each of the rising times, with the probe's rows in a turning frame."""
        done = int(np.searchsorted(times, 0.0, side="right"))
        yield from [vectors] * done
        for segment in self.segments:
            if done == len(times):
                return
            inside = times[done : np.searchsorted(times, segment.stop, side="right")]
            stops = np.append(inside, segment.stop)
            states = follow(segment, self.enter(vectors, segment, segment.start), stops)
            for _ in inside:
                yield next(states)
            done += len(inside)
            if done < len(times):
                vectors = self.leave(next(states), segment, segment.stop)
