"""Exact dynamics against an ODE solver in the untransformed frame, and against known runs."""

import dataclasses
import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fockcheck import exact, strategies
from fockcheck.exact import operators, propagator, series
from fockcheck.exact.dynamics import run_pulses
from meanfield import Device, InputError, Probe, Pulse, Start, Wire
from tests.exact.reference import integrate
from tests.profiles import fewer_when_quick


def lit(sites, pulses, *, J_c=0.0, state="g-", **wire):
    wire = Wire(sites=sites, **{"J": 1, "delta": 1, "mu": 0} | wire)
    return Device(wire=wire, probe=Probe(J=J_c), start=Start(state=state), pulses=pulses)


def draw_vectors(count, sites):
    vectors = np.random.default_rng(0).normal(size=(count, 2**sites, 2)) @ [1, 1j]
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


@fewer_when_quick()
@given(
    strategies.devices(max_sites=3, max_wires=3, max_pulses=2, interacting=True, arrays=True),
    st.sampled_from([1e-3, 1e-6, 1e-9]),
)
def test_states_are_within_their_stated_error_of_an_ode_solver(device, tolerance):
    start = draw_vectors(1, device.total_sites)
    *_, end = run_pulses(device, start, np.linspace(0, device.duration, 4), tolerance=tolerance)
    assert end.error <= tolerance
    assert np.linalg.norm(end.states.ravel() - integrate(device, start[0])) <= end.error + 1e-10


def test_states_inside_a_step_equal_those_of_a_run_that_stops_there():
    pulses = [
        Pulse(rabi=0.4, omega=0.7, duration=3, phase=1, envelope="sin2", ramp=1),
        Pulse(rabi=0.3, omega=-0.2, duration=2, region="left"),
    ]
    device, start = lit(2, pulses, J_c=0.2, V=0.5), draw_vectors(2, 2)
    times = np.sort([*np.linspace(0, 5, 51), *[0.0, 1.0, 3.0] * 20])
    run = run_pulses(device, start, times, tolerance=1e-11)

    @functools.cache
    def stop_at(time):
        (alone,) = run_pulses(device, start, [time], tolerance=1e-11)
        return alone.states

    for time, snapshot in list(zip(times, run, strict=True))[::5]:
        np.testing.assert_allclose(snapshot.states, stop_at(time), atol=2e-11)


def test_compiled_sparse_and_small_batch_runs_agree(monkeypatch):
    pulses = [
        Pulse(rabi=0.3, omega=0.1, duration=2, region=[1, 1j], envelope="blackman"),
        Pulse(rabi=0.2, omega=-0.3, duration=2, phase=0.4),
    ]
    device, start = lit(2, pulses, J_c=0.2, count=3, V=-0.5, mu=0.2), draw_vectors(3, 6)
    (usual,) = run_pulses(device, start, [4], tolerance=1e-10)
    monkeypatch.setattr(operators, "load_kernel", lambda: None)
    monkeypatch.setattr(series, "_BATCH_BYTES", 1)
    monkeypatch.setattr(propagator, "_CACHED_AMPLITUDES", 1)
    (other,) = run_pulses(device, start, [4], tolerance=1e-10)
    np.testing.assert_allclose(usual.states, other.states, atol=1e-12)


@pytest.mark.parametrize(("sites", "atoms"), [(6, 1.5428218778), (8, 1.3355302654)])
def test_known_probe_atoms(sites, atoms):
    device = lit(sites, [Pulse(rabi=0.05, omega=0, duration=50)], J_c=0.1, delta=0.5, mu=0.25)
    run = exact.evolve(device, times=2, tolerance=1e-10)
    assert run.converged
    assert run.probe_atoms[-1] == pytest.approx(atoms, abs=2e-10)


@pytest.mark.parametrize(
    ("region", "coherence", "qubit"),
    [("left", [0.5, 0, -0.5], [0.5, 0.5, 0.5]), ("right", [0.5, 0.5, 0.5], [0.5, 0, -0.5])],
)
def test_the_probe_atom_anticommutes_with_the_edge_mode(region, coherence, qubit):
    pulse = Pulse(rabi=1, omega=0, duration=np.pi, region=region)
    run = exact.evolve(lit(4, [pulse], J=80, delta=80, state="x+"), times=3)
    # The bulk is excited at order (Ω/J)².
    np.testing.assert_allclose(run.coherence[0], coherence, atol=1e-3)
    np.testing.assert_allclose(run.qubit_coherence[0], qubit, atol=1e-3)
    np.testing.assert_allclose(run.occupation[0], 0.5, atol=1e-3)


