"""One exact matrix element of a product of pulses, in time linear in their number.

The state stays Gaussian: α·exp(½ Σ Aᵢⱼ bᵢ†bⱼ†)|ref>, where |ref> is a basis state and the b
annihilate it. A pulse turns this into Σ uⱼ bⱼ† times the same state. Flipping one wire k of |ref>
with uₖ ≠ 0 restores the form, with α → α·uₖ and A changed by rank two.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fockcheck.algebra.expression import Pulse
from fockcheck.algebra.paulis import parity_sign
from fockcheck.algebra.scalars.identities import add_up
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import IMAGINARY, ONE, Scalar
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.limits import LimitError

Row = dict[int, Scalar]
"""A sparse vector over the wires, counted from 0."""


class Reached(NamedTuple):
    """A basis state y, and the matrix element <y|U|start>, which is not zero."""

    state: int
    amplitude: Scalar


def follow_state(pulses: Sequence[Pulse], state: int, wires: int) -> Reached:
    """One entry in a column of the pulses' product. They are in operator order, with no symbols.

    A state is a mask in which each empty wire has its bit set.
    """
    amplitude = ONE
    pairing: list[Row] = [{} for _ in range(wires)]  # The antisymmetric matrix A.
    for pulse in reversed(pulses):
        u = _creation_amplitudes(pulse, state, pairing)
        pivot = _choose_pivot(u, pairing)
        # The flip is L of that wire: its string has a minus sign for each occupied wire before it.
        occupied_before = ~state & ((1 << pivot) - 1)
        amplitude *= u[pivot] * parity_sign(occupied_before)
        state ^= 1 << pivot
        scale = inverse(u.pop(pivot))
        _flip_wire(pairing, pivot, {wire: c * scale for wire, c in u.items()})
    return Reached(state, amplitude)


def _creation_amplitudes(pulse: Pulse, state: int, pairing: list[Row]) -> Row:
    """u, from L = b† + b and R = ±i(b† − b), with + on an occupied wire.

    On the Gaussian state, bᵢ acts as Σⱼ Aᵢⱼ bⱼ†.
    """
    terms = []
    for (index,), c in pulse.value.terms.items():
        wire, is_right = divmod(index, 2)
        raising = c * IMAGINARY * parity_sign((state >> wire) & 1) if is_right else c
        lowering = -raising if is_right else raising
        terms.append((wire, raising))
        terms += [(j, lowering * entry) for j, entry in pairing[wire].items()]
    return add_up(terms)


def _choose_pivot(u: Row, pairing: list[Row]) -> int:
    """A wire k with uₖ proved nonzero: that with the sparsest row of A, then the shortest uₖ."""
    for wire in sorted(u, key=lambda wire: (len(pairing[wire]), u[wire].weight)):
        if is_nonzero(u[wire]):
            return wire
    raise LimitError("an amplitude could not be told from zero", "Use simpler amplitudes.")


def _flip_wire(pairing: list[Row], pivot: int, u: Row) -> None:
    """Update A in place, for the pivot k and a vector u that is divided by uₖ and lacks it.

    With a the old row k, Aᵢⱼ gains aᵢuⱼ − uᵢaⱼ. The new column k is u, and the new row k is −u.
    """
    a = pairing[pivot]
    for i in a.keys() | u.keys():
        terms = [(j, entry) for j, entry in pairing[i].items() if j != pivot]
        if i in u:
            terms.append((pivot, u[i]))
            terms += [(j, -(u[i] * a[j])) for j in a if j != i]
        if i in a:
            terms += [(j, a[i] * u[j]) for j in u if j != i]
        pairing[i] = add_up(terms)
    pairing[pivot] = {j: -c for j, c in u.items()}
