"""Arithmetic on a user's numbers, with a record of what the result alone would not show."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from fockcheck.algebra.scalars.elementary import is_real, power
from fockcheck.algebra.scalars.forms import NO_FORMS, Forms, form_of
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import conditional_inverse
from fockcheck.algebra.scalars.ring import ONE, Scalar, total
from fockcheck.algebra.scalars.simplification import real_root
from fockcheck.algebra.scalars.vanishing import is_nonnegative
from meanfield.support.errors import InputError


@dataclass
class Ledger:
    """Does the arithmetic, and keeps the record.

    Attributes:
        forms: How the numbers were written.
        poles: The divisors that might be zero.
        removable: Such divisors in a formula for something that is defined everywhere.
        may_jump: Whether a root of a complex function was taken. It jumps where the function
            crosses the negative real axis.
    """

    forms: Forms = NO_FORMS
    poles: set[Scalar] = field(default_factory=set)
    removable: set[Scalar] = field(default_factory=set)
    may_jump: bool = False

    def add(self, terms: Sequence[Scalar]) -> Scalar:
        value = total(terms)
        self.forms |= form_of(value, "sum", tuple(Counter(terms).items()))
        return value

    def multiply(self, factors: Sequence[Scalar]) -> Scalar:
        value = math.prod(factors, start=ONE)
        self.forms |= form_of(value, "product", tuple(Counter(factors).items()))
        return value

    def add_squares(self, values: Iterable[Scalar]) -> Scalar:
        return self.add([self.multiply([value, value]) for value in values])

    def power(self, base: Scalar, exponent: Fraction, *, nonnegative: bool = False) -> Scalar:
        """The principal value of baseᵉ. `nonnegative` vouches that the base is never below zero."""
        if exponent < 0 and is_zero(base):
            raise InputError("division by zero", "Divide by something that is not zero.")
        root = self._root(base, exponent.denominator, nonnegative)
        count = abs(exponent.numerator)
        if exponent < 0:
            return conditional_inverse(root, base, self.poles) ** count
        value = root**count
        if count > 1:
            self.forms |= form_of(value, "product", ((root, count),))
        return value

    def _root(self, base: Scalar, order: int, nonnegative: bool) -> Scalar:
        if order == 1:
            return base
        if base.variables():
            # A root of k² is a power of |k|, which is k or −k if the sign of k is known.
            if (k := real_root(base)) is not None:
                for signed in (k, -k):
                    if is_nonnegative(signed, self.forms):
                        return power(signed, Fraction(2, order), nonnegative=True)
            nonnegative = nonnegative or is_nonnegative(base, self.forms)
            self.may_jump |= not nonnegative and not is_real(base)
        return power(base, Fraction(1, order), nonnegative=nonnegative)