@pytest.mark.parametrize(("envelope", "mean"), [("square", 1), ("sin2", 0.5), ("blackman", 0.42)])
def test_a_short_pulse_in_a_long_run_is_not_stepped_over(envelope, mean):
    """On one site g is a, and the drive is a two-level Rabi flop of angle 2·area."""
    pulse = Pulse(rabi=np.pi / 2 / (0.01 * mean), omega=0, duration=0.01, envelope=envelope)
    run = exact.evolve(lit(1, [Pulse.wait(50), pulse, Pulse.wait(49.99)], state="g+"), times=2)
    np.testing.assert_allclose([run.occupation[0], run.probe_atoms], [[1, 0], [0, 1]], atol=1e-8)


def test_with_no_imposed_gap_atoms_are_conserved():
    pulse = Pulse(rabi=0.3, omega=0.5, duration=6, envelope="sin4")
    run = exact.evolve(lit(4, [pulse], J_c=0.2, delta="self-consistent", V=-1, mu=-0.5, state="x+"))
    assert run.probe_atoms.max() > 0.05
    np.testing.assert_allclose(run.probe_atoms + run.wire_atoms, run.wire_atoms[0], atol=1e-8)
    assert any("conserves its atoms" in note for note in run.notes)


def test_an_interacting_qubit_precesses_at_the_exact_splitting():
    device = lit(4, [Pulse.wait(5)], delta=0.5, mu=0.25, V=-1, count=1, state="y+")
    levels, run = exact.find_levels(device), exact.evolve(device, times=6)
    expected = -0.5j * np.exp(-1j * (levels.odd[0] - levels.even[0]) * run.times)
    np.testing.assert_allclose(run.coherence[0], expected, atol=1e-8)
    np.testing.assert_allclose(run.occupation, 0.5, atol=1e-8)


def test_every_wire_starts_with_fidelity_one():
    device = lit(2, [Pulse.wait(1)], count=3, mu=0.3, V=0.4, state=["y+", "g+", "x-"])
    np.testing.assert_allclose(exact.evolve(device, times=[0]).fidelity, 1, atol=1e-12)


@pytest.mark.parametrize(("rate", "infidelity"), [(0.004, 0.0119), (0.002, 0.0025)])
def test_gate_fidelity_with_the_probe_traced_out(rate, infidelity):
    """pulse(R[2]) then pulse(L[2] + L[3]) is the Hadamard gate on qubit 2."""
    orbital = np.sqrt(2 / 7) * np.sin(3 * np.pi * np.arange(1, 7) / 7)
    omega = -0.4 * np.cos(3 * np.pi / 7)
    pulses = [
        Pulse(rabi=2 * rate, omega=omega, duration=np.pi / (2 * rate), region=ends / orbital)
        for ends in (np.eye(6)[3], (np.eye(6)[2] + np.eye(6)[4]) / np.sqrt(2))
    ]
    device = lit(2, pulses, J_c=0.2, count=3)
    basis = exact.find_ground_manifold(device).build_basis()
    code = np.array([basis[1, 1, 1], basis[1, 0, 0], basis[0, 1, 0], basis[0, 0, 1]])
    (end,) = run_pulses(device, code, [device.duration], tolerance=1e-7)
    gate = np.kron(np.eye(2), np.array([[1, 1], [1, -1]]) / np.sqrt(2))
    fidelity = np.sum(abs(np.tensordot(end.trace_out_probe(code), gate)) ** 2) / 16
    assert 1 - fidelity == pytest.approx(infidelity, abs=5e-5)


@pytest.mark.parametrize(
    "pulse",
    [
        Pulse(rabi=0.1, omega=0, duration=0),
        Pulse(rabi=0, omega=3, duration=2, envelope="sin2"),
        Pulse(rabi=1e-320, omega=0, duration=2, envelope="sin4"),
        Pulse(rabi=0.1, omega=0, duration=1e-15, envelope="sin2"),
    ],
)
def test_a_pulse_of_no_area_does_nothing(pulse):
    run = exact.evolve(lit(2, [Pulse.wait(3), pulse], state="y+"), times=3)
    np.testing.assert_allclose(run.coherence, -0.5j, atol=1e-8)


def test_a_tolerance_below_rounding_is_reported_as_missed():
    run = exact.evolve(lit(3, [Pulse(rabi=0.1, omega=0, duration=500)]), times=2, tolerance=1e-14)
    assert not run.converged


def test_progress_rises_to_one():
    fractions = []
    exact.evolve(lit(2, [Pulse(rabi=0.1, omega=0, duration=5)]), progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wire": Wire(sites=20, J=1, delta=1, mu=0)}, r"needs about \d+ TB\n.*mean-field engine"),
        ({"wire": Wire(sites=50, J=1, delta=1, mu=0)}, r"10\^31 bytes.*\n.*mean-field engine"),
        ({"pulses": [Pulse.wait(1e30)]}, "duration times energy range must be under"),
        ({"pulses": []}, "needs a pulse"),
        ({"probe": None}, "needs a probe"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        exact.evolve(dataclasses.replace(lit(2, [Pulse.wait(1)]), **changes))
