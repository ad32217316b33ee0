"""Choosing how to decide a statement: by the operator product, or by its action on Majoranas.

The product gives the fuller diagnosis, so it is used wherever it is cheap. The action needs a side
that is a word: a scalar times a product of pulses.
"""

from __future__ import annotations

from typing import Literal

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, leaf, merge_facts
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.sequences.runs import holds_cheap_power
from fockcheck.algebra.sequences.words import Word, as_word, is_cheap_to_expand, shorten
from fockcheck.limits import attempt
from fockcheck.verify.by_action import ActionComparison, can_decide_by_action
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.gate_words import gates_as_word
from fockcheck.verify.sides import Side, SideName, Sides, multiply_out
from fockcheck.verify.statement import Decision, Statement

Route = Literal["auto", "product", "action"]
"""Tests force a route, to hold each against the other."""

# A choice: a product that only might be small is given up at this share of the limit.
_SHARE_FOR_A_TRY = 1 / 5


def decide_statement(statement: Statement, route: Route, max_steps: int) -> Decision:
    """Decide a statement that has no outcomes and no measurements."""
    if route == "product":
        return decide_by_product(statement, statement.multiply_out())
    wires = statement.code.wires
    steps_for_a_try = int(max_steps * _SHARE_FOR_A_TRY)
    written = statement.left, statement.right
    if route == "auto" and any(holds_cheap_power(side, wires) for side in written):
        with attempt(steps_for_a_try):
            return decide_by_product(statement, statement.multiply_out())

    left = _read_word(statement.left, statement.code)
    right = _read_word(statement.right, statement.code)
    if _calls_for_action(route, left, right):
        left = None if left is None else shorten(left, wires)
        right = None if right is None else shorten(right, wires)
    # Shortening may have made the words cheap enough for the product.
    is_long = _calls_for_action(route, left, right)
    comparison = _compare_by_action(statement, left, right) if is_long else None
    if comparison is None:
        return _decide_words_by_product(statement, left, right)

    decision = comparison.decide(max_steps)
    # A divisor that may vanish would stop the product too, but any other obstacle may not.
    if decision.status == "undecided" and not decision.needed_nonzero:
        with attempt(steps_for_a_try):
            return _decide_words_by_product(statement, left, right)
    return decision


def _read_word(side: Expression, code: Encoding) -> Word | None:
    return as_word(side, wires=code.wires) or gates_as_word(side, code)


def _calls_for_action(route: Route, *words: Word | None) -> bool:
    if route == "action":
        return True
    return any(word is not None and not is_cheap_to_expand(word) for word in words)


def _decide_words_by_product(
    statement: Statement, left: Word | None, right: Word | None
) -> Decision:
    """A side that has a word is multiplied out from that, but keeps the facts of its text."""

    def multiply_side(written: Expression, word: Word | None) -> Side:
        expression = written if word is None else word.as_expression()
        side = multiply_out(expression, statement.code, statement.space)
        return side._replace(facts=merge_facts([side.facts, written.facts]))

    sides = Sides(multiply_side(statement.left, left), multiply_side(statement.right, right))
    return decide_by_product(statement, sides)


def _compare_by_action(
    statement: Statement, left: Word | None, right: Word | None
) -> ActionComparison | None:
    """The statement as one word against one small operator, if it can be put so."""
    other: Expression
    # In a code, two words that name no gate could both leave the code space in the same way.
    can_undo_right = statement.space.is_manifold or statement.facts.names_gate
    if left and right and can_undo_right:
        # Pulses are their own inverses, so A = c·B says that (B backwards)·A is a scalar.
        undone = Word(left.scalar, [*reversed(right.pulses), *left.pulses])
        word = shorten(undone, statement.code.wires)
        other = leaf(constant(right.scalar))
        subject = "the left side, then the right undone," if right.pulses else "the left side"
    elif left:
        word = left
        other = statement.right
        subject = "the left side"
    elif right:
        word = right
        other = statement.left
        subject = "the right side"
    else:
        return None
    target = multiply_out(other, statement.code, statement.space)
    if not can_decide_by_action(statement, word, target):
        return None
    word_side: SideName = "left" if left else "right"
    return ActionComparison(statement, word, target, word_side=word_side, subject=subject)
