"""Deciding a claim on each branch of its outcomes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fockcheck.algebra.expression import Measurement
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.ring import ONE, rational
from fockcheck.algebra.scalars.substitution import Point
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.measurement import find_annihilating_step
from fockcheck.verify.routes import Route, decide_statement
from fockcheck.verify.statement import Decision, Statement, undecided
from fockcheck.verify.verdict import values_text
from meanfield.support.errors import InputError

MAX_OUTCOMES = 10

_SEVERITY = ("refuted", "undecided", "proved")
_NO_BRANCH = "no branch can occur: a measurement annihilates every state, so nothing is proved"
_ZERO_SUM = "a sum that holds a measurement is zero here; take project(…) out of it as a factor"


class Explored(NamedTuple):
    """One choice of the outcomes. If it cannot occur, `decision` says only that the side is 0."""

    outcomes: dict[str, int]
    point: Point
    statement: Statement
    decision: Decision
    is_possible: bool = True


def explore(claim: Statement, route: Route, max_steps: int) -> Iterator[Explored]:
    """Every branch; a claim with no outcome has one."""
    outcomes = sorted(v for v in claim.facts.variables if v.is_outcome)
    if len(outcomes) > MAX_OUTCOMES:
        cause = f"a claim has {MAX_OUTCOMES} outcomes at most; got {len(outcomes)}"
        raise LimitError(cause, "Split it into one claim for each stage.")
    for signs in itertools.product((1, -1), repeat=len(outcomes)):
        named = {outcome.name: sign for outcome, sign in zip(outcomes, signs, strict=True)}
        point = dict(zip(outcomes, map(rational, signs), strict=True))
        try:
            branch = replace(
                claim, left=assign(claim.left, point), right=assign(claim.right, point)
            )
        except ZeroDivisionError:
            cause = f"division by zero, or a zero pulse, on the branch {values_text(named)}"
            remedy = "Treat it apart with when(s, A, B), outside any function."
            raise InputError(cause, remedy) from None
        if branch.measuring_side is None:
            yield Explored(named, point, branch, decide_statement(branch, route, max_steps))
        else:
            yield Explored(named, point, branch, *_decide_measured(branch))


def _decide_measured(branch: Statement) -> tuple[Decision, bool]:
    """The decision, and whether the branch may occur."""
    assert branch.measuring_side is not None
    sides = branch.multiply_out()
    measured = sides[branch.measuring_side]
    step = None if measured.operator.terms else find_annihilating_step(branch)
    if step is None or not step.facts.measures:
        return decide_by_product(branch, *sides), True
    if not isinstance(step, Measurement):
        return undecided(_ZERO_SUM)._replace(sides=sides), True
    # It vanishes wherever it is defined; that it is defined everywhere still needs a proof.
    vanishing = branch.proved(ONE, measured.facts)._replace(sides=sides)
    return vanishing, vanishing.status != "proved"


def find_decisive_branch(explored: list[Explored]) -> Explored:
    """The first branch with the worst decision, which is the claim's."""
    if possible := [branch for branch in explored if branch.is_possible]:
        return min(possible, key=lambda branch: _SEVERITY.index(branch.decision.status))
    # No claim is proved for want of a branch, but P₊·P₋ == 0 is an identity in its own right.
    first = explored[0]
    if first.statement.relation == "==" or not first.outcomes:
        identities = [_as_identity(branch) for branch in explored]
        if all(identity.decision.status == "proved" for identity in identities):
            return identities[0]
    return first._replace(outcomes={}, decision=undecided(_NO_BRANCH))


def _as_identity(branch: Explored) -> Explored:
    assert branch.decision.sides is not None
    statement = replace(branch.statement, measuring_side=None, is_proof_only=True)
    decision = decide_by_product(statement, *branch.decision.sides)
    return branch._replace(statement=statement, decision=decision)


def is_proved(claim: Statement) -> bool:
    """Whether the verifier proves the whole claim. Every hint passes through here."""
    explored = []
    for branch in explore(replace(claim, is_proof_only=True), "auto", DEFAULT_MAX_STEPS):
        if branch.decision.status != "proved":
            return False
        explored.append(branch)
    return find_decisive_branch(explored).decision.status == "proved"
