"""Calibration: what it chooses, what it reaches, and what it says when it cannot."""

import functools
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import meanfield
from fockcheck import load_program, parse_program
from fockcheck.calibration.preparation import solve_device
from fockcheck.simulation.simulate import simulate
from meanfield import Device, Disorder, Probe, Start, Wire

ROOT = Path(__file__).parents[2]
SHORT, LONG = (ROOT / "examples" / f"{name}_wires.toml" for name in ("short", "long"))
HADAMARD = "pulse(R[2]) then pulse(L[2] + L[3]) ~ H[2]"
T_GATE = "pulse(L[1]) then pulse(cos(pi/8)*L[1] + sin(pi/8)*R[1]) ~ T[1]"
X_GATE = "pulse(R[1]) then pulse(L[2]) ~ X[1]"


def build(probe=None, **wire):
    defaults = {"sites": 3, "J": 1, "delta": 1, "mu": 0}
    return Device(wire=Wire(**defaults | wire), probe=probe or Probe(J=0.2))


@functools.cache
def run(statement, device, *, wires=3, keyword="claim", **options):
    program = parse_program(f'wires {wires}\n{keyword} "gate": {statement}')
    return simulate(program, device, **options).claims[0]


def rescore(gate, pulses):
    """1 − F of other pulses, to the gate that the calibrated ones nearly make on two wires."""
    runner = solve_device(gate.device, engine="meanfield", infidelity=1e-3).runner
    code = np.eye(4)
    return 1 - runner.run(pulses, code[:, [1, 2]]).measure_fidelity(code[:, [2, 1]])


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("03_logical_paulis", ["X on qubit 1", "Y on qubit 2"]),
        ("04_two_wire_gates", ["Hadamard on qubit 2", "C12 is controlled-(-iY)"]),
        ("09_more_qubits", ["H on qubit 1 of three"]),
        ("10_tetron_braids", ["Y H"]),
    ],
)
def test_the_papers_gates_reach_the_default_target(file, names):
    result = simulate(ROOT / "proofs" / f"{file}.pulse", build(Probe(J=0.3), sites=2), claims=names)
    assert [gate.name for gate in result.claims] == names
    assert all(1e-5 < 1 - gate.fidelity <= 1e-3 for gate in result.claims)


def test_a_tighter_target_is_reached_with_longer_pulses():
    loose, tight = (run(HADAMARD, SHORT, infidelity=e) for e in (1e-3, 1e-6))
    assert 1 - tight.fidelity + tight.error <= 1e-6 < 1 - loose.fidelity
    assert loose.duration < tight.duration < 3 * loose.duration


def test_a_gate_on_three_wires_of_fifty_sites():
    gate = run(T_GATE, LONG)
    assert 1e-4 < 1 - gate.fidelity <= 1e-3
    assert gate.error < 1e-6


def test_smooth_envelopes_are_shorter_than_square_ones():
    smooth = run(HADAMARD, SHORT, infidelity=1e-3)
    square = run(HADAMARD, SHORT, infidelity=1e-3, envelope="square")
    assert smooth.is_met
    assert square.is_met
    assert {entry.pulse.envelope for entry in square.schedule} == {"square"}
    assert square.duration > 2 * smooth.duration


def test_a_weak_pulse_has_the_closed_form_area_and_frequency():
    """Through level k of a box of N sites, the area is π/|ψ_k(j)| at ω = −2J cos k."""
    [entry] = run("pulse(R[1]) == R[1]", build(sites=6), wires=1, infidelity=1e-9).schedule
    k = entry.level * math.pi / 7
    assert entry.pulse.area == pytest.approx(math.pi / math.sqrt(2 / 7) / math.sin(k), rel=0.03)
    assert entry.pulse.omega == pytest.approx(-0.4 * math.cos(k), abs=2e-4)
    assert [(beam.wire, beam.half) for beam in entry.beams] == [(1, "right")]


def test_mixing_left_with_right_takes_a_quarter_turn():
    left, right = run(T_GATE, build(), wires=2, infidelity=1e-6).schedule[1].beams
    assert abs(right.phase - left.phase) == pytest.approx(math.pi / 2, abs=0.01)


