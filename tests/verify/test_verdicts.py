"""What a verdict says, and the faults that similar tools are known for."""

import pytest
import sympy

import fockcheck as fc
from fockcheck import H, L, R, X, pulse


def verdict(claim, header="symbol a, b", wires=3):
    return fc.verify_text(f'wires {wires}\n{header}\nclaim "x": {claim}').claims[0]


def test_a_small_term_does_not_vanish():
    result = verdict("L[1] + L[2]/10^12 == L[1]")
    assert result.verdict == "refuted"
    assert "left - right = 1/1000000000000*L[2]" in result.diagnosis


def test_a_phase_does_not_pass_as_equality():
    assert verdict("braid(L[1], R[1])^4 == 1").verdict == "refuted"
    assert verdict("braid(L[1], R[1])^4 ~ 1").scalar == -1


def test_total_parity_is_a_scalar_on_the_code_space_only():
    assert verdict("Zw[1]*Zw[2]*Zw[3] ~ 1").verdict == "refuted"
    assert verdict("Zw[1]*Zw[2]*Zw[3] == Id[1]").verdict == "proved"
    assert verdict("Zw[1]*Zw[2]*Zw[3] == 1 + 0*X[1]").space == "code"


def test_neighbouring_braids_never_commute():
    ends = [f"{side}[{wire}]" for wire in (1, 2, 3) for side in "LR"]
    for a, b, c in zip(ends, ends[1:], ends[2:], strict=False):
        claim = f"braid({a}, {b}) * braid({b}, {c}) ~ braid({b}, {c}) * braid({a}, {b})"
        assert verdict(claim).verdict == "refuted"


def test_a_phase_is_told_from_a_missing_normalisation():
    assert verdict("exp(I*a)*L[1] ~ L[1]").diagnosis == ("scalar exp(I*a): a phase",)
    assert "a normalisation by sqrt(2) is missing" in str(verdict("(1 + I)*L[1] ~ L[1]"))


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("Zw[1]*Zw[2] ~ H[1]", "the left side is Z[1]·Z[2]"),
        ("Zw[1]*Zw[2]*(L[2] + L[3])*(R[2] + R[3]) ~ CY[1,2]", "CY, with Sdg on the control"),
        ("pulse(L[1]) ~ X[1]", "the left side leaves the code space: odd number of pulses"),
        ("X[1] ~ pulse(L[1])", "the right side leaves the code space"),
        ("L[1]*X[1] == L[1]*X[2]", "leaves the code space"),
        ("1 + L[1] ~ Id[1]", "leaves the code space in part"),
        ("exp(a*L[1]*R[1]) ~ RZ(a)[1]", "the left side is RZ(-2*a)[1]"),
        ("H[1]*RZ(a)[1] ~ X[1]", "the left side is H[1]·RZ(a)[1]"),
        ("H[1] ~ matrix([[1, I], [-I, 1]])[1]", "no multiple of a unitary"),
        ("H[1]*S[1] ~ H[1]*Sdg[1]", "complex conjugate"),
        ("H[1]*S[1] ~ Sdg[1]*H[1]", "inverse"),
        ("H[1]*T[1] ~ T[1]*H[1]", "factors in reversed order"),
        ("CX[1,2] ~ CX[2,1]", "qubits in reversed order"),
    ],
)
def test_a_refutation_explains_itself(claim, words):
    result = verdict(claim)
    assert result.verdict == "refuted"
    assert words in str(result)


def test_no_hint_is_given_that_does_not_hold():
    assert "hint" not in str(verdict("H[1]*S[1] ~ X[2]*T[1]"))


