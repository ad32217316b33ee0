"""Symbolic pulse sequences against the same operators on real wires."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fockcheck
import meanfield
from fockcheck import exact, strategies
from fockcheck.exact.dynamics import run_pulses
from fockcheck.exact.sectors import apply_linear
from meanfield import Device, Probe, Pulse, Wire
from tests.crosscheck.assumptions import assume_phases
from tests.profiles import fewer_when_quick

DEVICES = strategies.devices(max_sites=9, max_wires=3, topological=True, arrays=True)


def list_qubit_states(manifold):
    """The exact ground states as rows, with wire 1 most significant and g+ before g−."""
    wires = manifold.device.wire.count
    return manifold.build_basis().reshape(2**wires, -1)[::-1]


def apply_numerically(sequence, device, states):
    """The sequence's matrix between exact states, with each Majorana a sum of mean-field a, a†."""
    edge, moved = meanfield.find_edge_modes(device, strict=False), states
    for text in sequence.split(" then "):
        raising = 0
        for minus, size, end, wire in re.findall(r"(- )?(?:(\d)\*)?([LR])\[(\d)\]", text):
            u, v = edge.u[int(wire) - 1], edge.v[int(wire) - 1]
            part = v.conj() + u if end == "L" else 1j * (v.conj() - u)
            raising = raising + (-1 if minus else 1) * int(size or 1) * part
        raising = raising / np.linalg.norm(raising)
        moved = apply_linear(raising.conj(), raising, moved)
    return states.conj() @ moved.T


def parse(sequence, wires):
    return fockcheck.parse_expression(sequence, wires=max(wires, 2))[0]


def find_symbolic_matrix(sequence, wires):
    """An encoding needs two wires, so one wire gets a spectator."""
    matrix = fockcheck.to_matrix(parse(sequence, wires), wires=max(wires, 2), space="manifold")
    step = 2 if wires == 1 else 1
    return np.array(matrix.evalf(), complex)[::step, ::step]


@fewer_when_quick()
@given(DEVICES, st.data())
def test_symbolic_matrix_is_that_of_the_numerical_edge_modes(device, data):
    states, wires = list_qubit_states(assume_phases(device)), device.wire.count
    sequence = data.draw(strategies.pulse_sequences(wires))
    numerical = apply_numerically(sequence, device, states)
    np.testing.assert_allclose(find_symbolic_matrix(sequence, wires), numerical, atol=1e-9)


@fewer_when_quick()
@given(DEVICES, st.data())
def test_verdict_on_reordered_pulses_is_what_real_wires_do(device, data):
    states, wires = list_qubit_states(assume_phases(device)), device.wire.count
    first = data.draw(strategies.pulse_sequences(wires, max_pulses=3))
    second = " then ".join(first.split(" then ")[::-1])
    left, right = (apply_numerically(each, device, states) for each in (first, second))
    overlap = np.vdot(right, left) / len(states)
    verdict = fockcheck.check_proportional(parse(first, wires), parse(second, wires))
    assert verdict.verdict == ("proved" if abs(overlap) > 1 - 1e-9 else "refuted")
    if verdict:
        assert complex(verdict.scalar) == pytest.approx(overlap, abs=1e-9)


@fewer_when_quick()
@given(st.lists(st.tuples(st.sampled_from("LR"), st.integers(1, 2)), min_size=1, max_size=3))
def test_microwaves_on_half_a_wire_do_what_the_symbolic_pulse_does(ends):
    """Fast π pulses at the sweet spot, on the odd states, with the probe atoms traced out."""
    halves = {"L": "left", "R": "right"}
    device = Device(
        wire=Wire(sites=2, count=2, J=40, delta=40, mu=0),
        probe=Probe(J=0),
        pulses=[
            Pulse(rabi=1, omega=0, duration=np.pi, region=halves[end], wires=wire)
            for end, wire in ends
        ],
    )
    states, odd = list_qubit_states(exact.find_ground_manifold(device)), [1, 2]
    (final,) = run_pulses(device, states[odd], [device.duration], tolerance=1e-6)
    gate = find_symbolic_matrix(" then ".join(f"pulse({e}[{w}])" for e, w in ends), 2)[:, odd]
    fidelity = np.sum(abs(np.tensordot(final.trace_out_probe(states), gate.conj())) ** 2) / 4
    assert fidelity > 1 - (len(ends) / 40) ** 2  # The bulk is reached at order Ω/J in amplitude.
