"""Shortening the long runs of pulses inside an expression that also holds other things."""

from __future__ import annotations

import itertools

from fockcheck.algebra.expression import Expression, Product, Pulse
from fockcheck.algebra.operations import multiply
from fockcheck.algebra.rewriting import Visit, children, factors_of, rewrite, with_children
from fockcheck.algebra.sequences.words import as_word, is_cheap_to_expand, shorten


def shorten_runs(root: Expression, wires: int) -> Expression:
    """The same operator, with the same facts."""

    def is_run(expression: Expression) -> bool:
        return all(isinstance(factor, Pulse) for factor in factors_of(expression))

    def shortened(run: list[Expression]) -> list[Expression]:
        word = as_word(multiply(run), wires=wires)
        if word is None or is_cheap_to_expand(word):
            return run
        return [shorten(word, wires).as_expression()]

    def rule(expression: Expression, visit: Visit) -> Expression:
        parts = children(expression)
        groups = [[part] for part in parts]
        if isinstance(expression, Product):
            groups = [list(group) for _, group in itertools.groupby(parts, is_run)]
        new = [
            part
            for group in groups
            for part in (shortened(group) if is_run(group[0]) else map(visit, group))
        ]
        if len(new) == len(parts) and all(a is b for a, b in zip(new, parts, strict=True)):
            return expression
        return with_children(expression, tuple(new), expression.facts)

    return rewrite(root, rule)
