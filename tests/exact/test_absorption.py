"""Exact golden-rule weights against closed forms and the short-time dynamics."""

import json

import numpy as np
import pytest

from fockcheck import exact
from meanfield import Device, InputError, Probe, Pulse, Start, Wire

SWEET = Wire(sites=6, J=1, delta=1, mu=0)


def test_box_lines_at_the_sweet_spot():
    lines = exact.compute_absorption(Device(wire=SWEET, probe=Probe(J=0.1)))
    k = np.arange(1, 7)
    expected = 2 / 7 * np.sin(np.pi * k / 7) ** 2 * (k % 2)
    np.testing.assert_allclose(lines.omega, -0.2 * np.cos(np.pi * k / 7), atol=1e-14)
    np.testing.assert_allclose([lines.g_plus, lines.g_minus[::-1]], [expected] * 2, atol=1e-13)
    np.testing.assert_allclose(lines.totals, 3)
    assert "0.271567" in str(lines)
    assert json.loads(json.dumps(lines.to_dict()))["bulk"] is None


def test_ring_levels_of_opposite_momenta_share_their_weight():
    lines = exact.compute_absorption(Device(wire=SWEET, probe=Probe(J=0.1, boundary="ring")))
    np.testing.assert_allclose(lines.g_plus, (1 - lines.omega / 0.2) / 12, atol=1e-13)


@pytest.mark.parametrize("state", [0, 1])
def test_lines_of_an_interacting_wire_predict_its_weak_absorption(state):
    """To order Ω², the probe holds Σ weight (Ωt)² sinc²((frequency − ω) t/2) atoms."""
    rabi, omega, time = 1e-4, 0.8, 6.0
    device = Device(
        wire=Wire(sites=4, J=1, delta=0.6, mu=0.3, V=-0.8),
        probe=Probe(J=0.2),
        start=Start(state=("g+", "g-")[state]),
        pulses=[Pulse(rabi=rabi, omega=omega, duration=time, region="left")],
    )
    lines = exact.compute_absorption(device, region="left", bulk=True)
    energies = np.append((2 * state - 1) * lines.splitting, lines.bulk_energies[state])
    weights = np.column_stack([(lines.g_plus, lines.g_minus)[state], lines.bulk[state]])
    detunings = lines.omega[:, None] + energies - omega
    expected = np.sum(weights * (rabi * time * np.sinc(detunings * time / (2 * np.pi))) ** 2)
    run = exact.evolve(device, times=2, tolerance=1e-13)
    assert run.probe_atoms[-1] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("device", "options", "message"),
    [
        (Device(wire=SWEET), {}, "needs a probe"),
        (Device(wire=SWEET, probe=Probe(J=1)), {"wire": 2}, r"wire.count \(1\), got 2"),
        (Device(wire=SWEET, probe=Probe(J=1)), {"region": [1, 0]}, "one entry per site"),
        (Device(wire=Wire(sites=22, J=1, delta=1, mu=0), probe=Probe(J=1)), {"bulk": True}, "TB"),
    ],
)
def test_refusals(device, options, message):
    with pytest.raises(InputError, match=message):
        exact.compute_absorption(device, **options)
