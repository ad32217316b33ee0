"""Absorption into a box or a trap: Sec. VI of the paper, and its Figs. 3 and 8.

The probe's levels in a box of N sites are ψ_k(j) = √(2/(N+1)) sin kj, with k = πn/(N+1). The paper
prints the weight of the line k as |Σ_j f0(j) (ψ_k(j) ± ψ_k(N+1−j))|², for g+ and g−.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.runs import get_probe_atoms
from fockcheck.paper.experiments.spectra import (
    FREQUENCY_LABEL,
    RATE_LABEL,
    STATES,
    get_probe,
    scale_frequency,
)
from fockcheck.paper.experiments.variations import start_in, vary_wire
from fockcheck.paper.observations import ComputedValue, Curve, Observations, Panel
from fockcheck.paper.setup import Setup
from meanfield import Device, Spectrum, compute_spectrum, find_edge_modes
from meanfield.support.arrays import Reals

_PRINTED_EXCESS = 4  # a_j holds half of f0(j)(g + g†), so a printed weight is 4 times too large.
_RESOLUTION_ACCURACY = 0.01  # Relative, of `Spectrum.resolution`.

# Margins on the error of a spectrum: for one weight, and for each term of a ratio of sums.
_WEIGHT_MARGIN = 10
_SUM_MARGIN = 4

_PLOT_END = 2.4  # The band ends at ±2, and the lines have a width.
_PLOT_POINTS = 801


class _Lines(NamedTuple):
    """On the paper's axis: the place of each line, their weighted mean, and the error of either."""

    places: Reals
    centre: float
    error: float


def measure_rates(setup: Setup) -> Observations:
    """The printed weights against the exact engine's, and the absorption of a superposition."""
    device = setup.get_device("wire", pulses=1)
    printed = _compute_printed_weights(device)
    lines = exact.compute_absorption(device)
    found = np.array([lines.g_plus, lines.g_minus])
    error = _WEIGHT_MARGIN * (lines.error + compute_spectrum(device).error)

    mixed_run = exact.evolve(device, times=2)
    plus_run = exact.evolve(start_in(device, "g+"), times=2)
    minus_run = exact.evolve(start_in(device, "g-"), times=2)
    runs = (mixed_run, plus_run, minus_run)
    mixed, plus, minus = (get_probe_atoms(run)[-1] for run in runs)
    share_of_plus = mixed_run.occupation[0, 0]
    values = {
        "ratio": ComputedValue(
            "Printed rate over the exact one",
            printed.sum() / found.sum(),
            error=_WEIGHT_MARGIN * error,
        ),
        "misfit": ComputedValue(
            "Largest misfit of a line, with ¼ put in",
            abs(printed / _PRINTED_EXCESS - found).max(),
            error=error,
        ),
        "mixture": ComputedValue(
            "Atoms excited from a superposition, less the weighted sum for g+ and g−",
            mixed - share_of_plus * plus - (1 - share_of_plus) * minus,
            error=sum(run.error for run in runs),
            converged=all(run.converged for run in runs),
        ),
        "contrast": ComputedValue(
            "Atoms excited from g+, less those from g−",
            plus - minus,
            error=plus_run.error + minus_run.error,
        ),
    }
    return Observations(values)


def measure_box(setup: Setup) -> Observations:
    """The lines of Fig. 3(a), the norm of the printed waves, and the resolution that is needed."""
    device = setup.get_device("box")
    sites = device.wire.sites
    spectrum = compute_spectrum(device)
    printed_plus, _ = _compute_printed_weights(device)
    lowest_wave = np.sin(np.pi * np.arange(1, sites + 1) / (sites + 1))
    oscillations = len(_list_stretches(spectrum)) / 2

    # The probe's band may be as wide as the gap, and the resolution needed is a share of that band.
    typical = compute_spectrum(vary_wire(device, sites=setup.get_size("typical_sites")))
    bandwidth = np.ptp(typical.omega)
    gap = setup.get_number("resolution_hz") * bandwidth / (typical.resolution or math.nan)

    values = {
        "norm": ComputedValue("Squared norm of √(2/N) sin kj", 2 / sites * np.sum(lowest_wave**2)),
        "misfit": ComputedValue(
            "Largest misfit of a line, with √(2/(N+1))",
            abs(printed_plus / _PRINTED_EXCESS - spectrum.g_plus).max(),
            error=_WEIGHT_MARGIN * spectrum.error,
        ),
        "contrast": _read_contrast(spectrum),
        "oscillations": ComputedValue(
            "Oscillations between g+ and g−, over N", oscillations / sites, error=0
        ),
        "gap_needed": ComputedValue(
            "Least gap at which that resolution serves, in Hz",
            gap,
            error=_RESOLUTION_ACCURACY * gap,
        ),
    }
    return Observations(values, [_draw_lines("Fig. 3(a)", setup, device, spectrum)])


