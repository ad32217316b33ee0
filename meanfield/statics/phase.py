"""Whether a wire is topological or trivial, which means something only if its bulk has a gap.

A finite wire has discrete levels whether or not it is gapless, so the gap must be shown. Four
arguments are tried in turn, and a wire that none of them settles is "undecided":

1. A wire that repeats a cell is part of an infinite one, whose bands are solved exactly.
2. A wire that differs from a uniform one by less than that one's gap has its phase (Weyl's
   inequality: the gap cannot close on the way).
3. A wire whose band is full, or empty, on every site is trivial at any pairing.
4. A gapless wire of length L has levels within about πv/L of zero, where v is its velocity. A wire
   with none but an edge mode has a gap, and is topological if that mode's two halves lie apart.

All four are about chains, so a wire with any other bond is undecided too.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from meanfield.statics.bands import find_cell, find_cell_invariant
from meanfield.statics.lowest_mode import LowestMode, measure_mode, measure_overlap
from meanfield.statics.quadratic import NEGLIGIBLE_ENERGY, Quadratic
from meanfield.support.arrays import Numbers

PHASES = {-1: "topological", 0: "gapless", 1: "trivial"}
INVARIANTS = {phase: invariant for invariant, phase in PHASES.items()} | {"undecided": 0}
STRONG_OVERLAP = 0.25
"""By convention, the two ends of a wire "overlap strongly" if they share more weight than this."""

# The thresholds of the fourth argument. The first three are heuristic.
_SHORTEST_CORE = 4  # Fewer sites in the band are an impurity, not a stretch of wire.
_SHORT_WIRE_SITES = 16
_SPACING_MARGIN = 1.25
# A wire at its transition has a splitting of 1/3 of the next level, and an overlap of 1 − 2/π.
# An edge mode must stay below the first, and an ordinary fermion above the second.
_LARGEST_EDGE_SPLITTING = 0.25
_SMALLEST_ORDINARY_OVERLAP = 0.5


def find_phase(wire: Quadratic, lowest: LowestMode | None) -> str:
    """One of `INVARIANTS` for a single wire, in time linear in its length.

    Without its `lowest` mode, the fourth argument is not tried.
    """
    if not wire.is_chain:
        return "undecided"
    if wire.sites == 1:
        return "trivial"
    chain = _make_hopping_positive(wire)
    if cell := find_cell(chain):
        return PHASES[find_cell_invariant(cell)]
    if phase := _compare_with_uniform(chain):
        return phase
    # On a uniform wire, the hopping to both neighbours is the edge of the band, 2J.
    band_edge = np.append(chain.J.real, 0) + np.append(0, chain.J.real)
    band_edge += NEGLIGIBLE_ENERGY * chain.bound_energy()
    if np.all(chain.mu > band_edge) or np.all(chain.mu < -band_edge):
        return "trivial"
    if lowest is None:
        return "undecided"
    splitting = abs(measure_mode(wire, lowest.left, lowest.right).energy)
    return _judge_levels(chain, _find_core(abs(chain.mu) <= band_edge), lowest, splitting)


def _make_hopping_positive(wire: Quadratic) -> Quadratic:
    """The same wire in the gauge with J ≥ 0, and with its largest Δ positive."""
    site_phases = np.append(1, np.cumprod(_find_phase_factors(wire.J)))
    delta = wire.delta * site_phases[:-1] * site_phases[1:]
    largest = delta[np.argmax(abs(delta))]
    return replace(wire, J=abs(wire.J), delta=delta / _find_phase_factors(largest))


def _find_phase_factors(values: Numbers) -> Numbers:
    """z/|z|, and 1 where z = 0."""
    return np.where(values == 0, 1, np.sign(values))


def _compare_with_uniform(chain: Quadratic) -> str | None:
    """The second argument, with the uniform wire in the middle of each parameter's range."""
    mu = _find_midrange(chain.mu)
    J = _find_midrange(chain.J.real)
    delta = _find_midrange(chain.delta.real)
    difference = replace(chain, mu=chain.mu - mu, J=chain.J - J, delta=chain.delta - delta)
    # Gershgorin's bound, for a site between the two worst bonds, so that the ends count as bulk.
    blocks = abs(difference.bond_blocks())
    from_bond_before = blocks.sum(axis=1).max(axis=0)
    from_bond_after = blocks.sum(axis=2).max(axis=0)
    distance = abs(difference.mu).max() + np.max(from_bond_before + from_bond_after)
    if _compute_bulk_gap(J, delta, mu) <= distance + NEGLIGIBLE_ENERGY * chain.bound_energy():
        return None
    return "topological" if abs(mu) < 2 * J else "trivial"


def _find_midrange(values: Numbers) -> float:
    return float(values.max() + values.min()) / 2


def _compute_bulk_gap(J: float, delta: float, mu: float) -> float:
    """The least E of a uniform wire. E² = (μ + 2Jx)² + 4Δ²(1 − x²) is a parabola in x = cos k."""
    cosines = [-1.0, 1.0]
    has_minimum_inside = abs(mu * J) < 2 * (J**2 - delta**2)
    if has_minimum_inside:
        cosines.append(-mu * J / (2 * (J**2 - delta**2)))
    return min(math.hypot(mu + 2 * J * x, 2 * delta * math.sqrt(1 - x**2)) for x in cosines)


def _find_core(is_in_band: Numbers) -> slice:
    """The bonds of the stretch that could be gapless: in a trap, that is not the whole wire."""
    sites = np.flatnonzero(is_in_band)
    return slice(sites[0], sites[-1]) if len(sites) >= _SHORTEST_CORE else slice(None)


def _judge_levels(chain: Quadratic, core: slice, lowest: LowestMode, splitting: float) -> str:
    """The fourth argument. A level shows a gap if it lies above those of any gapless wire.

    The second level is at most π·2J/L in a metal, and is (3π/2)·2Δ/L at the transition.
    """
    J = chain.J.real[core]
    delta = chain.delta[core]
    negligible = NEGLIGIBLE_ENERGY * chain.bound_energy()
    if abs(delta).max() <= negligible:
        return "undecided"  # Without pairing, levels that miss zero do so by chance.
    length = len(J) + 1
    threshold = _SPACING_MARGIN * math.pi * max(2 * J.mean(), 3 * abs(delta).mean()) / length
    overlap = measure_overlap(lowest.left, lowest.right)
    is_ordinary_fermion_in_gap = lowest.gap > 2 * threshold and overlap > _SMALLEST_ORDINARY_OVERLAP
    if splitting > threshold or is_ordinary_fermion_in_gap:
        return "trivial"
    has_one_phase = abs(delta.imag).max() <= negligible < delta.real.min()
    if has_one_phase:
        # Such pairing leaves no metal to rule out, so less will do. A short wire counts as longer,
        # and half of the gap 2Δ that the weakest bond opens is always enough.
        threshold *= min(1, length / _SHORT_WIRE_SITES)
        threshold = min(threshold, delta.real.min())
    is_isolated = lowest.gap > max(threshold, splitting / _LARGEST_EDGE_SPLITTING)
    return "topological" if is_isolated and overlap <= STRONG_OVERLAP else "undecided"
