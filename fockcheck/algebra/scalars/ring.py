"""Scalars as rational combinations of products of atoms, reduced by the atoms' relations.

Every reduction is a true identity, so a scalar with no terms left is zero. One with terms may be
zero too: `zero.py` and `identities.py` look for a proof of that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

from fockcheck.algebra.scalars.atoms import (
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Turn,
    Variable,
)
from fockcheck.limits import remembered, remembered_by, spend

Atom = ImaginaryUnit | Prime | Turn | Pi | Variable | Exponential["Scalar"] | Radical["Scalar"]
Monomial = frozenset[tuple[Atom, Fraction]]
UNIT: Monomial = frozenset()

_BITS_PER_STEP = 1024
_PRODUCTS_PER_STEP = 8
_CHARACTERS_PER_STEP = 20
STEPS_PER_ROOT_OF_UNITY = 10
# The reductions of `Turn(2)` and `Turn(3)` each bring a half; this multiple keeps them whole.
_SCALE = 4


class Scalar:
    """An immutable exact scalar. `==` compares the written form; `is_zero` decides values."""

    __slots__ = ("_equals", "_hash", "_integer_form", "_weight", "terms")

    def __init__(self, terms: dict[Monomial, Fraction]) -> None:
        self.terms = terms
        self._equals: object = None
        self._hash: int | None = None
        self._weight: int | None = None
        self._integer_form: tuple[list[tuple[Monomial, int]], int] | None = None

    def __eq__(self, other: object) -> bool:
        """Equal scalars get one token, or comparing nested ones would take exponential time."""
        if not isinstance(other, Scalar):
            return False
        if self._equals is not None and self._equals is other._equals:
            return True
        if self.terms != other.terms:
            return False
        self._equals = other._equals = self._equals or other._equals or object()
        return True

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __reduce__(self) -> tuple[type[Scalar], tuple[dict[Monomial, Fraction]]]:
        return Scalar, (self.terms,)  # A cached hash is not valid in another process.

    def __repr__(self) -> str:
        """The same text for the same written form, in any run: also the key for sorting."""
        terms = (f"{c.numerator:x}/{c.denominator:x}{sort_key(m)}" for m, c in self.terms.items())
        return f"Scalar({'+'.join(sorted(terms))})"

    def __add__(self, other: Scalar) -> Scalar:
        return total((self, other))

    def __neg__(self) -> Scalar:
        return Scalar({monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __mul__(self, other: Scalar | Fraction | int) -> Scalar:
        if not isinstance(other, Scalar):
            if other == 1:
                return self
            return -self if other == -1 else self * rational(other)
        if other is ONE or self is ONE:
            return other if self is ONE else self
        spend(self._steps_to_multiply(other))
        # Whole numbers over a common denominator are several times faster than fractions.
        left_terms, left_denominator = self._over_common_denominator()
        right_terms, right_denominator = other._over_common_denominator()
        sums: dict[Monomial, Fraction | int] = {}
        products = remembered_by(_product_terms)
        for left, a in left_terms:
            for right, b in right_terms:
                if (product := products.get((left, right))) is None:
                    product = products[left, right] = _product_terms(left, right)
                for monomial, c in product:
                    sums[monomial] = sums.get(monomial, 0) + a * b * c
        denominator = left_denominator * right_denominator * _SCALE
        return Scalar({monomial: Fraction(c, denominator) for monomial, c in sums.items() if c})

    def _steps_to_multiply(self, other: Scalar) -> int:
        left = self.weight
        right = other.weight
        has_long_numbers = left > len(self.terms) or right > len(other.terms)
        if has_long_numbers:
            return left * right
        return 1 + (left * right + 2 * left + 2 * right) // _PRODUCTS_PER_STEP

    def _over_common_denominator(self) -> tuple[list[tuple[Monomial, int]], int]:
        if self._integer_form is None:
            lcm = math.lcm(*(c.denominator for c in self.terms.values()))
            terms = [(m, c.numerator * (lcm // c.denominator)) for m, c in self.terms.items()]
            self._integer_form = terms, lcm
        return self._integer_form

    def __pow__(self, exponent: int) -> Scalar:
        """A whole power that is not negative; `elementary.power` takes the others."""
        result = ONE
        for bit in f"{exponent:b}":
            result = result * result
            if bit == "1":
                result = result * self
        return result

    @property
    def weight(self) -> int:
        """The steps that it takes to multiply by this: its terms, with long numbers as several."""
        if self._weight is None:
            self._weight = sum(
                1 + (c.numerator.bit_length() + c.denominator.bit_length()) // _BITS_PER_STEP
                for c in self.terms.values()
            )
        return self._weight

    def as_fraction(self) -> Fraction | None:
        """The value, if it is written as a rational number."""
        return self.terms.get(UNIT, Fraction()) if self.terms.keys() <= {UNIT} else None

    def factors(self) -> Iterator[tuple[Atom, Fraction]]:
        """Every atom with its exponent, in every term; not those inside other atoms."""
        for monomial in self.terms:
            yield from monomial

    def variables(self) -> frozenset[Variable]:
        return frozenset().union(*map(_monomial_variables, self.terms))

    def split_common_factor(self) -> tuple[Monomial, Scalar]:
        """The powers that all terms share, and what they multiply. The scalar must have a term."""
        common = frozenset.intersection(*self.terms)
        rest = {monomial - common: c for monomial, c in self.terms.items()}
        return common, Scalar(rest)

    def map_factors(self, image: Callable[[Atom, Fraction], Scalar]) -> Scalar:
        """Replace each power of an atom by its image."""
        return total(
            math.prod((image(*factor) for factor in monomial), start=rational(c))
            for monomial, c in self.terms.items()
        )

    def collect(self, is_key: Callable[[Atom], bool]) -> dict[Monomial, Scalar]:
        """The coefficient of each product of the chosen atoms."""
        groups: dict[Monomial, dict[Monomial, Fraction]] = {}
        for monomial, c in self.terms.items():
            key = frozenset(factor for factor in monomial if is_key(factor[0]))
            groups.setdefault(key, {})[monomial - key] = c
        return {key: Scalar(terms) for key, terms in groups.items()}


def rational(value: Fraction | int) -> Scalar:
    return Scalar({UNIT: Fraction(value)} if value else {})


def from_monomial(monomial: Monomial) -> Scalar:
    return Scalar({monomial: Fraction(1)})


def total(scalars: Iterable[Scalar]) -> Scalar:
    terms: dict[Monomial, Fraction] = {}
    for scalar in scalars:
        for monomial, c in scalar.terms.items():
            terms[monomial] = terms[monomial] + c if monomial in terms else c
    return Scalar({monomial: c for monomial, c in terms.items() if c})


def variables_of(scalars: Iterable[Scalar]) -> frozenset[Variable]:
    return frozenset[Variable]().union(*(scalar.variables() for scalar in scalars))


def is_symbolic(atom: Atom) -> bool:
    return bool(_atom_variables(atom))


def _atom_variables(atom: Atom) -> frozenset[Variable]:
    match atom:
        case Variable():
            return frozenset([atom])
        case Exponential(inner) | Radical(inner):
            return inner.variables()
    return frozenset()


@lru_cache(maxsize=2**16)
def _monomial_variables(monomial: Monomial) -> frozenset[Variable]:
    return frozenset().union(*(_atom_variables(atom) for atom, _ in monomial))


@remembered
def sort_key(monomial: Monomial) -> str:
    """Text that is the same in every run. It costs steps, as nesting doubles its length."""
    text = "".join(sorted(f"*{atom}^{e}" for atom, e in monomial))
    spend(len(text) // _CHARACTERS_PER_STEP)
    return text


def _product_terms(left: Monomial, right: Monomial) -> list[tuple[Monomial, Fraction | int]]:
    """The terms of the product times `_SCALE`, with int coefficients where they are whole."""
    scaled = ((m, c * _SCALE) for m, c in _multiply_monomials(left, right).terms.items())
    return [(monomial, c.numerator if c.denominator == 1 else c) for monomial, c in scaled]


def _multiply_monomials(left: Monomial, right: Monomial) -> Scalar:
    """Only an atom that is in both can get an exponent outside its range."""
    spend(4 + 2 * (len(left) + len(right)))
    exponents = dict(left)
    shared = {atom: exponents[atom] + e for atom, e in right if atom in exponents}
    both = left | right
    others = both.difference([factor for factor in both if factor[0] in shared]) if shared else both
    return math.prod(map(atom_power, shared, shared.values()), start=from_monomial(others))


def _bare(atom: Atom, exponent: Fraction) -> Scalar:
    """The power as it stands, for an exponent that is already in the atom's range."""
    return from_monomial(frozenset([(atom, exponent)]) if exponent else UNIT)


