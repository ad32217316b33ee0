import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st

from meanfield import Array, Bloch, Disorder, InputError, Probe, Pulse, evolve, find_modes
from meanfield.dynamics import Propagator, stepper
from meanfield.statics.quadratic import build_wires
from tests.meanfield.helpers import (
    build_annihilators,
    build_creator,
    build_fock_wires,
    build_parity,
    find_vacuum,
    make,
    numbers,
)
from tests.meanfield.paper_method import evolve_by_paper_method, list_observables
from tests.profiles import fewer_when_quick

TRAIN = [
    Pulse(rabi=0.6, omega=0.3, duration=2, region="left", phase=1, envelope="blackman"),
    Pulse.wait(1),
    Pulse(rabi=0.4, omega=-0.5, duration=2, envelope="sin2", ramp=0.5),
    Pulse(rabi=0.3, omega=0.9, duration=1, region="right", phase=-2),
]
RING = Probe(J=0.3, mu=0.2, boundary="ring")
TILTED = Bloch(theta=1, phi=2)

pulses = st.builds(
    Pulse,
    rabi=numbers,
    omega=numbers,
    duration=st.sampled_from([0, 0.3, 2, 11]),
    phase=numbers,
    region=st.sampled_from(["all", "left", "right"]),
    envelope=st.sampled_from(["square", "sin2", "blackman", "sin4"]),
)


@pytest.mark.parametrize(
    "wire",
    [
        {},
        {"delta": [0.5, 0.8j, -0.3], "trap": 0.1},
        {"delta": "self-consistent", "V": -4.5},
        {"delta": 0.5, "V": -1, "theory": "hfb"},
        {"delta": 0.7j, "V": 1, "theory": "hfb"},
    ],
    ids=["fixed", "complex", "pairing", "hfb", "imposed"],
)
def test_against_the_papers_method(wire):
    device = make(4, **wire, probe=RING, state=TILTED, pulses=TRAIN)
    coarse, fine = (evolve_by_paper_method(device, steps=n, samples=12) for n in (300, 600))
    run = evolve(device, times=13)
    assert run.converged
    assert list_observables(run) == pytest.approx(
        (4 * fine - coarse) / 3, abs=2e-5 if "V" in wire else 1e-8
    )


@pytest.mark.parametrize(
    ("sites", "options"),
    [
        (2, {"state": [TILTED, "y+"], "delta": [0.8, 0.6j]}),
        (2, {"state": ["x+", "g+"], "array": Array(J=0.1), "delta": 0.9}),
        (1, {"state": ["x-", TILTED, Bloch(theta=2, phi=-1), "y-"], "mu": -0.3}),
    ],
)
def test_several_wires_against_fock_space(sites, options):
    count, pulse = (
        len(options["state"]),
        Pulse(rabi=0.5, omega=0, duration=3, region=[1, 1j, -0.5, 2]),
    )
    device = make(sites, count=count, probe=0.3, pulses=[pulse], **options)
    modes, a = find_modes(device), build_annihilators(8)
    numbers, still = [one.T @ one for one in a], build_fock_wires(device, a)
    creators = [build_creator(u, v, a) for u, v in zip(modes.edge.u, modes.edge.v, strict=True)]
    state = find_vacuum(still + sum(numbers[4:]), creators)
    for creator, (plus, minus) in reversed(
        list(zip(creators, device.resolve_start(), strict=True))
    ):
        state = minus * state + plus * creator @ state
    half = sum(-0.3 * a[4 + i].T @ a[4 + j] for i, j in device.resolve_probe().bonds)
    half = half + sum(z * a[4 + j].T @ a[j] for j, z in enumerate(device.resolve_pulse(pulse)))
    state = scipy.linalg.expm(-3j * (still + half + half.conj().T)) @ state

    def mean(operator):
        return pytest.approx(np.vdot(state, operator @ state), abs=1e-9)

    for edge_only in (True, False):
        run, signs = evolve(device, times=2, edge_only=edge_only), np.diag(build_parity(a))
        for wire, creator in reversed(list(enumerate(creators))):
            g = creator.conj().T
            signs = signs - 2 * creator @ g @ signs
            assert run.occupation[wire, -1] == mean(creator @ g)
            assert run.coherence[wire, -1] == mean(g)
            assert run.qubit_coherence[wire, -1] == mean(g @ signs)
    assert run.probe_atoms[-1] == mean(sum(numbers[4:]))
    assert run.wire_atoms[-1] == mean(sum(numbers[:4]))
    bulk = [build_creator(u, v, a) for u, v in zip(modes.u.T, modes.v.T, strict=True)][count:]
    assert run.bulk_excitations[-1] == mean(sum((c @ c.conj().T for c in bulk), 0 * still))
    assert run.fidelity[:, 0] == pytest.approx(np.ones(count))


@fewer_when_quick()
@given(st.lists(pulses, min_size=1, max_size=3), st.sampled_from([1e-3, 1e-6, 1e-9]))
def test_both_routes_keep_within_their_stated_error(train, tolerance):
    device = make(3, count=2, probe=RING, state=[TILTED, "x+"], pulses=train)
    truth = evolve(device, times=8, tolerance=1e-13)
    for edge_only in (True, False):
        run = evolve(device, times=8, tolerance=tolerance, edge_only=edge_only)
        assert run.converged
        for name in ("occupation", "coherence", "qubit_coherence"):
            assert abs(getattr(run, name) - getattr(truth, name)).max() <= run.error
    assert abs(run.probe_atoms - truth.probe_atoms).max() <= run.error


