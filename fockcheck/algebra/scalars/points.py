"""Exact values to try for the symbols. A point can refute a claim; it never proves one."""

from __future__ import annotations

import itertools
import random
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from fockcheck.algebra.scalars.atoms import Exponential, Radical, Variable
from fockcheck.algebra.scalars.elementary import imaginary_part, power, real_part, variable
from fockcheck.algebra.scalars.forms import NO_FORMS, Forms
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import HALF, ONE, PI, ZERO, Scalar, rational, variables_of
from fockcheck.algebra.scalars.substitution import Point, substitute
from fockcheck.algebra.scalars.vanishing import as_polynomial, never_zero
from fockcheck.algebra.scalars.zero import is_nonzero, numerator_of
from fockcheck.limits import LimitError

# These are tried in order, so that a counterexample has the simplest values that show it.
_NUMBERS = [
    rational(Fraction(text))
    for text in ("1", "2", "-1", "0", "3", "1/2", "-2", "-1/3", "4", "-3", "5", "6")
]
_ANGLES = [PI * Fraction(text) for text in ("1/2", "1", "1/3", "0", "-1/2", "2", "3/2", "3")]
_FAR_OUT = [rational(side * Fraction(10) ** k) for k in (1, 3, 9, -3, -9) for side in (1, -1)]
# Last come some fractions k/97 from a fixed seed. The prime keeps them off the simple values.
_SCATTERED_POINTS = 24
_SCATTER_DENOMINATOR = 97
_LARGEST_SCATTER_NUMERATOR = 999
_SIGNS = (ONE, -ONE)
_MOST_BRANCHES = 16
_CANDIDATES_TO_START_FROM = 3
# The zeros of a sine or a cosine are sought where its angle is a multiple of π/12.
_DIVISIONS_OF_PI = 12


@dataclass(frozen=True)
class Domain:
    """The real values of `symbols` at which nothing in `nonzero` vanishes. `forms` help proofs.

    The zeros of `avoided` may or may not belong to it: a proof covers them, and no witness is one.
    """

    symbols: frozenset[Variable]
    nonzero: frozenset[Scalar]
    forms: Forms = NO_FORMS
    avoided: frozenset[Scalar] = frozenset()

    def intersection(self, other: Domain) -> Domain:
        return Domain(
            self.symbols | other.symbols,
            self.nonzero | other.nonzero,
            self.forms | other.forms,
            self.avoided | other.avoided,
        )

    def never_zero(self, value: Scalar) -> bool:
        """Whether it is proved not to vanish at any point of the domain where it is defined."""
        return never_zero(value, self.nonzero, self.forms)

    def has_nonzero(self, *scalars: Scalar) -> bool:
        """Whether a point of the domain is found at which none of these is zero."""
        symbols = self.symbols | variables_of(scalars)
        domain = replace(self, symbols=symbols, nonzero=self.nonzero.union(scalars))
        return next(domain.points(scalars), None) is not None

    def contains(self, point: Point) -> bool:
        if any(symbol.is_outcome and value not in _SIGNS for symbol, value in point.items()):
            return False
        try:
            return all(is_nonzero(substitute(c, point)) for c in self.nonzero | self.avoided)
        except ArithmeticError:
            return False

    def points(self, scalars: Collection[Scalar] = ()) -> Iterator[Point]:
        """Points of the domain, the simplest first, with multiples of π for `scalars`' angles."""
        return filter(self.contains, self._candidates(scalars))

    def zeros(self, scalar: Scalar) -> Iterator[Point]:
        """Points of the domain at which the scalar is exactly zero; there may be others.

        From each of a few starting points, all symbols but one are fixed. The likely roots in that
        one are then checked exactly.
        """
        if is_zero(scalar):
            yield from self.points()
            return
        starts: list[Point] = [dict.fromkeys(self.symbols, value) for value in (ZERO, ONE)]
        starts += itertools.islice(self._candidates([scalar]), _CANDIDATES_TO_START_FROM)
        for start, symbol in itertools.product(starts, sorted(scalar.variables())):
            others = {other: value for other, value in start.items() if other != symbol}
            try:
                section = numerator_of(substitute(scalar, others))
            except ArithmeticError:
                continue
            for value in itertools.chain([ZERO, ONE], _likely_roots(section, symbol)):
                point = {**others, symbol: value}
                if self.contains(point) and _vanishes_at(scalar, point):
                    yield point

    def _candidates(self, scalars: Collection[Scalar]) -> Iterator[Point]:
        outcomes = sorted(symbol for symbol in self.symbols if symbol.is_outcome)
        for point in self._real_candidates(scalars):
            branches = itertools.product(_SIGNS, repeat=len(outcomes))
            for signs in itertools.islice(branches, _MOST_BRANCHES):
                yield {**point, **dict(zip(outcomes, signs, strict=True))}

    def _real_candidates(self, scalars: Collection[Scalar]) -> Iterator[Point]:
        symbols = sorted(symbol for symbol in self.symbols if not symbol.is_outcome)
        if not symbols:
            yield {}
            return
        angles = _symbols_in_exponentials(scalars)
        choices = {s: _ANGLES + _NUMBERS if s in angles else _NUMBERS + _ANGLES for s in symbols}
        count = len(_NUMBERS) + len(_ANGLES)
        for shift in range(count):
            # Each symbol is one place further along its list, so that their values differ.
            yield {s: choices[s][(shift + place) % count] for place, s in enumerate(symbols)}
        for value in _FAR_OUT:
            yield dict.fromkeys(symbols, value)
        source = random.Random(0)
        for _ in range(_SCATTERED_POINTS):
            yield {symbol: _scattered_value(source) for symbol in symbols}