def test_nodes_are_avoided():
    """On 9 sites, the middle level vanishes on site 4, which is the left end of wire 2."""
    entry = run(HADAMARD, build()).schedule[1]
    ends = np.sin(entry.level * np.pi / 10 * np.array([4, 7]))
    assert abs(ends).min() > 0.3


def test_two_ends_on_a_ring_avoid_degenerate_pairs():
    gate = run(HADAMARD, build(Probe(J=0.2, boundary="ring"), sites=4))
    assert gate.is_met
    assert gate.schedule[1].level in (1, 12)


@pytest.mark.parametrize("hopping", [0, 5e-4])
def test_one_end_goes_fast_when_the_probe_is_slow(hopping):
    gate = run(X_GATE, build(Probe(J=hopping), sites=16, delta=0.8, mu=0.2), wires=2)
    assert gate.is_met
    assert [entry.regime for entry in gate.schedule] == ["fast", "fast"]
    assert gate.duration < 40


def test_light_shifts_are_corrected():
    device = build(sites=12, delta=0.9, mu=0.3)
    gate = run(X_GATE, device, wires=2, infidelity=1e-6, envelope="sin4")
    bare = [replace(e.pulse, omega=e.pulse.omega - e.shift) for e in gate.schedule]
    assert rescore(gate, gate.device.pulses) <= 1e-6 < rescore(gate, bare)


@pytest.mark.parametrize(
    "device",
    [
        build(delta=-1),
        build(delta=1j),
        build(Probe(J=2e5), J=1e6, delta=1e6),
        build(Probe(J=-1.5, mu=0.4)),
        build(Probe(J=0.2, trap=0.01)),
        replace(build(sites=8), disorder=Disorder(seed=1, mu=0.2, J=0.1)),
    ],
    ids=["negative", "imaginary", "hertz", "band wider than the gap", "trap", "disorder"],
)
def test_other_devices(device):
    gate = run(T_GATE, device, wires=2)
    assert gate.is_met


def test_the_phase_of_the_gap_does_not_change_the_schedule():
    real, imaginary = (run(T_GATE, build(delta=delta), wires=2) for delta in (1, 1j))
    assert imaginary.duration == pytest.approx(real.duration)


def test_atoms_left_in_the_probe_do_no_harm():
    gate = run("(pulse(R[1]) then pulse(L[2]))^3 ~ X[1]", build(), wires=2)
    assert gate.is_met
    assert meanfield.evolve(gate.device, times=7).probe_atoms.max() > 0.9


@pytest.mark.parametrize("keyword", ["claim", "refute"])
def test_a_false_claim_gets_its_true_fidelity_and_the_same_pulses(keyword):
    false = run(X_GATE.replace("X[1]", "H[1]"), build(), wires=2, keyword=keyword)
    assert false.ideal_fidelity == pytest.approx(0.5)  # |Tr H X|²/4
    assert false.fidelity == pytest.approx(0.5, abs=0.02)
    assert false.schedule == run(X_GATE, build(), wires=2).schedule
    assert sum(false.budget.values()) == pytest.approx(1 - false.fidelity)
    assert (false.limit, false.is_met) == (None, keyword == "refute")


def test_a_sequence_that_leaves_the_code_leaks():
    gate = run("pulse(L[1]) ~ X[1]", build(), wires=2)
    assert gate.fidelity < 1e-3 < 0.999 < gate.leakage


def test_the_process_matrix_is_that_of_the_gate():
    gate = run(HADAMARD, SHORT, infidelity=1e-6)
    weights = np.isin(gate.paulis, ["IX", "IZ"]) / math.sqrt(2)
    np.testing.assert_allclose(gate.process, np.outer(weights, weights), atol=1e-3)
    assert weights @ gate.process @ weights == pytest.approx(gate.fidelity, abs=1e-12)
    assert np.trace(gate.process) == pytest.approx(1 - gate.leakage, abs=1e-12)


def test_the_splitting_limits_short_wires_as_its_square():
    """Each wire turns by εT about Z, of which the pulses undo a part."""
    device = build(sites=4, mu=0.2)
    gate = run(T_GATE, device, wires=2, infidelity=1e-5)
    turn = meanfield.find_edge_modes(device).splitting[0] * gate.duration
    assert (gate.limit, gate.is_met) == ("splitting", False)
    assert 0.05 * turn**2 < gate.budget["splitting"] < turn**2
    assert gate.budget["splitting"] > 0.5 * (1 - gate.fidelity)
    assert "limited by the splitting" in str(gate)


