"""Deciding a claim on each branch: each choice of +1 or −1 for all its outcomes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fockcheck.algebra.expression import Projection
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.ring import ONE, rational
from fockcheck.algebra.scalars.substitution import Point
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.evidence import values_text
from fockcheck.verify.measurement import find_annihilating_step
from fockcheck.verify.routes import Route, decide_statement
from fockcheck.verify.statement import Decision, Statement, undecided
from meanfield.support.errors import InputError

MAX_OUTCOMES = 10  # The 2^outcomes branches are decided one by one.

_WORST_FIRST = ("refuted", "undecided", "proved")
_NO_BRANCH = "no branch can occur: a measurement annihilates every state, so nothing is proved"
_ZERO_SUM = "a sum that holds a measurement is zero here; take project(…) out of it as a factor"


class DecidedBranch(NamedTuple):
    outcomes: dict[str, int]
    point: Point
    """The same outcomes, as exact numbers."""
    statement: Statement
    """The claim with those values put in."""
    decision: Decision
    can_occur: bool
    """If not, `decision` says only that the measuring side is zero."""


def decide_branches(claim: Statement, route: Route, max_steps: int) -> Iterator[DecidedBranch]:
    """Every branch in turn; a claim with no outcome has one."""
    variables = sorted(variable for variable in claim.facts.variables if variable.is_outcome)
    if len(variables) > MAX_OUTCOMES:
        cause = f"a claim has {MAX_OUTCOMES} outcomes at most; got {len(variables)}"
        raise LimitError(cause, "Split it into one claim for each stage.")
    for signs in itertools.product((1, -1), repeat=len(variables)):
        outcomes = {variable.name: sign for variable, sign in zip(variables, signs, strict=True)}
        point = dict(zip(variables, map(rational, signs), strict=True))
        try:
            branch = replace(
                claim, left=assign(claim.left, point), right=assign(claim.right, point)
            )
        except ZeroDivisionError:
            cause = f"division by zero, or a zero pulse, on the branch {values_text(outcomes)}"
            remedy = "Treat it apart with when(s, A, B), outside any function."
            raise InputError(cause, remedy) from None
        if branch.measuring_side is None:
            decision = decide_statement(branch, route, max_steps)
            can_occur = True
        else:
            decision, can_occur = _decide_measuring(branch)
        yield DecidedBranch(outcomes, point, branch, decision, can_occur)


def _decide_measuring(branch: Statement) -> tuple[Decision, bool]:
    """The decision, which keeps the sides; and False if it is proved that it cannot occur."""
    assert branch.measuring_side is not None
    sides = branch.multiply_out()
    measuring = sides.pick(branch.measuring_side)
    step = None if measuring.restricted.terms else find_annihilating_step(branch)
    if step is None or not step.facts.measures:
        return decide_by_product(branch, sides), True
    if not isinstance(step, Projection):
        return undecided(_ZERO_SUM)._replace(sides=sides), True
    # The side vanishes wherever it is defined. That it is defined everywhere still needs a proof.
    vanishing = branch.conclude(ONE, measuring.facts)._replace(sides=sides)
    return vanishing, vanishing.status != "proved"


def find_decisive_branch(branches: list[DecidedBranch]) -> DecidedBranch:
    """The branch whose decision is the claim's: the first of the worst that can occur."""
    if possible := [branch for branch in branches if branch.can_occur]:
        return min(possible, key=lambda branch: _WORST_FIRST.index(branch.decision.status))
    # No claim is proved for want of a branch, but P₊·P₋ == 0 is an identity in its own right.
    first = branches[0]
    if first.statement.relation == "==" or not first.outcomes:
        identities = [_decide_as_identity(branch) for branch in branches]
        if all(identity.decision.status == "proved" for identity in identities):
            return identities[0]
    return first._replace(outcomes={}, decision=undecided(_NO_BRANCH))


def _decide_as_identity(branch: DecidedBranch) -> DecidedBranch:
    """Decide it again, with its projectors as plain operators that excuse nothing."""
    assert branch.decision.sides is not None
    statement = replace(branch.statement, measuring_side=None, is_proof_only=True)
    decision = decide_by_product(statement, branch.decision.sides)
    return branch._replace(statement=statement, decision=decision)


def is_proved(claim: Statement) -> bool:
    """Whether the verifier proves the whole claim. Every hint passes through here."""
    branches = []
    for branch in decide_branches(replace(claim, is_proof_only=True), "auto", DEFAULT_MAX_STEPS):
        if branch.decision.status != "proved":
            return False
        branches.append(branch)
    return find_decisive_branch(branches).decision.status == "proved"
