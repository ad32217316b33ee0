"""A Hamiltonian as an operator on Fock space, and its matrix elements between Fock states.

The coefficients here multiply their operators as they stand. They are not the device's μ, J and Δ,
which enter H with minus signs: `fockcheck.exact.model` makes the one from the other.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from fockcheck.exact.sectors import FockStates, count_parity
from meanfield.support.arrays import Indices, Numbers, Reals


@dataclass(frozen=True)
class ModeCoupling:
    """(hopping a†_p a_q + pairing a†_p a†_q + h.c.) + interaction n_p n_q, for modes p < q."""

    p: int
    q: int
    hopping: complex = 0.0
    pairing: complex = 0.0
    interaction: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.p < self.q:
            raise ValueError(f"a coupling needs modes 0 <= p < q, got {self.p} and {self.q}")

    @property
    def mask(self) -> int:
        """The two bits that hopping and pairing flip."""
        return (1 << self.p) | (1 << self.q)

    @property
    def is_real(self) -> bool:
        return self.hopping.imag == 0 and self.pairing.imag == 0

    def classify(self, states: FockStates) -> Indices:
        """All that a matrix element depends on, as n_p + 2 n_q + 4 (parity between p and q)."""
        modes_between = (1 << self.q) - (1 << (self.p + 1))
        n_p = (states >> self.p) & 1
        n_q = (states >> self.q) & 1
        string = count_parity(states & modes_between)
        classes: Indices = n_p | (n_q << 1) | (string << 2)
        return classes

    def find_elements(self, states: FockStates) -> Numbers:
        """<s|coupling|s xor mask> for each state s."""
        by_occupation = np.array(
            [
                self.pairing.conjugate(),  # Both modes are empty in s.
                self.hopping,  # Only p is occupied.
                self.hopping.conjugate(),  # Only q is.
                self.pairing,  # Both are.
            ]
        )
        if self.is_real:
            by_occupation = by_occupation.real
        by_class = np.concatenate([by_occupation, -by_occupation])
        elements: Numbers = by_class[self.classify(states)]
        return elements


@dataclass(frozen=True)
class FockHamiltonian:
    """H = Σ_m energies[m] n_m + Σ couplings. Two modes may be coupled more than once."""

    energies: tuple[float, ...]
    couplings: tuple[ModeCoupling, ...] = ()

    def __add__(self, other: FockHamiltonian) -> FockHamiltonian:
        """The sum of two Hamiltonians of the same modes."""
        energies = (a + b for a, b in zip(self.energies, other.energies, strict=True))
        return FockHamiltonian(tuple(energies), self.couplings + other.couplings)

    def append_modes(self, other: FockHamiltonian) -> FockHamiltonian:
        """The sum with a Hamiltonian of other modes, which are numbered after these."""
        renumbered = tuple(
            replace(coupling, p=coupling.p + self.modes, q=coupling.q + self.modes)
            for coupling in other.couplings
        )
        return FockHamiltonian(self.energies + other.energies, self.couplings + renumbered)

    @property
    def modes(self) -> int:
        return len(self.energies)

    @property
    def off_diagonal(self) -> tuple[ModeCoupling, ...]:
        """The couplings that hop or pair, and so connect different Fock states."""
        return tuple(each for each in self.couplings if each.hopping or each.pairing)

    @property
    def is_real(self) -> bool:
        return all(coupling.is_real for coupling in self.couplings)

    @property
    def dtype(self) -> np.dtype[np.float64] | np.dtype[np.complex128]:
        """The type of its matrix elements and of its eigenvectors."""
        return np.dtype(np.float64) if self.is_real else np.dtype(np.complex128)

    @property
    def conserves_atoms(self) -> bool:
        return not any(coupling.pairing for coupling in self.couplings)

    def find_diagonal(self, states: FockStates) -> Reals:
        """<s|H|s> for each state s.

        Every term is strength · n_p n_(p + reach), with reach 0 for an on-site energy. All terms
        of one strength and reach are counted at once, as the set bits of s & (s >> reach) & mask.
        """
        strengths = defaultdict(float, {(p, 0): energy for p, energy in enumerate(self.energies)})
        for coupling in self.couplings:
            strengths[coupling.p, coupling.q - coupling.p] += coupling.interaction

        masks: dict[tuple[float, int], int] = defaultdict(int)
        for (p, reach), strength in strengths.items():
            if strength:
                masks[strength, reach] |= 1 << p

        diagonal = np.zeros(states.shape)
        for (strength, reach), mask in masks.items():
            diagonal += float(strength) * np.bitwise_count(states & (states >> reach) & mask)
        return diagonal

    def bound_spectrum(self) -> tuple[float, float]:
        """A centre and a radius that enclose every eigenvalue; the tightest ones if V = 0.

        With n_p n_q = (n_p − ½)(n_q − ½) + (n_p + n_q)/2 − ¼, H is a constant, plus a traceless
        quadratic form, whose norm is a quarter of the trace norm of its Nambu matrix, plus terms
        of norm |V|/4. The bound sets only the length of a series, never a result.

        >>> FockHamiltonian((-1.0, 3.0)).bound_spectrum()
        (1.0, 2.0)
        """
        normal = np.diag(np.array(self.energies, complex))
        anomalous = np.zeros_like(normal)
        for coupling in self.couplings:
            p = coupling.p
            q = coupling.q
            normal[p, q] += coupling.hopping
            normal[q, p] += coupling.hopping.conjugate()
            normal[p, p] += coupling.interaction / 2
            normal[q, q] += coupling.interaction / 2
            anomalous[p, q] += coupling.pairing
            anomalous[q, p] -= coupling.pairing
        nambu = np.block([[normal, anomalous], [-anomalous.conj(), -normal.conj()]])
        trace_norm = np.abs(np.linalg.eigvalsh(nambu)).sum()
        interactions = np.array([coupling.interaction for coupling in self.couplings])
        centre = sum(self.energies) / 2 + interactions.sum() / 4
        radius = (trace_norm + np.abs(interactions).sum()) / 4
        return float(centre), float(radius)
