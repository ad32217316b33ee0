"""The paper's initialization and gates."""

import numpy as np
import pytest

from meanfield import Probe, Pulse, evolve
from meanfield.dynamics.self_consistent import follow_once
from meanfield.statics.edge import solve_wires
from tests.meanfield.helpers import make
from tests.profiles import IS_QUICK


def fast(*regions, state="x+", **options):
    pulses = [Pulse(rabi=1, omega=0, duration=np.pi, region=region) for region in regions]
    return evolve(
        make(4, J=80, delta=80, mu=0, probe=0, state=state, pulses=pulses), times=3, **options
    )


@pytest.mark.parametrize(("sites", "atoms"), [(6, 1.5428218778), (8, 1.3355302654)])
def test_reference_probe_atoms(sites, atoms):
    device = make(sites, probe=0.1, pulses=[Pulse(rabi=0.05, omega=0, duration=50)])
    assert evolve(device, tolerance=1e-11).probe_atoms[-1] == pytest.approx(atoms, abs=1e-10)


@pytest.mark.parametrize(("region", "coherence"), [("left", [0.5, 0, -0.5]), ("right", [0.5] * 3)])
def test_the_probe_atom_reverses_the_printed_coherences(region, coherence):
    run = fast(region)
    assert run.coherence[0] == pytest.approx(coherence, abs=1e-3)
    assert run.occupation[0] == pytest.approx([0.5] * 3)


@pytest.mark.parametrize(
    ("regions", "images"),
    [(["left"], "g- x+ y-"), (["right"], "g- x- y+"), (["right", "left"], "g+ x- y-")],
    ids="XYZ",
)
def test_fast_gates_with_the_probe_factored_out(regions, images):
    for state, image in zip(["g+", "x+", "y+"], images.split(), strict=True):
        assert fast(*regions, state=state, target=image).fidelity[0, -1] == pytest.approx(
            1, abs=1e-3
        )


def slow(*regions, state, turns=1, **options):
    alpha = np.sqrt(2 / 11) * np.sin(5 * np.pi / 11) / 2
    printed, omega = np.pi / (alpha * 0.002), -0.4 * np.cos(5 * np.pi / 11)
    pulses = [
        Pulse(rabi=0.002, omega=omega, duration=turns * printed / 2, region=r) for r in regions
    ]
    return evolve(
        make(10, delta=1, mu=0, probe=0.2, state=state, pulses=pulses), times=3, **options
    )


def test_the_printed_slow_pi_pulse_is_a_two_pi_pulse():
    assert slow("left", state="g-", turns=2).occupation[0] == pytest.approx(
        [0, 1, 0.0001], abs=5e-5
    )


@pytest.mark.parametrize(
    ("regions", "image"),
    [(["left"], "x+"), (["right"], "x-"), (["right", "left"], "x-")],
    ids="XYZ",
)
def test_slow_gates(regions, image):
    assert slow(*regions, state="x+", target=image).fidelity[0, -1] == pytest.approx(1, abs=2e-3)


def test_a_two_wire_pi_pulse_is_shorter_by_root_two():
    psi = np.sqrt(2 / 5) * np.sin(2 * np.pi * np.array([1, 3]) / 5)
    weights, omega = [1 / psi[0], 0, 1 / psi[1], 0], -0.4 * np.cos(2 * np.pi / 5)
    pulse = Pulse(rabi=1e-4, omega=omega, duration=np.pi / (np.sqrt(2) * 1e-4), region=weights)
    run = evolve(make(2, count=2, delta=1, mu=0, probe=0.2, pulses=[pulse]), times=2)
    assert [*run.occupation[:, -1], run.probe_atoms[-1]] == pytest.approx([0.5, 0.5, 1], abs=1e-4)


def test_no_step_skips_a_narrow_pulse():
    flip = Pulse(rabi=100 * np.pi, omega=0, duration=0.01, region="left")
    device = make(
        2, J=1e5, delta=1e5, mu=0, probe=0, pulses=[Pulse.wait(50), flip, Pulse.wait(49.99)]
    )
    for edge_only in (False, True):
        assert evolve(device, times=2, edge_only=edge_only).occupation[0] == pytest.approx(
            [0, 1], abs=1e-4
        )


def test_no_self_consistent_step_skips_a_narrow_pulse():
    swap = Pulse(rabi=100 * np.pi, omega=0, duration=0.01, envelope="sin2")
    pulses = [Pulse.wait(50), swap, Pulse.wait(49.99)]
    device = make(2, J=0.1, delta="self-consistent", V=-0.4, mu=0, probe=0, pulses=pulses)
    assert evolve(device, times=2, tolerance=1e-5).probe_atoms == pytest.approx([0, 1], abs=1e-4)


def initialize(state, rabi, duration, sites=50, times=301, **options):
    pulse, ring = Pulse(rabi=rabi, omega=-15, duration=duration), Probe(J=7.5, boundary="ring")
    device = make(sites, J=20, delta=20, mu=0, probe=ring, state=state, pulses=[pulse])
    return evolve(device, times=times, edge_only=True, **options).occupation[0]


def test_initialization_on_a_ring_works_only_as_a_timed_pulse():
    timed = [initialize(state, 0.05, 11.1 / 0.05, times=2)[-1] for state in ("g+", "g-")]
    assert max(timed) == pytest.approx(0.0070, abs=5e-5)
    strong = np.maximum(*(initialize(state, 1, 30) for state in ("g+", "g-")))
    assert 0.19 < strong.min() < 0.2


def test_a_level_at_the_edge_of_a_long_rings_band_keeps_four_ninths():
    late = initialize("g+", 1, 30, sites=1000, times=31, tolerance=1e-4)[15:]
    assert late.mean() == pytest.approx(4 / 9, abs=0.03)


def initialize_paired(state, sites, J, probe, omega):
    # These are the slowest tests here, so only the long profile follows them to the end.
    duration = 8 if IS_QUICK else 20
    pulse = Pulse(rabi=1, omega=omega, duration=duration)
    wire = {"J": J, "V": -4 * J, "mu": 0, "delta": "self-consistent"}
    device = make(sites, **wire, probe=probe, state=state, pulses=[pulse])
    times = np.arange(3, duration + 0.5, 0.5)
    # One run of those that `evolve` would compare.
    curves = follow_once(device, solve_wires(device), times, 1e-6, lambda t: None)
    return curves.occupation[0]


@pytest.mark.parametrize("state", ["g+", "g-"])
def test_self_consistent_initialization_of_wires_ends_near_one_half(state):
    occupation = initialize_paired(state, 25, 40, Probe(J=5), 0)
    assert 0.25 < occupation.min() < occupation.max() < 0.75


@pytest.mark.parametrize(("state", "low", "high"), [("g-", 0, 0.04), ("g+", 0.66, 0.88)])
def test_self_consistent_initialization_of_rings_does_not_reach_ninety_percent(state, low, high):
    occupation = initialize_paired(state, 50, 20, Probe(J=7.5, boundary="ring"), -15)
    assert low < occupation.min() < occupation.max() < high
