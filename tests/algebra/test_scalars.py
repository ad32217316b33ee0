"""Exact scalars, against mpmath at 60 digits and against identities from the textbooks."""

import mpmath
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

from fockcheck import InputError, check_equal, parse_expression, to_matrix, verify_text


def verdict(claim, header="symbol a, b"):
    return verify_text(f'wires 1\n{header}\nclaim "x": {claim}').claims[0]


@pytest.mark.parametrize(
    "identity",
    [
        "0.1 + 0.2 == 3/10",
        "1e-3 == 1/1000",
        "-2^2 == -4",
        "2^3^2 == 512",
        "2^-1 == 0.5",
        "sqrt(-4) == 2*I",
        "sqrt(8) * sqrt(3) == 2*sqrt(6)",
        "sqrt(I) == (1 + I)/sqrt(2)",
        "(-8)^(1/3) == 1 + I*sqrt(3)",
        "sqrt(3 + 2*sqrt(2)) == 1 + sqrt(2)",
        "sqrt(2 + sqrt(2)) == 2*cos(pi/8)",
        "sqrt(2 - sqrt(2 + sqrt(2))) == 2*sin(pi/16)",
        "(2 + sqrt(5))^(1/3) == (1 + sqrt(5))/2",
        "(2^(1/3) - 1)^(1/3) == (1/9)^(1/3) - (2/9)^(1/3) + (4/9)^(1/3)",
        "cos(pi/5) == (1 + sqrt(5))/4",
        "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) == 1/2",
        "sin(pi/7) * sin(2*pi/7) * sin(3*pi/7) == sqrt(7)/8",
        "cos(pi/9) * cos(2*pi/9) * cos(4*pi/9) == 1/8",
        "sin(3*pi/11)/cos(3*pi/11) + 4*sin(2*pi/11) == sqrt(11)",
        "exp(2*pi*I/1009)^1009 == 1",
        "sqrt((2^89 - 1)^2 * 3) == (2^89 - 1) * sqrt(3)",
        "sqrt((2^89 - 1) * (2^61 - 1)) == sqrt(2^89 - 1) * sqrt(2^61 - 1)",
        "1/(1 + sqrt(2) + sqrt(3)) == (2 + sqrt(2) - sqrt(6))/4",
        "sin(1)^2 + cos(1)^2 == 1",
        "sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)",
        "cos(a + pi/3) == cos(a)/2 - sqrt(3)*sin(a)/2",
        "cos(a*b)^2 == (1 + cos(2*a*b))/2",
        "dag(exp(I*a + b)) == exp(b - I*a)",
        "sqrt(a)^2 == a",
        "sqrt(4*a^2 + 4*b^2) == 2*sqrt(a^2 + b^2)",
        "1/(1 + a^2) + a^2/(1 + a^2) == 1",
        "(2 + cos(a))/(2 + cos(a)) == 1",
        "(a^2 + a + 1)/(a^2 + a + 1) == 1",
    ],
)
def test_identities_are_proved(identity):
    assert verdict(identity).verdict == "proved"


@pytest.mark.parametrize(
    "fallacy",
    [
        "1 + 1e-400 == 1",
        "sqrt(2) == 1.4142135623730950488016887242096980785696718753769",
        "pi == 355/113",
        "exp(pi*sqrt(163)) == 262537412640768744",
        "sqrt(2 + sqrt(2)) == -2*cos(pi/8)",
        "sqrt(2 + sqrt(2)) + 1e-100 == 2*cos(pi/8)",
        "sqrt(3 - 2*sqrt(2)) == 1 - sqrt(2)",
        "sqrt(-1) * sqrt(-1) == sqrt(1)",
        "(-8)^(1/3) == -2",
        "sqrt(a^2) == a",
        "sqrt((a - 500)^2) == 500 - a",
        "sqrt(a) * sqrt(b) == sqrt(a*b)",
        "dag(sqrt(a)) == sqrt(a)",
        "sqrt(exp(2*I*a)) == exp(I*a)",
        "sin(24*a) == 0",
        "a*(a - 1)*(a - 2)*(a + 1)*(a - 3)*(2*a - 1)*(a + 2)*(3*a + 1)*sin(12*a) == 0",
        "cos(a/2) == cos((a + 2*pi)/2)",
    ],
)
def test_near_misses_are_refuted(fallacy):
    assert verdict(fallacy).verdict == "refuted"


def test_a_true_statement_beyond_the_zero_test_is_undecided_and_never_refuted():
    assert (
        verdict("sqrt(2*a^2 + 2 + 2*sqrt(a^4 + 2*a^2)) == sqrt(a^2) + sqrt(a^2 + 2)").verdict
        == "undecided"
    )


def _numbers():
    """Pairs of a text and its value, from mpmath."""
    leaves = st.one_of(
        st.integers(-4, 9).map(lambda n: (f"({n})", lambda: mpmath.mpf(n))),
        st.just(("I", lambda: mpmath.mpc(0, 1))),
        st.tuples(
            st.sampled_from(["sin", "cos"]),
            st.integers(-9, 9),
            st.sampled_from([3, 4, 5, 7, 8, 9, 12]),
        ).map(
            lambda t: (
                f"{t[0]}({t[1]}*pi/{t[2]})",
                lambda: getattr(mpmath, t[0] + "pi")(mpmath.mpf(t[1]) / t[2]),
            )
        ),
        st.sampled_from([2, 3, 5, 7, 12]).map(lambda n: (f"sqrt({n})", lambda: mpmath.sqrt(n))),
    )

    def combine(inner):
        def binary(form, function):
            pairs = st.tuples(inner, inner)
            return pairs.map(
                lambda p: (form.format(p[0][0], p[1][0]), lambda: function(p[0][1](), p[1][1]()))
            )

        return st.one_of(
            binary("({} + {})", lambda x, y: x + y),
            binary("({} * dag({}))", lambda x, y: x * mpmath.conj(y)),
            binary("({} / {})", lambda x, y: x / mpmath.chop(y, 1e-40)),
            inner.map(lambda x: (f"sqrt({x[0]})", lambda: mpmath.sqrt(mpmath.chop(x[1](), 1e-40)))),
        )

    return st.recursive(leaves, combine, max_leaves=5)


@given(_numbers())
def test_values_and_printed_forms_agree_with_mpmath(number):
    text, value = number
    with mpmath.workdps(60):
        try:
            expected = complex(value())
        except ZeroDivisionError:
            with pytest.raises(InputError, match="division by zero"):
                parse_expression(text, wires=1)
            return
    expression, _ = parse_expression(text, wires=1)
    assert complex(sympy.N(to_matrix(expression)[0, 0], 40)) == pytest.approx(expected, abs=1e-12)
    assert (
        check_equal(parse_expression(repr(expression), wires=1)[0], expression).verdict != "refuted"
    )


@given(_numbers(), _numbers())
def test_equality_agrees_with_mpmath(first, second):
    with mpmath.workdps(60):
        try:
            distance = abs(first[1]() - second[1]())
        except ZeroDivisionError:
            assume(False)
    result = verdict(f"{first[0]} == {second[0]}").verdict
    assert result == ("proved" if distance < 1e-25 else "refuted")
