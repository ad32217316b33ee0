"""Multiplying an expression out."""

from __future__ import annotations

from fockcheck.algebra import functions
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import (
    Exponentiated,
    Expression,
    Facts,
    Gate,
    GateFunction,
    Leaf,
    Measurement,
    Power,
    Product,
    Sum,
    When,
    facts_of,
    leaf,
    ledger_facts,
    merge_facts,
    parts_of,
)
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.ring import HALF, ONE
from fockcheck.limits import any_work_limit, remembered_by, spend
from meanfield.support.errors import InputError

STRAYED = (
    "a logical gate is applied to a state outside the code space, where it has no meaning",
    "Return to that space first, or write the gate with Xw, Yw and Zw.",
)


class Expander:
    """Multiplies out expressions, each shared part once.

    A logical gate is defined on the code space alone. It is expanded as an operator that agrees
    with it there, and `strayed` records whether one was ever applied to a state outside.
    """

    def __init__(self, encoding: Encoding | None = None) -> None:
        self._encoding = encoding
        self._done: dict[Expression, MajoranaSum] = {}
        self._function_facts: dict[Expression, Facts] = {}
        self.strayed = False

    def expand(self, expression: Expression) -> MajoranaSum:
        if isinstance(expression, Leaf):
            return expression.value
        # What names no gate expands alike in every encoding.
        done: dict[Expression, MajoranaSum]
        done = self._done if expression.facts.names_gate else remembered_by(Expander)
        if expression not in done:
            spend(1)
            done[expression] = self._expand(expression)
        return done[expression]

    def _expand(self, expression: Expression) -> MajoranaSum:
        match expression:
            case Sum(operands=terms):
                return MajoranaSum.total(map(self.expand, terms))
            case Product(operands=factors):
                return self._apply_each(factors, IDENTITY)
            case Power(operand=base, exponent=exponent):
                operator = self.expand(base)
                if exponent > 1 and base.facts.names_gate:
                    self.strayed |= not self._code.keeps_code_space(operator)
                return operator**exponent
            case Measurement(projector=projector):
                return self.expand(projector)
            case When(outcome=outcome, if_plus=plus, if_minus=minus):
                chosen = self.expand(plus).scaled((ONE + outcome) * HALF)
                return chosen + self.expand(minus).scaled((ONE - outcome) * HALF)
            case Gate(logical=logical):
                return self._code.lift(logical)
            case GateFunction():
                return self._function(expression)
        raise TypeError(f"not a node of an expression: {type(expression).__name__}")

    @property
    def _code(self) -> Encoding:
        if self._encoding is None:
            raise InputError(
                "a logical gate cannot stand here",
                "Write it with L, R, g, gd, Xw, Yw and Zw, which need no encoding.",
            )
        return self._encoding

    def apply(self, factor: Expression, earlier: MajoranaSum) -> MajoranaSum:
        """factor·earlier. A product may bring the states back before its first gate."""
        if factor.facts.names_gate and not self._code.keeps_code_space(earlier):
            if isinstance(factor, Product):
                return self._apply_each(factor.operands, earlier)
            self.strayed = True
        return self.expand(factor) * earlier

    def _apply_each(self, factors: tuple[Expression, ...], earlier: MajoranaSum) -> MajoranaSum:
        spend(len(factors))
        for factor in reversed(factors):
            earlier = self.apply(factor, earlier)
        return earlier

    @property
    def facts(self) -> Facts:
        """What the functions of logical gates expanded so far divide by."""
        return merge_facts(self._function_facts.values())

    def _function(self, call: GateFunction) -> MajoranaSum:
        code, kind = self._code, call.kind
        operator = self.expand(call.operand)
        if not code.keeps_code_space(operator):
            raise InputError(
                f"this {kind} names a logical gate, so it is taken on the code space; "
                "but its operator leaves that space",
                "Write the gate with Xw, Yw and Zw.",
            )
        ledger = Ledger(call.facts.forms)
        value = functions.BY_NAME[kind](operator, lambda a: code.restrict(a).as_scalar(), ledger)
        parts = parts_of(call.operand, lambda part: part.facts.names_gate)
        inner = (self._function_facts.get(part, part.facts) for part in parts)
        facts = merge_facts([ledger_facts(ledger), *inner])
        self._function_facts[call] = facts if kind == "exp" else facts.through_function()
        return value


def facts_on_code(root: Expression, code: Encoding) -> Facts:
    """Its facts, with those that its functions of logical gates show only in an encoding."""
    expander = Expander(code)
    for part in parts_of(root, lambda part: part.facts.names_gate):
        if isinstance(part, GateFunction):
            expander.expand(part)
    return merge_facts([root.facts, expander.facts])


def apply_function(kind: str, operand: Expression) -> Expression:
    """One of `functions.BY_NAME`: at once if it needs no encoding."""
    if operand.facts.names_gate:
        return GateFunction(operand.facts, kind, operand)
    ledger = Ledger(operand.facts.forms)
    with any_work_limit():
        value = functions.BY_NAME[kind](expand(operand), MajoranaSum.as_scalar, ledger)
    facts = merge_facts([facts_of(value), operand.facts, ledger_facts(ledger)])
    return Exponentiated(facts, value, operand) if ledger.removable else leaf(value, facts)


def expand(expression: Expression) -> MajoranaSum:
    """An expression that names no logical gate, multiplied out."""
    with any_work_limit():
        return Expander().expand(expression)
