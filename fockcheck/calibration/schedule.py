"""A schedule as users see it: for each pulse, what to set and when."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fockcheck.algebra.majoranas import majorana_name
from fockcheck.calibration.tuning import Tuning
from fockcheck.engines.solved import SolvedDevice
from meanfield.device import Pulse
from meanfield.support.arrays import Complexes

HALVES = ("left", "right")


class Beam(NamedTuple):
    """The light on one half of a wire.

    Attributes:
        wire: The wire, counted from 1.
        half: "left" or "right".
        rabi: The peak Rabi rate, in the device's unit of energy.
        phase: In radians, relative to the pulse's first beam.
    """

    wire: int
    half: str
    rabi: float
    phase: float


@dataclass(frozen=True, kw_only=True)
class ScheduledPulse:
    """One operation as microwaves.

    Attributes:
        operation: What it does, such as "L[2] + L[3]" or "wire 1 to g-".
        start: When it begins, in 1 / the device's unit of energy.
        regime: "slow" if it goes through one level of the probe, and "fast" if through all.
        level: That level, counted from 1 at the lowest, or None in the fast regime.
        shift: ω minus the energy of that level, or of the fast regime's mode.
        beams: The light on each lit half-wire.
        pulse: The same, in the form of a device file.
    """

    operation: str
    start: float
    regime: str
    level: int | None
    shift: float
    beams: tuple[Beam, ...]
    pulse: Pulse

    def to_dict(self) -> dict[str, Any]:
        pulse = self.pulse
        return {
            "operation": self.operation,
            "start": self.start,
            "duration": pulse.duration,
            "regime": self.regime,
            "level": self.level,
            "omega": pulse.omega,
            "shift": self.shift,
            "envelope": pulse.envelope,
            "ramp": pulse.ramp,
            "beams": [beam._asdict() for beam in self.beams],
        }


Schedule = tuple[ScheduledPulse, ...]


def measure_duration(schedule: Schedule) -> float:
    return schedule[-1].start + schedule[-1].pulse.duration


def name_pulse(coupling: Complexes) -> str:
    """The pulse as it would be written in a program.

    Examples:
        >>> name_pulse(np.array([0, 1, 0, -1]) / 2**0.5), name_pulse(np.array([0.6, 0.8]))
        ('R[1] - R[2]', '0.6*L[1] + 0.8*R[1]')
    """
    sizes = {end: f"{abs(coupling[end]):.4g}" for end in np.flatnonzero(coupling).tolist()}
    are_sizes_equal = len(set(sizes.values())) == 1
    terms = []
    for end, size in sizes.items():
        sign = "+" if coupling[end].real > 0 else "-"
        factor = "" if are_sizes_equal else f"{size}*"
        terms.append(f"{sign} {factor}{majorana_name(end)}")
    return " ".join(terms).removeprefix("+ ")


def build_schedule(
    solved: SolvedDevice, tunings: Sequence[Tuning], names: Sequence[str]
) -> Schedule:
    """The pulses one after another, with no pause."""
    schedule = []
    clock = 0.0
    for tuning, name in zip(tunings, names, strict=True):
        line = tuning.line
        beams = _list_beams(tuning.amplitudes)
        entry = ScheduledPulse(
            operation=name,
            start=clock,
            regime=line.regime,
            level=line.levels[0] + 1 if line.regime == "slow" else None,
            shift=tuning.omega - line.energy,
            beams=beams,
            pulse=_build_pulse(solved, tuning, beams),
        )
        schedule.append(entry)
        clock += tuning.duration
    return tuple(schedule)


def _list_beams(amplitudes: Complexes) -> tuple[Beam, ...]:
    """The lit half-wires. A pulse's common phase is free, so the first gets the phase 0."""
    lit = np.flatnonzero(amplitudes).tolist()
    phases = np.angle(amplitudes * amplitudes[lit[0]].conjugate())
    phases[lit[0]] = 0
    beams = []
    for index in lit:
        wire, half = divmod(index, 2)
        rabi = float(abs(amplitudes[index]))
        beams.append(Beam(wire + 1, HALVES[half], rabi, float(phases[index])))
    return tuple(beams)


def _build_pulse(solved: SolvedDevice, tuning: Tuning, beams: Sequence[Beam]) -> Pulse:
    """One half-wire is named as the region. Several need a weight for every site."""
    rabi = max(beam.rabi for beam in beams)
    region: str | list[complex] = beams[0].half
    if len(beams) > 1:
        weights = np.zeros(2 * solved.wires, complex)
        weights[tuning.amplitudes != 0] = [
            cmath.rect(beam.rabi / rabi, beam.phase) for beam in beams
        ]
        region = (weights @ solved.halves).tolist()
    return replace(
        tuning.envelope.build_pulse(tuning.duration),
        rabi=rabi,
        omega=tuning.omega,
        wires=sorted({beam.wire for beam in beams}),
        region=region,
    )
