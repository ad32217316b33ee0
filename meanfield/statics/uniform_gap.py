"""The gap equation of a uniform wire, solved for log Δ by Brent's method.

    −1/V = mean over k of sin²k / √[ξ_k² + (2Δ sin k)²],    with ξ_k = 2J cos k + μ.

At small Δ the summand has a peak of width about Δ/J at the Fermi point. So on an infinite wire the
mean is taken by Gauss-Legendre quadrature, on panels that halve toward that point, 0 and π.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np
import scipy.optimize

from meanfield.support.arrays import Reals
from meanfield.support.checks import check_integer, check_real
from meanfield.support.memory import require_memory

SMALLEST_GAP = 1e-15
"""A smaller Δ, as a fraction of the largest of |J|, |μ| and |V|, is given as 0."""

_LOG_GAP_TOLERANCE = 1e-14
_NODES_PER_PANEL = 16
# The last panel spans 2⁻⁹⁴ ≈ 5e-29 of its stretch, far less than the peak of the smallest gap.
_PANELS = 93
_BYTES_PER_MOMENTUM = 80  # Room for ten arrays of floats.


class _Samples(NamedTuple):
    """ξ_k, sin k and the weight in the mean, at each momentum k."""

    xi: Reals
    sines: Reals
    weights: Reals


def compute_uniform_gap(*, J: float, mu: float, V: float, momenta: int | None = None) -> float:
    """Solve −1/V = mean over k of sin²k / √[(2J cos k + μ)² + (2Δ sin k)²] for Δ ≥ 0.

    Args:
        J: The hopping, in any unit of energy.
        mu: The chemical potential, in the same unit.
        V: The interaction between neighbours, in the same unit. Only V < 0 makes a gap.
        momenta: The mean is over k = 2πn/`momenta` or, by default, over an infinite wire.

    Returns:
        Δ in the same unit, accurate to 1e-10 of itself. It is 0 if no solution exceeds 1e-15 of
        the largest of |J|, |μ| and |V|.

    Raises:
        InputError: If an energy is not a finite real number, or `momenta` is not a positive whole
            number or is too many for the memory.

    Examples:
        >>> round(compute_uniform_gap(J=1, mu=0, V=-4), 10)
        1.0
    """
    J = check_real("J", J)
    mu = check_real("mu", mu)
    V = check_real("V", V)
    if momenta is not None:
        momenta = check_integer("momenta", momenta, least=1)
        require_memory(_BYTES_PER_MOMENTUM * momenta, "the momenta", "Use fewer.")
    if V >= 0:
        return 0.0
    scale = max(abs(J), abs(mu), abs(V))
    if momenta is None:
        samples = _sample_infinite_wire(J / scale, mu / scale)
    else:
        samples = _sample_ring(J / scale, mu / scale, momenta)

    def measure_excess(log_gap: float) -> float:
        """−V·mean − 1, which falls as Δ grows, and is negative at Δ = scale."""
        energies = np.hypot(samples.xi, 2 * math.exp(log_gap) * samples.sines)
        return float(-V / scale * samples.weights @ (samples.sines**2 / energies)) - 1

    lowest = math.log(SMALLEST_GAP)
    if measure_excess(lowest) <= 0:
        return 0.0
    log_gap = scipy.optimize.brentq(measure_excess, lowest, 0, xtol=_LOG_GAP_TOLERANCE)
    return scale * math.exp(log_gap)


def _sample_ring(J: float, mu: float, momenta: int) -> _Samples:
    n = np.arange(1, (momenta + 1) // 2)  # k = 0 and π add nothing, and −k repeats k.
    k = 2 * np.pi * n / momenta
    return _Samples(2 * J * np.cos(k) + mu, np.sin(k), np.full(len(k), 2 / momenta))


def _sample_infinite_wire(J: float, mu: float) -> _Samples:
    """Each stretch between 0, the Fermi point and π is covered in two halves, from its ends."""
    fractions, fraction_weights = _build_graded_rule()
    fermi_points = [math.acos(-mu / (2 * J))] if abs(mu) < 2 * abs(J) else []
    halves = []
    for lower, upper in itertools.pairwise([0.0, *fermi_points, math.pi]):
        for end, other_end in ((lower, upper), (upper, lower)):
            offsets = (other_end - end) * fractions
            xi_at_end = 0.0 if end in fermi_points else 2 * J * math.cos(end) + mu
            # The difference of cosines is written as a product, which keeps its digits near ξ = 0.
            xi = xi_at_end - 4 * J * np.sin(end + offsets / 2) * np.sin(offsets / 2)
            weights = (upper - lower) * fraction_weights / math.pi
            halves.append(_Samples(xi, np.sin(end + offsets), weights))
    return _Samples(*np.hstack(halves))


def _build_graded_rule() -> tuple[Reals, Reals]:
    """Nodes and weights from 0 to 1/2, on the panels [w, 2w] for w = 1/4, 1/8, …."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES_PER_PANEL)  # From −1 to 1.
    widths = 0.25 * 0.5 ** np.arange(_PANELS)[:, None]
    return (widths * (3 + nodes) / 2).ravel(), (widths * weights / 2).ravel()
