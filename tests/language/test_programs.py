"""What the language accepts, and that any text gives a result or a located error."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fockcheck as fc


def holds(text):
    return fc.verify_text(f"wires 3\n{text}").as_expected


@pytest.mark.parametrize(
    "text",
    [
        'claim "then is time order": L[1] then R[1] == R[1] * L[1]',
        'claim "then binds loosest": L[1] + L[2] then R[1] * R[2] == R[1] * R[2] * (L[1] + L[2])',
        'claim "left to right": 1 - 2 - 3 + 8/4/2 * 3 == -1',
        'claim "signs": -L[1]^2 + +1 - -1 == 1',
        'claim "brackets go on": pulse(L[1] # a comment\n\n + L[2]\n)^2 == 1',
        'claim "operators go on":\n L[1] then\n\n # a comment\n L[1] *\n 2 ==\n 2',
        'claim "# is text in a name": 1 == 1 # and a comment here',
        'let f(i, A) = L[i + 1] * A\nclaim "arguments": f(1, R[1]) == L[2] * R[1]',
        'let on2(G) = G[2]\nlet U = RZ(pi)\nclaim "gates as arguments": on2(U) ~ on2(Z)',
        'symbol i\nlet f(i) = L[i]\nclaim "an argument hides a symbol": f(2) == L[2]',
        'let order = L[1]\nlet Id = 1\nclaim "newer names yield": order^2 == Id',
        'let thence = 1\nlet letter = 2\nclaim "keywords end at a word": thence then letter == 2',
        'let rows = [[0, 1], [1, 0],]\nclaim "lists": matrix(rows)[2] == X[2]',
        'claim "encoding may come late": X[1] == Xw[1] * Xw[3]\nencoding parity',
        "symbol theta\nclaim “pasted”: cos(θ − π) × g[1]† · 2\u00a0∼ −cos(theta) * gd[1]",
    ],
)
def test_the_language(text):
    assert holds(text)


def test_the_starter_verifies(tmp_path):
    assert fc.verify_files(fc.write_starter(tmp_path / "mine").path)


def test_definitions_are_open_to_python(tmp_path):
    path = tmp_path / "a.pulse"
    path.write_text("wires 2\nsymbol gain\nlet A = gain * L[1]\nlet f(w) = R[w]\n")
    assert set(fc.load_program(path).definitions) == {"gain", "A"}
    expression, encoding = fc.parse_expression("A * f(2)", file=path)
    fc.assert_equal(expression, fc.symbols("gain")[0] * fc.L[1] * fc.R[2], encoding=encoding)


LEAVES = re.findall(r"\S+", "L[1] R[2] g[1] Zw[2] H[1] CZ[1,2] a s I pi 0 1 2 -1 0.5 L f")
FORMS = [
    *(f"({{}}){sign}({{}})" for sign in ("+", "-", "*", "/", "^", "then")),
    *(f"{name}({{}})" for name in ("pulse", "exp", "sqrt", "cos", "dag", "f", "is_reachable")),
    *("braid({},{})", "project({},{})", "when(s,{},{})", "is_clifford([{}])", "L[{}]", "[{},{}]"),
    *("RX({})[1]", "matrix([[{},0],[{},1]])[2]"),
]
TOKENS = [*LEAVES, *"+-*/^())[],†~:=#\n", "==", "then", "let", "claim", '"x"', "pulse(", "RX("]


def expressions():
    return st.recursive(
        st.sampled_from(LEAVES),
        lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
        max_leaves=6,
    )


@settings(max_examples=5 * settings().max_examples)
@given(
    st.one_of(
        st.text(max_size=30),
        st.lists(st.sampled_from(TOKENS), max_size=12).map(" ".join),
        st.builds("{} {} {}".format, expressions(), st.sampled_from(["==", "~"]), expressions()),
        expressions().map(lambda text: f"{text} ~ {text}"),
    )
)
def test_any_text_gives_verdicts_or_a_located_error(text):
    program = f'wires 3\nsymbol a\noutcome s\nlet f(x) = x * x\nclaim "x": {text}'
    try:
        report = fc.verify_text(program, max_steps=50_000)
    except fc.InputError as error:
        assert 4 <= error.location.line <= program.count("\n") + 1  # noqa: PT017
        assert error.remedy  # noqa: PT017
    else:
        assert report.to_dict()["claims"][0]["verdict"] in str(report)
