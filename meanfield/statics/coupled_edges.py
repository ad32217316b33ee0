"""The edge modes of coupled wires, by Löwdin's symmetric orthogonalization.

Take one mode of the whole device for each wire. If the overlaps of their Majoranas with the wires'
own edge modes have the singular value decomposition U·S·Vᵀ, then the rotation U·Vᵀ gives the basis
of those modes that is nearest to the wires' own.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from meanfield.statics.bogoliubov import Bogoliubov, measure_residual
from meanfield.statics.edge_result import EdgeModes
from meanfield.statics.quadratic import Quadratic, to_majoranas
from meanfield.support.arrays import Indices, Reals

_NEGLIGIBLE_AMPLITUDE = 1e-9  # In a unit vector. A choice far above rounding.
# With less, a coupled wire's mode is no longer the one that it has alone. It is a choice, which
# the exact engine makes too, so that the two take the same modes.
_LEAST_OVERLAP = 0.5
# Higher modes are taken only if they have more of the weight than all the others together.
_LEAST_OVERLAP_OF_HIGHER_MODES = 0.5**0.5
_MIXED_WITH_BULK = "the coupling mixes the edge modes with the bulk; the lowest modes stand in."


class CoupledEdges(NamedTuple):
    """The edge modes, and which modes of the device are left for the bulk."""

    edge: EdgeModes
    bulk: slice | Indices


def couple_edges(alone: EdgeModes, hamiltonian: Quadratic, modes: Bogoliubov) -> CoupledEdges:
    """What the edge modes of the wires taken `alone` become, among the `modes` of the whole."""
    count = len(alone.left)
    own = np.concatenate([alone.left, alone.right]).reshape(2 * count, -1)
    chosen = np.arange(count)
    bulk: slice | Indices = slice(count, None)  # A slice copies no modes.
    is_mixed = _measure_overlap(own, modes, chosen) < _LEAST_OVERLAP
    if is_mixed:  # The bulk of one wire may lie below the lowest mode of another.
        nearest = _find_nearest_modes(own, modes)
        if _measure_overlap(own, modes, nearest) > _LEAST_OVERLAP_OF_HIGHER_MODES:
            chosen = nearest
            bulk = np.delete(np.arange(hamiltonian.sites), chosen)
            is_mixed = False
    majoranas = _stack_majoranas(modes, chosen)
    U, _, V_transposed = np.linalg.svd(own @ majoranas)
    if np.linalg.det(U @ V_transposed) * modes.parity < 0:
        # The vacuum must be even. Reversing the direction of least overlap costs the least.
        U[:, -1] *= -1
    left, right = (U @ V_transposed @ majoranas.T).reshape(2, count, -1)
    if hamiltonian.is_real and abs(left[:, 1::2]).max() < _NEGLIGIBLE_AMPLITUDE:
        left[:, 1::2] = 0
        right[:, 0::2] = 0
    edge = replace(
        alone,
        left=left.reshape(count, -1, 2),
        right=right.reshape(count, -1, 2),
        splitting=np.einsum("wj,jw->w", right, hamiltonian.build_matrix() @ left.T),
        bulk_gap=np.full(count, modes.energies[bulk].min(initial=np.inf)),
        residual=max(alone.residual, measure_residual(hamiltonian, modes)),
        notes=(_MIXED_WITH_BULK,) if is_mixed else (),
    )
    return CoupledEdges(edge, bulk)


def _stack_majoranas(modes: Bogoliubov, chosen: Indices) -> Reals:
    """A column for the L of each chosen mode, and then one for each R."""
    return np.hstack(to_majoranas(modes.u[:, chosen], modes.v[:, chosen]))


def _measure_overlap(own: Reals, modes: Bogoliubov, chosen: Indices) -> float:
    """The least overlap of any combination of the rows with the chosen modes."""
    overlaps = np.linalg.svd(own @ _stack_majoranas(modes, chosen), compute_uv=False)
    return float(overlaps.min())


def _find_nearest_modes(own: Reals, modes: Bogoliubov) -> Indices:
    """One mode for each wire: those with the most weight on the rows, in rising order."""
    weights = sum(((own @ side) ** 2).sum(axis=0) for side in to_majoranas(modes.u, modes.v))
    return np.sort(np.argsort(weights)[-(len(own) // 2) :])
