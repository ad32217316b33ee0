"""A new envelope takes one entry in the table. These are lopsided, and no cosine series.

Each is also written out as a plain function, which SciPy integrates.
"""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
import scipy.integrate
import scipy.sparse

import fockcheck
import meanfield
from fockcheck import exact
from fockcheck.calibration.envelopes import (
    BINS_PER_OCTAVE,
    OCTAVES,
    Envelope,
    list_envelopes,
    tabulate_spectra,
)
from fockcheck.engines.fock import FockEngine
from fockcheck.engines.gaussian import GaussianEngine
from meanfield import Bloch, Device, InputError, Probe, Pulse, Wire
from meanfield.device.envelopes import ENVELOPES, EnvelopeKind, Piece
from meanfield.device.shapes import ChebyshevSeries, CosineSeries
from meanfield.dynamics.doubling import Doubling
from meanfield.dynamics.rotation import integrate_pulse
from meanfield.dynamics.stepper import Stepper
from tests.meanfield.fock_reference import solve_rotation, solve_schrodinger
from tests.meanfield.helpers import make

RAMP = 0.3  # Of the duration.


class Case(NamedTuple):
    """An entry of the table, and the same as a function of t/duration with its joints."""

    kind: EnvelopeKind
    function: Callable[[float], float]
    joints: tuple[float, ...]
    smoothness: int


def gaussian(x):
    return np.exp(-(((x - 0.4) / 0.2) ** 2))


def join_ramps(rise, fall):
    def function(x):
        return rise(min(x / RAMP, 1)) if x < 1 - RAMP else fall((x - 1 + RAMP) / RAMP)

    return function


def split_polygon(duration, ramp):
    corners = [(0, 0), (0.1, 1), (0.4, 0.5), (0.8, 0.5), (1, 0)]
    pieces = []
    for (start, first), (stop, last) in itertools.pairwise(corners):
        line = ChebyshevSeries.fit(lambda x, first=first, last=last: first + (last - first) * x)
        shape = line.stretch((stop - start) * duration)
        pieces.append(Piece(start * duration, stop * duration, shape))
    return pieces


CASES = {
    "gaussian": Case(EnvelopeKind.from_shape(ChebyshevSeries.fit(gaussian)), gaussian, (), 1),
    "line and decay": Case(
        EnvelopeKind.from_ramps(
            rise=ChebyshevSeries.fit(lambda x: x),
            fall=ChebyshevSeries.fit(lambda x: np.exp(-4 * x)),
            trial_ramps=(RAMP,),
        ),
        join_ramps(lambda x: x, lambda x: math.exp(-4 * x)),
        (RAMP, 1 - RAMP),
        1,
    ),
    "polygon": Case(
        EnvelopeKind(split_polygon),
        lambda x: float(np.interp(x, [0, 0.1, 0.4, 0.8, 1], [0, 1, 0.5, 0.5, 0])),
        (0.1, 0.4, 0.8),
        2,
    ),
    # Both ramps are periodic, with one period, but the fall does not mirror the rise.
    "sin2 and cos4": Case(
        EnvelopeKind.from_ramps(
            rise=CosineSeries((0.5, -0.5), half_periods=1),
            fall=CosineSeries((0.375, 0.5, 0.125), half_periods=1),
        ),
        join_ramps(
            lambda x: math.sin(math.pi * x / 2) ** 2, lambda x: math.cos(math.pi * x / 2) ** 4
        ),
        (RAMP, 1 - RAMP),
        3,
    ),
}


@pytest.fixture(params=CASES)
def name(request, monkeypatch):
    monkeypatch.setitem(ENVELOPES, request.param, CASES[request.param].kind)
    return request.param


def build_pulse(name, duration, **keys):
    ramp = RAMP * duration if CASES[name].kind.takes_ramp else None
    keys = {"rabi": 1, "omega": 0} | keys
    return Pulse(duration=duration, envelope=name, ramp=ramp, **keys)


def build_device(name, **wire):
    pulse = build_pulse(name, 4, rabi=0.9, omega=0.4, phase=0.7, region=[1, 0.6j])
    pulses = [Pulse.wait(0.3), pulse]
    return make(2, probe=Probe(J=0.3, mu=0.1), state=Bloch(theta=1, phi=2), pulses=pulses, **wire)


def solve_densely(name, device):
    _, function, joints, _ = CASES[name]
    duration = device.pulses[-1].duration
    return solve_schrodinger(
        device, lambda time: function(time / duration), [duration * joint for joint in joints]
    )


def test_every_engine_follows_it_within_its_stated_error(name):
    device = build_device(name)
    expected = solve_densely(name, device)
    for tolerance in (1e-4, 1e-10):
        options = {"times": 4, "tolerance": tolerance}
        edge = meanfield.evolve(device, edge_only=True, **options)
        full = meanfield.evolve(device, **options)
        fock = exact.evolve(device, **options)
        for run in (edge, full, fock):
            assert run.converged
            within = {"abs": run.error + 1e-11}
            assert run.occupation[:, -1] == pytest.approx(expected.occupation, **within)
            assert run.coherence[:, -1] == pytest.approx(expected.coherence, **within)
            assert run.coherence == pytest.approx(fock.coherence, abs=run.error + fock.error)
            if run is not edge:
                assert run.probe_atoms[-1] == pytest.approx(expected.probe_atoms, **within)


def test_a_mean_field_that_follows_the_state_follows_it_too(name):
    device = replace(build_device(name, V=-1), start=meanfield.Start())
    expected = solve_densely(name, device)
    run = meanfield.evolve(device, times=2, tolerance=1e-7)
    assert run.occupation[:, -1] == pytest.approx(expected.occupation, abs=1e-7)
    assert run.probe_atoms[-1] == pytest.approx(expected.probe_atoms, abs=1e-7)


