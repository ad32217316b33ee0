"""Textbook identities that must be proved, each beside a near miss that must not be."""

import pytest

import fockcheck as fc
from tests.verify.helpers import verdict

RABI = "cos(t*sqrt(1 + a^2)) - I*sin(t*sqrt(1 + a^2))/sqrt(1 + a^2)*(X[1] + a*Z[1])"
TURN = "(pulse(L[1]) then pulse(cos(a)*L[1] + sin(a)*R[1]))"
FIELD = "(a*X[1] + b*Z[1])"


@pytest.mark.parametrize(
    "claim",
    [
        f"exp(-I*t*(X[1] + a*Z[1])) == {RABI}",
        f"exp(I*{FIELD}) * exp(-I*{FIELD}) == Id[1]",
        f"exp(I*t*{FIELD}) * exp(I*{FIELD}) ~ exp(I*(1 + t)*{FIELD})",
        f"H[1] * exp(I*{FIELD}) * H[1] == exp(I*(a*Z[1] + b*X[1]))",
        f"exp(I*{FIELD})^-1 == dag(exp(I*{FIELD}))",
        "exp(a*L[1]*R[1] + b*L[1]*L[2])^2 == exp(2*a*L[1]*R[1] + 2*b*L[1]*L[2])",
        "dag(exp(I*(a*L[1] + sin(b)*R[1]))) * exp(I*(a*L[1] + sin(b)*R[1])) == 1",
        "exp(g[1] + a*gd[1]) * exp(-g[1] - a*gd[1]) == 1",
        "pulse(L[1] + (a - b)*R[1])^2 == 1",
        "pulse(L[1] + a*cos(b)*R[1])^2 == 1",
        "pulse(L[1] + (1 + cos(a))*R[1])^2 == 1",
        "pulse((2 + sin(a*b))*L[1] + (a - t)*R[1])^2 == 1",
        "pulse(L[1] + (a - s*b)*R[1])^2 == 1",
        "pulse(exp(a)*L[1] + exp(a)*R[1]) == pulse(L[1] + R[1])",
        "pulse((2 + cos(a))*(L[1] + b*R[1])) == pulse(L[1] + b*R[1])",
        "pulse((1 + (a - t)^2)*(L[1] + b*R[1])) == -pulse((-1 - a^2)*(L[1] + b*R[1]))",
        "pulse((1 - t)*L[1] + t*R[1] + a*L[2])^2 == 1",
        "1/(sqrt(1 + a^2) + a) == sqrt(1 + a^2) - a",
        "(a^2 + a*b + b^2 + 1)*L[1] ~ L[1]",
        "sqrt(exp(a)) == exp(a/2)",
        "sqrt(exp(cos(a))) == exp(cos(a)/2)",
        "sqrt(a^4) == a^2",
        "sqrt((1 + (a - b)^2)^2) == 1 + (a - b)^2",
        "sqrt(a^2*b^2) == sqrt(a^2)*sqrt(b^2)",
        "sqrt((1 + a^2)*(1 + b^2)) == sqrt(1 + a^2)*sqrt(1 + b^2)",
        "cos(sqrt(a^2)) == cos(a)",
        "sqrt(exp(I*a)) * dag(sqrt(exp(I*a))) == 1",
        "(exp(a) + (a - b)^2)/(exp(a) + (a - b)^2) == 1",
        "(1 + (a - b)^2)*(2 + cos(a)*sin(b))*L[1] ~ L[1]",
        f"{TURN}^1000 == RZ(2000*a)[1]",
        f"{TURN}^(10^9) == RZ(2*10^9*a)[1]",
        f"project(X[2], s) then {TURN}^1000 == RZ(2000*a)[1] * project(X[2], s)",
        "project(Zw[1], 1) * project(Zw[1], -1) == 0",
        "project(Zw[1], s) * project(Zw[1], -s) == 0",
    ],
)
def test_it_is_proved(claim):
    assert verdict(claim).verdict == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        f"exp(I*t*(X[1] + a*Z[1])) == {RABI}",
        f"exp(I*{FIELD}) * exp(I*{FIELD}) == Id[1]",
        "pulse(a*L[1] + a*R[1]) == pulse(L[1] + R[1])",
        "pulse((1 + 2*cos(a))*(L[1] + b*R[1])) == pulse(L[1] + b*R[1])",
        "sqrt(a^6) == a^3",
        "sqrt((1 - (a - b)^2)^2) == 1 - (a - b)^2",
        "sin(sqrt(a^2)) == sin(a)",
        "sqrt(-exp(a)) == -I*exp(a/2)",
        "(a - b)^2*L[1] ~ L[1]",
        "(1 + cos(a))*L[1] ~ L[1]",
        "(sqrt(a^2) + a)*L[1] ~ L[1]",
        "(a^2 + 2*a*b + b^2)*L[1] ~ L[1]",
        f"{TURN}^1000 == RZ(2002*a)[1]",
    ],
)
def test_its_near_miss_is_refuted(claim):
    assert verdict(claim).verdict == "refuted"


