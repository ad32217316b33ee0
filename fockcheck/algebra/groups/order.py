"""The order of a group of fixed gates, or a proof that it is infinite."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import sympy
from sympy.combinatorics import Permutation, PermutationGroup

from fockcheck.algebra.elimination import Elimination
from fockcheck.algebra.groups.generators import Generator, pauli_generators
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
_ORBIT_LIMITS = (130, 1000)
_WORDS_TRIED = 60
_SQUARINGS = 4
_LARGEST_DEGREE = 32


def find_order(generators: Sequence[Generator], qubits: int) -> int | None:
    """The number of gates, or None if there are infinitely many."""
    if permutations := _permutations(generators, qubits, _ORBIT_LIMITS[0]):
        return _count(permutations)
    if any(map(_has_infinite_order, itertools.islice(_words(generators), _WORDS_TRIED))):
        return None
    if permutations := _permutations(generators, qubits, _ORBIT_LIMITS[1]):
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
    for point in orbit:
        for generator, permutation in zip(generators, permutations, strict=True):
            image = generator.conjugate(point)
            permutation.append(places.setdefault(frozenset(image.terms.items()), len(orbit)))
            if permutation[-1] == len(orbit):
                orbit.append(image)
        if len(orbit) > limit:
            return []
    # Members were told apart by how they are written, which must therefore be unique.
    monomials = {m for point in orbit for c in point.terms.values() for m in c.terms}
    everything = total(map(from_monomial, monomials))
    is_unique = not any(isinstance(a, Radical | Exponential) for a, _ in everything.factors())
    return permutations if is_unique and merge_surds(everything) is everything else []


def _count(permutations: list[list[int]]) -> int:
    spend(len(permutations[0]) ** 2 // 2)
    return int(PermutationGroup([Permutation(images) for images in permutations]).order())


def _words(generators: Sequence[Generator]) -> Iterator[Generator]:
    for length in range(1, 5):
        for letters in itertools.product(generators, repeat=length):
            word = letters[0]
            for letter in letters[1:]:
                word = Generator(word.gate * letter.gate, letter.undo * word.undo)
            yield word


def _has_infinite_order(element: Generator) -> bool:
    """A gate of finite order has roots of unity for eigenvalues, so |tr|² is an algebraic integer.

    Idle qubits multiply the trace by powers of 2 that can hide this; squaring outgrows them.
    """
    size = 4 ** len(element.gate.qubits())
    gate, undo = element
    for _ in range(_SQUARINGS):
        trace = gate.terms.get((0, 0), ZERO) * undo.terms.get((0, 0), ZERO) * size
        if _is_no_algebraic_integer(merge_surds(trace)):
            return True
        gate, undo = gate * gate, undo * undo
    return False


def _is_no_algebraic_integer(number: Scalar) -> bool:
    """Finds a polynomial that it satisfies, and rules out each monic factor over the integers."""
    if number.variables() or any(
        isinstance(atom, Exponential | Pi) for atom, _ in number.factors()
    ):
        return False
    relations = Elimination[Monomial | int](lambda key: not isinstance(key, int))
    power = ONE
    for degree in range(_LARGEST_DEGREE + 1):
        vector: dict[Monomial | int, Scalar] = {m: rational(c) for m, c in power.terms.items()}
        is_new, rest = relations.add(vector | {degree: ONE})
        if not is_new:
            terms = {(key,): sympy.Rational(c.as_fraction()) for key, c in rest.items()}
            polynomial = sympy.Poly.from_dict(terms, sympy.Dummy(), domain=sympy.QQ)
            factors = (factor.monic().all_coeffs() for factor, _ in polynomial.factor_list()[1])
            integral = (factor for factor in factors if all(c.q == 1 for c in factor))
            return all(is_nonzero(_evaluate(factor, number)) for factor in integral)
        power *= number
    return False


def _evaluate(coefficients: list[sympy.Integer], number: Scalar) -> Scalar:
    value = ZERO
    for coefficient in coefficients:
        value = value * number + rational(Fraction(int(coefficient)))
    return value
