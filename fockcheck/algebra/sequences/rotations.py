"""The orthogonal matrix that pulses would need in order to make an operator, or why there is none.

Pulses take each Majorana to a real combination of Majoranas, and so each product of two Majoranas
to a product of two. A gate that does otherwise is out of reach of any number of them.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import STRAYED, Expander
from fockcheck.algebra.expression import Expression, Product
from fockcheck.algebra.families import certify_family
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.continuity import certify_almost_everywhere
from fockcheck.algebra.scalars.elementary import power
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.points import certify_nonzero
from fockcheck.algebra.scalars.ring import HALF, ONE, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import (
    exact_quotient,
    exact_root,
    is_transcendental,
    simplify,
)
from fockcheck.algebra.sequences.action import Action, identity_images
from fockcheck.algebra.sequences.words import as_word, shorten
from fockcheck.algebra.straying import is_exit_certain
from meanfield.support.errors import InputError

Rotation = list[MajoranaSum]
"""An orthogonal matrix, as the image of each Majorana."""

NOT_UNITARY = "the target is no multiple of a unitary, and every sequence of pulses is unitary"


@dataclass
class OutOfReachError(Exception):
    reason: str


def find_rotations(target: Expression, code: Encoding, *, on_code: bool) -> list[Rotation]:
    """Every product of reflections that gives the target: O, and on the code space also −O."""
    if on_code and (code.name != "parity" or not code.qubits):
        raise InputError(
            f"pulses for a logical gate are found in the parity encoding only; got {code!r}",
            "Use that encoding, or give the target as an operator on the wires.",
        )
    if any(variable.is_outcome for variable in target.facts.variables):
        raise InputError("the target has an outcome", "Give the gate of one branch.")
    certify_family(target, code)
    rotation = _rotation(target, code, on_code)
    return [rotation, [-image for image in rotation]] if on_code else [rotation]


def _rotation(target: Expression, code: Encoding, on_code: bool) -> Rotation:
    word = as_word(target, wires=code.wires)
    if word is not None and word.scalar.terms and not (on_code and code.wires < 3):
        certify_almost_everywhere(word.scalar)
        action = Action(shorten(word, code.wires).pulses, code.wires)
        if on_code and action.is_odd:
            raise OutOfReachError("the target leaves the code space: odd number of pulses")
        return action.reflected
    if isinstance(target, Product) and target.facts.names_gate:
        # Gate by gate is cheaper and needs no new roots; but the whole may be in reach when a
        # factor is not.
        with suppress(OutOfReachError, InputError):
            parts = {factor: _rotation(factor, code, on_code) for factor in set(target.operands)}
            return reduce(_compose, map(parts.__getitem__, target.operands))
    expander = Expander(code)
    operator = expander.expand(target)
    if not on_code:
        return _on_manifold(operator, code.wires)
    gate = code.restrict(operator)
    if (leak := code.leak(gate).terms) and (not expander.strayed or is_exit_certain(target, code)):
        certify_nonzero(next(iter(leak.values())))
        raise OutOfReachError("the target leaves the code space, so it is not a gate")
    if expander.strayed:
        raise InputError(*STRAYED)
    return _on_code(gate, code)


def _compose(outer: Rotation, inner: Rotation) -> Rotation:
    return [
        MajoranaSum.total(outer[index].scaled(c) for (index,), c in image.terms.items())
        for image in inner
    ]


def _norm(square: MajoranaSum | PauliSum) -> Scalar:
    """k, where `square` is U†U = k."""
    if (norm := square.as_scalar()) is None:
        others = [c for key, c in square.terms.items() if key not in ((), (0, 0))]
        certify_nonzero(others[0])
    if norm is None or not norm.terms:
        raise OutOfReachError(NOT_UNITARY)
    certify_almost_everywhere(norm)
    return norm


def _on_manifold(operator: MajoranaSum, wires: int) -> Rotation:
    undo = operator.adjoint().scaled(inverse(_norm(operator.adjoint() * operator)))
    by_parity = {len(term) % 2: c for term, c in operator.terms.items()}
    if len(by_parity) > 1:
        certify_nonzero(*by_parity.values())
        raise OutOfReachError(
            "the target has terms that keep the parity and terms that flip it; each pulse flips "
            "it, so a sequence does only one or the other"
        )
    rotation = []
    for majorana in identity_images(wires):
        image = (operator * majorana * undo).map(simplify)
        if strays := [c for term, c in image.terms.items() if len(term) != 1]:
            certify_nonzero(strays[0])
            raise OutOfReachError(
                f"the target takes {majorana.text()} to {image.text(most=4)}, but pulses take "
                "each Majorana to a combination of single Majoranas"
            )
        rotation.append(-image if 1 in by_parity else image)
    return rotation


def _on_code(gate: PauliSum, code: Encoding) -> Rotation:
    """From the images of γ₀γⱼ: they give the image of γ₀, which then gives the rest."""
    undo = gate.adjoint().scaled(inverse(_norm(gate.adjoint() * gate)))
    majoranas = identity_images(code.wires)
    # One qubit needs three Majoranas only; leaving the fourth alone costs the fewest pulses.
    used = 3 if code.wires == 2 else len(majoranas)
    pairs = [majoranas[0] * majorana for majorana in majoranas[1:used]]
    planes = [_plane(pair, gate * code.restrict(pair) * undo, code) for pair in pairs]
    first = _first_image(planes)
    images = [first, *((first * plane).map(simplify) for plane in planes)]
    if used == 3:
        determinant = simplify((images[0] * images[1] * images[2]).terms[0, 1, 2])
        images = [image.scaled(determinant) for image in images]
    return [*images, *majoranas[used:]]


def _plane(pair: MajoranaSum, image: PauliSum, code: Encoding) -> MajoranaSum:
    """The image of a pair of Majoranas as a product of two vectors, which it must be."""
    everything = MajoranaSum({tuple(range(2 * code.wires)): ONE})
    parity = everything.scaled(inverse(code.restrict(everything).terms[0, 0]))
    parts = []
    for term, c in code.lift(image.map(simplify)).terms.items():
        part = MajoranaSum({term: c})
        is_long = 3 in term if code.wires == 2 else len(term) > code.wires
        parts.append(part * parity if is_long else part)
    plane = MajoranaSum.total(parts)
    strays = [c for term, c in plane.terms.items() if len(term) != 2]
    strays = strays or [c for term, c in (plane * plane).terms.items() if term]
    if strays:
        certify_nonzero(strays[0])
        raise OutOfReachError(
            f"on the code space the target takes {pair.text()} (that is "
            f"{code.restrict(pair).text()}) to {plane.text(most=4)} "
            f"(that is {image.text(most=4)}). "
            "Pulses take a product of two Majoranas to a product of two combinations of them, "
            "and this is not one, even times the total parity"
        )
    return plane


def _first_image(planes: list[MajoranaSum]) -> MajoranaSum:
    """The image of γ₀, up to a sign.

    The images of γⱼγₖ and γⱼγₗ are planes that share the image u of γⱼ, and projecting γₘ onto
    each in turn leaves uₘ·u. Normalising that takes a root, so a rational uₘ² is looked for.
    """
    pairs = [IDENTITY, *planes]
    found = []
    for j, pair in enumerate(pairs):
        shared = [(pair.adjoint() * pairs[j - step]).map(simplify) for step in (1, 2)]
        for index in sorted({index for term in shared[0].terms for index in term}):
            vector = MajoranaSum({(index,): ONE})
            for plane in shared:
                vector = (vector + plane * vector * plane).map(lambda c: simplify(c * HALF))
            if vector.terms:
                found.append((vector.terms.get((index,), ZERO), vector * pair.adjoint()))
        if any(square.as_fraction() for square, _ in found):
            break
    square, vector = min(found, key=lambda pair: (not pair[0].as_fraction(), pair[0].weight))
    certify_almost_everywhere(square)
    return divide_by_root(vector, square) or vector.scaled(power(square, -HALF, nonnegative=True))


def divide_by_root(vector: MajoranaSum, square: Scalar) -> MajoranaSum | None:
    """vector/√square, if it has symbols or exponentials and its root divides every coefficient."""
    root = exact_root(square) if any(is_transcendental(a) for a, _ in square.factors()) else None
    quotients = {term: root and exact_quotient(c, root) for term, c in vector.terms.items()}
    whole = {term: quotient for term, quotient in quotients.items() if quotient is not None}
    return MajoranaSum(whole) if len(whole) == len(quotients) else None
