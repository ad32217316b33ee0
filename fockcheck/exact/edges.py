"""The edge operator g and the states g−, g+ of a group of wires, from exact eigenstates alone.

For one wire, g− and g+ are the lowest even and odd states. Between them, g = |g−><g+| exactly.
Between excited states it acts as its *linear part*: the fermion Σ U_j a†_j + V_j a_j that is
closest to having U_j = <g−|a_j|g+> and V_j = <g−|a†_j|g+>, taken for g†. With no interaction the
two rules agree, and g is the lowest Bogoliubov mode.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from fockcheck.exact.lowest import LowestStates, solve_lowest
from fockcheck.exact.sectors import Vectors, apply_linear, build_linear_matrix, count_parity
from meanfield.device import Device
from meanfield.support.errors import InputError

NEGLIGIBLE = 1e-8
"""A coefficient this far below the largest one does not decide the sign of g."""
_LEAST_OVERLAP = 0.5
_LEAST_MOMENT = 1e-6


class UndefinedEdgeError(InputError):
    """The lowest states do not make one qubit in each wire."""


@dataclass(frozen=True, eq=False)
class EdgeGroup:
    """The ground manifold of wires that are solved together.

    `basis` has a Fock vector for each s = n_1 + 2 n_2 + ..., and `energies` their mean energies.
    Row w of `linear` is (U, V) of wire w's g†, and `linear_weights` is how much of g they made up
    before they were normalized. `error` bounds the part of a basis vector that lies outside the
    true manifold.
    """

    basis: Vectors
    energies: NDArray[np.float64]
    linear: Vectors
    linear_weights: NDArray[np.float64]
    error: float

    @property
    def has_fixed_phases(self) -> bool:
        """False if L and R of a complex wire have one centre, which leaves the phase of g open."""
        moments = (abs(_find_moment(*np.split(row, 2))) for row in self.linear)
        return np.isrealobj(self.linear) or min(moments) > _LEAST_MOMENT

    @functools.cached_property
    def _raisers(self) -> list[scipy.sparse.csr_array]:
        return [build_linear_matrix(*np.split(row, 2)[::-1]) for row in self.linear]

    @functools.cached_property
    def _lowerers(self) -> list[scipy.sparse.csr_array]:
        return [raiser.conj().T.tocsr() for raiser in self._raisers]

    def apply_edge(self, wire: int, columns: Vectors, *, adjoint: bool) -> Vectors:
        """g (or g†) of the group's wire, counted from 0, on each column of Fock amplitudes."""
        one = np.eye(len(self.linear))[wire]
        matrix = (self._raisers if adjoint else self._lowerers)[wire]
        bras, kets = self.basis.conj(), self.basis.T
        inside = bras @ columns
        outside = np.ascontiguousarray(columns - kets @ inside)
        # Read as pairs of real columns, complex vectors leave a real matrix unconverted.
        result: Vectors = (matrix @ outside.view(matrix.dtype)).view(outside.dtype)
        moved = apply_linear(one * (not adjoint), one * adjoint, inside.T).T
        result += kets @ (moved - bras @ result)
        return result


def solve_edges(device: Device, lowest: LowestStates) -> EdgeGroup:
    """Find the ground manifold of a group of wires, and an edge operator for each."""
    _require_unique(device, lowest)
    wires = lowest.wires
    manifold = [state for states in lowest.by_parity for state in states[: lowest.half]]
    basis = np.array([state.embed() for state in manifold])
    energies = np.array([state.energy for state in manifold])
    sites = len(wires) * device.wire.sites
    ladders = np.eye(2 * sites).reshape(-1, 2, sites)
    # <a|ξ|b> for ξ = a†_1, a†_2, ..., a_1, a_2, ...
    elements = np.array([basis.conj() @ apply_linear(down, up, basis).T for up, down in ladders])
    if len(wires) == 1:
        linear = elements[None, :, 1, 0].conj()
        phase = _choose_phase(*np.split(linear[0], 2))
        linear, basis = phase * linear, basis * np.array([[1], [phase]])
    else:
        linear = _project_lone_edges(device, wires, elements)
    weights = np.sum(abs(linear) ** 2, axis=1)
    linear, least = _make_fermions(linear)
    if len(wires) > 1:
        mixing, spanned = _build_number_states(np.tensordot(linear, elements, 1))
        if min(least, spanned) < _LEAST_OVERLAP:
            raise UndefinedEdgeError(
                "each wire of an array must keep an edge mode of its own, but the coupling "
                "mixes them with the bulk",
                "Lower array.J and array.V, or use longer wires.",
                device.location,
            )
        basis, energies = mixing @ basis, abs(mixing) ** 2 @ energies
    return EdgeGroup(basis, energies, linear, weights, lowest.residual / lowest.step)


