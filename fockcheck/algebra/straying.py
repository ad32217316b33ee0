"""What can still be said of a product in which a logical gate acts outside the code space.

Outside, the gate could be any invertible operator that keeps each stabilizer's value. The syndrome
(the set of stabilizers that a state ends up flipping) does not depend on that choice, provided
that each later step is invertible too and changes the syndrome in one definite way.
"""

from __future__ import annotations

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, expand
from fockcheck.algebra.expression import Expression, Gate, Product, factors_of
from fockcheck.algebra.majoranas import IDENTITY
from fockcheck.algebra.rewriting import in_time_order
from fockcheck.algebra.scalars.vanishing import never_zero


def is_exit_certain(expression: Expression, code: Encoding) -> bool:
    """Whether the stabilizers that it flips are the same, whatever its gates do outside."""
    expander = Expander(code)
    so_far = IDENTITY
    for step in in_time_order(expression, _is_product_with_gates):
        so_far = expander.apply(step, so_far)
        if not expander.strayed:
            continue
        if not all(_shifts_syndrome_invertibly(part, code) for part in factors_of(step)):
            return False
    return True


def _is_product_with_gates(expression: Expression) -> bool:
    return isinstance(expression, Product) and expression.facts.names_gate


def _shifts_syndrome_invertibly(factor: Expression, code: Encoding) -> bool:
    """Whether it is a multiple of a unitary, all of whose terms flip the same stabilizers."""
    if factor.facts.names_gate:
        norm = factor.logical.gram_scalar() if isinstance(factor, Gate) else None
        return norm is not None and never_zero(norm)
    operator = expand(factor)
    norm = operator.gram_scalar()
    return len(code.syndromes(operator)) == 1 and norm is not None and bool(norm.terms)
