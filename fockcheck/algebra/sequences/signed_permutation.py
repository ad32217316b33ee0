"""The exact product of pulses on one end or on two equal ends, sign included.

Such a product is ±C·M. M is a product of Majoranas in ascending order, and C is a product of
exchanges t(a, b) = (γa − γb)/√2, which its permutation fixes up to a sign. To fix that sign too,
the permutation's cycles are kept in a list. The part of C of highest degree is a multiple of
u₁⌟ u₂⌟ … (γ₁γ₂…), where uₖ is the sum of the Majoranas of the k-th cycle, and C counts as positive
when that multiple is. An exchange joins two cycles or splits one. Joining takes the wedge product
with γa − γb, which gives one minus sign for each cycle after the later of the two; splitting is its
inverse.
"""

from __future__ import annotations

from collections.abc import Iterable

from fockcheck.algebra.expression import Ends

_END_OF_CYCLE = "\0"


def _letter(index: int) -> str:
    """The character that stands for a Majorana. It is never `_END_OF_CYCLE`."""
    return chr(index + 1)


def _index(letter: str) -> int:
    return ord(letter) - 1


class SignedPermutation:
    """A product of such pulses, to which more are multiplied on the right."""

    def __init__(self, count: int) -> None:
        """The identity, on an even number of Majoranas."""
        self._letters = [_letter(index) for index in range(count)]
        # The cycles of C, one after another. In a string, each step is a few searches and slices.
        self._cycles = "".join(letter + _END_OF_CYCLE for letter in self._letters)
        self._monomial = bytearray(count)  # 1 for each Majorana that is in M.
        self._minus_signs = 0

    def extend(self, pulses: Iterable[Ends]) -> None:
        """Multiply by the pulses in operator order. This is the inner loop of long sequences."""
        letters = self._letters
        cycles = self._cycles
        monomial = self._monomial
        minus_signs = self._minus_signs
        degree = monomial.count(1)  # Of M. Only its parity is kept right.
        for a, sign_a, b, sign_b in pulses:
            if not sign_b:
                # One end: γa moves to its place in M, past the Majoranas after it.
                minus_signs += (sign_a < 0) + monomial.count(1, a + 1)
                monomial[a] ^= 1
                degree += 1
                continue
            # Move the pulse to the left of M. If its signs then agree, it is t(a, b)·γa·γb.
            turned_a = (sign_a < 0) ^ monomial[a]
            turned_b = (sign_b < 0) ^ monomial[b]
            minus_signs += turned_a + degree
            if turned_a == turned_b:
                minus_signs += monomial.count(1, a, b)
                monomial[a] ^= 1
                monomial[b] ^= 1
            # Multiply C by t(a, b). The cycles are cut just after a and just after b.
            i = cycles.find(letters[a]) + 1
            j = cycles.find(letters[b]) + 1
            if i > j:
                i, j = j, i
                minus_signs += 1
            start = cycles.rfind(_END_OF_CYCLE, i, j) + 1
            if start:  # They lie in two cycles, which join.
                end = cycles.find(_END_OF_CYCLE, j)
                rest = cycles[end + 1 :]
                minus_signs += rest.count(_END_OF_CYCLE)
                cycles = f"{cycles[:i]}{cycles[j:end]}{cycles[start:j]}{cycles[i:start]}{rest}"
            else:  # They lie in one cycle, which splits. The part between them goes last.
                cycles = f"{cycles[:i]}{cycles[j:]}{cycles[i:j]}{_END_OF_CYCLE}"
        self._cycles = cycles
        self._minus_signs = minus_signs

    def image(self, index: int) -> tuple[int, int]:
        """(k, ±1) with U·γ·U⁻¹ = ±γₖ, for the Majorana of this index."""
        cycles = self._cycles
        place = cycles.find(self._letters[index]) + 1
        if cycles[place] == _END_OF_CYCLE:
            place = cycles.rfind(_END_OF_CYCLE, 0, place) + 1
        flips = cycles.count(_END_OF_CYCLE) + self._monomial.count(1) + self._monomial[index]
        return _index(cycles[place]), -1 if flips % 2 else 1

    def factors(self) -> tuple[int, list[Ends]]:
        """This product as a sign times a few pulses: fewer than two for each Majorana."""
        exchanges: list[Ends] = []
        for cycle in self._cycles.split(_END_OF_CYCLE):
            for letter in cycle[1:]:
                a, b = sorted((_index(cycle[0]), _index(letter)))
                exchanges.append((a, 1, b, -1))
        undone = SignedPermutation(len(self._letters))
        undone._cycles = self._cycles
        undone._minus_signs = self._minus_signs
        undone.extend(exchanges)
        # Every cycle is now a single Majorana, and their order holds the last sign.
        order = [_index(letter) for letter in undone._cycles[::2]]
        singles = [(a, 1, a, 0) for a, present in enumerate(self._monomial) if present]
        sign = (-1) ** (undone._minus_signs + _swaps_to_sort(order))
        return sign, exchanges[::-1] + singles


def _swaps_to_sort(order: list[int]) -> int:
    swaps = 0
    for place in range(len(order)):
        while (value := order[place]) != place:
            order[place], order[value] = order[value], value
            swaps += 1
    return swaps
