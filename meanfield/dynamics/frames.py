"""Wires, probe and drive as one linear system, in the rotating frame of each pulse.

Sites 0 to n − 1 are the wires' and n to 2n − 1 the probe's. With c̃ = e^{iωt} c, a segment's
equation is dγ/dt = (static + envelope(t)·drive) γ, in which only the envelope depends on time.
The change of frame is exact, and holds for any bonds among the wires' sites.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from meanfield.device import Device, Segment
from meanfield.device.terms import list_probe_terms
from meanfield.statics.quadratic import Quadratic, turn_phase
from meanfield.support.arrays import EPSILON, Indices, Reals
from meanfield.support.errors import InputError

Follower = Callable[[Segment, Reals, Reals], Iterator[Reals]]
"""Takes a segment, the vectors at its start and some times, and yields the vectors at each."""

# A run whose rounding alone would exceed this is refused.
_WORST_ROUNDING = 0.01
# Even a run of no length rounds about as much as one of so many radians. Empirical.
_LEAST_ANGLE = 8


class Frames:
    """The system of a device, whose wires have the Hamiltonian `wires`.

    Attributes:
        wires: The wires' Hamiltonian.
        probe: The probe's, with its sites counted from 0.
        segments: The drive, without the segments of no length.
        duration: The time at which it ends.
        kept: The sites whose two Majoranas are the rows of a vector. By default, all 2n.
        rounding: An estimate of what rounding adds to the error of a unit vector over the run.
    """

    def __init__(self, device: Device, wires: Quadratic, kept: Indices | None = None) -> None:
        self.wires = wires
        self.probe = _build_probe(device)
        self.segments = [part for part in device.resolve_drive() if part.stop > part.start]
        self.duration = device.duration
        self.kept = np.arange(2 * wires.sites) if kept is None else kept
        self.rounding = self._estimate_rounding(device)

    @property
    def is_in_probe(self) -> NDArray[np.bool_]:
        """For each kept site, whether it is the probe's."""
        return self.kept >= self.wires.sites

    def build_static(self, omega: float) -> Quadratic:
        """The wires and the probe, whose levels the rotating frame lowers by ω."""
        wires = self.wires
        probe = self.probe
        return Quadratic(
            mu=np.append(wires.mu, probe.mu + omega),
            bonds=np.concatenate([wires.bonds, probe.bonds + wires.sites]),
            J=np.append(wires.J, probe.J),
            delta=np.append(wires.delta, probe.delta),
        )

    def build_drive(self, segment: Segment) -> Quadratic:
        """Σ_j amplitudes_j c̃†_j a_j + h.c."""
        sites = self.wires.sites
        lit = np.flatnonzero(segment.amplitudes)
        return Quadratic(
            mu=np.zeros(2 * sites),
            bonds=np.stack([lit + sites, lit], axis=-1),
            J=-segment.amplitudes[lit],
            delta=np.zeros(len(lit)),
        )

    def enter(self, vectors: Reals, omega: float, time: float) -> Reals:
        """From the frame of the device file to the one that rotates at ω."""
        return turn_phase(vectors, omega * time * self.is_in_probe)

    def leave(self, vectors: Reals, omega: float, time: float) -> Reals:
        """The inverse of `enter`."""
        return self.enter(vectors, omega, -time)

    def sweep(self, vectors: Reals, times: Reals, follow: Follower) -> Iterator[Reals]:
        """The vectors at each of the rising times, with the probe's rows in a rotating frame."""
        done = int(np.searchsorted(times, 0.0, side="right"))
        yield from itertools.repeat(vectors, done)
        for segment in self.segments:
            if done == len(times):
                return
            inside = times[done : np.searchsorted(times, segment.stop, side="right")]
            entered = self.enter(vectors, segment.omega, segment.start)
            states = follow(segment, entered, np.append(inside, segment.stop))
            yield from itertools.islice(states, len(inside))
            done += len(inside)
            if done < len(times):
                vectors = self.leave(next(states), segment.omega, segment.stop)

    def _estimate_rounding(self, device: Device) -> float:
        """Phases of up to energy × time are computed, each to a relative error of EPSILON."""
        undriven = max(self.wires.bound_energy(), self.probe.bound_energy()) * self.duration
        driven = sum((abs(part.omega) + bound_rabi(part)) * part.stop for part in self.segments)
        angle = undriven + driven
        rounding = float(2 * EPSILON * (angle + _LEAST_ANGLE))
        if rounding > _WORST_ROUNDING:
            limit = _WORST_ROUNDING / (2 * EPSILON)
            cause = f"energy × duration must stay under {limit:.0e}, got {angle:.0e}"
            remedy = "Double precision cannot follow such phases. Check the units."
            raise InputError(cause, remedy, device.location)
        return rounding


def bound_rabi(segment: Segment) -> float:
    """An upper bound on the Rabi rate at every site and time of a segment."""
    return float(abs(segment.amplitudes).max() * segment.shape.height)


def list_majorana_rows(sites: Indices) -> Indices:
    """The rows 2j and 2j + 1 of each site j in turn."""
    return np.stack([2 * sites, 2 * sites + 1], axis=-1).ravel()


def _build_probe(device: Device) -> Quadratic:
    terms = list_probe_terms(device)
    # A gap would not stand still in the rotating frame, and V has no place in a linear system.
    if terms.has_imposed_gap or terms.is_interacting:
        cause = "mean-field dynamics needs a probe whose bonds have no delta and no V"
        raise InputError(cause, "Give the probe's bonds only a hopping.", device.location)
    return Quadratic.from_terms(terms)
