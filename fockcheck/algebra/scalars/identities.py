"""The full test for zero: `zero.py`'s reduction, and the relations that hide inside atoms.

Two exponentials or two roots may be the same number though their arguments are written differently,
as exp(4·cos(π/5) − 1) and exp(√5) are. Every step here is an identity at each point where the value
is defined, so True is a proof.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import TypeVar

from fockcheck.algebra.scalars.atoms import CONJUGATE, NO_CUT, PRINCIPAL, Exponential, Radical
from fockcheck.algebra.scalars.elementary import (
    conjugate,
    exp,
    exponent_of,
    power,
    radical_power,
    squared_modulus,
)
from fockcheck.algebra.scalars.ring import (
    IMAGINARY,
    PI,
    ZERO,
    Atom,
    Monomial,
    Scalar,
    atom_power,
    from_monomial,
    total,
)
from fockcheck.algebra.scalars.samples import is_plainly_nonzero, round_at_sample
from fockcheck.algebra.scalars.simplification import guess_fraction, real_root, whole_quotient
from fockcheck.algebra.scalars.vanishing import is_nonnegative
from fockcheck.algebra.scalars.zero import may_reduce, numerator_of, reduces_to_zero
from fockcheck.limits import attempt, remembered, spend

Key = TypeVar("Key", bound=Hashable)
Replacement = Callable[[Fraction], Scalar]
"""What to write for each power of a root."""

_STEPS_FOR_RELATIONS = 50_000
_STEPS_TO_REBUILD_A_TERM = 16
_STEPS_TO_COMPARE_EXPONENTS = 8


def is_zero(value: Scalar) -> bool:
    """Whether the scalar is proved to vanish at all values of its symbols where it is defined."""
    if not value.terms:
        return True
    if not any(map(_hides_relations, value.terms)) or is_plainly_nonzero(value):
        return False
    return reduces_to_zero(value) or _is_zero_by_relations(value)


def add_up(pairs: Iterable[tuple[Key, Scalar]]) -> dict[Key, Scalar]:
    """The sum of the scalars under each key, without the sums that are proved zero."""
    groups: dict[Key, list[Scalar]] = {}
    for key, scalar in pairs:
        groups.setdefault(key, []).append(scalar)
    spend(len(groups))
    sums = {key: total(group) if len(group) > 1 else group[0] for key, group in groups.items()}
    return {key: scalar for key, scalar in sums.items() if not is_zero(scalar)}


@lru_cache(maxsize=2**16)
def _hides_relations(monomial: Monomial) -> bool:
    """Whether it, or the argument of an exponential in it, can be written in a second way."""
    inner = (atom.argument for atom, _ in monomial if isinstance(atom, Exponential))
    return may_reduce(monomial) or any(_hides_relations(m) for arg in inner for m in arg.terms)


@remembered
def _is_zero_by_relations(value: Scalar) -> bool:
    with attempt(_STEPS_FOR_RELATIONS):
        try:
            if cases := _cases_with_fewer_roots(value):
                return all(map(is_zero, cases))
        except ZeroDivisionError:
            return False
        return _cancels_by_exponent(numerator_of(value))
    return False


def _cancels_by_exponent(value: Scalar) -> bool:
    """Σ cₖ·exp(xₖ) is zero if the cₖ cancel within each class of xₖ that differ by iπ·ℚ."""
    parts = value.collect(lambda atom: isinstance(atom, Exponential))
    if len(parts) == 1:
        (coefficient,) = parts.values()
        return coefficient != value and is_zero(coefficient)
    classes: dict[Scalar, Scalar] = {}
    for monomial, coefficient in parts.items():
        exponent = exponent_of(monomial)
        spend(_STEPS_TO_COMPARE_EXPONENTS * len(classes))
        for other in classes:
            if (phase := _phase_between(exponent, other)) is not None:
                classes[other] += coefficient * phase
                break
        else:
            classes[exponent] = coefficient
    return all(map(is_zero, classes.values()))


def _phase_between(first: Scalar, second: Scalar) -> Scalar | None:
    """exp(first − second), if that is proved to be a root of unity."""
    difference = first - second
    rounded = round_at_sample(difference)
    half_turns = guess_fraction(rounded.value.imag / math.pi) if rounded else None
    angle = IMAGINARY * PI * (half_turns or 0)
    return exp(angle) if is_zero(difference - angle) else None


def _cases_with_fewer_roots(value: Scalar) -> list[Scalar]:
    """Scalars such that the value equals one of them at each point; none if no root can go."""
    if (paired := total(_pair_conjugates(m) * c for m, c in value.terms.items())) != value:
        return [paired]
    roots = sorted(_roots_in(value), key=lambda root: (root.base.weight, repr(root)))
    for root in reversed(roots):
        others = [other for other in roots if other != root]
        if replacements := _replacements(root, others, _roots_in(value)[root]):
            return [_replace(value, root, replacement) for replacement in replacements]
    return []


def _pair_conjugates(monomial: Monomial) -> Scalar:
    """zᵉ times its conjugate is (z·z̄)ᵉ."""
    for atom, exponent in monomial:
        if isinstance(atom, Radical) and atom.cut == PRINCIPAL and exponent.denominator > 1:
            pair = {(atom, exponent), (Radical(conjugate(atom.base), CONJUGATE), exponent)}
            if pair <= monomial:
                modulus = power(squared_modulus(atom.base), exponent, nonnegative=True)
                return from_monomial(monomial - pair) * modulus
    return from_monomial(monomial)


@remembered
def _roots_in(value: Scalar) -> dict[Radical[Scalar], int]:
    """Each root at any depth, with the common denominator of its exponents."""
    orders: dict[Radical[Scalar], int] = {}
    for atom, exponent in set(value.factors()):
        match atom:
            case Radical(inner) | Exponential(inner):
                found = dict(_roots_in(inner))
                if isinstance(atom, Radical) and exponent.denominator > 1:
                    found[atom] = exponent.denominator
                orders |= {root: math.lcm(n, orders.get(root, 1)) for root, n in found.items()}
    return orders


def _replacements(
    root: Radical[Scalar], others: list[Radical[Scalar]], order: int
) -> list[Replacement]:
    """Ways to write a root without it, one of which is right at each point; or none.

    `order` is the common denominator of the root's exponents.
    """
    if is_zero(root.base):
        return [partial(power, ZERO)]
    for twin in others:
        if twin.cut in (root.cut, NO_CUT) and is_zero(twin.base - root.base):
            return [partial(atom_power, twin)]
    return _split_square_root(root, others) if order == 2 and root.base.variables() else []


def _split_square_root(root: Radical[Scalar], others: list[Radical[Scalar]]) -> list[Replacement]:
    """√(k²·B·B'…) = |k|·√B·√B'…, for B, B', … ≥ 0 under other roots. |k| is k or −k."""
    rest = root.base
    factors = []
    for other in reversed(others):
        if real_root(rest) is not None:
            break
        if other.cut != NO_CUT or not other.base.variables() or root in _roots_in(other.base):
            continue
        if (quotient := whole_quotient(rest, other.base)) is not None:
            rest = quotient
            factors.append(other)
    if (k := real_root(rest)) is None:
        return []

    def with_modulus(modulus: Scalar) -> Replacement:
        return lambda exponent: math.prod(
            (atom_power(factor, exponent) for factor in factors), start=power(modulus, 2 * exponent)
        )

    for signed in (k, -k):
        if is_nonnegative(signed):
            return [with_modulus(signed)]
    return [with_modulus(k), with_modulus(-k)]


def _replace(value: Scalar, root: Radical[Scalar], replacement: Replacement) -> Scalar:
    """The value with that root replaced, at any depth."""

    @cache
    def rebuilt(scalar: Scalar) -> Scalar:
        spend(_STEPS_TO_REBUILD_A_TERM * len(scalar.terms))
        return scalar.map_factors(image) if root in _roots_in(scalar) else scalar

    def image(atom: Atom, exponent: Fraction) -> Scalar:
        match atom:
            case Radical() if atom == root:
                return replacement(exponent)
            case Radical(base, cut) if rebuilt(base) != base:
                return radical_power(rebuilt(base), cut, exponent)
            case Exponential(argument):
                return exp(rebuilt(argument) * exponent)
        return atom_power(atom, exponent)

    return rebuilt(value)
