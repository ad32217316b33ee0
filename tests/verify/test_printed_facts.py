"""Leaks, probabilities, hints and corrections. The expected values are worked out by hand."""

import pytest
import sympy

import fockcheck as fc
from fockcheck import L, R, braid
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.ring import ZERO
from tests.verify.helpers import verdict

BRAIDS = "let A = braid(L[1], R[1])\nlet B = braid(R[1], L[2])"


@pytest.mark.parametrize(
    ("claim", "scalar"),
    [
        ("H[2] then L[1] == H[2] then L[1]", 1),
        ("pulse(R[2]) then L[2] then pulse(L[2] + L[3]) ~ H[2] then L[3]", sympy.I),
        ("X[1] then (1 + L[1]) ~ X[1] then (2 + 2*L[1])", sympy.S.Half),
        ("Z[1] then L[2] == Zw[1] then L[2]", 1),
    ],
)
def test_sides_that_leave_the_code_space_alike_are_equal(claim, scalar):
    result = verdict(claim)
    assert (result.verdict, result.scalar) == ("proved", scalar)
    assert "both sides leave the code space" in str(result)


def test_sides_that_leave_it_differently_are_not():
    found = verdict("H[2] then L[1] == H[2] then R[1]").counterexample
    assert found.image.left != found.image.right


def test_a_gate_outside_the_code_space_shows_no_image():
    assert verdict("L[1] then H[1] == L[1] then H[1]").verdict == "undecided"
    assert verdict("L[1] then H[1] == L[1] then X[1]").verdict == "undecided"
    assert verdict("L[1] then H[1] ~ H[1]").counterexample.image is None


@pytest.mark.parametrize(
    ("sequence", "probabilities"),
    [
        ("project(Zw[1], s) then when(s, project(Xw[1], u), 1)", "1/4 1/4 1/4 1/4"),
        ("project(Zw[1], s) then when(s, project(Zw[1], u), 1)", "1/2 0 1/4 1/4"),
        ("project(Zw[1], s) then when(s, project(Xw[1], u), project(Xw[2], v))", "1/8 " * 8),
        ("project(Zw[1], s) then when(s, project(Zw[1], s*u), 1)", "1/2 0 1/4 1/4"),
        ("project(Zw[1], s*u)", "1/4 1/4 1/4 1/4"),
        ("project(Zw[1], s) then when(s, 3*(L[1] + R[2]), 1)", "1/2 1/2"),
        ("project(Zw[1], s) then when(s, 2*g[1], gd[1])", "1/2 1/2"),
        ("project(Xw[1], s) then when(s, 2*project(Zw[1], u) - 1, 1)", "1/4 " * 4),
    ],
)
def test_probabilities_of_adaptive_measurements(sequence, probabilities):
    result = verdict(f"{sequence} ~ 1")
    assert [str(branch.probability) for branch in result.branches] == probabilities.split()
    assert "conditional" not in str(result)


@pytest.mark.parametrize(
    ("sequence", "probabilities"),
    [
        ("project(Zw[1], s) then g[1] then project(Zw[1], u)", "0 1 0 0"),
        ("project(Zw[1], s) then when(s, 1, 0)", "1 0"),
        ("project(Zw[1], s) then when(s, project(Xw[1], 1), 1)", "1/3 2/3"),
        ("project(Zw[1], s) then 2 + Zw[1]", "9/10 1/10"),
        ("project(Z[1], s) then when(s, (H[1]*(1 + Z[1]))^2, 1)", "1/3 2/3"),
        ("project(Zw[1], s) then when(s, (g[1]*(1 + L[1]))^2, 1)", "1/17 16/17"),
    ],
)
def test_probabilities_after_a_filter_say_that_they_are_conditional(sequence, probabilities):
    result = verdict(f"{sequence} ~ 1")
    assert [str(branch.probability) for branch in result.branches] == probabilities.split()
    assert "probabilities are conditional" in str(result)


@pytest.mark.parametrize(
    "sequence",
    [
        "L[1] then H[1] then project(Zw[1], s)",
        "project(Zw[1], s) then when(s, 2 + Xw[1], 1)",
        "project(Zw[1], s)*L[2] + project(Zw[1], s)*R[2]",
    ],
)
def test_a_probability_that_has_no_meaning_is_left_out(sequence):
    assert {branch.probability for branch in verdict(f"{sequence} ~ 1").branches} == {None}


def test_an_outcome_that_a_branch_never_measures_is_named():
    result = verdict("project(Zw[1], s) then when(s, project(Xw[1], u), 1) ~ 1")
    assert [b["unmeasured"] for b in result.to_dict()["branches"]] == [[], [], ["u"], ["u"]]


@pytest.mark.parametrize(
    "claim",
    [
        "braid(L[1], R[1]) ~ braid(R[1], L[1])",
        "CX[1,2] == -CX[2,1]",
        "H[1]*T[1] == 2*T[1]*H[1]",
        "CX[1,2]*a/a ~ CX[2,1]",
        "project(Z[2], s) then when(s, H[1]*T[1], X[1]) ~ project(Z[2], s) then T[1] then H[1]",
    ],
)
def test_no_reversal_is_hinted_that_would_not_be_proved(claim):
    result = verdict(claim)
    assert result.verdict == "refuted"
    assert "reversed order" not in str(result)


