"""How schedules and probabilities are written, in summaries, figures and CSV files."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from textwrap import indent
from typing import Any

from tabulate import tabulate

from fockcheck.calibration.schedule import Beam, Schedule, ScheduledPulse
from meanfield.support.layout import Table
from meanfield.support.wording import format_number

ROUNDING_DECIMALS = 12
ROUNDING = 10.0**-ROUNDING_DECIMALS
"""A probability below this is put down to rounding."""

# Phases in a table, and ω times the duration, are given to this many decimals.
_PHASE_DECIMALS = 4
_PULSE_HEADER = ("pulse", "start", "duration", "envelope", "level", "omega")
_BEAM_HEADER = ("half", "rabi", "phase/pi")
_CSV_PULSE_KEYS = ("operation", "start", "duration", "regime", "level", "omega", "envelope", "ramp")


def format_chance(value: float) -> str:
    """A probability, with what is only rounding shown as 0.

    Examples:
        >>> format_chance(0.25), format_chance(3.14159e-5), format_chance(2e-16)
        ('0.25', '3.14e-05', '0')
    """
    if abs(value) < ROUNDING:
        return "0"
    return f"{value:.4g}" if abs(value) >= 0.01 else f"{value:.2e}"


def format_omega(omega: float, duration: float) -> str:
    """A frequency, to 1e-4 radians over the duration."""
    decimals = math.ceil(math.log10(duration)) + _PHASE_DECIMALS
    return format_number(omega, 10.0**-decimals)


def divide_phase_by_pi(beam: Beam, decimals: int) -> float:
    """The phase over π, rounded, from above −1 to 1."""
    ratio = round(beam.phase / math.pi, decimals) + 0.0  # Turns −0.0 into 0.0.
    return 1.0 if ratio == -1 else ratio


def tabulate_schedule(schedule: Schedule) -> Table:
    """A row for each lit half-wire of each pulse. The pulse is described on its first row only."""
    blanks = [""] * len(_PULSE_HEADER)
    rows = []
    for entry in schedule:
        first, *others = entry.beams
        rows.append(_list_pulse_cells(entry) + _list_beam_cells(first))
        rows += [blanks + _list_beam_cells(beam) for beam in others]
    return Table(rows, _PULSE_HEADER + _BEAM_HEADER)


def _list_pulse_cells(entry: ScheduledPulse) -> list[str]:
    pulse = entry.pulse
    ramp = "" if pulse.ramp is None else f", ramp {pulse.ramp:.5g}"
    return [
        entry.operation,
        f"{entry.start:.6g}",
        f"{pulse.duration:.6g}",
        pulse.envelope + ramp,
        str(entry.level or "fast"),
        format_omega(pulse.omega, pulse.duration),
    ]


def _list_beam_cells(beam: Beam) -> list[str]:
    phase = divide_phase_by_pi(beam, _PHASE_DECIMALS)
    return [f"{beam.wire} {beam.half}", f"{beam.rabi:.5g}", f"{phase:g}"]


def format_table(table: Table) -> str:
    """A table as text. Only one with a header has a rule."""
    style = "simple" if table.header else "plain"
    return tabulate(table.rows, table.header, tablefmt=style, disable_numparse=True)


def format_indented(blocks: Iterable[str | Table]) -> str:
    """Lines and tables as the text under a title."""
    texts = [format_table(block) if isinstance(block, Table) else block for block in blocks]
    return indent("\n".join(texts), "  ")


def list_columns(schedules: Sequence[tuple[str, Schedule]], title: str) -> dict[str, list[Any]]:
    """The columns of a CSV file, with a row for each lit half-wire of each pulse.

    The first column has the `title`, and holds the name of each schedule.
    """
    headings = [title, "pulse", *_CSV_PULSE_KEYS, *Beam._fields]
    columns: dict[str, list[Any]] = {heading: [] for heading in headings}
    for name, schedule in schedules:
        for number, entry in enumerate(schedule, start=1):
            for beam in entry.beams:
                row = {title: name, "pulse": number} | entry.to_dict() | beam._asdict()
                for heading, column in columns.items():
                    column.append(row[heading])
    return columns
