"""A device's parameters site by site, with traps and disorder applied. Indices count from 0."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanfield.device.parts import Array, Disorder, Probe, Wire


@dataclass(frozen=True, eq=False)
class WireLattice:
    """The wires' Hamiltonian as arrays with one row per wire.

    `mu` has a column per site; `J` and `delta` (the imposed gap: zero when it is self-consistent,
    and of a complex type only if it must be) have one per bond. `neighbours` lists the pairs of
    wires that `J_across` and `V_across` couple, site by site.
    """

    J: NDArray[np.float64]
    delta: NDArray[Any]
    mu: NDArray[np.float64]
    V: float
    neighbours: tuple[tuple[int, int], ...]
    J_across: float
    V_across: float


@dataclass(frozen=True, eq=False)
class ProbeLattice:
    """H = −J Σ_{(i, j) in bonds} (c†_i c_j + h.c.) − Σ_j mu_j c†_j c_j, over all the sites.

    Site j of wire w has the index w·sites + j. So that ε_k = −2J cos k − μ on every ring, a ring
    of two sites lists its bond twice, and a ring of one has 2J added to `mu`.
    """

    J: float
    bonds: NDArray[np.intp]
    mu: NDArray[np.float64]


def resolve_wires(wire: Wire, array: Array | None, disorder: Disorder | None) -> WireLattice:
    disorder = disorder or Disorder(seed=0)
    sites, bonds = (wire.count, wire.sites), (wire.count, wire.sites - 1)
    imposed = 0.0 if wire.is_self_consistent else wire.delta
    trap = wire.trap * _find_positions(wire, array) ** 2
    return WireLattice(
        J=spread(wire.J, bonds) + _draw(disorder.J, 3 * disorder.seed + 1, bonds),
        delta=spread(imposed, bonds) + _draw(disorder.delta, 3 * disorder.seed + 2, bonds),
        mu=spread(wire.mu, sites) + _draw(disorder.mu, 3 * disorder.seed, sites) - trap,
        V=wire.V,
        neighbours=_pair_neighbours(wire.count, array.rows) if array else (),
        J_across=array.J if array else 0.0,
        V_across=array.V if array else 0.0,
    )


def resolve_probe(probe: Probe, wire: Wire, array: Array | None) -> ProbeLattice:
    lines = np.arange(wire.count * wire.sites).reshape(wire.count if array else 1, -1)
    mu = probe.mu - probe.trap * _find_positions(wire, array).ravel() ** 2
    bonds = np.stack([lines, np.roll(lines, -1, axis=1)], axis=-1)
    is_ring = probe.boundary == "ring"
    if is_ring and lines.shape[1] == 1:
        is_ring, mu = False, mu + 2 * probe.J
    return ProbeLattice(probe.J, (bonds if is_ring else bonds[:, :-1]).reshape(-1, 2), mu)


def spread(value: object, shape: tuple[int, int]) -> NDArray[Any]:
    """A number, a list over one wire or a list over all of them, as one row per wire."""
    values = np.asarray(value)
    return values.reshape(shape) if values.size == shape[0] * shape[1] else np.full(shape, values)


def _find_positions(wire: Wire, array: Array | None) -> NDArray[np.float64]:
    length = wire.sites if array else wire.sites * wire.count
    return spread(np.arange(length) - (length - 1) / 2, (wire.count, wire.sites))


def _draw(width: float, seed: int, shape: tuple[int, int]) -> NDArray[np.float64]:
    if width == 0:
        return np.zeros(shape)
    # Python promises that `random()` keeps its stream for a seed; NumPy's generators do not.
    stream = random.Random(seed)
    return np.reshape(
        [width * (2 * stream.random() - 1) for _ in range(shape[0] * shape[1])], shape
    )


def _pair_neighbours(count: int, rows: int) -> tuple[tuple[int, int], ...]:
    columns = count // rows
    along = [(wire, wire + 1) for wire in range(count) if (wire + 1) % columns]
    return (*along, *((wire, wire + columns) for wire in range(count - columns)))
