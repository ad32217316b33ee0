"""The kernels that never multiply a sequence out, against its dense matrix."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fockcheck as fc
from fockcheck import H, L, R, S, X, pulse
from fockcheck.algebra.encodings import find_encoding
from fockcheck.algebra.expression import as_scalar, leaf
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.sequences.action import Action
from fockcheck.algebra.sequences.amplitude import follow_state
from fockcheck.algebra.sequences.reflections import fewest_reflections
from fockcheck.algebra.sequences.rotations import find_rotations
from fockcheck.algebra.sequences.words import as_word, shorten
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError, work_limit
from tests import dense
from tests.profiles import fewer_when_quick

WIRES = 3
ORACLE = dense.Wires(WIRES)
CLIFFORD = dense.clifford_drives(WIRES)
MIXED = st.lists(st.one_of(CLIFFORD, CLIFFORD, dense.drives(WIRES)), max_size=8)


def word_of(drives):
    return as_word(fc.parse_expression(dense.sequence_text(drives), wires=WIRES)[0])


def matrix_of(expression):
    return dense.numeric(fc.to_matrix(expression, wires=WIRES))


@fewer_when_quick()
@given(st.one_of(st.lists(CLIFFORD, min_size=10, max_size=60), MIXED))
def test_shortening_keeps_the_operator_and_its_sign(drives):
    word = shorten(word_of(drives), WIRES)
    assert sum(step.ends is not None for step in word.pulses) < 4 * WIRES
    assert np.allclose(matrix_of(word.as_expression()), ORACLE.sequence(drives))


@given(MIXED, st.integers(0, 2 * WIRES - 1))
def test_the_action_is_conjugation(drives, index):
    unitary = ORACLE.sequence(drives)
    image = Action(word_of(drives).pulses, WIRES).image((index,))
    assert np.allclose(matrix_of(leaf(image)), unitary @ ORACLE.end(index) @ unitary.conj().T)


@given(MIXED, st.integers(0, 2**WIRES - 1))
def test_the_followed_amplitude_is_a_matrix_element(drives, state):
    def row(mask):
        return int(f"{mask:0{WIRES}b}"[::-1], 2)

    reached, amplitude = follow_state(word_of(drives).pulses, state, WIRES)
    expected = ORACLE.sequence(drives)[row(reached), row(state)]
    assert abs(expected) > 1e-9
    assert np.isclose(approximate(amplitude), expected)


def test_multiples_of_pulses_are_words_and_other_sums_are_not():
    for text in (
        "g[1] - gd[1]",
        "exp(pi/5*L[1]*R[2])",
        "(1 + I)*Xw[3] + (2 + 2*I)*Yw[3]",
        "3*Zw[2]",
    ):
        expression, _ = fc.parse_expression(text, wires=WIRES)
        assert np.allclose(matrix_of(as_word(expression).as_expression()), matrix_of(expression))
    for text in ("g[1]", "1 + L[1]", "1 + Zw[1]", "1 + I*Zw[1]*Zw[2]", "H[1]"):
        assert as_word(fc.parse_expression(text, wires=WIRES)[0]) is None


def test_the_steps_spent_do_not_depend_on_where_the_factors_lie_in_memory():
    """The work gate by gate stops at the first odd factor, so the order of the factors matters."""
    targets = []  # Kept, so that each copy has new addresses.
    steps = set()
    for _ in range(8):
        with work_limit(DEFAULT_MAX_STEPS) as meter:
            targets.append(H[1] * pulse(L[1]) * pulse(R[2]) * S[1] * X[1])
            find_rotations(targets[-1], find_encoding("parity", 3), on_code=True)
        steps.add(meter.used)
    assert len(steps) == 1


def test_counts_of_reflections_that_hold_on_different_half_lines_are_not_joined():
    """One rotation is the identity for a < 0, the other for a > 0: no `a` needs both counts."""

    def rotation_by(angle):
        cosine, sine = as_scalar(fc.cos(angle), "an entry"), as_scalar(fc.sin(angle), "an entry")
        return [MajoranaSum({(0,): cosine, (1,): sine}), MajoranaSum({(0,): -sine, (1,): cosine})]

    (a,) = fc.symbols("a")
    rotations = [rotation_by(fc.sqrt(a**2) + a), rotation_by(fc.sqrt(a**2) - a)]
    for rotation in rotations:
        assert len(fewest_reflections([rotation])[0]) == 2
    with pytest.raises(LimitError, match="told from zero"):
        fewest_reflections(rotations)
