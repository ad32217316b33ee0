"""One exact matrix element of a product of pulses, in time linear in their number.

The state stays Gaussian: α·exp(½ Σ Aᵢⱼ bᵢ†bⱼ†)|ref>, where |ref> is a basis state and the b
annihilate it. A pulse turns this into Σ uⱼ bⱼ† times the same state. Flipping one wire k of |ref>
with uₖ ≠ 0 restores the form, with α → α·uₖ and A changed by rank two.
"""

from __future__ import annotations

from collections.abc import Sequence

from fockcheck.algebra.expression import Pulse
from fockcheck.algebra.paulis import parity_sign
from fockcheck.algebra.scalars.identities import add_up
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import IMAGINARY, ONE, Scalar
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.limits import LimitError

Row = dict[int, Scalar]


def follow_state(pulses: Sequence[Pulse], state: int, wires: int) -> tuple[int, Scalar]:
    """A basis state y and <y|U|state> ≠ 0, for pulses with no symbols in operator order."""
    amplitude = ONE
    pairs: list[Row] = [{} for _ in range(wires)]
    for pulse in reversed(pulses):
        created = _created(pulse, state, pairs)
        pivots = sorted(created, key=lambda wire: (len(pairs[wire]), created[wire].weight))
        pivot = next((wire for wire in pivots if is_nonzero(created[wire])), None)
        if pivot is None:
            raise LimitError("an amplitude could not be told from zero", "Use simpler amplitudes.")
        # The flip is L of that wire: its string has a minus sign for each occupied wire before it.
        amplitude *= created[pivot] * parity_sign(~state & (1 << pivot) - 1)
        state ^= 1 << pivot
        scale = inverse(created.pop(pivot))
        _flip(pairs, pivot, {wire: c * scale for wire, c in created.items()})
    return state, amplitude


def _created(pulse: Pulse, state: int, pairs: list[Row]) -> Row:
    """u, from L = b† + b and R = ±i(b† − b), with + on an occupied wire."""
    terms = []
    for (index,), c in pulse.value.terms.items():
        wire, is_right = divmod(index, 2)
        raising = c * IMAGINARY * parity_sign(state >> wire & 1) if is_right else c
        lowering = -raising if is_right else raising
        terms += [(wire, raising), *((j, lowering * entry) for j, entry in pairs[wire].items())]
    return add_up(terms)


def _flip(pairs: list[Row], pivot: int, u: Row) -> None:
    a = pairs[pivot]
    for i in a.keys() | u.keys():
        terms = [(j, entry) for j, entry in pairs[i].items() if j != pivot]
        if i in u:
            terms += [(pivot, u[i]), *((j, -(u[i] * a[j])) for j in a if j != i)]
        if i in a:
            terms += [(j, a[i] * u[j]) for j in u if j != i]
        pairs[i] = add_up(terms)
    pairs[pivot] = {j: -c for j, c in u.items()}
