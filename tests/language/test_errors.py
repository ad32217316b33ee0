"""Bad programs: each error has its line and column, its cause and a remedy."""

import pytest

from fockcheck import InputError, verify_text

HEADER = "wires 3\nsymbol a\noutcome s\n"

# ¦ marks where the caret must stand.
CASES = [
    ('claim "x": L[1] + ¦* L[2] == 1', "unexpected '*'", "operator or a number"),
    ('claim "x": L[1] ¦L[2] == 1', "unexpected 'L'", "Put * or then"),
    ('claim "x": 1 == pulse¦(L[1]\nclaim "y": 1 == 1', "never closed", "Close it"),
    ('claim "x": L[1]¦) == 1', "unexpected ')'", "Remove it"),
    ('claim "x": L[1] ¦= 1', "unexpected '='", "== or ~"),
    ('claim "x": L[1]¦\n', "end of the line", "== or ~"),
    ('claim "x": L[1] == 1 ¦== 1', "unexpected '=='", "once"),
    ('claim "x": L[1] == L[1] then¦', "stops after 'then'", "operator or a number"),
    ('claim "x": L[1]¦**2 == 1', "unexpected character '*'", "^"),
    ('claim "x": L[1]¦² == 1', "SUPERSCRIPT TWO", "^"),
    ("claim ¦L[1] == 1", "unexpected 'L'", 'claim "name"'),
    ('claim ¦"x: L[1] == 1', "unexpected character", "second double quote"),
    ('claim "x" ¦L[1] == 1', "unexpected 'L'", "colon"),
    ("let A = L[1]\n¦then L[2]", "unexpected 'then'", "end that line"),
    ('¦prove "x": 1 == 1', "unexpected 'prove'", "starts with"),
    ("let ¦then = 1", "unexpected 'then'", "keyword"),
    ('claim "x": ¦puls(L[1]) == 1', "unknown name puls", "Did you mean pulse?"),
    ('claim "x": ¦i * L[1] == 1', "unknown name i", "Did you mean I?"),
    ("let f(k) = ¦Q[k]", "unknown name Q", "let Q"),
    ('claim "x": ¦__import__(1) == 1', "unknown name", "let"),
    ('claim "x": L[¦4] == 1', "no wire 4", "1 to 3"),
    ('claim "x": L[¦0] == 1', "no wire 0", "1 to 3"),
    ('claim "x": L[¦3/2] == 1', "no wire 3/2", "1 to 3"),
    ('claim "x": L[¦a] == 1', "plain rational", "1 to 3"),
    ('claim "x": H[¦3] ~ 1', "no qubit 3", "Xw"),
    ('let f(k) = L[¦k + 1]\nclaim "x": f(3) == 1', "no wire 4 (in f, called on line 5)", "1 to 3"),
    ('claim "x": ¦CX[1,1] ~ 1', "2 different qubits", "CX[1,2]"),
    ('claim "x": ¦H ~ 1', "H needs its qubit", "H[1]"),
    ('claim "x": ¦RZ[1] ~ 1', "takes no wire or qubit", "( )"),
    ('claim "x": ¦L(1) ~ 1', "not a function", "square brackets"),
    ('claim "x": ¦braid(L[1]) ~ 1', "takes 2 arguments; got 1", "braid(a, b)"),
    ("let A = L[1] * ¦A", "recursive", "A^n"),
    ("let f(k) = ¦f(k - 1)", "recursive", "A^n"),
    ("let A = ¦B\nlet B = A", "before its definition on line 5", "recursive"),
    ("let A = 1\nlet ¦A = 2", "already defined, on line 4", "another name"),
    ("symbol ¦pi", "built-in", "another"),
    ("let f(k, ¦k) = 1", "cannot name this argument", "another name"),
    ("¦wires 4", "already given, on line 1", "Keep one"),
    ("encoding ¦steane", "unknown encoding", "parity, tetron"),
    ("encoding ¦tetron", "two wires each", "even number"),
    ('claim "x": ¦pulse(L[1] - L[1]) ~ 1', "pulse is zero", "real combination"),
    ('claim "x": ¦pulse((sin(a)^2 + cos(a)^2 - 1)*L[1]) ~ 1', "pulse is zero", "real combination"),
    ('claim "x": ¦pulse(g[1]) ~ 1', "stay entangled", "dag(z)"),
    ('claim "x": ¦pulse(L[1] + I*a*R[2]) ~ 1', "stay entangled", "real combination"),
    ('claim "x": ¦pulse(g[1] - gd[1]) ~ 1', "real combination", "pulse(R[1])"),
    ('claim "x": ¦pulse(sqrt(a)*L[1] + R[1]) ~ 1', "no pulse does that", "real combination"),
    ('claim "x": ¦pulse(L[1] + Zw[1]) ~ 1', "flips the parity", "several pulses"),
    ('claim "x": ¦braid(L[1], L[1]) ~ 1', "two different Majoranas", "braid(L[1], R[1])"),
    ('claim "x": ¦braid(2*L[1], R[1]) ~ 1', "square to 1", "braid(L[1], R[1])"),
    ('claim "x": L[1] / ¦0 ~ 1', "division by zero", "not zero"),
    ('claim "x": 1 / (¦sqrt(2 + sqrt(2)) - 2*cos(pi/8)) ~ 1', "division by zero", "not zero"),
    ('claim "x": ¦0^-1 ~ 1', "division by zero", "not zero"),
    ('claim "x": ¦g[1]^-1 ~ 1', "no inverse", "not negative"),
    ('claim "x": 1 / ¦L[1] ~ 1', "divisor must be a number", "B^-1"),
    ('claim "x": ¦sqrt(L[1]) ~ 1', "must be a number", "exp"),
    ('claim "x": ¦L[1]^a ~ 1', "exponent", "exp"),
    ('claim "x": ¦exp(Zw[1] + Zw[2]) ~ 1', "square is a scalar", "product"),
    ('claim "x": ¦exp(Z[1] + Z[2]) ~ 1', "square is a scalar", "product"),
    ('claim "x": ¦project(L[1]*R[1], s) ~ 1', "Hermitian", "factor I"),
    ('claim "x": ¦project(2*Z[1], s) ~ 1', "square to 1", "factor I"),
    ('claim "x": ¦when(a, 1, 1) ~ 1', "+1 or -1", "outcome"),
    ('¦claim "x": 1/(1 + s) ~ 1', "on the branch s = -1", "when"),
    ('claim "x": ¦matrix([[1, 0], [0]])[1] ~ 1', "square", "list of rows"),
    ('claim "x": ¦matrix([[L[1], 0], [0, 1]])[1] ~ 1', "must be a number", "number"),
    ('claim "x": ¦[1] ~ 1', "list cannot stand here", "matrix"),
    ("¦assume a != a", "no values", "slip"),
    ('claim "x": ¦1e99999 == 1', "digits at most", "symbol"),
    ('claim "x": ¦9^9^9 == 1', "steps", "--max-steps"),
    (f'claim "x": {"(" * 60}¦(1{")" * 61} == 1', "nest 60 deep", "let"),
]


