"""Functions of an operator that rest on its square being a scalar."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, constant
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import common_symbols, exact_root, simplify
from fockcheck.algebra.scalars.vanishing import is_nonnegative
from fockcheck.algebra.scalars.zero import is_nonzero
from meanfield.support.errors import InputError

Name = Literal["exp", "inverse", "observable"]

AsScalar = Callable[[MajoranaSum], Scalar | None]
"""The number that an operator equals on the space in question, if it is one."""


def exponentiate(operator: MajoranaSum, as_scalar: AsScalar, ledger: Ledger) -> MajoranaSum:
    """exp(c + A) = eᶜ·(cosh r + A·sinh(r)/r), if A² = r² is a scalar.

    The condition r ≠ 0 goes in the ledger as removable: see `scalars/continuity.py`.
    """
    # c is the constant term, or else 0: a square may be a scalar only with that term kept in A.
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
    square = simplify(square)
    if is_zero(square):
        return (IDENTITY + generator).scaled(elementary.exp(shift))
    root, direction = _split_root(generator, square, as_scalar, ledger)
    growing = elementary.exp(shift + root)
    decaying = elementary.exp(shift - root)
    doubled = constant(growing + decaying) + direction.scaled(growing - decaying)
    return doubled.map(lambda c: c * HALF)


class _Factored(NamedTuple):
    """A = factor·direction, where direction² is the scalar `square`."""

    factor: Scalar
    direction: MajoranaSum
    square: Scalar


def _split_root(
    generator: MajoranaSum, square: Scalar, as_scalar: AsScalar, ledger: Ledger
) -> tuple[Scalar, MajoranaSum]:
    """The root r of A², and A/r.

    Either root serves, so a factor of A comes out of the root with no regard to its sign. At best
    that leaves no symbol under the root, and so nothing to divide by that can vanish.
    """
    with_symbols = []
    for factor in _likely_factors(generator, square):
        direction = generator.divided(factor)
        rest = None if direction is None else as_scalar(direction * direction)
        if direction is None or rest is None:
            continue
        rest = simplify(rest)
        if not rest.variables() and is_nonzero(rest):
            size = elementary.power(rest, HALF)
            return factor * size, direction.scaled(inverse(size))
        if factor.variables():
            with_symbols.append(_Factored(factor, direction, rest))
    factored = with_symbols[0] if with_symbols else _Factored(ONE, generator, square)
    return _split_symbolic_root(factored, ledger)


def _split_symbolic_root(factored: _Factored, ledger: Ledger) -> tuple[Scalar, MajoranaSum]:
    """As `_split_root`, for a root that may vanish."""
    factor, direction, square = factored
    # The square is most often, up to a sign, the sum of the squares of the amplitudes.
    # Recording that form helps to prove its sign.
    ledger.add_squares(
        c if elementary.is_real(c) else IMAGINARY * c for c in direction.terms.values()
    )
    unit = ONE if is_nonnegative(square, ledger.forms) else IMAGINARY
    radicand = square * unit * unit
    own = Ledger(ledger.forms)  # The closed form is even in r, so r's jumps do not count.
    size = unit * own.power(radicand, HALF)
    direction = direction.scaled(elementary.conjugate(unit) * own.power(radicand, -HALF))
    ledger.removable |= own.poles
    return factor * size, direction


def _likely_factors(generator: MajoranaSum, square: Scalar) -> Iterator[Scalar]:
    """Guesses at a factor common to all its amplitudes."""
    amplitudes = list(generator.terms.values())
    yield amplitudes[0]
    if (root := exact_root(square)) is not None:
        yield root
    yield min(amplitudes, key=lambda amplitude: amplitude.weight)
    yield common_symbols(amplitudes)


def invert(operator: MajoranaSum, as_scalar: AsScalar, ledger: Ledger) -> MajoranaSum:
    """A⁻¹ = A†/(A†A) or A/A², whichever has a scalar below."""
    for partner in (operator.adjoint(), operator):
        if (product := as_scalar(partner * operator)) is not None:
            if is_zero(product):
                raise InputError(
                    f"division by zero: {operator.text(most=4)} has no inverse",
                    "Use a power that is not negative.",
                )
            ledger.add_squares(operator.terms.values())
            return partner.scaled(ledger.power(product, Fraction(-1)))
    raise InputError(
        "a negative power needs a multiple of a unitary, or an operator whose square is a scalar",
        "Multiply both sides of the claim by the operator instead.",
    )


def check_observable(operator: MajoranaSum, as_scalar: AsScalar, ledger: Ledger) -> MajoranaSum:
    """The operator itself, if it can be measured with the results +1 and −1."""
    square = as_scalar(operator * operator)
    skew = as_scalar(operator - operator.adjoint())
    if square is None or skew is None or not is_zero(square - ONE) or not is_zero(skew):
        raise InputError(
            f"what is measured must be Hermitian and square to 1; got {operator.text(most=4)}",
            "A pair of Majoranas needs a factor I, as in I*L[1]*R[2]; four need none.",
        )
    return operator


BY_NAME: dict[Name, Callable[[MajoranaSum, AsScalar, Ledger], MajoranaSum]] = {
    "exp": exponentiate,
    "inverse": invert,
    "observable": check_observable,
}
