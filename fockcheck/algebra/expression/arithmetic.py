"""The nodes that `+ - * / **` build, and the rules for building them.

Numbers are worked out at once; operators are kept as written. The nodes and the rules share a
module because each needs the other: every node has the operators, and they build new nodes.
"""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from fockcheck.algebra import functions
from fockcheck.algebra.expression.base import Expand, Expression, Operand
from fockcheck.algebra.expression.display import show
from fockcheck.algebra.expression.facts import Facts, facts_of, ledger_facts, merge_facts
from fockcheck.algebra.expression.notation import Notation
from fockcheck.algebra.expression.numbers import as_fraction, as_scalar
from fockcheck.algebra.expression.walk import Visit, children, multiply_out, parts_of, rewrite
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, constant
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.reading import is_number, read_scalar
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.limits import any_work_limit, spend
from meanfield.support.errors import InputError

_OPERANDS_COPIED_PER_STEP = 100


class Node(Expression):
    """The base of every kind of node. It ties the operators to the rules below."""

    def _sum(self, terms: Sequence[Operand]) -> Expression:
        return add(terms)

    def _product(self, factors: Sequence[Operand]) -> Expression:
        return multiply(factors)

    def _quotient(self, dividend: Operand, divisor: Operand) -> Expression:
        return multiply([as_expression(dividend), reciprocal(divisor)])

    def _power(self, exponent: Operand) -> Expression:
        return _raise_to(self, exponent)

    def _show(self, notation: Notation) -> str:
        return show(self, notation)


@dataclass(frozen=True, eq=False, repr=False)
class Leaf(Node):
    """An operator or a number that is already multiplied out."""

    value: MajoranaSum
    _is_leaf = True

    def _combine(self, expand: Expand) -> MajoranaSum:
        return self.value


@dataclass(frozen=True, eq=False, repr=False)
class Exponentiated(Leaf):
    """exp(generator), where the closed form divides by something that can vanish."""

    generator: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Sum(Node):
    operands: tuple[Expression, ...]

    def _children(self) -> tuple[Expression, ...]:
        return self.operands

    def _combine(self, expand: Expand) -> MajoranaSum:
        return MajoranaSum.total(map(expand, self.operands))

    def _write(self, parts: list[str], notation: Notation) -> str:
        return notation.sum(parts)


@dataclass(frozen=True, eq=False, repr=False)
class Product(Node):
    """In operator order: the last operand acts first.

    `written` holds the factors as a program's text grouped them. It is None for a product made
    in Python, and empty for one that was rebuilt from another.
    """

    operands: tuple[Expression, ...]
    written: tuple[Expression, ...] | None = None

    def _children(self) -> tuple[Expression, ...]:
        return self.operands

    def _combine(self, expand: Expand) -> MajoranaSum:
        spend(len(self.operands))
        product = IDENTITY
        for factor in reversed(self.operands):
            product = expand(factor) * product
        return product

    def _write(self, parts: list[str], notation: Notation) -> str:
        return notation.product(parts)


@dataclass(frozen=True, eq=False, repr=False)
class Power(Node):
    """The exponent is never negative: a negative power is a power of the inverse."""

    operand: Expression
    exponent: int

    def _children(self) -> tuple[Expression, ...]:
        return (self.operand,)

    def _combine(self, expand: Expand) -> MajoranaSum:
        return expand(self.operand) ** self.exponent

    def _write(self, parts: list[str], notation: Notation) -> str:
        return notation.power(parts[0], self.exponent)


@dataclass(frozen=True, eq=False, repr=False)
class GateFunction(Node):
    """A function of an operator that names a gate. Its value has to wait for the encoding."""

    kind: functions.Name
    operand: Expression

    def _children(self) -> tuple[Expression, ...]:
        return (self.operand,)

    def _write(self, parts: list[str], notation: Notation) -> str:
        if self.kind == "exp":
            return notation.call("exp", parts)
        return notation.power(parts[0], -1) if self.kind == "inverse" else parts[0]


def leaf(value: MajoranaSum, *sources: Facts) -> Leaf:
    """A multiplied-out operator, which inherits the facts of what it was made from."""
    return Leaf(merge_facts([facts_of(value), *sources]).through_function(), value)


