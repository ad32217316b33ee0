"""What is reported of each decided branch: its verdict, scalar, probability and correction."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import variables_of
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.limits import LimitError, work_limit
from fockcheck.verify.branches import DecidedBranch
from fockcheck.verify.corrections import find_correction
from fockcheck.verify.evidence import Branch
from fockcheck.verify.probability import find_probabilities, weigh_branch

_CONDITIONAL = (
    "probabilities are conditional on passing each projection with a fixed result, "
    "and each other step that is not unitary"
)


class BranchReport(NamedTuple):
    branches: list[Branch]
    notes: tuple[str, ...] = ()


def report_branches(decided: list[DecidedBranch], max_steps: int) -> BranchReport:
    """The branches of a claim with outcomes; none for another.

    The probabilities get `max_steps` of their own, and so do the corrections. What is not found
    within those is left out. Both start from the sides that were multiplied out for the verdict.
    """
    if not decided[0].outcomes:
        return BranchReport([])
    report = BranchReport([_report_decision(branch) for branch in decided])
    if decided[0].statement.measuring_side is None:
        return report
    with suppress(LimitError, ZeroDivisionError), work_limit(max_steps):
        report = _add_probabilities(report.branches, decided)
    with suppress(LimitError), work_limit(max_steps):
        for place, branch in enumerate(decided):
            if branch.decision.status == "refuted" and branch.decision.sides:
                correction = find_correction(branch.statement, branch.decision.sides)
                report.branches[place] = replace(report.branches[place], correction=correction)
    return report


def _report_decision(branch: DecidedBranch) -> Branch:
    if not branch.can_occur:
        return Branch(branch.outcomes, verdict=None)
    scalar = None if branch.decision.scalar is None else to_sympy(branch.decision.scalar)
    return Branch(branch.outcomes, branch.decision.status, scalar)


def _add_probabilities(branches: list[Branch], decided: list[DecidedBranch]) -> BranchReport:
    """Either every branch gets its probability, or none does."""
    events = []
    for source in decided:
        assert source.decision.sides is not None, "a measuring branch is always multiplied out"
        event = weigh_branch(source.statement, source.decision.sides)
        if event is None:
            return BranchReport(branches)
        events.append(event)
    distribution = find_probabilities(events, [source.point for source in decided])
    if distribution is None:
        return BranchReport(branches)
    by_signs = {
        tuple(branch.outcomes.values()): probability
        for branch, probability in zip(branches, distribution.probabilities, strict=True)
    }
    weighed = []
    for branch, event, probability in zip(
        branches, events, distribution.probabilities, strict=True
    ):
        measured = {outcome.name for outcome in variables_of(event.measured)}
        unmeasured = tuple(
            name
            for name in branch.outcomes
            if name not in measured and is_zero(probability - by_signs[_flip_sign(branch, name)])
        )
        weighed.append(replace(branch, probability=to_sympy(probability), unmeasured=unmeasured))
    return BranchReport(weighed, (_CONDITIONAL,) if distribution.is_conditional else ())


def _flip_sign(branch: Branch, name: str) -> tuple[int, ...]:
    """The signs of the branch that differs from this one in the outcome of that name alone."""
    return tuple(-sign if other == name else sign for other, sign in branch.outcomes.items())
