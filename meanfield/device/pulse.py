"""Microwave pulses, and the smooth stretches into which a train of them falls."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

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

# A window is Σ_m coefficient_m cos(2π m t / duration). Each is 0 at both ends and 1 in the middle.
_WINDOWS = {"blackman": (0.42, -0.5, 0.08), "sin4": (0.375, -0.5, 0.125)}
ENVELOPES = ("square", "sin2", *_WINDOWS)


class Piece(NamedTuple):
    """From `start` to `stop` an envelope is Σ_m cosines[m]·cos(m·frequency·(t − start))."""

    start: float
    stop: float
    cosines: tuple[float, ...]
    frequency: float


@dataclass(frozen=True, kw_only=True)
class Pulse:
    """H = Σ_j rabi · weight_j · s(t) · e^{i(phase − ωt)} c†_j a_j + h.c.

    In e^{−iωt}, t counts from the start of the run. `region` sets the weights: "all", "left"
    (j ≤ N/2), "right" (j > N/2), or a list of real or complex numbers over one wire or over all
    of them. Only the `wires` named are lit (by default, all). The envelope s peaks at 1: "square";
    "sin2", which rises and falls as sin² over `ramp` (by default, half the duration);
    "blackman"; or "sin4", which is sin⁴(πt/duration).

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
            region=check_each("pulse.region", self.region, check_complex)
            if is_list(self.region)
            else check_choice("pulse.region", self.region, ("all", "left", "right")),
            phase=check_real("pulse.phase", self.phase),
            envelope=check_choice("pulse.envelope", self.envelope, ENVELOPES),
        )
        if self.wires is not None:
            named = check_each("pulse.wires", self.wires, lambda k, v: check_integer(k, v, least=1))
            wires = named if isinstance(named, tuple) else (named,)
            if not wires or len(set(wires)) < len(wires):
                raise refuse("pulse.wires", "a wire, or a list of different wires", list(wires))
            store(self, wires=wires)
        if self.ramp is not None:
            store(self, ramp=check_real("pulse.ramp", self.ramp))
            if self.envelope != "sin2":
                rule = f'left out when the envelope is "{self.envelope}"'
                raise refuse("pulse.ramp", rule, self.ramp, 'Set envelope = "sin2".')
            if not 0 <= self.ramp <= self.duration / 2:
                rule = f"between 0 and half the duration ({self.duration / 2:g})"
                raise refuse("pulse.ramp", rule, self.ramp)

        for key, length in (("pulse.duration", self.duration), ("pulse.ramp", self.ramp)):
            if length and length < 1 / LARGEST:
                raise refuse(key, f"0, or at least {1 / LARGEST:g}", length)

    @classmethod
    def wait(cls, duration: float) -> Pulse:
        """A time with the microwaves off."""
        return cls(rabi=0.0, omega=0.0, duration=check_not_negative("pulse.wait", duration))

    @property
    def area(self) -> float:
        """rabi·∫s dt: rabi times T (square), T − ramp (sin2), 0.42 T (blackman) or 3T/8 (sin4)."""
        return self.rabi * sum(p.cosines[0] * (p.stop - p.start) for p in self.split_envelope())

    def split_envelope(self) -> list[Piece]:
        """The envelope as analytic pieces, timed from the start of the pulse. None is empty."""
        length = self.duration
        if length == 0:
            return []
        if self.envelope in _WINDOWS:
            return [Piece(0.0, length, _WINDOWS[self.envelope], 2 * math.pi / length)]
        ramp = length / 2 if self.ramp is None else self.ramp
        if self.envelope == "square" or ramp == 0:
            return [Piece(0.0, length, (1.0,), 0.0)]
        pieces = [
            Piece(0.0, ramp, (0.5, -0.5), math.pi / ramp),
            Piece(ramp, length - ramp, (1.0,), 0.0),
            Piece(length - ramp, length, (0.5, 0.5), math.pi / ramp),
        ]
        return [piece for piece in pieces if piece.stop > piece.start]


@dataclass(frozen=True, eq=False)
class Segment:
    """A stretch of the run in which the drive is analytic, timed from the start of the run.

    H = envelope(t) · e^{−iωt} Σ_j amplitudes_j c†_j a_j + h.c., for start ≤ t ≤ stop.
    `amplitudes` runs over the sites of all the wires, and holds the Rabi rate and the phase.
    """

    start: float
    stop: float
    omega: float
    amplitudes: NDArray[np.complex128]
    cosines: tuple[float, ...]
    frequency: float

    @property
    def is_flat(self) -> bool:
        """Whether the envelope is 1 throughout."""
        return len(self.cosines) == 1

    def envelope(self, time: ArrayLike) -> NDArray[np.float64]:
        """Σ_m cosines[m]·cos(m·frequency·(time − start))."""
        angle = self.frequency * (np.asarray(time, dtype=float) - self.start)
        harmonics = np.cos(np.multiply.outer(angle, np.arange(len(self.cosines))))
        return np.asarray(harmonics @ self.cosines)
