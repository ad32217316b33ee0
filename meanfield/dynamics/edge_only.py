"""Edge observables of long wires with a fixed gap, in time and memory linear in their length.

Each edge Majorana is carried back to t = 0 as one vector, on the sites within its light cone. Its
part in the bulk then meets the covariance of the ground state, Γ = A/|A|, where A is the wires'
sparse matrix. Zolotarev's rational approximation of the sign function gives that by sparse solves:

    A/|A| ≈ Σ_k weight_k A/(shift_k² − A²) = antisymmetric part of Σ_k weight_k (shift_k − A)⁻¹.

The error adds those of the propagator, of the light cone and of that approximation. No step
assumes a chain: the cone and A are both built from all the bonds.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg
import scipy.special

from meanfield.device import Device
from meanfield.dynamics.frames import Frames, bound_rabi, list_majorana_rows
from meanfield.dynamics.full import build_edge_basis
from meanfield.dynamics.observables import Curves, EdgeState, apply_vacuum
from meanfield.dynamics.propagator import Propagator
from meanfield.statics.edge import EdgeModes
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Indices, Reals
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

# Each source of error may take one of so many shares of the tolerance. The cut at the light cone
# is charged several, as it drops both the far tails of the modes and what would leave the cone.
_SHARES = 8
_SHARES_OF_LIGHT_CONE = 3
# The gap is estimated from above. No mode is taken to lie below this fraction of the estimate.
_GAP_MARGIN = 0.25
# As a fraction of the highest energy. Below it, the elliptic modulus rounds too near to 1.
_SMALLEST_GAP = 1e-5
_MOST_POLES = 60
_ENERGIES_CHECKED = 2000
# The values of η at which the bound on the light cone is tried.
_DECAY_RATES = np.geomspace(1e-3, 10, 50)
# Empirical measures of the memory taken.
_COPIES_IN_A_STEP = 16
_COPIES_IN_A_SOLVE = 4
_SPARSE_BYTES_PER_ROW = 2000


class _RationalSign(NamedTuple):
    """Σ_k weight_k E/(shift_k² + E²), which is within `error` of 1 over the bulk's energies E."""

    shifts: Reals
    weights: Reals
    error: float


def follow_edge(
    device: Device,
    wires: Quadratic,
    edge: EdgeModes,
    times: Reals,
    tolerance: float,
    progress: Callable[[float], None] | None,
) -> tuple[Curves, float]:
    """The observables of the `edge` modes of the Hamiltonian `wires`, and their error."""
    share = tolerance / _SHARES
    sign = _approximate_sign(edge, wires, share, device)
    edge_basis = build_edge_basis(edge)
    wire_rows, majoranas = edge_basis.shape
    kept = _find_light_cone(Frames(device, wires), edge_basis, share)
    rows = list_majorana_rows(kept)
    _require_room(device, len(rows), len(times))

    propagator = Propagator(device, wires, tolerance=share, kept=kept, progress=progress)
    with_probe_rows = np.pad(edge_basis, ((0, wire_rows), (0, 0)))
    # From here on there is a column for each time and edge Majorana.
    moved = propagator.pull_back_from(with_probe_rows[rows], times).reshape(len(rows), -1)
    is_wire_row = rows < wire_rows
    in_probe = moved[~is_wire_row]
    in_bulk = np.zeros((wire_rows, moved.shape[1]))
    in_bulk[rows[is_wire_row]] = moved[is_wire_row]
    on_edge = edge_basis.T @ in_bulk
    in_bulk -= edge_basis @ on_edge

    def by_time(columns: Reals) -> Reals:
        return columns.T.reshape(len(times), majoranas, -1)

    bulk = by_time(in_bulk) @ by_time(_apply_resolvents(sign, wires, in_bulk)).transpose(0, 2, 1)
    probe = by_time(apply_vacuum(in_probe.T).T) @ by_time(in_probe).transpose(0, 2, 1)
    elsewhere = (bulk - bulk.transpose(0, 2, 1)) / 2 + probe
    curves = EdgeState.prepare(device).measure_edge(by_time(on_edge), elsewhere)
    return curves, propagator.error + _SHARES_OF_LIGHT_CONE * share + sign.error