def test_two_ends_need_a_level_spacing():
    assert run(T_GATE, build(Probe(J=0)), wires=2).limit == "level_spacing"


def test_fast_pulses_trade_the_gap_against_the_probes_hopping():
    device = build(Probe(J=1e-8), sites=9, delta=[1, 0.9, 0.8, 0.9, 1, 0.7, 0.8, 1])
    gate = run(X_GATE, device, wires=2, envelope="square", infidelity=1e-10)
    assert not gate.is_met
    assert gate.budget["gap"] > 0.2 * (1 - gate.fidelity)
    assert {"the gap", "the level spacing"} == set(
        re.findall("the gap|the level spacing", str(gate))
    )


@pytest.mark.parametrize(
    "device", [build(mu=0.01), build(delta="self-consistent", V=-4)], ids=["imposed", "frozen"]
)
def test_evolve_replays_the_saved_device(device, tmp_path):
    device = replace(
        device, wire=replace(device.wire, count=3), start=Start(state=["g-", "g+", "g-"])
    )
    result = simulate(parse_program(f'wires 3\nclaim "H": {HADAMARD}'), device)
    [gate], [name] = result.claims, result.save_devices(tmp_path / "gate.toml")
    loaded = meanfield.load_device(name)
    replay = meanfield.evolve(loaded, times=2)
    assert (loaded, loaded.start) == (gate.device, device.start)
    np.testing.assert_allclose(replay.occupation[:, -1], gate.occupation, atol=1e-8)
    np.testing.assert_allclose(gate.occupation, [0, 0.5, 0.5], atol=0.04)
    assert replay.probe_atoms[-1] == pytest.approx(gate.probe_atoms, abs=1e-8)


def test_the_exact_engine_calibrates_on_the_interacting_wire():
    """This wire is frustration-free, so that g+ and g− are degenerate."""
    device = build(Probe(J=0.3), V=2.25, mu=[3, 6, 3])
    gate = run(
        "pulse(R[1]) then pulse(L[1]) ~ Zw[1]", device, wires=1, engine="exact", envelope="square"
    )
    assert gate.is_met
    assert gate.device.wire.V == 2.25


def test_robustness_follows_the_closed_form():
    """An error x in the area of each of two π pulses costs 2·sin²(πx/2)."""
    gate = run(X_GATE, build(sites=5), wires=2, infidelity=1e-7, robustness=True)
    curves = {kind: dict(points) for kind, points in gate.robustness.items()}
    mean = (curves["amplitude"][0.03] + curves["amplitude"][-0.03]) / 2
    assert mean == pytest.approx(2 * math.sin(0.015 * math.pi) ** 2, rel=0.15)
    for kind in ("detuning", "disorder"):
        values = [value for size, value in curves[kind].items() if size >= 0]
        assert values[0] == pytest.approx(1 - gate.fidelity)
        assert values == sorted(values)
        assert 10 * values[0] < values[-1] < 0.1


def test_disorder_does_not_flip_the_sign_of_a_qubit():
    """With Δ < 0, the sign of L is set by its faint tail, which the disorder draws anew."""
    gate = run(HADAMARD, build(delta=-1, sites=4), infidelity=1e-2, robustness=True)
    assert gate.robustness["disorder"][1][1] < 0.02


def test_custom_encodings_are_scored_on_their_code():
    program = load_program(ROOT / "proofs" / "11_measured_braid.pulse")
    result = simulate(program, build())
    assert [(gate.is_met, gate.paulis) for gate in result.claims] == [(True, ["I", "X", "Y", "Z"])]
    assert {reason for _, reason in result.skipped} == {"it involves a measurement"}


def test_an_entangled_code_is_replayed_from_a_state_that_a_file_can_name():
    code = "custom(stabilizers = [I*R[1]*L[2]], x = [L[1]], z = [I*L[1]*R[2]])"
    text = f'wires 2\nencoding {code}\nclaim "Z": pulse(L[1]) then pulse(R[2]) ~ Z[1]'
    [gate] = simulate(parse_program(text), build()).claims
    assert gate.is_met
    replay = meanfield.evolve(gate.device, times=2)
    np.testing.assert_allclose(replay.occupation[:, -1], gate.occupation, atol=1e-8)
