"""Roots of unity and of rational numbers, and the one relation between them (Gauss sums)."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy

from fockcheck.algebra.scalars.atoms import NO_CUT, Prime, Radical, Turn
from fockcheck.algebra.scalars.ring import (
    HALF,
    IMAGINARY,
    ONE,
    STEPS_PER_ROOT_OF_UNITY,
    Atom,
    Scalar,
    atom_power,
    rational,
    total,
)
from fockcheck.limits import LimitError, spend

_SMALL_PRIMES = [int(prime) for prime in sympy.primerange(1000)]
# Below this, factoring is quick and sympy's primality test is deterministic.
_FACTORABLE = 2**50


class _Factorisation(NamedTuple):
    """The primes that are cheap to find, with their multiplicities, and the factor that is left."""

    primes: dict[int, int]
    cofactor: int


@lru_cache(maxsize=2**12)
def _factor(number: int) -> _Factorisation:
    primes = {}
    for prime in _SMALL_PRIMES:
        if number % prime == 0:
            primes[prime] = int(sympy.multiplicity(prime, number))
            number //= prime ** primes[prime]
    if number >= _FACTORABLE:
        return _Factorisation(primes, cofactor=number)
    primes |= {int(p): int(k) for p, k in sympy.factorint(number).items()}
    return _Factorisation(primes, cofactor=1)


def root_of_unity(turns: Fraction) -> Scalar:
    """exp(2πi·turns), split by the Chinese remainder theorem into one `Turn` for each prime."""
    factors, cofactor = _factor(turns.denominator)
    if cofactor != 1:
        raise LimitError(
            "this multiple of pi has a denominator too large to factor",
            "Use a simpler fraction, or a symbol for the angle.",
        )
    result = ONE
    for prime, multiplicity in factors.items():
        order = prime**multiplicity
        share = turns.numerator * pow(turns.denominator // order, -1, order) % order
        result *= atom_power(Turn(prime), Fraction(share, order))
    return result


def rational_power(base: Fraction, exponent: Fraction) -> Scalar:
    """The positive value of baseᵉ, for base > 0."""
    result = ONE
    for number, power in ((base.numerator, exponent), (base.denominator, -exponent)):
        factors, cofactor = _factor(number)
        powers = (atom_power(Prime(prime), k * power) for prime, k in factors.items())
        result = math.prod(powers, start=result) * _unfactored_power(cofactor, power)
    return result


def _unfactored_power(number: int, exponent: Fraction) -> Scalar:
    root, is_exact = sympy.integer_nthroot(number, exponent.denominator)
    if is_exact:
        base = Fraction(int(root)) if exponent > 0 else Fraction(1, int(root))
        return rational(base) ** abs(exponent.numerator)
    return atom_power(Radical(rational(number), NO_CUT), exponent)


def merge_surds(value: Scalar) -> Scalar:
    """Write √p in p-th roots of unity wherever both occur, as they are not independent.

    After this, different products of `Turn`, `Prime`, i and π are linearly independent over the
    rationals (Kummer theory, and the transcendence of π). `Turn(2)` and `Turn(3)` are already
    reduced against √2 and √3.
    """
    turns = {atom.prime for atom, _ in value.factors() if isinstance(atom, Turn)} - {2, 3}

    def overlaps(atom: Atom, exponent: Fraction) -> bool:
        return isinstance(atom, Prime) and atom.prime in turns and exponent >= HALF

    def image(atom: Atom, exponent: Fraction) -> Scalar:
        if isinstance(atom, Prime) and overlaps(atom, exponent):
            return atom_power(atom, exponent - HALF) * _gauss_sum(atom.prime)
        return atom_power(atom, exponent)

    if not any(overlaps(*factor) for factor in value.factors()):
        return value
    return value.map_factors(image)


def _gauss_sum(prime: int) -> Scalar:
    """√p, from Σₖ exp(2πi·k²/p) = √p for p ≡ 1 and i√p for p ≡ 3 modulo 4."""
    spend(STEPS_PER_ROOT_OF_UNITY * prime)
    value = total(atom_power(Turn(prime), Fraction(k * k, prime)) for k in range(prime))
    return value if prime % 4 == 1 else -IMAGINARY * value


def root_order(value: Scalar, atom: Atom) -> int:
    """The common denominator of the atom's exponents."""
    return math.lcm(*(e.denominator for other, e in value.factors() if other == atom))


def galois_cofactor(value: Scalar, atom: Atom, *, order: int, degree: int) -> Scalar:
    """The product of the value's other Galois conjugates over the field without r = atom^(1/order).

    They replace r by ζ·r, ζ²·r, …, where ζ is a primitive root of unity of order `degree`. The
    value times this product is its field norm. For a + b·√p it is a − b·√p.
    """
    spend(degree)

    def galois_conjugate(step: int) -> Scalar:
        def image(other: Atom, exponent: Fraction) -> Scalar:
            power = atom_power(other, exponent)
            if other != atom:
                return power
            return power * root_of_unity(exponent * order * step / degree)

        return value.map_factors(image)

    return math.prod(map(galois_conjugate, range(1, degree)), start=ONE)


def negate_square_root(value: Scalar, atom: Atom) -> Scalar:
    """a − b·√r for a + b·√r, where r is the atom."""
    return galois_cofactor(value, atom, order=2, degree=2)
