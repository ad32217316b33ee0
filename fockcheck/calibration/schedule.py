"""A schedule as users see it: for each pulse, what to set and when."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from tabulate import tabulate

from fockcheck.algebra.majoranas import majorana_name
from fockcheck.calibration.hardware import Hardware
from fockcheck.calibration.tuning import Tuning
from meanfield.device import Pulse
from meanfield.support.arrays import Complexes
from meanfield.support.wording import format_number

_HALVES = ("left", "right")


class Beam(NamedTuple):
    """The peak Rabi rate, and the phase in radians, on the left or right `half` of a wire."""

    wire: int
    half: str
    rabi: float
    phase: float


@dataclass(frozen=True, kw_only=True)
class ScheduledPulse:
    """One `operation` as microwaves. `pulse` is the same in the form of a device file.

    In the "slow" regime it goes through the probe's `level`, counted from 1 at the lowest. In the
    "fast" one it goes through all of them. `shift` is ω minus the energy of that level or mode.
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


def name_pulse(coupling: Complexes) -> str:
    """The pulse as it would be written in a program.

    >>> name_pulse(np.array([0, 1, 0, -1]) / 2**0.5), name_pulse(np.array([0.6, 0.8]))
    ('R[1] - R[2]', '0.6*L[1] + 0.8*R[1]')
    """
    sizes = {index: f"{abs(coupling[index]):.4g}*" for index in np.flatnonzero(coupling).tolist()}
    is_even = len(set(sizes.values())) == 1
    terms = [
        f"{'-+'[bool(coupling[index].real > 0)]} {'' if is_even else size}{majorana_name(index)}"
        for index, size in sizes.items()
    ]
    return " ".join(terms).removeprefix("+ ")


def build_schedule(hardware: Hardware, tunings: Sequence[Tuning], names: Sequence[str]) -> Schedule:
    """The pulses one after another, with no pause."""
    schedule, clock = [], 0.0
    for tuning, name in zip(tunings, names, strict=True):
        line, beams = tuning.line, _list_beams(tuning.amplitudes)
        pulse = replace(tuning.envelope.build_pulse(tuning.duration), omega=tuning.omega)
        rabi, wires = max(beam.rabi for beam in beams), sorted({beam.wire for beam in beams})
        if len(beams) == 1:
            pulse = replace(pulse, rabi=rabi, wires=wires, region=beams[0].half)
        else:
            weights = np.zeros(2 * hardware.wires, complex)
            weights[tuning.amplitudes != 0] = [cmath.rect(b.rabi / rabi, b.phase) for b in beams]
            pulse = replace(
                pulse, rabi=rabi, wires=wires, region=(weights @ hardware.halves).tolist()
            )
        level = line.levels[0] + 1 if line.regime == "slow" else None
        schedule.append(
            ScheduledPulse(
                operation=name,
                start=clock,
                regime=line.regime,
                level=level,
                shift=tuning.omega - line.energy,
                beams=beams,
                pulse=pulse,
            )
        )
        clock += pulse.duration
    return tuple(schedule)


def _list_beams(amplitudes: Complexes) -> tuple[Beam, ...]:
    """The lit half-wires. A pulse's common phase is free, so the first gets the phase 0."""
    lit = np.flatnonzero(amplitudes).tolist()
    phases = np.angle(amplitudes * amplitudes[lit[0]].conjugate())
    phases[lit[0]] = 0
    return tuple(
        Beam(
            index // 2 + 1, _HALVES[index % 2], float(abs(amplitudes[index])), float(phases[index])
        )
        for index in lit
    )


def format_omega(omega: float, duration: float) -> str:
    """A frequency, to 1e-4 radians over the duration."""
    return format_number(omega, 10.0 ** -(math.ceil(math.log10(duration)) + 4))


def count_turns(beam: Beam, digits: int) -> float:
    """The phase over π, rounded, from above −1 to 1."""
    turns = round(beam.phase / math.pi, digits) + 0.0
    return 1.0 if turns == -1 else turns


def format_schedule(schedule: Schedule) -> str:
    """A table with a row for each lit half-wire of each pulse."""
    rows = []
    for entry in schedule:
        pulse = entry.pulse
        ramp = "" if pulse.ramp is None else f", ramp {pulse.ramp:.5g}"
        shared = [
            entry.operation,
            f"{entry.start:.6g}",
            f"{pulse.duration:.6g}",
            pulse.envelope + ramp,
            str(entry.level or "fast"),
            format_omega(pulse.omega, pulse.duration),
        ]
        for place, beam in enumerate(entry.beams):
            own = [f"{beam.wire} {beam.half}", f"{beam.rabi:.5g}", f"{count_turns(beam, 4):g}"]
            rows.append([*([""] * len(shared) if place else shared), *own])
    headers = [
        "pulse",
        "start",
        "duration",
        "envelope",
        "level",
        "omega",
        "half",
        "rabi",
        "phase/pi",
    ]
    return tabulate(rows, headers, disable_numparse=True)


def list_columns(schedules: Sequence[tuple[str, Schedule]], title: str) -> dict[str, list[Any]]:
    """The columns of a CSV file, with a row for each lit half-wire of each pulse."""
    keys = ["operation", "start", "duration", "regime", "level", "omega", "envelope", "ramp"]
    rows = [
        [name, number, *map(entry.to_dict().__getitem__, keys), *beam]
        for name, schedule in schedules
        for number, entry in enumerate(schedule, start=1)
        for beam in entry.beams
    ]
    names = [title, "pulse", *keys, *Beam._fields]
    return {name: [row[place] for row in rows] for place, name in enumerate(names)}
