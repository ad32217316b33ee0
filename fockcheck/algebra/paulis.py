"""Operators on qubits as sums of Pauli strings, and the Jordan-Wigner map onto the wires' qubits.

Bit k−1 of a mask, or of a basis state, belongs to qubit k.
"""

from __future__ import annotations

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


def set_bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def parity_sign(mask: int) -> int:
    return -1 if mask.bit_count() % 2 else 1


class PauliString(NamedTuple):
    """i^phase · X^x · Z^z."""

    x: int = 0
    z: int = 0
    phase: int = 0

    def times(self, other: PauliString) -> PauliString:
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
    """L[w] = (−Zw[1])…(−Zw[w−1])·Xw[w], and R[w] likewise with Yw = i·Xw·Zw."""
    return multiply_strings(
        PauliString(1 << wire, (1 << wire + is_right) - 1, (2 * wire + is_right) % 4)
        for wire, is_right in (divmod(index, 2) for index in term)
    )


def majoranas_of_string(string: PauliString, coefficient: Scalar = ONE) -> MajoranaSum:
    """The inverse of `string_of_term`."""
    indices: list[int] = []
    for wire in reversed(range((string.x | string.z).bit_length())):
        # Each Majorana further right has put a Z on this wire.
        x, z = string.x >> wire & 1, (string.z >> wire ^ len(indices)) & 1
        indices += [2 * wire + 1] * z + [2 * wire] * (x ^ z)
    term = tuple(reversed(indices))
    phase = string.phase - string_of_term(term).phase
    return MajoranaSum({term: coefficient * POWERS_OF_I[phase % 4]})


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
        """The operator with this matrix; the first of `qubits` is the most significant."""
        size = len(rows)
        masks = basis_states(qubits)
        spend(size**3)
        return cls(
            (
                (masks[x], masks[z]),
                total(rows[b ^ x][b] * parity_sign(b & z) for b in range(size)) * Fraction(1, size),
            )
            for x in range(size)
            for z in range(size)
        )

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

    def as_scalar(self) -> Scalar | None:
        return self.terms.get((0, 0), ZERO) if self.terms.keys() <= {(0, 0)} else None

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

    def hermitian_terms(self) -> list[tuple[Scalar, list[tuple[str, int]]]]:
        """Each coefficient with its product of X, Y and Z, as (letter, qubit) pairs."""
        terms = [
            (
                c * POWERS_OF_I[-(x & z).bit_count() % 4],
                [(" XZY"[(x >> k & 1) + 2 * (z >> k & 1)], k + 1) for k in set_bits(x | z)],
            )
            for (x, z), c in self.terms.items()
        ]
        return sorted(terms, key=lambda term: (len(term[1]), [pair[::-1] for pair in term[1]]))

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
        states = [state | bit << qubit - 1 for state in states for bit in (0, 1)]
    return states


def multiply_sums(factors: Iterable[PauliSum]) -> PauliSum:
    return math.prod(factors, start=PauliSum([((0, 0), ONE)]))