@pytest.mark.parametrize(
    ("claim", "root"),
    [
        ("a*L[1] ~ L[1]", 0),
        ("L[1] ~ (a - 7/3)*L[1]", sympy.Rational(7, 3)),
        ("(a^2 - 2)*L[1] ~ L[1]", sympy.sqrt(2)),
        ("(a - pi)*L[1] ~ L[1]", sympy.pi),
        ("cos(a/5)*X[1] ~ X[1]", 5 * sympy.pi / 2),
        ("(1 + exp(I*a))*X[1] ~ X[1]", sympy.pi),
    ],
)
def test_a_scalar_that_can_vanish_refutes_proportion(claim, root):
    result = verdict(claim)
    assert result.verdict == "refuted"
    assert sympy.simplify(result.counterexample.symbols["a"] - root) == 0


@pytest.mark.parametrize(
    ("claim", "scalar"),
    [
        ("(1 + a^2 + b^2)*L[1] ~ L[1]", "1 + a**2 + b**2"),
        ("(2 + cos(a))*L[1] ~ L[1]", "2 + cos(a)"),
        ("(a + I)*L[1] ~ L[1]", "a + I"),
        ("2*(a + b)*L[1] ~ (a + b)*L[1]", "2"),
        ("L[1] ~ (1 + a^2)*L[1]", "1/(1 + a**2)"),
        ("exp(I*a/2)*RZ(a)[1] ~ RZ(a)[1]", "exp(I*a/2)"),
        ("0 ~ 0", "1"),
    ],
)
def test_a_scalar_that_never_vanishes_is_reported(claim, scalar):
    assert sympy.sympify(verdict(claim).to_dict()["scalar"]) == sympy.sympify(scalar)


@pytest.mark.parametrize(
    "claim", ["0 ~ L[1]", "L[1] ~ 0", "g[1]^2 ~ g[1]", "pulse(a*L[1]) == L[1]"]
)
def test_zero_and_signs_are_not_waved_through(claim):
    assert verdict(claim).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "assumption"),
    [
        ("a/a == 1", "a"),
        ("a/a * b/b == 1", "a*b"),
        ("0/(a - b) == 0", "a - b"),
        ("sin(a)/sin(a) == 1", "sin(a)"),
        ("pulse(a*L[1] + b*R[1])^2 == 1", "a^2 + b^2"),
        ("pulse(a*L[1] + b*R[1])^2 == 1", "b"),
        ("pulse(a*L[1]) ~ L[1]", "a"),
        ("RZ(b/a)[1] * RZ(-b/a)[1] == 1", "a*b"),
        ("(a*H[1])^-1 * a == H[1]", "a"),
        ("(cos(a) - 1/3)*L[1] ~ L[1]", "cos(a) - 1/3"),
    ],
)
def test_what_fails_at_some_values_needs_an_assumption(claim, assumption):
    result = verdict(claim)
    assert result.verdict == "undecided"
    suggested = result.diagnosis[-1].partition(": ")[2]
    assert verdict(claim, f"symbol a, b\n{suggested}").verdict == "proved"
    assert verdict(claim, f"symbol a, b\nassume {assumption} != 0").verdict == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        "2*a*L[1] ~ (sqrt(a^2) + a)*L[1]",
        "(sqrt(a^2) + a)*L[1] ~ 2*a*L[1]",
        "2*sqrt(a) ~ sqrt(a) + dag(sqrt(a))",
        "2*L[1] ~ L[1] + pulse(a*L[1])",
    ],
)
def test_sides_that_agree_for_positive_values_only(claim):
    """|a| + a and |a| − a multiply to zero, so dividing by one hides half of the line."""
    result = verdict(claim, "symbol a\nassume a != 0")
    assert result.counterexample.symbols["a"] < 0
    assert "hint" not in str(result)


@pytest.mark.parametrize("angle", ["2*cos(pi/8)*a", "pi + 1", "a/(1 + b^2)", "a - b", "sqrt(a^2)"])
def test_a_rotation_is_its_exponential(angle):
    assert verdict(f"exp(-I*({angle})/2*Z[1]) == RZ({angle})[1]").verdict == "proved"


