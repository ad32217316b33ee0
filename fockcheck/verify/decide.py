"""The verdict on one claim: every branch of its outcomes, within a limit on the work."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fockcheck.algebra.assumptions import assumed_domain
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Operand, merge_facts
from fockcheck.algebra.registers import space_for
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.printing import to_sympy
from fockcheck.algebra.scalars.ring import ZERO, Scalar, rational, total
from fockcheck.algebra.scalars.zero import is_zero
from fockcheck.limits import LimitError, work_limit
from fockcheck.verify.diagnosis import describe_scalar
from fockcheck.verify.measurement import find_correction, follow_branch
from fockcheck.verify.routes import Route, decide_sides, decide_statement, while_affordable
from fockcheck.verify.statement import Decision, Statement, multiply_out, undecided
from fockcheck.verify.verdict import Branch, Verdict, values_text
from meanfield.errors import InputError

MAX_OUTCOMES = 10


class _Explored(NamedTuple):
    """A branch; `decision` is None if it cannot occur, and `weight` is its raw probability."""

    outcomes: dict[str, int]
    decision: Decision | None
    weight: Scalar = ZERO
    correction: str | None = None


def decide(
    left: Expression,
    relation: str,
    right: Expression,
    code: Encoding,
    *,
    nonzero: Sequence[Operand],
    max_steps: int,
    route: Route = "auto",
) -> Verdict:
    facts = merge_facts([left.facts, right.facts])
    outcomes = sorted(v for v in facts.variables if v.is_outcome)
    try:
        with work_limit(max_steps):
            space, assumed = space_for(facts, code), assumed_domain(nonzero)
            on_right = not left.facts.measures
            statement = Statement(left, relation, right, code, space, assumed, on_right)
            if outcomes or facts.measures:
                verdict = _join(list(_explore(statement, outcomes, route, max_steps)), statement)
            else:
                verdict = _verdict(decide_statement(statement, route, max_steps), relation)
    except LimitError as error:
        verdict = Verdict(
            "undecided", diagnosis=(f"beyond the limits: {error.cause}", error.remedy)
        )
    warnings = (f"warning: {warning}" for warning in sorted(facts.warnings))
    diagnosis = (*warnings, *verdict.diagnosis)
    return replace(verdict, diagnosis=diagnosis, space="code" if facts.names_gate else "manifold")


def _verdict(decision: Decision, relation: str) -> Verdict:
    notes, scalar = decision.notes, decision.scalar
    if scalar is not None and relation == "~":
        notes = (*while_affordable(map(describe_scalar, [scalar])), *notes)
    number = None if scalar is None else to_sympy(scalar)
    return Verdict(decision.status, number, decision.counterexample, notes)


def _explore(
    claim: Statement, outcomes: list[Variable], route: Route, max_steps: int
) -> Iterator[_Explored]:
    if len(outcomes) > MAX_OUTCOMES:
        cause = f"a claim has {MAX_OUTCOMES} outcomes at most; got {len(outcomes)}"
        raise LimitError(cause, "Split it into one claim for each stage.")
    for signs in itertools.product((1, -1), repeat=len(outcomes)):
        named = {outcome.name: sign for outcome, sign in zip(outcomes, signs, strict=True)}
        point = dict(zip(outcomes, map(rational, signs), strict=True))
        try:
            statement = replace(
                claim, left=assign(claim.left, point), right=assign(claim.right, point)
            )
        except ZeroDivisionError:
            cause = f"division by zero, or a zero pulse, on the branch {values_text(named)}"
            raise InputError(
                cause, "Treat it apart with when(s, A, B), outside any function."
            ) from None
        if claim.left.facts.measures or claim.right.facts.measures:
            yield _measured_branch(statement, named)
        else:
            yield _Explored(named, decide_statement(statement, route, max_steps))


def _measured_branch(statement: Statement, outcomes: dict[str, int]) -> _Explored:
    code, space = statement.code, statement.space
    sides = [multiply_out(side, code, space) for side in (statement.left, statement.right)]
    measured, other = sides[::-1] if statement.measures_on_right else sides
    is_possible, probability, _ = follow_branch(statement, {})
    if is_possible is None:
        note = "a sum that holds a measurement is zero here; take project(…) out of it as a factor"
        return _Explored(outcomes, undecided(note))
    if not is_possible:
        # It vanishes wherever it is defined; that it is defined everywhere still needs a proof.
        defined = statement.proved(None, measured.conditions)
        return _Explored(outcomes, None if defined.status == "proved" else defined)
    decision = decide_sides(statement, *sides)
    correction = None
    if decision.status == "refuted":
        correction = find_correction(measured.operator, other.operator, statement)
    return _Explored(outcomes, decision, probability, correction)


def _join(explored: list[_Explored], statement: Statement) -> Verdict:
    branches = tuple(_branches(explored)) if explored[0].outcomes else ()
    possible = [(branch.outcomes, branch.decision) for branch in explored if branch.decision]
    if not possible:
        note = "no branch can occur: a measurement annihilates every state, so nothing is proved"
        return Verdict("undecided", diagnosis=(note,), branches=branches)
    severity = ["refuted", "undecided", "proved"]
    outcomes, decision = min(possible, key=lambda pair: severity.index(pair[1].status))
    if decision.status == "proved":
        scalars = [other.scalar for _, other in possible]
        first = scalars[0]
        is_shared = first is not None and all(c is not None and is_zero(c - first) for c in scalars)
        notes = tuple(dict.fromkeys(note for _, other in possible for note in other.notes))
        scalar = to_sympy(first) if is_shared else None
        if not branches:
            return _verdict(decision, statement.relation)
        return Verdict("proved", scalar, diagnosis=notes, branches=branches)
    counterexample = decision.counterexample and replace(decision.counterexample, outcomes=outcomes)
    where = (f"on the branch {values_text(outcomes)}:",) if outcomes else ()
    return Verdict(decision.status, None, counterexample, (*where, *decision.notes), branches)


def _branches(explored: list[_Explored]) -> Iterator[Branch]:
    """Weights are shared out, so that a projection with a fixed result drops out."""
    whole = total(branch.weight for branch in explored)
    for outcomes, decision, weight, correction in explored:
        probability = None if is_zero(whole) else to_sympy(weight * inverse(whole))
        scalar = None if decision is None or decision.scalar is None else to_sympy(decision.scalar)
        yield Branch(
            outcomes, decision.status if decision else None, scalar, probability, correction
        )
