"""The job `levels`: the lowest exact energies of each parity."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fockcheck.sweeps.jobs.checks import make_integer_check
from fockcheck.sweeps.jobs.job import Job, JobOutput, Option, name_status

if TYPE_CHECKING:
    from meanfield import Device


@dataclass(frozen=True, kw_only=True)
class LevelsRow:
    """The even and the odd level of one number, from 1. A sector may have no such level."""

    level: int
    even: float | None
    odd: float | None
    splitting: float | None
    error: float


def _measure(device: Device, **options: Any) -> JobOutput:
    from fockcheck.exact import find_levels

    levels = find_levels(device, **options)
    pairs = itertools.zip_longest(levels.even, levels.odd)
    rows = [
        LevelsRow(
            level=level,
            even=even,
            odd=odd,
            splitting=None if even is None or odd is None else odd - even,
            error=levels.error,
        )
        for level, (even, odd) in enumerate(pairs, start=1)
    ]
    return JobOutput(status=name_status(converged=levels.converged), rows=rows)


def _check_positive(name: str, value: Any) -> Any:
    from meanfield.support.checks import check_not_negative, refuse

    if check_not_negative(name, value) == 0:
        raise refuse(name, "positive", value)
    return value


JOB = Job(
    summary="Find the lowest exact levels at every point.",
    options={
        "count": Option(default=2, check=make_integer_check(least=1)),
        "atoms": Option(default=None, check=make_integer_check(least=0)),
        "tolerance": Option(default=None, check=_check_positive),
    },
    measure=_measure,
    row_type=LevelsRow,
    labels=("level",),
    drawn=("even", "odd", "splitting"),
    unused_tables=("probe", "start", "pulse"),
)
