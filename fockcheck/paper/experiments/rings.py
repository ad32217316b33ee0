"""Absorption into a ring: Sec. VI A of the paper, and its Fig. 2."""

from __future__ import annotations

import numpy as np

from fockcheck.paper.experiments.axes import (
    FREQUENCY,
    RATE,
    STATES,
    scale_frequency,
)
from fockcheck.paper.observations import (
    Curve,
    Measurement,
    Observations,
    Panel,
    Setup,
)
from meanfield import Device, Spectrum, compute_ring_rate, compute_spectrum, find_edge_modes
from meanfield.support.arrays import Reals
from meanfield.support.checks import refuse


def measure_ring(setup: Setup) -> Observations:
    """A ring's lines become a rate through its density of levels: Γ/Ω² = N·weight/(J_c sin k)."""
    devices = {role: setup.get_device(role) for role in ("special", "generic", "paired")}
    sizes = sorted({device.total_sites for device in devices.values()})
    if len(sizes) > 1:
        raise refuse("the sites of the three rings", "the same", sizes)
    special, generic, paired = (compute_spectrum(device) for device in devices.values())
    x, plus, minus = _convert_to_rates(devices["special"], special)
    printed = 4 * np.array([2 - x, 2 + x]) / np.sqrt(4 - x**2)  # In the units of the figure.
    ratio = printed / [plus, minus]
    error = special.error + generic.error + paired.error
    margin = 100 * len(special.omega) * error
    gap = abs(find_edge_modes(devices["paired"]).delta[0])
    change = abs(paired.g_plus - generic.g_plus) + abs(paired.g_minus - generic.g_minus)
    dark = max(
        s.g_minus[0] / s.g_plus[0] + s.g_plus[-1] / s.g_minus[-1] for s in (special, generic)
    )
    measurements = {
        "dark": Measurement("Dark over bright weight at the band's edges", dark, margin),
        "turns": Measurement(
            "Steps in (a) at which Γ+ rises or Γ− falls",
            int(np.sum([np.diff(plus) >= 0, np.diff(minus) <= 0])),
            0,
        ),
        "ratio": Measurement("Printed closed form over the computed rate", ratio.mean(), margin),
        "ratio_spread": Measurement("Spread of that ratio over the band", np.ptp(ratio), margin),
        "change": Measurement(
            "Relative change of the lines with a self-consistent gap",
            change.sum() / (generic.g_plus + generic.g_minus).sum(),
            margin,
        ),
        "uniform": Measurement(
            "Mean deviation of the self-consistent Δ_j from its middle value, as a fraction",
            abs(gap / gap[len(gap) // 2] - 1).mean(),
            margin,
        ),
    }
    panels = [
        _draw_ring("Fig. 2(a)", setup, "special", "special"),
        _draw_ring("Fig. 2(b)", setup, "generic", "generic"),
        _draw_ring("Fig. 2(b), with dots for a self-consistent gap", setup, "generic", "paired"),
    ]
    return Observations(measurements, panels)


def _convert_to_rates(device: Device, spectrum: Spectrum) -> tuple[Reals, Reals, Reals]:
    """(ω + μ_c)/J_c, and 2J_cΓ/Ω² of g+ and g−, at each ±k of a ring but for k = 0 and π."""
    inner = slice(1, -1, 2)
    x = scale_frequency(device, spectrum.omega[inner])
    density = 2 * len(spectrum.omega) / np.sqrt(1 - x**2 / 4)
    return x, density * spectrum.g_plus[inner], density * spectrum.g_minus[inner]


def _draw_ring(title: str, setup: Setup, for_curves: str, for_dots: str) -> Panel:
    (J, delta, mu), device = setup.get_uniform(for_curves), setup.get_device(for_dots)
    x, *rates = _convert_to_rates(device, compute_spectrum(device))
    grid, curves = np.linspace(-1.995, 1.995, 400), []
    for colour, (state, label, style) in enumerate(STATES):
        smooth = 2 * compute_ring_rate(grid, state=state, J=J, delta=delta, mu=mu, probe_J=1)
        curves.append(Curve(label, grid, smooth, style, colour))
        curves.append(Curve("", x, rates[colour], "points", colour))
    return Panel(title, FREQUENCY, RATE, curves, (0, 1.15 * np.max(rates)))
