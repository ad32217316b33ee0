"""Microwave pulses, and the smooth stretches into which a train of them falls."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanfield.device.envelopes import ENVELOPES, Piece
from meanfield.device.shapes import CosineSeries, Shape
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.checks import (
    LARGEST,
    check_choice,
    check_complex,
    check_each,
    check_integer,
    check_not_negative,
    check_real,
    is_list,
    refuse,
    store,
)

_REGIONS = ("all", "left", "right")
_POINTS_TO_DRAW_A_CURVE = 41


class CosinePiece(NamedTuple):
    """From `start` to `stop` an envelope is Σ_m cosines[m]·cos(m·frequency·(t − start))."""

    start: float
    stop: float
    cosines: tuple[float, ...]
    frequency: float


@dataclass(frozen=True, kw_only=True)
class Pulse:
    """One microwave pulse: H = Σ_j rabi · weight_j · s(t) · e^{i(phase − ωt)} c†_j a_j + h.c.

    In e^{−iωt}, t counts from the start of the run. ħ = 1, so rates are in the device's unit of
    energy, and times in its inverse.

    Attributes:
        rabi: The Rabi rate at the peak of the envelope, on a site of weight 1.
        omega: The frequency ω of the drive.
        duration: How long the pulse lasts, which may be 0.
        region: The weights: "all", "left" (j ≤ N/2), "right" (j > N/2), or a list of real or
            complex numbers over one wire or over all of them.
        wires: The wire or wires that are lit, counted from 1. By default, all.
        phase: The phase of the drive, in radians.
        envelope: The shape s(t), which peaks at 1: "square"; "sin2", which rises and falls as sin²
            over `ramp`; "blackman"; or "sin4", which is sin⁴(πt/duration).
        ramp: The time that "sin2" takes to rise, and again to fall. It is at most half the
            duration, which is the default.

    Raises:
        InputError: If a value breaks its rule. The message names the key.

    Examples:
        >>> Pulse(rabi=0.5, omega=0, duration=10, envelope="sin2", ramp=2).area
        4.0
    """

    rabi: float
    omega: float
    duration: float
    region: str | Sequence[complex] = "all"
    wires: int | Sequence[int] | None = None
    phase: float = 0.0
    envelope: str = "square"
    ramp: float | None = None

    def __post_init__(self) -> None:
        store(
            self,
            rabi=check_real("pulse.rabi", self.rabi),
            omega=check_real("pulse.omega", self.omega),
            duration=check_not_negative("pulse.duration", self.duration),
            region=_check_region(self.region),
            phase=check_real("pulse.phase", self.phase),
            envelope=check_choice("pulse.envelope", self.envelope, ENVELOPES),
        )
        if self.wires is not None:
            store(self, wires=_check_wires(self.wires))
        if self.ramp is not None:
            store(self, ramp=_check_ramp(self.ramp, self.envelope, self.duration))
        # The rate at which an envelope changes is the inverse of these, and must not overflow.
        for key, length in (("pulse.duration", self.duration), ("pulse.ramp", self.ramp)):
            if length and length < 1 / LARGEST:
                raise refuse(key, f"0, or at least {1 / LARGEST:g}", length)

    @classmethod
    def wait(cls, duration: float) -> Pulse:
        """A time with the microwaves off.

        Args:
            duration: How long to wait, in the inverse of the device's unit of energy.

        Returns:
            A pulse whose Rabi rate is 0.

        Raises:
            InputError: If the duration is negative, or is not a finite real number.
        """
        return cls(rabi=0.0, omega=0.0, duration=check_not_negative("pulse.wait", duration))

    @property
    def area(self) -> float:
        """rabi·∫s dt: rabi times T (square), T − ramp (sin2), 0.42 T (blackman) or 3T/8 (sin4)."""
        areas = (shape.mean * (stop - start) for start, stop, shape in list_pieces(self))
        return self.rabi * sum(areas)

    def split_envelope(self) -> list[CosinePiece | Piece]:
        """The envelope as smooth pieces, timed from the start of the pulse.

        Returns:
            The pieces in order, none of which is empty. Those of the four envelopes above are
            named tuples (start, stop, cosines, frequency), on which the envelope is
            Σ_m cosines[m]·cos(m·frequency·(t − start)). A piece that is no cosine series is
            (start, stop, shape), on which it is shape.evaluate(t − start).
        """
        return [_spell_out_cosines(piece) for piece in list_pieces(self)]


def list_pieces(pulse: Pulse) -> list[Piece]:
    """The smooth pieces of a pulse's envelope, of whatever shape, timed from its start."""
    if pulse.duration == 0:
        return []
    ramp = pulse.duration / 2 if pulse.ramp is None else pulse.ramp
    return ENVELOPES[pulse.envelope].split(pulse.duration, ramp)


