"""The nodes for the steps of a protocol: pulses, braids, logical gates, measurements, feedback."""

from __future__ import annotations

from dataclasses import dataclass

from fockcheck.algebra.expression.arithmetic import Leaf, Node, Product
from fockcheck.algebra.expression.base import Expand, Expression
from fockcheck.algebra.expression.facts import Facts, facts_of, merge_facts
from fockcheck.algebra.expression.notation import GateLabel, Notation
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.ring import HALF, ONE, SQRT_HALF, Scalar

Ends = tuple[int, int, int, int]
"""(a, ±1, b, ±1) for the pulse (±γa ± γb)/√2 with a < b, and (a, ±1, a, 0) for ±γa.

It is a plain tuple because `SignedPermutation` unpacks one for each pulse of a long sequence.
"""

_UNNAMED = GateLabel("U")
_SIGN_OF_ONE_END = {ONE: 1, -ONE: -1}
_SIGN_OF_TWO_ENDS = {SQRT_HALF: 1, -SQRT_HALF: -1}


@dataclass(frozen=True, eq=False, repr=False)
class Pulse(Leaf):
    """A real combination of Majoranas that squares to 1.

    `ends` is set if it drives one end, or two with equal strength. Such a pulse only permutes the
    Majoranas, up to signs.
    """

    ends: Ends | None
    _is_pulse = True


def unit_pulse(vector: MajoranaSum, *sources: Facts) -> Pulse:
    """The node for a combination of Majoranas that is known to be real and of length 1."""
    facts = merge_facts([facts_of(vector), *sources]).through_function()
    return Pulse(facts, vector, _find_ends(vector))


def _find_ends(vector: MajoranaSum) -> Ends | None:
    match sorted(vector.terms.items(), key=lambda item: item[0]):
        case [((a,), amplitude)] if amplitude in _SIGN_OF_ONE_END:
            return a, _SIGN_OF_ONE_END[amplitude], a, 0
        case [((a,), first), ((b,), second)]:
            if first in _SIGN_OF_TWO_ENDS and second in _SIGN_OF_TWO_ENDS:
                return a, _SIGN_OF_TWO_ENDS[first], b, _SIGN_OF_TWO_ENDS[second]
    return None


@dataclass(frozen=True, eq=False, repr=False)
class Braid(Product):
    """Two pulses that the user wrote as one factor."""


@dataclass(frozen=True, eq=False, repr=False)
class Gate(Node):
    """A logical gate. What it does to the wires has to wait for the encoding."""

    name: str
    logical: PauliSum
    _label: GateLabel = _UNNAMED

    def _write(self, parts: list[str], notation: Notation) -> str:
        return notation.gate(self.name, self._label)


def adjoint_of_gate(gate: Gate) -> Gate:
    label = gate._label._replace(is_adjoint=not gate._label.is_adjoint)
    return Gate(gate.facts, f"dag({gate.name})", gate.logical.adjoint(), label)


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Node):
    """The projector (1 + s·P)/2 onto the result s of measuring P.

    `outcome` is s as it was written, even once the projector is given its value.
    """

    projector: Expression
    outcome: Scalar

    def _children(self) -> tuple[Expression, ...]:
        return (self.projector,)

    def _combine(self, expand: Expand) -> MajoranaSum:
        return expand(self.projector)

    def _write(self, parts: list[str], notation: Notation) -> str:
        return parts[0]


@dataclass(frozen=True, eq=False, repr=False)
class When(Node):
    """Feedback on an outcome s: if_plus·(1 + s)/2 + if_minus·(1 − s)/2."""

    outcome: Scalar
    if_plus: Expression
    if_minus: Expression

    def _children(self) -> tuple[Expression, ...]:
        return self.if_plus, self.if_minus

    def _combine(self, expand: Expand) -> MajoranaSum:
        plus = expand(self.if_plus).scaled((ONE + self.outcome) * HALF)
        minus = expand(self.if_minus).scaled((ONE - self.outcome) * HALF)
        return plus + minus

    def _write(self, parts: list[str], notation: Notation) -> str:
        return notation.call("when", [notation.number(self.outcome), *parts])
