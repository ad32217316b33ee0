"""Numbers that are zero, or might be, without looking it. No division may rest on one."""

import pytest

import fockcheck as fc
from fockcheck.algebra.expression import as_scalar
from fockcheck.algebra.scalars.inversion import UnprovedDivisorError, inverse
from tests.verify.helpers import verdict

# cos(π/5) = (1 + √5)/4, and 2·cos(π/8) = √(2 + √2).
FOUND = [
    "exp(4*cos(pi/5) - 1) - exp(sqrt(5))",
    "exp(2*b*cos(pi/8)) - exp(b*sqrt(2 + sqrt(2)))",
    "sin(4*cos(pi/5) - 1) - sin(sqrt(5))",
    "exp(I*pi*(4*cos(pi/5) - sqrt(5))) + 1",
    "exp(exp(4*cos(pi/5))) - exp(exp(1 + sqrt(5)))",
    "sqrt(b + 4*cos(pi/5)) - sqrt(b + 1 + sqrt(5))",
    "exp(b/(1 + b^2) + b^3/(1 + b^2)) - exp(b)",
]
# Zero too, as its square shows, but beyond the zero test.
MISSED = "sqrt(2*b^2 + 2 + 2*sqrt(b^4 + 2*b^2)) - sqrt(b^2) - sqrt(b^2 + 2)"
# Not zero, but no interval that can be afforded shows it.
UNKNOWN = "cos(exp(exp(14)))"


@pytest.mark.parametrize("zero", FOUND)
def test_a_hidden_zero_is_found(zero):
    assert verdict(f"{zero} == 0").verdict == "proved"
    for claim in (f"exp(a) ~ {zero}", f"{zero} ~ exp(a)", f"({zero})*X[1] ~ (1 + a^2)*X[1]"):
        assert verdict(claim).verdict == "refuted"
    with pytest.raises(fc.InputError, match="division by zero"):
        verdict(f"0/({zero}) == 0")


@pytest.mark.parametrize("number", [MISSED, UNKNOWN])
@pytest.mark.parametrize(
    "claim",
    [
        "exp(a) ~ z",
        "z*L[1] ~ exp(I*a)*L[1]",
        "z/z == 1",
        "0/z == 0",
        "exp(0/z) == 1",
        "(z*H[1])^-1 * z == H[1]",
        "pulse(z*L[1])^2 == 1",
        "project(Z[1], s) then z ~ project(Z[1], s)",
    ],
)
def test_what_may_be_zero_proves_nothing(claim, number):
    result = verdict(claim, f"let z = {number}")
    # At any one value of b the missed zero is found, and that refutes some of these.
    assert result.verdict == "undecided" or (result.verdict, number) == ("refuted", MISSED)
    assert "assume" not in str(result)


@pytest.mark.parametrize("text", [MISSED, UNKNOWN])
def test_the_one_division_refuses_what_may_be_zero(text):
    with pytest.raises(UnprovedDivisorError):
        inverse(as_scalar(fc.parse_expression(text, wires=1)[0], "a divisor"))


@pytest.mark.parametrize(
    "claim",
    ["order([H[1]*(1 + 0/z)]) == 2", "is_reachable((z*H[1])^-1) == 1", "is_finite([z*H[1]]) == 1"],
)
def test_no_property_rests_on_what_may_be_zero(claim):
    with pytest.raises(fc.InputError, match="told from zero"):
        verdict(claim, f"let z = {UNKNOWN}")


@pytest.mark.parametrize(
    "claim",
    [
        "fewest_pulses(p*RZ(m)[1]) == 2",
        "is_reachable(RX(m + 0/p)[2]) == 0",
        "is_clifford([RZ(m + 0/p)[1]]) == 0",
        "dimension([p*RZ(m)[1]]) == 1",
    ],
)
def test_no_property_rests_on_values_at_which_there_is_no_gate(claim):
    """Each is a gate for a > 0 alone, and there it is a multiple of the identity."""
    with pytest.raises(fc.InputError, match="whole range"):
        verdict(claim, "let p = sqrt(a^2) + a\nlet m = sqrt(a^2) - a", wires=4)


def test_an_outcome_that_is_not_shown_to_be_one_is_not_taken_for_minus_one():
    header = "let x = sqrt(exp(I*sqrt(2 + sqrt(2)))) * exp(-I*cos(pi/8))"  # It is 1.
    assert verdict("when(x, L[1], R[1]) == L[1]", header).verdict == "proved"
    assert verdict("when(-x, L[1], R[1]) == L[1]", header).verdict == "refuted"
    assert verdict("when(s*x, 1, 2) == when(s, 1, 2)", header).verdict == "proved"


ROOT_OF_A_PHASE = "let h = sqrt(exp(I*sqrt(2 + sqrt(2)))) * exp(-I*cos(pi/8)) - 1"  # It is 0.


@pytest.mark.parametrize("gate", ["RZ(h + dag(h))[1]", "RZ(sqrt(a^2) + a)[1]*RZ(sqrt(a^2) - a)[2]"])
def test_pulses_that_may_never_be_needed_together_are_not_counted(gate):
    with pytest.raises(fc.InputError, match="told from zero"):
        verdict(f"fewest_pulses({gate}) == 2", ROOT_OF_A_PHASE)


