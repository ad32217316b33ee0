"""Shortening the long runs of pulses inside an expression that also holds other things."""

from __future__ import annotations

import itertools
from functools import cache

from fockcheck.algebra.expression import (
    Expression,
    Power,
    Product,
    Pulse,
    Visit,
    children,
    factors_of,
    multiply,
    parts_of,
    rewrite,
)
from fockcheck.algebra.rewriting import with_children
from fockcheck.algebra.sequences.words import as_word, is_cheap_to_expand, shorten

# A product of pulses on n ends has at most 2ⁿ⁻¹ terms, so on this many it is cheap to square.
_MOST_ENDS_TO_SQUARE = 6


def _is_cheap_power(part: Expression, wires: int) -> bool:
    """Pulses with symbols do not merge, so repeated squaring is the only short cut for them."""
    if not isinstance(part, Power) or not part.facts.variables:
        return False
    word = as_word(part.operand, wires=wires)
    ends = {end for pulse in word.pulses for end in pulse.value.terms} if word else set()
    return 0 < len(ends) <= _MOST_ENDS_TO_SQUARE


def holds_cheap_power(sequence: Expression, wires: int) -> bool:
    """Whether a step of it is a power that is better squared out than listed pulse by pulse."""
    parts = parts_of(sequence, lambda part: bool(part.facts.variables))
    return any(_is_cheap_power(part, wires) for part in parts)


def shorten_runs(root: Expression, wires: int) -> Expression:
    """The same operator with the same facts, in which each costly run of pulses is merged."""

    @cache
    def is_run(expression: Expression) -> bool:
        are_pulses = all(isinstance(factor, Pulse) for factor in factors_of(expression))
        return are_pulses and not holds_cheap_power(expression, wires)

    def shortened(run: list[Expression]) -> list[Expression]:
        word = as_word(multiply(run), wires=wires)
        if word is None or is_cheap_to_expand(word):
            return run
        return [shorten(word, wires).as_expression()]

    def rule(expression: Expression, visit: Visit) -> Expression:
        if _is_cheap_power(expression, wires):
            return expression
        parts = children(expression)
        if isinstance(expression, Product):
            groups = [list(group) for _, group in itertools.groupby(parts, is_run)]
        else:
            groups = [[part] for part in parts]
        new: list[Expression] = []
        for group in groups:
            new += shortened(group) if is_run(group[0]) else map(visit, group)
        if len(new) == len(parts) and all(a is b for a, b in zip(new, parts, strict=True)):
            return expression
        return with_children(expression, tuple(new), expression.facts)

    return rewrite(root, rule)
