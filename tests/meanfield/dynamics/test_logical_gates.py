"""Reference fidelities of two logical gates, from the propagator's rotation of the Majoranas."""

from functools import reduce

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from meanfield import Pulse
from meanfield.dynamics import Propagator
from meanfield.dynamics.full import build_basis
from meanfield.statics.edge import solve_wires
from tests.meanfield.helpers import build_annihilators, make

# Majoranas count from 0 as L1, R1, L2, R2, L3, R3, and each sits on the site of the same index.
GATES = {"H23": [[3], [2, 4]], "S23": [[3, 5], [2, 4]]}
CODE = [1, 2, 4, 7]


def pair_up(annihilators):
    return [majorana for a in annihilators for majorana in (a + a.T, 1j * (a - a.T))]


def apply_rotation(rotation, states):
    """The unitary of 12 modes that turns the Majoranas by `rotation`, acting on `states`."""
    lower, string, unit = map(
        scipy.sparse.csr_array, ([[0.0, 1], [0, 0]], np.diag([1.0, -1]), np.eye(2))
    )
    factors = ([string] * j + [lower] + [unit] * (11 - j) for j in range(12))
    gammas = pair_up(reduce(lambda x, y: scipy.sparse.kron(x, y, "csr"), f) for f in factors)
    generator = scipy.linalg.logm(rotation).real
    rows = (
        sum(entry * gamma for entry, gamma in zip(row, gammas, strict=True)) for row in generator
    )
    exponent = sum(gamma @ row for gamma, row in zip(gammas, rows, strict=True)) / 4
    return scipy.sparse.linalg.expm_multiply(exponent, states)


@pytest.mark.parametrize(
    ("gate", "rate", "infidelity"),
    [
        ("H23", 0.004, 0.0119),
        ("H23", 0.002, 0.0025),
        ("S23", 0.004, 0.0095),
        ("S23", 0.002, 0.0021),
    ],
)
def test_square_pulses_on_three_wires_of_two_sites(gate, rate, infidelity):
    psi, omega = (
        np.sqrt(2 / 7) * np.sin(3 * np.pi * np.arange(1, 7) / 7),
        -0.4 * np.cos(3 * np.pi / 7),
    )
    edge, ideal, pulses = pair_up(build_annihilators(3)), np.eye(8), []
    for ends in GATES[gate]:
        h = np.isin(np.arange(6), ends) / np.sqrt(len(ends))
        pulses.append(
            Pulse(rabi=2 * rate, omega=omega, duration=np.pi / (2 * rate), region=h / psi)
        )
        ideal = np.tensordot(h, edge, 1) @ ideal
    device = make(2, count=3, delta=1, mu=0, probe=0.2, pulses=pulses)
    solution = solve_wires(device)
    basis = build_basis(solution)
    moved = Propagator(device, solution.hamiltonian, tolerance=1e-9).pull_back(basis)
    start = np.zeros((8, 512, 4))
    start[CODE, 0, range(4)] = 1
    final = apply_rotation(moved.T @ basis, start.reshape(4096, 4)).reshape(8, 8, 64, 4)
    traces = np.einsum("ec,epc->p", ideal[:, CODE].conj(), final[:, 0])
    assert 1 - np.sum(abs(traces) ** 2) / 16 == pytest.approx(infidelity, abs=5e-5)
