"""Assumptions that numbers are not zero, which narrow the values that a claim must hold for."""

from __future__ import annotations

from collections.abc import Iterable

from fockcheck.algebra.expression import Operand, as_expression, as_scalar, merge_facts
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.vanishing import never_zero
from meanfield.support.errors import InputError


def assumed_domain(nonzero: Iterable[Operand]) -> Domain:
    """The values of the symbols at which none of these vanishes.

    At least one such point must be found, since anything can be proved on an empty domain.
    """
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
        if all(never_zero(divisor, forms=own.forms) for divisor in own.removable):
            usable |= scalars
        else:
            # Where the formula fails but the number is defined, the assumption may well hold.
            avoided |= scalars
    domain = Domain(facts.variables, frozenset(usable), facts.forms, frozenset(avoided))
    if next(domain.points(), None) is None:
        raise InputError(
            "no values of the symbols were found that meet the assumptions",
            "Remove this one, or check it for a slip.",
        )
    return domain
