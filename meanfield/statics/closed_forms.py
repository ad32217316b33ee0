"""What a uniform wire gives with no matrix: its edge mode, and its spectrum on a ring.

A zero mode L = Σ_j f0(j)(a_j + a†_j) obeys (J + Δ) f0(j + 1) + μ f0(j) + (J − Δ) f0(j − 1) = 0. So
f0 is made of powers of the two roots x± of (J + Δ)x² + μx + J − Δ = 0.
"""

from __future__ import annotations

import cmath
import math

import numpy as np
from numpy.typing import ArrayLike

from meanfield.statics.quadratic import find_leading_sign
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice, check_integer, check_real, check_reals, refuse
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

_PROFILE_BYTES_PER_SITE = 80  # Room for five complex arrays.


def compute_edge_profile(*, sites: int, J: float, delta: float, mu: float) -> Reals:
    """f0(j) ∝ (x₊^j − x₋^j)/(x₊ − x₋), with x± = −μ/2(J + Δ) ± √[(μ/2(J + Δ))² + (Δ − J)/(Δ + J)].

    It is exact on a half-infinite wire, and errs on a finite one by about its own last entries.
    Equal roots give j·x^(j−1), and Δ = J gives (−μ/2J)^(j−1). If JΔ < 0 it lies on the right end.

    Args:
        sites: The length of the wire.
        J: The hopping, in any unit of energy.
        delta: The gap, which must be real, in the same unit.
        mu: The chemical potential, in the same unit.

    Returns:
        f0 on each site, with Σ f0² = 1. Its first entry that is not negligible is positive.

    Raises:
        InputError: If the wire has no edge mode, as |μ| ≥ 2|J| or Δ = 0; if a value is not a
            number of the kind described; or if the profile would not fit in memory.

    Examples:
        >>> compute_edge_profile(sites=40, J=1, delta=0.5, mu=0.25)[:3].round(6).tolist()
        [0.935414, -0.155902, -0.285821]
    """
    sites = check_integer("sites", sites, least=1)
    J = check_real("J", J)
    delta = check_real("delta", delta)
    mu = check_real("mu", mu)
    require_memory(_PROFILE_BYTES_PER_SITE * sites, f"{sites} sites", "Use fewer.")
    smaller, larger = _find_roots(J, delta, mu)
    ratio = smaller / larger if larger else 0j
    powers = np.arange(sites)
    # Summing the geometric series, in place of its closed form, is safe at equal roots.
    profile = (larger**powers * np.cumsum(ratio**powers)).real
    if (J > 0) != (delta > 0):
        profile = profile[::-1]
    profile = profile * find_leading_sign(profile) / np.linalg.norm(profile)
    return np.asarray(profile + 0.0)  # Adding 0.0 turns −0.0 into 0.0.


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
    """The absorption rate of a long uniform wire whose probe is a ring, under uniform light.

    Γ/Ω² = |F ± e^{ik} F*|² / 4|J_c sin k|, where ω = −2J_c cos k − μ_c and F = Σ_j f0(j) e^{ikj}.
    At Δ = J and μ = 0 it is (1 ± cos k) / 2|J_c sin k|. All energies share one unit, and ħ = 1.

    Args:
        omega: One frequency ω or an array of them, in the rotating frame.
        state: "g+" for the upper sign, or "g-" for the lower.
        J: The wire's hopping, which must be positive.
        delta: The wire's gap, which must be real.
        mu: The wire's chemical potential.
        probe_J: The probe's hopping J_c, which must not be 0.
        probe_mu: The probe's chemical potential μ_c.

    Returns:
        Γ/Ω² at each frequency, in inverse units of energy. It is 0 outside the open band.

    Raises:
        InputError: If the wire has no edge mode, as |μ| ≥ 2J or Δ = 0, or if a value is not as
            described.

    Examples:
        >>> float(compute_ring_rate(0, state="g+", J=1, delta=1, mu=0, probe_J=0.25).round(9))
        2.0
    """
    sign = 1 if check_choice("state", state, ("g+", "g-")) == "g+" else -1
    J = check_real("J", J)
    delta = check_real("delta", delta)
    mu = check_real("mu", mu)
    probe_J = check_real("probe_J", probe_J)
    if J <= 0:
        raise refuse("J", "positive", J)
    if probe_J == 0:
        raise refuse("probe_J", "other than 0", probe_J)
    smaller, larger = _find_roots(J, delta, mu)
    root_sum = (smaller + larger).real
    root_product = (smaller * larger).real
    cos_k = -(check_reals("omega", omega) + check_real("probe_mu", probe_mu)) / (2 * probe_J)
    is_in_band = abs(cos_k) < 1
    wave = np.exp(1j * np.arccos(np.where(is_in_band, cos_k, 0)))
    # With z = e^{ik}, F = f0(1)·z / (1 − x₊z)(1 − x₋z), and Σ f0² = 1 fixes f0(1).
    transform = wave / (1 - root_sum * wave + root_product * wave**2)
    first_entry_squared = (
        (1 - root_product) * ((1 + root_product) ** 2 - root_sum**2) / (1 + root_product)
    )
    weight = first_entry_squared * abs(transform + sign * wave * transform.conj()) ** 2 / 4
    return np.where(is_in_band, weight / abs(probe_J * wave.imag), 0.0)


