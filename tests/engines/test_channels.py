"""The channel of given pulses: both engines against dense matrices and known values."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.integrate
import scipy.sparse

import fockcheck
from fockcheck.algebra.encodings import find_encoding
from fockcheck.calibration.claims import build_code
from fockcheck.engines.channel import build_majoranas, build_pauli, list_paulis
from fockcheck.engines.fock import FockEngine
from fockcheck.engines.gaussian import GaussianEngine
from meanfield import Array, Device, Probe, Pulse, Wire, find_edge_modes
from tests.meanfield.fock_reference import solve_schrodinger
from tests.meanfield.helpers import add_bonds

ENGINES = [GaussianEngine, FockEngine]
STRONG = Device(
    wire=Wire(sites=2, count=2, J=1, delta=0.7, mu=0.3),
    probe=Probe(J=0.3, mu=0.1),
    pulses=[
        Pulse(
            rabi=0.8, omega=0.3, duration=4, region=[1, 0.2j, -0.5, 0.7], envelope="sin2", ramp=1
        ),
        Pulse.wait(0.7),
        Pulse(rabi=0.6, omega=-0.5, duration=3, region="right", wires=2, phase=1.0),
        Pulse(rabi=1.1, omega=0.1, duration=3, region="left", envelope="blackman"),
    ],
)


def to_array(operator, **options):
    return np.array(fockcheck.to_matrix(operator, **options), complex)


@functools.cache
def compute_dense_kraus(device):
    """K[c, a, k] from Schrödinger's equation in a fixed frame, with the probe's modes first."""
    sites, wire = device.total_sites, device.wire
    z, lower, one = np.diag([1.0, -1.0]), np.array([[0.0, 1.0], [0.0, 0.0]]), np.eye(2)

    def list_modes(count):
        strings = [[z] * m + [lower] + [one] * (count - m - 1) for m in range(count)]
        return [functools.reduce(np.kron, string) for string in strings]

    def build_wires(a):
        bonds = [j for j in range(sites - 1) if (j + 1) % wire.sites]
        half = sum(wire.J * a[j].T @ a[j + 1] + wire.delta * a[j].T @ a[j + 1].T for j in bonds)
        return -half - half.T - wire.mu * sum(mode.T @ mode for mode in a)

    edge, alone = find_edge_modes(device, strict=False), np.array(list_modes(sites))
    raisers = np.tensordot(edge.u, alone.transpose(0, 2, 1), 1) + np.tensordot(edge.v, alone, 1)
    empty = np.linalg.eigh(build_wires(alone) + 9 * sum(r @ r.T for r in raisers))[1][:, 0]
    first, second = raisers
    basis = np.array([first @ second @ empty, first @ empty, second @ empty, empty])

    modes = [scipy.sparse.csr_array(mode) for mode in list_modes(2 * sites)]
    c, a = modes[:sites], modes[sites:]
    hops = device.probe.J * sum(c[j].T @ c[j + 1] for j in range(sites - 1))
    static = build_wires(a) - hops - hops.T - device.probe.mu * sum(mode.T @ mode for mode in c)
    states = np.kron(np.eye(2**sites)[0], basis).T.astype(complex)
    for part in device.resolve_drive():
        light = sum(value * c[j].T @ a[j] for j, value in enumerate(part.amplitudes))

        def derive(time, flat, part=part, light=light, back=light.conj().T):  # noqa: B008
            field, kets = part.envelope(time) * np.exp(-1j * part.omega * time), flat.reshape(-1, 4)
            return (
                -1j
                * (static @ kets + field * (light @ kets) + field.conj() * (back @ kets)).ravel()
            )

        solved = scipy.integrate.solve_ivp(
            derive, (part.start, part.stop), states.ravel(), "DOP853", rtol=1e-11, atol=1e-12
        )
        states = solved.y[:, -1].reshape(-1, 4)
    return np.einsum("as,csk->cak", basis.conj(), states.reshape(2**sites, 2**sites, 4))


@pytest.mark.parametrize("engine", ENGINES)
def test_the_channel_of_strong_pulses_is_that_of_dense_matrices(engine):
    kraus = compute_dense_kraus(STRONG)
    channel = engine(STRONG, tolerance=1e-9).run(STRONG.pulses, np.eye(4))
    expected = np.einsum("cak,cbl->akbl", kraus, kraus.conj())
    np.testing.assert_allclose(channel.choi, expected, atol=1e-9)
    assert channel.measure_loss() > 0.3  # The bulk is far from empty.


@pytest.mark.parametrize("engine", ENGINES)
def test_fidelity_leakage_and_process_follow_their_definitions(engine):
    code, gate = np.eye(4)[:, [1, 2]], np.array([[1, 1j], [1j, 1]]) / math.sqrt(2)
    kraus = code.T @ compute_dense_kraus(STRONG) @ code
    channel = engine(STRONG, tolerance=1e-9).run(STRONG.pulses, code)
    traces = np.einsum("ak,cak->c", gate.conj(), kraus)
    assert channel.measure_fidelity(code @ gate) == pytest.approx(
        sum(abs(traces) ** 2) / 4, abs=1e-9
    )
    assert channel.measure_loss(code) == pytest.approx(1 - np.sum(abs(kraus) ** 2) / 2, abs=1e-9)
    rho, paulis = np.array([[0.7, 0.1 + 0.2j], [0.1 - 0.2j, 0.3]]), list_paulis(1)
    paulis = np.array([build_pauli(name) for name in paulis])
    image = np.einsum("pq,pab,bc,qcd->ad", channel.measure_process(code), paulis, rho, paulis)
    np.testing.assert_allclose(image, sum(k @ rho @ k.conj().T for k in kraus), atol=1e-9)


@pytest.mark.parametrize(
    ("engine", "first", "rate", "expected"),
    [
        (GaussianEngine, [2], 0.004, 0.0119),
        (GaussianEngine, [2], 0.002, 0.0025),
        (GaussianEngine, [2, 3], 0.004, 0.0095),
        (GaussianEngine, [2, 3], 0.002, 0.0021),
        (FockEngine, [2], 0.004, 0.0119),
    ],
)
def test_square_pulses_on_three_wires_of_two_sites(engine, first, rate, expected):
    """H23 and S23 through level 3, against values from separate Jordan-Wigner matrices."""
    device = Device(wire=Wire(sites=2, count=3, J=1, delta=1, mu=0), probe=Probe(J=0.2))
    wave = math.sqrt(2 / 7) * np.sin(3 * np.pi / 7 * np.arange(1, 7))

    def light(sites, phase):
        weights = np.isin(np.arange(1, 7), sites) * 2 * phase / math.sqrt(len(sites)) / wave
        omega = -0.4 * math.cos(3 * math.pi / 7)
        return Pulse(rabi=rate, omega=omega, duration=math.pi / 2 / rate, region=weights.tolist())

    pulses = [light([2 * wire for wire in first], 1j), light([3, 5], 1)]
    L, R, pulse = fockcheck.L, fockcheck.R, fockcheck.pulse
    gate = to_array(pulse(L[2] + L[3]) * pulse(sum(R[w] for w in first)), wires=3, space="code")
    code = build_code(find_encoding("parity", 3))
    channel = engine(device, tolerance=1e-8).run(pulses, code)
    assert 1 - channel.measure_fidelity(code @ gate) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("joined_by", ["a link", "an array"])
def test_a_dark_wire_that_is_joined_to_a_lit_one_does_not_evolve_alone(joined_by, monkeypatch):
    pulse = Pulse(rabi=0.6, omega=0.3, duration=2, wires=1)
    device = replace(STRONG, pulses=[pulse])
    links = []
    if joined_by == "a link":
        add_bonds(monkeypatch, [(1, 2)], J=0.2, delta=0.1j)
        links.append((1, 2, 0.2, 0.1j))
    else:
        device = replace(device, array=Array(J=0.2))
    expected = solve_schrodinger(device, extra_bonds=links)
    both_empty = np.eye(4)[:, [3]]
    channel = GaussianEngine(device, tolerance=1e-10).run([pulse], both_empty)
    assert channel.atoms[0] == pytest.approx(expected.probe_atoms, abs=1e-9)
    assert channel.occupation[0] == pytest.approx(expected.occupation, abs=1e-9)


def test_the_dense_majoranas_are_the_symbolic_layers():
    ends = [end[wire] for wire in (1, 2, 3) for end in (fockcheck.L, fockcheck.R)]
    assert np.array_equal(build_majoranas(3), [to_array(end, wires=3) for end in ends])


@pytest.mark.parametrize(("name", "wires"), [("parity", 3), ("parity", 4), ("tetron", 4)])
def test_the_code_basis_is_the_symbolic_layers(name, wires):
    L, R = fockcheck.L, fockcheck.R
    operator = (1 + 2 * L[1] * R[2]) * (3 + L[3] * R[3]) * (5 + L[1] * R[1] + 7 * R[1] * L[2])
    code = build_code(find_encoding(name, wires))
    inside = code.conj().T @ to_array(operator, wires=wires) @ code
    np.testing.assert_allclose(inside, to_array(operator, wires=wires, encoding=name, space="code"))
