"""The order of a group of fixed gates, or a proof that it is infinite.

A gate is fixed, up to a phase, by where it takes each X and Z. If their orbit is finite, the group
is a permutation group on it, whose order sympy finds by the Schreier-Sims algorithm. One element
of infinite order shows that the group is infinite.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import sympy
from sympy.combinatorics import Permutation, PermutationGroup

from fockcheck.algebra.elimination import Elimination
from fockcheck.algebra.groups.generators import Generator, pauli_generators
from fockcheck.algebra.paulis import IDENTITY_KEY, PauliSum
from fockcheck.algebra.scalars.atoms import Exponential, Pi, Radical
from fockcheck.algebra.scalars.cyclotomic import merge_surds
from fockcheck.algebra.scalars.ring import (
    ONE,
    ZERO,
    Monomial,
    Scalar,
    from_monomial,
    rational,
    total,
)
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.limits import LimitError, spend

# A short orbit is tried first, as most finite groups have one and most infinite ones show soon.
_SHORT_ORBIT = 130
_LONG_ORBIT = 1000
# These bound the search for an element of infinite order.
_LONGEST_WORD = 4
_WORDS_TRIED = 60
_SQUARINGS = 4
_LARGEST_DEGREE = 32


def find_order(generators: Sequence[Generator], qubits: int) -> int | None:
    """The number of gates, or None if there are infinitely many."""
    if permutations := _permutations(generators, qubits, _SHORT_ORBIT):
        return _count(permutations)
    if any(map(_has_infinite_order, itertools.islice(_words(generators), _WORDS_TRIED))):
        return None
    if permutations := _permutations(generators, qubits, _LONG_ORBIT):
        return _count(permutations)
    raise LimitError(
        "the group was shown neither finite nor infinite",
        "Use fewer qubits, or angles that are rational multiples of pi.",
    )


def _permutations(generators: Sequence[Generator], qubits: int, limit: int) -> list[list[int]]:
    """How each gate permutes the orbit of the X and Z; empty if that has over `limit` members."""
    orbit = pauli_generators(qubits)
    places = {frozenset(point.terms.items()): place for place, point in enumerate(orbit)}
    permutations: list[list[int]] = [[] for _ in generators]
    for point in orbit:  # The list grows on the way: a breadth-first search.
        for generator, permutation in zip(generators, permutations, strict=True):
            image = generator.conjugate(point)
            place = places.setdefault(frozenset(image.terms.items()), len(orbit))
            permutation.append(place)
            if place == len(orbit):
                orbit.append(image)
        if len(orbit) > limit:
            return []
    return permutations if _is_written_uniquely(orbit) else []


def _is_written_uniquely(orbit: list[PauliSum]) -> bool:
    """Whether members that are written differently are proved to be different."""
    monomials = {m for point in orbit for c in point.terms.values() for m in c.terms}
    everything = total(map(from_monomial, monomials))
    if any(isinstance(atom, Radical | Exponential) for atom, _ in everything.factors()):
        return False
    return merge_surds(everything) is everything


def _count(permutations: list[list[int]]) -> int:
    spend(len(permutations[0]) ** 2 // 2)
    return int(PermutationGroup([Permutation(images) for images in permutations]).order())


def _words(generators: Sequence[Generator]) -> Iterator[Generator]:
    """Products of the generators, the shortest first."""
    for length in range(1, _LONGEST_WORD + 1):
        for letters in itertools.product(generators, repeat=length):
            word = letters[0]
            for letter in letters[1:]:
                word = Generator(word.gate * letter.gate, letter.undo * word.undo)
            yield word


def _has_infinite_order(element: Generator) -> bool:
    """A gate of finite order has roots of unity for eigenvalues, so |tr|² is an algebraic integer.

    Idle qubits multiply the trace by powers of 2, which can hide a denominator. The gate is
    squared a few times, so that the denominator outgrows them.
    """
    squared_dimension = 4 ** len(element.gate.qubits())
    gate, undo = element
    for _ in range(_SQUARINGS):
        # The trace is the dimension times the coefficient of the identity.
        coefficients = gate.terms.get(IDENTITY_KEY, ZERO) * undo.terms.get(IDENTITY_KEY, ZERO)
        if _is_no_algebraic_integer(merge_surds(coefficients * squared_dimension)):
            return True
        gate = gate * gate
        undo = undo * undo
    return False


def _is_no_algebraic_integer(number: Scalar) -> bool:
    """Whether it is proved to be a root of no monic polynomial with whole coefficients.

    Its minimal polynomial is a factor of any that it satisfies, so only those factors are tried.
    """
    is_algebraic = not any(isinstance(atom, Exponential | Pi) for atom, _ in number.factors())
    if number.variables() or not is_algebraic:
        return False
    if (polynomial := _find_polynomial(number)) is None:
        return False
    _, factors = polynomial.factor_list()
    monic = (factor.monic().all_coeffs() for factor, _ in factors)
    integral = (coefficients for coefficients in monic if all(c.q == 1 for c in coefficients))
    return all(is_nonzero(_evaluate(coefficients, number)) for coefficients in integral)


def _find_polynomial(number: Scalar) -> sympy.Poly | None:
    """A polynomial over ℚ that it satisfies: the first linear relation among 1, x, x², ….

    Each power is a vector over the monomials. One more coordinate, its degree, is never a pivot,
    so it records which combination of the powers the elimination has taken.
    """
    relations = Elimination[Monomial | int](lambda key: not isinstance(key, int))
    power = ONE
    for degree in range(_LARGEST_DEGREE + 1):
        vector: dict[Monomial | int, Scalar] = {m: rational(c) for m, c in power.terms.items()}
        is_new, rest = relations.add(vector | {degree: ONE})
        if not is_new:
            terms = {(key,): sympy.Rational(c.as_fraction()) for key, c in rest.items()}
            return sympy.Poly.from_dict(terms, sympy.Dummy(), domain=sympy.QQ)
        power *= number
    return None


def _evaluate(coefficients: list[sympy.Integer], number: Scalar) -> Scalar:
    """By Horner's rule, with the highest coefficient first."""
    value = ZERO
    for coefficient in coefficients:
        value = value * number + rational(Fraction(int(coefficient)))
    return value