def convert_to_physical_frequency(
    omega: ArrayLike, *, transition: float, mu: float, probe_mu: float = 0.0
) -> Reals:
    """The frequency of the microwaves: ω_physical = ω + transition − μ + μ_c.

    Args:
        omega: One frequency ω or an array of them, in the rotating frame, as a pulse has it. Every
            argument is in the device's unit of energy, with ħ = 1.
        transition: The frequency of the line in free space.
        mu: The wire's chemical potential μ.
        probe_mu: The probe's chemical potential μ_c.

    Returns:
        ω_physical in the same unit, with the shape of `omega`.

    Raises:
        InputError: If a value is not a finite real number.
    """
    shift = _find_frame_shift(transition, mu, probe_mu)
    return np.asarray(check_reals("omega", omega) + shift)


def convert_to_rotating_frequency(
    physical: ArrayLike, *, transition: float, mu: float, probe_mu: float = 0.0
) -> Reals:
    """The ω of a pulse: the inverse of `convert_to_physical_frequency`.

    Args:
        physical: One frequency of the microwaves or an array of them. Every argument is in the
            device's unit of energy, with ħ = 1.
        transition: The frequency of the line in free space.
        mu: The wire's chemical potential μ.
        probe_mu: The probe's chemical potential μ_c.

    Returns:
        ω = physical − transition + μ − μ_c in the same unit, with the shape of `physical`.

    Raises:
        InputError: If a value is not a finite real number.
    """
    shift = _find_frame_shift(transition, mu, probe_mu)
    return np.asarray(check_reals("physical", physical) - shift)


def _find_frame_shift(transition: float, mu: float, probe_mu: float) -> float:
    transition = check_real("transition", transition)
    return transition - check_real("mu", mu) + check_real("probe_mu", probe_mu)


def _find_roots(J: float, delta: float, mu: float) -> list[complex]:
    """x±, the smaller first, for the Δ with the sign of J."""
    if not abs(mu) < 2 * abs(J) or not delta:
        cause = f"an edge mode needs |mu| < 2|J| and a gap, got {J = }, {delta = }, {mu = }"
        raise InputError(cause, "This wire is trivial or gapless, and has no edge qubit.")
    delta = math.copysign(delta, J)
    centre = -mu / (2 * (J + delta))
    spread = cmath.sqrt(centre**2 + (delta - J) / (delta + J))
    return sorted([centre + spread, centre - spread], key=abs)
