"""Verdicts on random sequences, true and slightly altered, against dense matrices."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import fockcheck as fc
from fockcheck.verify.decide import decide
from tests import dense
from tests.profiles import fewer_when_quick

ROUTES = pytest.mark.parametrize("route", ["auto", "product", "action"])


def verdict_on(left, relation, right, wires, route, encoding="parity"):
    (first, code), (second, _) = (
        fc.parse_expression(text, wires=wires, encoding=encoding) for text in (left, right)
    )
    return decide(first, relation, second, code, nonzero=(), max_steps=10**7, route=route)


def check(verdict, relation, left, right):
    """The verdict, the scalar and the counterexample must all be borne out by the matrices."""
    scalar = dense.ratio(left, right)
    holds = scalar is not None and (relation == "~" or np.isclose(scalar, 1))
    assert verdict.verdict == ("proved" if holds else "refuted")
    if holds:
        assert np.isclose(dense.numeric(verdict.to_dict()["scalar"]), scalar)
        return
    found = verdict.counterexample
    columns = [dense.state_index(state) for state in (found.state, found.second_state) if state]
    if relation == "==":
        assert not np.allclose(left[:, columns], right[:, columns])
    else:
        assert dense.ratio(left[:, columns], right[:, columns]) is None


@st.composite
def rewritten(draw, wires):
    """A sequence, and another with the same product up to a sign, before a slip that may come."""
    drive = st.one_of(dense.clifford_drives(wires), dense.drives(wires))
    first = draw(st.lists(drive, min_size=1, max_size=5))
    second = list(first)
    for _ in range(draw(st.integers(0, 3))):
        place = draw(st.integers(0, len(second) - 1))
        if place and second[place].keys().isdisjoint(second[place - 1]):
            second[place - 1], second[place] = second[place], second[place - 1]
        else:
            second[place:place] = [draw(dense.clifford_drives(wires))] * 2
    place = draw(st.integers(0, len(second) - 1))
    slip = draw(st.sampled_from(["none", "none", "amplitude", "drop", "reverse", "parity"]))
    if slip == "amplitude":
        second[place] = second[place] | draw(dense.drives(wires, most_ends=1))
    elif slip == "drop":
        del second[place]
    elif slip == "reverse":
        second.reverse()
    elif slip == "parity":
        second += [{index: "1"} for index in range(2 * wires)]
    return first, second


@ROUTES
@fewer_when_quick()
@given(data=st.data(), wires=st.integers(1, 4), relation=st.sampled_from(["==", "~"]))
def test_sequences_on_the_manifold(route, data, wires, relation):
    sequences = data.draw(rewritten(wires))
    left, right = map(dense.sequence_text, sequences)
    verdict = verdict_on(left, relation, right, wires, route)
    check(verdict, relation, *map(dense.Wires(wires).sequence, sequences))


@ROUTES
@fewer_when_quick()
@given(data=st.data(), relation=st.sampled_from(["==", "~"]), swapped=st.booleans())
def test_sequences_against_gates(route, data, relation, swapped):
    encoding, wires = data.draw(st.sampled_from([("parity", 2), ("parity", 3), ("tetron", 4)]))
    oracle = dense.Wires(wires)
    drives = data.draw(st.lists(dense.clifford_drives(wires), min_size=1, max_size=8))
    drives += [{0: "1"}] * (len(drives) % 2) * data.draw(st.integers(0, 1))
    logical = oracle.on_code(oracle.sequence(drives), encoding)
    qubits = len(oracle.code(encoding).T).bit_length() - 1
    target = np.eye(2**qubits) if logical is None else logical
    if data.draw(st.booleans()):
        target = target @ dense.circuit_matrix(
            data.draw(dense.circuits(qubits, max_size=1)), qubits
        )
    sides = [dense.sequence_text(drives), f"matrix({_exact(target)})[{'1,2'[: 2 * qubits - 1]}]"]
    order = -1 if swapped else 1
    left, right = sides[::order]
    verdict = verdict_on(left, relation, right, wires, route, encoding)
    if logical is None:
        assert verdict.verdict == "refuted"
        code = oracle.code(encoding)
        found = verdict.counterexample
        columns = [dense.state_index(s) for s in (found.state, found.second_state) if s]
        assert (
            dense.ratio(oracle.sequence(drives) @ code[:, columns], code @ target[:, columns])
            is None
        )
    else:
        check(verdict, relation, *[logical, target][::order])


def _exact(matrix):
    """The entries of these gates are k/√2ⁿ times an eighth root of unity."""

    def entry(value):
        square = sympy.Rational(round(16 * abs(value) ** 2), 16)
        eighths = round(np.angle(value) / (np.pi / 4)) if square else 0
        assert np.isclose(value, float(square) ** 0.5 * np.exp(0.25j * np.pi * eighths))
        return f"sqrt({square})*exp({eighths}*I*pi/4)"

    return "[" + ", ".join("[" + ", ".join(map(entry, row)) + "]" for row in matrix) + "]"


@given(dense.circuits(2), dense.circuits(2, max_size=2), st.sampled_from(["==", "~"]))
def test_circuits_against_each_other(circuit, extra, relation):
    altered = [*circuit, *extra, *extra]
    left, right = dense.circuit_text(circuit), dense.circuit_text(altered)
    verdict = verdict_on(left, relation, right, 3, "auto")
    check(verdict, relation, dense.circuit_matrix(circuit, 2), dense.circuit_matrix(altered, 2))


@given(dense.circuits(2, max_size=5))
def test_the_name_of_a_gate_is_that_gate_and_no_longer(circuit):
    explanation = fc.explain(dense.circuit_text(circuit), wires=3)
    named, _ = fc.parse_expression(f"Id[1] * {explanation.gate}", wires=3)
    found = dense.numeric(explanation.scalar * fc.to_matrix(named, wires=3))
    assert np.allclose(found, dense.circuit_matrix(circuit, 2))
    assert explanation.gate.count("]") <= len(circuit)


@ROUTES
@fewer_when_quick()
@given(
    st.lists(dense.clifford_drives(3), max_size=4), st.sampled_from(["a", "-a", "a + pi", "2*a"])
)
def test_claims_with_a_symbol(route, drives, angle):
    def turn(value):
        frame = dense.sequence_text(drives)
        return f"{frame} then pulse(cos({value})*L[1] + sin({value})*R[2]) then dag({frame})"

    verdict = verdict_on(turn("a"), "~", turn(angle), 3, route)
    if angle in ("a", "a + pi"):
        assert (verdict.verdict, verdict.scalar) == ("proved", 1 if angle == "a" else -1)
    else:
        value = float(verdict.counterexample.symbols["a"])
        assert abs(np.sin(value - {"-a": -value, "2*a": 2 * value}[angle])) > 1e-6
