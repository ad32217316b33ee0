"""Initialization and read-out, checked by `evolve` and by the golden-rule spectrum."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import meanfield
from fockcheck import InputError
from fockcheck.simulation.protocol import calibrate_protocol
from meanfield import Device, Probe, Start, Wire

SWEET = Device(wire=Wire(sites=3, J=1, delta=1, mu=0), probe=Probe(J=0.3))
TINY = replace(SWEET, wire=replace(SWEET.wire, sites=2))
SPLIT = Device(wire=Wire(sites=8, J=1, delta=0.5, mu=0.25), probe=Probe(J=0.1))


def finish(device, state, **changes):
    return meanfield.evolve(replace(device, start=Start(state=state), **changes), times=2)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"state": "01"}, [1, 0, 0]),
        ({"state": "1", "encoding": "tetron"}, [0, 0]),
        ({"state": ["g+", "g+"]}, [1, 1]),
    ],
)
def test_the_register_is_set_from_every_start(options, expected):
    protocol = calibrate_protocol(TINY, **options)
    setting = protocol.initialization
    assert 1 - 1e-3 <= setting.fidelity <= setting.mean_fidelity
    assert len({entry.level for entry in setting.schedule}) == len(expected)
    for start in [*itertools.product(["g+", "g-"], repeat=len(expected)), "x+"]:
        missed = abs(finish(protocol.device, start).occupation[:, -1] - expected)
        assert missed.max() <= 1 - setting.fidelity + 1e-8


@pytest.mark.parametrize("state", ["g+", "g-"])
def test_a_wire_with_a_splitting_is_set_and_read(state):
    protocol = calibrate_protocol(SPLIT, state=state, infidelity=1e-5)
    [readout], [entry] = protocol.readouts, protocol.initialization.schedule
    ends = [finish(protocol.device, start).occupation[0, -1] for start in ("g+", "g-")]
    worst = max(abs(np.array(ends) - (state == "g+")))
    assert 1 - protocol.initialization.fidelity == pytest.approx(worst, abs=1e-8)
    assert worst <= 1e-5
    # The line moves by the splitting, and by a light shift that is well under it.
    splitting = 0.004324 if state == "g+" else -0.004324
    assert entry.shift == pytest.approx(splitting, rel=0.5)
    atoms = [finish(SPLIT, s, pulses=[readout.pulse.pulse]).probe_atoms[-1] for s in ("g+", "g-")]
    np.testing.assert_allclose([readout.atoms_g_plus, readout.atoms_g_minus], atoms, atol=1e-8)
    assert readout.contrast >= 1 - 1e-5


def test_one_wire_is_set_and_the_others_are_left():
    device = replace(SWEET, wire=replace(SWEET.wire, count=3))
    protocol = calibrate_protocol(device, state="g+", wire=2, envelope="blackman")
    after = finish(protocol.device, ["g+", "g-", "g-"]).occupation[:, -1]
    np.testing.assert_allclose(after, [1, 1, 0], atol=1e-3)

    [readout], spectrum = protocol.readouts, meanfield.compute_spectrum(device, wire=2)
    plus, minus = spectrum.g_plus, spectrum.g_minus
    line = np.argmin(abs(spectrum.omega - readout.uniform_omega))
    assert readout.uniform_omega == pytest.approx(spectrum.omega[line])
    assert readout.uniform_contrast == pytest.approx((plus - minus)[line] / (plus + minus)[line])
    assert abs(plus - minus)[line] == pytest.approx(abs(plus - minus).max())


def test_a_ring_is_set_at_the_bottom_of_its_band():
    ring = Device(wire=Wire(sites=9, J=1, delta=1, mu=0), probe=Probe(J=0.3, boundary="ring"))
    protocol = calibrate_protocol(ring)
    assert protocol.is_met
    assert protocol.initialization.schedule[0].pulse.omega == pytest.approx(-0.6, abs=0.01)


def test_the_engines_agree():
    ours, theirs = (calibrate_protocol(TINY, engine=name) for name in ("meanfield", "exact"))
    assert ours.initialization.fidelity == pytest.approx(theirs.initialization.fidelity, abs=1e-8)
    assert ours.readouts[0].contrast == pytest.approx(theirs.readouts[0].contrast, abs=1e-8)


def test_a_probe_that_cannot_move_cannot_tell_the_states_apart():
    protocol = calibrate_protocol(replace(SWEET, probe=Probe(J=0)))
    assert protocol.initialization.limit == "level_spacing"
    assert abs(protocol.readouts[0].contrast) < 1e-6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"state": "x+"}, "definite parity"),
        ({"state": "012"}, "state must be"),
        ({"state": []}, "number of wires"),
        ({"state": "0" * 9}, "from 1 to 6"),
        ({"wire": 2}, "wire must be between"),
        ({"wire": 0}, "wire must be"),
        ({"encoding": "other"}, "encoding must be"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        calibrate_protocol(SWEET, **options)
