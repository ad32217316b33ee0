"""The verdict on one claim, within a limit on the work, and the words that go with it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.assumptions import assumed_domain
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Operand, merge_facts
from fockcheck.algebra.registers import space_for
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.limits import LimitError, work_limit
from fockcheck.verify.branch_report import report_branches
from fockcheck.verify.branches import DecidedBranch, decide_branches, find_decisive_branch
from fockcheck.verify.diagnosis import describe_scalar, diagnose_refutation, leaves_code_space
from fockcheck.verify.evidence import Counterexample, values_text
from fockcheck.verify.hints import find_hints, suggest_assumption
from fockcheck.verify.routes import Route
from fockcheck.verify.sides import SideName
from fockcheck.verify.statement import Statement
from fockcheck.verify.verdict import Verdict

_STEPS_FOR_DIAGNOSIS = 100_000  # A choice: a tenth of the default limit for the verdict itself.

_LEAVES_ALIKE = "both sides leave the code space, in the same way"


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
    """Decide `left == right` or `left ~ right`. Past a limit, the verdict is "undecided"."""
    facts = merge_facts([left.facts, right.facts])
    try:
        with work_limit(max_steps):
            claim = Statement(
                left,
                relation,
                right,
                code,
                space=space_for(facts, code),
                assumed=assumed_domain(nonzero),
                measuring_side=_find_measuring_side(left, right),
            )
            branches = list(decide_branches(claim, route, max_steps))
            verdict = _give_verdict(claim, branches, max_steps)
    except LimitError as error:
        notes = f"beyond the limits: {error.cause}", error.remedy
        verdict = Verdict("undecided", diagnosis=notes)
    warnings = (f"warning: {warning}" for warning in sorted(facts.warnings))
    diagnosis = (*warnings, *verdict.diagnosis)
    return replace(verdict, diagnosis=diagnosis, space="code" if facts.names_gate else "manifold")


def _find_measuring_side(left: Expression, right: Expression) -> SideName | None:
    if left.facts.measures:
        return "left"
    return "right" if right.facts.measures else None


def _give_verdict(claim: Statement, branches: list[DecidedBranch], max_steps: int) -> Verdict:
    decisive = find_decisive_branch(branches)
    if decisive.decision.status == "proved":
        possible = [branch for branch in branches if branch.can_occur] or [decisive]
        scalar = _find_shared_scalar(possible)
        notes = _take_while_affordable(_describe_proof(possible))
    else:
        scalar = None
        notes = _describe_failure(claim, branches, decisive)
    report = report_branches(branches, max_steps)
    return Verdict(
        decisive.decision.status,
        scalar=None if scalar is None else to_sympy(scalar),
        counterexample=_report_counterexample(decisive),
        diagnosis=(*notes, *report.notes),
        branches=tuple(report.branches),
    )


def _take_while_affordable(notes: Iterable[str]) -> list[str]:
    """The notes that a generator yields before it runs out of steps. The verdict stands anyway."""
    kept = []
    with suppress(LimitError), work_limit(_STEPS_FOR_DIAGNOSIS):
        for note in notes:
            kept.append(note)
    return kept


def _find_shared_scalar(branches: list[DecidedBranch]) -> Scalar | None:
    first, *others = (branch.decision.scalar for branch in branches)
    is_shared = first is not None and all(c is not None and is_zero(c - first) for c in others)
    return first if is_shared else None


def _describe_proof(branches: list[DecidedBranch]) -> Iterator[str]:
    yield from dict.fromkeys(note for branch in branches for note in branch.decision.notes)
    first = branches[0]
    scalar = first.decision.scalar
    if scalar is not None and first.statement.relation == "~" and not first.outcomes:
        facts = first.statement.facts_with(*(first.decision.sides or ()))
        yield describe_scalar(scalar, first.statement.defined_domain(facts))
    for branch in branches:
        if branch.decision.sides and leaves_code_space(branch.statement, branch.decision.sides):
            yield _LEAVES_ALIKE
            break


def _describe_failure(
    claim: Statement, branches: list[DecidedBranch], decisive: DecidedBranch
) -> list[str]:
    """Why the claim is refuted or undecided, and what would make it hold."""
    decision = decisive.decision
    notes = [f"on the branch {values_text(decisive.outcomes)}:"] if decisive.outcomes else []
    notes += decision.notes
    if decision.status == "undecided":
        needed = (number for branch in branches for number in branch.decision.needed_nonzero)
        return notes + _take_while_affordable(suggest_assumption(claim, needed))
    if decision.sides:
        notes += _take_while_affordable(diagnose_refutation(decisive.statement, decision.sides))
    return notes + _take_while_affordable(find_hints(claim, decision.sides))


def _report_counterexample(branch: DecidedBranch) -> Counterexample | None:
    found = branch.decision.counterexample
    if found is None:
        return None
    # Two numbers differ on any state, so its images would tell nothing.
    image = None if branch.statement.compares_numbers else found.image
    return replace(found, outcomes=branch.outcomes, image=image)