@remembered
def atom_power(atom: Atom, exponent: Fraction) -> Scalar:
    """A power of an atom, with its exponent brought into the atom's range."""
    match atom:
        case ImaginaryUnit():
            return _bare(atom, exponent % 2) * (-1 if exponent % 4 >= 2 else 1)
        case Variable(is_outcome=True):
            return _bare(atom, exponent % 2)
        case Prime(prime) if not 0 <= exponent < 1:
            whole, rest = divmod(exponent, 1)
            step = rational(prime if whole > 0 else Fraction(1, prime))
            return _bare(atom, rest) * step ** abs(whole)
        case Radical(base) if exponent >= 1:
            whole, rest = divmod(exponent, 1)
            return _bare(atom, rest) * base**whole
        case Turn():
            return _turn_power(atom, exponent % 1)
    return _bare(atom, exponent)


def _turn_power(atom: Turn, exponent: Fraction) -> Scalar:
    prime = atom.prime
    if prime in _TURNS_IN_SURDS:
        step, value = _TURNS_IN_SURDS[prime]
        whole, rest = divmod(exponent, step)
        return _bare(atom, rest) * value**whole if whole else _bare(atom, rest)
    # The p-th roots of unity sum to zero, so one of the circle's p sectors is written by the rest.
    # Any would do; common angles such as π/p and π/2p seldom fall in that 3/7 of the way round.
    if math.floor(exponent * prime) != 3 * prime // 7:
        return _bare(atom, exponent)
    spend(STEPS_PER_ROOT_OF_UNITY * prime)
    return -total(_bare(atom, (exponent + Fraction(j, prime)) % 1) for j in range(1, prime))


HALF = Fraction(1, 2)
ZERO = rational(0)
ONE = rational(1)
IMAGINARY = _bare(ImaginaryUnit(), Fraction(1))
PI = _bare(Pi(), Fraction(1))
SQRT_HALF = _bare(Prime(2), HALF) * HALF

# A fraction of a turn, and its root of unity: (1 + i)/√2 and (i√3 − 1)/2.
_TURNS_IN_SURDS = {
    2: (Fraction(1, 8), (ONE + IMAGINARY) * SQRT_HALF),
    3: (Fraction(1, 3), (IMAGINARY * _bare(Prime(3), HALF) - ONE) * HALF),
}
