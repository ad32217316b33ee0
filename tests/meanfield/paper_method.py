"""The slow twin: Sundar and Mueller's method, a dense 4N × 4N exponential at every step.

It follows Ψ = (a, c, a†, c†) of one wire in the frame of the device file, and errs as the square
of the step. It takes the edge mode and the starting mean field from the product, and no more.
"""

import numpy as np
import scipy.linalg

import meanfield


def build_nambu(h, pairs):
    """ℋ of H = Σ h_ij a†_i a_j + Σ (pairs_ij a†_i a†_j + h.c.)."""
    d = pairs - pairs.T
    return np.block([[h, d], [-d.conj(), -h.conj()]])


def build_chain(J, mu):
    return -np.diag(J, 1) - np.diag(np.conj(J), -1) - np.diag(mu)


def evolve_by_paper_method(device, *, steps, samples):
    """Observables at `samples` + 1 even times. Every pulse must begin at the edge of a step."""
    n, V, is_hfb = device.wire.sites, device.wire.V, device.wire.theory == "hfb"
    bare, probe, segments = device.resolve_wires(), device.resolve_probe(), device.resolve_drive()
    edge = meanfield.find_edge_modes(device, strict=False)
    first = edge.mean_field or bare
    a, c, bond = np.arange(n), n + np.arange(n), np.arange(n - 1)
    wire = np.concatenate([a, 2 * n + a])

    # `matrix` is <ΨΨ†> and `mean` is <Ψ>, at t = 0.
    chain = build_nambu(build_chain(first.J[0], first.mu[0]), -np.diag(first.delta[0], 1))
    bulk = np.zeros((4 * n, n - 1), complex)
    bulk[wire] = np.linalg.eigh(chain)[1][:, n + 1 :]
    mode = np.zeros(4 * n, complex)
    mode[wire] = np.concatenate([edge.u[0], edge.v[0]])
    hole = np.roll(mode, 2 * n).conj()
    ((plus, minus),) = device.resolve_start()
    matrix = bulk @ bulk.conj().T + abs(minus) ** 2 * np.outer(mode, mode.conj())
    matrix += abs(plus) ** 2 * np.outer(hole, hole.conj())
    matrix[c, c] = 1
    mean = mode * minus.conjugate() * plus + hole * minus * plus.conjugate()

    def correlate(X, rows, columns):
        return np.sum((X[rows] @ matrix) * X[columns].conj(), axis=1)

    def find_fields(X):
        J, delta, mu = bare.J[0], bare.delta[0], bare.mu[0]
        if V:
            delta = delta - V * correlate(X, bond + 1, 2 * n + bond)
        if V and is_hfb:
            density = np.pad(1 - correlate(X, a, a).real, 1)
            J, mu = J - V * correlate(X, bond, bond + 1), mu - V * (density[2:] + density[:-2])
        return np.concatenate([J, delta, mu])

    def measure(X, angle):
        turned = mode * np.exp(0.5j * angle * np.repeat([1, -1], 2 * n))
        g = turned.conj() @ X
        atoms = [np.sum(1 - correlate(X, rows, rows).real) for rows in (c, a)]
        return [1 - (g @ matrix @ g.conj()).real, g @ mean, *atoms]

    h = np.zeros((2 * n, 2 * n), complex)
    np.add.at(h, tuple(n + probe.bonds.T), -probe.J)
    h += h.T.copy()
    h[c, c] = -probe.mu
    X, step, angle = np.eye(4 * n, dtype=complex), device.duration / steps, 0.0
    now = before = find_fields(X)
    records = [measure(X, angle)]
    for index in range(steps):
        time = (index + 0.5) * step
        segment = next(s for s in segments if s.start <= time < s.stop)
        J, delta, mu = np.split(1.5 * now - 0.5 * before, [n - 1, 2 * n - 2])
        h[:n, :n] = build_chain(J, mu.real)
        h[c, a] = segment.amplitudes * segment.envelope(time) * np.exp(-1j * segment.omega * time)
        h[a, c] = h[c, a].conj()
        pairs = np.pad(-np.diag(delta, 1), (0, n))
        X = scipy.linalg.expm(-1j * step * build_nambu(h, pairs)) @ X
        before, now = now, find_fields(X)
        if device.wire.is_self_consistent:
            angle += np.angle(np.vdot(first.delta[0], now[n - 1 : 2 * n - 2]) / np.exp(1j * angle))
        if (index + 1) % (steps // samples) == 0:
            records.append(measure(X, angle))
    return np.array(records).T


def list_observables(evolution):
    """An `Evolution` in the layout of `evolve_by_paper_method`."""
    edge = [evolution.occupation[0], evolution.coherence[0]]
    return np.array([*edge, evolution.probe_atoms, evolution.wire_atoms])
