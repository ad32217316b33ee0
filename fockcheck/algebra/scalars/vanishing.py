"""Proofs that a scalar is not zero, or not negative, at any real values of its symbols.

The question is undecidable in general. These tests are sufficient conditions: False means that
no proof was found.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import Any

import sympy

from fockcheck.algebra.scalars.atoms import Atom, Exponential, Radical, Variable
from fockcheck.algebra.scalars.elementary import (
    imaginary_part,
    is_positive_atom,
    is_real,
    power,
    real_part,
    squared_modulus,
    variable,
)
from fockcheck.algebra.scalars.ring import (
    HALF,
    UNIT,
    ZERO,
    Monomial,
    Scalar,
    from_monomial,
    is_symbolic,
)
from fockcheck.algebra.scalars.simplification import exact_quotient, exact_root
from fockcheck.algebra.scalars.substitution import denominators, is_continuous
from fockcheck.algebra.scalars.zero import is_nonzero, is_zero, numerator_of, sign
from fockcheck.limits import spend

_LARGEST_STURM_DEGREE = 24
_MOST_ASSUMED_FACTORS = 6


def never_zero(value: Scalar, assumed: Collection[Scalar] = ()) -> bool:
    """Whether the value is proved not to vanish wherever it is defined and no `assumed` does."""
    known = {*assumed, *(squared_modulus(scalar) for scalar in assumed if not is_real(scalar))}
    return _never_zero(value, known, _MOST_ASSUMED_FACTORS)


def is_nonnegative(value: Scalar) -> bool:
    """Whether the value is proved real and at least zero wherever it is defined."""
    if not is_real(value):
        return False
    root = exact_root(value) if is_continuous(value) else None
    return _bound_below(value) is not None or (root is not None and is_real(root))


def _never_zero(value: Scalar, assumed: set[Scalar], factors_left: int) -> bool:
    if not value.variables():
        return is_nonzero(value)
    value = numerator_of(value)
    parts = value.collect(is_symbolic)
    if len(parts) == 1:
        ((monomial, constant),) = parts.items()
        return is_nonzero(constant) and _monomial_never_zero(monomial, assumed)
    if _follows_from(value, assumed):
        return True
    if is_real(value):
        forms = {value}
    else:
        forms = {real_part(value), imaginary_part(value), squared_modulus(value)}
    if any(_real_never_zero(form, assumed) for form in forms):
        return True
    quotients = (_whole_quotient(value, factor) for factor in assumed if factors_left)
    quotient = next(filter(None, quotients), None)
    return quotient is not None and _never_zero(quotient, assumed, factors_left - 1)


def _whole_quotient(dividend: Scalar, divisor: Scalar) -> Scalar | None:
    quotient = exact_quotient(dividend, divisor)
    return None if quotient is None or denominators(quotient) else quotient


def _follows_from(value: Scalar, assumed: set[Scalar]) -> bool:
    """A factor of something that is not zero is not zero."""
    return any(_whole_quotient(product, value) for product in assumed)


def _monomial_never_zero(monomial: Monomial, assumed: set[Scalar]) -> bool:
    def factor_never_zero(atom: Atom) -> bool:
        if isinstance(atom, Variable):
            return atom.is_outcome or _follows_from(variable(atom), assumed)
        return not isinstance(atom, Radical) or never_zero(atom.base, assumed)

    return all(exponent < 0 or factor_never_zero(atom) for atom, exponent in monomial)


def _real_never_zero(value: Scalar, assumed: set[Scalar]) -> bool:
    if _follows_from(value, assumed):
        return True
    for signed in (value, -value):
        squares = _bound_below(signed)
        if squares and any(_monomial_never_zero(monomial, assumed) for monomial in squares):
            return True
    polynomial = as_polynomial(value)
    return polynomial is not None and not polynomial.is_zero and polynomial.count_roots() == 0


def _bound_below(value: Scalar) -> list[Monomial] | None:
    """Monomials ≥ 0 of which a real value is at least a positive combination, if there are any.

    A term that only turns in the complex plane is bounded below by minus its modulus.
    """
    floor, squares = ZERO, []
    for monomial, constant in value.collect(is_symbolic).items():
        if monomial == UNIT:
            floor += real_part(constant)
        elif all(map(is_phase, (atom for atom, _ in monomial))):
            floor -= power(squared_modulus(constant), HALF, nonnegative=True)
        elif _is_square(monomial) and sign(real_part(constant)) == 1:
            squares.append(monomial)
        else:
            return None
    side = sign(floor)
    if side is None or side < 0:
        return None
    return [UNIT, *squares] if side else squares


def is_phase(atom: Atom) -> bool:
    """Whether every power of the atom is exp(i·x) for a real x."""
    return isinstance(atom, Exponential) and is_zero(real_part(atom.argument))


def _is_square(monomial: Monomial) -> bool:
    return all(
        is_positive_atom(atom)
        or (isinstance(atom, Variable) and exponent % 2 == 0)
        or (isinstance(atom, Exponential) and is_real(atom.argument))
        for atom, exponent in monomial
    )


def as_polynomial(value: Scalar) -> Any:
    """The value as a sympy polynomial of modest size in one symbol over ℚ, or else None."""
    symbols = value.variables()
    if len(symbols) != 1 or value.weight > len(value.terms):
        return None
    (symbol,) = symbols
    coefficients = {}
    for monomial, coefficient in value.terms.items():
        degree = dict(monomial).get(symbol, Fraction())
        if not 0 <= degree <= _LARGEST_STURM_DEGREE:
            return None
        if from_monomial(monomial) != variable(symbol) ** int(degree):
            return None
        coefficients[int(degree),] = sympy.Rational(coefficient)
    spend(value.weight**2 * max(coefficients)[0] ** 2)
    return sympy.Poly.from_dict(coefficients, sympy.Dummy(), domain=sympy.QQ)
