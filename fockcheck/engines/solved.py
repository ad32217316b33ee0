"""What an engine hands to the calibration: the modes of a device, and a way to run pulses on it.

Light couples c†_j to a_j. So the calibration needs each a_j in terms of the wires' modes,

    a_j = Σ_m edge.elements[j, m] γ_m + Σ_n (bulk.lowering[j, n] b_n + bulk.raising[j, n] b†_n),

where γ = L_1, R_1, L_2, … are the edge Majoranas and b_n are the bulk quasiparticles. The modes
only steer the search for pulses. Every fidelity that is reported comes from the runner.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockcheck.engines.channel import PulseRunner
from meanfield.device import Device
from meanfield.statics.probe_levels import project_on_levels
from meanfield.support.arrays import Complexes, Reals

# The gap is a unit and a divisor, so it is kept above this share of the highest bulk energy.
_SMALLEST_GAP = 1e-3


class EdgeCouplings(NamedTuple):
    """The weight of each edge Majorana in each a_j, and E(g+) − E(g−) of each wire."""

    elements: Complexes
    splittings: Reals


class BulkCouplings(NamedTuple):
    """The weights of b_n and of b†_n in each a_j, and the energy of each b_n."""

    lowering: Complexes
    raising: Complexes
    energies: Reals


class ProbeLevels(NamedTuple):
    """The levels c_k = Σ_j waves[k, j] c_j of a probe atom, at rising `energies`."""

    energies: Reals
    waves: Complexes


@dataclass(frozen=True, kw_only=True, eq=False)
class SolvedDevice:
    """A device as one engine has solved it.

    Attributes:
        device: The device that `runner` runs, and that `evolve` replays.
        runner: Gives the channel of any pulses.
        edge: How light couples to the edge modes.
        bulk: How light couples to the bulk modes.
        notes: What a result must say of the approximations made.
    """

    device: Device
    runner: PulseRunner
    edge: EdgeCouplings
    bulk: BulkCouplings
    notes: tuple[str, ...] = ()

    @property
    def wires(self) -> int:
        return self.device.wire.count

    @cached_property
    def probe(self) -> ProbeLevels:
        """The probe does not interact, so its levels are the same for every engine."""
        energies, waves = project_on_levels(self.device, np.eye(self.device.total_sites))
        return ProbeLevels(energies, waves.astype(complex))

    @cached_property
    def gap(self) -> float:
        """The lowest bulk energy, which is the calibration's unit of energy. It is never 0."""
        energies = self.bulk.energies
        return float(max(energies.min(), _SMALLEST_GAP * energies.max())) or 1.0

    @cached_property
    def halves(self) -> NDArray[np.bool_]:
        """Which sites each half-wire covers: wire 1 left, wire 1 right, wire 2 left, …."""
        sites = self.device.wire.sites
        wire, site = np.divmod(np.arange(self.device.total_sites), sites)
        is_right = site >= sites // 2
        half_of_site = 2 * wire + is_right
        return np.asarray(np.arange(2 * self.wires)[:, None] == half_of_site)
