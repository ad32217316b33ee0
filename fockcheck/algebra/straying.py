"""What can still be said of a product in which a logical gate acts outside the code space.

Out there the gate could be any invertible operator that keeps each stabilizer's value. Whether the
product ends outside does not depend on that choice, if all that comes later is invertible too and
flips a definite set of stabilizers.
"""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, expand
from fockcheck.algebra.expression import Expression, Gate, Product
from fockcheck.algebra.majoranas import IDENTITY
from fockcheck.algebra.rewriting import factors_of
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.limits import spend


def is_exit_certain(expression: Expression, code: Encoding) -> bool:
    """Whether it leaves the code space, or does not, whatever its gates do outside."""
    expander, so_far = Expander(code), IDENTITY
    for step in _opened(expression):
        so_far = expander.apply(step, so_far)
        if expander.strayed and not all(_moves_sectors(part, code) for part in factors_of(step)):
            return False
    return True


def _opened(expression: Expression) -> Iterator[Expression]:
    spend(1)
    if isinstance(expression, Product) and expression.facts.names_gate:
        for factor in reversed(expression.operands):
            yield from _opened(factor)
    else:
        yield expression


def _moves_sectors(factor: Expression, code: Encoding) -> bool:
    if factor.facts.names_gate:
        norm = factor.logical.gram_scalar() if isinstance(factor, Gate) else None
        return norm is not None and never_zero(norm)
    operator = expand(factor)
    norm = operator.gram_scalar()
    return len(code.syndromes(operator)) == 1 and norm is not None and bool(norm.terms)
