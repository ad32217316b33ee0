"""A slow twin of the exact engine: dense Jordan-Wigner matrices, and a general ODE solver."""

import functools

import numpy as np
from scipy.integrate import solve_ivp


@functools.cache
def annihilators(modes):
    """a_m on Fock vectors whose index has mode m as bit m."""
    string, lower = np.diag([1.0, -1.0]), np.array([[0.0, 1.0], [0.0, 0.0]])
    return [
        functools.reduce(np.kron, [np.eye(2)] * (modes - m - 1) + [lower] + [string] * m)
        for m in range(modes)
    ]


def wire_hamiltonian(device, a):
    lattice, sites = device.resolve_wires(), device.wire.sites
    n = [op.T @ op for op in a]
    half = sum(-mu / 2 * n[j] for j, mu in enumerate(lattice.mu.ravel())).astype(complex)
    for (wire, bond), hopping in np.ndenumerate(lattice.J):
        j = wire * sites + bond
        half -= hopping * a[j].T @ a[j + 1] + lattice.delta[wire, bond] * a[j].T @ a[j + 1].T
        half += lattice.V / 2 * n[j] @ n[j + 1]
    for first, second in lattice.neighbours:
        for site in range(sites):
            i, j = first * sites + site, second * sites + site
            half += -lattice.J_across * a[i].T @ a[j] + lattice.V_across / 2 * n[i] @ n[j]
    return half + half.conj().T


def full_hamiltonian(device):
    """A function of a segment and a time, in the frame of the device file."""
    sites, probe = device.total_sites, device.resolve_probe()
    a, c = annihilators(2 * sites)[:sites], annihilators(2 * sites)[sites:]
    static = wire_hamiltonian(device, a)
    static -= sum(mu * op.T @ op for mu, op in zip(probe.mu, c, strict=True))
    for i, j in probe.bonds:
        static -= probe.J * (c[i].T @ c[j] + c[j].T @ c[i])
    flips = np.array([c[j].T @ a[j] for j in range(sites)])

    @functools.cache
    def sum_flips(segment):
        return np.tensordot(segment.amplitudes, flips, 1)

    def at(segment, time):
        drive = segment.envelope(time) * np.exp(-1j * segment.omega * time) * sum_flips(segment)
        return static + drive + drive.conj().T

    return at


def integrate(device, wire_vector):
    """The state of wires and probe at the end of the last pulse."""
    hamiltonian = full_hamiltonian(device)
    state = np.zeros(len(wire_vector) ** 2, complex)
    state[: len(wire_vector)] = wire_vector
    for segment in device.resolve_drive():
        state = solve_ivp(
            lambda time, state, segment=segment: -1j * (hamiltonian(segment, time) @ state),
            (segment.start, segment.stop),
            state,
            method="DOP853",
            rtol=1e-12,
            atol=1e-13,
        ).y[:, -1]
    return state


def to_matrix(operator, modes):
    """OpenFermion has mode 0 as the most significant bit, and we have it as the least."""
    from openfermion import get_sparse_operator

    if not operator.terms:
        return np.zeros((2**modes, 2**modes))
    order = np.arange(2**modes).reshape((2,) * modes).T.ravel()
    return get_sparse_operator(operator, modes).toarray()[np.ix_(order, order)]


def sector_levels(matrix, parity):
    chosen = np.bitwise_count(np.arange(len(matrix))) % 2 == parity
    return np.linalg.eigvalsh(matrix[np.ix_(chosen, chosen)])
