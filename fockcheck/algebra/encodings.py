"""Stabilizer codes on the wires: which states hold the logical qubits, and in which basis."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from fockcheck.algebra.majoranas import MajoranaSum, Term
from fockcheck.algebra.paulis import (
    PauliString,
    PauliSum,
    majoranas_of_string,
    multiply_strings,
    set_bits,
    string_of_term,
)
from fockcheck.limits import MAX_WIRES, spend
from meanfield.support.errors import InputError

_MAJORANAS_PER_STEP = 16
_CODE_RULE = "Stabilizers commute with everything; x and z anticommute on the same qubit only."


class Encoding:
    """Logical qubits in `wires` edge modes. The code space is where every stabilizer is +1."""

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
        self._stabilizers, self._x, self._z = tuple(stabilizers), tuple(x), tuple(z)
        self._stabilizer_basis = _Echelon()
        for number, stabilizer in enumerate(stabilizers, start=1):
            if not self._stabilizer_basis.add(self._mask(stabilizer), stabilizer):
                raise InputError(
                    f"stabilizer {number} is, up to a sign, a product of those before it",
                    "List independent stabilizers only.",
                )
        # One fixed way out of the code space for each syndrome gives the outside a basis.
        self._exits = _Echelon()
        for wire in reversed(range(wires if stabilizers else 0)):
            for string in (PauliString(x=1 << wire), PauliString(z=1 << wire)):
                self._exits.add(_anticommuting(string, self._stabilizers), string)

    def __repr__(self) -> str:
        return f"<{self.name} encoding: {self.qubits} qubits in {self.wires} wires>"

    def _mask(self, string: PauliString) -> int:
        return string.x << self.wires | string.z

    def restrict(self, operator: MajoranaSum) -> PauliSum:
        """What an operator does to the code space, in logical Paulis.

        Bits of x above the qubits' hold the stabilizers that a term flips: see `leak`.
        """
        spend(len(operator.terms) * (1 + self.wires // 4))
        return PauliSum.of_strings(
            (self._restrict_string(string_of_term(term)), c) for term, c in operator.terms.items()
        )

    def _restrict_string(self, string: PauliString) -> PauliString:
        syndrome = _anticommuting(string, self._stabilizers)
        inside = self._exits.product_for(syndrome).adjoint().times(string)
        x, z = _anticommuting(inside, self._z), _anticommuting(inside, self._x)
        rest = self._lift_string(x, z).adjoint().times(inside)
        phase = rest.times(self._stabilizer_basis.product_for(self._mask(rest))).phase
        return PauliString(x | syndrome << self.qubits, z, phase)

    def leak(self, restricted: PauliSum) -> PauliSum:
        """The part of a restricted operator that ends outside the code space."""
        return PauliSum((key, c) for key, c in restricted.terms.items() if key[0] >> self.qubits)

    def syndromes(self, operator: MajoranaSum) -> set[int]:
        """The sets of stabilizers that its terms flip, as masks."""
        spend(sum(map(len, operator.terms)) // _MAJORANAS_PER_STEP)
        return {_anticommuting(string_of_term(term), self._stabilizers) for term in operator.terms}

    def keeps_code_space(self, operator: MajoranaSum) -> bool:
        return not any(self.syndromes(operator)) or not self.leak(self.restrict(operator)).terms

    def lift(self, logical: PauliSum) -> MajoranaSum:
        """An operator on the wires that acts as `logical` on the code space: undoes `restrict`."""
        spend(len(logical.terms) * self.wires)
        return MajoranaSum.total(
            majoranas_of_string(self._lift_string(x, z), c) for (x, z), c in logical.terms.items()
        )

    def _lift_string(self, x: int, z: int) -> PauliString:
        syndrome, x = divmod(x, 1 << self.qubits)
        logical = [*(self._x[k] for k in set_bits(x)), *(self._z[k] for k in set_bits(z))]
        return multiply_strings([self._exits.product_for(syndrome), *logical])

    def shortened(self, term: Term) -> Term:
        """The product times whichever stabilizers leave it fewer Majoranas, up to a phase."""
        stabilizers = [set(t) for s in self._stabilizers for t in majoranas_of_string(s).terms]
        options = [*stabilizers, *(a ^ b for a, b in itertools.pairwise(stabilizers))]
        best = set(term)
        while len(shorter := min((best ^ o for o in options), key=len, default=best)) < len(best):
            best = shorter
        return tuple(sorted(best))

    def generators(self) -> list[Term]:
        """Short products of Majoranas: what commutes with all of them is a scalar on the code."""
        count = 2 * self.wires
        if self.is_manifold:
            return [(index,) for index in range(count)]
        if self.name == "parity":
            return [tuple(range(count)), *itertools.pairwise(range(count))]
        strings = (*self._stabilizers, *self._x, *self._z)
        return [term for string in strings for term in majoranas_of_string(string).terms]

    def fock_state(self) -> int | None:
        """A basis state of the wires that lies in the code space, if there is one."""
        if any(stabilizer.x for stabilizer in self._stabilizers):
            return None
        violated = sum(string.phase // 2 << k for k, string in enumerate(self._stabilizers))
        return self._exits.product_for(violated).x

    @property
    def is_manifold(self) -> bool:
        return self.name == "manifold"

    def state_label(self, state: int) -> str:
        """`|01>` on the code space; `|g+ g- g+>` on the manifold."""
        bits = [state >> k & 1 for k in range(self.qubits)]
        if self.is_manifold:
            return f"|{' '.join('g-' if bit else 'g+' for bit in bits)}>"
        syndrome = state >> self.qubits
        flipped = ",".join(str(k + 1) for k in set_bits(syndrome))
        outside = f", outside {flipped}" if len(self._stabilizers) > 1 else ", outside"
        return f"|{''.join(map(str, bits))}{outside if syndrome else ''}>"


class _Echelon:
    """Gaussian elimination over GF(2) on masks, which carries a Pauli string along with each."""

    def __init__(self) -> None:
        self._rows: dict[int, tuple[int, PauliString]] = {}

    def _reduce(self, mask: int, string: PauliString) -> tuple[int, PauliString]:
        while row := self._rows.get(mask.bit_length()):
            mask, string = mask ^ row[0], string.times(row[1])
        return mask, string

    def add(self, mask: int, string: PauliString) -> bool:
        mask, string = self._reduce(mask, string)
        if mask:
            self._rows[mask.bit_length()] = mask, string
        return bool(mask)

    def product_for(self, mask: int) -> PauliString:
        return self._reduce(mask, PauliString())[1]


def _anticommuting(string: PauliString, others: Sequence[PauliString]) -> int:
    return sum(string.anticommutes(other) << k for k, other in enumerate(others))


def read_wire_count(wires: Any) -> int:
    """A whole number of Python, NumPy, sympy or `fractions`, as an int."""
    is_whole = isinstance(wires, numbers.Rational) and wires.denominator == 1
    if isinstance(wires, bool) or not is_whole or not 1 <= wires <= MAX_WIRES:
        raise InputError(
            f"the number of wires is a whole number from 1 to {MAX_WIRES}; got {wires!r}",
            "Give the number of edge modes, such as 3.",
        )
    return int(wires)


@lru_cache
def manifold(wires: int) -> Encoding:
    """All 2^wires states, as the code with no stabilizer in which qubit k is wire k."""
    x = [PauliString(x=1 << k) for k in range(wires)]
    return Encoding("manifold", wires, [], x, [PauliString(z=1 << k) for k in range(wires)])


@lru_cache
def _parity(wires: int) -> Encoding:
    """Odd total parity, Π(−Zw) = −1; the last wire keeps it so."""
    odd = PauliString(z=(1 << wires) - 1, phase=2 * (wires + 1) % 4)
    x = [PauliString(x=1 << k | 1 << wires - 1) for k in range(wires - 1)]
    return Encoding("parity", wires, [odd], x, [PauliString(z=1 << k) for k in range(wires - 1)])


@lru_cache
def _tetron(wires: int) -> Encoding:
    """Qubit k is wires 2k−1 and 2k: |0> = |g+ g+> and |1> = |g− g−>."""
    if wires % 2:
        raise InputError(
            f"tetrons take two wires each; got {wires} wires", "Use an even number of wires."
        )
    firsts = range(0, wires, 2)
    even = [PauliString(z=3 << k) for k in firsts]
    x = [PauliString(x=3 << k) for k in firsts]
    return Encoding("tetron", wires, even, x, [PauliString(z=1 << k) for k in firsts])


def find_encoding(encoding: str | Encoding, wires: int) -> Encoding:
    """The encoding of that name on so many wires; an `Encoding` is checked against `wires`."""
    wires = read_wire_count(wires)
    if isinstance(encoding, Encoding):
        if encoding.wires != wires:
            cause = f"the encoding has {encoding.wires} wires; got wires={wires}"
            raise InputError(cause, "Leave `wires` out.")
        return encoding
    builders = {"parity": _parity, "tetron": _tetron}
    if encoding not in builders:
        raise InputError(
            f"unknown encoding {encoding!r}",
            "Use parity, tetron, or custom(stabilizers = [...], x = [...], z = [...]).",
        )
    return builders[encoding](wires)


def checked_encoding(
    wires: int,
    stabilizers: Sequence[PauliString],
    x: Sequence[PauliString],
    z: Sequence[PauliString],
) -> Encoding:
    """A user's code, once it is shown to be consistent."""
    if len(x) != len(z):
        cause = f"each qubit has one x and one z; got {len(x)} x and {len(z)} z"
        raise InputError(cause, "List them qubit by qubit.")
    named = [
        (kind, number, string)
        for kind, strings in (("stabilizer", stabilizers), ("x", x), ("z", z))
        for number, string in enumerate(strings, start=1)
    ]
    spend(len(named) ** 2 // 8)
    for (kind, number, string), (other_kind, other, partner) in itertools.combinations(named, 2):
        is_pair = (kind, other_kind) == ("x", "z") and number == other
        if string.anticommutes(partner) != is_pair:
            found = "commute" if is_pair else "anticommute"
            raise InputError(f"{kind} {number} and {other_kind} {other} {found}", _CODE_RULE)
    encoding = Encoding("custom", wires, stabilizers, x, z)
    if len(stabilizers) + len(x) != wires:
        raise InputError(
            f"stabilizers and qubits must add up to the {wires} wires; "
            f"got {len(stabilizers)} and {len(x)}",
            "Fix each remaining degree of freedom with a stabilizer, or name it as a qubit.",
        )
    return encoding
