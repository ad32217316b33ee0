"""A stabilizer code on the wires: which states hold the logical qubits, and in which basis.

Every Pauli string on the wires factors as i^phase·E·X^x·Z^z·S. Here S is a product of stabilizers,
X and Z are logical, and E is one fixed string for each syndrome (the set of stabilizers that the
string flips), known as a pure error. On the code space S = 1, and the rest says what the string
does. A mask holds one bit for each stabilizer or qubit, with the first in its lowest bit.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from fockcheck.algebra.majoranas import MajoranaSum, Term
from fockcheck.algebra.paulis import (
    PauliString,
    PauliSum,
    majoranas_of_string,
    multiply_strings,
    set_bits,
    string_of_term,
)
from fockcheck.limits import spend
from meanfield.support.errors import InputError

_MAJORANAS_PER_STEP = 16
_WIRES_PER_STEP = 4


class Encoding:
    """Logical qubits in the edge modes of some wires, as a stabilizer code.

    Get one from `custom_encoding`, which checks it, or from a program's `encoding`. The methods
    take multiplied-out operators, not expressions.

    Args:
        name: "parity", "tetron", "custom", or "manifold" for all states of the wires.
        wires: The number of wires.
        stabilizers: Pauli strings on the wires. The code space is where each of them is +1.
        x: The logical X of each qubit, as a Pauli string on the wires.
        z: The logical Z of each qubit, likewise.

    Attributes:
        name: As given.
        wires: The number of wires.
        qubits: The number of logical qubits.

    Raises:
        InputError: If the stabilizers are not independent.
    """

    def __init__(
        self,
        name: str,
        wires: int,
        stabilizers: Sequence[PauliString],
        x: Sequence[PauliString],
        z: Sequence[PauliString],
    ) -> None:
        self.name = name
        self.wires = wires
        self.qubits = len(x)
        self._stabilizers = tuple(stabilizers)
        self._x = tuple(x)
        self._z = tuple(z)
        self._stabilizer_basis = _Echelon()
        for number, stabilizer in enumerate(stabilizers, start=1):
            if not self._stabilizer_basis.add(self._mask(stabilizer), stabilizer):
                raise InputError(
                    f"stabilizer {number} is, up to a sign, a product of those before it",
                    "List independent stabilizers only.",
                )
        self._pure_errors = _find_pure_errors(self._stabilizers, wires)

    def __repr__(self) -> str:
        return f"<{self.name} encoding: {self.qubits} qubits in {self.wires} wires>"

    @property
    def is_manifold(self) -> bool:
        """Whether this is no code, but all 2^wires states."""
        return self.name == "manifold"

    def _mask(self, string: PauliString) -> int:
        return (string.x << self.wires) | string.z

    def restrict(self, operator: MajoranaSum) -> PauliSum:
        """What an operator does to the code space.

        Args:
            operator: A sum of products of Majoranas.

        Returns:
            A sum of logical Pauli strings. Above the qubits' bits, the mask x of each holds its
            syndrome.
        """
        spend(len(operator.terms) * (1 + self.wires // _WIRES_PER_STEP))
        return PauliSum.of_strings(
            (self._restrict_string(string_of_term(term)), c) for term, c in operator.terms.items()
        )

    def _restrict_string(self, string: PauliString) -> PauliString:
        """Take off E, then X^x·Z^z, then S. What is left is the phase."""
        syndrome = _anticommuting(string, self._stabilizers)
        inside = self._pure_errors.product_for(syndrome).adjoint().times(string)
        x = _anticommuting(inside, self._z)
        z = _anticommuting(inside, self._x)
        rest = self._lift_string(x, z).adjoint().times(inside)
        phase = rest.times(self._stabilizer_basis.product_for(self._mask(rest))).phase
        return PauliString(x | (syndrome << self.qubits), z, phase)

    def leak(self, restricted: PauliSum) -> PauliSum:
        """The part of an operator that ends outside the code space.

        Args:
            restricted: A result of `restrict`.

        Returns:
            Its terms that flip a stabilizer.
        """
        return PauliSum(((x, z), c) for (x, z), c in restricted.terms.items() if x >> self.qubits)

    def syndromes(self, operator: MajoranaSum) -> set[int]:
        """The sets of stabilizers that the terms of an operator flip.

        Args:
            operator: A sum of products of Majoranas.

        Returns:
            A mask for each set, with stabilizer 1 in its lowest bit.
        """
        spend(sum(map(len, operator.terms)) // _MAJORANAS_PER_STEP)
        return {_anticommuting(string_of_term(term), self._stabilizers) for term in operator.terms}

    def keeps_code_space(self, operator: MajoranaSum) -> bool:
        """Whether an operator takes the code space into itself.

        Args:
            operator: A sum of products of Majoranas.

        Returns:
            True if no term flips a stabilizer, or those that do are proved to cancel on the code.
        """
        return not any(self.syndromes(operator)) or not self.leak(self.restrict(operator)).terms

    def lift(self, logical: PauliSum) -> MajoranaSum:
        """Undo `restrict`.

        Args:
            logical: A sum of logical Pauli strings.

        Returns:
            An operator on the wires that acts as it does on the code space.
        """
        spend(len(logical.terms) * self.wires)
        return MajoranaSum.total(
            majoranas_of_string(self._lift_string(x, z), c) for (x, z), c in logical.terms.items()
        )

    def _lift_string(self, x: int, z: int) -> PauliString:
        syndrome, x = divmod(x, 1 << self.qubits)
        logical = [*(self._x[k] for k in set_bits(x)), *(self._z[k] for k in set_bits(z))]
        return multiply_strings([self._pure_errors.product_for(syndrome), *logical])

    def shortened(self, term: Term) -> Term:
        """A product of Majoranas that acts alike on the code space, up to a phase.

        A greedy search multiplies by one stabilizer, or by two neighbours in the list, at a time.

        Args:
            term: The indices of the Majoranas: 2(w − 1) for L[w] and 2(w − 1) + 1 for R[w].

        Returns:
            The indices of a product that is no longer, though a shorter one may exist.
        """
        stabilizers = [set(_term_of(stabilizer)) for stabilizer in self._stabilizers]
        moves = [*stabilizers, *(a ^ b for a, b in itertools.pairwise(stabilizers))]
        best = set(term)
        while True:
            candidate = min((best ^ move for move in moves), key=len, default=best)
            if len(candidate) >= len(best):
                return tuple(sorted(best))
            best = candidate

    def generators(self) -> list[Term]:
        """Products of Majoranas such that what commutes with them all is a scalar on the code.

        Returns:
            The indices of the Majoranas in each product.
        """
        count = 2 * self.wires
        if self.is_manifold:
            return [(index,) for index in range(count)]
        if self.name == "parity":
            total_parity = tuple(range(count))
            return [total_parity, *itertools.pairwise(range(count))]
        return [_term_of(string) for string in (*self._stabilizers, *self._x, *self._z)]

    def fock_state(self) -> int | None:
        """A basis state of the wires that lies in the code space.

        Returns:
            Its mask, in which bit w − 1 is set if wire w is empty. None unless every stabilizer
            is diagonal in that basis.
        """
        if any(stabilizer.x for stabilizer in self._stabilizers):
            return None
        # On state 0 each Z is +1, so the stabilizers with a minus sign are those to flip.
        violated = sum(1 << k for k, string in enumerate(self._stabilizers) if string.phase == 2)
        return self._pure_errors.product_for(violated).x

    def state_label(self, state: int) -> str:
        """The name of a basis state.

        Args:
            state: A mask with qubit 1 in its lowest bit, and any syndrome above the qubits' bits.

        Returns:
            Such as `|01>` or `|01, outside>` for a code, and `|g+ g- g+>` for the manifold.
        """
        bits = [state >> k & 1 for k in range(self.qubits)]
        if self.is_manifold:
            return f"|{' '.join('g-' if bit else 'g+' for bit in bits)}>"
        digits = "".join(map(str, bits))
        syndrome = state >> self.qubits
        if not syndrome:
            return f"|{digits}>"
        if len(self._stabilizers) <= 1:
            return f"|{digits}, outside>"
        flipped = ",".join(str(k + 1) for k in set_bits(syndrome))
        return f"|{digits}, outside {flipped}>"


class _Row(NamedTuple):
    mask: int
    string: PauliString


class _Echelon:
    """Gaussian elimination over GF(2) on masks, which carries a Pauli string along with each."""

    def __init__(self) -> None:
        self._rows_by_length: dict[int, _Row] = {}

    def _reduce(self, mask: int, string: PauliString) -> _Row:
        while row := self._rows_by_length.get(mask.bit_length()):
            mask ^= row.mask
            string = string.times(row.string)
        return _Row(mask, string)

    def add(self, mask: int, string: PauliString) -> bool:
        """Keep the mask if it is independent of those before it, and say whether it is."""
        rest = self._reduce(mask, string)
        if rest.mask:
            self._rows_by_length[rest.mask.bit_length()] = rest
        return bool(rest.mask)

    def product_for(self, mask: int) -> PauliString:
        """The product of the strings whose masks add up to this one."""
        return self._reduce(mask, PauliString()).string


def _find_pure_errors(stabilizers: Sequence[PauliString], wires: int) -> _Echelon:
    """One fixed string for each syndrome, made of X and Z on the last wires that serve."""
    errors = _Echelon()
    if stabilizers:
        for wire in reversed(range(wires)):
            for string in (PauliString(x=1 << wire), PauliString(z=1 << wire)):
                errors.add(_anticommuting(string, stabilizers), string)
    return errors


def _anticommuting(string: PauliString, others: Sequence[PauliString]) -> int:
    """The mask of the others with which it anticommutes."""
    return sum(string.anticommutes(other) << k for k, other in enumerate(others))


def _term_of(string: PauliString) -> Term:
    (term,) = majoranas_of_string(string).terms
    return term
