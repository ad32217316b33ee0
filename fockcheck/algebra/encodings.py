"""The encodings by name (parity, tetron and the whole manifold), and the check of a user's own."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from fockcheck.algebra.paulis import PauliString
from fockcheck.algebra.stabilizer_code import Encoding as Encoding
from fockcheck.limits import MAX_WIRES, spend
from meanfield.support.errors import InputError

_COMMUTATORS_PER_STEP = 8
_CODE_RULE = "Stabilizers commute with everything; x and z anticommute on the same qubit only."
_MOST_DIGITS_QUOTED = 30


def read_wire_count(wires: Any) -> int:
    """A whole number of Python, NumPy, sympy or `fractions`, as an int."""
    is_whole = isinstance(wires, numbers.Rational) and wires.denominator == 1
    if isinstance(wires, bool) or not is_whole or not 1 <= wires <= MAX_WIRES:
        is_long = is_whole and abs(int(wires)) >= 10**_MOST_DIGITS_QUOTED
        shown = f"one of over {_MOST_DIGITS_QUOTED} digits" if is_long else repr(wires)
        raise InputError(
            f"the number of wires is a whole number from 1 to {MAX_WIRES}; got {shown}",
            "Give the number of edge modes, such as 3.",
        )
    return int(wires)


@lru_cache
def manifold(wires: int) -> Encoding:
    """All 2^wires states, as the code with no stabilizer in which qubit k is wire k."""
    x = [PauliString(x=1 << k) for k in range(wires)]
    z = [PauliString(z=1 << k) for k in range(wires)]
    return Encoding("manifold", wires, [], x, z)


@lru_cache
def _parity(wires: int) -> Encoding:
    """Odd total parity, Π(−Zw) = −1. Qubit k is wire k, and its X flips the last wire too."""
    last = wires - 1
    # The stabilizer is −Π(−Zw) = (−1)^(wires + 1)·ΠZw.
    odd = PauliString(z=(1 << wires) - 1, phase=2 * (wires + 1) % 4)
    x = [PauliString(x=(1 << k) | (1 << last)) for k in range(last)]
    z = [PauliString(z=1 << k) for k in range(last)]
    return Encoding("parity", wires, [odd], x, z)


@lru_cache
def _tetron(wires: int) -> Encoding:
    """Qubit k is wires 2k−1 and 2k: |0> = |g+ g+> and |1> = |g− g−>."""
    if wires % 2:
        raise InputError(
            f"tetrons take two wires each; got {wires} wires", "Use an even number of wires."
        )
    firsts = range(0, wires, 2)
    even = [PauliString(z=0b11 << k) for k in firsts]
    x = [PauliString(x=0b11 << k) for k in firsts]
    z = [PauliString(z=1 << k) for k in firsts]
    return Encoding("tetron", wires, even, x, z)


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
    spend(len(named) ** 2 // _COMMUTATORS_PER_STEP)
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