@pytest.mark.parametrize("claim", ["A*B ~ B*A", "A*B*L[2] == A then B then L[2]"])
def test_reversal_is_of_the_factors_as_written(claim):
    assert "factors in reversed order" in str(verdict(claim, BRAIDS))


def test_in_python_a_braid_is_one_factor():
    first, second = braid(L[1], R[1]), braid(R[1], L[2])
    assert "reversed order" in str(fc.check_proportional(first * second, second * first))
    assert "reversed order" not in str(fc.check_proportional(first, braid(R[1], L[1])))


def test_a_modulus_of_one_is_called_a_phase():
    assert verdict("sqrt(exp(I*a)) ~ 1").diagnosis == ("scalar sqrt(exp(I*a)): a phase",)


def test_a_modulus_that_is_not_known_is_not_described():
    assert verdict("exp(cos(exp(exp(14)))) ~ 1").diagnosis[0].endswith(")")


def test_a_correction_that_would_not_be_proved_is_not_given():
    for left in (
        "project(Z[1], s) then L[1] then H[1]",
        "project(Z[1], s) then H[1] then Z[1]*a/a",
    ):
        result = verdict(f"{left} ~ project(Z[1], s) then H[1]")
        assert result.verdict == "refuted"
        assert [branch.correction for branch in result.branches] == [None, None]


def test_a_correction_outside_the_code_space_names_no_logical_gate():
    left, right = "project(Z[1], s) then R[2]", "project(Z[1], s) then L[2]"
    for branch in verdict(f"{left} ~ {right}").branches:
        assert verdict(f"{left} then {branch.correction} ~ {right}").verdict == "proved"


def test_the_suggested_assumption_covers_every_branch():
    claim = "when(s, a/a, (b - 1)/(b - 1)) == 1"
    suggested = verdict(claim).diagnosis[-1].partition(": ")[2]
    assert verdict(claim, suggested).verdict == "proved"


def test_a_scalar_may_not_vanish_on_a_branch_that_measures_nothing():
    found = verdict("when(s, project(Z[1], u), a*X[1]) ~ when(s, project(Z[1], u), X[1])")
    assert found.counterexample.outcomes["s"] == -1
    assert found.counterexample.symbols["a"] == 0
    turned = verdict("when(s, project(Z[1], u), a*X[1]*Z[1]) ~ when(s, project(Z[1], u), X[1])")
    assert "mended" not in str(turned)


def test_the_arm_that_a_fixed_outcome_passes_over_only_chooses_the_space():
    assert verdict("b ~ 1", "assume when(1, 1, 1/b) != 0").counterexample.symbols["b"] == 0
    assert verdict("when(-1, 1/b, L[1]) == L[1]").verdict == "proved"
    assert verdict("when(1, Zw[1]*Zw[2]*Zw[3], X[1]) == 1").verdict == "proved"
    repeated = "when(1, project(Zw[1], 1), 1) * project(Zw[1], s) ~ project(Zw[1], 1)"
    assert [branch.verdict for branch in verdict(repeated).branches] == ["proved", None]


def test_a_value_at_which_the_closed_form_of_exp_fails_can_be_given():
    [a, b] = fc.symbols("a b")
    origin = dict.fromkeys((a + b).facts.variables, ZERO)
    fc.assert_equal(assign(fc.exp(L[1] * (a * R[1] + b * L[2])), origin), 1)


@pytest.mark.parametrize(
    "claim",
    [
        "when(s, 1, L[1]) then when(s, Id[1], 2 + P)^-1 == when(s, 1, L[1]/9)",
        "when(s, 1, L[1]) then when(s, Id[1], 2 + P)^-1 == when(s, 1, L[1])",
        "L[1] then when(1, 1 + P, s*Id[1])^-1 == 0",
        "L[1]*W^12 == L[1]*W^12*when(s, 1, a)*when(s, Id[1], a)^-1",
    ],
)
def test_a_function_of_gates_stays_one_on_a_branch_that_drops_them(claim):
    """P is 1 on the code space and −1 outside, where the formula for the inverse does not hold."""
    long = "pulse(3*L[1] + 4*R[2] + 12*L[3]) * pulse(L[1] + 2*R[1] + 2*L[2] + 4*R[3])"
    assert verdict(claim, f"let P = Zw[1]*Zw[2]*Zw[3]\nlet W = {long}").verdict == "undecided"


def test_such_a_function_may_stand_in_a_sum():
    assert verdict("exp(I*a*when(s, Z[1], Zw[1])) + 1 == exp(I*a*Z[1]) + 1").verdict == "proved"


def test_a_share_is_called_equal_only_if_it_is():
    result = verdict("project(Zw[1], 1) then project(s*Zw[1], 1) ~ 1 + Zw[1]")
    assert "equal share" not in str(result)
