"""Division: by Galois conjugates where that is short, and otherwise as a quotient.

If c is the product of the other Galois conjugates of x, then 1/x = c/(x·c), and the norm x·c lies
in a smaller field. Repeating this ends at a rational number.

No other module divides by a scalar. Each way in either proves that the divisor is not zero, or
records it as a condition, which the verifier must prove before it says "proved".
"""

from __future__ import annotations

import math
from fractions import Fraction

from fockcheck.algebra.scalars.atoms import (
    PRINCIPAL,
    ImaginaryUnit,
    Prime,
    Radical,
    Turn,
)
from fockcheck.algebra.scalars.cyclotomic import (
    galois_cofactor,
    merge_surds,
    negate_square_root,
    root_order,
)
from fockcheck.algebra.scalars.ring import (
    HALF,
    ONE,
    Scalar,
    atom_power,
    from_monomial,
    rational,
)
from fockcheck.algebra.scalars.zero import (
    is_nonzero,
    is_nonzero_somewhere,
    outermost,
    reduces_to_zero,
)
from fockcheck.limits import LimitError, remembered

# An inverse that could take more products of terms than this stays a quotient.
_MOST_PRODUCTS_TO_INVERT = 4_000_000
_MOST_INVERTED_RADICALS = 3


class UnprovedDivisorError(LimitError, ArithmeticError):
    """A divisor was shown neither to be zero nor to be anything else."""


def inverse(value: Scalar) -> Scalar:
    """1/value, once the value is proved not to be zero; with symbols, not zero everywhere.

    The caller answers for the symbol values at which it is zero: see `denominators`.
    """
    if (result := inverse_if_proved(value)) is not None:
        return result
    if reduces_to_zero(value):
        raise ZeroDivisionError
    raise UnprovedDivisorError("a divisor could not be told from zero", "Write it more simply.")


@remembered
def inverse_if_proved(value: Scalar) -> Scalar | None:
    """As `inverse`, with None in place of its errors."""
    return _reciprocal(value) if is_nonzero_somewhere(value) else None


def conditional_inverse(root: Scalar, base: Scalar, conditions: set[Scalar]) -> Scalar:
    """1/root, for a root of `base`. The proof that it is not zero is owed in `conditions`."""
    if base.variables() or not is_nonzero(base):
        conditions.add(base)
    return _reciprocal(root)


@remembered
def _reciprocal(value: Scalar) -> Scalar:
    value = merge_surds(value)
    if len(value.terms) == 1:
        ((monomial, coefficient),) = value.terms.items()
        powers = (atom_power(atom, -exponent) for atom, exponent in monomial)
        return math.prod(powers, start=rational(1 / coefficient))
    common, rest = value.split_common_factor()
    if common:
        return _reciprocal(from_monomial(common)) * _reciprocal(rest)
    if cofactor := _norm_cofactor(value):
        return cofactor * _reciprocal(value * cofactor)
    scale = 1 / content(value)
    return atom_power(Radical(value * scale, PRINCIPAL), Fraction(-1)) * scale


def _norm_cofactor(value: Scalar) -> Scalar | None:
    """c such that value·c lies one field nearer the rationals, or None if none is cheap to find."""
    orders = {atom: root_order(value, atom) for atom in {atom for atom, _ in value.factors()}}
    if radicals := [atom for atom in orders if isinstance(atom, Radical)]:
        return _radical_cofactor(value, radicals)
    turns = [atom for atom in orders if isinstance(atom, Turn)]
    surds = [atom for atom in orders if isinstance(atom, Prime) and orders[atom] == 2]
    if orders.keys() - {*turns, *surds, ImaginaryUnit()}:
        return None
    conjugate_count = max((turn.prime for turn in turns), default=2)
    if conjugate_count * math.prod(orders.values()) ** 2 > _MOST_PRODUCTS_TO_INVERT:
        return None
    if turns:
        turn = max(turns, key=lambda atom: atom.prime)
        if orders[turn] > turn.prime:
            return galois_cofactor(value, turn, order=orders[turn], degree=turn.prime)
        # The conjugates of a p-th root of unity are its powers.
        conjugates = (_multiply_exponents(value, turn, k) for k in range(2, turn.prime))
        return math.prod(conjugates, start=ONE)
    if surds:
        return negate_square_root(value, max(surds, key=lambda atom: atom.prime))
    return galois_cofactor(value, ImaginaryUnit(), order=1, degree=2)


def _radical_cofactor(value: Scalar, radicals: list[Radical[Scalar]]) -> Scalar | None:
    """a − b√r for a + b√r, unless that is zero because √r is no new number."""
    is_plain = all(e == HALF for atom, e in value.factors() if isinstance(atom, Radical))
    if not is_plain or len(radicals) > _MOST_INVERTED_RADICALS or value.variables():
        return None
    cofactor = negate_square_root(value, outermost(radicals))
    return cofactor if is_nonzero(cofactor) else None


def _multiply_exponents(value: Scalar, turn: Turn, factor: int) -> Scalar:
    return value.map_factors(lambda atom, e: atom_power(atom, e * factor if atom == turn else e))


def content(*values: Scalar) -> Fraction:
    """The positive rational that leaves coprime whole coefficients."""
    coefficients = [c for value in values for c in value.terms.values()]
    numerator = math.gcd(*(c.numerator for c in coefficients))
    return Fraction(numerator, math.lcm(*(c.denominator for c in coefficients)))


def primitive_part(value: Scalar) -> Scalar:
    """The positive multiple of the value whose coefficients are whole and coprime."""
    return value * (1 / content(value))
