"""One case: ask fockcheck, and audit all that it answers. Only this and the tests import it."""

import re
from collections import Counter
from dataclasses import replace

from fockcheck import InputError, explain, parse_program, synthesize
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError
from fockcheck.verify.decide import decide
from tests.audit.answers import check_explanation, check_synthesis
from tests.audit.claim import ONE, Claim, FalseFactError
from tests.audit.diagnosis import UNDECIDED_REASONS
from tests.audit.refusals import check_refusal
from tests.audit.syntax import read_program
from tests.audit.verdicts import check_verdict


def ask(text, route="auto"):
    program = parse_program(text)
    (claim,) = program.claims
    return decide(
        claim.left,
        claim.relation,
        claim.right,
        program.encoding,
        nonzero=claim.nonzero,
        max_steps=DEFAULT_MAX_STEPS,
        route=route,
    )


def audit_verdict(text, verdict, route="auto"):
    """Returns counts of what was checked. Raises FalseFactError, with the verdict in its text."""
    program = read_program(text)

    def decide_variant(left, right, *, above="", audit=False):
        variant = f'{program.preamble}{above}claim "variant": {left} {program.relation} {right}'
        try:
            answer = ask(variant, route)
        except InputError as error:
            raise FalseFactError(f"this is refused: {error}") from None
        if audit and answer.verdict == "proved":
            audit_verdict(variant, answer, route)
        return answer

    claim = Claim.of(program)
    try:
        check_verdict(claim, verdict, decide_variant)
    except FalseFactError as error:
        raise FalseFactError(f"{error}\n{verdict}") from None
    return claim.counts


def audit_case(case):
    """Returns counts: of the verdict or refusal, and of what was checked."""
    try:
        verdict = ask(case.text, case.route)
    except LimitError:
        return Counter(["refused: limits"])
    except InputError as error:
        kind = check_refusal(Claim.of(read_program(case.text)), error.cause)
        return Counter([f"refused: {kind}"])
    counts = audit_verdict(case.text, verdict, case.route)
    counts[_kind_of(verdict)] += 1
    if case.extra:
        counts[_audit_extra(case)] += 1
    return counts


def _kind_of(verdict):
    if verdict.verdict != "undecided":
        return verdict.verdict
    for reason, pattern in UNDECIDED_REASONS.items():
        if any(re.fullmatch(pattern, line) for line in verdict.diagnosis):
            return f"undecided: {reason}"
    raise FalseFactError(f"undecided, with no reason:\n{verdict}")


def left_side_alone(text):
    """`explain` and `synthesize` take no assumptions."""
    return Claim.of(replace(read_program(text), nonzero=[])).changed(right=ONE)


def _audit_extra(case):
    claim = left_side_alone(case.text)
    if claim.branches[0]:
        return "left side: has outcomes"
    program = parse_program(case.text)
    target = program.claims[0].left
    options = {"on_code": case.extra == "on_code", "two_wires": case.extra == "two_wires"}
    try:
        if case.extra == "explain":
            answer = explain(target, encoding=program.encoding)
            check_explanation(claim, answer)
            return "left side: explained"
        answer = synthesize(target, encoding=program.encoding, **options)
        check_synthesis(claim, answer, **options)
        return f"left side: {'synthesized' if answer.reachable else 'out of reach'}"
    except FalseFactError as error:
        raise FalseFactError(f"{case.extra}: {error}\n{answer}") from None
    except LimitError as error:
        is_unproved = "was found, but not proved" in error.cause
        return f"left side: {'sequence not proved' if is_unproved else 'beyond the limits'}"
    except InputError as error:
        if re.search("parity encoding only|outside the code space", error.cause):
            return "left side: refused by design"
        return f"left side: refused, {check_refusal(claim, error.cause)}"
