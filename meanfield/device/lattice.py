"""A device's parameters site by site, with traps and disorder applied. Indices count from 0."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

import numpy as np

from meanfield.device.parts import Array, Disorder, Probe, Wire
from meanfield.support.arrays import Indices, Numbers, Reals

_STREAMS_PER_SEED = 3  # Of random numbers: for μ, J and Δ, in this order.


@dataclass(frozen=True, eq=False)
class WireLattice:
    """The wires' Hamiltonian as arrays with one row per wire.

    `mu` has a column per site; `J` and `delta` (the imposed gap: zero when it is self-consistent,
    and of a complex type only if it must be) have one per bond. `neighbours` lists the pairs of
    wires that `J_across` and `V_across` couple, site by site.
    """

    J: Reals
    delta: Numbers
    mu: Reals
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
    bonds: Indices
    mu: Reals


def resolve_wires(wire: Wire, array: Array | None, disorder: Disorder | None) -> WireLattice:
    disorder = disorder or Disorder(seed=0)
    on_sites = (wire.count, wire.sites)
    on_bonds = (wire.count, wire.sites - 1)
    # Each parameter has a stream of its own, so that disorder in one leaves the others' as it was.
    first_stream = _STREAMS_PER_SEED * disorder.seed
    mu_disorder = _draw_uniform(disorder.mu, first_stream, on_sites)
    J_disorder = _draw_uniform(disorder.J, first_stream + 1, on_bonds)
    delta_disorder = _draw_uniform(disorder.delta, first_stream + 2, on_bonds)
    imposed_gap = 0.0 if wire.is_self_consistent else wire.delta
    trap = wire.trap * _find_positions(wire, array) ** 2
    return WireLattice(
        J=spread(wire.J, on_bonds) + J_disorder,
        delta=spread(imposed_gap, on_bonds) + delta_disorder,
        mu=spread(wire.mu, on_sites) + mu_disorder - trap,
        V=wire.V,
        neighbours=_pair_neighbours(wire.count, array.rows) if array else (),
        J_across=array.J if array else 0.0,
        V_across=array.V if array else 0.0,
    )


def resolve_probe(probe: Probe, wire: Wire, array: Array | None) -> ProbeLattice:
    length = _find_line_length(wire, array)
    lines = np.arange(wire.count * wire.sites).reshape(-1, length)
    mu = probe.mu - probe.trap * _find_positions(wire, array).ravel() ** 2
    bonds = np.stack([lines, np.roll(lines, -1, axis=1)], axis=-1)
    is_ring = probe.boundary == "ring"
    if not is_ring or length == 1:
        bonds = bonds[:, :-1]
    if is_ring and length == 1:
        mu = mu + 2 * probe.J  # The hop from the site to itself.
    return ProbeLattice(probe.J, bonds.reshape(-1, 2), mu)


def spread(value: object, shape: tuple[int, int]) -> Numbers:
    """A number, a list over one wire or a list over all of them, as one row per wire."""
    values = np.asarray(value)
    return values.reshape(shape) if values.size == math.prod(shape) else np.full(shape, values)


def _find_line_length(wire: Wire, array: Array | None) -> int:
    """The sites that share one probe and one trap: a wire's in an array, and otherwise all."""
    return wire.sites if array else wire.sites * wire.count


def _find_positions(wire: Wire, array: Array | None) -> Reals:
    """Each site's distance from the centre of its trap, in sites and with a sign."""
    length = _find_line_length(wire, array)
    return spread(np.arange(length) - (length - 1) / 2, (wire.count, wire.sites))


def _draw_uniform(width: float, seed: int, shape: tuple[int, int]) -> Reals:
    """Numbers that are uniform between −width and width."""
    if width == 0:
        return np.zeros(shape)
    # Python promises that `random()` keeps its stream for a seed; NumPy's generators do not.
    stream = random.Random(seed)
    draws = [width * (2 * stream.random() - 1) for _ in range(math.prod(shape))]
    return np.reshape(draws, shape)


def _pair_neighbours(count: int, rows: int) -> tuple[tuple[int, int], ...]:
    """The neighbours in a grid of wires that is numbered row by row."""
    columns = count // rows
    in_rows = [(wire, wire + 1) for wire in range(count) if (wire + 1) % columns]
    in_columns = [(wire, wire + columns) for wire in range(count - columns)]
    return (*in_rows, *in_columns)
