"""What a uniform wire gives with no matrix: its edge mode, its gap and its spectrum on a ring."""

from __future__ import annotations

import cmath
import itertools
import math

import numpy as np
import scipy.optimize
from numpy.typing import ArrayLike

from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice, check_integer, check_real, check_reals, refuse
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

SMALLEST_GAP = 1e-15  # As a fraction of the largest of |J|, |μ| and |V|.

_NEGLIGIBLE_ENTRY = 1e-8


def compute_edge_profile(*, sites: int, J: float, delta: float, mu: float) -> Reals:
    """f0(j) ∝ (x₊^j − x₋^j)/(x₊ − x₋), with x± = −μ/2(J + Δ) ± √[(μ/2(J + Δ))² + (Δ − J)/(Δ + J)].

    It is exact on a half-infinite wire, and errs on a finite one by about its own last entries.
    Equal roots give j·x^(j−1), and Δ = J gives (−μ/2J)^(j−1). If JΔ < 0 it lies on the right end.

    >>> compute_edge_profile(sites=40, J=1, delta=0.5, mu=0.25)[:3].round(6).tolist()
    [0.935414, -0.155902, -0.285821]
    """
    sites = check_integer("sites", sites, least=1)
    J, delta, mu = _check_each_real(J=J, delta=delta, mu=mu)
    require_memory(80 * sites, f"{sites} sites", "Use fewer.")
    smaller, larger = _find_roots(J, delta, mu)
    powers = np.arange(sites)
    # Summing the geometric series, in place of its closed form, is safe at equal roots.
    profile = (larger**powers * np.cumsum((smaller / (larger or 1)) ** powers)).real
    if (J > 0) != (delta > 0):
        profile = profile[::-1]
    first = profile[np.argmax(abs(profile) > _NEGLIGIBLE_ENTRY * abs(profile).max())]
    return np.asarray(profile * np.sign(first) / np.linalg.norm(profile) + 0.0)


def compute_ring_rate(
    omega: ArrayLike,
    *,
    state: str,
    J: float,
    delta: float,
    mu: float,
    probe_J: float,
    probe_mu: float = 0.0,
) -> Reals:
    """Γ/Ω² of "g+" or "g-" on a long ring: |F ± e^{ik} F*|² / 4|J_c sin k|, for J > 0.

    Here ω = −2J_c cos k − μ_c and F = Σ_j f0(j) e^{ikj}. At Δ = J and μ = 0 it is
    (1 ± cos k) / 2|J_c sin k|. It is 0 outside the open band.

    >>> float(compute_ring_rate(0, state="g+", J=1, delta=1, mu=0, probe_J=0.25).round(9))
    2.0
    """
    sign = 1 if check_choice("state", state, ("g+", "g-")) == "g+" else -1
    J, delta, mu, probe_J = _check_each_real(J=J, delta=delta, mu=mu, probe_J=probe_J)
    if J <= 0:
        raise refuse("J", "positive", J)
    if probe_J == 0:
        raise refuse("probe_J", "other than 0", probe_J)
    one, other = _find_roots(J, delta, mu)
    total, product = (one + other).real, (one * other).real
    first_squared = (1 - product) * ((1 + product) ** 2 - total**2) / (1 + product)
    cosine = -(check_reals("omega", omega) + check_real("probe_mu", probe_mu)) / (2 * probe_J)
    is_inside = abs(cosine) < 1
    wave = np.exp(1j * np.arccos(np.where(is_inside, cosine, 0)))
    transform = wave / (1 - total * wave + product * wave**2)
    weight = first_squared * abs(transform + sign * wave * transform.conj()) ** 2 / 4
    return np.where(is_inside, weight / abs(probe_J * wave.imag), 0.0)