def _require_room(device: Device, kept_rows: int, times: int) -> None:
    wire_rows = 2 * device.total_sites
    columns = times * 2 * device.wire.count
    entries = columns * (_COPIES_IN_A_STEP * kept_rows + _COPIES_IN_A_SOLVE * wire_rows)
    needed = 8 * entries + _SPARSE_BYTES_PER_ROW * wire_rows
    job = f"the edge modes of {device.total_sites} sites at {times} times"
    require_memory(needed, job, "Ask for fewer times.", device.location)


def _find_light_cone(frames: Frames, vectors: Reals, error: float) -> Indices:
    """The sites that the vectors can reach with an amplitude above `error` (Lieb and Robinson).

    If the bonds at a site have strengths that sum to b at most, the amplitude beyond K bonds is
    under exp(∫b dt·sinh η − ηK), for every η > 0. K counts bonds, however far each reaches.
    """
    weights = (vectors**2).reshape(frames.wires.sites, -1).sum(axis=1)
    lightest_first = np.argsort(weights)
    sources = lightest_first[np.cumsum(weights[lightest_first]) > error**2]

    static = frames.build_static(0.0)
    sites = np.arange(frames.wires.sites)
    drive_bonds = np.stack([sites, sites + len(sites)], axis=-1)
    first, second = np.concatenate([static.bonds, drive_bonds]).T
    graph = scipy.sparse.csr_array(
        (np.ones(len(first)), (first, second)), shape=(static.sites, static.sites)
    )
    distances = scipy.sparse.csgraph.dijkstra(
        graph, directed=False, indices=sources, unweighted=True, min_only=True
    )

    bonds_alone = replace(static, mu=np.zeros(static.sites))
    drive_area = sum(bound_rabi(part) * (part.stop - part.start) for part in frames.segments)
    area = bonds_alone.bound_energy() * frames.duration + drive_area
    # What is cut leaks back over the whole run, which costs the factor 1 + ∫b dt.
    radii = (area * np.sinh(_DECAY_RATES) + math.log((1 + area) / error)) / _DECAY_RATES
    return np.flatnonzero(distances <= radii.min() + 1)


def _approximate_sign(
    edge: EdgeModes, wires: Quadratic, error: float, device: Device
) -> _RationalSign:
    """The fewest poles that meet `error`, placed by Jacobi's elliptic functions.

    This is the midpoint rule for 1 = (2/π) ∫ E ds/(s² + E²), in u with s = lowest·sn u/cn u.
    """
    highest = wires.bound_energy()
    lowest = _GAP_MARGIN * min(float(edge.bulk_gap.min()), highest)
    if lowest < _SMALLEST_GAP * highest:
        cause = f"following the edge alone needs a gap in the bulk, got {edge.bulk_gap.min():.1e}"
        raise InputError(cause, "Follow all the modes (--full).", device.location)
    modulus_squared = 1 - (lowest / highest) ** 2
    energies = np.geomspace(lowest, highest, _ENERGIES_CHECKED)[:, None]
    for poles in range(1, _MOST_POLES + 1):
        spacing = scipy.special.ellipk(modulus_squared) / poles
        sn, cn, dn, _ = scipy.special.ellipj((np.arange(poles) + 0.5) * spacing, modulus_squared)
        shifts = lowest * sn / cn
        weights = 2 / math.pi * spacing * lowest * dn / cn**2
        misfit = float(abs((energies / (shifts**2 + energies**2)) @ weights - 1).max())
        if misfit <= error:
            break
    return _RationalSign(shifts, weights, misfit)


def _apply_resolvents(sign: _RationalSign, wires: Quadratic, vectors: Reals) -> Reals:
    """Σ_k weight_k (shift_k − A)⁻¹·vectors."""
    matrix = wires.build_matrix()
    identity = scipy.sparse.eye_array(len(vectors))
    total = np.zeros_like(vectors)
    for shift, weight in zip(sign.shifts, sign.weights, strict=True):
        factors = scipy.sparse.linalg.splu((shift * identity - matrix).tocsc())
        total += weight * factors.solve(vectors)
    return total
