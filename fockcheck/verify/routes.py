"""Choosing how to decide a statement: by the operator product, or by its action on Majoranas."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from fockcheck.algebra.expression import Expression, leaf
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.sequences.words import Word, as_word, is_cheap_to_expand, shorten
from fockcheck.limits import LimitError, work_limit
from fockcheck.verify.by_action import ActionComparison, can_decide_by_action
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.diagnosis import diagnose_refutation
from fockcheck.verify.gate_words import gates_as_word
from fockcheck.verify.statement import Decision, Side, Statement, multiply_out

Route = Literal["auto", "product", "action"]
"""Tests force a route, to hold each against the other."""

_STEPS_FOR_DIAGNOSIS = 100_000


def decide_statement(statement: Statement, route: Route, max_steps: int) -> Decision:
    """The product gives the fuller diagnosis, so it is used wherever it is cheap."""
    wires = statement.code.wires
    left, right = (
        None
        if route == "product"
        else as_word(side, wires=wires) or gates_as_word(side, statement.code)
        for side in (statement.left, statement.right)
    )
    is_small = all(word is None or is_cheap_to_expand(word) for word in (left, right))
    if route == "action" or not is_small:
        left, right = (word and shorten(word, wires) for word in (left, right))
        is_small = all(word is None or is_cheap_to_expand(word) for word in (left, right))
    if (route == "action" or not is_small) and (comparison := _by_action(statement, left, right)):
        return comparison.decide(max_steps)
    sides = _side(statement, statement.left, left), _side(statement, statement.right, right)
    return decide_sides(statement, *sides)


def _side(statement: Statement, written: Expression, word: Word | None) -> Side:
    expression = written if word is None else word.as_expression()
    side = multiply_out(expression, statement.code, statement.space)
    return side._replace(conditions=side.conditions | written.facts.conditions)


def decide_sides(statement: Statement, left: Side, right: Side) -> Decision:
    decision = decide_by_product(statement, left, right)
    if decision.status != "refuted":
        return decision
    if decision.counterexample and statement.compares_numbers:
        decision = decision._replace(counterexample=replace(decision.counterexample, image=None))
    return decision._replace(notes=while_affordable(diagnose_refutation(statement, left, right)))


def while_affordable(notes: Iterable[str]) -> tuple[str, ...]:
    """A verdict stands even if putting it into words takes too long."""
    kept = []
    with suppress(LimitError), work_limit(_STEPS_FOR_DIAGNOSIS):
        for note in notes:
            kept.append(note)
    return tuple(kept)


def _by_action(
    statement: Statement, left: Word | None, right: Word | None
) -> ActionComparison | None:
    other: Expression
    # If neither side is made of gates, both could leave the code space in the same way.
    has_gates = statement.left.facts.names_gate or statement.right.facts.names_gate
    if left and right and (statement.space.is_manifold or has_gates):
        # Pulses are their own inverses, so A = c·B says that (B backwards)·A is a scalar.
        undone = Word(left.scalar, [*reversed(right.pulses), *left.pulses])
        word, other = shorten(undone, statement.code.wires), leaf(constant(right.scalar))
        subject = "the left side, then the right undone," if right.pulses else "the left side"
    elif left:
        word, other, subject = left, statement.right, "the left side"
    elif right:
        word, other, subject = right, statement.left, "the right side"
    else:
        return None
    target = multiply_out(other, statement.code, statement.space)
    if not can_decide_by_action(statement, word, target):
        return None
    return ActionComparison(statement, word, target, swapped=left is None, subject=subject)
