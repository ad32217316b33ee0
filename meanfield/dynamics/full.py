"""Every observable, from the evolution of all the modes: memory and time per step of order N².

The columns of `basis` are the Majoranas of the modes at t = 0. So row m of O(t)·basis writes the
site Majorana γ_m(t) in those modes, whose state is known.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np
import scipy.linalg

from meanfield.device import Device
from meanfield.dynamics.observables import Curves, EdgeState, apply_vacuum
from meanfield.dynamics.propagator import Propagator
from meanfield.statics.edge import EdgeModes, Solution
from meanfield.statics.quadratic import to_majoranas
from meanfield.support.arrays import Reals


def follow_all_modes(
    device: Device,
    solution: Solution,
    times: Reals,
    tolerance: float,
    progress: Callable[[float], None] | None,
) -> tuple[Curves, float]:
    """The observables with a fixed gap, and their error."""
    # A count of atoms gathers the errors of all the modes, so each must be more accurate.
    error_of_counts = tolerance / 2
    error_of_mode = error_of_counts / (4 * math.sqrt(device.total_sites))
    propagator = Propagator(
        device, solution.hamiltonian, tolerance=error_of_mode, progress=progress
    )
    basis = build_basis(solution)
    curves = measure_all(propagator.sweep(basis, times), basis, EdgeState.prepare(device))
    return curves, error_of_counts + propagator.error


def build_edge_basis(edge: EdgeModes) -> Reals:
    """The columns L_1, R_1, L_2, R_2, …, over the Majoranas of the wires' sites."""
    return np.stack([edge.left, edge.right], axis=1).reshape(2 * len(edge.left), -1).T


def build_basis(solution: Solution) -> Reals:
    """The modes at t = 0 as pairs of columns (L, R): edge, then bulk, then the probe's sites."""
    size = 2 * solution.hamiltonian.sites
    bulk = np.stack(to_majoranas(solution.bulk_u, solution.bulk_v), axis=-1).reshape(size, -1)
    wires = np.hstack([build_edge_basis(solution.edge), bulk])
    return np.ascontiguousarray(scipy.linalg.block_diag(wires, np.eye(size)))


def measure_all(states: Iterable[Reals], basis: Reals, start: EdgeState) -> Curves:
    """The observables from O(t)·basis at each time."""
    wire_rows = len(basis) // 2
    edge = len(start.mean)
    to_modes = np.ascontiguousarray(basis[:wire_rows, :wire_rows].T)
    on_edge = []
    elsewhere = []
    probe_atoms = []
    bulk_excitations = []
    wire_atoms = []
    for state in states:
        modes = to_modes @ state[:wire_rows]
        off_edge = modes[:edge, edge:]
        on_edge.append(modes[:edge, :edge].copy())  # A view would keep all of `modes` alive.
        elsewhere.append(apply_vacuum(off_edge) @ off_edge.T)
        probe_atoms.append(start.count_particles(state[wire_rows:]))
        bulk_excitations.append(start.count_particles(modes[edge:]))
        wire_atoms.append(start.count_particles(state[:wire_rows]))
    return start.measure_edge(np.array(on_edge), np.array(elsewhere))._replace(
        probe_atoms=np.array(probe_atoms),
        bulk_excitations=np.array(bulk_excitations),
        wire_atoms=np.array(wire_atoms),
    )
