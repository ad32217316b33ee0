"""The orthogonal matrix of a multiplied-out operator U, read from the images U·γ·U⁻¹.

Pulses take each Majorana to a real combination of Majoranas, and so each product of two Majoranas
to a product of two. A gate that does otherwise is out of reach of any number of them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, single_majorana
from fockcheck.algebra.paulis import IDENTITY_KEY, PauliSum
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
from fockcheck.algebra.sequences.action import identity_images

Rotation = list[MajoranaSum]
"""An orthogonal matrix, as the image of each Majorana."""

_NOT_UNITARY = "the target is no multiple of a unitary, and every sequence of pulses is unitary"


@dataclass
class OutOfReachError(Exception):
    """It is proved that no pulses make the target."""

    reason: str


def _norm(square: MajoranaSum | PauliSum) -> Scalar:
    """k, where `square` is U†U = k."""
    if (norm := square.as_scalar()) is None:
        certify_nonzero(square.non_scalar_coefficients()[0])
    if norm is None or not norm.terms:
        raise OutOfReachError(_NOT_UNITARY)
    certify_almost_everywhere(norm)
    return norm


def rotation_on_manifold(operator: MajoranaSum, wires: int) -> Rotation:
    """From the image of each Majorana. A pulse is minus a reflection, so an odd U gives −O."""
    undo = operator.adjoint().scaled(inverse(_norm(operator.adjoint() * operator)))
    by_parity = {len(term) % 2: c for term, c in operator.terms.items()}
    if len(by_parity) > 1:
        certify_nonzero(*by_parity.values())
        raise OutOfReachError(
            "the target has terms that keep the parity and terms that flip it; each pulse flips "
            "it, so a sequence does only one or the other"
        )
    is_odd = 1 in by_parity
    rotation = []
    for majorana in identity_images(wires):
        image = (operator * majorana * undo).map(simplify)
        if strays := [c for term, c in image.terms.items() if len(term) != 1]:
            certify_nonzero(strays[0])
            raise OutOfReachError(
                f"the target takes {majorana.text()} to {image.text(most=4)}, but pulses take "
                "each Majorana to a combination of single Majoranas"
            )
        rotation.append(-image if is_odd else image)
    return rotation


def rotation_on_code(gate: PauliSum, code: Encoding) -> Rotation:
    """For a gate in the parity encoding, up to a sign.

    A single Majorana leaves the code space, so only the pairs γ₀γⱼ have images there. These are
    planes, which all hold the image of γ₀. That image, times each plane, gives the image of γⱼ.
    """
    undo = gate.adjoint().scaled(inverse(_norm(gate.adjoint() * gate)))
    majoranas = identity_images(code.wires)
    # One qubit needs three Majoranas only; leaving the fourth alone costs the fewest pulses.
    is_one_qubit = code.wires == 2
    used = 3 if is_one_qubit else len(majoranas)
    pairs = [majoranas[0] * majorana for majorana in majoranas[1:used]]
    planes = [_plane(pair, gate * code.restrict(pair) * undo, code) for pair in pairs]
    first = _first_image(planes)
    images = [first, *((first * plane).map(simplify) for plane in planes)]
    if is_one_qubit:
        # The sign is chosen so that the three images form a proper rotation.
        determinant = simplify((images[0] * images[1] * images[2]).terms[0, 1, 2])
        images = [image.scaled(determinant) for image in images]
    return [*images, *majoranas[used:]]


def _plane(pair: MajoranaSum, image: PauliSum, code: Encoding) -> MajoranaSum:
    """The image of a pair of Majoranas as a product of two vectors, which it must be.

    On the code space a product of Majoranas acts, up to a phase, like the product of all the
    others. The shorter of the two is taken; on one qubit, the one without γ₃.
    """
    everything = MajoranaSum({tuple(range(2 * code.wires)): ONE})
    parity = everything.scaled(inverse(code.restrict(everything).terms[IDENTITY_KEY]))
    parts = []
    for term, c in code.lift(image.map(simplify)).terms.items():
        part = MajoranaSum({term: c})
        takes_complement = 3 in term if code.wires == 2 else len(term) > code.wires
        parts.append(part * parity if takes_complement else part)
    plane = MajoranaSum.total(parts)
    strays = [c for term, c in plane.terms.items() if len(term) != 2]
    # A sum of pairs is a product of two vectors only if its square is a scalar.
    strays = strays or (plane * plane).non_scalar_coefficients()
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


class _Candidate(NamedTuple):
    """A multiple of the image of γ₀, and its squared length."""

    square: Scalar
    vector: MajoranaSum

    def cost(self) -> tuple[bool, int]:
        """For sorting: a rational square comes first, then a short one."""
        return not self.square.as_fraction(), self.square.weight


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
            vector = single_majorana(index)
            for plane in shared:
                vector = _project(vector, plane)
            if vector.terms:
                found.append(_Candidate(vector.terms.get((index,), ZERO), vector * pair.adjoint()))
        if any(candidate.square.as_fraction() for candidate in found):
            break
    square, vector = min(found, key=_Candidate.cost)
    certify_almost_everywhere(square)
    return divide_by_root(vector, square) or vector.scaled(power(square, -HALF, nonnegative=True))


def _project(vector: MajoranaSum, plane: MajoranaSum) -> MajoranaSum:
    """(v + B·v·B)/2, the part of v in the plane B. That part anticommutes with B, and B² = −1."""
    return (vector + plane * vector * plane).map(lambda c: simplify(c * HALF))


def divide_by_root(vector: MajoranaSum, square: Scalar) -> MajoranaSum | None:
    """vector/√square, if it has symbols or exponentials and its root divides every coefficient."""
    has_unknowns = any(is_transcendental(atom) for atom, _ in square.factors())
    root = exact_root(square) if has_unknowns else None
    if root is None:
        return None
    quotients = {term: exact_quotient(c, root) for term, c in vector.terms.items()}
    whole = {term: quotient for term, quotient in quotients.items() if quotient is not None}
    return MajoranaSum(whole) if len(whole) == len(quotients) else None
