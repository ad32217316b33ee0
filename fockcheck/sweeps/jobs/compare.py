"""The job `compare`: how far each mean-field theory lies from the exact result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fockcheck.sweeps.jobs.checks import check_evolution_tolerance, check_flag, make_integer_check
from fockcheck.sweeps.jobs.job import Job, JobOutput, Option, name_status

if TYPE_CHECKING:
    from meanfield import Device


@dataclass(frozen=True, kw_only=True)
class CompareRow:
    """One quantity in one theory, with the meanings of `Comparison.rows`."""

    quantity: str
    theory: str
    exact: float
    meanfield: float
    largest_difference: float
    parts: bool | None
    error: float


def _measure(device: Device, **options: Any) -> JobOutput:
    from fockcheck import compare_engines
    from meanfield.device.parts import THEORIES

    comparison = compare_engines(device, **options)
    rows = [_build_row(compared, theory) for compared in comparison.rows for theory in THEORIES]
    notes = list(comparison.notes)
    if not comparison.is_sound:
        notes += comparison.findings
    return JobOutput(status=name_status(converged=comparison.is_sound), rows=rows, notes=notes)


def _build_row(compared: dict[str, Any], theory: str) -> CompareRow:
    theories = compared["theories"]
    if theory in theories:
        entry = theories[theory]
    else:
        # With V = 0 the theories are one. Naming each keeps its curve whole across V = 0.
        [entry] = theories.values()
    return CompareRow(
        quantity=compared["quantity"],
        theory=theory,
        exact=compared["exact"],
        meanfield=entry["value"],
        largest_difference=entry["largest_difference"],
        parts=entry["parts"],
        error=compared["error"],
    )


def _check_threshold(name: str, value: Any) -> float:
    from meanfield.support.checks import check_not_negative

    return check_not_negative(name, value)


JOB = Job(
    summary="Set mean field against the exact result at every point.",
    options={
        "threshold": Option(default=0.01, check=_check_threshold),
        "dynamics": Option(default=True, check=check_flag),
        "times": Option(default=101, check=make_integer_check(least=2)),
        "tolerance": Option(default=None, check=check_evolution_tolerance),
    },
    measure=_measure,
    row_type=CompareRow,
    labels=("quantity", "theory"),
    drawn=("largest_difference",),
)
