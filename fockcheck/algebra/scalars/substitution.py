"""Scalars as functions of their symbols: values, derivatives and poles."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from fockcheck.algebra.scalars.atoms import (
    Exponential,
    Radical,
    Variable,
)
from fockcheck.algebra.scalars.elementary import exp, power, radical_power, variable
from fockcheck.algebra.scalars.ring import (
    ZERO,
    Atom,
    Scalar,
    atom_power,
    is_symbolic,
    total,
)
from fockcheck.limits import remembered

Point = Mapping[Variable, Scalar]


def substitute(value: Scalar, point: Point) -> Scalar:
    """Give real values to some symbols. Raises ArithmeticError at a pole, or what may be one."""

    @cache
    def rebuilt(scalar: Scalar) -> Scalar:
        return scalar.map_factors(image) if scalar.variables() & point.keys() else scalar

    def image(atom: Atom, exponent: Fraction) -> Scalar:
        match atom:
            case Variable() if atom in point:
                return power(point[atom], exponent)
            case Exponential(argument) if is_symbolic(atom):
                return exp(rebuilt(argument) * exponent)
            case Radical(base, cut) if is_symbolic(atom):
                return radical_power(rebuilt(base), cut, exponent)
        return atom_power(atom, exponent)

    return rebuilt(value)


@remembered
def derivative(value: Scalar, symbol: Variable) -> Scalar:
    """By logarithmic differentiation of each term: (Π aᵉ)′ = Π aᵉ · Σ e·a′/a."""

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


@remembered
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
                own = {base} if exponent < 0 else set()
                found |= denominators(base) | own
    return frozenset(found)


@remembered
def is_entire(value: Scalar) -> bool:
    """Whether no symbol stands under a root or in a denominator: then it is analytic."""

    def is_entire_power(atom: Atom, exponent: Fraction) -> bool:
        if isinstance(atom, Exponential):
            return is_entire(atom.argument)
        return isinstance(atom, Variable) and exponent > 0

    return all(is_entire_power(atom, e) for atom, e in value.factors() if is_symbolic(atom))
