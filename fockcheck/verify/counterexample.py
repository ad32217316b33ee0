"""Basis states on which two operators with no symbols differ, each with an exact certificate.

A basis state is an integer whose bits are the qubits. The bits above those say which stabilizers
it has flipped: that is its sector.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.paulis import PauliSum, set_bits
from fockcheck.algebra.scalars.identities import add_up, is_zero
from fockcheck.algebra.scalars.printing import combination_text
from fockcheck.algebra.scalars.ring import ZERO, Scalar
from fockcheck.algebra.scalars.substitution import Point, substitute
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.verify.evidence import Counterexample, Image

_MOST_KETS_SHOWN = 4  # In the text of an image.
_MOST_KETS_KEPT = 64  # In its amplitudes. A longer image is left out.


class MatrixElement(NamedTuple):
    """The place of <row|A|column>."""

    row: int
    column: int


def at_point(operator: PauliSum, point: Point) -> PauliSum:
    return operator.map(lambda c: substitute(c, point)) if point else operator


def find_nonzero_element(operator: PauliSum) -> MatrixElement | None:
    """A matrix element that is proved not zero, found without listing the states.

    The terms c_z·X^x·Z^z that share one x give <s ⊕ x|A|s> = Σ_z c_z·(−1)^(z·s).
    """
    by_flip: dict[int, dict[int, Scalar]] = {}
    for (x, z), c in sorted(operator.terms.items(), key=lambda item: item[0]):
        by_flip.setdefault(x, {})[z] = c
    for x, coefficients in by_flip.items():
        state = _find_nonzero_state(coefficients)
        if state is not None:
            return MatrixElement(row=state ^ x, column=state)
    return None


def _find_nonzero_state(coefficients: dict[int, Scalar]) -> int | None:
    """A state s at which Σ_z c_z·(−1)^(z·s) is proved not zero.

    The bits of s are fixed one by one: to 0, unless that makes all the remaining terms cancel.
    """
    state = 0
    for bit in {bit for z in coefficients for bit in set_bits(z)}:
        mask = 1 << bit
        remaining = add_up((z & ~mask, c) for z, c in coefficients.items())
        if not remaining:
            state |= mask
            remaining = add_up((z & ~mask, -c if z & mask else c) for z, c in coefficients.items())
        coefficients = remaining
    return state if is_nonzero(coefficients.get(0, ZERO)) else None


def refute_equality(left: PauliSum, right: PauliSum, space: Encoding) -> Counterexample | None:
    """A state whose two images differ."""
    element = find_nonzero_element(left - right)
    return None if element is None else _with_images(left, right, space, element.column)


def refute_by_sector(left: PauliSum, right: PauliSum, code: Encoding) -> Counterexample | None:
    """A state that one side takes into a sector which the other side reaches from no state."""
    for one, other in ((left, right), (right, left)):
        reached = {x >> code.qubits for x, _ in other.terms}
        elsewhere = PauliSum(
            ((x, z), c) for (x, z), c in one.terms.items() if x >> code.qubits not in reached
        )
        if element := find_nonzero_element(elsewhere):
            return Counterexample(code.state_label(element.column))
    return None


def refute_proportion(left: PauliSum, right: PauliSum, space: Encoding) -> Counterexample | None:
    """One state, or else two, on which left = c·right holds with no c ≠ 0."""
    pivot = find_nonzero_element(right if right.terms else left)
    if pivot is None:
        return None
    if not right.terms or _are_images_out_of_proportion(left, right, pivot.column):
        return _with_images(left, right, space, pivot.column)
    # The pivot leaves one candidate for c. Look for a state on which that one fails.
    left_pivot = left.apply(pivot.column).get(pivot.row, ZERO)
    right_pivot = right.apply(pivot.column)[pivot.row]
    failure = find_nonzero_element(left.scaled(right_pivot) - right.scaled(left_pivot))
    if failure is None:
        return None
    if _are_images_out_of_proportion(left, right, failure.column):
        return _with_images(left, right, space, failure.column)
    return _with_images(left, right, space, pivot.column, failure.column)


def _are_images_out_of_proportion(left: PauliSum, right: PauliSum, state: int) -> bool:
    """Whether it is proved, by a ket that only one image has or by a 2 × 2 minor of the two."""
    a = left.apply(state)
    b = right.apply(state)
    if any(is_nonzero(a[ket] if ket in a else b[ket]) for ket in a.keys() ^ b.keys()):
        return True
    shared = sorted(a.keys() & b.keys())
    minors = (a[ket] * b[shared[0]] - b[ket] * a[shared[0]] for ket in shared)
    return any(not is_zero(minor) and is_nonzero(minor) for minor in minors)


def _with_images(
    left: PauliSum, right: PauliSum, space: Encoding, state: int, second: int | None = None
) -> Counterexample:
    image = _find_image(left, right, space, state)
    if second is None:
        return Counterexample(space.state_label(state), image=image)
    second_image = _find_image(left, right, space, second)
    return Counterexample(space.state_label(state), space.state_label(second), image, second_image)


def _find_image(left: PauliSum, right: PauliSum, space: Encoding, state: int) -> Image | None:
    on_left = _label_amplitudes(left.apply(state), space)
    on_right = _label_amplitudes(right.apply(state), space)
    if max(len(on_left), len(on_right)) > _MOST_KETS_KEPT:
        return None
    return Image(
        left=_to_sympy_amplitudes(on_left),
        right=_to_sympy_amplitudes(on_right),
        text=f"goes to {_state_text(on_left)} on the left, {_state_text(on_right)} on the right",
    )


def _label_amplitudes(amplitudes: dict[int, Scalar], space: Encoding) -> dict[str, Scalar]:
    labelled = {space.state_label(ket): c for ket, c in amplitudes.items()}
    return {label: labelled[label] for label in sorted(labelled)}


def _to_sympy_amplitudes(amplitudes: dict[str, Scalar]) -> dict[str, Any]:
    return {label: to_sympy(c) for label, c in amplitudes.items()}


def _state_text(amplitudes: dict[str, Scalar]) -> str:
    terms = [(c, label) for label, c in amplitudes.items()]
    return combination_text(terms, most=_MOST_KETS_SHOWN).replace("*|", " |")
