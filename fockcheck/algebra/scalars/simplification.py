"""Shorter ways to write a scalar. Floats may propose one; an exact test always confirms it."""

from __future__ import annotations

import cmath
import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fockcheck.algebra.scalars.atoms import Exponential, Radical, Variable
from fockcheck.algebra.scalars.cyclotomic import root_of_unity
from fockcheck.algebra.scalars.elementary import is_real, power
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.scalars.inversion import inverse_if_proved, primitive_part
from fockcheck.algebra.scalars.ring import (
    HALF,
    ONE,
    ZERO,
    Atom,
    Monomial,
    Scalar,
    atom_power,
    from_monomial,
    is_symbolic,
    rational,
    total,
    variables_of,
)
from fockcheck.algebra.scalars.substitution import denominators, is_entire
from fockcheck.algebra.scalars.zero import clear_denominator, is_nonzero, reduces_to_zero
from fockcheck.limits import LimitError, remembered, spend

# These bound what is guessed and how long it is sought. A miss only leaves a longer way of writing.
_LARGEST_GUESSED_DENOMINATOR = 1024
_GUESS_TOLERANCE = 1e-12
_LARGEST_ESTIMATE = 1e100  # Its square must still fit in a float.
_SPARE_ROUNDS_OF_DIVISION = 8
_SPARE_ROUNDS_OF_ROOT = 4


@lru_cache(maxsize=2**10)
def is_transcendental(atom: Atom) -> bool:
    """Whether long division treats it as an unknown: exp(i) no less than a symbol."""
    if isinstance(atom, Radical):
        return any(is_transcendental(inner) for inner, _ in atom.base.factors())
    return isinstance(atom, Variable | Exponential)


class _LeadingTerm(NamedTuple):
    """The highest product of unknowns in a scalar, and its coefficient."""

    powers: Scalar
    coefficient: Scalar

    def value(self) -> Scalar:
        return self.powers * self.coefficient


