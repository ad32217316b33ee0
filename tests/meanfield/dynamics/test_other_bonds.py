"""Short cuts that separate chains would allow are not taken when a bond forbids them."""

from dataclasses import replace

import numpy as np
import pytest

from meanfield import InputError, Pulse, evolve
from meanfield.device import terms
from meanfield.dynamics import frames
from meanfield.dynamics.gauge import TurningGauge
from meanfield.statics.quadratic import Quadratic
from tests.meanfield.fock_reference import solve_schrodinger
from tests.meanfield.helpers import add_bonds, make

PULSE = Pulse(rabi=0.6, omega=0.3, duration=2, region="left")


def test_the_light_cone_follows_a_long_bond(monkeypatch):
    """At the sweet spot the edge modes are on the ends, and the bond leads to the far middle."""
    device = make(100, delta=1, mu=0, probe=0.5, state="x+", pulses=[PULSE])
    plain = evolve(device, times=2, edge_only=True)
    add_bonds(monkeypatch, [(0, 50)], J=0.5, delta=0.5)
    edge, full = (evolve(device, times=2, edge_only=flag) for flag in (True, False))
    assert edge.coherence == pytest.approx(full.coherence, abs=1e-8)
    assert edge.occupation == pytest.approx(full.occupation, abs=1e-8)
    assert abs(edge.coherence - plain.coherence).max() > 1e-5


def test_the_gauge_turns_with_a_gap_on_added_bonds(monkeypatch):
    options = {"delta": "self-consistent", "probe": 0.1, "state": "x+", "pulses": [PULSE]}
    expected = evolve(make(3, V=-4, **options), times=3, tolerance=1e-6)
    add_bonds(monkeypatch, [(1, 0), (1, 2)], V=-4.0)
    moved = evolve(make(3, **options), times=3, tolerance=1e-6)
    assert moved.coherence == pytest.approx(expected.coherence, abs=1e-6)


def test_a_gap_imposed_on_an_added_bond_pins_the_gauge(monkeypatch):
    add_bonds(monkeypatch, [(0, 2)], delta=0.3)
    device = make(3, delta="self-consistent", V=-4, probe=0.1, state="x+", pulses=[PULSE])
    expected = solve_schrodinger(device, extra_bonds=[(0, 2, 0, 0.3)])
    run = evolve(device, times=2, tolerance=1e-6)
    assert run.coherence[:, -1] == pytest.approx(expected.coherence, abs=1e-6)


def test_each_wire_turns_with_the_gap_that_it_has(monkeypatch):
    """Wire 1 has a gap of its own, wire 2 only one on its link, and wire 3 none."""
    add_bonds(monkeypatch, [(1, 2)], V=-4.0)
    device = make(2, count=3, delta="self-consistent")
    first = replace(
        Quadratic.from_terms(terms.list_wire_terms(device)), delta=np.array([1.0, 0, 0, 1])
    )
    gauge = TurningGauge(device, first)
    for fraction in np.linspace(0, 1, 9):
        gauge.track(first.delta * np.exp(1j * fraction * np.array([8, 0, 0, -5])))
    turned = gauge.undo(np.tile([[1.0], [0.0]], (12, 1)))
    halves = np.repeat([4, -2.5, 0, 0, 0, 0], 2)
    assert (turned[0::2] + 1j * turned[1::2]).ravel() == pytest.approx(np.exp(1j * halves))


@pytest.mark.parametrize("key", ["delta", "V"])
def test_a_probe_with_more_than_hopping_is_refused(key, monkeypatch):
    device = make(2, probe=0.1, pulses=[PULSE])
    probe = replace(terms.list_probe_terms(device), **{key: np.ones(1)})
    monkeypatch.setattr(frames, "list_probe_terms", lambda device: probe)
    with pytest.raises(InputError, match="no delta and no V"):
        evolve(device)