@pytest.mark.parametrize(
    "claim",
    [
        # The user's own division stays one, even by the number that exp divides by.
        f"exp(I*{FIELD}) == cos(r) + I*sin(r)/r*{FIELD}",
        f"exp(I*{FIELD}) * exp(-I*{FIELD}) * (a^2 + b^2)/(a^2 + b^2) == Id[1]",
        f"(exp(I*{FIELD}) - exp(-I*{FIELD}))^-1 * 0 == 0",
        "pulse(exp(a*L[1] + b*R[1]) - exp(-a*L[1] - b*R[1]))^2 == 1",
        "exp((a*L[1] + b*R[1])/r) * exp(-(a*L[1] + b*R[1])/r) == 1",
        "pulse((a - b)*L[1] + t*R[1])^2 == 1",
        "(1/(1/(a - b)^2) + t^2)/((a - b)^2 + t^2) == 1",
    ],
)
def test_a_true_division_by_zero_is_not_taken_for_a_limit(claim):
    assert verdict(claim, "let r = sqrt(a^2 + b^2)").verdict == "undecided"


@pytest.mark.parametrize(
    "claim",
    [
        f"exp(-I*t*{FIELD}/r) == cos(t) - I*sin(t)*{FIELD}/r",
        f"exp(-I*pi/r*{FIELD}) == -Id[1]",
    ],
)
def test_a_rotation_about_a_normalised_axis(claim):
    assert verdict(claim, "let r = sqrt(a^2 + b^2)\nassume r != 0").verdict == "proved"


def test_an_inverse_keeps_its_pole_beside_any_exp():
    header = "let A = t*Z[1]*exp((2 + cos(a))*X[1] + I*Y[1])"
    claim = "A^-1 * A * exp(0*((2 + cos(a))^2 - 1)*X[1]) == Id[1]"
    assert verdict(claim, header).verdict == "undecided"


@pytest.mark.parametrize("one", ["exp(K)*exp(-K)", "cos(exp(K)*exp(-K))", "exp(K) + exp(-K)"])
def test_an_assumption_does_not_exclude_what_exp_divides_by(one):
    header = f"let K = a*L[1] + b*R[1]\nassume {one} != 0"
    assert verdict("a^2 + b^2 ~ 1", header).verdict == "undecided"


def test_a_claim_proved_for_all_values_has_no_refuted_instance():
    claim = "project(Z[1], 1) then RX({})[1] then project(Z[1], 1) ~ project(Z[1], 1)"
    assert verdict(claim.format("a")).verdict == "proved"
    assert "no branch can occur" in str(verdict(claim.format("pi")))


def test_an_assumption_on_one_amplitude_covers_the_pulse():
    assert verdict("pulse((a - b)*L[1] + t*R[1])^2 == 1", "assume a != b").verdict == "proved"
    assert verdict("pulse(2*a*L[1] + b*R[1])^2 == 1", "assume a^2 + b^2 != 0").verdict == "proved"


def test_a_verdict_does_not_depend_on_earlier_claims():
    """The limit is moved across the cost of the claim, which is then made again."""
    claim = 'claim "x": (x*L[1])^8 == x^2*(x*R[1])^6\n'
    program = f"wires 1\nsymbol a, b, t\nlet x = a + b + t + 1\n{claim * 2}"
    seen = []
    for steps in (60_000, *(round(2000 * 1.5**k) for k in range(9))):
        first, second = fc.verify_text(program, max_steps=steps).claims
        assert first.verdict == second.verdict
        seen.append(first.verdict)
    assert seen[:2] == ["proved", "undecided"]
