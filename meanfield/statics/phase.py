"""Whether a wire is topological or trivial, which means something only if its bulk has a gap.

A finite wire has discrete levels whether or not it is gapless, so the gap must be shown. Four
arguments are tried in turn, and a wire that none of them settles is "undecided":

1. A wire that repeats a cell is part of an infinite one, whose bands are solved exactly.
2. A wire that differs from a uniform one by less than that one's gap has its phase (Weyl's
   inequality: the gap cannot close on the way).
3. A wire whose band is full, or empty, on every site is trivial at any pairing.
4. A gapless wire of length L has levels within about πv/L of zero, where v is its velocity. A wire
   with none but an edge mode has a gap, and is topological if that mode's two halves lie apart.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from meanfield.statics.bands import find_cell, find_cell_invariant
from meanfield.statics.lowest_mode import LowestMode, measure_mode, measure_overlap
from meanfield.statics.pfaffians import NEGLIGIBLE_ENERGY
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Numbers

PHASES = {-1: "topological", 0: "gapless", 1: "trivial"}
INVARIANTS = {phase: invariant for invariant, phase in PHASES.items()} | {"undecided": 0}
STRONG_OVERLAP = 0.25
"""The two ends of a wire "overlap strongly" if they share more weight than this."""

_SHORTEST_CORE = 4  # Fewer sites in the band are an impurity, not a stretch of wire.
_SHORT_WIRE = 16
_SPACING_MARGIN = 1.25
# A wire at its transition has a splitting of 1/3 of the next level, and an overlap of 1 − 2/π.
_LARGEST_SPLITTING = 0.25
_LOCAL_OVERLAP = 0.5


def find_phase(wire: Quadratic, lowest: LowestMode | None) -> str:
    """One of `INVARIANTS` for a chain, in time linear in its length.

    Without its `lowest` mode, the fourth argument is not tried.
    """
    if wire.sites == 1:
        return "trivial"
    chain = _make_hopping_positive(wire)
    if cell := find_cell(chain):
        return PHASES[find_cell_invariant(cell)]
    if phase := _compare_with_uniform(chain):
        return phase
    reach = np.append(chain.J.real, 0) + np.append(0, chain.J.real)
    reach += NEGLIGIBLE_ENERGY * chain.bound_energy()
    if np.all(chain.mu > reach) or np.all(chain.mu < -reach):
        return "trivial"
    if lowest is None:
        return "undecided"
    return _judge_levels(chain, _find_core(abs(chain.mu) <= reach), wire, lowest)


def _make_hopping_positive(wire: Quadratic) -> Quadratic:
    """The same wire in the gauge with J ≥ 0, and with its largest Δ positive."""
    turns = np.append(1, np.cumprod(_find_direction(wire.J)))
    delta = wire.delta * turns[:-1] * turns[1:]
    return replace(wire, J=abs(wire.J), delta=delta / _find_direction(delta[np.argmax(abs(delta))]))


def _find_direction(values: Numbers) -> Numbers:
    return np.where(values == 0, 1, np.sign(values))


def _compare_with_uniform(chain: Quadratic) -> str | None:
    """The uniform wire has E² = (μ + 2Jx)² + 4Δ²(1 − x²), where x = cos k."""
    scale = chain.bound_energy()
    parts = (chain.mu, chain.J.real, chain.delta.real)
    mu, J, delta = (float(part.max() + part.min()) / 2 for part in parts)
    cosines = [-1.0, 1.0]
    if abs(mu * J) < 2 * (J**2 - delta**2):
        cosines.append(-mu * J / (2 * (J**2 - delta**2)))
    gap = min(math.hypot(mu + 2 * J * x, 2 * delta * math.sqrt(1 - x**2)) for x in cosines)
    rest = replace(chain, mu=chain.mu - mu, J=chain.J - J, delta=chain.delta - delta)
    # Gershgorin's bound, for a site between the two worst bonds, so that the ends count as bulk.
    blocks = abs(rest.bond_blocks())
    distance = abs(rest.mu).max() + np.max(
        blocks.sum(axis=1).max(axis=0) + blocks.sum(axis=2).max(axis=0)
    )
    if gap <= distance + NEGLIGIBLE_ENERGY * scale:
        return None
    return "topological" if abs(mu) < 2 * J else "trivial"


def _find_core(is_in_band: Numbers) -> slice:
    """The bonds of the stretch that could be gapless: in a trap, that is not the whole wire."""
    sites = np.flatnonzero(is_in_band)
    return slice(sites[0], sites[-1]) if len(sites) >= _SHORTEST_CORE else slice(None)


def _judge_levels(chain: Quadratic, core: slice, wire: Quadratic, lowest: LowestMode) -> str:
    """The second level is at most π·2J/L in a metal, and is (3π/2)·2Δ/L at the transition."""
    J, delta = chain.J.real[core], chain.delta[core]
    negligible = NEGLIGIBLE_ENERGY * chain.bound_energy()
    if abs(delta).max() <= negligible:
        return "undecided"  # Without pairing, levels that miss zero do so by chance.
    length = len(J) + 1
    resolved = _SPACING_MARGIN * math.pi * max(2 * J.mean(), 3 * abs(delta).mean()) / length
    splitting = abs(measure_mode(wire, lowest.left, lowest.right)[0])
    overlap = measure_overlap(lowest.left, lowest.right)
    if splitting > resolved or (lowest.gap > 2 * resolved and overlap > _LOCAL_OVERLAP):
        return "trivial"
    if abs(delta.imag).max() <= negligible < delta.real.min():
        # Pairing of one phase leaves no metal to rule out, so a short wire need not resolve more,
        # and no wire more than half of the gap 2Δ that its weakest bond opens.
        resolved = min(resolved * min(1, length / _SHORT_WIRE), delta.real.min())
    is_isolated = lowest.gap > max(resolved, splitting / _LARGEST_SPLITTING)
    return "topological" if is_isolated and overlap <= STRONG_OVERLAP else "undecided"
