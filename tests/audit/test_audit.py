"""Random programs from the whole grammar: every printed fact holds for dense matrices.

`python -m tests.audit` runs many more, and `--seed` shows one.
"""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import settings

from fockcheck import explain, synthesize
from tests.audit.answers import check_explanation, check_synthesis
from tests.audit.arithmetic import UndefinedError
from tests.audit.claim import Claim, FalseFactError
from tests.audit.descriptions import check_exit
from tests.audit.generate import generate
from tests.audit.oracle import Oracle, register_for
from tests.audit.refusals import check_refusal
from tests.audit.run import ask, audit_case, audit_verdict, left_side_alone
from tests.audit.syntax import parse, read_program
from tests.dense import GATES, Wires

CLAIMS_PER_EXAMPLE = 4
HALF = sympy.Rational(1, 2)


def program(statement, wires=3):
    return f'wires {wires}\nsymbol a\noutcome s, t\nclaim "sample": {statement}'


def test_every_printed_fact_is_true():
    tally = Counter()
    count = CLAIMS_PER_EXAMPLE * settings().max_examples
    for seed in range(count):
        case = generate(random.Random(seed))
        try:
            tally += audit_case(case)
        except Exception as error:
            error.add_note(f"python -m tests.audit --seed {seed}\n{case.text}")
            raise
    assert min(tally["proved"], tally["refuted"]) > count / 4
    assert tally["points skipped"] < tally["points"] / 100


@pytest.mark.parametrize("encoding", ["parity", "tetron"])
def test_the_oracles_code_is_that_of_the_fock_states(encoding):
    code = register_for(4, encoding).code
    np.testing.assert_allclose(code / code[:, 0].sum(), Wires(4).code(encoding), atol=1e-12)


def test_the_oracle_reads_the_papers_hadamard():
    register = register_for(3, "parity")
    sequence = Oracle(register).matrix(parse("pulse(R[2]) then pulse(L[2] + L[3])"), {})
    wanted = 1j * np.kron(np.eye(2), GATES["H"])
    np.testing.assert_allclose(register.logical(sequence), wanted, atol=1e-12)


def test_the_oracle_knows_cuts_and_hidden_zeros():
    oracle = Oracle(register_for(1, "parity"))
    assert oracle.number(parse("sqrt(exp(-I*pi))"), {}) == 1j
    with pytest.raises(UndefinedError):
        oracle.number(parse("1/(exp(4*cos(pi/5) - 1) - exp(sqrt(5)))"), {})


def fields(**changes):
    return lambda verdict: replace(verdict, **changes)


def says(*lines):
    return fields(diagnosis=lines)


def witness(**changes):
    return lambda verdict: replace(
        verdict, counterexample=replace(verdict.counterexample, **changes)
    )


def last_branch(**changes):
    return lambda verdict: replace(
        verdict, branches=(*verdict.branches[:-1], replace(verdict.branches[-1], **changes))
    )


def with_sides_exchanged(verdict):
    image = verdict.counterexample.image
    return witness(image=replace(image, left=image.right, right=image.left))(verdict)


PROVED = fields(verdict="proved", counterexample=None, diagnosis=())
RESET = "project(Z[1], s) ~ project(Z[1], 1) * when(s, 1, X[1])"
DIVIDES = "L[1]/(a - 1) ~ L[1]"
REVERSED = "hint: it holds with the right side's {} in reversed order{}"
CORRUPTIONS = [
    ("H[1] ~ X[1]", PROVED, "it is false"),
    ("a*L[1] ~ L[1]", PROVED, "it is false"),
    ("L[1]/a == L[1]/a", PROVED, "undefined"),
    ("L[1] then H[1] then L[1] ~ H[1]", PROVED, "it is false"),
    ("X[1]*Y[1] ~ Z[1]", fields(scalar=-sympy.I), "the scalar is not"),
    ("X[1]*Y[1] ~ Z[1]", fields(space="manifold"), "the space"),
    ("2*X[1] ~ X[1]", says("scalar 2: a phase"), "is not 1"),
    ("-X[1] ~ X[1]", says("scalar -1: not a phase; a normalisation by 1 is missing"), "is 1"),
    ("2*X[1] ~ X[1]", says("scalar 2: not a phase; a normalisation by 4 is missing"), "modulus"),
    ("X[1] == X[1]", says("both sides leave the code space, in the same way"), "they do not"),
    ("X[1] == X[1]", says("all is well"), "does not know"),
    ("Z[1] == Id[1]", witness(state="|00>", image=None), "agree"),
    ("RZ(a)[1] == Id[1]", witness(symbols={"a": 4 * sympy.pi}, image=None), "agree"),
    ("H[1] == X[1]", with_sides_exchanged, "images are wrong"),
    ("S[1] == X[1]", says("the left side is Sdg[1]"), "it is not"),
    ("S[1] == X[1]", says("left - right = X[1] + … (2 more terms)"), "it is not"),
    ("S[1] == X[1]", says("the left side leaves the code space: odd number of pulses"), "leave"),
    (
        "1 + L[1] == X[1]",
        says("the left side leaves the code space: it flips the total parity"),
        "sectors",
    ),
    (
        "X[1]*Z[1] == H[1]*S[1]",
        says(REVERSED.format("factors", "; A * B is B then A")),
        "it does not",
    ),
    (
        "CX[1,2] == -CX[2,1]",
        says(REVERSED.format("qubits", " (2, 1 for 1, 2); qubit 1 is most significant")),
        "it does not",
    ),
    (
        "S[1] ~ T[1]",
        says("hint: the left side is the inverse of the right, up to a scalar"),
        "it does not",
    ),
    (
        "S[1] ~ T[1]",
        says("hint: the left side is the complex conjugate of the right, up to a scalar"),
        "it is not",
    ),
    (DIVIDES, says("it divides by a - 1, which is zero at a = 0"), "it is not"),
    (DIVIDES, says("it holds elsewhere; to say so, write above it: assume a != 0"), "then it is"),
    (RESET, last_branch(correction="Z[1]"), "does not mend"),
    (RESET, last_branch(probability=HALF / 2), "has probability 0.5"),
    (RESET, last_branch(unmeasured=("s",)), "s is measured"),
    (RESET, says("probabilities are conditional"), "add up to 1"),
    ("project(Z[1], s) ~ project(Z[1], s)", last_branch(verdict=None), "it can occur"),
    ("project(Z[1], s) ~ project(Z[1], s)", last_branch(scalar=HALF), "the scalar is not"),
]


