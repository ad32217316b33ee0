"""How mean-field theory turns V n_i n_j into fields, for the ground state and in time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meanfield.device import Device
from meanfield.device.terms import list_wire_terms
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import Numbers, Reals


class Correlations(NamedTuple):
    """<n_j> on each site, and <a†_j a_i> and <a_j a_i> on each bond (i, j)."""

    density: Reals
    hopping: Numbers
    pairing: Numbers


@dataclass(frozen=True, eq=False)
class Interacting:
    """A quadratic Hamiltonian plus Σ_b V_b n_i n_j on its bonds."""

    bare: Quadratic
    V: Reals
    has_hartree_fock: bool

    def decouple(self, state: Correlations) -> Quadratic:
        """Δ −= V<a_j a_i>; in "hfb" also J += V<a†_j a_i> and μ_i −= Σ_j V<n_j>."""
        bare = self.bare
        delta = bare.delta - self.V * state.pairing
        if not self.has_hartree_fock:
            return Quadratic(bare.mu, bare.bonds, bare.J, delta)
        from_other_end = self.V[:, None] * state.density[bare.bonds[:, ::-1]]
        hartree = np.bincount(bare.bonds.ravel(), from_other_end.ravel(), minlength=bare.sites)
        fock = self.V * state.hopping
        return Quadratic(bare.mu - hartree, bare.bonds, bare.J + fock, delta)

    def measure_energy(self, state: Correlations) -> float:
        """<H> by Wick's theorem, with only the contractions that the theory keeps."""
        bare = self.bare
        on_bonds = bare.J * state.hopping.conj() + bare.delta * state.pairing.conj()
        contractions = abs(state.pairing) ** 2
        if self.has_hartree_fock:
            contractions += state.density[bare.bonds].prod(axis=1) - abs(state.hopping) ** 2
        return float(self.V @ contractions - 2 * on_bonds.real.sum() - bare.mu @ state.density)


def is_interacting(device: Device) -> bool:
    return list_wire_terms(device).is_interacting


def build_interacting(device: Device) -> Interacting:
    terms = list_wire_terms(device)
    has_hartree_fock = device.wire.theory == "hfb"
    return Interacting(Quadratic.from_terms(terms), terms.V, has_hartree_fock)
