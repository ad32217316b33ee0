"""Absorption into a ring: Sec. VI A of the paper, and its Fig. 2."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fockcheck.paper.experiments.spectra import FREQUENCY_LABEL, RATE_LABEL, STATES, scale_frequency
from fockcheck.paper.observations import ComputedValue, Curve, Observations, Panel
from fockcheck.paper.setup import Setup, UniformWire
from meanfield import Device, Spectrum, compute_ring_rate, compute_spectrum, find_edge_modes
from meanfield.support.arrays import Reals
from meanfield.support.checks import refuse

_MARGIN_PER_LINE = 100  # The values are sums and ratios of weights, some of which are small.
_CURVE_END = 1.995  # A rate may diverge at the edges of the band, x = ±2.
_CURVE_POINTS = 400
_HEADROOM = 1.15  # The top of a panel, over its highest dot.


class _Rates(NamedTuple):
    """In the units of Fig. 2: x = (ω + μ_c)/J_c, and 2J_cΓ/Ω² of g+ and of g− at each x."""

    x: Reals
    plus: Reals
    minus: Reals


def measure_ring(setup: Setup) -> Observations:
    """Three rings: at Δ = J and μ = 0 ("special"), away from there, and with a self-consistent gap.

    For the first, the paper prints Γ± = (2Ω²/J_c)(2 ∓ x)/√(4 − x²), where x = (ω + μ_c)/J_c.
    """
    devices = {role: setup.get_device(role) for role in ("special", "generic", "paired")}
    sizes = sorted({device.total_sites for device in devices.values()})
    if len(sizes) > 1:
        raise refuse("the sites of the three rings", "the same", sizes)
    special, generic, paired = (compute_spectrum(device) for device in devices.values())
    error = _MARGIN_PER_LINE * len(special.omega) * (special.error + generic.error + paired.error)

    rates = _convert_to_rates(devices["special"], special)
    printed = 4 * np.array([2 - rates.x, 2 + rates.x]) / np.sqrt(4 - rates.x**2)  # As 2J_cΓ/Ω².
    ratio = printed / [rates.plus, rates.minus]
    wrong_steps = int(np.sum(np.diff(rates.plus) >= 0) + np.sum(np.diff(rates.minus) <= 0))
    dark = max(_compare_dark_with_bright(special), _compare_dark_with_bright(generic))
    changes = abs(paired.g_plus - generic.g_plus) + abs(paired.g_minus - generic.g_minus)
    gap = abs(find_edge_modes(devices["paired"]).delta[0])

    values = {
        "dark": ComputedValue("Dark over bright weight at the band's edges", dark, error=error),
        "turns": ComputedValue("Steps in (a) at which Γ+ rises or Γ− falls", wrong_steps, error=0),
        "ratio": ComputedValue(
            "Printed closed form over the computed rate", ratio.mean(), error=error
        ),
        "ratio_spread": ComputedValue(
            "Spread of that ratio over the band", np.ptp(ratio), error=error
        ),
        "change": ComputedValue(
            "Relative change of the lines with a self-consistent gap",
            changes.sum() / (generic.g_plus + generic.g_minus).sum(),
            error=error,
        ),
        "uniform": ComputedValue(
            "Mean deviation of the self-consistent Δ_j from its middle value, as a fraction",
            abs(gap / gap[len(gap) // 2] - 1).mean(),
            error=error,
        ),
    }
    generic_wire = setup.get_uniform("generic")
    panels = [
        _draw_ring("Fig. 2(a)", setup.get_uniform("special"), rates),
        _draw_ring("Fig. 2(b)", generic_wire, _convert_to_rates(devices["generic"], generic)),
        _draw_ring(
            "Fig. 2(b), with dots for a self-consistent gap",
            generic_wire,
            _convert_to_rates(devices["paired"], paired),
        ),
    ]
    return Observations(values, panels)


def _compare_dark_with_bright(spectrum: Spectrum) -> float:
    """g− should be dark at the bottom of the band, and g+ at its top."""
    at_bottom = spectrum.g_minus[0] / spectrum.g_plus[0]
    at_top = spectrum.g_plus[-1] / spectrum.g_minus[-1]
    return float(at_bottom + at_top)


def _convert_to_rates(device: Device, spectrum: Spectrum) -> _Rates:
    """A ring's lines become a rate through its density of levels: Γ/Ω² = N·weight/(J_c sin k).

    Here x = −2 cos k. The lines at ±k coincide, and one of each pair is kept. Those at the edges of
    the band, where sin k = 0, are left out.
    """
    kept = slice(1, -1, 2)
    x = scale_frequency(device, spectrum.omega[kept])
    sine = np.sqrt(1 - x**2 / 4)
    density = 2 * len(spectrum.omega) / sine
    return _Rates(x=x, plus=density * spectrum.g_plus[kept], minus=density * spectrum.g_minus[kept])


def _draw_ring(title: str, wire: UniformWire, dots: _Rates) -> Panel:
    """Curves for a long ring made of this `wire`, under the `dots` of a finite one."""
    grid = np.linspace(-_CURVE_END, _CURVE_END, _CURVE_POINTS)
    curves = []
    for state, rates in zip(STATES, (dots.plus, dots.minus), strict=True):
        smooth = 2 * compute_ring_rate(
            grid, state=state.name, J=wire.J, delta=wire.delta, mu=wire.mu, probe_J=1
        )
        curves += [
            Curve(state.label, grid, smooth, style=state.style, colour=state.colour),
            Curve("", dots.x, rates, style="points", colour=state.colour),
        ]
    highest = max(dots.plus.max(), dots.minus.max())
    return Panel(
        title=title,
        x_label=FREQUENCY_LABEL,
        y_label=RATE_LABEL,
        curves=curves,
        y_range=(0, _HEADROOM * highest),
    )
