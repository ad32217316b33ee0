"""Whether an operator is certainly no multiple of a unitary; `gram_scalar` shows that it is one."""

from __future__ import annotations

from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.points import Domain


def is_shown_not_unitary(operator: MajoranaSum | PauliSum, domain: Domain) -> bool:
    """Whether it is zero, or A†A is certainly no scalar, somewhere in the domain."""
    square = operator.adjoint() * operator  # type: ignore[operator]
    return not square.terms or any(map(domain.has_nonzero, square.non_scalar_coefficients()))
