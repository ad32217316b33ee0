"""A Hamiltonian as a list of terms, and its matrix elements between Fock states."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fockcheck.exact.sectors import States, Vectors, count_parity
from meanfield.support.matplotlib_setup import import_matplotlib


@dataclass(frozen=True)
class Bond:
    """hopping a†_p a_q + pairing a†_p a†_q + h.c., plus interaction n_p n_q, for modes p < q."""

    p: int
    q: int
    hopping: complex = 0.0
    pairing: complex = 0.0
    interaction: float = 0.0

    @property
    def mask(self) -> int:
        """The two bits that the bond flips."""
        return 1 << self.p | 1 << self.q

    @property
    def is_real(self) -> bool:
        """Whether every matrix element is real."""
        return self.hopping.imag == 0 and self.pairing.imag == 0

    def classify(self, states: States) -> States:
        """All that a matrix element depends on, as n_p + 2 n_q + 4 (parity between p and q)."""
        between = (1 << self.q) - (2 << self.p)
        string = count_parity(states & between)
        kinds: States = (states >> self.p & 1) | (states >> self.q & 1) << 1 | string << 2
        return kinds

    def find_elements(self, states: States) -> Vectors:
        """<s|bond|s xor mask> for each state s."""
        hopping, pairing = self.hopping, self.pairing
        plain = np.array([pairing.conjugate(), hopping, hopping.conjugate(), pairing])
        signed = np.concatenate([plain, -plain])
        elements: Vectors = (signed.real if self.is_real else signed)[self.classify(states)]
        return elements


@dataclass(frozen=True)
class Terms:
    """H = Σ_m energies[m] n_m + Σ bonds."""

    energies: tuple[float, ...]
    bonds: tuple[Bond, ...] = ()

    def __add__(self, other: Terms) -> Terms:
        energies = (a + b for a, b in zip(self.energies, other.energies, strict=True))
        return Terms(tuple(energies), self.bonds + other.bonds)

    @property
    def modes(self) -> int:
        """The number of fermion modes."""
        return len(self.energies)

    @property
    def moves(self) -> tuple[Bond, ...]:
        """The bonds that have elements off the diagonal."""
        return tuple(bond for bond in self.bonds if bond.hopping or bond.pairing)

    @property
    def is_real(self) -> bool:
        """Whether every matrix element is real."""
        return all(bond.is_real for bond in self.bonds)

    @property
    def conserves_atoms(self) -> bool:
        """Whether H commutes with the atom number."""
        return not any(bond.pairing for bond in self.bonds)

    def find_diagonal(self, states: States) -> NDArray[np.float64]:
        """<s|H|s> for each state s."""
        # Terms of one strength and reach are counted at once, as the set bits of a mask.
        masks: dict[tuple[float, int], int] = {}
        for mode, energy in enumerate(self.energies):
            masks[energy, 0] = masks.get((energy, 0), 0) | 1 << mode
        strengths: dict[tuple[int, int], float] = {}
        for bond in self.bonds:
            strengths[bond.p, bond.q] = strengths.get((bond.p, bond.q), 0.0) + bond.interaction
        for (p, q), strength in strengths.items():
            masks[strength, q - p] = masks.get((strength, q - p), 0) | 1 << p
        diagonal = np.zeros(states.shape)
        for (strength, reach), mask in masks.items():
            if strength:
                diagonal += float(strength) * np.bitwise_count(states & states >> reach & mask)
        return diagonal

    def bound_spectrum(self) -> tuple[float, float]:
        """A centre and a radius that enclose every eigenvalue; the tightest ones if V = 0.

        With n_p n_q = (n_p − ½)(n_q − ½) + (n_p + n_q)/2 − ¼, H is a constant, plus a traceless
        quadratic form, whose norm is a quarter of the trace norm of its Nambu matrix, plus terms
        of norm |V|/4. The bound sets only the length of a series, never a result.

        >>> Terms((-1.0, 3.0)).bound_spectrum()
        (1.0, 2.0)
        """
        normal = np.diag(np.array(self.energies, complex))
        anomalous = np.zeros_like(normal)
        for bond in self.bonds:
            normal[bond.p, bond.q] += bond.hopping
            normal[bond.q, bond.p] += bond.hopping.conjugate()
            normal[[bond.p, bond.q], [bond.p, bond.q]] += bond.interaction / 2
            anomalous[bond.p, bond.q] += bond.pairing
            anomalous[bond.q, bond.p] -= bond.pairing
        nambu = np.block([[normal, anomalous], [-anomalous.conj(), -normal.conj()]])
        interactions = np.array([bond.interaction for bond in self.bonds])
        centre = sum(self.energies) / 2 + interactions.sum() / 4
        radius = (np.abs(np.linalg.eigvalsh(nambu)).sum() + np.abs(interactions).sum()) / 4
        return float(centre), float(radius)

    def to_openfermion(self) -> Any:
        """The same Hamiltonian as an `openfermion.FermionOperator`, however small its terms."""
        import_matplotlib()  # OpenFermion imports it, whatever state its settings are in.
        from openfermion import FermionOperator

        products: list[tuple[tuple[tuple[int, int], ...], complex]] = [
            (((mode, 1), (mode, 0)), energy) for mode, energy in enumerate(self.energies)
        ]
        for bond in self.bonds:
            p, q = bond.p, bond.q
            products += [
                (((p, 1), (q, 0)), bond.hopping),
                (((q, 1), (p, 0)), bond.hopping.conjugate()),
                (((p, 1), (q, 1)), bond.pairing),
                (((q, 0), (p, 0)), bond.pairing.conjugate()),
                (((p, 1), (p, 0), (q, 1), (q, 0)), bond.interaction),
            ]
        operator = FermionOperator()
        for product, coefficient in products:
            if coefficient:  # Not `operator +=`, which drops terms under 1e-8.
                total = complex(operator.terms.get(product, 0) + coefficient)
                operator.terms[product] = total if total.imag else total.real
        return operator