EVERYWHERE = Domain(frozenset(), frozenset())


def certify_nonzero(*scalars: Scalar) -> None:
    """Raise unless some values of the symbols are found at which none of these is zero."""
    if not EVERYWHERE.has_nonzero(*scalars):
        raise LimitError("a number here could not be told from zero", "Write it more simply.")


def _symbols_in_exponentials(scalars: Collection[Scalar]) -> frozenset[Variable]:
    atoms = (atom for scalar in scalars for atom, _ in scalar.factors())
    return variables_of(atom.argument for atom in atoms if isinstance(atom, Exponential))


def _scattered_value(source: random.Random) -> Scalar:
    numerator = source.randint(-_LARGEST_SCATTER_NUMERATOR, _LARGEST_SCATTER_NUMERATOR)
    return rational(Fraction(numerator, _SCATTER_DENOMINATOR))


def _vanishes_at(scalar: Scalar, point: Point) -> bool:
    try:
        return is_zero(substitute(scalar, point))
    except ArithmeticError:
        return False


def _likely_roots(section: Scalar, symbol: Variable) -> Iterator[Scalar]:
    """Real values that may be zeros of a function of one symbol."""
    for part in (real_part(section), imaginary_part(section)):
        if (polynomial := as_polynomial(part)) is not None:
            for factor, _ in polynomial.factor_list()[1]:
                yield from _low_degree_roots([Fraction(c.p, c.q) for c in factor.all_coeffs()])
    linear = section.collect(lambda atom: atom == symbol)
    slope = linear.get(frozenset([(symbol, Fraction(1))]))
    if slope is not None and not slope.variables() and is_nonzero(slope):
        root = real_part(variable(symbol) - section * inverse(slope))
        if not root.variables():
            yield root
    for atom, exponent in sorted(set(section.factors()), key=repr):
        if isinstance(atom, Radical) and atom.base.variables():
            yield from _likely_roots(atom.base, symbol)
        if isinstance(atom, Exponential) and exponent > 0:
            rate = imaginary_part(atom.argument * inverse(variable(symbol))) * exponent
            if not rate.variables() and is_nonzero(rate):
                for k in range(1, 2 * _DIVISIONS_OF_PI):
                    yield PI * inverse(rate) * Fraction(k, _DIVISIONS_OF_PI)


def _low_degree_roots(coefficients: list[Fraction]) -> Iterator[Scalar]:
    """Candidates for the real roots of a·x + b, a·x² + b·x + c or a·xⁿ + c."""
    match coefficients:
        case [a, b]:
            yield rational(-b / a)
        case [a, b, c] if b * b >= 4 * a * c:
            root = power(rational(b * b - 4 * a * c), HALF)
            yield from ((root * side - rational(b)) * (HALF / a) for side in (1, -1))
        case [a, *middle, c] if len(middle) > 1 and not any(middle):
            size = power(rational(abs(c / a)), Fraction(1, len(middle) + 1))
            yield from (size, -size)
