"""The profile and the parity of the edge mode: Sec. V of the paper."""

from __future__ import annotations

import cmath
import itertools

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.variations import vary_wire
from fockcheck.paper.observations import ComputedValue, Curve, Observations, Panel
from fockcheck.paper.setup import Setup, UniformWire
from meanfield import compute_edge_profile, find_edge_modes
from meanfield.support.arrays import Numbers, Reals

# An eigenvector errs by about its residual over the gap to the next level. These multiply that.
_PROFILE_MARGIN = 100
_PARITY_MARGIN = 4

_SITES_DRAWN = 10


def measure_edge_profile(setup: Setup) -> Observations:
    """The computed f0, against x₊^j − x₋^j with either sign of μ in the roots."""
    edge = find_edge_modes(setup.get_device("wire"))
    wire = setup.get_uniform("wire")
    f0 = edge.f0[0]
    printed = _compute_printed_profile(wire, len(f0))
    corrected = compute_edge_profile(sites=len(f0), J=wire.J, delta=wire.delta, mu=wire.mu)
    error = _PROFILE_MARGIN * edge.residual / edge.bulk_gap[0]
    overlap = "Overlap of the computed f0 with the"
    values = {
        "printed": ComputedValue(f"{overlap} printed form", abs(printed @ f0), error=error),
        "corrected": ComputedValue(f"{overlap} corrected form", abs(corrected @ f0), error=error),
    }
    sites = np.arange(1, len(f0) + 1)[:_SITES_DRAWN]
    curves = [
        Curve("corrected", sites, corrected[:_SITES_DRAWN]),
        Curve("as printed", sites, printed[:_SITES_DRAWN], style="dashed", colour=1),
        Curve("computed", sites, f0[:_SITES_DRAWN], style="points"),
    ]
    panel = Panel(title="The edge mode", x_label="site $j$", y_label="$f_0(j)$", curves=curves)
    return Observations(values, [panel])


def _compute_printed_profile(wire: UniformWire, sites: int) -> Reals:
    """x₊^j − x₋^j, normalized, with x± = +μ/2(J + Δ) ± √[(μ/2(J + Δ))² + (Δ − J)/(Δ + J)].

    It is summed as (x₊^j − x₋^j)/(x₊ − x₋) = Σ_m x₊^m x₋^(j−1−m), which is safe at equal roots.
    """
    centre = wire.mu / (2 * (wire.J + wire.delta))
    spread = cmath.sqrt(centre**2 + (wire.delta - wire.J) / (wire.delta + wire.J))
    powers = np.arange(sites)
    profile = np.convolve((centre + spread) ** powers, (centre - spread) ** powers)[:sites]
    return np.asarray(profile.real / np.linalg.norm(profile))


def measure_parity(setup: Setup) -> Observations:
    """Whether g† leads from the even to the odd ground state, for each sign of Δ and of μ.

    The paper's g† = Σ_j u_j a†_j + v_j a_j has a symmetric u and an antisymmetric v. If it led from
    odd to even instead, the two symmetries would be exchanged.
    """
    device = setup.get_device("wire")
    wire = setup.get_uniform("wire")
    cases = itertools.product(
        setup.get_sizes("sites"), (wire.delta, -wire.delta), (wire.mu, -wire.mu)
    )
    misfit = 0.0
    error = 0.0
    for sites, delta, mu in cases:
        levels = exact.find_levels(vary_wire(device, sites=sites, delta=delta, mu=mu))
        even = levels.build_states("even")[0]
        odd = levels.build_states("odd")[0]
        misfit = max(misfit, _measure_wrong_symmetry(even, odd, sites))
        gap = min(np.ptp(levels.even), np.ptp(levels.odd))
        error = max(error, _PARITY_MARGIN * levels.error / gap)
    description = "Largest share of the even-to-odd operator that lacks the symmetry of g†"
    return Observations({"misfit": ComputedValue(description, misfit, error=error)})


def _measure_wrong_symmetry(even: Numbers, odd: Numbers, sites: int) -> float:
    """The share of |u|² + |v|² in the antisymmetric part of u and the symmetric part of v.

    Here u_j = <odd|a†_j|even> and v_j = <odd|a_j|even>. Either one flips bit j of a Fock state,
    with the Jordan-Wigner sign of the atoms before site j.
    """
    states = np.arange(2**sites)
    bits = 1 << np.arange(sites)[:, None]  # A row for each site.
    signs = (-1.0) ** np.bitwise_count(states & (bits - 1))
    terms = odd[states ^ bits].conj() * signs * even
    is_empty = (states & bits) == 0
    u = np.sum(terms * is_empty, axis=1)
    v = np.sum(terms * ~is_empty, axis=1)
    wrong_parts = [(u - u[::-1]) / 2, (v + v[::-1]) / 2]
    return float(np.linalg.norm(wrong_parts) ** 2 / np.linalg.norm([u, v]) ** 2)