def _require_unique(device: Device, lowest: LowestStates) -> None:
    for name, states in zip(("even", "odd"), lowest.by_parity, strict=True):
        energies = [state.energy for state in states[lowest.half - 1 :]]
        if len(energies) > 1 and energies[1] - energies[0] <= lowest.resolution:
            where = f"wire {lowest.wires[0] + 1}" if len(lowest.wires) == 1 else "the array"
            raise UndefinedEdgeError(
                f"g- and g+ must be unique, but the {name} level of {where} at "
                f"{energies[0]:.6g} is degenerate",
                "See it with `fockcheck levels`. Change delta or mu to open a gap.",
                device.location,
            )


def _find_moment(raising: Vectors, lowering: Vectors) -> complex:
    """If g† gets a phase, the centre of L, Σ_j j |f0_j|², is a constant + 2 Re(phase² moment)."""
    return complex(np.arange(len(raising)) @ (raising * lowering))


def _choose_phase(raising: Vectors, lowering: Vectors) -> complex:
    """The phase of g† that puts L = g + g† = Σ (f0_j a†_j + h.c.) in the project's convention.

    On a real wire f0 is real; on any other, L lies as far left as it can. The first of
    Re f0_1, −Im f0_1, Re f0_2, ... that is not negligible is positive.
    """
    phase: complex = 1.0
    if np.iscomplexobj(raising):
        phase = 1j * np.exp(-0.5j * np.angle(_find_moment(raising, lowering)))
    profile = phase * raising + np.conj(phase * lowering)
    parts = np.stack([profile.real, -profile.imag], axis=1).ravel()
    return -phase if parts[np.argmax(abs(parts) > NEGLIGIBLE * abs(parts).max())] < 0 else phase


def _project_lone_edges(device: Device, wires: range, elements: Vectors) -> Vectors:
    """The edge mode that each wire would have alone, projected on the coupled ground manifold."""
    lone = np.zeros((len(wires), 2, len(wires), device.wire.sites), elements.dtype)
    for place, wire in enumerate(wires):
        alone = solve_edges(device, solve_lowest(device, range(wire, wire + 1)))
        lone[place, :, place] = alone.linear.reshape(2, -1)
    flat = elements.reshape(len(elements), -1)
    projected: Vectors = lone.reshape(len(wires), -1) @ flat @ flat.conj().T / 2 ** (len(wires) - 1)
    return projected


def _orthonormalize(rows: Vectors) -> tuple[Vectors, float]:
    """The nearest orthonormal rows, and the least singular value. Negligible directions vanish."""
    left, values, right = np.linalg.svd(rows, full_matrices=False)
    return left * (values > NEGLIGIBLE) @ right, float(values[-1])


def _make_fermions(linear: Vectors) -> tuple[Vectors, float]:
    """The nearest operators that anticommute as fermions do."""
    adjoints = np.roll(linear, linear.shape[1] // 2, axis=1).conj()
    both, least = _orthonormalize(np.concatenate([linear, adjoints]))
    return both[: len(linear)], least


def _build_number_states(raisers: Vectors) -> tuple[Vectors, float]:
    """(g†_1)^n1 (g†_2)^n2 ... |vacuum> as orthonormal rows, from the g† within the manifold."""
    size = raisers.shape[1]
    number = np.sum(raisers @ raisers.conj().transpose(0, 2, 1), axis=0)
    states = np.zeros((1, size), raisers.dtype)
    states[0, : size // 2] = np.linalg.eigh(number[: size // 2, : size // 2])[1][:, 0]
    for raiser in raisers[::-1]:
        states = np.stack([states, states @ raiser.T], axis=1).reshape(-1, size)
    mixing, least = _orthonormalize(states)
    # Rounding must not give a state a trace of the other parity.
    return mixing * (
        count_parity(np.arange(size))[:, None] == np.arange(size) // (size // 2)
    ), least
