"""`simulate` on an operator or a `Synthesis`, against the program that says the same."""

from dataclasses import replace

import numpy as np
import pytest

from fockcheck import (
    InputError,
    parse_expression,
    parse_program,
    simulate,
    synthesize,
)
from meanfield import Device, Probe, Wire

QUICK = {"infidelity": 0.01, "envelope": "square"}


def build(count=1):
    return Device(wire=Wire(sites=2, count=count, J=1, delta=1, mu=0), probe=Probe(J=0.3))


def read(text):
    return parse_expression(text, wires=8)[0]


def assert_same_as_program(result, statement, wires, head=""):
    program = parse_program(f'wires {wires}\n{head}\nclaim "c": {statement}')
    [gate], [expected] = result.claims, simulate(program, build(), **QUICK).claims
    assert (gate.device, gate.space) == (expected.device, expected.space)
    assert gate.fidelity == pytest.approx(expected.fidelity, abs=1e-12)
    np.testing.assert_allclose(gate.process, expected.process, atol=1e-12)
    assert result.is_met


@pytest.mark.parametrize(
    ("sequence", "count", "wires"),
    [
        ("pulse(R[1]) then pulse(L[2])", 1, 2),
        ("pulse(R[1]) then pulse(L[2])", 3, 3),
        ("pulse(L[1]) then pulse(L[1])", 1, 1),
        ("pulse(L[2])", 1, 2),
    ],
)
def test_a_sequence_is_run_as_written_and_scored_against_itself(sequence, count, wires):
    result = simulate(read(sequence), build(count), **QUICK)
    assert_same_as_program(result, f"{sequence} == {sequence}", wires)


@pytest.mark.parametrize(
    ("gate", "count", "wires"), [("H[2]", 1, 3), ("H[1]", 1, 2), ("Z[1]", 3, 3)]
)
def test_a_gate_is_synthesized_on_the_wires_of_the_device_or_on_the_fewest(gate, count, wires):
    result = simulate(read(gate), build(count), **QUICK)
    assert result.claims[0].name == gate
    assert_same_as_program(result, f"{synthesize(gate, wires=wires).sequence} ~ {gate}", wires)


def test_a_sum_that_pulses_can_make_is_synthesized():
    operator = read("(1 + L[1]*R[1]) * (1 + L[2]*R[2]) + 0*L[1]")
    result = simulate(operator, build(), **QUICK)
    assert_same_as_program(result, f"{synthesize(operator).sequence} ~ {operator!r}", 2)


def test_symbols_take_values():
    result = simulate(read("RZ(t)[1]"), build(), values={"t": "pi/3"}, **QUICK)
    sequence = synthesize("RZ(pi/3)[1]", wires=2).sequence
    assert_same_as_program(result, f"{sequence} ~ RZ(pi/3)[1]", 2)


@pytest.mark.parametrize(
    ("target", "gate", "wires"),
    [("H[2]", "H[2]", 3), ("Z[1]", "Z[1]", 3), (np.diag([1.0, 1j]), "S[1]", 3)],
    ids=["exact", "idle wires", "floats"],
)
def test_a_synthesis_is_scored_as_its_target(target, gate, wires):
    synthesis = synthesize(target, wires=wires)
    result = simulate(synthesis, build(), **QUICK)
    assert_same_as_program(result, f"{synthesis.sequence} ~ {gate}", wires)


def test_a_synthesis_keeps_its_encoding():
    synthesis = synthesize("L[1]*L[2]", wires=4, encoding="tetron")
    result = simulate(synthesis, build(), **QUICK)
    assert_same_as_program(result, f"{synthesis.sequence} ~ L[1]*L[2]", 4, head="encoding tetron")


def test_an_approximate_synthesis_is_scored_against_its_target_not_itself():
    synthesis = synthesize("RZ(1/10)[1] * X[2]", wires=3, tolerance=0.1)
    [gate] = simulate(synthesis, build(), **QUICK).claims
    assert gate.ideal_fidelity == pytest.approx(np.cos(0.05) ** 2)


def test_a_synthesis_is_refused_on_another_number_of_wires():
    with pytest.raises(InputError, match=r"wires of the sequence \(3\), got 4"):
        simulate(synthesize("H[2]", wires=3), build(4))


def test_a_synthesis_with_a_symbol_takes_its_value():
    synthesis = synthesize("RZ(t)[1]", wires=2)
    result = simulate(synthesis, build(2), values={"t": "pi/3"}, **QUICK)
    assert_same_as_program(result, f"{synthesis.sequence} ~ RZ(t)[1]", 2, head="let t = pi/3")


@pytest.mark.parametrize(
    ("text", "count", "options", "message"),
    [
        ("H[2]", 4, {}, r"H\[2\] on 4 wires is out of reach of pulses: \w"),
        ("g[1]", 1, {}, "on 1 wire is out of reach"),
        ("0 * L[1]", 1, {}, "out of reach"),
        ("H[1] * H[1]", 1, {}, "takes no pulse"),
        ("H[2]", 2, {}, "needs 3 wires, but wire.count is 2"),
        ("pulse(L[7])", 1, {}, "6 wires at most, got 7"),
        ("(pulse(L[1]) * pulse(R[2]))^101", 1, {}, "200 pulses at most"),
        ("project(I*L[1]*R[1], 1)", 1, {}, "a measurement cannot be simulated"),
        ("RZ(t)[1]", 1, {}, "needs a value for t"),
        ("H[1]", 1, {"values": {"t": 1}}, "the operator has no symbol 't'"),
        ("pulse(t*L[1])", 1, {"values": {"t": 0}}, "make a pulse vanish"),
        ("H[1]", 1, {"claims": "H"}, "claims must be left out"),
    ],
)
def test_an_operator_that_cannot_be_run_is_refused(text, count, options, message):
    with pytest.raises(InputError, match=message):
        simulate(read(text), build(count), **options)


def test_a_synthesis_with_no_sequence_is_refused_with_its_reason():
    synthesis = synthesize("H[2]", wires=4)
    with pytest.raises(InputError, match="the target is out of reach") as refusal:
        simulate(synthesis, build())
    assert synthesis.reason in str(refusal.value)
    with pytest.raises(InputError, match="the target may be out of reach"):
        simulate(replace(synthesis, reachable=None), build())