def test_both_engines_give_one_channel(name):
    device = build_device(name)
    start = device.resolve_start().T
    gaussian, fock = (
        engine(device, tolerance=1e-10).run(device.pulses, np.hstack([start, np.eye(2)]))
        for engine in (GaussianEngine, FockEngine)
    )
    np.testing.assert_allclose(gaussian.choi, fock.choi, rtol=0, atol=1e-9)
    expected = solve_densely(name, device)
    assert gaussian.atoms[0] == pytest.approx(expected.probe_atoms, abs=1e-9)
    assert gaussian.occupation[0] == pytest.approx(expected.occupation, abs=1e-9)


LONG = 200
STATIC, DRIVE = (m - m.T for m in np.random.default_rng(1).normal(size=(2, 4, 4)) / [[[4]], [[80]]])


@functools.cache
def solve_long_pulse(name):
    """The rotation up to the end of each piece."""
    _, function, joints, _ = CASES[name]
    edges = LONG * np.array([0, *joints, 1])
    return solve_rotation(STATIC, DRIVE, lambda time: function(time / LONG), edges)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-8])
def test_adaptive_doubling_keeps_within_its_estimate(name, tolerance):
    rotation = integrate_pulse(STATIC, DRIVE, build_pulse(name, LONG), tolerance=tolerance)
    assert rotation.error < tolerance
    assert np.linalg.norm(rotation.matrix - solve_long_pulse(name)[-1]) < rotation.error + 1e-10


@pytest.mark.parametrize("tolerance", [1e-3, 1e-8])
def test_bounded_doubling_keeps_within_its_bound_both_ways_in_time(name, tolerance, monkeypatch):
    levels = []
    build = Doubling.build_to_level
    monkeypatch.setattr(
        Doubling, "build_to_level", lambda self, level: levels.append(level) or build(self, level)
    )
    # Taylor steps would otherwise win on so short a pulse.
    monkeypatch.setattr("meanfield.dynamics.stepper._COST_OF_CALL", 0.0)
    monkeypatch.setattr("meanfield.dynamics.stepper._price_doubling", lambda size, samples: 0.0)
    matrices = [scipy.sparse.csr_array(matrix) for matrix in (STATIC, DRIVE)]
    segments = make(2, pulses=[build_pulse(name, LONG)]).resolve_drive()
    ends = [np.eye(4), *solve_long_pulse(name)]
    for segment, first, last in zip(segments, ends, ends[1:], strict=False):
        stepper = Stepper(*matrices, segment, error_rate=tolerance / LONG, report=lambda _: None)
        times = np.linspace(segment.start, segment.stop, 3)
        *_, forward = stepper.follow(first, times[0], times[1:])
        backward = stepper.advance(last, segment.stop, segment.start)
        allowed = tolerance * (segment.stop - segment.start) / LONG + 1e-10
        assert np.linalg.norm(forward - last, 2) < allowed
        assert np.linalg.norm(backward - first, 2) < allowed
    assert max(levels) > 0


def integrate(name, function, stop=1.0):
    joints = [joint for joint in CASES[name].joints if joint < stop]
    return scipy.integrate.quad(function, 0, stop, points=joints, complex_func=True)[0]


def test_its_area_smoothness_and_spectra_are_derived(name):
    case = CASES[name]
    area = integrate(name, case.function).real
    assert build_pulse(name, 7, rabi=2).area == pytest.approx(14 * area, abs=1e-12)
    envelope = Envelope(name, RAMP if case.kind.takes_ramp else None)
    assert envelope.smoothness == case.smoothness

    def still(x):
        return case.function(x) / area

    def turned(x):
        return still(x) * math.cos(math.pi * integrate(name, still, x).real)

    octave = 3
    functions = [still, turned, lambda x: still(x) ** 2]
    for spectrum, function in zip(tabulate_spectra(envelope), functions, strict=True):
        transform = integrate(name, lambda x, f=function: f(x) * np.exp(1j * 2**octave * x))
        found = spectrum[(OCTAVES + octave) * BINS_PER_OCTAVE]
        assert found == pytest.approx(abs(transform) ** 2, rel=1e-7)


def test_a_device_file_with_it_loads_and_saves(name, tmp_path):
    device = build_device(name)
    meanfield.save_device(device, tmp_path / "device.toml")
    assert f'envelope = "{name}"' in (tmp_path / "device.toml").read_text()
    assert meanfield.load_device(tmp_path / "device.toml") == device


def test_the_table_says_which_take_a_ramp_and_which_ramps_to_try(name):
    kind = CASES[name].kind
    ramps = [envelope.ramp for envelope in list_envelopes("auto") if envelope.name == name]
    assert ramps == [None, *kind.trial_ramps]
    with pytest.raises(InputError, match="ramp must be left out") as refusal:
        Pulse(rabi=1, omega=0, duration=2, ramp=1)
    assert (name in refusal.value.remedy) == kind.takes_ramp


def test_simulate_reaches_its_target_with_it(name):
    program = fockcheck.parse_program('wires 2\nclaim "X": pulse(R[1]) then pulse(L[2]) ~ X[1]')
    device = Device(wire=Wire(sites=2, J=1, delta=1, mu=0), probe=Probe(J=0.4))
    [gate] = fockcheck.simulate(program, device, infidelity=1e-3, envelope=name).claims
    assert gate.is_met
    assert {entry.pulse.envelope for entry in gate.schedule} == {name}
    # X on the code of odd parity exchanges the states of the two wires.
    replayed = replace(gate.device, start=meanfield.Start(state=["g+", "g-"]))
    assert exact.evolve(replayed, times=2, tolerance=1e-5).occupation[:, -1] == pytest.approx(
        [0, 1], abs=2e-3
    )
