"""Choosing how to decide a statement: by the operator product, or by its action on Majoranas."""

from __future__ import annotations

from typing import Literal

from fockcheck.algebra.expression import Expression, leaf, merge_facts
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.sequences.runs import holds_cheap_power
from fockcheck.algebra.sequences.words import Word, as_word, is_cheap_to_expand, shorten
from fockcheck.limits import attempt
from fockcheck.verify.by_action import ActionComparison, can_decide_by_action
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.gate_words import gates_as_word
from fockcheck.verify.statement import Decision, Side, Statement, multiply_out

Route = Literal["auto", "product", "action"]
"""Tests force a route, to hold each against the other."""

# A product that only might be small gets this share of the limit.
_SHARE_FOR_A_TRY = 1 / 5


def decide_statement(statement: Statement, route: Route, max_steps: int) -> Decision:
    """The product gives the fuller diagnosis, so it is used wherever it is cheap."""
    wires = statement.code.wires
    written = statement.left, statement.right
    if route == "product":
        return decide_by_product(statement, *statement.multiply_out())
    if route == "auto" and any(holds_cheap_power(side, wires) for side in written):
        with attempt(int(max_steps * _SHARE_FOR_A_TRY)):
            return decide_by_product(statement, *statement.multiply_out())
    words = [as_word(side, wires=wires) or gates_as_word(side, statement.code) for side in written]
    if route == "action" or not _are_small(words):
        words = [word and shorten(word, wires) for word in words]
    if (route == "action" or not _are_small(words)) and (action := _by_action(statement, *words)):
        decision = action.decide(max_steps)
        if decision.status == "undecided" and not decision.needs:
            with attempt(int(max_steps * _SHARE_FOR_A_TRY)):
                return _by_product(statement, *words)
        return decision
    return _by_product(statement, *words)


def _are_small(words: list[Word | None]) -> bool:
    return all(word is None or is_cheap_to_expand(word) for word in words)


def _by_product(statement: Statement, left: Word | None, right: Word | None) -> Decision:
    def side(written: Expression, word: Word | None) -> Side:
        expression = written if word is None else word.as_expression()
        found = multiply_out(expression, statement.code, statement.space)
        return found._replace(facts=merge_facts([found.facts, written.facts]))

    return decide_by_product(statement, side(statement.left, left), side(statement.right, right))


def _by_action(
    statement: Statement, left: Word | None, right: Word | None
) -> ActionComparison | None:
    other: Expression
    # If neither side is made of gates, both could leave the code space in the same way.
    has_gates = statement.facts.names_gate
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
