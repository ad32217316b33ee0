"""The orthogonal matrix that pulses would need in order to make an operator, or why there is none.

A target that is written as pulses gives its matrix directly. Any other is multiplied out, and
`conjugation.py` reads the matrix from what it does to the Majoranas.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import STRAYED, Expander
from fockcheck.algebra.expression import Expression, Product
from fockcheck.algebra.families import certify_family
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.scalars.continuity import certify_almost_everywhere
from fockcheck.algebra.scalars.points import certify_nonzero
from fockcheck.algebra.sequences.action import Action
from fockcheck.algebra.sequences.conjugation import OutOfReachError as OutOfReachError
from fockcheck.algebra.sequences.conjugation import Rotation as Rotation
from fockcheck.algebra.sequences.conjugation import rotation_on_code, rotation_on_manifold
from fockcheck.algebra.sequences.words import as_word, shorten
from fockcheck.algebra.straying import is_exit_certain
from meanfield.support.errors import InputError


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
    # On one qubit several matrices give the same gate, and that of the pulses may be a long one.
    is_one_qubit = on_code and code.wires < 3
    if word is not None and word.scalar.terms and not is_one_qubit:
        certify_almost_everywhere(word.scalar)
        action = Action(shorten(word, code.wires).pulses, code.wires)
        if on_code and action.is_odd:
            raise OutOfReachError("the target leaves the code space: odd number of pulses")
        return action.reflected
    if isinstance(target, Product) and target.facts.names_gate:
        # Gate by gate is cheaper and needs no new roots; but the whole may be in reach when a
        # factor is not.
        with suppress(OutOfReachError, InputError):
            # A set would go through them by address, and the steps spent would vary between runs.
            distinct = dict.fromkeys(target.operands)
            parts = {factor: _rotation(factor, code, on_code) for factor in distinct}
            return reduce(_compose, (parts[factor] for factor in target.operands))
    expander = Expander(code)
    operator = expander.expand(target)
    if not on_code:
        return rotation_on_manifold(operator, code.wires)
    gate = code.restrict(operator)
    leak = code.leak(gate).terms
    if leak and (not expander.strayed or is_exit_certain(target, code)):
        certify_nonzero(next(iter(leak.values())))
        raise OutOfReachError("the target leaves the code space, so it is not a gate")
    if expander.strayed:
        raise InputError(*STRAYED)
    return rotation_on_code(gate, code)


def _compose(outer: Rotation, inner: Rotation) -> Rotation:
    return [
        MajoranaSum.total(outer[index].scaled(c) for (index,), c in image.terms.items())
        for image in inner
    ]