def trace_envelope(pulse: Pulse, points: int = _POINTS_TO_DRAW_A_CURVE) -> tuple[Reals, Reals]:
    """Times from the start of a pulse, and its envelope there, for a drawing.

    Each curved piece gets so many evenly spaced points, and each flat one its two ends.

    Examples:
        >>> times, values = trace_envelope(Pulse(rabi=1, omega=0, duration=2, envelope="sin4"), 5)
        >>> times.tolist(), values.round(6).tolist()
        ([0.0, 0.5, 1.0, 1.5, 2.0], [0.0, 0.25, 1.0, 0.25, 0.0])
    """
    times: list[float] = []
    values: list[float] = []
    for start, stop, shape in list_pieces(pulse):
        elapsed = np.linspace(0, stop - start, 2 if shape.is_flat else points)
        times.extend(start + elapsed)
        values.extend(shape.evaluate(elapsed))
    return np.array(times), np.array(values)


def _spell_out_cosines(piece: Piece) -> CosinePiece | Piece:
    start, stop, shape = piece
    if isinstance(shape, CosineSeries):
        return CosinePiece(start, stop, shape.coefficients, shape.frequency)
    return piece


def _check_region(region: object) -> object:
    if is_list(region):
        return check_each("pulse.region", region, check_complex)
    return check_choice("pulse.region", region, _REGIONS)


def _check_wires(value: object) -> tuple[int, ...]:
    named = check_each("pulse.wires", value, lambda key, wire: check_integer(key, wire, least=1))
    wires = named if isinstance(named, tuple) else (named,)
    if not wires or len(set(wires)) < len(wires):
        raise refuse("pulse.wires", "a wire, or a list of different wires", list(wires))
    return wires


def _check_ramp(value: object, envelope: str, duration: float) -> float:
    ramp = check_real("pulse.ramp", value)
    if not ENVELOPES[envelope].takes_ramp:
        ramped = " or ".join(f'"{name}"' for name, kind in ENVELOPES.items() if kind.takes_ramp)
        rule = f'left out when the envelope is "{envelope}"'
        raise refuse("pulse.ramp", rule, ramp, f"Set envelope = {ramped}.")
    if not 0 <= ramp <= duration / 2:
        raise refuse("pulse.ramp", f"between 0 and half the duration ({duration / 2:g})", ramp)
    return ramp


@dataclass(frozen=True, eq=False)
class Segment:
    """A stretch of the run in which the drive is smooth, timed from the start of the run.

    H = envelope(t) · e^{−iωt} Σ_j amplitudes_j c†_j a_j + h.c., for start ≤ t ≤ stop.
    `amplitudes` runs over the sites of all the wires, and holds the Rabi rate and the phase.
    `shape` is the envelope as a function of t − start.
    """

    start: float
    stop: float
    omega: float
    amplitudes: Complexes
    shape: Shape

    @property
    def is_flat(self) -> bool:
        """Whether the envelope is 1 throughout."""
        return self.shape.is_flat

    def envelope(self, time: ArrayLike) -> Reals:
        """The envelope at one or more times of the run."""
        return self.shape.evaluate(np.asarray(time, dtype=float) - self.start)

    @property
    def cosines(self) -> tuple[float, ...]:
        """The c_m of an envelope that is Σ_m c_m cos(m·frequency·(t − start))."""
        return self._get_cosine_series().coefficients

    @property
    def frequency(self) -> float:
        """The lowest frequency of that series."""
        return self._get_cosine_series().frequency

    def _get_cosine_series(self) -> CosineSeries:
        if not isinstance(self.shape, CosineSeries):
            raise AttributeError("this envelope is no cosine series: use `envelope` or `shape`")
        return self.shape


def list_segments(pulse: Pulse, amplitudes: Complexes, clock: float) -> list[Segment]:
    """The segments of a pulse that begins at the time `clock` of the run."""
    segments = []
    for piece in list_pieces(pulse):
        start = clock + piece.start
        stop = clock + piece.stop
        shape = piece.shape
        # Rounding may lengthen a piece, and only a periodic shape keeps its bounds past its end.
        if not isinstance(shape, CosineSeries) and stop > start:
            shape = shape.stretch(stop - start)
        segments.append(Segment(start, stop, pulse.omega, amplitudes, shape))
    return segments
