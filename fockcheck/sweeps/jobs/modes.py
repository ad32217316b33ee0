"""The job `modes`: each wire's phase, splitting and gap in mean field."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fockcheck.sweeps.jobs.checks import check_flag
from fockcheck.sweeps.jobs.job import Categories, Job, JobOutput, Option, name_status

if TYPE_CHECKING:
    from fockcheck.sweeps.point import Row
    from meanfield import Device

# The store's format fixes these numbers.
_PHASE_OF_INVARIANT: dict[object, str] = {-1: "topological", 0: "gapless", 1: "trivial"}


@dataclass(frozen=True, kw_only=True)
class ModesRow:
    """One wire. The two energies are those of all the wires together."""

    wire: int
    invariant: int
    splitting: float
    bulk_gap: float
    overlap: float
    mean_delta: float | None
    even_energy: float | None
    odd_energy: float | None
    error: float


def _measure(device: Device, *, edge_only: bool) -> JobOutput:
    import meanfield

    modes = None if edge_only else meanfield.find_modes(device)
    edge = meanfield.find_edge_modes(device, strict=False) if modes is None else modes.edge
    rows = [
        ModesRow(
            wire=index + 1,
            invariant=edge.invariant[index],
            splitting=edge.splitting[index],
            bulk_gap=edge.bulk_gap[index],
            overlap=overlap,
            mean_delta=abs(edge.delta[index]).mean() if device.wire.sites > 1 else None,
            even_energy=None if modes is None else modes.even_energy,
            odd_energy=None if modes is None else modes.odd_energy,
            error=edge.residual if modes is None else modes.residual,
        )
        for index, overlap in enumerate(edge.overlap)
    ]
    notes = list(edge.notes)
    if edge.is_gap_estimated:
        notes.append("bulk_gap is only a bound from above.")
    converged = edge.mean_field is None or edge.mean_field.converged
    return JobOutput(status=name_status(converged=converged), rows=rows, notes=notes)


def _name_phase(record: Row) -> str:
    """An undecided wire has the invariant 0, like a gapless one. Only its note tells them apart."""
    if re.search(rf"wire {record['wire']} [^.]*so its phase is undecided", str(record["notes"])):
        return "undecided"
    return _PHASE_OF_INVARIANT.get(record["invariant"], "undecided")


_PHASES = Categories(
    title="phase",
    classify=_name_phase,
    # From Okabe and Ito's palette. None is grey, which a map keeps for a missing point.
    colours={
        "topological": "#0072B2",
        "gapless": "#000000",
        "trivial": "#F0E442",
        "undecided": "#CC79A7",
    },
    rare=("undecided",),
)

JOB = Job(
    summary="Find each wire's phase, splitting and gap at every point.",
    options={"edge_only": Option(default=False, check=check_flag)},
    measure=_measure,
    row_type=ModesRow,
    labels=("wire",),
    drawn=("invariant", "log:splitting", "bulk_gap"),
    categories={"invariant": _PHASES},
    unused_tables=("probe", "start", "pulse"),
)
