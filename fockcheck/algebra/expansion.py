"""Multiplying an expression out, with its logical gates read in an encoding."""

from __future__ import annotations

from fockcheck.algebra import functions
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import (
    Expression,
    Facts,
    Gate,
    GateFunction,
    Leaf,
    Power,
    Product,
    combine_children,
    ledger_facts,
    merge_facts,
    multiply_out,
    parts_of,
)
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.limits import any_work_limit, spend
from meanfield.support.errors import InputError

STRAYED = (
    "a logical gate is applied to a state outside the code space, where it has no meaning",
    "Return to that space first, or write the gate with Xw, Yw and Zw.",
)
"""The cause and the remedy to give when `Expander.strayed` is set."""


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
        if not expression.facts.names_gate or isinstance(expression, Leaf):
            return multiply_out(expression)
        if expression not in self._done:
            spend(1)
            self._done[expression] = self._expand_with_gates(expression)
        return self._done[expression]

    def _expand_with_gates(self, expression: Expression) -> MajoranaSum:
        match expression:
            case Gate(logical=logical):
                return self._code.lift(logical)
            case GateFunction():
                return self._expand_function(expression)
            case Product(operands=factors):
                return self._apply_each(factors, IDENTITY)
            case Power(operand=base, exponent=exponent):
                operator = self.expand(base)
                if exponent > 1 and base.facts.names_gate:
                    self.strayed |= not self._code.keeps_code_space(operator)
                return operator**exponent
        return combine_children(expression, self.expand)

    @property
    def _code(self) -> Encoding:
        if self._encoding is None:
            raise InputError(
                "a logical gate cannot stand here",
                "Write it with L, R, g, gd, Xw, Yw and Zw, which need no encoding.",
            )
        return self._encoding

    def apply(self, factor: Expression, earlier: MajoranaSum) -> MajoranaSum:
        """factor·earlier, with a note in `strayed` if a gate meets states outside the code."""
        if factor.facts.names_gate and not self._code.keeps_code_space(earlier):
            if isinstance(factor, Product):
                # Its first steps may bring the states back before its first gate acts.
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

    def _expand_function(self, call: GateFunction) -> MajoranaSum:
        code = self._code
        operator = self.expand(call.operand)
        if not code.keeps_code_space(operator):
            raise InputError(
                f"this {call.kind} names a logical gate, so it is taken on the code space; "
                "but its operator leaves that space",
                "Write the gate with Xw, Yw and Zw.",
            )

        def as_scalar_on_code(value: MajoranaSum) -> Scalar | None:
            return code.restrict(value).as_scalar()

        ledger = Ledger(call.facts.forms)
        value = functions.BY_NAME[call.kind](operator, as_scalar_on_code, ledger)
        inner = (self._function_facts.get(part, part.facts) for part in _gate_parts(call.operand))
        facts = merge_facts([ledger_facts(ledger), *inner])
        # exp is continuous everywhere, so only it leaves a removable singularity removable.
        self._function_facts[call] = facts if call.kind == "exp" else facts.through_function()
        return value


def _gate_parts(root: Expression) -> list[Expression]:
    """The root, and the children of every part of it that names a gate."""
    return parts_of(root, lambda part: part.facts.names_gate)


def facts_on_code(root: Expression, code: Encoding) -> Facts:
    """Its facts, with those that its functions of logical gates show only in an encoding."""
    expander = Expander(code)
    for part in _gate_parts(root):
        if isinstance(part, GateFunction):
            expander.expand(part)
    return merge_facts([root.facts, expander.facts])


def expand(expression: Expression) -> MajoranaSum:
    """The expression multiplied out. Raises `InputError` if it names a logical gate."""
    with any_work_limit():
        return Expander().expand(expression)
