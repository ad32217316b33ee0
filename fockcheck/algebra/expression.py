"""Operators as the user wrote them: an immutable tree that is multiplied out only when needed.

The tree keeps what multiplying out would lose: the pulses, the logical gates (whose meaning
depends on the encoding), the measurements, and everything that was divided by.
"""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from fockcheck.algebra.majoranas import MajoranaSum, constant
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.forms import NO_FORMS, Forms
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.reading import is_number, read_scalar
from fockcheck.algebra.scalars.ring import ONE, SQRT_HALF, Scalar, variables_of
from meanfield.support.errors import InputError

Operand = Any
"""An `Expression`, or an exact Python or sympy number."""

Ends = tuple[int, int, int, int]
"""(a, ±1, b, ±1) for the pulse (±γa ± γb)/√2 with a < b, and (a, ±1, a, 0) for ±γa."""

_ONE_END = {ONE: 1, -ONE: -1}
_TWO_ENDS = {SQRT_HALF: 1, -SQRT_HALF: -1}


class Facts(NamedTuple):
    """What an expression holds anywhere in it, even if it cancels."""

    last_wire: int = 0
    last_qubit: int = 0
    variables: frozenset[Variable] = frozenset()
    poles: frozenset[Scalar] = frozenset()
    """It is defined only where none of these is zero. `assume` relies on that being exact, for
    any that is not also in `removable`."""
    removable: frozenset[Scalar] = frozenset()
    """What the closed form of an exp divides by, though exp is defined everywhere."""
    warnings: frozenset[str] = frozenset()
    measures: bool = False
    forms: Forms = NO_FORMS
    may_jump: bool = False
    """Whether it may be discontinuous in the symbols, even where it is defined."""

    @property
    def names_gate(self) -> bool:
        return self.last_qubit > 0

    @property
    def conditions(self) -> frozenset[Scalar]:
        """Its formulas hold only where none of these is zero."""
        return self.poles | self.removable

    def through_function(self) -> Facts:
        """Those of a function of it, which may have a true pole where only a formula had one."""
        return self._replace(poles=self.conditions) if self.removable else self


