"""Outcomes, branches and users' own codes."""

import itertools
from unittest.mock import Mock

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import fockcheck as fc
from fockcheck.verify import statement
from tests import dense

ANCILLA = (
    "encoding custom(stabilizers = [Zw[1]*Zw[2], I*L[3]*R[3]], x = [Xw[1]*Xw[2]], z = [Zw[1]])"
)
MEASURED_BRAID = "project(I*L[3]*L[1], s) then project(I*L[3]*R[1], t) then project(I*L[3]*R[3], u)"


def verdict(claim, header=""):
    return fc.verify_text(
        f'wires 3\n{header}\noutcome s, t, u\nsymbol a\nclaim "x": {claim}'
    ).claims[0]


def test_branches_that_cannot_occur_are_reported_and_skipped():
    result = verdict("project(Zw[1], s) then project(Zw[1], t) == project(Zw[1], s)")
    assert result.verdict == "proved"
    assert [branch.verdict for branch in result.branches] == ["proved", None, None, "proved"]
    assert [branch.probability for branch in result.branches] == [sympy.S.Half, 0, 0, sympy.S.Half]
    assert "s = +1, t = -1: cannot occur" in str(result)


def test_a_claim_with_no_possible_branch_is_not_proved():
    for right in ("X[1]", "0"):
        result = verdict(f"project(Zw[1], s) then project(Zw[1], -s) ~ {right}")
        assert result.verdict == "undecided"
        assert "no branch can occur" in str(result)


def test_a_zero_that_is_no_measurement_is_a_fault():
    assert verdict("(1 + s) * X[1] ~ X[1]").counterexample.outcomes == {"s": -1}
    assert verdict("project(Z[1], s) then when(s, 1, 0) ~ project(Z[1], s)").verdict == "refuted"
    assert verdict("when(s, 1, 0) then project(Z[1], s) ~ project(Z[1], s)").verdict == "refuted"


def test_only_the_measuring_side_rules_a_branch_out():
    parity = "Zw[1]*Zw[2]*Zw[3]"
    assert verdict(f"X[1] == project({parity}, s) then X[1]").verdict == "proved"
    assert (
        verdict(f"project(Z[1], s) ~ project(Z[1], s) * project({parity}, s)").verdict == "refuted"
    )


def test_a_branch_that_closes_at_some_symbol_value_is_no_counterexample():
    sequence = "project(Z[1], 1) then RX(a)[1] then project(Z[1], s) then when(s, 1, X[1])"
    assert verdict(f"{sequence} ~ project(Z[1], 1)").verdict == "proved"
    assert verdict(f"{sequence} then (a - 1) ~ project(Z[1], 1)").counterexample.symbols["a"] == 1
    assert verdict(f"{sequence} then X[1] ~ project(Z[1], 1)").verdict == "refuted"
    result = verdict(f"{sequence} ~ project(Z[1], 1)".replace("(a)", "(pi/3)"))
    assert [b.probability for b in result.branches] == [sympy.Rational(3, 4), sympy.Rational(1, 4)]


@pytest.mark.parametrize(
    ("angle", "same"), [("a", "(a + a^3)/(1 + a^2)"), ("cos(pi/5)", "(1 + sqrt(5))/4")]
)
def test_a_branch_that_is_not_shown_to_occur_refutes_nothing(angle, same):
    axis = "let n(x) = cos(x)*Zw[1] + sin(x)*Xw[1]"
    first = f"project(n({angle}), 1)"
    assert verdict(f"{first} then project(n({same}), s) == {first}", axis).verdict != "refuted"


def test_a_later_factor_does_not_change_a_probability():
    result = verdict("project(Z[1], s) then when(s, H[1], X[1] + Z[1]) ~ H[1] * project(Z[1], s)")
    assert [branch.probability for branch in result.branches] == [sympy.S.Half] * 2


def test_a_measurement_inside_a_sum_refutes_nothing():
    second = "(project(Zw[1], t)*L[2] + project(Zw[1], t)*R[2])"
    result = verdict(f"project(Zw[1], s) then {second} == (L[2] + R[2]) * project(Zw[1], s)")
    assert result.verdict == "undecided"


def test_feedback_inside_an_exponential():
    assert (
        verdict("exp(pi/8*(1 - s)*L[1]*R[1]) == when(s, 1, braid(L[1], R[1]))").verdict == "proved"
    )


