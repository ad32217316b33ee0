"""Printing and then parsing changes nothing, for syntax trees and for operators."""

from hypothesis import given, settings
from hypothesis import strategies as st

import fockcheck as fc
from fockcheck.language.parser import parse_lone_expression
from fockcheck.language.printer import format_expression
from fockcheck.language.syntax import Source


def digits(fewest, most):
    return st.lists(st.sampled_from("0123456789"), min_size=fewest, max_size=most).map("".join)


FRACTIONS = st.just("") | digits(0, 4).map(".{}".format)
EXPONENTS = st.just("") | st.builds(str.format, st.sampled_from(["e{}", "e-{}"]), digits(1, 2))
NUMBERS = st.tuples(digits(1, 4), FRACTIONS, EXPONENTS).map("".join)
FORMS = [
    *(f"{{}} {sign} {{}}" for sign in ("+", "−", "*", "/", "^", "then")),
    *("({})", "({})", "-{}", "+{}", "{}†", "f({}, {})", "{}[{}]", "[{}, {}]"),
]


def texts(leaves, forms):
    def combine(inner):
        return st.builds(str.format, st.sampled_from(forms), inner, inner)

    return st.recursive(leaves, combine, max_leaves=8)


@settings(max_examples=5 * settings().max_examples)
@given(texts(NUMBERS | st.sampled_from(["a", "θ", "L", "[]"]), FORMS))
def test_a_syntax_tree(text):
    tree = parse_lone_expression(Source("", text))
    printed = format_expression(tree)
    assert printed.isascii()
    assert parse_lone_expression(Source("", printed)) == tree


LEAVES = ["L[1]", "R[1]", "gd[2]", "a", "I", "pi", "2/3", "sqrt(a)", "sqrt(a^2)", "cos(b/2)"]
LEAVES += ["exp(I*a)", "exp(1)", "sin(pi/7)", "1/(1 + a^2)", "2^(1/3)", "exp(I*pi/8)"]


@given(texts(st.sampled_from(LEAVES), ["({} + {})", "({} - {})", "{} * {}", "dag({})"]))
def test_an_operator(text):
    operator, _ = fc.parse_expression(text, wires=2)
    fc.assert_equal(fc.parse_expression(repr(operator), wires=2)[0], operator)


def test_a_verdict_quotes_its_statement():
    [verdict] = fc.verify_text('wires 1\nclaim "x": (L[1]×π)†  ∼ −0.50*L[1]').claims
    assert verdict.statement == "dag(L[1] * pi) ~ -0.5 * L[1]"
