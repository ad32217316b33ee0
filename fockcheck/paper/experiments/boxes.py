"""Absorption into a box or a trap: Sec. VI of the paper, and its Figs. 3 and 8."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.axes import (
    FREQUENCY,
    RATE,
    STATES,
    get_probe,
    scale_frequency,
)
from fockcheck.paper.experiments.variations import start_in, vary_wire
from fockcheck.paper.observations import (
    Curve,
    Measurement,
    Observations,
    Panel,
    Setup,
)
from meanfield import Device, Spectrum, compute_spectrum, find_edge_modes
from meanfield.support.arrays import Reals


def measure_rates(setup: Setup) -> Observations:
    """The printed weights |Σ_j f0(j) (ψ_k(j) ± ψ_k(N+1−j))|², against the exact engine's."""
    device = setup.get_device("wire", pulses=1)
    f0, lines = find_edge_modes(device).f0[0], exact.compute_absorption(device)
    waves = _list_box_waves(len(f0))
    printed = np.array([abs((waves + sign * waves[:, ::-1]) @ f0) ** 2 for sign in (1, -1)])
    found = np.array([lines.g_plus, lines.g_minus])
    error = 10 * (lines.error + compute_spectrum(device).error)

    runs = [
        exact.evolve(d, times=2) for d in (device, *(start_in(device, s) for s in ("g+", "g-")))
    ]
    mixed, plus, minus = (np.asarray(run.probe_atoms)[-1] for run in runs)
    share = runs[0].occupation[0, 0]
    return Observations(
        {
            "ratio": Measurement(
                "Printed rate over the exact one", printed.sum() / found.sum(), 10 * error
            ),
            "misfit": Measurement(
                "Largest misfit of a line, with ¼ put in", abs(printed / 4 - found).max(), error
            ),
            "mixture": Measurement(
                "Atoms excited from a superposition, less the weighted sum for g+ and g−",
                mixed - share * plus - (1 - share) * minus,
                sum(run.error for run in runs),
                all(run.converged for run in runs),
            ),
            "contrast": Measurement(
                "Atoms excited from g+, less those from g−",
                plus - minus,
                runs[1].error + runs[2].error,
            ),
        }
    )


def measure_box(setup: Setup) -> Observations:
    device = setup.get_device("box")
    spectrum, sites = compute_spectrum(device), device.wire.sites
    waves = _list_box_waves(sites)
    weights = abs((waves + waves[:, ::-1]) @ find_edge_modes(device).f0[0]) ** 2 / 4
    long = compute_spectrum(vary_wire(device, sites=setup.get_size("typical_sites")))
    # The probe's band may be as wide as the gap. The resolution is found to 1%.
    gap = setup.get_number("resolution_hz") * np.ptp(long.omega) / (long.resolution or math.nan)
    measurements = {
        "norm": Measurement(
            "Squared norm of √(2/N) sin kj",
            2 / sites * np.sum(np.sin(np.pi * np.arange(1, sites + 1) / (sites + 1)) ** 2),
        ),
        "misfit": Measurement(
            "Largest misfit of a line, with √(2/(N+1))",
            abs(weights - spectrum.g_plus).max(),
            10 * spectrum.error,
        ),
        "contrast": _measure_contrast(spectrum),
        "oscillations": Measurement(
            "Oscillations between g+ and g−, over N", len(_list_runs(spectrum)) / 2 / sites, 0
        ),
        "gap_needed": Measurement(
            "Least gap at which that resolution serves, in Hz", gap, gap / 100
        ),
    }
    return Observations(measurements, [_draw_lines("Fig. 3(a)", setup, "box", spectrum)])


def measure_trap(setup: Setup) -> Observations:
    """The lines in a trap, and how they move from those of a box; also with half the probe trap."""
    device, box = setup.get_device("trap"), setup.get_device("box")
    spectrum, probe = compute_spectrum(device), get_probe(device)
    weaker = replace(device, probe=replace(probe, trap=probe.trap / 2))
    profile = abs(find_edge_modes(device).f0[0]) ** 2
    offsets = np.arange(len(profile)) - (len(profile) - 1) / 2
    measurements = {
        "contrast": _measure_contrast(spectrum),
        "longest_run": Measurement(
            "Most neighbouring lines in which one state is the brighter, among the lowest N",
            max(_list_runs(spectrum, box.wire.sites)),
            0,
        ),
        "distance": Measurement(
            "Distance between the Majoranas, in sites",
            2 * abs(profile @ offsets),
            2 * len(profile) * spectrum.error,
        ),
    }
    for prefix, trapped, case in (
        ("", device, ""),
        ("weaker_", weaker, ", with half the probe trap"),
    ):
        (lines, centre, error), (box_lines, box_centre, box_error) = map(_locate, (trapped, box))
        least = min(line - box_line for line, box_line in zip(lines, box_lines, strict=False))
        measurements[f"{prefix}least_shift"] = Measurement(
            f"Least shift of a line from the box's, over J_c{case}", least, error + box_error
        )
        measurements[f"{prefix}envelope"] = Measurement(
            f"Shift of the envelope's centre, over J_c{case}",
            centre - box_centre,
            error + box_error,
        )
    return Observations(measurements, [_draw_lines("Fig. 3(b)", setup, "trap", spectrum)])


def measure_three_wires(setup: Setup) -> Observations:
    spectrum = compute_spectrum(setup.get_device("wires"))
    runs, lines = _list_runs(spectrum), "neighbouring lines in which one state is the brighter"
    measurements = {
        "shortest_run": Measurement(f"Fewest {lines}", min(runs), 0),
        "longest_run": Measurement(f"Most {lines}", max(runs), 0),
        "contrast": _measure_contrast(spectrum),
    }
    return Observations(measurements, [_draw_lines("Fig. 8", setup, "wires", spectrum)])


def _locate(device: Device) -> tuple[Reals, float, float]:
    """The lines and their weighted mean on the paper's axis, and the error of either."""
    spectrum = compute_spectrum(device)
    lines = scale_frequency(device, spectrum.omega)
    centre = np.average(lines, weights=spectrum.g_plus + spectrum.g_minus)
    return lines, float(centre), 4 * abs(lines).sum() * spectrum.error


def _list_box_waves(sites: int) -> Reals:
    """√(2/(N+1)) sin kj, with a row for each level."""
    index = np.arange(1, sites + 1)
    return np.asarray(
        math.sqrt(2 / (sites + 1)) * np.sin(np.pi * np.outer(index, index) / (sites + 1))
    )


def _list_runs(spectrum: Spectrum, lines: int | None = None) -> list[int]:
    """The lengths of the stretches of lines over which the same state absorbs more."""
    brighter = (spectrum.g_plus > spectrum.g_minus)[:lines]
    return [len(list(run)) for _, run in itertools.groupby(brighter)]


def _measure_contrast(spectrum: Spectrum) -> Measurement:
    description = "Contrast Σ|Γ+ − Γ−| / Σ(Γ+ + Γ−)"
    return Measurement(description, spectrum.contrast, 4 * len(spectrum.omega) * spectrum.error)


def _draw_lines(title: str, setup: Setup, role: str, spectrum: Spectrum) -> Panel:
    probe = get_probe(setup.get_device(role))
    grid, width = np.linspace(-2.4, 2.4, 801), probe.J * setup.get_number("line_width")
    curves = []
    for colour, (state, label, style) in enumerate(STATES):
        rate = spectrum.compute_rate(probe.J * grid - probe.mu, width=width, state=state)
        curves.append(Curve(label, grid, 2 * probe.J * rate, style, colour))
    return Panel(title, FREQUENCY, RATE, curves)
