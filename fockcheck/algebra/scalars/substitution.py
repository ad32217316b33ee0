"""Scalars as functions of their symbols: values, derivatives, poles and continuity."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache

from fockcheck.algebra.scalars.atoms import (
    Atom,
    Exponential,
    Radical,
    Variable,
)
from fockcheck.algebra.scalars.elementary import conjugate, exp, power, variable
from fockcheck.algebra.scalars.ring import (
    ZERO,
    Scalar,
    atom_power,
    is_symbolic,
    total,
)

Point = Mapping[Variable, Scalar]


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
