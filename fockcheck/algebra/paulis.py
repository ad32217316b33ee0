"""Operators on qubits as sums of Pauli strings, and the Jordan-Wigner map onto the wires' qubits.

Bit k−1 of a mask, or of a basis state, belongs to qubit k.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fockcheck.algebra.majoranas import MajoranaSum, Term
from fockcheck.algebra.scalars.elementary import conjugate
from fockcheck.algebra.scalars.identities import add_up
from fockcheck.algebra.scalars.printing import combination_text
from fockcheck.algebra.scalars.ring import IMAGINARY, ONE, ZERO, Scalar, total
from fockcheck.limits import spend

POWERS_OF_I = (ONE, IMAGINARY, -ONE, -IMAGINARY)
IDENTITY_KEY = (0, 0)

_LETTERS = {(1, 0): "X", (1, 1): "Y", (0, 1): "Z"}


def set_bits(mask: int) -> Iterator[int]:
    """The places of its ones, from the lowest up."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def parity_sign(mask: int) -> int:
    """−1 to the number of its ones."""
    return -1 if mask.bit_count() % 2 else 1


class PauliString(NamedTuple):
    """i^phase · X^x · Z^z, where X^x is the product of X over the qubits in the mask x."""

    x: int = 0
    z: int = 0
    phase: int = 0

    def times(self, other: PauliString) -> PauliString:
        # Each Z that passes an X on its own qubit brings −1 = i².
        phase = self.phase + other.phase + 2 * (self.z & other.x).bit_count()
        return PauliString(self.x ^ other.x, self.z ^ other.z, phase % 4)

    def adjoint(self) -> PauliString:
        return self._replace(phase=(2 * (self.x & self.z).bit_count() - self.phase) % 4)

    def anticommutes(self, other: PauliString) -> bool:
        return parity_sign((self.x & other.z) ^ (self.z & other.x)) < 0


def multiply_strings(strings: Iterable[PauliString]) -> PauliString:
    result = PauliString()
    for string in strings:
        result = result.times(string)
    return result


@lru_cache(maxsize=2**14)
def string_of_term(term: Term) -> PauliString:
    """The Jordan-Wigner image of a product of Majoranas."""
    return multiply_strings(map(_string_of_majorana, term))


def _string_of_majorana(index: int) -> PauliString:
    """L[w] = (−Zw[1])…(−Zw[w−1])·Xw[w], and R[w] likewise with Yw = i·Xw·Zw."""
    wires_before, is_right = divmod(index, 2)
    z_count = wires_before + is_right
    phase = (2 * wires_before + is_right) % 4
    return PauliString(x=1 << wires_before, z=(1 << z_count) - 1, phase=phase)


def majoranas_of_string(string: PauliString, coefficient: Scalar = ONE) -> MajoranaSum:
    """The inverse of `string_of_term`. On its own wire L gives X, R gives X·Z, and L·R gives Z."""
    descending: list[int] = []
    for wire in reversed(range((string.x | string.z).bit_length())):
        has_x = string.x >> wire & 1
        # Each Majorana on a later wire has already put a Z on this one.
        needs_z = ((string.z >> wire) ^ len(descending)) & 1
        if needs_z:
            descending.append(2 * wire + 1)
        if has_x != needs_z:
            descending.append(2 * wire)
    term = tuple(reversed(descending))
    phase = string.phase - string_of_term(term).phase
    return MajoranaSum({term: coefficient * POWERS_OF_I[phase % 4]})


class HermitianTerm(NamedTuple):
    """A coefficient times a product of X, Y and Z, given as (letter, qubit) pairs."""

    coefficient: Scalar
    letters: list[tuple[str, int]]

    @classmethod
    def of(cls, x: int, z: int, coefficient: Scalar) -> HermitianTerm:
        """From c·X^x·Z^z, by X·Z = −i·Y."""
        y_count = (x & z).bit_count()
        letters = [(_LETTERS[x >> k & 1, z >> k & 1], k + 1) for k in set_bits(x | z)]
        return cls(coefficient * POWERS_OF_I[-y_count % 4], letters)

    def reading_order(self) -> tuple[int, list[tuple[int, str]]]:
        return len(self.letters), [(qubit, letter) for letter, qubit in self.letters]


