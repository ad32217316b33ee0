"""Schrödinger's equation in one sector, through a train of pulses, with a bound on the error.

In each segment the probe atoms turn with the drive, ψ = e^{i(φ − ωt) N_probe} χ. That removes the
carrier exactly, and leaves i dχ/dt = (H + s(t)·D) χ. No step crosses the end of a segment.

A step is one series of `fockcheck.exact.series`: Chebyshev's if s is constant, and else Taylor's,
with s replaced by a polynomial p. That adds at most ‖D‖ ∫|s − p| dt to the error of the series.
Each step gets a share of the tolerance in proportion to its length, and their errors add up.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from fockcheck.exact.model import build_drive_hamiltonian, build_static_hamiltonian
from fockcheck.exact.operators import SectorOperator, build_operator
from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.series import choose_batch, step_constant, step_shaped
from meanfield.device import Device, Segment
from meanfield.support.arrays import EPSILON, Complexes, Numbers, Reals

MAX_ENVELOPE_DEGREE = 12
# Of the envelope's rate × a step. Degree 12 then misses it by 2 (0.5/4)¹³/13!, far under rounding.
_LONGEST_ENVELOPE_ANGLE = 0.5
# Of the radius of H's spectrum × a step. Longer steps gain little, and hide progress. Empirical.
_LONGEST_CONSTANT_ANGLE = 2000.0
_LONGEST_SHAPED_ANGLE = 20.0
_SHORTEST_SHAPED_ANGLE = 2.0
# So many amplitudes go through a step together. Empirical.
_CACHED_AMPLITUDES = 2**16


class _Steps(NamedTuple):
    """How to cross a segment, in steps no longer than `longest`.

    `take` goes from the vectors at a time to those after each of some rising delays, and gives
    the error that this adds to a unit vector.
    """

    take: Callable[[Vectors, float, Reals], tuple[Vectors, float]]
    longest: float


def propagate(
    device: Device,
    sector: Sector,
    vectors: Vectors,
    times: Reals,
    *,
    tolerance: float,
    progress: Callable[[float], None],
) -> Iterator[tuple[Vectors, float]]:
    """Yield the vectors at each of the rising `times`, and the error so far in a unit vector."""
    probe_atoms = np.bitwise_count(sector.list_states() >> device.total_sites)

    def turn_probe(states: Vectors, angle: float) -> Vectors:
        """e^{i·angle·N_probe} states."""
        if not angle:
            return states
        phases = np.exp(1j * angle * np.arange(device.total_sites + 1))
        return np.asarray(states * phases[probe_atoms])

    error = 0.0
    done = int(np.searchsorted(times, 0.0, side="right"))
    yield from itertools.repeat((vectors, error), done)
    for segment in device.resolve_drive():
        clock = segment.start
        end = min(segment.stop, times[-1])
        if end <= clock:
            continue
        omega = segment.omega if segment.amplitudes.any() else 0.0
        phase, amplitudes = _remove_common_phase(segment.amplitudes)
        error_rate = tolerance / float(times[-1])
        steps = _plan_steps(device, sector, segment, omega, amplitudes, error_rate)
        if clock:  # Before that there are no probe atoms, and real vectors can stay real.
            vectors = turn_probe(vectors, omega * clock - phase)
        while clock < end:
            # Even where a step is lost in the rounding of the clock, the clock must move on.
            latest = min(end, max(clock + steps.longest, math.nextafter(clock, end)))
            stops = _choose_stops(times[done:], latest, choose_batch(vectors.size))
            states, step_error = _step_in_parts(steps, vectors, clock, stops - clock)
            vectors = states[-1]
            clock = stops[-1]
            error += step_error
            reached = int(np.searchsorted(times, clock, side="right"))
            for time in times[done:reached]:
                yield turn_probe(states[np.searchsorted(stops, time)], phase - omega * time), error
            done = reached
            progress(clock / times[-1])
        vectors = turn_probe(vectors, phase - omega * end)
    # The last segment may end a rounding error before the last time.
    yield from itertools.repeat((vectors, error), len(times) - done)


def _choose_stops(times: Reals, latest: float, most: int) -> Reals:
    """The times that one step reports, and last its end: `latest`, unless `most` come before."""
    wanted = times[:most]
    wanted = wanted[wanted <= latest]
    return np.unique(wanted if len(wanted) == most else np.append(wanted, latest))


def _step_in_parts(
    steps: _Steps, vectors: Vectors, clock: float, delays: Reals
) -> tuple[Vectors, float]:
    """Long vectors go a few at a time, so that the terms of their series stay in the cache."""
    rows = max(1, _CACHED_AMPLITUDES // vectors.shape[1])
    if len(vectors) <= rows:
        return steps.take(vectors, clock, delays)
    parts = (vectors[first : first + rows] for first in range(0, len(vectors), rows))
    states, errors = zip(*(steps.take(part, clock, delays) for part in parts), strict=True)
    return np.concatenate(states, axis=1), max(errors)


def _remove_common_phase(amplitudes: Complexes) -> tuple[float, Numbers]:
    """The phase φ, and the amplitudes without it. If they are then real, a step costs half."""
    phase = float(np.angle(amplitudes[np.argmax(abs(amplitudes))]))
    turned = amplitudes * np.exp(-1j * phase)
    is_real_to_rounding = np.all(abs(turned.imag) <= 4 * EPSILON * abs(turned))
    return phase, turned.real if is_real_to_rounding else turned


def _plan_steps(
    device: Device,
    sector: Sector,
    segment: Segment,
    omega: float,
    amplitudes: Numbers,
    error_rate: float,
) -> _Steps:
    """How to step through a segment, with an error of `error_rate` per unit of time."""
    static = build_static_hamiltonian(device, omega=omega)
    if segment.shape.is_constant or not amplitudes.any():
        drive = build_drive_hamiltonian(segment.shape.mean * amplitudes)
        return _plan_constant_steps(build_operator(static + drive, sector), error_rate)
    drive = build_drive_hamiltonian(amplitudes)
    return _plan_shaped_steps(
        build_operator(static, sector), build_operator(drive, sector), segment, error_rate
    )


def _plan_constant_steps(operator: SectorOperator, error_rate: float) -> _Steps:
    def take(vectors: Vectors, clock: float, delays: Reals) -> tuple[Vectors, float]:
        # Half of the error is for the series, and half for rounding.
        return step_constant(operator, vectors, delays, tolerance=error_rate * delays[-1] / 2)

    return _Steps(take, _LONGEST_CONSTANT_ANGLE / operator.radius if operator.radius else math.inf)


def _plan_shaped_steps(
    static: SectorOperator, drive: SectorOperator, segment: Segment, error_rate: float
) -> _Steps:
    share = error_rate / 3  # Each for the polynomial, the series and rounding.

    def take(vectors: Vectors, clock: float, delays: Reals) -> tuple[Vectors, float]:
        length = float(delays[-1])
        envelope, misfit = _fit_envelope(segment, clock, length, share / drive.radius)
        states, error = step_shaped(
            static, drive, envelope, vectors, delays, tolerance=share * length
        )
        return states, error + misfit * drive.radius * length

    # Long steps are cheaper, but a Taylor series loses e^angle·ε to cancellation.
    radius = static.radius + segment.shape.height * drive.radius
    affordable_angle = math.log(max(error_rate / (radius * EPSILON), 1.0))
    angle = min(max(affordable_angle, _SHORTEST_SHAPED_ANGLE), _LONGEST_SHAPED_ANGLE)
    return _Steps(take, min(angle / radius, _LONGEST_ENVELOPE_ANGLE / segment.shape.rate))


def _fit_envelope(
    segment: Segment, start: float, length: float, tolerance: float
) -> tuple[Reals, float]:
    """The envelope as a polynomial in (t − start)/length, and a bound on the misfit.

    Interpolation at n Chebyshev points misses s by at most 2 (length/4)ⁿ max|s⁽ⁿ⁾| / n!.
    """
    most_points = MAX_ENVELOPE_DEGREE + 1
    misfits = 2 * segment.shape.bound_expansion(length / 4, most_points + 1)
    enough = (n for n in range(1, most_points) if misfits[n] <= max(tolerance, EPSILON))
    points = next(enough, most_points)
    nodes, to_chebyshev, to_powers = _prepare_interpolation(points)
    # One matrix for both conversions would have large entries, and round far more.
    series = to_chebyshev @ segment.envelope(start + length * nodes)
    return to_powers @ series, float(misfits[points])


@functools.cache
def _prepare_interpolation(points: int) -> tuple[Reals, Numbers, Reals]:
    """Nodes on [0, 1], and the matrices from values there to Chebyshev series, then to powers."""
    nodes = np.polynomial.chebyshev.chebpts1(points)
    to_chebyshev = np.linalg.inv(np.polynomial.chebyshev.chebvander(nodes, points - 1))
    to_powers = np.zeros((points, points))
    for degree in range(points):
        powers = Chebyshev.basis(degree, domain=[0, 1]).convert(kind=Polynomial).coef
        to_powers[: degree + 1, degree] = powers
    return (nodes + 1) / 2, to_chebyshev, to_powers
