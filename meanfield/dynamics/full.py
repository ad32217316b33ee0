"""Every observable, from the evolution of all the modes: memory and time per step of order N²."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import scipy.linalg

from meanfield.dynamics.observables import Curves, EdgeState, apply_vacuum
from meanfield.statics.edge import Solution
from meanfield.statics.quadratic import to_majoranas
from meanfield.support.arrays import Reals


def build_basis(solution: Solution) -> Reals:
    """The modes at t = 0 as pairs of columns (L, R): edge, then bulk, then the probe's sites."""
    edge, size = solution.edge, 2 * solution.hamiltonian.sites
    on_edge = np.stack([edge.left, edge.right], axis=1).reshape(-1, size).T
    in_bulk = np.stack(to_majoranas(solution.bulk_u, solution.bulk_v), axis=-1).reshape(size, -1)
    return np.asarray(
        scipy.linalg.block_diag(np.hstack([on_edge, in_bulk]), np.eye(size)), order="C"
    )


def measure_all(states: Iterable[Reals], basis: Reals, start: EdgeState) -> Curves:
    """The observables from O(t)·basis at each time."""
    size, edge = len(basis) // 2, len(start.mean)
    to_modes = np.ascontiguousarray(basis[:size, :size].T)
    on_edge, elsewhere, totals = [], [], []
    for state in states:
        modes = to_modes @ state[:size]
        rest = modes[:edge, edge:]
        on_edge.append(modes[:edge, :edge].copy())
        elsewhere.append(apply_vacuum(rest) @ rest.T)
        parts = (state[size:], modes[edge:], state[:size])
        totals.append([start.count_particles(rows) for rows in parts])
    probe, bulk, wires = np.array(totals).T
    curves = start.measure_edge(np.array(on_edge), np.array(elsewhere))
    return curves._replace(probe_atoms=probe, bulk_excitations=bulk, wire_atoms=wires)
