"""Multiplying an expression out."""

from __future__ import annotations

from collections.abc import MutableMapping
from weakref import WeakKeyDictionary

from fockcheck.algebra import functions
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import (
    Expression,
    Gate,
    GateFunction,
    Leaf,
    Measurement,
    Power,
    Product,
    Sum,
    When,
)
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.limits import spend
from meanfield.errors import InputError

# What names no gate expands alike everywhere, so claims that share a definition share the work.
_EXPANDED: MutableMapping[Expression, MajoranaSum] = WeakKeyDictionary()


class Expander:
    """Multiplies out expressions, each shared part once.

    A logical gate is defined on the code space alone. It is expanded as an operator that agrees
    with it there, and `strayed` records whether one was ever applied to a state outside.
    """

    def __init__(self, encoding: Encoding | None = None) -> None:
        self._encoding = encoding
        self._done: dict[Expression, MajoranaSum] = {}
        self.conditions: set[Scalar] = set()
        self.strayed = False

    def expand(self, expression: Expression) -> MajoranaSum:
        if isinstance(expression, Leaf):
            return expression.value
        done = self._done if expression.facts.names_gate else _EXPANDED
        if expression not in done:
            spend(1)
            done[expression] = self._expand(expression)
        return done[expression]

    def _expand(self, expression: Expression) -> MajoranaSum:
        match expression:
            case Sum(operands=terms):
                return MajoranaSum.total(map(self.expand, terms))
            case Product(operands=factors):
                result = IDENTITY
                for factor in reversed(factors):
                    self._note_input(factor, result)
                    result = self.expand(factor) * result
                return result
            case Power(operand=base, exponent=exponent):
                if exponent > 1:
                    self._note_input(base, self.expand(base))
                return self.expand(base) ** exponent
            case Measurement(projector=projector):
                return self.expand(projector)
            case When(outcome=outcome, if_plus=plus, if_minus=minus):
                chosen = self.expand(plus).scaled((ONE + outcome) * HALF)
                return chosen + self.expand(minus).scaled((ONE - outcome) * HALF)
            case Gate(logical=logical):
                return self._code.lift(logical)
            case GateFunction(kind=kind, operand=operand):
                return self._apply(kind, self.expand(operand))
        raise TypeError(f"not a node of an expression: {type(expression).__name__}")

    @property
    def _code(self) -> Encoding:
        if self._encoding is None:
            raise InputError(
                "a logical gate cannot stand here",
                "Write it with L, R, g, gd, Xw, Yw and Zw, which need no encoding.",
            )
        return self._encoding

    def _note_input(self, factor: Expression, earlier: MajoranaSum) -> None:
        if factor.facts.names_gate and not self._code.keeps_code_space(earlier):
            self.strayed = True

    def _apply(self, kind: str, operator: MajoranaSum) -> MajoranaSum:
        code = self._code
        if not code.keeps_code_space(operator):
            raise InputError(
                f"this {kind} names a logical gate, so it is taken on the code space; "
                "but its operator leaves that space",
                "Write the gate with Xw, Yw and Zw.",
            )
        function = functions.BY_NAME[kind]
        return function(operator, lambda square: code.restrict(square).as_scalar(), self.conditions)


def expand(expression: Expression) -> MajoranaSum:
    """An expression that names no logical gate, multiplied out."""
    return Expander().expand(expression)
