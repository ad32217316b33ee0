"""Devices with a further kind of bond, and their Hamiltonian as OpenFermion builds it."""

from typing import NamedTuple

import numpy as np
from openfermion import FermionOperator, hermitian_conjugated

from meanfield import Device, Probe, Wire
from tests.meanfield.helpers import add_listed_bonds

J = 1.0
PROBE_J = 0.2


class Bond(NamedTuple):
    i: int
    j: int
    J: complex = 0.0
    delta: complex = 0.0
    V: float = 0.0


class Graph(NamedTuple):
    """Uniform wires, with bonds added between any two sites. The sites count from 0."""

    wires: int
    sites: int
    added: list[Bond]
    delta: float = 0.8

    @property
    def modes(self):
        return self.wires * self.sites

    @property
    def mu(self):
        """Different on every site, so that no symmetry hides a wrong order."""
        return 0.1 + 0.07 * np.arange(self.modes)

    def install(self, monkeypatch, **parts):
        """Adds the bonds to every device, and returns the one that this graph describes."""
        add_listed_bonds(monkeypatch, self.added)
        wire = Wire(sites=self.sites, count=self.wires, J=J, delta=self.delta, mu=self.mu)
        return Device(wire=wire, probe=Probe(J=PROBE_J), **parts)

    def build_operator(self):
        """From the numbers alone: OpenFermion orders the operators, and takes the adjoints."""
        chains = [Bond(i, i + 1, J, self.delta) for i in range(self.modes) if (i + 1) % self.sites]
        operator = FermionOperator()
        for site, mu in enumerate(self.mu):
            operator -= FermionOperator(f"{site}^ {site}", mu)
        for bond in chains + self.added:
            half = FermionOperator(f"{bond.i}^ {bond.j}", -bond.J)
            half += FermionOperator(f"{bond.i}^ {bond.j}^", -bond.delta)
            operator += half + hermitian_conjugated(half)
            operator += FermionOperator(f"{bond.i}^ {bond.i} {bond.j}^ {bond.j}", bond.V)
        return operator

    def drop_interaction(self):
        return self._replace(added=[bond._replace(V=0.0) for bond in self.added])


WEAK_LINK = (0.05 + 0.03j, 0.02 - 0.04j, -0.1)
GRAPHS = {
    "next-nearest": Graph(1, 4, [Bond(0, 2, 0.15, 0.1, -0.3), Bond(1, 3, 0.15, 0.1, -0.3)]),
    "ring with a flux": Graph(1, 4, [Bond(3, 0, 0.2j, 0.1 + 0.05j, 0.3)]),
    "repeated and reversed": Graph(
        1, 3, [Bond(1, 2, 0.1 + 0.2j, -0.2j, -0.4), Bond(2, 1, 0.3j, 0.1, 0.1), Bond(1, 2, 0.2)]
    ),
    "only the second wire is complex": Graph(2, 2, [Bond(3, 2, 0.2 + 0.1j, 0.2j, -0.4)]),
    "the first two of three wires": Graph(3, 2, [Bond(1, 2, *WEAK_LINK)]),
    "the last two of three wires": Graph(3, 2, [Bond(5, 2, *WEAK_LINK)]),
    "over a wire between": Graph(3, 2, [Bond(4, 1, *WEAK_LINK)]),
    "only V joins the wires": Graph(2, 2, [Bond(0, 3, V=0.2)]),
    "only the added bond pairs": Graph(1, 3, [Bond(2, 0, delta=0.4)], delta=0),
}
