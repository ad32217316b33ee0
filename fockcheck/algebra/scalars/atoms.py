"""The numbers and symbols whose powers exact scalars are made of.

Each docstring says what its atom means to the power e. Two kinds of atom hold a whole scalar inside
them. They ask nothing of it but that it can be hashed, so they are generic in its type, and
`ring.Atom` fills in `Scalar`.
"""

from __future__ import annotations

import zlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

_Inner = TypeVar("_Inner", bound=Hashable)

# The values of `Radical.cut`.
PRINCIPAL = 1
CONJUGATE = -1
NO_CUT = 0


@dataclass(frozen=True)
class ImaginaryUnit:
    """To the power e: iᵉ, for a whole e."""


@dataclass(frozen=True)
class Prime:
    """To the power e: the positive root pᵉ, with 0 < e < 1."""

    prime: int


@dataclass(frozen=True)
class Turn:
    """To the power e: exp(2πi·e), where the denominator of e is a power of the prime."""

    prime: int


@dataclass(frozen=True)
class Pi:
    """To the power e: πᵉ."""


@dataclass(frozen=True, order=True)
class Variable:
    """A real symbol or, if `is_outcome`, a measurement result that squares to 1."""

    name: str
    is_outcome: bool = False

    def __hash__(self) -> int:
        """The same in every run, so that sets are gone through in one order, at one cost."""
        return zlib.crc32(self.name.encode())


@dataclass(frozen=True)
class Exponential(Generic[_Inner]):
    """To the power e: exp(e·argument), where the argument is one term with coefficient 1."""

    argument: _Inner


@dataclass(frozen=True)
class Radical(Generic[_Inner]):
    """To the power e < 1: baseᵉ. Negative powers make this the denominator too.

    `cut` is the argument of a negative base in units of π: `PRINCIPAL` for the principal root, and
    `CONJUGATE` for its conjugate. It is `NO_CUT` if the base is known to be real and not negative.
    """

    base: _Inner
    cut: int