def compute_uniform_gap(*, J: float, mu: float, V: float, momenta: int | None = None) -> float:
    """Solve −1/V = mean over k of sin²k / √[(2J cos k + μ)² + (2Δ sin k)²] for Δ ≥ 0.

    The mean is over k = 2πn/`momenta` or, by default, over an infinite wire. Δ is accurate to
    1e-10 of itself, and is 0 if no solution exceeds 1e-15 of the largest of |J|, |μ| and |V|.

    >>> round(compute_uniform_gap(J=1, mu=0, V=-4), 10)
    1.0
    """
    J, mu, V = _check_each_real(J=J, mu=mu, V=V)
    scale = max(abs(J), abs(mu), abs(V))
    if momenta is not None:
        momenta = check_integer("momenta", momenta, least=1)
        require_memory(80 * momenta, "the momenta", "Use fewer.")
    if V >= 0:
        return 0.0
    band, sines, weights = _sample_band(J / scale, mu / scale, momenta)

    def excess(log_gap: float) -> float:
        energies = np.hypot(band, 2 * math.exp(log_gap) * sines)
        return float(-V / scale * weights @ (sines**2 / energies)) - 1

    if excess(math.log(SMALLEST_GAP)) <= 0:
        return 0.0
    return scale * math.exp(scipy.optimize.brentq(excess, math.log(SMALLEST_GAP), 0, xtol=1e-14))


def convert_to_physical_frequency(
    omega: ArrayLike, *, transition: float, mu: float, probe_mu: float = 0.0
) -> Reals:
    """ω_physical = ω + transition − μ + μ_c, where `transition` is the line in free space."""
    shift = check_real("transition", transition) - check_real("mu", mu)
    return np.asarray(check_reals("omega", omega) + (shift + check_real("probe_mu", probe_mu)))


def convert_to_rotating_frequency(
    physical: ArrayLike, *, transition: float, mu: float, probe_mu: float = 0.0
) -> Reals:
    """The inverse of `convert_to_physical_frequency`: the ω of a pulse."""
    shift = convert_to_physical_frequency(0, transition=transition, mu=mu, probe_mu=probe_mu)
    return np.asarray(check_reals("physical", physical) - shift)


def _check_each_real(**values: float) -> list[float]:
    return [check_real(key, value) for key, value in values.items()]


def _find_roots(J: float, delta: float, mu: float) -> list[complex]:
    """x±, the smaller first, for the Δ with the sign of J."""
    if not abs(mu) < 2 * abs(J) or not delta:
        cause = f"an edge mode needs |mu| < 2|J| and a gap, got {J = }, {delta = }, {mu = }"
        raise InputError(cause, "This wire is trivial or gapless, and has no edge qubit.")
    delta = math.copysign(delta, J)
    centre = -mu / (2 * (J + delta))
    spread = cmath.sqrt(centre**2 + (delta - J) / (delta + J))
    return sorted([centre + spread, centre - spread], key=abs)


def _sample_band(J: float, mu: float, momenta: int | None) -> tuple[Reals, Reals, Reals]:
    """2J cos k + μ, sin k and a weight, at each k."""
    if momenta is not None:
        index = np.arange(1, (momenta + 1) // 2)  # k = 0 and π add nothing, and −k repeats k.
        k = 2 * np.pi * index / momenta
        return 2 * J * np.cos(k) + mu, np.sin(k), np.full(len(k), 2 / momenta)
    # Gauss's rule, on panels that shrink toward each point where the integrand can turn sharply.
    nodes, node_weights = np.polynomial.legendre.leggauss(16)
    widths = 0.5 ** np.arange(2, 95)[:, None]
    offsets, shares = (widths * (3 + nodes) / 2).ravel(), (widths * node_weights / 2).ravel()
    fermi = [math.acos(-mu / (2 * J))] if abs(mu) < 2 * abs(J) else []
    parts = []
    for pair in itertools.pairwise([0.0, *fermi, math.pi]):
        for near, far in (pair, pair[::-1]):
            step = (far - near) * offsets
            at_near = 0.0 if near in fermi else 2 * J * math.cos(near) + mu
            band = at_near - 4 * J * np.sin(near + step / 2) * np.sin(step / 2)
            parts.append([band, np.sin(near + step), abs(far - near) * shares / math.pi])
    band, sines, weights = np.hstack(parts)
    return band, sines, weights
