"""The edge operator g and the states g−, g+ of a group of wires, from exact eigenstates alone.

For one wire, g− and g+ are the lowest even and odd states. Between them, g = |g−><g+| exactly.
Between excited states it acts as its *linear part*: the fermion Σ U_j a†_j + V_j a_j that is
closest to having U_j = <g−|a_j|g+> and V_j = <g−|a†_j|g+>, taken for g†. With no interaction the
two rules agree, and g is the lowest Bogoliubov mode.

For wires that are coupled, the mode that each would have alone is projected on their common
ground manifold, and the results are made into fermions by Löwdin's orthonormalization.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from fockcheck.exact.linear_modes import (
    Orthonormalized,
    build_raising_matrix,
    choose_phase,
    find_moment,
    make_fermions,
    orthonormalize,
)
from fockcheck.exact.lowest import LowestStates, solve_lowest
from fockcheck.exact.sectors import PARITY_NAMES, Vectors, apply_ladder, count_parity
from meanfield.device import Device
from meanfield.support.arrays import Numbers, Reals
from meanfield.support.errors import InputError

# These two are chosen, not derived.
_LEAST_OVERLAP = 0.5  # With less, a coupled wire's mode is no longer the one that it has alone.
_LEAST_MOMENT = 1e-6  # In sites. With less, L and R count as having the same centre.


class UndefinedEdgeError(InputError):
    """The lowest states do not make one qubit in each wire."""


@dataclass(frozen=True, eq=False)
class EdgeGroup:
    """The ground manifold of wires that are solved together.

    Attributes:
        wires: Which of the device's wires they are, counted from 0. Methods take these numbers.
        basis: A Fock vector for each s = n_1 + 2 n_2 + ..., where n is 1 for a wire in g+.
        energies: The mean energy of each of those states.
        energy_error: A bound on the error of each energy.
        linear_modes: A row (U, V) for the linear part of each wire's g†.
        linear_weights: How much of g each row made up before it was normalized.
        error: A bound on the part of a basis vector that lies outside the true manifold.
    """

    wires: range
    basis: Vectors
    energies: Reals
    energy_error: float
    linear_modes: Numbers
    linear_weights: Reals
    error: float

    @property
    def vacuum(self) -> Vectors:
        """The state with every wire in g−."""
        return self.select_state([])

    def select_state(self, occupied: list[int]) -> Vectors:
        """The state with these wires in g+, and the others in g−."""
        state: Vectors = self.basis[self._find_index(occupied)]
        return state

    def find_energy(self, occupied: list[int]) -> float:
        """The mean energy of that state."""
        return float(self.energies[self._find_index(occupied)])

    def find_splitting(self, wire: int) -> float:
        """E(g+) − E(g−) of a wire, with the others in g−."""
        return self.find_energy([wire]) - self.find_energy([])

    def _find_index(self, occupied: list[int]) -> int:
        return sum(1 << self.wires.index(wire) for wire in occupied)

    def list_modes(self, wire: int) -> range:
        """The modes of a wire's sites, in the group's own Fock space."""
        sites = self.linear_modes.shape[1] // (2 * len(self.wires))
        first = self.wires.index(wire) * sites
        return range(first, first + sites)

    @property
    def has_fixed_phases(self) -> bool:
        """False if L and R of a complex wire have one centre, which leaves the phase of g open."""
        if np.isrealobj(self.linear_modes):
            return True
        return all(abs(find_moment(mode)) > _LEAST_MOMENT for mode in self.linear_modes)

    @functools.cached_property
    def _raising_matrices(self) -> list[scipy.sparse.csr_array]:
        return [build_raising_matrix(mode) for mode in self.linear_modes]

    @functools.cached_property
    def _lowering_matrices(self) -> list[scipy.sparse.csr_array]:
        return [matrix.conj().T.tocsr() for matrix in self._raising_matrices]

    def apply_edge(self, wire: int, columns: Vectors, *, adjoint: bool) -> Vectors:
        """Apply a wire's g, or g†, to each column of Fock amplitudes.

        With P the projector on the manifold, g = P g P + (1 − P) g_linear (1 − P). The basis is
        itself a Fock basis of the edge modes, so P g P is a plain ladder operator on it.
        """
        place = self.wires.index(wire)
        matrix = self._raising_matrices[place] if adjoint else self._lowering_matrices[place]
        bras = self.basis.conj()
        kets = self.basis.T
        inside = bras @ columns
        outside = np.ascontiguousarray(columns - kets @ inside)
        # SciPy would copy a real matrix to multiply complex columns, so each is read as two real.
        result: Vectors = (matrix @ outside.view(matrix.dtype)).view(outside.dtype)
        moved_inside = apply_ladder(place, inside.T, adjoint=adjoint).T
        result += kets @ (moved_inside - bras @ result)
        return result


def solve_edges(device: Device, lowest: LowestStates) -> EdgeGroup:
    """Find the ground manifold of a group of wires, and an edge operator for each."""
    _require_unique(device, lowest)
    states = np.array([state.embed() for state in lowest.manifold])
    energies = np.array([state.energy for state in lowest.manifold])
    elements = _find_ladder_elements(states, modes=len(lowest.wires) * device.wire.sites)
    if len(lowest.wires) == 1:
        mode = elements[:, 1, 0].conj()  # U_j = <g+|a†_j|g−>*, and V_j = <g+|a_j|g−>*.
        phase = choose_phase(mode)
        linear_parts = phase * mode[None]
        fermions = make_fermions(linear_parts)
        basis = states * np.array([[1], [phase]])  # g+ = g† g− takes the phase too.
    else:
        linear_parts = _project_lone_edges(device, lowest.wires, elements)
        fermions = make_fermions(linear_parts)
        mixing = _build_number_states(np.tensordot(fermions.rows, elements, 1))
        if min(fermions.least_singular_value, mixing.least_singular_value) < _LEAST_OVERLAP:
            raise UndefinedEdgeError(
                "each wire of an array must keep an edge mode of its own, but the coupling "
                "mixes them with the bulk",
                "Lower array.J and array.V, or use longer wires.",
                device.location,
            )
        basis = mixing.rows @ states
        energies = abs(mixing.rows) ** 2 @ energies
    return EdgeGroup(
        wires=lowest.wires,
        basis=basis,
        energies=energies,
        energy_error=lowest.residual,
        linear_modes=fermions.rows,
        linear_weights=np.sum(abs(linear_parts) ** 2, axis=1),
        error=lowest.residual / lowest.isolation,  # The sin θ theorem of Davis and Kahan.
    )


def _require_unique(device: Device, lowest: LowestStates) -> None:
    for parity, states in enumerate((lowest.even, lowest.odd)):
        if lowest.find_isolation(parity) <= lowest.resolution:
            where = f"wire {lowest.wires[0] + 1}" if len(lowest.wires) == 1 else "the array"
            energy = states[lowest.states_per_parity - 1].energy
            raise UndefinedEdgeError(
                f"g- and g+ must be unique, but the {PARITY_NAMES[parity]} level of {where} at "
                f"{energy:.6g} is degenerate",
                "See it with `fockcheck levels`. Change delta or mu to open a gap.",
                device.location,
            )


def _find_ladder_elements(states: Vectors, *, modes: int) -> Numbers:
    """elements[x, a, b] = <a|ξ_x|b> for ξ = a†_1, a†_2, ..., a_1, a_2, ...."""
    bras = states.conj()
    return np.array(
        [
            bras @ apply_ladder(mode, states, adjoint=adjoint).T
            for adjoint in (True, False)
            for mode in range(modes)
        ]
    )


def _project_lone_edges(device: Device, wires: range, elements: Numbers) -> Numbers:
    """The edge mode that each wire would have alone, projected on the coupled ground manifold.

    With P the projector on the manifold, the coefficient of ξ_x becomes Tr(P g† P ξ_x†), over the
    Tr(P g† g) that a true edge mode has: half the number of states.
    """
    # The axes are: whose mode it is, U or V, the wire, and the site.
    lone_modes = np.zeros((len(wires), 2, len(wires), device.wire.sites), elements.dtype)
    for place, wire in enumerate(wires):
        alone = solve_edges(device, solve_lowest(device, range(wire, wire + 1)))
        lone_modes[place, :, place] = alone.linear_modes.reshape(2, -1)
    flat_elements = elements.reshape(len(elements), -1)
    within_manifold = lone_modes.reshape(len(wires), -1) @ flat_elements
    projected: Numbers = within_manifold @ flat_elements.conj().T / 2 ** (len(wires) - 1)
    return projected


def _build_number_states(raising: Numbers) -> Orthonormalized:
    """(g†_1)^n1 (g†_2)^n2 ... |vacuum> as rows of amplitudes on the manifold's eigenstates.

    `raising` has the matrix of each g† between those eigenstates, of which the first half is even.
    The vacuum is the even state with the least Σ g†g.
    """
    size = raising.shape[1]
    half = size // 2
    number = np.sum(raising @ raising.conj().transpose(0, 2, 1), axis=0)
    _, by_rising_number = np.linalg.eigh(number[:half, :half])
    states = np.zeros((1, size), raising.dtype)
    states[0, :half] = by_rising_number[:, 0]
    for matrix in raising[::-1]:
        states = np.stack([states, states @ matrix.T], axis=1).reshape(-1, size)
    mixing = orthonormalize(states)

    # Rounding must not give a state a trace of the other parity.
    row_parities = count_parity(np.arange(size))
    column_parities = np.arange(size) // half
    has_same_parity = row_parities[:, None] == column_parities
    return Orthonormalized(mixing.rows * has_same_parity, mixing.least_singular_value)