def test_a_correction_for_equality_carries_its_phase():
    left, right = "project(Z[1], s) then when(s, 1, Y[1])", "when(s, 1, X[1]) * project(Z[1], s)"
    correction = verdict(f"{left} == {right}").branches[1].correction
    assert verdict(f"{left} then when(s, 1, {correction}) == {right}").verdict == "proved"
    assert verdict(f"2 * {right} == {right}").branches[0].correction is None


def test_each_correction_mends_its_branch():
    result = verdict(f"{MEASURED_BRAID} ~ S[1]", ANCILLA)
    assert result.counterexample.outcomes == {"s": 1, "t": 1, "u": -1}
    assert sum(branch.verdict == "refuted" for branch in result.branches) == 6
    for branch in result.branches:
        fixed = MEASURED_BRAID
        for name, value in branch.outcomes.items():
            fixed = fixed.replace(f", {name})", f", {value})")
        assert verdict(f"{fixed} then {branch.correction or 1} ~ S[1]", ANCILLA).verdict == "proved"


@given(st.lists(st.sampled_from(list(itertools.combinations(range(6), 2))), min_size=2, max_size=3))
def test_probabilities_and_possibility_against_dense_projectors(pairs):
    oracle, names = dense.Wires(3), "stu"
    ends = [f"{side}[{wire}]" for wire in (1, 2, 3) for side in "LR"]
    steps = (
        f"project(I*{ends[i]}*{ends[j]}, {n})" for (i, j), n in zip(pairs, names, strict=False)
    )
    for branch in verdict(f"{' then '.join(steps)} ~ Id[1]").branches:
        state = oracle.code()
        for (i, j), name in zip(pairs, names, strict=False):
            state = (state + branch.outcomes[name] * 1j * oracle.end(i) @ oracle.end(j) @ state) / 2
        probability = np.linalg.norm(state) ** 2 / 4
        assert float(branch.probability) == pytest.approx(probability)
        assert (branch.verdict is None) == (probability < 1e-12)


def test_a_custom_code_with_no_fock_state_in_it():
    code = fc.custom_encoding(
        wires=3,
        stabilizers=[fc.I * fc.R[1] * fc.L[2], fc.I * fc.R[2] * fc.L[3]],
        x=[fc.L[1]],
        z=[fc.I * fc.L[1] * fc.R[3]],
    )
    fc.assert_equal(fc.R[3], fc.Y[1] * -1, encoding=code)
    fc.assert_equal(fc.R[1] * fc.L[2], -fc.I * fc.Id[1], encoding=code)
    assert "stabilizer 2" in str(fc.check_proportional(fc.L[3], fc.X[1], encoding=code))


@pytest.mark.parametrize(
    ("stabilizers", "x", "z", "message"),
    [
        ("Zw[1], Xw[1]", "Xw[3]", "Zw[3]", "stabilizer 1 and stabilizer 2 anticommute"),
        ("Zw[1], -Zw[1]", "Xw[3]", "Zw[3]", "a product of those before it"),
        ("Zw[1], 1", "Xw[3]", "Zw[3]", "a product of those before it"),
        ("Zw[1]", "Xw[3]", "Zw[3]", "must add up to the 3 wires"),
        ("Zw[1], Zw[2]", "Xw[3]", "Xw[3]", "x 1 and z 1 commute"),
        ("Zw[1], Zw[2]", "Xw[2]*Xw[3]", "Zw[3]", "stabilizer 2 and x 1 anticommute"),
        ("Zw[1], L[2]*R[2]", "Xw[3]", "Zw[3]", "stabilizer 2 must be .* Hermitian"),
        ("Zw[1], Zw[2]", "2*Xw[3]", "Zw[3]", "x 1 must be"),
        ("Zw[1], Zw[2]", "Xw[3]", "", "one x and one z"),
        ("Z[1], Zw[2]", "Xw[3]", "Zw[3]", "needs the encoding"),
    ],
)
def test_an_inconsistent_code_is_refused(stabilizers, x, z, message):
    with pytest.raises(fc.InputError, match=f"<program>:2:.*{message}"):
        verdict("1 == 1", f"encoding custom(stabilizers = [{stabilizers}], x = [{x}], z = [{z}])")


def test_the_verdict_and_the_probability_share_one_product_of_each_side(monkeypatch):
    spy = Mock(wraps=statement.multiply_out)
    monkeypatch.setattr(statement, "multiply_out", spy)
    [s] = fc.outcomes("s")
    result = fc.check_equal(fc.project(fc.Zw[1], s).then(fc.Zw[1]), s * fc.project(fc.Zw[1], s))
    assert [branch.probability for branch in result.branches] == [sympy.Rational(1, 2)] * 2
    assert spy.call_count == 2 * len(result.branches)
