"""Cirq circuits as targets, against Cirq's own unitaries and dense products of the pulses."""

import cirq
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import fockcheck as fc
from fockcheck.limits import DEFAULT_MAX_STEPS
from fockcheck.synthesis.cirq_gates import exact_product
from tests import dense
from tests.profiles import IS_QUICK
from tests.synthesis.products import gate_of

LINE = cirq.LineQubit.range(3)
A, B, _ = LINE
T = sympy.Symbol("t")
VALUES = {"t": 0.37}
SINGLE_PRECISION_UNITARY = cirq.testing.random_unitary(4, random_state=1).astype(np.complex64)
POWERS = [
    getattr(cirq, f"{name}PowGate")
    for name in ("X", "Y", "Z", "H", "CX", "CZ", "Swap", "ISwap", "XX", "YY", "ZZ", "CCX", "CCZ")
]


class Entangler(cirq.Gate):
    """A user's gate, which has only a decomposition."""

    def _num_qubits_(self):
        return 2

    def _decompose_(self, qubits):
        return [cirq.rx(np.pi / 2)(qubits[1]), cirq.CNOT(*qubits)]


def gates_with(exponent, shift):
    """Every kind of gate that is read exactly."""
    angle = exponent * (sympy.pi if isinstance(exponent, sympy.Expr) else np.pi)
    return [
        *(power(exponent=exponent, global_shift=shift) for power in POWERS),
        *(rotation(angle) for rotation in (cirq.rx, cirq.ry, cirq.rz)),
        cirq.Y.controlled() ** exponent,
        cirq.PhasedXPowGate(phase_exponent=0.25, exponent=exponent, global_shift=shift),
        cirq.PhasedISwapPowGate(phase_exponent=0.25, exponent=exponent),
        cirq.PhasedISwapPowGate(phase_exponent=0.25, exponent=0.5, global_shift=shift),
        cirq.PhasedXZGate(x_exponent=0.5, z_exponent=exponent, axis_phase_exponent=-0.25),
        cirq.PauliStringPhasorGate(
            -cirq.DensePauliString("XY"), exponent_neg=exponent, exponent_pos=shift
        ),
        cirq.ParallelGate(cirq.rz(angle), 2),
        cirq.ControlledGate(cirq.ry(angle), control_values=[0]),
        cirq.ControlledGate(cirq.rz(angle), control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
        cirq.GlobalPhaseGate(-1j),
        cirq.GlobalPhaseGate(sympy.exp(sympy.I * T)),
        cirq.MatrixGate(np.eye(4)[[1, 2, 3, 0]] * [1, 1j, -1, 1]),
        cirq.DensePauliString("YIX", coefficient=1j),
        cirq.QuantumFourierTransformGate(2),
        cirq.QubitPermutationGate([1, 2, 0]),
        cirq.CSWAP,
        cirq.IdentityGate(2),
        cirq.WaitGate(cirq.Duration(nanos=T)),
        Entangler(),
        cirq.inverse(Entangler()),
    ]


def subcircuit(*operations, **options):
    return cirq.CircuitOperation(cirq.FrozenCircuit(*operations), **options)


@st.composite
def operations(draw, qubits):
    exponent = draw(st.sampled_from([1, 0.5, -0.25, 2.5, np.float32(0.5)]))
    gates = gates_with(exponent, draw(st.sampled_from([0, -0.5, 1])))
    rounded = [cirq.rx(0.3), cirq.FSimGate(0.2, 0.7), cirq.XPowGate(global_shift=0.1)]
    gate = draw(st.sampled_from([g for g in gates + rounded if g.num_qubits() <= len(qubits)]))
    order = draw(st.permutations(qubits))
    operation = gate.on(*order[: gate.num_qubits()])
    forms = [operation, operation.with_tags("tag"), subcircuit(operation, repetitions=2)]
    if gate.num_qubits() < len(qubits) and not isinstance(gate, cirq.WaitGate):
        forms.append(cirq.ControlledOperation([order[-1]], subcircuit(operation)))
    return draw(st.sampled_from(forms))


def unitary_of(circuit, order):
    flat = cirq.unroll_circuit_op(circuit, deep=True, tags_to_check=None)
    return cirq.resolve_parameters(flat, VALUES).unitary(qubit_order=order)


def check(circuit, order, **options):
    """The result, once its pulses are seen to make the circuit with the stated scalar or error."""
    wires = len(order) + 1
    result = fc.synthesize(circuit, wires=wires, **options)
    found, expected = gate_of(result, wires, **VALUES), unitary_of(circuit, order)
    if result.proved:
        assert np.allclose(found, dense.numeric(result.scalar, **VALUES) * expected)
    else:
        phase = np.exp(1j * np.angle(np.vdot(expected, found)))
        assert np.linalg.norm(found - phase * expected, 2) <= 2 * result.error < 1e-6
    return result


@pytest.mark.parametrize(("exponent", "shift"), [(-1.25, 0.5), (0.5 * T, -0.5)])
def test_each_gate_is_read_exactly_with_its_phase(exponent, shift):
    numbers = {qubit: qubit.x + 1 for qubit in LINE}
    for gate in gates_with(exponent, shift):
        operation = gate.on(*[LINE[2], A, B][: gate.num_qubits()])
        found = dense.numeric(fc.to_matrix(exact_product([operation], numbers), wires=4), **VALUES)
        assert np.allclose(found, unitary_of(cirq.Circuit(operation), LINE)), gate


@settings(max_examples=settings().max_examples // 2)
@given(st.lists(operations([A, B]), max_size=3), st.permutations([A, B]))
def test_any_circuit_is_made_with_the_stated_scalar(steps, order):
    # A few circuits use up any limit before floats take over, which is slow at the default one.
    max_steps = 50_000 if IS_QUICK else DEFAULT_MAX_STEPS
    circuit = cirq.resolve_parameters(cirq.Circuit(steps), {T: 0})
    check(circuit, order, qubit_order=order, max_steps=max_steps)


def test_the_global_shift_is_in_the_scalar():
    assert check(cirq.Circuit(cirq.rz(np.pi / 2)(A)), [A]).scalar == -1


@pytest.mark.parametrize(
    "steps",
    [
        [cirq.H(A), cirq.CNOT(A, B), cirq.T(B), cirq.Y(A) ** 0.5],
        [cirq.Z(A) ** np.float32(0.5), cirq.X(B) ** np.int8(1)],
        [cirq.I(A), cirq.wait(B, nanos=5), cirq.H(B)],
        [cirq.I(A), cirq.IdentityGate(2)(A, B), cirq.rz(T)(B)],
        [cirq.inverse(cirq.X(A) ** T), cirq.rz(sympy.pi / 3)(B)],
        [subcircuit(cirq.X(A) ** T, cirq.S(A), repetitions=-2, param_resolver={T: 0.5})],
        [subcircuit(cirq.T(A), qubit_map={A: B})],
        [],
    ],
)
def test_circuits_that_stay_exact(steps):
    assert check(cirq.Circuit(steps), [A, B]).proved


@pytest.mark.parametrize(
    "steps",
    [
        [cirq.rx(0.3)(B)],
        [cirq.Z(B) ** np.float32(0.3), cirq.rx(np.float32(1.1))(A)],
        [cirq.MatrixGate(SINGLE_PRECISION_UNITARY, unitary_check_atol=1e-6)(B, A)],
        [cirq.rx(0.3)(B), subcircuit(cirq.rz(sympy.pi / 3)(A)), cirq.wait(A, nanos=T)],
    ],
)
def test_circuits_in_floating_point(steps):
    assert not check(cirq.FrozenCircuit(steps), [A, B]).proved


def test_floats_serve_past_the_work_limit_or_on_request():
    circuit = cirq.Circuit(cirq.ISWAP(A, B) ** 0.25, cirq.H(A))
    assert not check(circuit, [A, B], max_steps=100).proved
    assert not check(circuit, [A, B], tolerance=1e-8).proved
    with pytest.raises(fc.InputError, match="100 steps"):
        fc.synthesize(circuit + cirq.rz(T)(A), wires=3, max_steps=100)


def named(text):
    return [cirq.NamedQubit(name) for name in text.split()]


@pytest.mark.parametrize(
    ("qubits", "wires", "numbers"),
    [
        (named("q_1"), 3, [2]),  # What Cirq imports from `qreg q[2]; h q[1];`.
        (named("q_10 q_2"), 12, [11, 3]),
        (named("q[2]"), 4, [3]),
        (named("q2 q0"), 4, [3, 1]),
        (named("q2 q1"), 3, [2, 1]),
        (named("bob alice"), 3, [2, 1]),
        ([LINE[2], A], 4, [3, 1]),
        ([cirq.LineQid(1, dimension=2)], 3, [2]),
        ([A, cirq.LineQubit(-1)], 3, [2, 1]),
        ([cirq.GridQubit(5, 3), cirq.GridQubit(4, 3)], 3, [2, 1]),
        (cirq.GridQubit.rect(1, 2), 4, [1, 2]),
    ],
)
def test_qubits_keep_their_places(qubits, wires, numbers):
    circuit = cirq.Circuit(gate(q) for gate, q in zip([cirq.S, cirq.Z], qubits, strict=False))
    result = fc.synthesize(circuit, wires=wires)
    expected = fc.S[numbers[0]] * (fc.Z[numbers[1]] if numbers[1:] else 1)
    fc.assert_proportional(result.operator, expected, wires=wires)
    assert result.to_dict()["qubits"] == dict(zip(map(str, qubits), numbers, strict=True))
    assert f"{qubits[0]} is qubit {numbers[0]}" in str(result)


def test_an_idle_qubit_keeps_its_place_in_floats_and_out_of_reach():
    order = named("q_0 q_1")
    check(cirq.Circuit(cirq.rx(0.3)(order[1])), order)
    result = fc.synthesize(cirq.Circuit(cirq.H(order[1])), wires=4)
    assert result.reachable is False
    assert "q_1 is qubit 2" in str(result)


@pytest.mark.parametrize(
    ("qubits", "words"),
    [
        (named("a_0 b_0"), "several registers"),
        (named("bob"), "which of the 2 logical qubits are idle"),
        (named("q1"), "idle"),
        ([cirq.GridQubit(0, 1)], "idle"),
        ([cirq.LineQubit(-1)], "idle"),
        (named("q_1 q_2"), "q_2 is qubit 3"),
        ([cirq.LineQubit(5)], "is qubit 6"),
    ],
)
def test_a_guess_is_refused_until_the_order_is_stated(qubits, words):
    circuit = cirq.Circuit(cirq.H(qubits[0]), cirq.T(qubits[-1]))
    with pytest.raises(fc.InputError, match=words) as refusal:
        fc.synthesize(circuit, wires=3)
    assert "qubit_order" in refusal.value.remedy
    order = [*qubits, cirq.NamedQubit("spare")][1::-1]
    assert check(circuit, order, qubit_order=order).proved


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ([A], "leaves out"),
        ([A, B, A], "repeats"),
        ([LINE[2], A, B], "is qubit 3"),
        (["a", "b"], "list of Cirq's qubits"),
        ({A, B}, "list of Cirq's qubits"),
        (cirq.QubitOrder.explicit([A]), "does not fit"),
    ],
)
def test_a_bad_order_is_refused(order, words):
    with pytest.raises(fc.InputError, match=words):
        fc.synthesize(cirq.Circuit(cirq.CZ(A, B)), wires=3, qubit_order=order)


