"""Short ways to make devices, and dense Fock-space operators to check them against."""

from functools import reduce

import numpy as np
from hypothesis import strategies as st

from meanfield import Array, Device, Disorder, Probe, Start, Wire
from meanfield.device.terms import BOND_KINDS, Bonds
from meanfield.statics import hartree_fock_check


def make(sites=8, *, probe=None, state="g-", pulses=(), array=None, disorder=None, **wire):
    return Device(
        wire=Wire(sites=sites, **{"J": 1, "delta": 0.5, "mu": 0.25, **wire}),
        probe=Probe(J=probe) if isinstance(probe, int | float) else probe,
        start=Start(state=state),
        pulses=pulses,
        array=array,
        disorder=disorder,
    )


def add_bonds(monkeypatch, ends, **values):
    """Give every device one more kind of bond, for one test. Sites count from 0."""
    bonds = Bonds(np.array(ends), **values)
    monkeypatch.setitem(BOND_KINDS, "added", lambda device, lattice: bonds)
    # That cache knows a device by its keys, which these bonds do not change.
    monkeypatch.setattr(hartree_fock_check, "_solve", hartree_fock_check._solve.__wrapped__)


def add_listed_bonds(monkeypatch, bonds):
    """The same, from a row (i, j, J, delta, V) for each bond."""
    i, j, J, delta, V = map(np.array, zip(*bonds, strict=True))
    add_bonds(monkeypatch, np.stack([i, j], axis=-1), J=J, delta=delta, V=V)


def build_annihilators(count):
    lower, string = np.array([[0.0, 1.0], [0.0, 0.0]]), np.diag([1.0, -1.0])
    factors = ([string] * j + [lower] + [np.eye(2)] * (count - j - 1) for j in range(count))
    return np.array([reduce(np.kron, factor) for factor in factors])


def build_parity(a):
    return np.prod([1 - 2 * np.diag(one.T @ one) for one in a], axis=0)


def build_fock_wires(device, a):
    """The wires' Hamiltonian with V, on the first of the annihilators `a`."""
    lattice, n = device.resolve_wires(), device.wire.sites
    number = [one.T @ one for one in a]
    H = -sum(mu * number[j] for j, mu in enumerate(lattice.mu.ravel())).astype(complex)
    bonds = [
        (w * n + j, w * n + j + 1, J, lattice.delta[w, j], lattice.V)
        for (w, j), J in np.ndenumerate(lattice.J)
    ]
    for one, other in lattice.neighbours:
        across = (lattice.J_across, 0, lattice.V_across)
        bonds += [(one * n + j, other * n + j, *across) for j in range(n)]
    for i, j, J, delta, V in bonds:
        term = -J * a[i].T @ a[j] - delta * a[i].T @ a[j].T
        H += term + term.conj().T + V * number[i] @ number[j]
    return H


def build_creator(u, v, a):
    return np.tensordot(u, a[: len(u)].transpose(0, 2, 1), 1) + np.tensordot(v, a[: len(v)], 1)


def find_vacuum(H, creators):
    """The lowest state in which the modes of `creators` are empty."""
    penalty = 10 * (1 + np.linalg.norm(H, 1))
    return np.linalg.eigh(H + penalty * sum(c @ c.conj().T for c in creators))[1][:, 0]


# Round values make exact degeneracies, zero modes and phase boundaries common.
numbers = st.integers(-8, 8).map(lambda k: k / 4) | st.floats(-2, 2).map(lambda x: round(x, 3))


@st.composite
def small_devices(draw):
    count = draw(st.integers(1, 2))
    sites = draw(st.integers(1, 6 // count))
    gaps = numbers | st.builds(complex, numbers, numbers)
    return make(
        sites,
        count=count,
        J=draw(numbers | st.lists(numbers, min_size=sites - 1, max_size=sites - 1)),
        delta=draw(gaps | st.lists(gaps, min_size=sites - 1, max_size=sites - 1)),
        mu=draw(numbers),
        trap=draw(st.sampled_from([0, 0.3])),
        array=draw(st.none() | st.builds(Array, J=numbers)),
        disorder=draw(st.none() | st.just(Disorder(seed=3, mu=0.3))),
    )
