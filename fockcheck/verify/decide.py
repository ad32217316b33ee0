"""The verdict on one claim, within a limit on the work, and the words that go with it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.assumptions import assumed_domain
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Operand, merge_facts
from fockcheck.algebra.registers import space_for
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.printing import to_sympy
from fockcheck.algebra.scalars.ring import Scalar, variables_of
from fockcheck.limits import LimitError, work_limit
from fockcheck.verify.branches import Explored, explore, find_decisive_branch
from fockcheck.verify.corrections import find_correction
from fockcheck.verify.diagnosis import describe_scalar, diagnose_refutation, leaves_code_space
from fockcheck.verify.hints import find_hints, suggest_assumption
from fockcheck.verify.probability import find_probabilities, weigh_branch
from fockcheck.verify.routes import Route
from fockcheck.verify.statement import Statement
from fockcheck.verify.verdict import Branch, Verdict, values_text

_STEPS_FOR_DIAGNOSIS = 100_000

_LEAVES_ALIKE = "both sides leave the code space, in the same way"
_CONDITIONAL = (
    "probabilities are conditional on passing each projection with a fixed result, "
    "and each other step that is not unitary"
)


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
    measuring = (place for place, side in enumerate((left, right)) if side.facts.measures)
    try:
        with work_limit(max_steps):
            space, assumed = space_for(facts, code), assumed_domain(nonzero)
            claim = Statement(left, relation, right, code, space, assumed, next(measuring, None))
            verdict = _verdict(claim, list(explore(claim, route, max_steps)), max_steps)
    except LimitError as error:
        notes = f"beyond the limits: {error.cause}", error.remedy
        verdict = Verdict("undecided", diagnosis=notes)
    warnings = (f"warning: {warning}" for warning in sorted(facts.warnings))
    diagnosis = (*warnings, *verdict.diagnosis)
    return replace(verdict, diagnosis=diagnosis, space="code" if facts.names_gate else "manifold")


def _verdict(claim: Statement, explored: list[Explored], max_steps: int) -> Verdict:
    decisive = find_decisive_branch(explored)
    decision, outcomes = decisive.decision, decisive.outcomes
    scalar, counterexample = None, decision.counterexample
    if decision.status == "proved":
        possible = [branch for branch in explored if branch.is_possible] or [decisive]
        scalar = _shared_scalar(possible)
        notes = _while_affordable(_describe_proof(possible))
    else:
        notes = [f"on the branch {values_text(outcomes)}:"] if outcomes else []
        notes += decision.notes
        if decision.status == "refuted" and decision.sides:
            notes += _while_affordable(diagnose_refutation(decisive.statement, *decision.sides))
        notes += _while_affordable(_suggest(claim, explored, decisive))
    if counterexample is not None:
        counterexample = replace(counterexample, outcomes=outcomes)
        if decisive.statement.compares_numbers:
            counterexample = replace(counterexample, image=None)
    branches: list[Branch] = []
    if explored[0].outcomes:
        branches, is_conditional = _report_branches(explored, max_steps)
        notes += [_CONDITIONAL] if is_conditional else []
    number = None if scalar is None else to_sympy(scalar)
    return Verdict(decision.status, number, counterexample, tuple(notes), tuple(branches))


def _while_affordable(notes: Iterable[str]) -> list[str]:
    """A verdict stands even if putting it into words takes too long."""
    kept = []
    with suppress(LimitError), work_limit(_STEPS_FOR_DIAGNOSIS):
        for note in notes:
            kept.append(note)
    return kept


def _shared_scalar(branches: list[Explored]) -> Scalar | None:
    first, *others = (branch.decision.scalar for branch in branches)
    is_shared = first is not None and all(c is not None and is_zero(c - first) for c in others)
    return first if is_shared else None


def _describe_proof(branches: list[Explored]) -> Iterator[str]:
    yield from dict.fromkeys(note for branch in branches for note in branch.decision.notes)
    outcomes, _, statement, decision, _ = branches[0]
    if decision.scalar is not None and statement.relation == "~" and not outcomes:
        facts = statement.facts_with(*decision.sides or ())
        yield describe_scalar(decision.scalar, statement.domain(facts))
    for branch in branches:
        if branch.decision.sides and leaves_code_space(branch.statement, *branch.decision.sides):
            yield _LEAVES_ALIKE
            break


def _suggest(claim: Statement, explored: list[Explored], decisive: Explored) -> Iterator[str]:
    if decisive.decision.status == "refuted":
        return find_hints(claim, decisive.decision.sides)
    needs = itertools.chain.from_iterable(branch.decision.needs for branch in explored)
    return suggest_assumption(claim, needs)


def _report_branches(explored: list[Explored], max_steps: int) -> tuple[list[Branch], bool]:
    """Each with its probability and correction, as far as the limit allows those to be found."""
    branches = []
    for outcomes, _, _, decision, is_possible in explored:
        scalar = decision.scalar if is_possible else None
        status = decision.status if is_possible else None
        branches.append(Branch(outcomes, status, None if scalar is None else to_sympy(scalar)))
    is_conditional = False
    if explored[0].statement.measuring_side is not None:
        with suppress(LimitError, ZeroDivisionError), work_limit(max_steps):
            branches, is_conditional = _with_probabilities(branches, explored)
        with suppress(LimitError), work_limit(max_steps):
            for place, (_, _, statement, decision, _) in enumerate(explored):
                if decision.status == "refuted" and decision.sides:
                    correction = find_correction(statement, decision.sides)
                    branches[place] = replace(branches[place], correction=correction)
    return branches, is_conditional


def _with_probabilities(
    branches: list[Branch], explored: list[Explored]
) -> tuple[list[Branch], bool]:
    events = []
    for _, _, statement, decision, _ in explored:
        assert decision.sides is not None
        if (event := weigh_branch(statement, decision.sides)) is None:
            return branches, False
        events.append(event)
    if (found := find_probabilities(events, [branch.point for branch in explored])) is None:
        return branches, False
    probabilities, is_conditional = found
    by_signs = {
        tuple(branch.outcomes.values()): probability
        for branch, probability in zip(branches, probabilities, strict=True)
    }
    weighed = []
    for branch, event, probability in zip(branches, events, probabilities, strict=True):
        measured = {outcome.name for outcome in variables_of(event.measured)}
        unmeasured = tuple(
            name
            for name in branch.outcomes
            if name not in measured and is_zero(probability - by_signs[_flipped(branch, name)])
        )
        weighed.append(replace(branch, probability=to_sympy(probability), unmeasured=unmeasured))
    return weighed, is_conditional


def _flipped(branch: Branch, name: str) -> tuple[int, ...]:
    return tuple(-sign if other == name else sign for other, sign in branch.outcomes.items())
