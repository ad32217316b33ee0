"""The numbers and symbols whose powers exact scalars are made of."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fockcheck.algebra.scalars.ring import Scalar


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
class Exponential:
    """To the power e: exp(e·argument), where the argument is one term with coefficient 1."""

    argument: Scalar


@dataclass(frozen=True)
class Radical:
    """To the power e < 1: baseᵉ. Negative powers make this the denominator too.

    `cut` is the argument of a negative base in units of π: +1 for the principal root, −1 for
    its conjugate, and 0 if the base is known to be real and not negative.
    """

    base: Scalar
    cut: int


Atom = ImaginaryUnit | Prime | Turn | Pi | Variable | Exponential | Radical