@pytest.mark.parametrize(("text", "cause", "remedy"), CASES)
def test_the_error_points_at_the_fault(text, cause, remedy):
    before = (HEADER + text).partition("¦")[0].split("\n")
    with pytest.raises(InputError) as caught:
        verify_text(HEADER + text.replace("¦", ""))
    error = caught.value
    assert cause in error.cause
    assert remedy in error.remedy
    assert (error.location.line, error.location.column) == (len(before), len(before[-1]) + 1)
    assert "^" in str(error).split("\n")[2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "there is no claim"),
        ("# nothing\n", "there is no claim"),
        ("wires 3\nlet A = L[1]\n", "there is no claim"),
        ('claim "x": 1 == 1', "number of wires is missing"),
        ('wires 0\nclaim "x": 1 == 1', "from 1 to 1000"),
        ('wires 1e9\nclaim "x": 1 == 1', "from 1 to 1000"),
        ('wires 2.5\nclaim "x": 1 == 1', "whole number"),
        (f'wires 1\nclaim "x": {"-" * 5000}1 == 1', "nested too deeply"),
    ],
)
def test_a_program_that_proves_nothing_is_no_success(text, cause):
    with pytest.raises(InputError, match=cause):
        verify_text(text)


def test_definitions_nest_a_hundred_deep_and_no_depth_is_a_crash():
    def verdict(depth):
        lets = "".join(f"let a{k + 1} = (a{k} + 1) * L[1]\n" for k in range(depth))
        return verify_text(f'wires 1\nlet a0 = 1\n{lets}claim "x": a{depth} == 1').claims[0]

    assert verdict(100).verdict == "refuted"
    assert "nested too deeply" in verdict(1500).diagnosis[0]


def test_definitions_that_double_are_stopped():
    lets = "".join(f"let f{k + 1}(x) = f{k}(x) * f{k}(x)\n" for k in range(60))
    with pytest.raises(InputError, match="more than 5,000 steps"):
        verify_text(f'wires 1\nlet f0(x) = x\n{lets}claim "x": f60(L[1]) == 1', max_steps=5000)
