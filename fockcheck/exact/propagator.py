"""Carrying sector vectors through a train of pulses, with a bound on the error.

In each segment the probe atoms turn with the drive, ψ = e^{i(φ − ωt) N_probe} χ. That removes the
carrier exactly, so only the envelope depends on time. No step crosses the end of a segment.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import NDArray

from fockcheck.exact.model import build_drive_terms, build_static_terms
from fockcheck.exact.operators import build_operator
from fockcheck.exact.sectors import Sector, Vectors
from fockcheck.exact.series import EPSILON, choose_batch, step_constant, step_shaped
from meanfield.device import Device, Segment

Step = Callable[[Vectors, float, NDArray[np.float64]], tuple[Vectors, float]]
"""From vectors at a time to those after each of some delays, and the error that it adds."""

MAX_ENVELOPE_DEGREE = 12
_CACHED_AMPLITUDES = 2**16
_LONGEST_CONSTANT_ANGLE = 2000.0  # Of one step. Longer ones gain nothing, and hide the progress.
_LONGEST_SHAPED_ANGLE = 20.0
_LONGEST_ENVELOPE_ANGLE = 0.5  # Over which degree 12 fits a cosine to rounding.


def propagate(
    device: Device,
    sector: Sector,
    vectors: Vectors,
    times: NDArray[np.float64],
    *,
    tolerance: float,
    progress: Callable[[float], None],
) -> Iterator[tuple[Vectors, float]]:
    """Yield the vectors at each of the rising `times`, and the error so far in a unit vector."""
    probe_atoms = np.bitwise_count(sector.list_states() >> device.total_sites)

    def turn(states: Vectors, angle: float) -> Vectors:
        if not angle:
            return states
        phases = np.exp(1j * angle * np.arange(device.total_sites + 1))
        turned: Vectors = states * phases[probe_atoms]
        return turned

    error, done = 0.0, int(np.searchsorted(times, 0.0, side="right"))
    yield from [(vectors, error)] * done
    for segment in device.resolve_drive():
        clock, end = segment.start, min(segment.stop, times[-1])
        if end <= clock:
            continue
        omega = segment.omega if segment.amplitudes.any() else 0.0
        phase, amplitudes = _remove_common_phase(segment.amplitudes)
        step, longest = _plan_steps(
            device, sector, segment, omega, amplitudes, tolerance / float(times[-1])
        )
        if clock:  # Before that there are no probe atoms, and real vectors can stay real.
            vectors = turn(vectors, omega * clock - phase)
        while clock < end:
            stop = min(end, max(clock + longest, math.nextafter(clock, end)))
            wanted = times[done : done + choose_batch(vectors.size)]
            if (wanted := wanted[wanted <= stop]).size == choose_batch(vectors.size):
                stop = wanted[-1]
            stops = np.unique(np.append(wanted, stop))
            states, added = _step_in_parts(step, vectors, clock, stops - clock)
            vectors, clock, error = states[-1], stop, error + added
            reached = int(np.searchsorted(times, stop, side="right"))
            for time in times[done:reached]:
                yield turn(states[np.searchsorted(stops, time)], phase - omega * time), error
            done = reached
            progress(clock / times[-1])
        vectors = turn(vectors, phase - omega * end)
    # The last segment may end a rounding error before the last time.
    yield from [(vectors, error)] * (len(times) - done)


def _step_in_parts(
    step: Step, vectors: Vectors, clock: float, delays: NDArray[np.float64]
) -> tuple[Vectors, float]:
    """Long vectors go one at a time, so that the terms of their series stay in the cache."""
    rows = max(1, _CACHED_AMPLITUDES // vectors.shape[1])
    if len(vectors) <= rows:
        return step(vectors, clock, delays)
    parts = [step(vectors[row : row + rows], clock, delays) for row in range(0, len(vectors), rows)]
    return np.concatenate([states for states, _ in parts], axis=1), parts[0][1]


def _remove_common_phase(amplitudes: NDArray[np.complex128]) -> tuple[float, Vectors]:
    """A drive of one phase becomes real, which halves its cost."""
    phase = float(np.angle(amplitudes[np.argmax(abs(amplitudes))]))
    turned = amplitudes * np.exp(-1j * phase)
    return phase, turned.real if all(abs(turned.imag) <= 4 * EPSILON * abs(turned)) else turned


def _plan_steps(
    device: Device,
    sector: Sector,
    segment: Segment,
    omega: float,
    amplitudes: Vectors,
    error_rate: float,
) -> tuple[Step, float]:
    """How to step through a segment at `error_rate` per unit of time, and the longest step."""
    static_terms = build_static_terms(device, omega=omega)
    drive_terms = build_drive_terms(amplitudes)
    if segment.is_flat or not amplitudes.any():
        operator = build_operator(static_terms + drive_terms, sector)

        def step_flat(
            vectors: Vectors, _: float, delays: NDArray[np.float64]
        ) -> tuple[Vectors, float]:
            return step_constant(operator, vectors, delays, tolerance=error_rate * delays[-1] / 2)

        return step_flat, _LONGEST_CONSTANT_ANGLE / operator.radius if operator.radius else math.inf

    static, drive = build_operator(static_terms, sector), build_operator(drive_terms, sector)

    def step_smooth(
        vectors: Vectors, clock: float, delays: NDArray[np.float64]
    ) -> tuple[Vectors, float]:
        envelope, misfit = _fit_envelope(segment, clock, delays[-1], error_rate / drive.radius / 3)
        budget = error_rate * delays[-1] / 3
        states, error = step_shaped(static, drive, envelope, vectors, delays, tolerance=budget)
        return states, error + misfit * drive.radius * float(delays[-1])

    # Long steps are cheaper, but a Taylor series loses e^angle to cancellation.
    radius = static.radius + drive.radius
    angle = min(math.log(max(error_rate / (radius * EPSILON), math.e**2)), _LONGEST_SHAPED_ANGLE)
    fastest = segment.frequency * (len(segment.cosines) - 1)
    return step_smooth, min(angle / radius, _LONGEST_ENVELOPE_ANGLE / fastest)


def _fit_envelope(
    segment: Segment, start: float, length: float, tolerance: float
) -> tuple[NDArray[np.float64], float]:
    """The envelope as a polynomial in (t − start)/length, and a bound on the misfit.

    Interpolation at n Chebyshev points misses a cosine by at most 2 (frequency·length/4)^n / n!.
    """
    quarters = segment.frequency * length / 4 * np.arange(len(segment.cosines))
    for points in range(1, MAX_ENVELOPE_DEGREE + 2):
        misfit = 2 * float(np.abs(segment.cosines) @ quarters**points) / math.factorial(points)
        if misfit <= max(tolerance, EPSILON):
            break
    nodes, to_series, to_powers = _prepare_interpolation(points)
    return to_powers @ (to_series @ segment.envelope(start + length * nodes)), misfit


@functools.cache
def _prepare_interpolation(points: int) -> tuple[Vectors, Vectors, Vectors]:
    """Nodes on [0, 1], and the matrices from values there to Chebyshev series, then to powers."""
    nodes = np.polynomial.chebyshev.chebpts1(points)
    to_series = np.linalg.inv(np.polynomial.chebyshev.chebvander(nodes, points - 1))
    to_powers = np.zeros((points, points))
    for degree in range(points):
        powers = Chebyshev.basis(degree, domain=[0, 1]).convert(kind=Polynomial).coef
        to_powers[: degree + 1, degree] = powers
    return (nodes + 1) / 2, to_series, to_powers
