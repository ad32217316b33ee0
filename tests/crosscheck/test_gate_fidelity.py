"""Random sequences on three short wires: the two engines, and the symbolic layer's gate."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fockcheck
from fockcheck import strategies
from fockcheck.calibration.claims import read_claim
from fockcheck.calibration.envelopes import Envelope
from fockcheck.calibration.lines import list_lines
from fockcheck.calibration.preparation import solve_device
from fockcheck.engines.fock import FockEngine
from fockcheck.engines.gaussian import GaussianEngine
from fockcheck.simulation.simulate import simulate
from meanfield import Device, Probe, Wire
from tests.crosscheck.assumptions import assume_phases
from tests.profiles import fewer_when_quick

# Two sites have an exact zero mode at μ² = J² − Δ², so the weak drive's limit is the gate itself.
ZERO_MODES = st.sampled_from([(1.0, 0.0), (0.96, 0.28), (-0.8, -0.6)])


def build(parameters):
    delta, mu = parameters
    return Device(wire=Wire(sites=2, count=3, J=1, delta=delta, mu=mu), probe=Probe(J=0.4))


def read(sequence):
    return fockcheck.parse_program(f'wires 3\nclaim "random": {sequence} == {sequence}')


@fewer_when_quick(4, otherwise=settings().max_examples // 2)
@given(strategies.pulse_sequences(3, max_pulses=3), ZERO_MODES)
def test_both_engines_give_one_fidelity(sequence, parameters):
    options = {"infidelity": 0.1, "envelope": "blackman"}
    [gate] = simulate(program := read(sequence), build(parameters), **options).claims
    task = read_claim(program.claims[0], program.encoding, {})
    exact = FockEngine(gate.device, tolerance=1e-7).run(gate.device.pulses, task.inputs)
    assert gate.fidelity == pytest.approx(exact.measure_fidelity(task.claimed), abs=1e-6)
    assert gate.leakage == pytest.approx(exact.measure_loss(task.inputs), abs=1e-6)
    np.testing.assert_allclose(gate.process, exact.measure_process(task.inputs), atol=1e-6)
    assert gate.is_met


@fewer_when_quick()
@given(strategies.pulse_sequences(3), ZERO_MODES)
def test_the_fidelity_tends_to_one_as_the_drive_weakens(sequence, parameters):
    """With no tuning, light shifts are left: their error falls as the square of the drive."""
    program = read(sequence)
    gate = np.array(fockcheck.to_matrix(program.claims[0].left, wires=3), complex)
    solved = solve_device(build(parameters), engine="meanfield", infidelity=1e-9)
    couplings = read_claim(program.claims[0], program.encoding, {}).pulses
    lines = [list_lines(solved, h, taken=(), faintest=1e-9)[0] for h in couplings]
    errors = []
    for duration in (1e3, 1e4, 1e5):
        shape = Envelope("sin2").build_pulse(duration)
        shape = replace(shape, rabi=np.pi / 2 / shape.area)
        pulses = [
            replace(shape, omega=line.energy, region=(line.amplitudes @ solved.halves).tolist())
            for line in lines
        ]
        errors.append(1 - solved.runner.run(pulses, np.eye(8)).measure_fidelity(gate))
    assert errors[2] < 1e-5
    assert all(later < earlier / 20 + 1e-11 for earlier, later in itertools.pairwise(errors))


@given(strategies.devices(max_sites=4, max_wires=2, max_pulses=3))
def test_the_channels_agree_under_any_strong_pulses(device):
    assume_phases(device)
    states = np.eye(2**device.wire.count)
    ours, theirs = (
        engine(device, tolerance=1e-9).run(device.pulses, states)
        for engine in (GaussianEngine, FockEngine)
    )
    for name in ("choi", "atoms", "occupation"):
        np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-8)
