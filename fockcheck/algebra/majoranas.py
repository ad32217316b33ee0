"""Operators written out as sums of products of Majoranas, multiplied by OpenFermion.

Majorana 2(w−1) is L[w] and 2(w−1)+1 is R[w]. OpenFermion's own second Majorana is −R[w]; the
algebra is the same, and `conversion.py` turns the sign.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from fockcheck.algebra.scalars.elementary import conjugate
from fockcheck.algebra.scalars.identities import add_up, is_zero
from fockcheck.algebra.scalars.printing import combination_text
from fockcheck.algebra.scalars.ring import ONE, ZERO, Scalar, total
from fockcheck.algebra.scalars.simplification import exact_quotient
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.limits import spend
from meanfield.support.matplotlib_setup import import_matplotlib

Term = tuple[int, ...]
"""A product of Majoranas, as their indices in ascending order."""

_MAJORANAS_PER_STEP = 32
_RECURSION_LIMIT_LOCK = threading.Lock()


@cache
def import_openfermion() -> Any:
    """OpenFermion takes seconds to import, and many commands never need it.

    The first product may lie deep in an expression, so the import gets stack room of its own.
    """
    with _RECURSION_LIMIT_LOCK:
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(2 * limit)
        try:
            import_matplotlib()  # OpenFermion imports it, whatever state its settings are in.
            import openfermion
        finally:
            sys.setrecursionlimit(limit)
    return openfermion


def side_of(index: int) -> str:
    return "R" if index % 2 else "L"


def wire_of(index: int) -> int:
    """The wire of a Majorana, counted from 1."""
    return index // 2 + 1


def majorana_name(index: int) -> str:
    return f"{side_of(index)}[{wire_of(index)}]"


class MajoranaSum:
    """An immutable map from ascending tuples of Majoranas to coefficients not proved zero."""

    __slots__ = ("terms",)

    def __init__(self, terms: Mapping[Term, Scalar]) -> None:
        self.terms = {term: c for term, c in terms.items() if not is_zero(c)}

    @classmethod
    def total(cls, operators: Iterable[MajoranaSum]) -> MajoranaSum:
        return cls(add_up(pair for operator in operators for pair in operator.terms.items()))

    def __add__(self, other: MajoranaSum) -> MajoranaSum:
        return self.total((self, other))

    def __neg__(self) -> MajoranaSum:
        return self.map(Scalar.__neg__)

    def __sub__(self, other: MajoranaSum) -> MajoranaSum:
        return self + -other

    def __mul__(self, other: MajoranaSum) -> MajoranaSum:
        if (factor := self.as_scalar()) is not None:
            return other.scaled(factor)
        if (factor := other.as_scalar()) is not None:
            return self.scaled(factor)
        wrap = import_openfermion().MajoranaOperator.from_dict
        length = max(map(len, self.terms)) + max(map(len, other.terms))
        spend(len(self.terms) * len(other.terms) * (1 + length // _MAJORANAS_PER_STEP))
        return MajoranaSum((wrap(self.terms) * wrap(other.terms)).terms)

    def __pow__(self, exponent: int) -> MajoranaSum:
        """A whole power that is not negative, by repeated squaring."""
        result = IDENTITY
        for bit in f"{exponent:b}":
            result = result * result
            if bit == "1":
                result = result * self
        return result

    def scaled(self, factor: Scalar) -> MajoranaSum:
        return self if factor == ONE else self.map(lambda c: c * factor)

    def divided(self, factor: Scalar) -> MajoranaSum | None:
        """The quotient, if the factor divides each coefficient and brings no new denominator."""
        quotients = {}
        for term, c in self.terms.items():
            quotient = ONE if c == factor else exact_quotient(c, factor)
            if quotient is None or not denominators(quotient) <= denominators(c):
                return None
            quotients[term] = quotient
        return MajoranaSum(quotients)

    def map(self, function: Callable[[Scalar], Scalar]) -> MajoranaSum:
        return MajoranaSum({term: function(c) for term, c in self.terms.items()})

    def adjoint(self) -> MajoranaSum:
        """Reversing k Majoranas takes k(k−1)/2 swaps, which has the parity of ⌊k/2⌋."""
        return MajoranaSum(
            {term: conjugate(c) * (-1) ** (len(term) // 2) for term, c in self.terms.items()}
        )

    def dot(self, other: MajoranaSum) -> Scalar:
        """The sum of the products of like coefficients: for vectors, their inner product."""
        return total(c * other.terms[t] for t, c in self.terms.items() if t in other.terms)

    def gram_scalar(self) -> Scalar | None:
        """k, if A†A = k: then A is zero or a multiple of a unitary."""
        return (self.adjoint() * self).as_scalar()

    def non_scalar_coefficients(self) -> list[Scalar]:
        return [c for term, c in self.terms.items() if term]

    def as_scalar(self) -> Scalar | None:
        return self.terms.get((), ZERO) if self.terms.keys() <= {()} else None

    def text(self, *, most: int | None = None) -> str:
        """The operator in the pulse language, cut after `most` terms."""
        pairs = [(c, "*".join(map(majorana_name, term))) for term, c in self.shortest_first()]
        return combination_text(pairs, most=most)

    def shortest_first(self) -> list[tuple[Term, Scalar]]:
        return sorted(self.terms.items(), key=lambda item: (len(item[0]), item[0]))


def single_majorana(index: int) -> MajoranaSum:
    return MajoranaSum({(index,): ONE})


def constant(value: Scalar) -> MajoranaSum:
    return MajoranaSum({(): value})


IDENTITY = constant(ONE)
