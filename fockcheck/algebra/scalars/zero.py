"""Proofs that a scalar is zero, by algebraic reduction, or is not, by an enclosure of its value.

Each test says True only with a proof. False means that none was found.
"""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from functools import lru_cache

from fockcheck.algebra.scalars.atoms import Exponential, Radical, Turn
from fockcheck.algebra.scalars.cyclotomic import galois_cofactor, merge_surds, root_order
from fockcheck.algebra.scalars.enclosure import PRECISIONS, enclosures, excludes_zero
from fockcheck.algebra.scalars.ring import (
    Monomial,
    Scalar,
    atom_power,
    is_symbolic,
    sort_key,
    total,
)
from fockcheck.algebra.scalars.samples import SAMPLES, is_plainly_nonzero
from fockcheck.limits import LimitError


def reduces_to_zero(value: Scalar) -> bool:
    """Whether, over a common denominator, the coefficient of each product of symbols is zero.

    This is the part of `identities.is_zero` that takes no new root and divides by nothing, so the
    code for roots and division can use it.
    """
    if not value.terms:
        return True
    if len(value.terms) == 1 or not any(map(may_reduce, value.terms)):
        return False
    if is_plainly_nonzero(value):
        return False
    common, rest = value.split_common_factor()
    if common:
        return reduces_to_zero(rest)
    return all(map(_is_zero_constant, numerator_of(value).collect(is_symbolic).values()))


def is_nonzero(constant: Scalar) -> bool:
    """Whether a scalar with no symbols is proved not to be zero."""
    if _may_be_zero_as_written(constant):
        return any(map(excludes_zero, enclosures(constant)))
    return bool(merge_surds(constant).terms)


def _may_be_zero_as_written(value: Scalar) -> bool:
    """Whether it has atoms whose relations to the others are not all known.

    Those are roots and exponentials, though a lone exponential never vanishes. Products of the
    other atoms are linearly independent after `merge_surds`.
    """
    kinds = Radical if len(value.terms) == 1 else Radical | Exponential
    return any(isinstance(atom, kinds) for atom, _ in value.factors())


def is_nonzero_somewhere(value: Scalar) -> bool:
    """Whether it is proved defined and not zero at some values of its symbols, if it has any."""
    if not value.variables() or not _may_be_zero_as_written(value):
        return is_nonzero(value)
    intervals = (enclosures(value, PRECISIONS[:2], sample=sample) for sample in range(SAMPLES))
    return any(map(excludes_zero, itertools.chain.from_iterable(intervals)))


def sign(constant: Scalar) -> int | None:
    """The sign of a real scalar with no symbols, or None if it cannot be decided."""
    if (fraction := constant.as_fraction()) is not None:
        if fraction == 0:
            return 0
        return 1 if fraction > 0 else -1
    if reduces_to_zero(constant):
        return 0
    for interval in enclosures(constant):
        if 0 not in interval.real:
            return 1 if interval.real.a > 0 else -1
    return None


def is_plus_one(outcome: Scalar) -> bool:
    """Whether a constant that squares to 1 is +1 and not −1. Either answer is proved."""
    if (side := sign(outcome)) is None:
        raise LimitError("this outcome could not be told from its opposite", "Write 1 or -1.")
    return side == 1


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


def clear_denominator(values: list[Scalar], radical: Radical[Scalar]) -> tuple[list[Scalar], int]:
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
def may_reduce(monomial: Monomial) -> bool:
    """Whether the reduction of products may have missed a relation to other monomials."""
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
    if all(map(reduces_to_zero, constant.collect(lambda atom: atom == radical).values())):
        return True
    order = root_order(constant, radical)
    cofactor = galois_cofactor(constant, radical, order=order, degree=order)
    return is_nonzero(cofactor) and reduces_to_zero(constant * cofactor)


def outermost(radicals: list[Radical[Scalar]]) -> Radical[Scalar]:
    """One that none of the others contains, so that removing it does not bring it back.

    A root's sort key holds those of all the roots inside it, so the longest key marks such a one.
    """
    keys = {radical: sort_key(frozenset([(radical, Fraction(1))])) for radical in radicals}
    return max(keys, key=lambda radical: (len(keys[radical]), keys[radical]))
