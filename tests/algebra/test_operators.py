"""The conventions, and each operator and gate against its dense matrix."""

import functools
import operator
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
import sympy

import fockcheck as fc
from fockcheck import CX, RX, RY, RZ, H, I, InputError, L, R, X, Xw, Yw, Z, Zw, g, gd, pi, pulse
from tests import dense


def matrix_of(expression, wires, **options):
    return dense.numeric(fc.to_matrix(expression, wires=wires, **options), a=0.37, b=-1.21)


@pytest.mark.parametrize("wires", [1, 2, 3, 4])
def test_operators_of_each_wire(wires):
    oracle = dense.Wires(wires)
    for w in range(1, wires + 1):
        for family in (g, gd, L, R):
            assert np.allclose(matrix_of(family[w], wires), getattr(oracle, family.name)(w))
        for family in (Xw, Yw, Zw):
            expected = dense.place(dense.GATES[family.name[0]], [w], wires)
            assert np.allclose(matrix_of(family[w], wires), expected)


def test_the_string_is_on_the_left():
    vacuum = sympy.Matrix([0, 0, 0, 1])
    first = fc.to_matrix(gd[1], wires=2) * vacuum
    assert first == sympy.Matrix([0, 1, 0, 0])
    assert fc.to_matrix(g[2] * gd[1] * gd[2]) * vacuum == -first
    assert fc.to_matrix(gd[1] * gd[2]) * vacuum == sympy.Matrix([1, 0, 0, 0])