def test_brackets_do_not_decide_whether_a_gate_acts_outside():
    assert verdict("(X[1]*L[1]) * (L[1]*Z[1]*Z[1]) == X[1]").verdict == "proved"
    assert verdict("is_reachable((X[1]*L[1]) * (L[1]*Z[1]*Z[1])) == 1").verdict == "proved"
    with pytest.raises(fc.InputError, match="outside the code space"):
        verdict("is_reachable(L[1]*Z[1]*L[1]) == 0")


def test_an_assumption_covers_no_more_than_it_says():
    header = "symbol a, b\nassume a != 1"
    assert verdict("a/a == 1", header).verdict == "undecided"
    assert verdict("(a - 1)*b*L[1] ~ L[1]", header).counterexample.symbols["b"] == 0
    assert verdict("a == 2", header).counterexample.symbols["a"] not in (1, 2)
    assert verdict("a/a == 1", "symbol a, b\nassume a^2 + b^2 != 0").verdict == "undecided"


def test_a_gate_outside_the_code_space_decides_nothing():
    for claim in ("L[1]*Z[1]*L[1] == -Z[1]", "(L[1]*X[2])^2 ~ Id[1]", "dag(L[1]*Z[1]*L[1]) ~ Z[1]"):
        assert verdict(claim).verdict == "undecided"


def test_a_leak_refutes_only_if_no_gate_outside_could_undo_it():
    there_and_back = "braid(L[1], L[3]) then Z[1] then braid(L[3], L[1]) ~ Z[1]"
    assert verdict(there_and_back, "encoding tetron", wires=4).verdict == "undecided"
    turned = "exp(I*pi/4*L[1]) then Z[1] then exp(-I*pi/4*L[1])"
    assert verdict(f"{turned} ~ Z[1]").verdict == "undecided"
    with pytest.raises(fc.InputError, match="outside the code space"):
        verdict(f"is_reachable({turned}) == 0")
    for leaking in (
        "H[1]*g[1]",
        "H[1]*(1 + L[1])",
        "L[1] then H[1] then pulse(L[1] + R[2]) then R[1]",
    ):
        assert verdict(f"{leaking} ~ X[1]").verdict == "refuted"


def test_properties_of_gates_that_vanish_on_half_of_the_line():
    header = "symbol a\nlet p = sqrt(a^2) + a\nlet m = sqrt(a^2) - a"
    assert verdict("is_reachable(p*m*H[1]) == 0", header).verdict == "proved"
    for claim in (
        "is_reachable(H[1]/p/m) == 1",
        "dimension([RZ(m*(1 + sqrt(p) + dag(sqrt(p))))[1]]) == 0",
    ):
        with pytest.raises(fc.InputError):
            verdict(claim, header)


def test_the_root_of_a_square_is_real():
    assert verdict("pulse(sqrt((a - b)^2)*L[1] + R[1])^2 == 1").verdict != "refuted"


def test_sympy_reads_a_scalar_whose_symbols_shadow_its_own_names():
    text = verdict("exp(I*gamma*lambda*N)*L[1] ~ L[1]", "symbol gamma, lambda, N").to_dict()[
        "scalar"
    ]
    assert {symbol.name for symbol in sympy.sympify(text).free_symbols} == {"gamma", "lambda", "N"}


def test_assertions_carry_the_diagnosis():
    assert (
        fc.assert_proportional(pulse(R[2]).then(pulse(L[2] + L[3])), H[2], wires=3).scalar
        == sympy.I
    )
    with pytest.raises(AssertionError, match=r"the left side is H\[2\].*\n.*counterexample"):
        fc.assert_proportional(pulse(R[2]).then(pulse(L[2] + L[3])), X[2], wires=3)


def test_an_undecided_verdict_passes_no_assertion():
    [a] = fc.symbols("a")
    with pytest.raises(AssertionError, match="undecided"):
        fc.assert_equal(a / a, 1)
    with pytest.raises(ValueError, match="neither true nor false"):
        assert not fc.check_equal(a / a, 1)
    assert fc.check_equal(a / a, 1, nonzero=[a])
    assert not fc.verify_text('wires 1\nsymbol a\nrefute "x": a/a == 1')