def merge_facts(facts: Iterable[Facts]) -> Facts:
    distinct = set(facts)
    if len(distinct) < 2:
        return distinct.pop() if distinct else Facts()
    columns = zip(*distinct, strict=True)
    wires, qubits, variables, poles, removable, warnings, measures, forms, may_jump = columns
    return Facts(
        max(wires),
        max(qubits),
        frozenset().union(*variables),
        frozenset().union(*poles),
        frozenset().union(*removable),
        frozenset().union(*warnings),
        any(measures),
        frozenset().union(*forms),
        any(may_jump),
    )


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """An exact operator or number. Combine with `+ - * / **` and `then`.

    >>> from fockcheck import L, R, pulse
    >>> pulse(R[1]).then(pulse(L[1] + L[2]))
    sqrt(2)/2*L[1]*R[1] - sqrt(2)/2*R[1]*L[2]
    """

    facts: Facts

    # numpy would otherwise make an array of `numpy.int64(2) * expression`.
    __array_ufunc__ = None

    def then(self, *later: Operand) -> Expression:
        """Time order: `a.then(b, c)` is `c * b * a`."""
        return operations.multiply([*reversed(later), self])

    def __add__(self, other: Operand) -> Expression:
        return operations.add([self, other]) if _is_operand(other) else NotImplemented

    def __radd__(self, other: Operand) -> Expression:
        return self.__add__(other)

    def __sub__(self, other: Operand) -> Expression:
        return self + -as_expression(other) if _is_operand(other) else NotImplemented

    def __rsub__(self, other: Operand) -> Expression:
        return (-self).__add__(other)

    def __neg__(self) -> Expression:
        return -1 * self

    def __mul__(self, other: Operand) -> Expression:
        return operations.multiply([self, other]) if _is_operand(other) else NotImplemented

    def __rmul__(self, other: Operand) -> Expression:
        return operations.multiply([other, self]) if _is_operand(other) else NotImplemented

    def __truediv__(self, other: Operand) -> Expression:
        return self * operations.reciprocal(other) if _is_operand(other) else NotImplemented

    def __rtruediv__(self, other: Operand) -> Expression:
        return as_expression(other) / self if _is_operand(other) else NotImplemented

    def __pow__(self, exponent: Operand) -> Expression:
        return operations.raise_to(self, exponent)

    def __eq__(self, other: object) -> bool:
        """Comparing trees would let `assert a != b` pass for equal operators."""
        if self is other or not _is_operand(other):
            return self is other
        raise TypeError("== cannot decide a claim: use fockcheck.check_equal or assert_equal")

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return display.expression_text(self)

    def _latex(self, printer: Any) -> str:
        """For `sympy.latex`, which would take a `Sum` or a `Product` here for one of its own."""
        return display.expression_text(self, display.LATEX)

    def _sympystr(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    _pretty = _sympystr

    def _repr_latex_(self) -> str:
        return f"${self._latex(None)}$"


@dataclass(frozen=True, eq=False, repr=False)
class Leaf(Expression):
    value: MajoranaSum


@dataclass(frozen=True, eq=False, repr=False)
class Pulse(Leaf):
    """A real combination of Majoranas that squares to 1."""

    ends: Ends | None


@dataclass(frozen=True, eq=False, repr=False)
class Exponentiated(Leaf):
    """exp(generator), where the closed form divides by something that can vanish."""

    generator: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Gate(Expression):
    name: str
    logical: PauliSum


@dataclass(frozen=True, eq=False, repr=False)
class Sum(Expression):
    operands: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Product(Expression):
    """In operator order: the last operand acts first.

    `written` holds the factors as a program's text grouped them; it is None if made in Python.
    """

    operands: tuple[Expression, ...]
    written: tuple[Expression, ...] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Braid(Product):
    """Two pulses that the user wrote as one factor."""


@dataclass(frozen=True, eq=False, repr=False)
class Power(Expression):
    operand: Expression
    exponent: int


@dataclass(frozen=True, eq=False, repr=False)
class GateFunction(Expression):
    """One of `functions.BY_NAME`, of an operator that names a gate: it needs the encoding."""

    kind: str
    operand: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Measurement(Expression):
    """`outcome` stays as it was written, even once the projector is given its value."""

    projector: Expression
    outcome: Scalar


@dataclass(frozen=True, eq=False, repr=False)
class When(Expression):
    outcome: Scalar
    if_plus: Expression
    if_minus: Expression


def children(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Sum(operands=operands) | Product(operands=operands):
            return operands
        case Power(operand=only) | GateFunction(operand=only) | Measurement(projector=only):
            return (only,)
        case When(if_plus=plus, if_minus=minus):
            return plus, minus
    return ()


def parts_of(root: Expression, is_opened: Callable[[Expression], bool]) -> list[Expression]:
    """The root and, once each, the children of every part that `is_opened` chooses."""
    found, seen = [root], {root}
    for expression in found:
        if is_opened(expression):
            found += (part for part in dict.fromkeys(children(expression)) if part not in seen)
            seen.update(children(expression))
    return found


def leaf(value: MajoranaSum, *sources: Facts) -> Leaf:
    """A multiplied-out operator, which inherits the facts of what it was made from."""
    return Leaf(merge_facts([facts_of(value), *sources]).through_function(), value)


def unit_pulse(vector: MajoranaSum, *sources: Facts) -> Pulse:
    """The node for a combination of Majoranas that is known to be real and of length 1."""
    ends = None
    match sorted(vector.terms.items(), key=lambda item: item[0]):
        case [((a,), c)] if c in _ONE_END:
            ends = a, _ONE_END[c], a, 0
        case [((a,), c), ((b,), d)] if c in _TWO_ENDS and d in _TWO_ENDS:
            ends = a, _TWO_ENDS[c], b, _TWO_ENDS[d]
    return Pulse(merge_facts([facts_of(vector), *sources]).through_function(), vector, ends)


def facts_of(value: MajoranaSum) -> Facts:
    last_wire = max((term[-1] // 2 + 1 for term in value.terms if term), default=0)
    variables = variables_of(value.terms.values())
    return Facts(last_wire, variables=variables)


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


def ledger_facts(ledger: Ledger) -> Facts:
    return Facts(
        variables=variables_of(ledger.poles | ledger.removable),
        poles=frozenset(ledger.poles),
        removable=frozenset(ledger.removable),
        forms=ledger.forms,
        may_jump=ledger.may_jump,
    )


def _is_operand(value: object) -> bool:
    return isinstance(value, Expression) or is_number(value)


# Last, as both work on the classes above and so import them.
from fockcheck.algebra import display, operations  # noqa: E402