def measure_trap(setup: Setup) -> Observations:
    """The lines in a trap, and how they move from those of a box; also with half the probe trap."""
    device = setup.get_device("trap")
    box = setup.get_device("box")
    spectrum = compute_spectrum(device)
    probe = get_probe(device)

    # The trap is symmetric, so the two Majoranas lie equally far from its middle.
    profile = abs(find_edge_modes(device).f0[0]) ** 2
    from_middle = np.arange(len(profile)) - (len(profile) - 1) / 2
    values = {
        "contrast": _read_contrast(spectrum),
        "longest_run": ComputedValue(
            "Most neighbouring lines in which one state is the brighter, among the lowest N",
            max(_list_stretches(spectrum, lowest=box.wire.sites)),
            error=0,
        ),
        "distance": ComputedValue(
            "Distance between the Majoranas, in sites",
            2 * abs(profile @ from_middle),
            error=2 * len(profile) * spectrum.error,
        ),
    }

    in_box = _locate_lines(box, compute_spectrum(box))
    weaker = replace(device, probe=replace(probe, trap=probe.trap / 2))
    in_weaker_trap = _locate_lines(weaker, compute_spectrum(weaker))
    values |= _read_shifts(_locate_lines(device, spectrum), in_box)
    values |= _read_shifts(in_weaker_trap, in_box, "weaker_", ", with half the probe trap")
    return Observations(values, [_draw_lines("Fig. 3(b)", setup, device, spectrum)])


def measure_three_wires(setup: Setup) -> Observations:
    """The lines of one wire of three, in Fig. 8, and the stretches in which they come."""
    device = setup.get_device("wires")
    spectrum = compute_spectrum(device)
    stretches = _list_stretches(spectrum)
    lines = "neighbouring lines in which one state is the brighter"
    values = {
        "shortest_run": ComputedValue(f"Fewest {lines}", min(stretches), error=0),
        "longest_run": ComputedValue(f"Most {lines}", max(stretches), error=0),
        "contrast": _read_contrast(spectrum),
    }
    return Observations(values, [_draw_lines("Fig. 8", setup, device, spectrum)])


def _compute_printed_weights(device: Device) -> Reals:
    """The formula at the top, with a row for g+ and one for g−, and a column for each level."""
    f0 = find_edge_modes(device).f0[0]
    sites = len(f0)
    index = np.arange(1, sites + 1)
    waves = math.sqrt(2 / (sites + 1)) * np.sin(np.pi * np.outer(index, index) / (sites + 1))
    mirrored = waves[:, ::-1]
    return np.array([abs((waves + mirrored) @ f0) ** 2, abs((waves - mirrored) @ f0) ** 2])


def _locate_lines(device: Device, spectrum: Spectrum) -> _Lines:
    places = scale_frequency(device, spectrum.omega)
    centre = np.average(places, weights=spectrum.g_plus + spectrum.g_minus)
    error = _SUM_MARGIN * abs(places).sum() * spectrum.error
    return _Lines(places=places, centre=float(centre), error=error)


def _read_shifts(
    in_trap: _Lines, in_box: _Lines, prefix: str = "", case: str = ""
) -> dict[str, ComputedValue]:
    """The lines are paired from the bottom of the band, as far as both spectra go."""
    pairs = zip(in_trap.places, in_box.places, strict=False)
    error = in_trap.error + in_box.error
    return {
        f"{prefix}least_shift": ComputedValue(
            f"Least shift of a line from the box's, over J_c{case}",
            min(trapped - boxed for trapped, boxed in pairs),
            error=error,
        ),
        f"{prefix}envelope": ComputedValue(
            f"Shift of the envelope's centre, over J_c{case}",
            in_trap.centre - in_box.centre,
            error=error,
        ),
    }


def _list_stretches(spectrum: Spectrum, *, lowest: int | None = None) -> list[int]:
    """The lengths of the stretches of lines over which the same state absorbs more."""
    is_plus_brighter = (spectrum.g_plus > spectrum.g_minus)[:lowest]
    return [len(list(stretch)) for _, stretch in itertools.groupby(is_plus_brighter)]


def _read_contrast(spectrum: Spectrum) -> ComputedValue:
    error = _SUM_MARGIN * len(spectrum.omega) * spectrum.error
    return ComputedValue("Contrast Σ|Γ+ − Γ−| / Σ(Γ+ + Γ−)", spectrum.contrast, error=error)


def _draw_lines(title: str, setup: Setup, device: Device, spectrum: Spectrum) -> Panel:
    probe = get_probe(device)
    x = np.linspace(-_PLOT_END, _PLOT_END, _PLOT_POINTS)
    omega = probe.J * x - probe.mu
    width = probe.J * setup.get_number("line_width")
    curves = []
    for state in STATES:
        rate = 2 * probe.J * spectrum.compute_rate(omega, width=width, state=state.name)
        curves.append(Curve(state.label, x, rate, style=state.style, colour=state.colour))
    return Panel(title=title, x_label=FREQUENCY_LABEL, y_label=RATE_LABEL, curves=curves)
