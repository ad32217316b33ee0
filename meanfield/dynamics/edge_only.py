"""Edge observables of long wires with a fixed gap, in time and memory linear in their length.

Each edge Majorana goes back to t = 0 as one vector, on the sites that it can reach. The ground
state then enters as Γ = A/|A|, a rational function of the sparse matrix A.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg
import scipy.special
from numpy.typing import NDArray

from meanfield.device import Device
from meanfield.dynamics.frames import Frames
from meanfield.dynamics.observables import Curves, EdgeState, apply_vacuum
from meanfield.dynamics.propagator import Propagator
from meanfield.statics.edge import EdgeModes, solve_edge
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Reals
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

# The gap is estimated from above, and no mode hides below this fraction of the estimate.
_GAP_MARGIN = 0.25
_SMALLEST_GAP = 1e-5
_MOST_POLES = 60
_DECAYS = np.geomspace(1e-3, 10, 50)
_COPIES_IN_A_STEP = 16


def follow_edge(
    device: Device, times: Reals, tolerance: float, progress: Callable[[float], None] | None
) -> tuple[Curves, float, EdgeModes]:
    """The edge observables, their error, and the modes to which they refer."""
    wires, edge = solve_edge(device)
    size, share = 2 * wires.sites, tolerance / 8
    shifts, weights, sign_error = _approximate_sign(edge, wires, share, device)
    on_wires = np.stack([edge.left, edge.right], axis=1).reshape(-1, size).T
    kept = _find_light_cone(Frames(device, wires), on_wires, share)
    rows = (2 * kept[:, None] + (0, 1)).ravel()
    columns = len(times) * on_wires.shape[1]
    needed = 8 * columns * (_COPIES_IN_A_STEP * len(rows) + 4 * size) + 2000 * size
    job = f"the edge modes of {wires.sites} sites at {len(times)} times"
    require_memory(needed, job, "Ask for fewer times.", device.location)

    propagator = Propagator(device, wires, tolerance=share, kept=kept, progress=progress)
    moved = propagator.pull_back_from(np.pad(on_wires, ((0, size), (0, 0)))[rows], times)
    in_probe = moved[rows >= size].reshape(-1, columns).T
    in_wires = np.zeros((size, columns))
    in_wires[rows[rows < size]] = moved[rows < size].reshape(-1, columns)
    on_edge = in_wires.T @ on_wires
    in_wires -= on_wires @ on_edge.T

    matrix, identity = wires.build_matrix(), scipy.sparse.eye_array(size)
    resolved = np.zeros_like(in_wires)
    for shift, weight in zip(shifts, weights, strict=True):
        resolved += weight * scipy.sparse.linalg.splu((shift * identity - matrix).tocsc()).solve(
            in_wires
        )
    shape = (len(times), on_wires.shape[1], -1)
    bulk = in_wires.T.reshape(shape) @ resolved.T.reshape(shape).transpose(0, 2, 1)
    probe = apply_vacuum(in_probe).reshape(shape) @ in_probe.reshape(shape).transpose(0, 2, 1)
    elsewhere = (bulk - bulk.transpose(0, 2, 1)) / 2 + probe
    curves = EdgeState.prepare(device).measure_edge(on_edge.reshape(shape), elsewhere)
    return curves, propagator.error + 3 * share + sign_error, edge


def _find_light_cone(frames: Frames, vectors: Reals, error: float) -> NDArray[np.intp]:
    """The sites that the edge modes can reach with an amplitude above `error`.

    If the bonds at a site have strengths that sum to b at most, the amplitude beyond K bonds is
    under exp(∫b dt·sinh η − ηK), for every η > 0.
    """
    weights = (vectors**2).reshape(frames.wires.sites, -1).sum(axis=1)
    order = np.argsort(weights)
    sources = order[np.cumsum(weights[order]) > error**2]
    static, sites = frames.build_static(0.0), np.arange(frames.wires.sites)
    bonds = np.concatenate([static.bonds, np.stack([sites, sites + len(sites)], axis=-1)])
    graph = scipy.sparse.csr_array((np.ones(len(bonds)), tuple(bonds.T)), (static.sites,) * 2)
    distances = scipy.sparse.csgraph.dijkstra(
        graph, directed=False, indices=sources, unweighted=True, min_only=True
    )
    drives = (abs(part.amplitudes).max() * (part.stop - part.start) for part in frames.segments)
    phase = replace(static, mu=0 * static.mu).bound_energy() * frames.duration + sum(drives)
    radius = np.min((phase * np.sinh(_DECAYS) + math.log((1 + phase) / error)) / _DECAYS)
    return np.flatnonzero(distances <= radius + 1)


def _approximate_sign(
    edge: EdgeModes, wires: Quadratic, error: float, device: Device
) -> tuple[Reals, Reals, float]:
    """Zolotarev's Σ_k weight_k E/(shift_k² + E²) ≈ 1 over the bulk energies, and its error."""
    highest = wires.bound_energy()
    lowest = _GAP_MARGIN * min(float(edge.bulk_gap.min()), highest)
    if lowest < _SMALLEST_GAP * highest:
        cause = f"following the edge alone needs a gap in the bulk, got {edge.bulk_gap.min():.1e}"
        raise InputError(cause, "Follow all the modes (--full).", device.location)
    parameter, energies = 1 - (lowest / highest) ** 2, np.geomspace(lowest, highest, 2000)[:, None]
    for count in range(1, _MOST_POLES + 1):
        spacing = scipy.special.ellipk(parameter) / count
        sn, cn, dn, _ = scipy.special.ellipj((np.arange(count) + 0.5) * spacing, parameter)
        shifts, weights = lowest * sn / cn, 2 / math.pi * spacing * lowest * dn / cn**2
        misfit = float(abs((energies / (shifts**2 + energies**2)) @ weights - 1).max())
        if misfit <= error:
            break
    return shifts, weights, misfit
