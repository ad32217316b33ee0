"""Reading an expression as a scalar times a product of pulses, and shortening such a product."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from fockcheck.algebra.expansion import expand
from fockcheck.algebra.expression import (
    Ends,
    Expression,
    Leaf,
    Power,
    Product,
    Pulse,
    Sum,
    leaf,
    multiply,
    unit_pulse,
)
from fockcheck.algebra.majoranas import MajoranaSum, constant
from fockcheck.algebra.scalars.elementary import is_real, power
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, SQRT_HALF, Scalar, total
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.algebra.sequences.signed_permutation import SignedPermutation
from fockcheck.limits import spend

# Pulses are cheap to list, but a power or nested lets can stand for more than memory holds.
_PULSES_PER_STEP = 4
# These two only choose between routes to the same operator.
_LONGEST_UNSHORTENED = 2048
_MOST_CHEAP_PRODUCTS = 1500


class Word(NamedTuple):
    """scalar·p₁·p₂·…, in operator order: the last pulse acts first."""

    scalar: Scalar
    pulses: Sequence[Pulse]

    def as_expression(self) -> Expression:
        return multiply([leaf(constant(self.scalar)), *self.pulses])


def as_word(root: Expression, *, wires: int | None = None) -> Word | None:
    """The expression as a word, if it is written as a product of multiples of pulses.

    With `wires`, parts that would be very long are shortened on the way.
    """
    if root.facts.names_gate or root.facts.measures:
        return None
    done: dict[Expression, Word | None] = {}

    def join(words: Sequence[Word]) -> Word:
        spend(sum(len(word.pulses) for word in words) // _PULSES_PER_STEP)
        scalar = ONE
        for word in words:
            if word.scalar is not ONE:
                scalar *= word.scalar
        joined = Word(scalar, [*itertools.chain.from_iterable(word.pulses for word in words)])
        is_long = len(joined.pulses) > _LONGEST_UNSHORTENED
        return shorten(joined, wires) if wires and is_long else joined

    def visit(node: Expression) -> Word | None:
        if isinstance(node, Pulse):
            return Word(ONE, (node,))
        if node not in done:
            done[node] = read(node)
        return done[node]

    def read(node: Expression) -> Word | None:
        match node:
            case Product(operands=factors):
                if set(map(type, factors)) == {Pulse}:
                    return Word(ONE, factors)  # type: ignore[arg-type]
                words = []
                for factor in factors:
                    if (word := visit(factor)) is None:
                        return None
                    words.append(word)
                return join(words)
            case Power(operand=operand, exponent=exponent) if base := visit(operand):
                result = Word(ONE, ())
                for bit in f"{exponent:b}":  # Repeated squaring.
                    result = join([result, result, base] if bit == "1" else [result, result])
                return result
            case Leaf() | Sum():
                return _word_of_sum(expand(node))
        return None

    return visit(root)


def _word_of_sum(operator: MajoranaSum) -> Word | None:
    """Handles a product of Majoranas times one combination of them, such as cos a + sin a·L·R."""
    terms = list(operator.terms)
    if len(terms) < 2:
        singles = [_single_end(index) for term in terms for index in term]
        return Word(total(operator.terms.values()), singles)
    # Each term is the prefix times one Majorana. The first two terms differ in just those two.
    for odd_one in sorted(set(terms[0]) ^ set(terms[1]))[:2]:
        prefix = tuple(sorted(set(terms[0]) ^ {odd_one}))
        if all(len(set(prefix) ^ set(term)) == 1 for term in terms):
            vector = MajoranaSum({prefix: ONE}).adjoint() * operator
            if word := _word_of_vector(vector):
                singles = [_single_end(index) for index in prefix]
                return Word(word.scalar, [*singles, *word.pulses])
    return None


def _word_of_vector(vector: MajoranaSum) -> Word | None:
    """One pulse, if the vector has a constant length and is real once a factor is taken out."""
    constants = [c for c in vector.terms.values() if not c.variables() and is_nonzero(c)]
    squared_length = vector.dot(vector)
    if squared_length.variables() or not is_nonzero(squared_length):
        return None
    for factor in (ONE, IMAGINARY, *constants[:1]):
        real = vector.scaled(inverse(factor))
        square = squared_length * inverse(factor * factor)
        if all(map(is_real, real.terms.values())):
            unit = unit_pulse(real.scaled(power(square, -HALF, nonnegative=True)))
            return Word(factor * power(square, HALF, nonnegative=True), [unit])
    return None


def _single_end(index: int) -> Pulse:
    return pulse_of_ends((index, 1, index, 0))


@lru_cache(maxsize=2**14)
def pulse_of_ends(ends: Ends) -> Pulse:
    a, sign_a, b, sign_b = ends
    if not sign_b:
        return unit_pulse(MajoranaSum({(a,): ONE * sign_a}))
    return unit_pulse(MajoranaSum({(b,): SQRT_HALF * sign_b, (a,): SQRT_HALF * sign_a}))


def shorten(word: Word, wires: int) -> Word:
    """The same operator, with its pulses on one end or two equal ends merged into a few.

    They are moved to the right, which only relabels the pulses that they pass.
    """
    merged = SignedPermutation(2 * wires)
    others: list[Pulse] = []
    sign = 1
    ends = list(map(attrgetter("ends"), word.pulses))
    spend(len(ends) // _PULSES_PER_STEP)
    start = 0
    for stop in [k for k, pair in enumerate(ends) if pair is None]:
        merged.extend(ends[start:stop])
        start = stop + 1
        moved = _relabelled(word.pulses[stop], merged)
        if others and (square := _product_if_parallel(others[-1], moved)):
            others.pop()
            sign *= square
        else:
            others.append(moved)
    merged.extend(ends[start:])
    merged_sign, factors = merged.factors()
    return Word(word.scalar * (sign * merged_sign), [*others, *map(pulse_of_ends, factors)])


def _relabelled(pulse: Pulse, permutation: SignedPermutation) -> Pulse:
    spend(2 * len(pulse.value.terms))
    images = {permutation.image(index): c for (index,), c in pulse.value.terms.items()}
    vector = MajoranaSum({(index,): c * sign for (index, sign), c in images.items()})
    return unit_pulse(vector)


def _product_if_parallel(first: Pulse, second: Pulse) -> int | None:
    """h·h = 1 and h·(−h) = −1. None for any other pair."""
    if first.value.terms == second.value.terms:
        return 1
    return -1 if first.value.terms == {t: -c for t, c in second.value.terms.items()} else None


def is_cheap_to_expand(word: Word) -> bool:
    """Whether multiplying it out is sure to take few products of terms."""
    if len(word.pulses) > _MOST_CHEAP_PRODUCTS:
        return False
    touched = {term for pulse in word.pulses for term in pulse.value.terms}
    most_terms = 2 ** (len(touched) - 1)  # All terms have one parity.
    terms = 1
    products = 0
    for pulse in word.pulses:
        products += terms * len(pulse.value.terms)
        terms = min(terms * len(pulse.value.terms), most_terms)
    return products <= _MOST_CHEAP_PRODUCTS