@pytest.mark.parametrize(("statement", "corrupt", "complaint"), CORRUPTIONS)
def test_a_corrupted_verdict_is_caught(statement, corrupt, complaint):
    text = program(statement)
    verdict = ask(text)
    audit_verdict(text, verdict)
    with pytest.raises(FalseFactError, match=complaint):
        audit_verdict(text, corrupt(verdict))


@pytest.mark.parametrize(
    "changes",
    [
        {"summary": "This is X[2]."},
        {"scalar": sympy.Integer(1)},
        {"operator": "L[2]*R[2]"},
        {"matrix": sympy.eye(4)},
        {"majoranas": {"L[2]": "L[2]"}},
        {"notes": ("It is no multiple of a unitary on the wires.",)},
    ],
)
def test_a_corrupted_explanation_is_caught(changes):
    sequence = "pulse(R[2]) then pulse(L[2] + L[3])"
    claim = left_side_alone(program(f"{sequence} == 1"))
    explanation = explain(sequence, wires=3)
    check_explanation(claim, explanation)
    with pytest.raises(FalseFactError):
        check_explanation(claim, replace(explanation, **changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"reachable": False, "sequence": None},
        {"sequence": "pulse(R[2]) then pulse(L[2] - L[3])"},
        {"scalar": sympy.Integer(1)},
        {
            "sequence": "pulse(L[1]) then pulse(L[1]) then pulse(R[2]) then pulse(L[2] + L[3])",
            "pulses": 4,
            "lower_bound": 4,
            "scalar": sympy.I,
        },
    ],
)
def test_a_corrupted_synthesis_is_caught(changes):
    claim = left_side_alone(program("H[2] == 1"))
    synthesis = synthesize("H[2]", wires=3)
    check_synthesis(claim, synthesis, on_code=False, two_wires=False)
    with pytest.raises(FalseFactError):
        check_synthesis(claim, replace(synthesis, **changes), on_code=False, two_wires=False)


def test_a_needless_refusal_is_caught():
    claim = Claim.of(read_program(program("L[1]/(1 - sqrt(2)) ~ L[1]")))
    with pytest.raises(FalseFactError):
        check_refusal(claim, "division by zero")


def test_a_side_that_vanishes_at_one_value_reaches_no_sector_there():
    """At a = 0 the two projectors annihilate the code, and leave only rounding."""
    stabilizers = "I*L[2]*L[3]*R[3], L[1]*L[2]*R[2]*L[3]"
    text = f"""wires 3
encoding custom(stabilizers = [{stabilizers}], x = [-I*R[1]*L[2]*R[2]], z = [R[1]*L[2]*R[2]*R[3]])
symbol a
claim "c": Yw[1] * project(X[1], -1) * project(cos(a)*X[1] + sin(a)*Y[1], 1) ~ X[1]
"""
    claim = Claim.of(read_program(text))
    claim.points = [{"a": 0}, {"a": 1}]
    check_exit(claim, ": it flips stabilizer 1", claim.left, [{}])
    with pytest.raises(FalseFactError):
        check_exit(claim, ": it flips stabilizer 2", claim.left, [{}])
