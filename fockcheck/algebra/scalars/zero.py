"""Deciding zero. Both tests say True only with a proof; where both say False, it is undecided."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from fockcheck.algebra.scalars.atoms import Exponential, Radical, Turn
from fockcheck.algebra.scalars.cyclotomic import merge_surds, root_order, twisted_product
from fockcheck.algebra.scalars.enclosure import PRECISIONS, enclosures, excludes_zero
from fockcheck.algebra.scalars.ring import (
    Monomial,
    Scalar,
    atom_power,
    is_symbolic,
    sort_key,
    total,
)
from fockcheck.limits import spend

Key = TypeVar("Key")


def is_zero(value: Scalar) -> bool:
    """Whether the scalar is proved to vanish at all values of its symbols where it is defined."""
    if not value.terms:
        return True
    if len(value.terms) == 1 or not any(map(_hides_relations, value.terms)):
        return False
    common, rest = value.split_common_factor()
    if common:
        return is_zero(rest)
    return all(map(_is_zero_constant, numerator_of(value).collect(is_symbolic).values()))


def is_nonzero(constant: Scalar) -> bool:
    """Whether a scalar with no symbols is proved not to be zero."""
    if any(isinstance(atom, Radical | Exponential) for atom, _ in constant.factors()):
        return any(map(excludes_zero, enclosures(constant)))
    return bool(merge_surds(constant).terms)


def sign(constant: Scalar) -> int | None:
    """The sign of a real scalar with no symbols, or None if it cannot be decided."""
    if (fraction := constant.as_fraction()) is not None:
        return (fraction > 0) - (fraction < 0)
    if is_zero(constant):
        return 0
    for interval in enclosures(constant):
        if 0 not in interval.real:
            return 1 if interval.real.a > 0 else -1
    return None


def add_up(pairs: Iterable[tuple[Key, Scalar]]) -> dict[Key, Scalar]:
    """The sum of the scalars under each key, without the sums that are proved zero."""
    groups: dict[Key, list[Scalar]] = {}
    for key, scalar in pairs:
        groups.setdefault(key, []).append(scalar)
    spend(len(groups))
    sums = {key: total(group) if group[1:] else group[0] for key, group in groups.items()}
    return {key: scalar for key, scalar in sums.items() if not is_zero(scalar)}


def numerator_of(value: Scalar) -> Scalar:
    """The value times its denominators, so that no `Radical` has a negative power."""
    return numerators_of([value])[0]


def numerators_of(values: list[Scalar]) -> list[Scalar]:
    """The values over one common denominator."""
    while inverses := [
        atom
        for value in values
        for atom, e in value.factors()
        if isinstance(atom, Radical) and e < 0
    ]:
        values, _ = clear_denominator(values, outermost(inverses))
    return values


def clear_denominator(values: list[Scalar], radical: Radical) -> tuple[list[Scalar], int]:
    """Each value·baseᵏ, and k: the least whole number that leaves no negative power of it."""
    exponents = [e for value in values for atom, e in value.factors() if atom == radical]
    power = math.ceil(-min([Fraction(), *exponents]))

    def cleared(value: Scalar) -> Scalar:
        parts = value.collect(lambda atom: atom == radical)
        return total(
            c * atom_power(radical, dict(m).get(radical, Fraction()) + power)
            for m, c in parts.items()
        )

    return [cleared(value) for value in values], power


@lru_cache(maxsize=2**16)
def _hides_relations(monomial: Monomial) -> bool:
    return any(
        isinstance(atom, Radical) or (isinstance(atom, Turn) and atom.prime > 3)
        for atom, _ in monomial
    )


def _is_zero_constant(constant: Scalar) -> bool:
    """Remove the outermost root r by a norm: x(r) = 0 if x(r)·x(−r) = 0 and x(−r) ≠ 0."""
    constant = merge_surds(constant)
    radicals = [atom for atom, _ in constant.factors() if isinstance(atom, Radical)]
    if not radicals:
        return not constant.terms
    if any(map(excludes_zero, enclosures(constant, PRECISIONS[:1]))):
        return False
    radical = outermost(radicals)
    if all(map(is_zero, constant.collect(lambda atom: atom == radical).values())):
        return True
    order = root_order(constant, radical)
    cofactor = twisted_product(constant, radical, order, order)
    return is_nonzero(cofactor) and is_zero(constant * cofactor)


def outermost(radicals: list[Radical]) -> Radical:
    """One that none of the others contains, so that removing it does not bring it back."""
    keys = {radical: sort_key(frozenset([(radical, Fraction(1))])) for radical in radicals}
    return max(keys, key=lambda radical: (len(keys[radical]), keys[radical]))