@pytest.mark.parametrize(("encoding", "wires"), [("parity", 4), ("tetron", 6)])
@pytest.mark.parametrize("name", dense.GATES)
def test_gates_are_the_textbook_matrices(name, encoding, wires):
    qubits = (3, 1)[: len(dense.GATES[name]) // 2]
    found = matrix_of(getattr(fc, name)[qubits], wires, encoding=encoding)
    assert np.allclose(found, dense.place(dense.GATES[name], qubits, 3))


@pytest.mark.parametrize(("encoding", "wires"), [("parity", 2), ("parity", 3), ("tetron", 4)])
def test_the_code_basis_is_made_of_fock_states_with_no_phases(encoding, wires):
    oracle = dense.Wires(wires)
    found = matrix_of((L[1] + 2 * R[2]) * (R[1] - 3 * L[2]), wires, encoding=encoding, space="code")
    expected = (oracle.L(1) + 2 * oracle.R(2)) @ (oracle.R(1) - 3 * oracle.L(2))
    assert np.allclose(found, oracle.on_code(expected, encoding))


def test_rotations_and_matrices():
    [a] = fc.symbols("a")
    for rotation, axis in ((RX, "X"), (RY, "Y"), (RZ, "Z")):
        expected = scipy.linalg.expm(-0.5j * 0.37 * dense.GATES[axis])
        assert np.allclose(matrix_of(rotation(a)[1], 2), expected)
    rows = np.arange(16).reshape(4, 4)
    assert np.allclose(matrix_of(fc.matrix(rows)[2, 1], 3), dense.place(rows, [2, 1], 2))


@pytest.mark.parametrize(
    "generator",
    [
        "a*L[1]*R[2]",
        "I*a*(cos(b)*L[1] + sin(b)*R[2])",
        "I*a*gd[1]*g[1]",
        "a*(L[1] + L[2])",
        "a*g[1]",
        "I*(a*L[1] + b*R[1])",
        "I*(a + b)*L[1]*R[1]*L[2]*R[2] + 2",
        "(1 + I)*L[1] + sqrt(3)*R[2]",
        "I*a*H[1]",
        "I*a*(X[1] + Xw[1]*Xw[2])",
    ],
)
def test_exp_against_scipy(generator):
    expression, _ = fc.parse_expression(generator, wires=2)
    expected = scipy.linalg.expm(matrix_of(expression, 2))
    assert np.allclose(matrix_of(fc.exp(expression), 2), expected)


@pytest.mark.parametrize(
    "text", ["2*L[1]*R[2] + 1", "L[1] + 2*I*R[1]", "3*H[1]*T[1]", "braid(L[1], R[2])"]
)
def test_negative_powers_and_adjoints(text):
    expression, _ = fc.parse_expression(text, wires=2)
    matrix = matrix_of(expression, 2)
    assert np.allclose(matrix_of(expression**-3, 2), np.linalg.matrix_power(matrix, -3))
    assert np.allclose(matrix_of(fc.dag(expression), 2), matrix.conj().T)


def test_the_inverse_of_nested_pulses_reverses_them_at_every_level():
    oracle = dense.Wires(2)
    inner = pulse(L[1] + 2 * R[2]).then(fc.braid(L[1], R[1]))
    sequence = (inner**3).then(pulse(L[2] - R[1]))
    braid = (np.eye(4) + oracle.L(1) @ oracle.R(1)) / 2**0.5
    cube = np.linalg.matrix_power(braid @ oracle.pulse({0: "1", 3: "2"}), 3)
    expected = np.linalg.inv(oracle.pulse({2: "1", 1: "-1"}) @ cube)
    assert np.allclose(matrix_of(sequence**-1, 2), expected)


@pytest.mark.parametrize(
    "text",
    [
        "2",
        "L[1]",
        "g[1] + g[2]",
        "braid(L[1], R[2])^2",
        "exp(a*L[1] + b*R[1])",
        "H[1]",
        "exp(I*Z[1])",
        "project(Zw[1], 1)",
        "when(1, X[1], Z[1])",
    ],
)
def test_every_kind_of_expression_has_every_operator(text):
    x, _ = fc.parse_expression(text, wires=2)
    result = (1 - (3 + -x).then(x) / 2 + x**2 * 5) - 2 * x
    assert isinstance(x, fc.Expression)
    assert isinstance(result, fc.Expression)
    m = matrix_of(x, 2)
    assert np.allclose(matrix_of(result, 2), np.eye(len(m)) - 3.5 * m + 5.5 * m @ m)


def test_python_and_sympy_numbers_mix_in_from_either_side():
    theta = sympy.Symbol("theta", real=True)
    fc.assert_equal(sympy.sqrt(2) * L[1] * sympy.I, 1j * fc.sqrt(2) * L[1])
    fc.assert_equal(Fraction(1, 4) + np.int64(2) * L[1] - 0.25, L[1] / 0.5)
    fc.assert_equal(sympy.cos(theta) ** 2, 1 - fc.sin(fc.symbols("theta")[0]) ** 2)
    fc.assert_equal(sum(L[w] for w in (1, 2)) ** 2, 2)
    fc.assert_equal(L[1].then(R[1], L[2]), L[2] * R[1] * L[1])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: 0.1 * L[1], "rounded float"),
        (lambda: np.sqrt(2) * L[1], "rounded float"),
        (lambda: sympy.Float(0.1) * L[1], "rounded float"),
        (lambda: L[1] + mpmath.mpf(10) ** -400 * L[2], "rounded float"),
        (lambda: float("nan") * L[1], "rounded float"),
        (lambda: fc.sqrt(2) ** 10**12, "steps"),
        (lambda: fc.to_matrix((2 * L[1]) ** 10**12), "steps"),
        (lambda: fc.check_equal(1, 1, nonzero=pi), "is a list"),
        (lambda: sympy.Symbol("z") * L[1], "must be real"),
        (lambda: sympy.Symbol("z", positive=True) * L[1], "no other assumption"),
        (lambda: sympy.log(2) * L[1], "cannot hold"),
        (lambda: L[0], "no wire 0"),
        (lambda: CX[1, 1], "2 different qubits"),
        (lambda: pulse(g[1]), "entangled"),
        (lambda: pulse(X[1]), "logical gate"),
        (lambda: fc.check_equal(H[1], Z[1]), "wires=3"),
        (lambda: fc.check_equal(L[4], 1, wires=3), "no wire 4"),
        (lambda: fc.check_equal("L[1]", 1), "parse_expression"),
        (lambda: fc.to_matrix(L[1], wires=3, space="code"), "leaves the code space"),
    ],
)
def test_mistakes_in_python_name_their_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_double_equals_cannot_pass_for_a_check():
    with pytest.raises(TypeError, match="check_equal"):
        assert L[1] * L[1] != 1


def test_a_product_built_in_a_loop_stays_flat():
    step = pulse(L[1] + R[2])
    forwards = functools.reduce(operator.mul, [step] * 3000)
    backwards = functools.reduce(lambda total, factor: total.then(factor), [step] * 3000)
    fc.assert_equal(forwards * backwards, 1)


def test_expressions_survive_pickling():
    expression = pulse(L[1] + fc.cos(pi / 8) * R[2]) * fc.exp(I * fc.symbols("a")[0] * Zw[1])
    fc.assert_equal(pickle.loads(pickle.dumps(expression)), expression)