def test_an_order_is_not_ignored_for_other_targets():
    with pytest.raises(fc.InputError, match="for a Cirq circuit"):
        fc.synthesize(np.eye(4), wires=3, qubit_order=[B, A])


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        (cirq.XPowGate(dimension=3)(cirq.LineQid(0, 3)), r"a qutrit: q\(0\)"),
        (cirq.IdentityGate(qid_shape=[4])(cirq.LineQid(0, 4)), "qudit of dimension 4"),
        (cirq.X.on_each(LINE), "too many qubits"),
        ([cirq.rz(T)(A), subcircuit(cirq.measure(A, key="m"))], "a measurement: .*'m'"),
        (cirq.X(A).with_classical_controls("m"), "classically controlled"),
        (cirq.reset(A), "no unitary matrix: reset"),
        (cirq.depolarize(0.1)(A), "no unitary matrix: depolarize"),
        ([cirq.rz(T)(A), cirq.X(B) ** 0.3], r"symbols \(t\).* X\*\*0.3\(q\(1\)\)"),
        (cirq.global_phase_operation(T), "no exact form"),
        (subcircuit(cirq.X(A), repetitions=T), "repeats t times"),
    ],
)
def test_a_refusal_names_its_cause(steps, words):
    with pytest.raises(fc.InputError, match=words):
        fc.synthesize(cirq.Circuit(steps), wires=3)
