"""Conjugates, powers, exp, sin and cos of exact scalars."""

from __future__ import annotations

import math
from fractions import Fraction

from fockcheck.algebra.scalars.atoms import (
    CONJUGATE,
    NO_CUT,
    PRINCIPAL,
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Turn,
    Variable,
)
from fockcheck.algebra.scalars.cyclotomic import (
    negate_square_root,
    rational_power,
    root_of_unity,
)
from fockcheck.algebra.scalars.inversion import content, inverse, primitive_part
from fockcheck.algebra.scalars.ring import (
    HALF,
    IMAGINARY,
    ONE,
    PI,
    ZERO,
    Atom,
    Monomial,
    Scalar,
    atom_power,
    from_monomial,
    total,
)
from fockcheck.algebra.scalars.zero import reduces_to_zero, sign
from fockcheck.limits import remembered

# Denesting takes up to three more roots for each prime, so its cost grows exponentially.
_MOST_DENESTED_PRIMES = 4


def variable(symbol: Variable) -> Scalar:
    return atom_power(symbol, Fraction(1))


@remembered
def conjugate(value: Scalar) -> Scalar:
    return value.map_factors(_conjugate_power)


def _conjugate_power(atom: Atom, exponent: Fraction) -> Scalar:
    match atom:
        case ImaginaryUnit() | Turn():
            return atom_power(atom, -exponent)
        case Exponential(argument):
            return exp(conjugate(argument) * exponent)
        case Radical(base, cut) if cut != NO_CUT:
            # A whole power has no branch cut, so it keeps the one way to write it.
            mirrored = cut if exponent.denominator == 1 else -cut
            return atom_power(Radical(conjugate(base), mirrored), exponent)
    return atom_power(atom, exponent)


def real_part(value: Scalar) -> Scalar:
    return (value + conjugate(value)) * HALF


def imaginary_part(value: Scalar) -> Scalar:
    return real_part(-IMAGINARY * value)


@remembered
def is_real(value: Scalar) -> bool:
    return reduces_to_zero(value - conjugate(value))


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


def exponent_of(monomial: Monomial) -> Scalar:
    """x, where the monomial's exponentials multiply to exp(x)."""
    return total(atom.argument * e for atom, e in monomial if isinstance(atom, Exponential))


@remembered
def power(base: Scalar, exponent: Fraction, *, nonnegative: bool = False) -> Scalar:
    """The principal value of baseᵉ. `nonnegative` vouches that the base is never below zero.

    A root is made as simple as it can be, so that equal numbers are likely to be written alike:
    the sign, the rational content and any positive factors come out, and nested square roots are
    undone. Only what is left becomes a new atom.
    """
    if exponent < 0:
        root = power(base, Fraction(1, exponent.denominator), nonnegative=nonnegative)
        return inverse(root) ** -exponent.numerator
    if exponent.denominator == 1:
        return base**exponent.numerator
    if reduces_to_zero(base):
        return ZERO
    if not nonnegative and not base.variables() and is_real(base) and (side := sign(base)):
        phase = root_of_unity(exponent / 2) if side < 0 else ONE
        return phase * power(base * side, exponent, nonnegative=True)
    size = rational_power(content(base), exponent)
    base = primitive_part(base)
    if list(base.terms.values()) == [1] and all(is_positive_atom(a) for a, _ in base.factors()):
        return size * base.map_factors(lambda atom, e: atom_power(atom, e * exponent))
    if base.variables() or len(base.terms) == 1:
        root, rest = _take_out_positive_factors(base, exponent)
        if rest != base:
            return size * root * power(rest, exponent, nonnegative=nonnegative)
    if nonnegative and exponent.denominator == 2 and (denested := _denested_root(base)):
        return size * power(denested, exponent * 2)
    return size * atom_power(Radical(base, NO_CUT if nonnegative else PRINCIPAL), exponent)


def radical_power(base: Scalar, cut: int, exponent: Fraction) -> Scalar:
    """What `Radical(base, cut)` to this power would be, in reduced form."""
    if cut == CONJUGATE:
        return conjugate(power(conjugate(base), exponent))
    return power(base, exponent, nonnegative=cut == NO_CUT)


def _take_out_positive_factors(base: Scalar, exponent: Fraction) -> tuple[Scalar, Scalar]:
    """pᵉ and z, where base = p·z and p ≥ 0 is a factor of every term: (p·z)ᵉ = pᵉ·zᵉ."""
    common, _ = base.split_common_factor()
    growth = real_part(exponent_of(common))
    surds = [(atom, e) for atom, e in common if isinstance(atom, Prime | Pi)]
    root = math.prod((atom_power(a, e * exponent) for a, e in surds), start=exp(growth * exponent))
    rest = math.prod((atom_power(a, -e) for a, e in surds), start=base * exp(-growth))
    # Where p = 0, z keeps the sign that `nonnegative` vouches for only if it is continuous.
    if any(_has_cut(atom) for atom, _ in rest.factors()):
        return root, rest
    # (x²ᵏ)ᵉ comes out as a root of x², not as a power of x.
    for symbol in sorted(base.variables()):
        pairs = int(min(dict(monomial).get(symbol, 0) for monomial in rest.terms) / 2)
        if pairs:
            square = Radical(atom_power(symbol, Fraction(2)), NO_CUT)
            root *= atom_power(square, pairs * exponent)
            rest *= atom_power(symbol, Fraction(-2 * pairs))
    return root, rest


@remembered
def _has_cut(atom: Atom) -> bool:
    match atom:
        case Radical(cut=cut) if cut != NO_CUT:
            return True
        case Radical(inner) | Exponential(inner):
            return any(_has_cut(part) for part, _ in inner.factors())
    return False


def _denested_root(base: Scalar) -> Scalar | None:
    """√(a + b√p) = √((a + n)/2) ± √((a − n)/2), if n = √(a² − p·b²) brings no new root."""
    factors = set(base.factors())
    primes = [atom for atom, e in factors if isinstance(atom, Prime) and e == HALF]
    if not factors:
        return power(base, HALF)
    if len(primes) < len(factors) or len(primes) > _MOST_DENESTED_PRIMES:
        return None
    last = max(primes, key=lambda atom: atom.prime)
    mirrored = negate_square_root(base, last)
    norm = _denested_root(base * mirrored) if sign(mirrored) == 1 else None
    a = (base + mirrored) * HALF
    if norm is None or not set(norm.factors()) <= factors - {(last, HALF)}:
        return None
    larger = _denested_root((a + norm) * HALF)
    smaller = _denested_root((a - norm) * HALF)
    sign_of_b = sign(base - mirrored)
    if larger is None or smaller is None or not sign_of_b:
        return None
    return larger + smaller * sign_of_b


def is_positive_atom(atom: Atom) -> bool:
    """Whether no power of the atom is ever negative or complex."""
    return isinstance(atom, Prime | Pi) or (isinstance(atom, Radical) and atom.cut == NO_CUT)
