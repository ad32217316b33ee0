"""The results of `simulate`."""

from __future__ import annotations

from dataclasses import dataclass, field
from textwrap import indent
from typing import TYPE_CHECKING, Any

import numpy as np
from tabulate import tabulate

from fockcheck.calibration.budget import describe_limit
from fockcheck.calibration.schedule import Schedule, format_schedule, list_columns
from fockcheck.engines.channel import list_paulis
from fockcheck.simulation.diagram import Panel, draw_panels
from fockcheck.simulation.robustness import Curves
from meanfield.device import Device, save_device
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.destinations import check_destination
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, number_paths
from meanfield.support.plotting import CurveResult
from meanfield.support.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_QUBITS_IN_JSON = 4
_PROCESS_TERMS_SHOWN = 4
_SMALLEST_SHOWN = 1e-12
_SCAN_TITLES = {"amplitude": "rabi off by", "detuning": "omega off by", "disorder": "mu within"}


@dataclass(frozen=True, kw_only=True, eq=False)
class SimulatedGate(Result):
    """One claim on the device. `expected` is False for a `refute` line.

    `fidelity` is the entanglement fidelity to the right side on the `space`, within `error`, and
    `ideal_fidelity` is that of perfect pulses. `budget` splits 1 − fidelity by cause. `limit` is
    the cause that kept the pulses from the infidelity asked for, or None. `process` is χ in
    Σ_PQ χ_PQ P ρ Q over `paulis`. `device` holds the pulses and a start state, from which
    `evolve` ends with `occupation` and `probe_atoms`.
    """

    name: str
    expected: bool
    space: str
    fidelity: float
    error: float
    ideal_fidelity: float
    leakage: float
    budget: dict[str, float]
    limit: str | None
    is_met: bool
    schedule: Schedule
    process: Complexes = field(repr=False)
    device: Device = field(repr=False)
    occupation: Reals
    probe_atoms: float
    robustness: Curves | None

    @property
    def duration(self) -> float:
        return self.device.duration

    @property
    def paulis(self) -> list[str]:
        return list_paulis((len(self.process).bit_length() - 1) // 2)

    def __str__(self) -> str:
        weights = np.diag(self.process).real
        largest = np.argsort(-weights.round(12), kind="stable")[:_PROCESS_TERMS_SHOWN]
        terms = [
            f"{self.paulis[k]} {weights[k]:.3g}" for k in largest if weights[k] > _SMALLEST_SHOWN
        ]
        causes = [
            f"{cause.replace('_', ' ')} {format_chance(value)}"
            for cause, value in self.budget.items()
            if cause != "claim" or abs(value) > _SMALLEST_SHOWN
        ]
        where = "code space" if self.space == "code" else "whole manifold"
        lines = [
            f"1 - F = {format_chance(1 - self.fidelity)} (to {self.error:.0e}) on the {where}, "
            f"leakage {format_chance(self.leakage)}, duration {self.duration:.6g}",
            f"error budget: {', '.join(causes)}",
            f"largest on the diagonal of the process matrix: {', '.join(terms) or 'none'}",
        ]
        if self.ideal_fidelity < 1 - _SMALLEST_SHOWN:
            ideal = round(self.ideal_fidelity, 12)
            lines.append(
                f"the sequence is not this gate: perfect pulses would give F = {ideal:.12g}"
            )
        elif not self.expected:
            lines.append("the two sides differ at most by a scalar here, which F does not see")
        if self.limit:
            lines += describe_limit(self.limit, self.budget)
        lines.append(format_schedule(self.schedule))
        for kind, points in (self.robustness or {}).items():
            sizes = [_SCAN_TITLES[kind], *(f"{size:.3g}" for size, _ in points)]
            values = ["1 - F", *(format_chance(value) for _, value in points)]
            lines += ["", tabulate([sizes, values], tablefmt="plain", disable_numparse=True)]
        status = "met" if self.is_met else "MISSED"
        title = f'{status:8}{"claim" if self.expected else "refute"} "{self.name}"'
        return "\n".join([title, indent("\n".join(lines), "  ")])

    def to_dict(self) -> dict[str, Any]:
        process = None
        if len(self.process) <= 4**_MOST_QUBITS_IN_JSON:
            parts = {"re": self.process.real.tolist(), "im": self.process.imag.tolist()}
            process = {"paulis": self.paulis, **parts}
        plain = ("name", "expected", "space", "fidelity", "error", "ideal_fidelity", "leakage")
        return {
            **{key: getattr(self, key) for key in (*plain, "duration", "budget", "limit")},
            "met": self.is_met,
            "schedule": [entry.to_dict() for entry in self.schedule],
            "process": process,
            "replay": {
                "start": self.device.start.state,
                "occupation": self.occupation.tolist(),
                "probe_atoms": self.probe_atoms,
            },
            "robustness": self.robustness,
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation(CurveResult):
    """The `claims` that were simulated, and the name and reason of each that was `skipped`."""

    engine: str
    infidelity: float
    claims: tuple[SimulatedGate, ...]
    skipped: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]

    @property
    def is_met(self) -> bool:
        """Whether each claim reached the infidelity; a `refute` must, for what it really is."""
        return all(claim.is_met for claim in self.claims)

    def __str__(self) -> str:
        met = sum(claim.is_met for claim in self.claims)
        ending = [
            *(f'{"skipped":8}"{name}": {reason}' for name, reason in self.skipped),
            *(f"Note: {note}" for note in self.notes),
            f"Target 1 - F <= {self.infidelity:g}, {self.engine} engine: {met} met, "
            f"{len(self.claims) - met} missed, {len(self.skipped)} skipped.",
        ]
        return "\n\n".join([*map(str, self.claims), "\n".join(ending)])

    def to_dict(self) -> dict[str, Any]:
        return {
            "engine": self.engine,
            "infidelity": self.infidelity,
            "met": self.is_met,
            "claims": [claim.to_dict() for claim in self.claims],
            "skipped": [{"name": name, "reason": reason} for name, reason in self.skipped],
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        return list_columns([(claim.name, claim.schedule) for claim in self.claims], "claim")

    def draw(self) -> Figure:
        """A timing diagram of each claim, with its robustness below if that was asked for."""
        panels = [
            Panel(f"{c.name}:  1 − F = {format_chance(1 - c.fidelity)}", c.schedule, c.robustness)
            for c in self._require_claims()
        ]
        return draw_panels(panels)

    def save_devices(self, path: FilePath) -> list[str]:
        """Write the device files that replay the claims, and return their names.

        One claim goes to `path`. With several, gate.toml becomes gate-1.toml, gate-2.toml, ….
        """
        claims = self._require_claims()
        names = number_paths(path, len(claims))
        for name in names:
            check_destination(name)
        for claim, name in zip(claims, names, strict=True):
            save_device(claim.device, name)
        return names

    def _require_claims(self) -> tuple[SimulatedGate, ...]:
        if not self.claims:
            remedy = "Run it without output files to see why the claims are skipped."
            raise InputError("there is no schedule to write: no claim was simulated", remedy)
        return self.claims


def format_chance(value: float) -> str:
    """A probability, with what is only rounding shown as 0.

    >>> format_chance(0.25), format_chance(3.14159e-5), format_chance(2e-16)
    ('0.25', '3.14e-05', '0')
    """
    if abs(value) < _SMALLEST_SHOWN:
        return "0"
    return f"{value:.4g}" if abs(value) >= 0.01 else f"{value:.2e}"
