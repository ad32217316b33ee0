"""Going through a tree of any kinds of node. A part that is shared is visited once."""

from __future__ import annotations

from collections.abc import Callable

from fockcheck.algebra.expression.base import Expand, Expression
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.limits import remembered_by, spend

Visit = Callable[[Expression], Expression]

_CHILDREN_PER_STEP = 10


def children(expression: Expression) -> tuple[Expression, ...]:
    return expression._children()


def parts_of(root: Expression, is_opened: Callable[[Expression], bool]) -> list[Expression]:
    """The root and, once each, the children of every part that `is_opened` chooses."""
    found = [root]
    seen = {root}
    for expression in found:  # The list grows on the way: a breadth-first search.
        if is_opened(expression):
            new = [part for part in dict.fromkeys(children(expression)) if part not in seen]
            found += new
            seen.update(new)
    return found


def rewrite(root: Expression, rule: Callable[[Expression, Visit], Expression]) -> Expression:
    """Rebuild the tree from the top down. `rule` gets a node, and a function for its children."""
    done: dict[Expression, Expression] = {}

    def visit(expression: Expression) -> Expression:
        if expression not in done:
            spend(1 + len(children(expression)) // _CHILDREN_PER_STEP)
            done[expression] = rule(expression, visit)
        return done[expression]

    return visit(root)


def multiply_out(expression: Expression) -> MajoranaSum:
    """The value of an expression that names no logical gate. It is the same in every encoding.

    The caller checks that no gate is named, and sets a work limit; `expansion.expand` does both.
    """
    if expression._is_leaf:
        return expression._combine(multiply_out)
    done: dict[Expression, MajoranaSum] = remembered_by(multiply_out)
    if expression not in done:
        spend(1)
        done[expression] = expression._combine(multiply_out)
    return done[expression]


def combine_children(expression: Expression, expand: Expand) -> MajoranaSum:
    """The value of a node whose children are multiplied out by `expand`."""
    return expression._combine(expand)
