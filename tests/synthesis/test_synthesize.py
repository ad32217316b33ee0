"""Shortest sequences: their lengths, and their products against dense matrices."""

import itertools
import re

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import unitary_group

import fockcheck as fc
from tests import dense
from tests.synthesis.products import gate_of, product_of


def widest_pulse(result):
    return max(len(set(re.findall(r"\[(\d+)\]", step))) for step in result.sequence.split("then"))


@pytest.mark.parametrize(
    ("wires", "count", "gates"),
    [
        (3, 0, "X[1]*X[1]"),
        (3, 2, "X[1] H[1] H[2] S[1] T[1] H[1]*H[2]"),
        (3, 4, "CY[1,2]*Sdg[1] CY[2,1]*Sdg[2]"),
        (3, 6, "CX[1,2] CY[1,2] CZ[1,2] SWAP[1,2]"),
        (2, 2, "X[1] H[1]*T[1] T[1]*H[1]*T[1]"),
        (4, 2, "H[1] H[3] T[2]"),
        (4, 4, "X[2]"),
    ],
)
def test_the_fewest_pulses(wires, count, gates):
    for gate in gates.split():
        result = fc.synthesize(gate, wires=wires)
        assert (result.pulses, result.minimal, result.proved) == (count, True, True)
        circuit = [
            (name, [*map(int, on.split(","))]) for name, on in re.findall(r"(\w+)\[(.*?)\]", gate)
        ]
        expected = dense.numeric(result.scalar) * dense.circuit_matrix(circuit, wires - 1)
        assert np.allclose(gate_of(result, wires), expected)


@pytest.mark.parametrize("gate", ["H[2]", "CZ[1,2]", "CX[2,3]", "SWAP[1,2]"])
def test_a_gate_out_of_reach_has_a_reason_that_can_be_checked(gate):
    result = fc.synthesize(gate, wires=4)
    assert (result.reachable, result.sequence) == (False, None)
    pair, image = re.search(r"takes (\S+) \(.*?\) to (.+?) \(", result.reason).groups()
    assert fc.verify_text(f'wires 4\nclaim "x": {gate} * {pair} * dag({gate}) == {image}')
    assert image.count("[") == 4


def test_triality_is_not_mistaken_for_pulses():
    """This reflection of the eight code states keeps pairs quadratic, yet no pulses make it."""
    oracle = dense.Wires(4)
    pairs = [
        oracle.on_code(oracle.end(i) @ oracle.end(j))
        for i, j in itertools.combinations(range(8), 2)
    ]
    gate = np.eye(8, dtype=int)[[7, 1, 2, 3, 4, 5, 6, 0]]
    span = np.array([pair.ravel() for pair in pairs] + [(gate @ p @ gate).ravel() for p in pairs])
    assert np.linalg.matrix_rank(span) == 28
    assert not fc.synthesize(gate, wires=4).reachable
    assert not fc.synthesize(gate.astype(float), wires=4).reachable


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("matrix([[1, I], [-I, 1]])[1]", "no multiple of a unitary"),
        ("0*X[1]", "no multiple of a unitary"),
        ("L[1]*X[1]", "leaves the code space"),
        ("L[1] + Zw[1]", "keep the parity"),
        ("exp(I*pi/4*Zw[1]*Zw[2])", "single Majoranas"),
    ],
)
def test_other_targets_out_of_reach(target, words):
    assert words in fc.synthesize(target, wires=3).reason


@given(dense.circuits(2, max_size=8), st.booleans(), st.booleans())
def test_any_two_qubit_circuit(circuit, as_matrix, two_wires):
    target, _ = fc.parse_expression(dense.circuit_text(circuit), wires=3)
    given_as = fc.to_matrix(target, wires=3) if as_matrix else target
    result = fc.synthesize(given_as, wires=3, two_wires=two_wires)
    matrix = dense.circuit_matrix(circuit, 2)
    assert dense.ratio(gate_of(result, 3), matrix) is not None
    numerical = fc.synthesize(matrix.astype(complex), wires=3)
    assert numerical.pulses <= 6
    assert widest_pulse(result) <= 2 if two_wires else result.pulses == numerical.pulses


