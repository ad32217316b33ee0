"""Basis states on which two operators with no symbols differ, each with an exact certificate."""

from __future__ import annotations

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.paulis import PauliSum, set_bits
from fockcheck.algebra.scalars.identities import add_up, is_zero
from fockcheck.algebra.scalars.printing import combination_text, to_sympy
from fockcheck.algebra.scalars.ring import ZERO, Scalar
from fockcheck.algebra.scalars.substitution import Point, substitute
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.verify.verdict import Counterexample, Image

_MOST_KETS_SHOWN = 4
_MOST_KETS_KEPT = 64


def at_point(operator: PauliSum, point: Point) -> PauliSum:
    return operator.map(lambda c: substitute(c, point)) if point else operator


def surviving_state(operator: PauliSum) -> tuple[int, int] | None:
    """Basis states (x, y) with <y|operator|x> proved not zero.

    The terms that flip the same qubits sum to a function of the state. Its bits are fixed one by
    one so that it stays non-zero, which never lists the states.
    """
    functions: dict[int, dict[int, Scalar]] = {}
    for (flip, z), c in sorted(operator.terms.items(), key=lambda item: item[0]):
        functions.setdefault(flip, {})[z] = c
    for flip, function in functions.items():
        state = 0
        for bit in {bit for z in function for bit in set_bits(z)}:
            mask = 1 << bit
            if not (fixed := add_up((z & ~mask, c) for z, c in function.items())):
                state |= mask
                fixed = add_up((z & ~mask, -c if z & mask else c) for z, c in function.items())
            function = fixed
        if is_nonzero(function.get(0, ZERO)):
            return state, state ^ flip
    return None


def nonzero_on(part: PauliSum, a: PauliSum, b: PauliSum, space: Encoding) -> Counterexample | None:
    """A state that `part` does not annihilate, shown with its images under both sides."""
    found = surviving_state(part)
    return None if found is None else _with_images(a, b, space, found[0])


def in_other_sector(a: PauliSum, b: PauliSum, code: Encoding) -> Counterexample | None:
    """A state in which one side flips a set of stabilizers that the other flips in no state."""
    for one, other in ((a, b), (b, a)):
        reached = {x >> code.qubits for x, _ in other.terms}
        terms = (item for item in one.terms.items() if item[0][0] >> code.qubits not in reached)
        if (found := surviving_state(PauliSum(terms))) is not None:
            return Counterexample(code.state_label(found[0]))
    return None


def out_of_proportion(a: PauliSum, b: PauliSum, space: Encoding) -> Counterexample | None:
    """One state, or else two, for which a = c·b holds with no c ≠ 0."""
    if not b.terms:
        return nonzero_on(a, a, b, space)
    if (found := surviving_state(b)) is None:
        return None
    first, target = found
    if _differ_on(first, a, b):
        return _with_images(a, b, space, first)
    # These two amplitudes leave one candidate for c.
    at_a, at_b = a.apply(first).get(target, ZERO), b.apply(first)[target]
    if (found := surviving_state(a.scaled(at_b) - b.scaled(at_a))) is None:
        return None
    if _differ_on(found[0], a, b):
        return _with_images(a, b, space, found[0])
    return _with_images(a, b, space, first, found[0])


def _differ_on(state: int, a: PauliSum, b: PauliSum) -> bool:
    left, right = a.apply(state), b.apply(state)
    if any(is_nonzero((left | right)[ket]) for ket in left.keys() ^ right.keys()):
        return True
    shared = sorted(left.keys() & right.keys())
    minors = (left[k] * right[shared[0]] - right[k] * left[shared[0]] for k in shared)
    return any(not is_zero(minor) and is_nonzero(minor) for minor in minors)


def _with_images(
    a: PauliSum, b: PauliSum, space: Encoding, state: int, second: int | None = None
) -> Counterexample:
    def image(of: int) -> Image | None:
        sides = [{space.state_label(k): c for k, c in side.apply(of).items()} for side in (a, b)]
        if max(map(len, sides)) > _MOST_KETS_KEPT:
            return None
        kets = [[(side[label], label) for label in sorted(side)] for side in sides]
        left, right = ({label: to_sympy(c) for c, label in side} for side in kets)
        texts = [combination_text(side, most=_MOST_KETS_SHOWN).replace("*|", " |") for side in kets]
        return Image(left, right, f"goes to {texts[0]} on the left, {texts[1]} on the right")

    if second is None:
        return Counterexample(space.state_label(state), image=image(state))
    labels = space.state_label(state), space.state_label(second)
    return Counterexample(*labels, image(state), image(second))
