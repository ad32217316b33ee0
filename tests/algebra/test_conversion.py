"""Each direction on its own against matrices, as a round trip would hide a reversed product."""

import numpy as np
import openfermion as of
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import fockcheck as fc
from fockcheck import L, R, g, gd
from tests import dense

WIRES = 3
ORACLE = dense.Wires(WIRES)
COEFFICIENTS = st.sampled_from([1, -2, 0.5j, 1.25 - 1j])


def matrix_from_openfermion(operator):
    """OpenFermion counts the empty mode first, so its basis is ours backwards."""
    operator.terms = {term: complex(c) for term, c in operator.terms.items()}
    qubits = operator if isinstance(operator, of.QubitOperator) else of.jordan_wigner(operator)
    return of.get_sparse_operator(qubits, n_qubits=WIRES).toarray()[::-1, ::-1]


def sums_of(factors):
    return st.lists(st.tuples(COEFFICIENTS, st.lists(factors, max_size=4)), min_size=1, max_size=3)


@pytest.mark.parametrize("kind", ["majorana", "fermion", "qubit"])
@given(sums_of(st.tuples(st.sampled_from(["g", "gd", "L", "R"]), st.integers(1, WIRES))))
def test_to_openfermion(kind, terms):
    expression, expected = 7 * fc.I**4, 7 * np.eye(2**WIRES)
    for coefficient, factors in terms:
        term, matrix = coefficient, coefficient * np.eye(2**WIRES)
        for name, wire in factors:
            term, matrix = term * getattr(fc, name)[wire], matrix @ getattr(ORACLE, name)(wire)
        expression, expected = expression + term, expected + matrix
    converted = fc.to_openfermion(expression, kind)
    assert all(
        isinstance(c, sympy.Expr) and not c.has(sympy.Float) for c in converted.terms.values()
    )
    assert kind != "fermion" or converted.is_normal_ordered()
    assert np.allclose(matrix_from_openfermion(converted), expected)
    rounded = fc.to_openfermion(expression, kind, exact=False)
    assert all(type(c) is complex for c in rounded.terms.values())
    assert np.allclose(matrix_from_openfermion(rounded), expected)


@pytest.mark.parametrize("kind", ["fermion", "qubit"])
def test_rounded_operators_work_in_openfermion(kind, tmp_path):
    hamiltonian = gd[1] * g[2] + gd[2] * g[1] + gd[1] * g[1] / 2
    rounded = fc.to_openfermion(hamiltonian, kind, exact=False)
    spectrum = [(1 - 17**0.5) / 4, 0, 0.5, (1 + 17**0.5) / 4]
    assert of.eigenspectrum(rounded) == pytest.approx(spectrum)
    assert np.linalg.eigvalsh(of.get_sparse_operator(rounded).toarray()) == pytest.approx(spectrum)
    for plain_text in (False, True):
        of.save_operator(rounded, "h", str(tmp_path), allow_overwrite=True, plain_text=plain_text)
        assert of.load_operator("h", str(tmp_path), plain_text=plain_text).terms == rounded.terms


@pytest.mark.parametrize(
    ("coefficient", "value"),
    [
        (sympy.Rational(1, 10**300), 1e-300),
        (sympy.sqrt(10**60 + 1) - 10**30, 5e-31),
        (sympy.exp(-200 + sympy.I * sympy.pi / 7), np.exp(-200 + 1j * np.pi / 7)),
    ],
)
def test_a_small_term_is_rounded_relative_to_itself(coefficient, value):
    terms = fc.to_openfermion(L[1] + coefficient * L[2], exact=False).terms
    assert terms == {(0,): 1, (2,): pytest.approx(value, rel=1e-15, abs=0)}


@pytest.mark.parametrize(
    ("coefficient", "words"),
    [
        (sympy.Symbol("t", real=True), "depends on t"),
        (sympy.Rational(1, 10**400), "too small"),
        (sympy.Integer(10**400), "too large"),
    ],
)
def test_what_no_float_holds_is_refused(coefficient, words):
    with pytest.raises(fc.InputError, match=words):
        fc.to_openfermion(coefficient * L[1], exact=False)


@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        (of.MajoranaOperator, st.integers(0, 2 * WIRES - 1)),
        (of.FermionOperator, st.tuples(st.integers(0, WIRES - 1), st.integers(0, 1))),
        (of.QubitOperator, st.tuples(st.integers(0, WIRES - 1), st.sampled_from("XYZ"))),
    ],
)
@given(data=st.data())
def test_from_openfermion(kind, factors, data):
    operator = kind((), 7)
    for coefficient, term in data.draw(sums_of(factors)):
        operator += kind(tuple(term), coefficient)
    found = dense.numeric(fc.to_matrix(fc.from_openfermion(operator), wires=WIRES))
    assert np.allclose(found, matrix_from_openfermion(operator))


def test_the_second_majorana_changes_sign():
    assert fc.to_openfermion(L[2] + 3 * R[2]).terms == {(2,): 1, (3,): -3}


def test_fractions_and_small_terms_survive():
    assert fc.to_openfermion(gd[1] * g[1] / 3).terms[()] == sympy.Rational(1, 6)
    tiny = fc.to_openfermion(L[1] - L[2] / 10**12, "qubit").terms
    assert tiny[(0, "Z"), (1, "X")] == -sympy.Rational(1, 10**12)


def test_symbols_survive_and_rounded_floats_are_refused():
    t = sympy.Symbol("t", real=True)
    fc.assert_equal(fc.from_openfermion(of.FermionOperator("1^ 0", -t)), -t * gd[2] * g[1])
    with pytest.raises(fc.InputError, match="rounded float"):
        fc.from_openfermion(of.QubitOperator("X0", 2**-0.5))
