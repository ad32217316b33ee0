"""Pulse trains: state vectors in Fock space against Heisenberg equations in mean field."""

from dataclasses import replace

import numpy as np
from hypothesis import example, given

import meanfield
from fockcheck import exact, strategies
from meanfield import Array, Bloch, Device, Probe, Pulse, Start, Wire
from tests.crosscheck.assumptions import assume_phases
from tests.profiles import fewer_when_quick

CURVES = ("occupation", "coherence", "qubit_coherence", "probe_atoms", "wire_atoms")
TRAIN = [
    Pulse(rabi=0.6, omega=0.4, duration=1.5, phase=0.7, region="left"),
    Pulse.wait(0.5),
    Pulse(rabi=0.5, omega=-0.9, duration=2, phase=-1.1, envelope="sin2", ramp=0.5),
]


def lit(states, array=None, **wire):
    return Device(
        wire=Wire(count=len(states), **{"J": 1} | wire),
        array=array,
        probe=Probe(J=0.3, mu=0.1, boundary="ring"),
        start=Start(state=states),
        pulses=TRAIN,
    )


@fewer_when_quick()
@example(lit(["y+"], sites=1, delta=1, mu=0))
@example(lit(["x+"], sites=2, delta=-1, mu=0))
@example(lit(["y-"], sites=3, delta=0.5j, mu=2))
@example(lit([Bloch(theta=1, phi=2)], sites=5, J=1.25, delta=0.75, mu=1))
@example(lit(["x+", "g+", "y+"], sites=2, delta=0.8, mu=0.2))
@example(lit(["y+", "x-"], Array(J=0.1), sites=2, delta=0.8, mu=0.2))
@given(strategies.devices(max_sites=4, max_wires=3, max_pulses=3, arrays=True))
def test_every_curve_agrees_with_its_sign(device):
    assume_phases(device)
    ours, theirs = (
        engine.evolve(device, times=5, tolerance=1e-10) for engine in (exact, meanfield)
    )
    for name in CURVES:
        difference = abs(getattr(ours, name) - getattr(theirs, name)).max()
        assert difference < 1e-9, name


@fewer_when_quick()
@given(strategies.devices(max_sites=4, max_wires=2, max_pulses=2, topological=True))
def test_following_the_edge_alone_gives_the_exact_curves(device):
    assume_phases(device)
    ours = exact.evolve(device, times=3, tolerance=1e-10)
    theirs = meanfield.evolve(device, times=3, tolerance=1e-10, edge_only=True)
    np.testing.assert_allclose(theirs.occupation, ours.occupation, rtol=0, atol=1e-9)
    np.testing.assert_allclose(theirs.coherence, ours.coherence, rtol=0, atol=1e-9)


def test_time_dependent_hfb_is_exact_to_first_order_in_the_interaction():
    """From the ground state, here g+, halving V quarters its error, and halves that of pairing."""
    errors = {"pairing": [], "hfb": []}
    for V in (-0.02, -0.01):
        device = lit(["g+"], sites=3, delta=0.7, mu=-0.3, V=V)
        ours = exact.evolve(device, times=5).probe_atoms
        for theory, found in errors.items():
            theirs = meanfield.evolve(
                replace(device, wire=replace(device.wire, theory=theory)), times=5
            )
            found.append(abs(theirs.probe_atoms - ours).max())
    orders = [np.log2(larger / smaller) for larger, smaller in errors.values()]
    np.testing.assert_allclose(orders, [1, 2], atol=0.05)