@given(st.lists(dense.drives(3, amplitudes=("1", "-1", "2")), min_size=1, max_size=9))
def test_a_sequence_is_shortened_to_the_rank_of_its_action(drives):
    oracle = dense.Wires(3)
    unitary = oracle.sequence(drives)
    result = fc.synthesize(dense.sequence_text(drives), wires=3)
    assert np.allclose(product_of(result, 3), dense.numeric(result.scalar) * unitary)
    images = [unitary @ oracle.end(k) @ unitary.conj().T for k in range(6)]
    action = np.array(
        [[np.trace(oracle.end(j) @ image).real / 8 for image in images] for j in range(6)]
    )
    assert result.pulses == np.linalg.matrix_rank((-1) ** len(drives) * action - np.eye(6), 1e-9)


def test_a_sequence_can_be_shorter_on_the_code_space():
    printed = "Zw[1] * Zw[2] * (L[2] + L[3]) * (R[2] + R[3])"
    everywhere = fc.synthesize(printed, wires=3)
    assert everywhere.pulses == 6
    assert "(--on-code), 4 do" in everywhere.reason
    assert fc.synthesize(printed, wires=3, on_code=True).pulses == 4


@pytest.mark.parametrize(
    ("gate", "count"),
    [
        ("RZ(a)[1]", 2),
        ("RX(a)[2]", 2),
        ("RZ(a)[1]*RY(b)[1]*RZ(a + b)[1]", 2),
        ("RY(a)[1]*RZ(b)[2]", 4),
        ("matrix([[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,exp(I*a)]])[1,2]", 6),
        ("RX(1)[1]*RY(pi/5)[2]*CZ[1,2]", 6),
    ],
)
def test_symbolic_angles(gate, count):
    result = fc.synthesize(gate, wires=3)
    assert (result.pulses, result.nonzero) == (count, ())
    target = fc.to_matrix(fc.parse_expression(gate, wires=3)[0], wires=3)
    for values in ({"a": 0, "b": 0}, {"a": 0.7, "b": -2.3}):
        assert (
            dense.ratio(gate_of(result, 3, **values), dense.numeric(target, **values)) is not None
        )


def test_symbols_that_the_language_spells_otherwise_or_cannot():
    theta = sympy.Symbol("θ", real=True)
    fc.assert_proportional(
        fc.synthesize(fc.RZ(theta)[1], wires=3).operator, fc.RZ(theta)[1], wires=3
    )
    with pytest.raises(fc.InputError, match="cannot name"):
        fc.synthesize(fc.RZ(sympy.Symbol("T", real=True))[1], wires=3)


def test_a_sequence_fails_only_where_its_target_does():
    assert fc.synthesize("a*X[1] + b*Z[1]", wires=3).nonzero == ("a^2 + b^2",)


def test_two_wire_pulses_say_whether_they_are_minimal():
    assert fc.synthesize("CX[1,2]", wires=3, two_wires=True).minimal
    wide = fc.synthesize("pulse(L[1] + L[2] + L[3])", wires=3, two_wires=True)
    assert (wide.pulses, wide.minimal, widest_pulse(wide)) == (3, True, 2)
    both = fc.synthesize(
        "pulse(L[1]+2*L[2]+3*L[3]) * pulse(R[1]+R[2]+R[3])", wires=3, two_wires=True
    )
    assert (both.lower_bound, both.minimal, widest_pulse(both)) == (4, None, 2)
    assert "not known to be the shortest" in both.reason