@pytest.mark.parametrize("envelope", ["square", "sin2", "blackman"])
def test_doubling_agrees_with_plain_steps_both_ways_in_time(envelope, monkeypatch):
    pulse = Pulse(rabi=0.03, omega=0.1, duration=700, envelope=envelope)
    device, times = make(4, probe=0.1, pulses=[Pulse.wait(33.3), pulse]), np.linspace(0, 733.3, 6)

    def propagate():
        propagator = Propagator(device, build_wires(device), tolerance=1e-10)
        forward = np.array(list(propagator.sweep(np.eye(16), times)))
        return forward[:, :8], propagator.pull_back_from(np.eye(16)[:, :8], times).transpose(
            1, 2, 0
        )

    doubled = propagate()
    monkeypatch.setattr(stepper, "MOST_SAMPLED_ENTRIES", 0)
    plain = propagate()
    assert 0 < abs(doubled[0] - plain[0]).max() < 1e-10
    assert abs(np.array([doubled[1], plain[1]]) - plain[0]).max() < 1e-10


def test_pulling_back_probe_operators_keeps_their_phase():
    device = make(2, probe=Probe(J=0, mu=0.4), pulses=[Pulse(rabi=0, omega=1.7, duration=3)])
    propagator = Propagator(device, build_wires(device), tolerance=1e-12)
    moved = propagator.pull_back_from(np.eye(8)[:, [4]], np.array([1.0, 2.0, 3.0]))[4:6, :, 0]
    assert moved[0] - 1j * moved[1] == pytest.approx(np.exp(-0.4j * np.array([1, 2, 3])))


def test_the_edge_of_a_long_wire_is_that_of_a_short_one():
    short, long = (
        evolve(make(sites, probe=RING, state=TILTED, pulses=TRAIN), times=4)
        for sites in (100, 10_000)
    )
    assert long.probe_atoms is None
    assert "--full" in str(long)
    assert long.occupation == pytest.approx(short.occupation, abs=1e-8)
    assert long.coherence == pytest.approx(short.coherence, abs=1e-8)


def test_the_light_cone_cuts_nothing_that_matters():
    device = make(150, probe=0.9, state="g+", pulses=TRAIN, disorder=Disorder(seed=2, mu=0.5))
    edge, full = (
        evolve(device, times=3, edge_only=flag, tolerance=1e-10) for flag in (True, False)
    )
    assert edge.occupation == pytest.approx(full.occupation, abs=1e-10)


@pytest.mark.parametrize(
    "options", [{}, {"count": 2, "array": Array(J=0.1, V=-0.2)}, {"theory": "hfb"}]
)
def test_only_a_self_consistent_gap_conserves_atoms(options):
    device = make(4, delta="self-consistent", V=-4.5, probe=RING, pulses=TRAIN, **options)
    run, rough = (evolve(device, times=7, tolerance=tolerance) for tolerance in (1e-10, 1e-4))
    assert np.ptp(run.wire_atoms + run.probe_atoms) < 1e-9 < 0.1 < run.probe_atoms[-1]
    assert abs(rough.occupation - run.occupation).max() <= rough.error <= 1e-4
    fixed = evolve(make(4, probe=RING, pulses=TRAIN))
    assert np.ptp(fixed.wire_atoms + fixed.probe_atoms) > 0.1


def test_the_turning_gauge_does_not_depend_on_the_times_reported():
    """The gap makes three full turns, each of which changes the sign of g."""
    pulses = [TRAIN[2], Pulse.wait(26)]
    device = make(4, delta="self-consistent", V=-4, probe=0.1, state="x+", pulses=pulses)
    sparse, dense = (evolve(device, times=count, tolerance=1e-5) for count in (2, 180))
    assert sparse.coherence[0, -1] == pytest.approx(dense.coherence[0, -1], abs=1e-5)
    assert abs(np.diff(dense.coherence)).max() < 0.05


@pytest.mark.parametrize("options", [{}, {"edge_only": True}])
def test_progress_rises_to_one(options):
    heard = []
    evolve(make(4, probe=RING, pulses=TRAIN), progress=heard.append, **options)
    assert heard == sorted(heard)
    assert heard[-1] == pytest.approx(1)


def test_a_notebook_shows_the_facts_of_the_summary():
    run = evolve(make(2, V=-0.5, mu=3, probe=1, pulses=TRAIN[-1:]), times=2, tolerance=1e-4)
    html = run._repr_html_()
    assert "<table>" in html
    assert run.notes
    assert unescape(re.sub("<[^>]*>", " ", html)).split() == str(run).split()


def test_a_tolerance_out_of_reach_is_reported():
    run = evolve(make(2, probe=1, pulses=[Pulse.wait(1e9)]), times=2)
    assert not run.converged
    assert "NOT CONVERGED" in str(run)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"pulses": []}, {}, "needs a pulse"),
        ({"probe": None}, {}, "needs a probe"),
        ({"pulses": [Pulse.wait(1e30)]}, {}, "energy × duration"),
        ({}, {"times": 1}, "times must be a whole number from 2"),
        ({}, {"times": [2, 1]}, "rising order"),
        ({}, {"times": [7]}, "the end of the last pulse"),
        ({}, {"times": 10**15}, "memory"),
        ({}, {"tolerance": 0}, "tolerance must be between"),
        ({}, {"target": "z+"}, "target must be one of"),
        ({"wire": make(V=-1).wire}, {"edge_only": True}, "needs V = 0"),
        ({"wire": make(10**5).wire}, {"edge_only": False}, "--edge-only"),
    ],
)
def test_refusals(changes, options, words):
    with pytest.raises(InputError, match=words):
        evolve(replace(make(probe=1, pulses=TRAIN), **changes), **options)
