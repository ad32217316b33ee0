"""Timing diagrams: a lane for each half-wire, with the envelope of every pulse that lights it."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fockcheck.calibration.schedule import Beam, Schedule, count_turns, format_omega
from fockcheck.simulation.robustness import Curves
from meanfield.device import Pulse
from meanfield.support.arrays import Reals
from meanfield.support.errors import InputError
from meanfield.support.plotting import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TALLEST_INCHES = 200
_LANE_INCHES, _MARGIN_INCHES, _SCAN_INCHES = 0.45, 1.35, 2.0
_LANE_FILL = 0.62
_WIDTH_INCHES, _PULSE_INCHES, _AXIS_INCHES = (7.0, 20.0), 1.45, 1.1
_LABEL_INCHES, _CHARACTER_INCHES = 0.6, 0.06
_SCAN_LABELS = {
    "amplitude": "relative error of $\\Omega$",
    "detuning": "error of $\\omega$ (energy unit)",
    "disorder": "disorder in $\\mu$ (energy unit)",
}


class Panel(NamedTuple):
    title: str
    schedule: Schedule
    robustness: Curves | None = None


def draw_panels(panels: Sequence[Panel]) -> Figure:
    from matplotlib.figure import Figure

    heights = []
    for panel in panels:
        heights.append(_MARGIN_INCHES + _LANE_INCHES * len(_list_lanes(panel.schedule)))
        heights += [_SCAN_INCHES] * bool(panel.robustness)
    if sum(heights) > _TALLEST_INCHES:
        cause = f"a figure may be {_TALLEST_INCHES} inches tall, got {sum(heights):.0f}"
        raise InputError(cause, "Choose fewer schedules, with --claim.")
    pulses = max(len(panel.schedule) for panel in panels)
    width = float(np.clip(_AXIS_INCHES + _PULSE_INCHES * pulses, *_WIDTH_INCHES))
    figure = Figure(figsize=(width, sum(heights)), layout="constrained")
    parts = iter(figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0])
    for panel in panels:
        _draw_timing(next(parts).subplots(), panel, width - _AXIS_INCHES)
        if panel.robustness:
            _draw_scans(
                next(parts).subplots(1, len(panel.robustness), sharey=True), panel.robustness
            )
    return figure


def _list_lanes(schedule: Schedule) -> list[tuple[int, str]]:
    """Both halves of each wire that is lit, from the bottom of the diagram up."""
    wires = sorted({beam.wire for entry in schedule for beam in entry.beams}, reverse=True)
    return [(wire, half) for wire in wires for half in ("right", "left")]


def _draw_timing(axes: Axes, panel: Panel, inches: float) -> None:
    schedule, lanes = panel.schedule, _list_lanes(panel.schedule)
    end = schedule[-1].start + schedule[-1].pulse.duration
    strongest = max(entry.pulse.rabi for entry in schedule)
    write = functools.partial(axes.text, ha="center", va="bottom", size=7.5)
    for number, entry in enumerate(schedule):
        times, envelope = _trace_envelope(entry.pulse)
        middle, width = entry.start + times[-1] / 2, inches * times[-1] / end
        style: dict[str, Any] = {
            "color": COLOURS[number % (len(COLOURS) - 1)],
            "alpha": 0.55,
            "lw": 0,
        }
        axes.axvline(entry.start, color="0.85", lw=0.6, zorder=0)
        for beam in entry.beams:
            lane, height = lanes.index((beam.wire, beam.half)), _LANE_FILL * beam.rabi / strongest
            axes.fill_between(entry.start + times, lane, lane + height * envelope, **style)
            if width >= 2 * _LABEL_INCHES:
                write(middle, lane + height + 0.04, ", ".join(_label_beam(beam)))
            elif width >= _LABEL_INCHES:
                write(middle, lane + 0.04, "\n".join(_label_beam(beam)), size=6.5)
        if width >= _LABEL_INCHES:
            fits = len(entry.operation) * _CHARACTER_INCHES < width
            name = entry.operation if fits else f"pulse {number + 1}"
            omega = float(format_omega(entry.pulse.omega, entry.pulse.duration))
            write(middle, len(lanes) + 0.08, f"{name}\nω = {omega:.3g}")
    axes.hlines(range(len(lanes)), 0, end, color="0.5", lw=0.6)
    axes.set_yticks(np.arange(len(lanes)) + 0.3, [f"wire {wire} {half}" for wire, half in lanes])
    axes.set(xlim=(0, end), ylim=(-0.1, len(lanes) + 0.85), xlabel="time (1 / energy unit)")
    axes.set_title(panel.title, loc="left", size="medium", parse_math=False)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _label_beam(beam: Beam) -> list[str]:
    turns = count_turns(beam, 2)
    return [f"Ω = {beam.rabi:.3g}", "φ = " + {0.0: "0", 1.0: "π"}.get(turns, f"{turns:g}π")]


def _trace_envelope(pulse: Pulse) -> tuple[Reals, Reals]:
    pieces = []
    for start, stop, cosines, frequency in pulse.split_envelope():
        times = np.linspace(0, stop - start, 41 if frequency else 2)
        values = np.cos(frequency * np.outer(times, np.arange(len(cosines)))) @ cosines
        pieces.append([start + times, values])
    times, values = np.hstack(pieces)
    return times, values


def _draw_scans(row: Sequence[Axes], curves: Curves) -> None:
    for axes, (kind, points) in zip(row, curves.items(), strict=True):
        sizes, values = np.transpose(points)
        axes.semilogy(sizes, values.clip(1e-13), "o-", color=COLOURS[0], markersize=3, lw=1)
        axes.set_xlabel(_SCAN_LABELS[kind], size="small")
        axes.locator_params(axis="x", nbins=3)
        axes.tick_params(direction="in", which="both", labelsize="small")
    row[0].set_ylabel("$1 - F$")
