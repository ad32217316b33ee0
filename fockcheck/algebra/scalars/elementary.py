"""Conjugates, inverses, powers, exp, sin and cos of exact scalars, and substitution."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache

from fockcheck.algebra.scalars.cyclotomic import (
    merge_surds,
    rational_power,
    root_of_unity,
    root_order,
    twisted_product,
)
from fockcheck.algebra.scalars.ring import (
    HALF,
    IMAGINARY,
    ONE,
    PI,
    ZERO,
    Atom,
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Scalar,
    Turn,
    Variable,
    atom_power,
    from_monomial,
    is_symbolic,
    rational,
    total,
)
from fockcheck.algebra.scalars.zero import is_nonzero, is_zero, outermost, sign

Point = Mapping[Variable, Scalar]

# An inverse that could take more products of terms than this stays a quotient.
_MOST_PRODUCTS_TO_INVERT = 4_000_000
_MOST_INVERTED_RADICALS = 3
_MOST_DENESTED_PRIMES = 4


def variable(symbol: Variable) -> Scalar:
    return atom_power(symbol, Fraction(1))


@lru_cache(maxsize=2**12)
def conjugate(value: Scalar) -> Scalar:
    return value.map_factors(_conjugate_power)


def _conjugate_power(atom: Atom, exponent: Fraction) -> Scalar:
    match atom:
        case ImaginaryUnit() | Turn():
            return atom_power(atom, -exponent)
        case Exponential(argument):
            return exp(conjugate(argument) * exponent)
        case Radical(base, cut) if cut:
            mirrored = cut if exponent.denominator == 1 else -cut
            return atom_power(Radical(conjugate(base), mirrored), exponent)
    return atom_power(atom, exponent)


def real_part(value: Scalar) -> Scalar:
    return (value + conjugate(value)) * HALF


def imaginary_part(value: Scalar) -> Scalar:
    return real_part(-IMAGINARY * value)


@lru_cache(maxsize=2**12)
def is_real(value: Scalar) -> bool:
    return is_zero(value - conjugate(value))


def squared_modulus(value: Scalar) -> Scalar:
    return value * conjugate(value)


def exp(value: Scalar) -> Scalar:
    result = ONE
    for monomial, coefficient in value.terms.items():
        argument = from_monomial(monomial)
        if argument == IMAGINARY * PI:
            result *= root_of_unity(coefficient / 2)
        else:
            result *= atom_power(Exponential(argument), coefficient)
    return result


def cos(value: Scalar) -> Scalar:
    return (exp(IMAGINARY * value) + exp(-IMAGINARY * value)) * HALF


def sin(value: Scalar) -> Scalar:
    return (exp(-IMAGINARY * value) - exp(IMAGINARY * value)) * IMAGINARY * HALF


@lru_cache(maxsize=2**12)
def inverse(value: Scalar) -> Scalar:
    """1/value. The caller answers for the symbol values at which `value` is zero."""
    if is_zero(value):
        raise ZeroDivisionError
    value = merge_surds(value)
    if len(value.terms) == 1:
        ((monomial, coefficient),) = value.terms.items()
        powers = (atom_power(atom, -exponent) for atom, exponent in monomial)
        return math.prod(powers, start=rational(1 / coefficient))
    common, rest = value.split_common_factor()
    if common:
        return inverse(from_monomial(common)) * inverse(rest)
    if cofactor := _norm_cofactor(value):
        return cofactor * inverse(value * cofactor)
    scale = 1 / content(value)
    return atom_power(Radical(value * scale, cut=1), Fraction(-1)) * scale


def _norm_cofactor(value: Scalar) -> Scalar | None:
    """The product of the Galois conjugates that takes `value` one field nearer the rationals."""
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
            return twisted_product(value, turn, orders[turn], turn.prime)
        conjugates = (_multiply_exponents(value, turn, k) for k in range(2, turn.prime))
        return math.prod(conjugates, start=ONE)
    if surds:
        return twisted_product(value, max(surds, key=lambda atom: atom.prime), 2, 2)
    return conjugate(value)


def _radical_cofactor(value: Scalar, radicals: list[Radical]) -> Scalar | None:
    """a − b√r for a + b√r, unless that is zero because √r is no new number."""
    is_plain = all(e == HALF for atom, e in value.factors() if isinstance(atom, Radical))
    if not is_plain or len(radicals) > _MOST_INVERTED_RADICALS or value.variables():
        return None
    cofactor = twisted_product(value, outermost(radicals), 2, 2)
    return cofactor if is_nonzero(cofactor) else None


def _multiply_exponents(value: Scalar, turn: Turn, factor: int) -> Scalar:
    return value.map_factors(lambda atom, e: atom_power(atom, e * factor if atom == turn else e))


def content(*values: Scalar) -> Fraction:
    """The positive rational that leaves coprime whole coefficients."""
    coefficients = [c for value in values for c in value.terms.values()]
    numerator = math.gcd(*(c.numerator for c in coefficients))
    return Fraction(numerator, math.lcm(*(c.denominator for c in coefficients)))


def primitive_part(value: Scalar) -> Scalar:
    return value * (1 / content(value))


@lru_cache(maxsize=2**12)
def power(base: Scalar, exponent: Fraction, *, nonnegative: bool = False) -> Scalar:
    """The principal value of baseᵉ. `nonnegative` vouches that the base is never below zero."""
    if exponent.denominator == 1:
        return (base if exponent >= 0 else inverse(base)) ** abs(exponent.numerator)
    if is_zero(base):
        if exponent < 0:
            raise ZeroDivisionError
        return ZERO
    if not nonnegative and not base.variables() and is_real(base) and (side := sign(base)):
        phase = root_of_unity(exponent / 2) if side < 0 else ONE
        return phase * power(base * side, exponent, nonnegative=True)
    size = rational_power(content(base), exponent)
    base = primitive_part(base)
    if list(base.terms.values()) == [1] and all(is_positive_atom(a) for a, _ in base.factors()):
        return size * base.map_factors(lambda atom, e: atom_power(atom, e * exponent))
    if nonnegative and exponent.denominator == 2 and (root := _denested_root(base)):
        return size * power(root, exponent * 2)
    return size * atom_power(Radical(base, cut=0 if nonnegative else 1), exponent)


def _denested_root(base: Scalar) -> Scalar | None:
    """√(a + b√p) = √((a + n)/2) ± √((a − n)/2), if n = √(a² − p·b²) brings no new root."""
    factors = set(base.factors())
    primes = [atom for atom, e in factors if isinstance(atom, Prime) and e == HALF]
    if not factors:
        return power(base, HALF)
    if len(primes) < len(factors) or len(primes) > _MOST_DENESTED_PRIMES:
        return None
    last = max(primes, key=lambda atom: atom.prime)
    mirrored = twisted_product(base, last, 2, 2)
    norm = _denested_root(base * mirrored) if sign(mirrored) == 1 else None
    a = (base + mirrored) * HALF
    if norm is None or not set(norm.factors()) <= factors - {(last, HALF)}:
        return None
    larger, smaller = _denested_root((a + norm) * HALF), _denested_root((a - norm) * HALF)
    side = sign(base - mirrored)
    return None if larger is None or smaller is None or not side else larger + smaller * side


def is_positive_atom(atom: Atom) -> bool:
    """Whether no power of the atom is ever negative or complex."""
    return isinstance(atom, Prime | Pi) or (isinstance(atom, Radical) and atom.cut == 0)


def substitute(value: Scalar, point: Point) -> Scalar:
    """Give real values to some of the symbols. Raises ZeroDivisionError at a pole."""

    @cache
    def whole(scalar: Scalar) -> Scalar:
        return scalar.map_factors(image) if scalar.variables() & point.keys() else scalar

    def image(atom: Atom, exponent: Fraction) -> Scalar:
        match atom:
            case Variable() if atom in point:
                return power(point[atom], exponent)
            case Exponential(argument) if is_symbolic(atom):
                return exp(whole(argument) * exponent)
            case Radical(base, -1) if is_symbolic(atom):
                return conjugate(power(conjugate(whole(base)), exponent))
            case Radical(base, cut) if is_symbolic(atom):
                return power(whole(base), exponent, nonnegative=cut == 0)
        return atom_power(atom, exponent)

    return whole(value)


@lru_cache(maxsize=2**10)
def derivative(value: Scalar, symbol: Variable) -> Scalar:
    def logarithmic(atom: Atom) -> Scalar:
        match atom:
            case Exponential(argument):
                return derivative(argument, symbol)
            case Radical(base) if is_symbolic(atom):
                return derivative(base, symbol) * atom_power(atom, Fraction(-1))
        return atom_power(symbol, Fraction(-1)) if atom == symbol else ZERO

    return total(
        Scalar({monomial: c * exponent}) * logarithmic(atom)
        for monomial, c in value.terms.items()
        for atom, exponent in monomial
    )


@lru_cache(maxsize=2**10)
def denominators(value: Scalar) -> frozenset[Scalar]:
    """Everything that the scalar divides by and that holds a symbol, at any depth."""
    found: set[Scalar] = set()
    for atom, exponent in set(value.factors()):
        match atom:
            case Variable() if exponent < 0:
                found.add(variable(atom))
            case Exponential(argument):
                found |= denominators(argument)
            case Radical(base) if is_symbolic(atom):
                found |= denominators(base) | ({base} if exponent < 0 else set())
    return frozenset(found)


@lru_cache(maxsize=2**10)
def is_continuous(value: Scalar) -> bool:
    """Whether no symbol stands under a root or in a denominator."""
    return all(
        is_continuous(atom.argument)
        if isinstance(atom, Exponential)
        else isinstance(atom, Variable) and exponent > 0
        for atom, exponent in value.factors()
        if is_symbolic(atom)
    )
