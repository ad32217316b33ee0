"""Timing diagrams: a lane for each half-wire, with the envelope of every pulse that lights it."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fockcheck.calibration.schedule import HALVES, Beam, Schedule, ScheduledPulse, measure_duration
from fockcheck.simulation.robustness import Curves
from fockcheck.simulation.wording import divide_phase_by_pi, format_chance, format_omega
from meanfield.device.pulse import trace_envelope
from meanfield.support.errors import InputError
from meanfield.support.plotting import COLOURS, create_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Heights in inches.
_TALLEST_FIGURE = 200
_MARGIN_HEIGHT = 1.35
_LANE_HEIGHT = 0.45
_WARNING_HEIGHT = 0.2
_SCAN_HEIGHT = 2.0
# Widths in inches.
_NARROWEST_FIGURE = 7.0
_WIDEST_FIGURE = 20.0
_AXIS_WIDTH = 1.1
_PULSE_WIDTH = 1.45
_LABEL_WIDTH = 0.6
_CHARACTER_WIDTH = 0.06

_LANE_FILL = 0.62  # The share of a lane's height that the strongest beam takes.
_PULSE_COLOURS = COLOURS[:-1]  # The last is black, which would hide the labels.
_WARNING_COLOUR = "#B00020"
_SMALLEST_DRAWN = 1e-13  # Keeps an infidelity of 0 on the logarithmic axis.
_SCAN_LABELS = {
    "amplitude": "relative error of $\\Omega$",
    "detuning": "error of $\\omega$ (energy unit)",
    "disorder": "disorder in $\\mu$ (energy unit)",
}


class Panel(NamedTuple):
    """One schedule to draw, with any `warning` under its title, and any scans below it."""

    title: str
    schedule: Schedule
    warning: str = ""
    robustness: Curves | None = None


def describe_miss(reached: float, allowed: float, *, quantity: str = "1 − F") -> str:
    """The warning of a panel whose target was missed."""
    return f"Target missed: {quantity} = {format_chance(reached)}, asked for ≤ {allowed:g}"


def draw_panels(panels: Sequence[Panel]) -> Figure:
    heights = [height for panel in panels for height in _list_heights(panel)]
    if sum(heights) > _TALLEST_FIGURE:
        cause = f"a figure may be {_TALLEST_FIGURE} inches tall, got {sum(heights):.0f}"
        raise InputError(cause, "Choose fewer schedules, with --claim.")
    most_pulses = max(len(panel.schedule) for panel in panels)
    width = min(max(_AXIS_WIDTH + _PULSE_WIDTH * most_pulses, _NARROWEST_FIGURE), _WIDEST_FIGURE)
    figure = create_figure(width, sum(heights))
    rows = iter(figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0])
    for panel in panels:
        axes = next(rows).subplots()
        _draw_timing(axes, panel.schedule, width - _AXIS_WIDTH)
        _write_title(axes, panel)
        if panel.robustness:
            row_of_axes = next(rows).subplots(1, len(panel.robustness), sharey=True)
            _draw_scans(row_of_axes, panel.robustness)
    return figure


def _list_heights(panel: Panel) -> list[float]:
    """The height of its timing diagram, and that of its scans if it has any."""
    timing = _MARGIN_HEIGHT + _LANE_HEIGHT * len(_list_lanes(panel.schedule))
    if panel.warning:
        timing += _WARNING_HEIGHT
    return [timing, _SCAN_HEIGHT] if panel.robustness else [timing]


def _list_lanes(schedule: Schedule) -> list[tuple[int, str]]:
    """Both halves of each wire that is lit, from the bottom of the diagram up."""
    wires = sorted({beam.wire for entry in schedule for beam in entry.beams})
    return [(wire, half) for wire in reversed(wires) for half in reversed(HALVES)]


def _write_title(axes: Axes, panel: Panel) -> None:
    write_title = functools.partial(axes.set_title, loc="left", size="medium", parse_math=False)
    if not panel.warning:
        write_title(panel.title)
        return
    write_title(panel.title, pad=20)  # In points, to leave a line for the warning.
    axes.annotate(
        panel.warning,
        xy=(0, 1),
        xycoords="axes fraction",
        xytext=(0, 6),
        textcoords="offset points",
        color=_WARNING_COLOUR,
        weight="bold",
    )


def _draw_timing(axes: Axes, schedule: Schedule, axes_width: float) -> None:
    """Lane n lies between the heights n and n + 1, and the pulses are named above the last."""
    lanes = _list_lanes(schedule)
    end = measure_duration(schedule)
    strongest = max(entry.pulse.rabi for entry in schedule)
    write = functools.partial(axes.text, ha="center", va="bottom", size=7.5)
    for number, entry in enumerate(schedule):
        elapsed, envelope = trace_envelope(entry.pulse)
        times = entry.start + elapsed
        middle = entry.start + entry.pulse.duration / 2
        width = axes_width * entry.pulse.duration / end
        colour = _PULSE_COLOURS[number % len(_PULSE_COLOURS)]
        axes.axvline(entry.start, color="0.85", lw=0.6, zorder=0)
        for beam in entry.beams:
            lane = lanes.index((beam.wire, beam.half))
            height = _LANE_FILL * beam.rabi / strongest
            axes.fill_between(times, lane, lane + height * envelope, color=colour, alpha=0.55, lw=0)
            if width >= 2 * _LABEL_WIDTH:
                write(middle, lane + height + 0.04, ", ".join(_label_beam(beam)))
            elif width >= _LABEL_WIDTH:
                write(middle, lane + 0.04, "\n".join(_label_beam(beam)), size=6.5)
        if width >= _LABEL_WIDTH:
            write(middle, len(lanes) + 0.08, _label_pulse(entry, number + 1, width))
    axes.hlines(range(len(lanes)), 0, end, color="0.5", lw=0.6)
    axes.set_yticks(np.arange(len(lanes)) + 0.3, [f"wire {wire} {half}" for wire, half in lanes])
    axes.set(xlim=(0, end), ylim=(-0.1, len(lanes) + 0.85), xlabel="time (1 / energy unit)")
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _label_pulse(entry: ScheduledPulse, number: int, width: float) -> str:
    name_fits = len(entry.operation) * _CHARACTER_WIDTH < width
    name = entry.operation if name_fits else f"pulse {number}"
    omega = float(format_omega(entry.pulse.omega, entry.pulse.duration))
    return f"{name}\nω = {omega:.3g}"


def _label_beam(beam: Beam) -> list[str]:
    ratio = divide_phase_by_pi(beam, decimals=2)
    plain_phases = {0.0: "0", 1.0: "π"}
    phase = plain_phases.get(ratio, f"{ratio:g}π")
    return [f"Ω = {beam.rabi:.3g}", f"φ = {phase}"]


def _draw_scans(row_of_axes: Sequence[Axes], curves: Curves) -> None:
    for axes, (kind, points) in zip(row_of_axes, curves.items(), strict=True):
        sizes, infidelities = np.transpose(points)
        drawn = infidelities.clip(min=_SMALLEST_DRAWN)
        axes.semilogy(sizes, drawn, "o-", color=COLOURS[0], markersize=3, lw=1)
        axes.set_xlabel(_SCAN_LABELS[kind], size="small")
        axes.locator_params(axis="x", nbins=3)
        axes.tick_params(direction="in", which="both", labelsize="small")
    row_of_axes[0].set_ylabel("$1 - F$")