def as_expression(value: Operand) -> Expression:
    if isinstance(value, Expression):
        return value
    if not is_number(value):
        raise InputError(
            f"expected an operator or a number; got {reprlib.repr(value):.60}",
            "Index a wire or a qubit, as in L[1] or H[2]. Text goes to parse_expression.",
        )
    ledger = Ledger()
    scalar = read_scalar(value, ledger)
    return leaf(constant(scalar), ledger_facts(ledger))


def add(terms: Sequence[Operand]) -> Expression:
    return _join(Sum, terms, Ledger.add)


def multiply(factors: Sequence[Operand]) -> Expression:
    """The product in operator order."""
    return _join(Product, factors, Ledger.multiply)


def _join(
    kind: type[Sum | Product],
    operands: Sequence[Operand],
    join_numbers: Callable[[Ledger, Sequence[Scalar]], Scalar],
) -> Expression:
    parts = [as_expression(operand) for operand in operands]
    if len(parts) == 1:
        return parts[0]
    facts = merge_facts(part.facts for part in parts)
    values = (part.value.as_scalar() for part in parts if type(part) is Leaf)
    numbers = [value for value in values if value is not None]
    if len(numbers) == len(parts):
        ledger = Ledger()
        value = constant(join_numbers(ledger, numbers))
        return Leaf(facts._replace(forms=facts.forms | ledger.forms), value)
    # Opening only the longest chain keeps a loop's result flat, and repeated squaring small.
    chains = [children(part) if type(part) is kind else (part,) for part in parts]
    longest = max(range(len(parts)), key=lambda k: len(chains[k]))
    spend(len(chains[longest]) // _OPERANDS_COPIED_PER_STEP)
    return kind(facts, (*parts[:longest], *chains[longest], *parts[longest + 1 :]))


def reciprocal(divisor: Operand) -> Expression:
    remedy = "To undo an operator B, multiply by B^-1 or dag(B) on the side that you mean."
    return power_of_number(as_expression(divisor), Fraction(-1), "a divisor", remedy)


def power_of_number(base: Expression, exponent: Fraction, role: str, remedy: str) -> Expression:
    """The principal value of baseᵉ. `role` and `remedy` word the error if it is an operator."""
    ledger = Ledger(base.facts.forms)
    with any_work_limit():
        value = ledger.power(as_scalar(base, role, remedy), exponent)
    return leaf(constant(value), base.facts, ledger_facts(ledger))


def _raise_to(base: Expression, exponent: Operand) -> Expression:
    power = as_fraction(as_expression(exponent), "an exponent", "For a power of e, use exp.")
    is_plain_number = type(base) is Leaf and base.value.as_scalar() is not None
    if is_plain_number or power.denominator != 1:
        role = "the base of a fractional power"
        return power_of_number(base, power, role, "Use a whole exponent, or exp.")
    if power < 0:
        base = _invert(base)
    return Power(base.facts, base, abs(power.numerator))


def _invert(operator: Expression) -> Expression:
    match operator:
        case Exponentiated(generator=generator) | GateFunction(kind="exp", operand=generator):
            return apply_function("exp", -generator)
    if not all(factor._is_pulse for factor in factors_of(operator)):
        return apply_function("inverse", operator)
    with any_work_limit():
        return rewrite(operator, _reverse_pulses)


def _reverse_pulses(part: Expression, visit: Visit) -> Expression:
    """Each pulse squares to 1, so the same pulses in the opposite order undo a sequence."""
    if isinstance(part, Product):
        return replace(part, operands=tuple(map(visit, reversed(part.operands))), written=())
    return replace(part, operand=visit(part.operand)) if isinstance(part, Power) else part


def factors_of(root: Expression) -> list[Expression]:
    """The different things that it is a product of, through any nested products and powers."""
    parts = parts_of(root, lambda part: isinstance(part, Product | Power))
    return [part for part in parts if not isinstance(part, Product | Power)]


def apply_function(kind: functions.Name, operand: Expression) -> Expression:
    """A function of an operator, worked out at once unless it needs the encoding."""
    if operand.facts.names_gate:
        return GateFunction(operand.facts, kind, operand)
    ledger = Ledger(operand.facts.forms)
    with any_work_limit():
        value = functions.BY_NAME[kind](multiply_out(operand), MajoranaSum.as_scalar, ledger)
    facts = merge_facts([facts_of(value), operand.facts, ledger_facts(ledger)])
    return Exponentiated(facts, value, operand) if ledger.removable else leaf(value, facts)
