"""Assumptions that numbers are not zero, which narrow the values that a claim must hold for."""

from __future__ import annotations

from collections.abc import Iterable

from fockcheck.algebra.expression import Operand, as_expression, merge_facts
from fockcheck.algebra.operations import as_scalar
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.vanishing import never_zero
from meanfield.support.errors import InputError


def assumed_domain(nonzero: Iterable[Operand]) -> Domain:
    """Where none of these vanishes. Some such point must be found, or anything could be proved."""
    if not isinstance(nonzero, Iterable):
        raise InputError("`nonzero` is a list", "Write nonzero=[a].")
    expressions = [as_expression(value) for value in nonzero]
    facts = merge_facts(expression.facts for expression in expressions)
    if any(variable.is_outcome for variable in facts.variables):
        raise InputError("an assumption is about symbols; got an outcome", "Use when(s, A, B).")
    usable: set[Scalar] = set()
    avoided: set[Scalar] = set()
    for expression in expressions:
        own = expression.facts
        scalars = {as_scalar(expression, "what is assumed"), *own.conditions}
        # Where a formula fails but the number is defined, the assumption may well hold.
        is_formula_whole = all(never_zero(c, forms=own.forms) for c in own.removable)
        (usable if is_formula_whole else avoided).update(scalars)
    domain = Domain(facts.variables, frozenset(usable), facts.forms, frozenset(avoided))
    if next(domain.points(), None) is None:
        raise InputError(
            "no values of the symbols were found that meet the assumptions",
            "Remove this one, or check it for a slip.",
        )
    return domain
