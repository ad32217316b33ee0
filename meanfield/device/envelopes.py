"""The one table of envelopes. Device files, engines and the calibration all take theirs from it.

An envelope s(t) peaks at 1, and is a list of pieces that are each smooth. To add one, add an entry:

    "decay": EnvelopeKind.from_shape(ChebyshevSeries.fit(lambda t: np.exp(-3 * t))),

Importing this module loads NumPy, as all of `meanfield.device` does (but not SciPy). A command
should therefore read the table only once it needs the names, so that `fockcheck --help` is quick.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meanfield.device.shapes import FLAT, CosineSeries, Shape

# Derivatives up to this order are searched for a jump.
_HIGHEST_ORDER = 8
# A jump under this fraction of its bound is put down to rounding. Empirical.
_SMALLEST_JUMP = 1e-9


class Piece(NamedTuple):
    """From `start` to `stop`, the envelope is shape(t − start)."""

    start: float
    stop: float
    shape: Shape


@dataclass(frozen=True)
class EnvelopeKind:
    """Everything about one envelope. Its area and its smoothness follow from its pieces.

    Attributes:
        split: From a duration above 0 and a ramp time, to pieces that cover the duration in
            order. Each shape is stretched to the length of its piece.
        takes_ramp: Whether a pulse may set the ramp time, which is otherwise half the duration.
        trial_ramps: The other ramp times that a calibration tries, as fractions of the duration.
    """

    split: Callable[[float, float], list[Piece]]
    takes_ramp: bool = False
    trial_ramps: tuple[float, ...] = ()

    @classmethod
    def from_shape(cls, shape: Shape) -> EnvelopeKind:
        """One smooth curve over the whole pulse."""
        return cls(lambda duration, ramp: [Piece(0.0, duration, shape.stretch(duration))])

    @classmethod
    def from_ramps(
        cls, rise: Shape, fall: Shape, *, trial_ramps: tuple[float, ...] = ()
    ) -> EnvelopeKind:
        """A flat top between a rise and a fall, each of which lasts the ramp time."""

        def split(duration: float, ramp: float) -> list[Piece]:
            pieces = [
                Piece(0.0, ramp, rise.stretch(ramp)),
                Piece(ramp, duration - ramp, FLAT.stretch(duration - 2 * ramp)),
                Piece(duration - ramp, duration, fall.stretch(ramp)),
            ]
            return [piece for piece in pieces if piece.stop > piece.start]

        return cls(split, takes_ramp=True, trial_ramps=trial_ramps)


ENVELOPES: dict[str, EnvelopeKind] = {
    "square": EnvelopeKind.from_shape(FLAT),
    "sin2": EnvelopeKind.from_ramps(
        rise=CosineSeries((0.5, -0.5), half_periods=1),
        fall=CosineSeries((0.5, 0.5), half_periods=1),
        trial_ramps=(0.35, 0.2),  # Empirical.
    ),
    "blackman": EnvelopeKind.from_shape(CosineSeries((0.42, -0.5, 0.08), half_periods=2)),
    "sin4": EnvelopeKind.from_shape(CosineSeries((0.375, -0.5, 0.125), half_periods=2)),
}


def measure_smoothness(pieces: Sequence[Piece]) -> int:
    """The power p with which the envelope's Fourier transform falls, as 1/frequencyᵖ.

    It is one more than the order of the lowest derivative that jumps, at either end of the pulse
    or between two pieces.

    Examples:
        >>> [measure_smoothness(kind.split(1.0, 0.5)) for kind in ENVELOPES.values()]
        [1, 3, 3, 5]
    """
    shapes = [piece.shape for piece in pieces]
    step = min(shape.length for shape in shapes)
    count = _HIGHEST_ORDER + 1
    dark = np.zeros(count)
    before_joints = [dark, *(shape.expand(shape.length, step, count) for shape in shapes)]
    after_joints = [*(shape.expand(0.0, step, count) for shape in shapes), dark]
    jumps = abs(np.subtract(after_joints, before_joints)).max(axis=0)
    bounds = np.max([shape.bound_expansion(step, count) for shape in shapes], axis=0)
    continuous = itertools.takewhile(bool, jumps <= _SMALLEST_JUMP * bounds)
    return len(list(continuous)) + 1
