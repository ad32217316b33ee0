"""The job `simulate`: the fidelity of each claim of a program, calibrated for the device."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fockcheck.engines.table import DEFAULT_ENGINE
from fockcheck.sweeps.jobs.checks import check_engine
from fockcheck.sweeps.jobs.job import Job, JobOutput, Option, Options
from meanfield.support.errors import InputError, Location

if TYPE_CHECKING:
    from meanfield import Device


@dataclass(frozen=True, kw_only=True)
class SimulateRow:
    """One claim, with the meanings of `SimulatedGate`."""

    claim: str
    fidelity: float
    infidelity: float
    leakage: float
    duration: float
    met: bool
    error: float


def _measure(device: Device, *, program: str, **options: Any) -> JobOutput:
    from fockcheck import parse_program, simulate

    simulation = simulate(parse_program(program), device, **options)
    gates = simulation.claims
    skipped = [f'"{name}" is skipped: {reason}.' for name, reason in simulation.skipped]
    if not gates:
        raise InputError("no claim can be simulated", " ".join(skipped))
    rows = [
        SimulateRow(
            claim=gate.name,
            fidelity=gate.fidelity,
            infidelity=1 - gate.fidelity,
            leakage=gate.leakage,
            duration=gate.duration,
            met=gate.is_met,
            error=gate.error,
        )
        for gate in gates
    ]
    limits = [f'"{gate.name}" is limited by: {gate.limit}.' for gate in gates if gate.limit]
    return JobOutput(
        status="ok" if simulation.is_met else "missed",
        rows=rows,
        notes=[*limits, *skipped, *simulation.notes],
    )


def _check_infidelity(name: str, value: Any) -> float:
    from fockcheck.calibration.preparation import check_infidelity

    return check_infidelity(value)


def _check_envelope(name: str, value: Any) -> str:
    from meanfield.device.envelopes import ENVELOPES
    from meanfield.support.checks import check_choice

    return check_choice(name, value, ("auto", *ENVELOPES))


def _keep_values_exact(values: Any) -> Any:
    if not isinstance(values, Mapping):
        return values
    return {str(symbol): _keep_exact(number) for symbol, number in values.items()}


def _keep_exact(number: Any) -> Any:
    """A symbol's value such as 1/3 or pi/3 is stored as its text, since a float would round it."""
    from fractions import Fraction

    import sympy

    from fockcheck.algebra.expression import Expression
    from fockcheck.algebra.scalars.printing import language_text

    if isinstance(number, Fraction | Expression):
        return str(number)
    if isinstance(number, sympy.Expr) and not number.has(sympy.Float):
        return language_text(number)
    return number


def _check_values(name: str, values: Any) -> Any:
    from meanfield.support.checks import refuse

    if not isinstance(values, dict):
        raise refuse(name, "a mapping from symbols to values", values)
    return values


def _sort_claims(name: str, claims: Any) -> list[str]:
    """Their order changes no result, so it must not keep a sweep from resuming."""
    names = claims if isinstance(claims, list) else [claims]
    return sorted(set(map(str, names)))


def _check_device(device: Device, options: Options) -> None:
    device.resolve_probe()  # It refuses a device with no probe.


def _check_program(text: str, file: str, options: Options) -> None:
    """Refuse a program that has a mistake, or nothing to simulate with these options."""
    from fockcheck.calibration.claims import read_claims
    from fockcheck.language.program import parse_program

    reading = read_claims(parse_program(text, file=file), options["claims"], options["values"])
    if not reading.tasks:
        reasons = "\n".join(f'"{name}": {reason}.' for name, reason in reading.skipped)
        raise InputError("there is no claim that can be simulated", reasons, Location(file))


JOB = Job(
    summary="Calibrate and score the claims of FILE anew at every point.",
    options={
        "infidelity": Option(default=1e-3, check=_check_infidelity),
        "engine": Option(default=DEFAULT_ENGINE, check=check_engine),
        "envelope": Option(default="auto", check=_check_envelope),
        "values": Option(default={}, check=_check_values, prepare=_keep_values_exact),
        "claims": Option(default=[], check=_sort_claims),
    },
    measure=_measure,
    row_type=SimulateRow,
    labels=("claim",),
    drawn=("log:infidelity", "duration"),
    qualifier="calibrated anew at each point",
    unused_tables=("start", "pulse"),
    check_device=_check_device,
    check_program=_check_program,
)
