"""Functions of an operator that rest on its square being a scalar."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, constant
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.reading import checked_power
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import exact_quotient, exact_root
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.algebra.scalars.zero import is_nonzero, is_zero
from meanfield.errors import InputError

AsScalar = Callable[[MajoranaSum], Scalar | None]
"""The number that an operator equals on the space in question, if it is one."""


def exponentiate(
    operator: MajoranaSum, as_scalar: AsScalar, conditions: set[Scalar]
) -> MajoranaSum:
    """exp(c + A) = eᶜ·(cosh r + A·sinh(r)/r), if A² = r² is a scalar."""
    for shift in (operator.terms.get((), ZERO), ZERO):
        generator = operator - constant(shift)
        if (square := as_scalar(generator * generator)) is not None:
            break
    else:
        raise InputError(
            "exp takes a number, or an operator whose square is a scalar; this one's square is "
            + (operator * operator).text(most=4),
            "If its terms commute, write a product of their exponentials.",
        )
    if is_zero(square):
        return (IDENTITY + generator).scaled(elementary.exp(shift))
    root, direction = _split_root(generator, square, as_scalar, conditions)
    growing, decaying = elementary.exp(shift + root), elementary.exp(shift - root)
    return (constant(growing + decaying) + direction.scaled(growing - decaying)).map(
        lambda c: c * HALF
    )


def _split_root(
    generator: MajoranaSum, square: Scalar, as_scalar: AsScalar, conditions: set[Scalar]
) -> tuple[Scalar, MajoranaSum]:
    """r and A/r. Either root serves, so one is sought that divides A and needs no condition."""
    for factor in (next(iter(generator.terms.values())), exact_root(square)):
        quotients = {
            term: ONE if c == factor else factor and exact_quotient(c, factor)
            for term, c in generator.terms.items()
        }
        whole = {t: q for t, q in quotients.items() if q and not denominators(q)}
        direction = MajoranaSum(whole)
        rest = as_scalar(direction * direction) if len(whole) == len(quotients) else None
        if factor and rest and not rest.variables() and is_nonzero(rest):
            size = elementary.power(rest, HALF)
            return factor * size, direction.scaled(inverse(size))
    # Most generators are i times a Hermitian operator, for which −r² is the positive one.
    size = checked_power(-square, HALF, conditions)
    return IMAGINARY * size, generator.scaled(
        -IMAGINARY * checked_power(-square, -HALF, conditions)
    )


def invert(operator: MajoranaSum, as_scalar: AsScalar, conditions: set[Scalar]) -> MajoranaSum:
    """A⁻¹ = A†/(A†A) or A/A², whichever has a scalar below."""
    for partner in (operator.adjoint(), operator):
        if (product := as_scalar(partner * operator)) is not None:
            if is_zero(product):
                raise InputError(
                    f"division by zero: {operator.text(most=4)} has no inverse",
                    "Use a power that is not negative.",
                )
            return partner.scaled(checked_power(product, Fraction(-1), conditions))
    raise InputError(
        "a negative power needs a multiple of a unitary, or an operator whose square is a scalar",
        "Multiply both sides of the claim by the operator instead.",
    )


def check_observable(
    operator: MajoranaSum, as_scalar: AsScalar, conditions: set[Scalar]
) -> MajoranaSum:
    """The operator itself, if it can be measured with the results +1 and −1."""
    square, skew = as_scalar(operator * operator), as_scalar(operator - operator.adjoint())
    if square is None or skew is None or not is_zero(square - ONE) or not is_zero(skew):
        raise InputError(
            f"what is measured must be Hermitian and square to 1; got {operator.text(most=4)}",
            "A pair of Majoranas needs a factor I, as in I*L[1]*R[2]; four need none.",
        )
    return operator


BY_NAME = {"exp": exponentiate, "inverse": invert, "observable": check_observable}