class _LexicographicOrder:
    """An order on the products of the unknowns that occur in some scalars."""

    def __init__(self, *values: Scalar) -> None:
        atoms = {atom for value in values for atom, _ in value.factors()}
        self._unknowns = sorted(filter(is_transcendental, atoms), key=repr)

    def _degrees(self, monomial: Monomial) -> list[Fraction]:
        exponents = dict(monomial)
        return [exponents.get(atom, Fraction()) for atom in self._unknowns]

    def leading_term(self, value: Scalar) -> _LeadingTerm | None:
        """None if every coefficient is proved zero."""
        spend(len(value.terms) * (2 + len(self._unknowns)) // 2)
        collected = value.collect(is_transcendental)
        parts = {monomial: c for monomial, c in collected.items() if not reduces_to_zero(c)}
        top = max(parts, key=self._degrees, default=None)
        return None if top is None else _LeadingTerm(from_monomial(top), parts[top])


def exact_quotient(dividend: Scalar, divisor: Scalar) -> Scalar | None:
    """q with dividend = q·divisor, if polynomial long division in the unknowns finds one."""
    order = _LexicographicOrder(dividend, divisor)
    head = order.leading_term(divisor)
    if head is None or (over_head := inverse_if_proved(head.value())) is None:
        return None
    quotient = ZERO
    remainder = dividend
    # Negative powers are allowed, so a division that does not come out would never end.
    floors = {
        atom: _lowest(dividend, atom) - _lowest(divisor, atom)
        for atom in {atom for atom, _ in divisor.factors()}
        if isinstance(atom, Variable | Exponential)
    }
    for _ in range(2 * len(dividend.terms) + _SPARE_ROUNDS_OF_DIVISION):
        if (top := order.leading_term(remainder)) is None:
            return quotient
        term = top.value() * over_head
        if any(_lowest(term, atom) < floor for atom, floor in floors.items()):
            break
        quotient += term
        remainder -= term * divisor
    return None


def whole_quotient(dividend: Scalar, divisor: Scalar) -> Scalar | None:
    """As `exact_quotient`, but only a quotient that is defined everywhere."""
    quotient = exact_quotient(dividend, divisor)
    return None if quotient is None or denominators(quotient) else quotient


def common_symbols(values: list[Scalar]) -> Scalar:
    """The largest product of symbols that divides them all."""
    powers = (
        atom_power(symbol, min(_lowest(value, symbol) for value in values))
        for symbol in variables_of(values)
    )
    return math.prod(powers, start=ONE)


def plainest_with_same_zeros(value: Scalar) -> Scalar:
    """For telling the user what must not vanish: x in place of 2·√x."""
    match list(value.factors()):
        case [(Radical(base), exponent)] if len(value.terms) == 1 and exponent > 0:
            return plainest_with_same_zeros(base)
    return primitive_part(value)


def _lowest(value: Scalar, atom: Atom) -> Fraction:
    """The lowest exponent of the atom among the terms."""
    return min((dict(m).get(atom, Fraction()) for m in value.terms), default=Fraction())


def exact_root(square: Scalar) -> Scalar | None:
    """r with r² = square and no symbol under a root, if it is found term by term.

    The first term r₀ is the root of the leading term. Each later one is the leading term of
    square − r², divided by 2·r₀.
    """
    order = _LexicographicOrder(square)
    head = order.leading_term(square)
    if head is None or not is_nonzero(head.coefficient):
        return None
    if any(e % 2 and not isinstance(atom, Exponential) for atom, e in head.powers.factors()):
        return None
    halved_powers = head.powers.map_factors(lambda atom, e: atom_power(atom, e / 2))
    root = halved_powers * _square_root(head.coefficient)
    if (over_twice_first := inverse_if_proved(root * 2)) is None:
        return None
    for _ in range(len(square.terms) + _SPARE_ROUNDS_OF_ROOT):
        if (top := order.leading_term(square - root * root)) is None:
            return root
        root += top.value() * over_twice_first
    return None


def _square_root(constant: Scalar) -> Scalar:
    """Either root; that of a multiple of a root of unity needs no new atom."""
    if constant.as_fraction() is None and (polar := polar_form(constant)):
        return power(polar.modulus, HALF) * root_of_unity(polar.turns / 2)
    return power(constant, HALF)


@remembered
def real_root(square: Scalar) -> Scalar | None:
    """As `exact_root`, but only a root that is real and defined everywhere."""
    root = exact_root(square) if is_entire(square) else None
    return root if root is not None and is_entire(root) and is_real(root) else None


@remembered
def simplify(value: Scalar) -> Scalar:
    """The same value, with common factors cancelled and nested roots removed where that is easy."""
    if not any(isinstance(atom, Radical) for atom, _ in value.factors()):
        return value
    divisors = {
        a for a, e in value.factors() if e < 0 and isinstance(a, Radical) and is_transcendental(a)
    }
    for divisor in sorted(divisors, key=repr):
        value = _over_lowest_power(value, divisor)
    return total(
        from_monomial(monomial) * _without_radicals(constant)
        for monomial, constant in value.collect(is_symbolic).items()
    )


def _over_lowest_power(value: Scalar, divisor: Radical[Scalar]) -> Scalar:
    """Bring the terms over one power of the divisor, and cancel what can be cancelled."""
    [numerator], power_below = clear_denominator([value], divisor)
    while power_below and (quotient := exact_quotient(numerator, divisor.base)) is not None:
        numerator, power_below = quotient, power_below - 1
    return numerator * atom_power(divisor, Fraction(-power_below))


def _without_radicals(constant: Scalar) -> Scalar:
    if reduces_to_zero(constant):
        return ZERO
    polar = polar_form(constant)
    return constant if polar is None else polar.modulus * root_of_unity(polar.turns)


class PolarForm(NamedTuple):
    """modulus·exp(2πi·turns)."""

    modulus: Scalar
    turns: Fraction


def polar_form(constant: Scalar) -> PolarForm | None:
    """Its polar form, if the squared modulus and the turns are simple rationals."""
    number = estimate(constant)
    if number is None:
        return None
    square = guess_fraction(abs(number) ** 2)
    turns = guess_fraction(cmath.phase(number) / math.tau)
    if not square or turns is None:
        return None
    modulus = power(rational(square), HALF)
    is_confirmed = reduces_to_zero(constant - modulus * root_of_unity(turns))
    return PolarForm(modulus, turns) if is_confirmed else None


def estimate(constant: Scalar) -> complex | None:
    """A float to guess from, or None if the number is too large for one."""
    try:
        number = approximate(constant)
    except LimitError:
        return None
    return number if abs(number) < _LARGEST_ESTIMATE else None


def guess_fraction(number: float) -> Fraction | None:
    guess = Fraction(number).limit_denominator(_LARGEST_GUESSED_DENOMINATOR)
    return guess if abs(guess - number) <= _GUESS_TOLERANCE else None
