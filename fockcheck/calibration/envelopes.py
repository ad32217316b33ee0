"""The envelopes that the calibration may choose from, and how much each stirs off resonance."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from meanfield.device import Pulse
from meanfield.device.pulse import ENVELOPES
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice

BINS_PER_OCTAVE = 64
OCTAVES = 48
"""Spectra are tabulated for detuning × duration from 2^−OCTAVES to 2^OCTAVES."""

_NODES = 200
_INTEGRATED_OCTAVES = (-8, 8)
_SMOOTHNESS = {"square": 1, "sin2": 3, "blackman": 3, "sin4": 5}


class Envelope(NamedTuple):
    """An envelope of a device file, with its `ramp` as a fraction of the duration."""

    name: str
    ramp: float | None = None

    def build_pulse(self, duration: float) -> Pulse:
        """A pulse of this shape that peaks at 1."""
        ramp = None if self.ramp is None else self.ramp * duration
        return Pulse(rabi=1, omega=0, duration=duration, envelope=self.name, ramp=ramp)


class Samples(NamedTuple):
    """Gauss-Legendre nodes over a duration of 1: the envelope, of area 1, and the area so far."""

    times: Reals
    weights: Reals
    values: Reals
    areas: Reals


def list_envelopes(choice: str) -> list[Envelope]:
    """The envelopes of that name, or all of them for "auto"."""
    check_choice("envelope", choice, ("auto", *ENVELOPES))
    every = [*map(Envelope, ENVELOPES), Envelope("sin2", 0.35), Envelope("sin2", 0.2)]
    return [envelope for envelope in every if choice in ("auto", envelope.name)]


@functools.cache
def sample_envelope(envelope: Envelope) -> Samples:
    pulse, parts, before = envelope.build_pulse(1.0), [], 0.0
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    for start, stop, cosines, frequency in pulse.split_envelope():
        times = (stop - start) * (nodes + 1) / 2
        angles = frequency * np.outer(times, np.arange(len(cosines)))
        values, areas = np.cos(angles) @ cosines, times * (np.sinc(angles / math.pi) @ cosines)
        parts.append([start + times, (stop - start) * weights / 2, values, before + areas])
        before += cosines[0] * (stop - start)
    times, weights, values, areas = np.hstack(parts)
    return Samples(times, weights, values / pulse.area, areas / pulse.area)


class Spectra(NamedTuple):
    """|∫ f e^{ixt} dt|² on the grid of x = detuning × duration, for three functions f.

    f = s is felt by a Majorana that the pulse leaves `still`, f = s·cos θ by the one that it has
    `turned` by θ(t) from 0 to π, and f = s² by a process of two photons, which makes `pairs`.
    """

    still: Reals
    turned: Reals
    pairs: Reals


@functools.cache
def tabulate_spectra(envelope: Envelope) -> Spectra:
    """Far from resonance, the mean over the side lobes stands in."""
    times, weights, values, areas = sample_envelope(envelope)
    low, high = _INTEGRATED_OCTAVES
    reach = OCTAVES * BINS_PER_OCTAVE
    grid = 2.0 ** (np.arange(-reach, reach) / BINS_PER_OCTAVE)
    near, far = grid[(grid >= 2.0**low) & (grid <= 2.0**high)], grid[grid > 2.0**high]
    angles, power = np.outer(near, times - 0.5), 2 * _SMOOTHNESS[envelope.name]
    even, odd = np.cos(angles) * weights, np.sin(angles) * weights

    def extend(transform: Reals, onset: int) -> Reals:
        spectrum = transform**2
        head = spectrum[0] * (grid[grid < near[0]] / near[0]) ** onset
        tail = np.mean((spectrum * near**power)[-BINS_PER_OCTAVE:]) / far**power
        return np.concatenate([head, spectrum, tail])

    return Spectra(
        still=extend(even @ values, 0),
        turned=extend(odd @ (values * np.cos(math.pi * areas)), 2),
        pairs=extend(even @ values**2, 0),
    )
