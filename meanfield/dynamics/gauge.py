"""The gauge that turns with a self-consistent gap.

With no imposed gap nothing fixes the phase of Δ, and it drifts as atoms leave. The modes of t = 0
are turned along with it: the atoms of wire w by half of θ_w = arg Σ_b Δ_b(t) Δ*_b(0).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from meanfield.device import Device
from meanfield.device.terms import list_wire_terms
from meanfield.statics.quadratic import NEGLIGIBLE_ENERGY, Quadratic, turn_phase
from meanfield.support.arrays import Numbers, Reals


class TurningGauge:
    """Follows the angle θ_w of each wire's gap, from that of the mean field `first` at t = 0.

    The sum for a wire runs over the bonds with both ends in it, wherever they lie. If none of
    those has a gap, it runs over its bonds to other wires. An imposed gap pins the phase of every
    wire that bonds join to it, and those wires do not turn.
    """

    def __init__(self, device: Device, first: Quadratic) -> None:
        self._sites_per_wire = device.wire.sites
        self._angles = np.zeros(device.wire.count)
        has_gap = abs(first.delta) > NEGLIGIBLE_ENERGY * first.bound_energy()
        # These masks have a row for each wire and a column for each bond.
        is_end = first.bonds // device.wire.sites == np.arange(device.wire.count)[:, None, None]
        is_within = is_end.all(axis=2)
        is_touching = is_end.any(axis=2)
        has_own_gap = (is_within & has_gap).any(axis=1, keepdims=True)
        is_counted = is_within | (is_touching & has_gap & ~has_own_gap)
        is_counted &= _mark_free_wires(device)[:, None]
        self._references = is_counted * first.delta.conj()
        self.is_turning = bool((is_counted & has_gap).any())

    def track(self, delta: Numbers) -> None:
        """Move on to the gap `delta`, which must have turned by under π since the last call.

        The angles stay continuous, because a full turn of the gap changes the sign of g.
        """
        turns = self._references @ delta * np.exp(-1j * self._angles)
        # A wire that does not turn has the sum 0, and the angle of −0.0 would be π.
        self._angles += np.where(turns == 0, 0.0, np.angle(turns))

    def undo(self, state: Reals) -> Reals:
        """Turn the rows of each wire's atoms back by θ_w/2, and leave those of the probe."""
        on_wires = np.repeat(-self._angles / 2, self._sites_per_wire)
        return turn_phase(state, np.append(on_wires, np.zeros_like(on_wires)))


def _mark_free_wires(device: Device) -> NDArray[np.bool_]:
    """For each wire, whether its gap is self-consistent and no imposed one fixes its phase."""
    is_free = np.full(device.wire.count, device.wire.is_self_consistent)
    terms = list_wire_terms(device)
    with_imposed_gap = terms.bonds[terms.delta != 0] // device.wire.sites
    for group in terms.group_wires(device.wire.sites):
        if np.isin(group, with_imposed_gap).any():
            is_free[group] = False
    return is_free