@pytest.mark.parametrize(
    ("step", "expected"), [("h", "undecided"), ("a", "refuted"), ("2", "proved")]
)
def test_a_branch_is_excused_only_if_no_other_step_empties_it_first(step, expected):
    claim = f"when(s, 1, {step} then project(Zw[1], 1) then project(Zw[1], -1)) == 1"
    assert verdict(claim, ROOT_OF_A_PHASE).verdict == expected


def test_a_part_that_may_be_zero_is_not_said_to_stay():
    assert "at least in part" in str(verdict("L[1] + h*Id[1] == Id[1]", ROOT_OF_A_PHASE))


def test_an_outcome_is_tried_as_plus_or_minus_one_alone():
    assert "warning" not in str(verdict("matrix([[1, 0], [0, cos(pi*s)]])[1] == Z[1]"))
    assert "warning" in str(verdict("matrix([[1, 0], [0, 2 + s]])[1] == Z[1]"))


def test_a_group_is_not_made_of_products_that_leak():
    with pytest.raises(fc.InputError, match="leaves the code space"):
        verdict("order([1 + I*L[1]*(1 - Zw[1]*Zw[2]*Zw[3])/2, R[2]]) == 4")


def test_a_count_of_pulses_holds_at_one_point_for_both_signs_of_the_rotation():
    """The gate is the identity for a > 0 and Z for a < 0, so two pulses make it."""
    with pytest.raises(fc.InputError, match="whole range"):
        verdict("fewest_pulses(matrix([[1, 0], [0, sqrt(a^2)/a]])[1]) == 4")


@pytest.mark.parametrize("claim", ["is_reachable(a*RX(d)[2])", "is_clifford([RZ(d)[1]*(a/a)])"])
def test_a_jump_at_a_point_with_no_gate_is_no_witness(claim):
    """d is 1 at a = 0, and 0 elsewhere."""
    header = "let f = (sqrt(-1 - I*a^2) + I*sqrt(1 + I*a^2))/(2*I)\nlet d = f*dag(f)"
    with pytest.raises(fc.InputError, match="may jump"):
        verdict(f"{claim} == 0", header, wires=4)


def test_deep_nesting_ends_however_often_it_is_asked():
    nested = "cos(" * 28 + "{}" + ")" * 28
    for claim in (f"{nested} == 1".format("a"), f"sqrt(exp(I*{nested})) == 1".format(1)):
        first, second = (verdict(claim, max_steps=200_000) for _ in range(2))
        assert first.verdict == second.verdict != "proved"


def test_what_may_be_zero_is_not_reported_as_there():
    header = f"let z = {MISSED}"
    assert "leaves" not in str(verdict("H[1] + z*L[1] ~ X[1]", header))
    assert "warning" not in str(verdict("matrix([[1, z], [0, 1]])[1] ~ X[1]", header))
    explanation = fc.explain(f"1 + ({MISSED})*L[1]", wires=2)
    assert explanation.summary == "This was not shown to keep to the code space."
    assert explanation.notes == ("It was not shown to be a multiple of a unitary on the wires.",)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("cos(exp(exp(14))) + 1 ~ 1", "undecided"),
        ("sin(a*pi^(10^9)) == 2", "refuted"),
        ("RZ(pi^(10^9))[1] ~ X[1]", "refuted"),
        ("exp(exp(exp(exp(5)))) ~ 1", "proved"),
        ("cos(10^100) == 1", "refuted"),
        ("(1009^3*(10^30 + 57))^(9999999/10000000) == 1", "refuted"),
        ("1.5e308*(1 + I) + sqrt(a) == 1", "refuted"),
    ],
)
def test_a_huge_argument_is_never_evaluated(claim, expected):
    """The sine of a number takes as many digits of π as the number has."""
    result = verdict(claim)
    assert result.verdict == expected
    assert result.to_dict()["verdict"] in str(result)


@pytest.mark.parametrize("count", [1, 3])
def test_pulses_are_not_counted_on_one_half_line_alone(count):
    """The gate is one pulse for a > 0, and takes three for a < 0."""
    above = "(sqrt(a^2) + a)*pulse(L[1] + R[1] + L[2] + R[2])"
    below = "(sqrt(a^2) - a)*R[1]*L[2]*R[2]"
    with pytest.raises(fc.InputError, match="whole range"):
        verdict(f"fewest_pulses({above} + {below}) == {count}", wires=2)


@pytest.mark.parametrize("factor", ["1", "3", "sqrt(2)", "(1 + I)"])
def test_a_divisor_that_cancels_is_not_said_to_vanish(factor):
    quotient = f"({factor}*(a + 1)/(a + 1))"
    result = verdict(f"1/{quotient} == 1/{factor}")
    assert result.verdict == "undecided"
    assert "it divides by a + 1, which is zero at a = -1" in str(result)
    assert "assume a + 1 != 0" in str(result)
    notes = fc.explain(f"L[1]*R[1]/{quotient}", wires=2).notes
    assert [note for note in notes if "not zero" in note] == [
        "It is defined where a + 1 is not zero."
    ]


def test_a_huge_count_of_wires_is_not_misquoted():
    with pytest.raises(fc.InputError, match=r":1:.*got one of over 30 digits"):
        fc.parse_program('wires 1e400\nclaim "c": 1 == 1')
    with pytest.raises(fc.InputError, match="got one of over 30 digits"):
        fc.check_equal(1, 1, wires=10**5000)
