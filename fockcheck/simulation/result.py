"""The results of `simulate`."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fockcheck.calibration.budget import describe_limit
from fockcheck.calibration.schedule import Schedule
from fockcheck.engines.channel import list_paulis
from fockcheck.simulation.diagram import Panel, describe_miss, draw_panels
from fockcheck.simulation.robustness import Curves
from fockcheck.simulation.wording import (
    ROUNDING,
    ROUNDING_DECIMALS,
    format_chance,
    format_indented,
    list_columns,
    tabulate_schedule,
)
from meanfield.device import Device, save_device
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.destinations import check_destination
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, number_paths
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult
from meanfield.support.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_QUBITS_IN_JSON = 4
_PROCESS_TERMS_SHOWN = 4
_STATUS_WIDTH = 8
_SCAN_TITLES = {"amplitude": "rabi off by", "detuning": "omega off by", "disorder": "mu within"}


@dataclass(frozen=True, kw_only=True, eq=False)
class SimulatedGate(Result):
    """One claim, calibrated and run on the device.

    Attributes:
        name: The claim's name.
        expected: False for a `refute` line.
        space: The states on which it is scored: "code", or "manifold" for all the ground states.
        fidelity: The entanglement fidelity F to the claim's right side, with the probe traced out.
        error: The numerical accuracy of `fidelity`.
        ideal_fidelity: The fidelity that perfect pulses would have.
        leakage: The mean chance of ending outside the space, or with a bulk excitation.
        budget: The parts of 1 − F: "splitting", "level_spacing", "gap" and "claim".
        limit: The cause that kept the pulses from the infidelity asked for, or None.
        is_met: Whether 1 − F is within the infidelity. For a `refute` line, whether the pulses
            are that near to the gate that they stand for.
        schedule: The pulses in time order. Each has its `operation`, `start`, `regime`, `level`,
            `shift` and `beams`, and its `pulse` in the form of a device file.
        process: χ in ρ → Σ_PQ χ_PQ P ρ Q, where P and Q run over `paulis`.
        device: The device with these pulses and a start state, which `evolve` replays.
        occupation: The <g†g> of each wire at the end of that replay.
        probe_atoms: The mean number of probe atoms at the end of that replay.
        robustness: If it was asked for, pairs of a size and 1 − F for "amplitude" (a share of
            each Rabi rate), and for "detuning" and "disorder" (in the device's unit of energy).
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
        """The time that the pulses take, in 1 / the device's unit of energy."""
        return self.device.duration

    @property
    def paulis(self) -> list[str]:
        """The Pauli strings that label the rows and columns of `process`, with qubit 1 first."""
        qubits = round(math.log(len(self.process), 4))
        return list_paulis(qubits)

    def __str__(self) -> str:
        body: list[str | Table] = [*self._describe(), tabulate_schedule(self.schedule)]
        for table in self._tabulate_robustness():
            body += ["", table]
        return f"{self._format_title()}\n{format_indented(body)}"

    def _lay_out(self) -> list[Block]:
        tables = [tabulate_schedule(self.schedule), *self._tabulate_robustness()]
        return [self._format_title(), *self._describe(), *tables]

    def _format_title(self) -> str:
        status = "met" if self.is_met else "MISSED"
        keyword = "claim" if self.expected else "refute"
        return f'{status:{_STATUS_WIDTH}}{keyword} "{self.name}"'

    def _describe(self) -> list[str]:
        where = "code space" if self.space == "code" else "whole manifold"
        lines = [
            f"1 - F = {format_chance(1 - self.fidelity)} (to {self.error:.0e}) on the {where}, "
            f"leakage {format_chance(self.leakage)}, duration {self.duration:.6g}",
            f"error budget: {self._format_budget()}",
            f"largest on the diagonal of the process matrix: {self._format_process()}",
        ]
        if self.ideal_fidelity < 1 - ROUNDING:
            ideal = f"{round(self.ideal_fidelity, ROUNDING_DECIMALS):.{ROUNDING_DECIMALS}g}"
            lines.append(f"the sequence is not this gate: perfect pulses would give F = {ideal}")
        elif not self.expected:
            lines.append("the two sides differ at most by a scalar here, which F does not see")
        if self.limit:
            lines += describe_limit(self.limit, self.budget)
        return lines

    def _format_budget(self) -> str:
        return ", ".join(
            f"{cause.replace('_', ' ')} {format_chance(part)}"
            for cause, part in self.budget.items()
            if cause != "claim" or abs(part) > ROUNDING
        )

    def _format_process(self) -> str:
        weights = np.diag(self.process).real
        # Weights that differ only by rounding keep the order of `paulis`.
        largest_first = np.argsort(-weights.round(ROUNDING_DECIMALS), kind="stable")
        shown = [k for k in largest_first[:_PROCESS_TERMS_SHOWN] if weights[k] > ROUNDING]
        return ", ".join(f"{self.paulis[k]} {weights[k]:.3g}" for k in shown) or "none"

    def _tabulate_robustness(self) -> list[Table]:
        tables = []
        for kind, points in (self.robustness or {}).items():
            sizes = [_SCAN_TITLES[kind], *(f"{size:.3g}" for size, _ in points)]
            infidelities = ["1 - F", *(format_chance(value) for _, value in points)]
            tables.append(Table([sizes, infidelities]))
        return tables

    def to_dict(self) -> dict[str, Any]:
        process = None
        if len(self.process) <= 4**_MOST_QUBITS_IN_JSON:
            process = {
                "paulis": self.paulis,
                "re": self.process.real.tolist(),
                "im": self.process.imag.tolist(),
            }
        return {
            "name": self.name,
            "expected": self.expected,
            "space": self.space,
            "fidelity": self.fidelity,
            "error": self.error,
            "ideal_fidelity": self.ideal_fidelity,
            "leakage": self.leakage,
            "duration": self.duration,
            "budget": self.budget,
            "limit": self.limit,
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
    """What `simulate` found. Its plot is a timing diagram, and its CSV file holds the schedules.

    Attributes:
        engine: The name of the engine that ran the pulses.
        infidelity: The largest 1 − F that was allowed.
        claims: The claims that were simulated, in order. An operator or a `Synthesis` makes one.
        skipped: The name of each other claim, and the reason that it was not simulated.
        notes: What was changed in the device, and any approximation or doubt.
    """

    engine: str
    infidelity: float
    claims: tuple[SimulatedGate, ...]
    skipped: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]

    @property
    def is_met(self) -> bool:
        """Whether every claim that was simulated met its target."""
        return all(claim.is_met for claim in self.claims)

    def __str__(self) -> str:
        return "\n\n".join([*map(str, self.claims), "\n".join(self._conclude())])

    def _lay_out(self) -> list[Block]:
        blocks = [block for claim in self.claims for block in claim._lay_out()]
        return [*blocks, *self._conclude()]

    def _conclude(self) -> list[str]:
        met = sum(claim.is_met for claim in self.claims)
        return [
            *(f'{"skipped":{_STATUS_WIDTH}}"{name}": {reason}' for name, reason in self.skipped),
            *(f"Note: {note}" for note in self.notes),
            f"Target 1 - F <= {self.infidelity:g}, {self.engine} engine: {met} met, "
            f"{len(self.claims) - met} missed, {len(self.skipped)} skipped.",
        ]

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
        """Draw a timing diagram of each claim, with its robustness below if that was asked for.

        Returns:
            A new figure. A diagram whose target was missed says so above its pulses.

        Raises:
            InputError: If no claim was simulated, or there are too many for one figure.
        """
        panels = [
            Panel(
                title=f"{gate.name}:  1 − F = {format_chance(1 - gate.fidelity)}",
                schedule=gate.schedule,
                warning=self._describe_miss(gate),
                robustness=gate.robustness,
            )
            for gate in self._require_claims()
        ]
        return draw_panels(panels)

    def _describe_miss(self, gate: SimulatedGate) -> str:
        if gate.is_met:
            return ""
        if gate.expected:
            return describe_miss(1 - gate.fidelity, self.infidelity)
        # A `refute` line is held to the gate that its pulses stand for, not to its right side.
        reached = 1 - gate.fidelity - gate.budget["claim"]
        return describe_miss(reached, self.infidelity, quantity="1 − F to perfect pulses")

    def save_devices(self, path: FilePath) -> list[str]:
        """Write the device files with which `evolve` replays the claims.

        Args:
            path: The file for one claim. With several, gate.toml becomes gate-1.toml,
                gate-2.toml and so on.

        Returns:
            The names of the files, in the order of `claims`.

        Raises:
            InputError: If no claim was simulated, or a file cannot be written.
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