@given(st.integers(0, 10**6), st.sampled_from([2, 3]), st.booleans())
def test_a_floating_point_target_has_an_error_and_no_proof(seed, wires, two_wires):
    target = unitary_group.rvs(2 ** (wires - 1), random_state=seed)
    result = fc.synthesize(target, wires=wires, two_wires=two_wires)
    assert not result.proved
    assert "Proved" not in str(result)
    assert widest_pulse(result) <= 2 if two_wires else result.pulses == {2: 2, 3: 6}[wires]
    found = gate_of(result, wires)
    assert (
        np.linalg.norm(found / dense.ratio(found, target) - target, 2) <= 2 * result.error < 1e-12
    )


def test_the_tolerance_decides_what_counts_as_a_turn():
    assert fc.synthesize("RZ(1e-7)[1]", wires=3, tolerance=1e-9).pulses == 2
    loose = fc.synthesize("RZ(1e-7)[1]", wires=3, tolerance=1e-5)
    assert (loose.pulses, loose.error) == (0, pytest.approx(5e-8))
    with pytest.raises(fc.InputError, match="--on-code"):
        fc.synthesize("L[1]*R[1]", wires=3, tolerance=1e-6)
    rounded = "matrix([[1, 0], [0, 0.7071 + 0.7071*I]])[1]"
    assert not fc.synthesize(rounded, wires=3).reachable
    assert fc.synthesize(rounded, wires=3, tolerance=1e-4).pulses == 2


@pytest.mark.parametrize(
    ("convert", "accuracy"),
    [
        (lambda u: u.astype(np.complex64), 1e-6),
        (lambda u: [list(row) for row in u.astype(np.complex64)], 1e-6),
        (lambda u: sympy.Matrix(u).evalf(6), 1e-5),
        (lambda u: np.linalg.qr(u.real)[0].astype(np.float32), 1e-6),
        (lambda u: np.linalg.qr(u.real)[0].astype(np.float16), 2e-3),
    ],
)
def test_a_target_is_matched_at_the_precision_of_its_type(convert, accuracy):
    target = convert(unitary_group.rvs(4, random_state=1))
    result = fc.synthesize(target, wires=3)
    found, given_as = gate_of(result, 3), np.array(target, dtype=complex)
    phase = np.exp(1j * np.angle(np.vdot(found, given_as)))
    assert np.linalg.norm(phase * found - given_as, 2) <= 2 * result.error < 2 * accuracy
    assert f"within {result.error:.1e}" in str(result)


@pytest.mark.parametrize("two_wires", [False, True])
def test_rounding_adds_no_pulses(two_wires):
    scramble = unitary_group.rvs(8, random_state=2).astype(np.complex64)
    gate = dense.circuit_matrix([("H", [1]), ("T", [2])], 3)
    noisy = gate.astype(np.complex64) @ scramble @ scramble.conj().T
    assert fc.synthesize(noisy, wires=4, two_wires=two_wires).pulses == 4


def test_a_miss_by_rounding_is_not_out_of_reach():
    unitary = unitary_group.rvs(4, random_state=1)
    single = unitary.astype(np.complex64)
    for target, tolerance in [(single, 1e-9), (single.tolist(), None), (unitary.round(3), None)]:
        result = fc.synthesize(target, wires=3, tolerance=tolerance)
        assert (result.reachable, result.sequence) == (None, None)
        assert str(result).startswith("Undecided")
        assert fc.synthesize(target, wires=3, tolerance=2 * result.error).pulses == 6


def test_a_miss_beyond_rounding_is_out_of_reach():
    hadamard = dense.circuit_matrix([("H", [2])], 3).astype(np.complex64)
    for target in (hadamard, np.float32([[1, 0], [0, 0.5]]), np.zeros((2, 2))):
        assert fc.synthesize(target, wires=4).reachable is False
    assert fc.synthesize("RX(1e-7)[2]", wires=4, tolerance=1e-9).reachable is False


@pytest.mark.parametrize(
    "target", [np.eye(3), np.eye(8), np.full((2, 2), np.nan), [1, 2], None, [[1.0, 0], [0, "x"]]]
)
def test_bad_targets_are_refused(target):
    with pytest.raises(fc.InputError):
        fc.synthesize(target, wires=3)
