"""The envelopes that the calibration may choose from, and how much each excites off resonance.

To first order in perturbation theory, a coupling f(t) drives a transition at the detuning δ with
the probability |∫ f(t) e^{iδt} dt|². These power spectra are tabulated once for each envelope.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from meanfield.device import Pulse
from meanfield.device.envelopes import ENVELOPES, measure_smoothness
from meanfield.device.pulse import list_pieces
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice

BINS_PER_OCTAVE = 64
OCTAVES = 48
"""Spectra are tabulated for detuning × duration from 2^−OCTAVES to 2^OCTAVES."""

# Between these values of detuning × duration a spectrum is integrated. Outside, it is a power law.
_LOWEST_INTEGRATED = 2.0**-8
_HIGHEST_INTEGRATED = 2.0**8
# On each piece. Gauss-Legendre quadrature of e^{ixt} over a length of 1 needs over x/4 of them.
_NODES = 200


class Envelope(NamedTuple):
    """An envelope of a device file, with its `ramp` as a fraction of the duration."""

    name: str
    ramp: float | None = None

    def build_pulse(self, duration: float) -> Pulse:
        """A pulse of this shape that peaks at 1."""
        ramp = None if self.ramp is None else self.ramp * duration
        return Pulse(rabi=1, omega=0, duration=duration, envelope=self.name, ramp=ramp)

    @property
    def smoothness(self) -> int:
        """The power of the detuning with which its Fourier transform falls: 1 if it jumps."""
        return measure_smoothness(list_pieces(self.build_pulse(1.0)))


def list_envelopes(choice: str) -> list[Envelope]:
    """The envelopes of that name, with each ramp worth trying, or all of them for "auto"."""
    check_choice("envelope", choice, ("auto", *ENVELOPES))
    names = list(ENVELOPES) if choice == "auto" else [choice]
    with_other_ramps = [
        Envelope(name, ramp) for name in names for ramp in ENVELOPES[name].trial_ramps
    ]
    return [*map(Envelope, names), *with_other_ramps]


class Samples(NamedTuple):
    """An envelope of duration 1, scaled to an area of 1, at the nodes of a quadrature.

    Attributes:
        times: The Gauss-Legendre nodes of each piece in turn.
        weights: Their weights, which add up to 1.
        values: The envelope there.
        areas: The area under it up to there.
    """

    times: Reals
    weights: Reals
    values: Reals
    areas: Reals


@functools.cache
def sample_envelope(envelope: Envelope) -> Samples:
    pulse = envelope.build_pulse(1.0)
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    by_piece = []
    area_before = 0.0
    for start, stop, shape in list_pieces(pulse):
        length = stop - start
        elapsed = length * (nodes + 1) / 2
        samples = Samples(
            times=start + elapsed,
            weights=length * weights / 2,
            values=shape.evaluate(elapsed) / pulse.area,
            areas=(area_before + shape.integrate(elapsed)) / pulse.area,
        )
        by_piece.append(samples)
        area_before += shape.mean * length
    return Samples(*np.hstack(by_piece))


class Spectra(NamedTuple):
    """|∫ f e^{ixt} dt|² on the grid of x = detuning × duration, for three functions f.

    Each f is real, so its spectrum is even in x even if the envelope s is not symmetric in time.

    Attributes:
        still: f = s, which acts on a Majorana that the pulse leaves still.
        turned: f = s·cos θ, which acts on the one that it turns, by θ(t) from 0 to π.
        pairs: f = s², which drives a process of two photons.
    """

    still: Reals
    turned: Reals
    pairs: Reals


@functools.cache
def tabulate_spectra(envelope: Envelope) -> Spectra:
    """The three spectra. Far from resonance, the mean over the side lobes stands in."""
    samples = sample_envelope(envelope)
    reach = OCTAVES * BINS_PER_OCTAVE
    grid = 2.0 ** (np.arange(-reach, reach) / BINS_PER_OCTAVE)
    below = grid[grid < _LOWEST_INTEGRATED]
    within = grid[(grid >= _LOWEST_INTEGRATED) & (grid <= _HIGHEST_INTEGRATED)]
    above = grid[grid > _HIGHEST_INTEGRATED]
    fourier_transform = np.exp(1j * np.outer(within, samples.times - 0.5)) * samples.weights
    falling_power = 2 * envelope.smoothness

    def tabulate(function: Reals, *, rising_power: int) -> Reals:
        spectrum = abs(fourier_transform @ function) ** 2
        head = spectrum[0] * (below / within[0]) ** rising_power
        last_octave = (spectrum * within**falling_power)[-BINS_PER_OCTAVE:]
        tail = np.mean(last_octave) / above**falling_power
        return np.concatenate([head, spectrum, tail])

    return Spectra(
        still=tabulate(samples.values, rising_power=0),
        # As dθ = π s dt, ∫ s cos θ dt vanishes for every envelope, and the spectrum starts as x².
        turned=tabulate(samples.values * np.cos(math.pi * samples.areas), rising_power=2),
        pairs=tabulate(samples.values**2, rising_power=0),
    )