class PauliSum:
    """Σ c·X^x·Z^z, as an immutable map from (x, z) to coefficients not proved zero."""

    __slots__ = ("terms",)

    def __init__(self, pairs: Iterable[tuple[tuple[int, int], Scalar]]) -> None:
        self.terms = add_up(pairs)

    @classmethod
    def of_strings(cls, pairs: Iterable[tuple[PauliString, Scalar]]) -> PauliSum:
        return cls(((x, z), c * POWERS_OF_I[phase] if phase else c) for (x, z, phase), c in pairs)

    @classmethod
    def of_matrix(cls, rows: Sequence[Sequence[Scalar]], qubits: Sequence[int]) -> PauliSum:
        """The operator with the matrix M; the first of `qubits` is the most significant.

        The coefficient of X^x·Z^z is Σ_b (−1)^(b·z) M[b ⊕ x, b], divided by the size of M.
        """
        size = len(rows)
        masks = basis_states(qubits)
        spend(size**3)

        def coefficient(x: int, z: int) -> Scalar:
            trace = total(rows[b ^ x][b] * parity_sign(b & z) for b in range(size))
            return trace * Fraction(1, size)

        pairs = itertools.product(range(size), repeat=2)
        return cls(((masks[x], masks[z]), coefficient(x, z)) for x, z in pairs)

    def __sub__(self, other: PauliSum) -> PauliSum:
        return PauliSum([*self.terms.items(), *((key, -c) for key, c in other.terms.items())])

    def __mul__(self, other: PauliSum) -> PauliSum:
        spend(len(self.terms) * len(other.terms))
        return PauliSum(
            ((x ^ u, z ^ v), a * b * parity_sign(z & u))
            for (x, z), a in self.terms.items()
            for (u, v), b in other.terms.items()
        )

    def map(self, function: Callable[[Scalar], Scalar]) -> PauliSum:
        return PauliSum((key, function(c)) for key, c in self.terms.items())

    def scaled(self, factor: Scalar) -> PauliSum:
        return self.map(lambda c: c * factor)

    def adjoint(self) -> PauliSum:
        return PauliSum(
            ((x, z), conjugate(c) * parity_sign(x & z)) for (x, z), c in self.terms.items()
        )

    def overlap(self, other: PauliSum) -> Scalar:
        """tr(self†·other), divided by the dimension."""
        shared = self.terms.keys() & other.terms.keys()
        return total(conjugate(self.terms[key]) * other.terms[key] for key in shared)

    def gram_scalar(self) -> Scalar | None:
        """k, if A†A = k: then A is zero or a multiple of a unitary."""
        return (self.adjoint() * self).as_scalar()

    def non_scalar_coefficients(self) -> list[Scalar]:
        return [c for key, c in self.terms.items() if key != IDENTITY_KEY]

    def as_scalar(self) -> Scalar | None:
        return self.terms.get(IDENTITY_KEY, ZERO) if self.terms.keys() <= {IDENTITY_KEY} else None

    def qubits(self) -> list[int]:
        """The qubits on which it acts."""
        mask = 0
        for x, z in self.terms:
            mask |= x | z
        return [bit + 1 for bit in set_bits(mask)]

    def apply(self, state: int) -> dict[int, Scalar]:
        """The amplitudes of the image of a basis state."""
        return add_up((state ^ x, c * parity_sign(state & z)) for (x, z), c in self.terms.items())

    def matrix(self, qubits: Sequence[int]) -> list[list[Scalar]]:
        """Its rows; the first of `qubits` is the most significant."""
        states = basis_states(qubits)
        spend(len(states) ** 2)
        columns = [self.apply(state) for state in states]
        return [[column.get(state, ZERO) for column in columns] for state in states]

    def hermitian_terms(self) -> list[HermitianTerm]:
        """Its terms in X, Y and Z: the shortest first, then by qubit."""
        terms = (HermitianTerm.of(x, z, c) for (x, z), c in self.terms.items())
        return sorted(terms, key=HermitianTerm.reading_order)

    def text(self, suffix: str = "", *, most: int | None = None) -> str:
        """The sum in the pulse language: in logical gates, or with suffix "w" on the wires."""
        pairs = [
            (c, "*".join(f"{letter}{suffix}[{qubit}]" for letter, qubit in letters))
            for c, letters in self.hermitian_terms()
        ]
        return combination_text(pairs, most=most)


def basis_states(qubits: Sequence[int]) -> list[int]:
    """The basis states of these qubits in textbook order."""
    spend(2 ** len(qubits))
    states = [0]
    for qubit in qubits:
        states = [state | bit << (qubit - 1) for state in states for bit in (0, 1)]
    return states


def multiply_sums(factors: Iterable[PauliSum]) -> PauliSum:
    return math.prod(factors, start=PauliSum([(IDENTITY_KEY, ONE)]))
