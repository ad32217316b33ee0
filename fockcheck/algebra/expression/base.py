"""The class that users see: the operators of an expression, and how it shows itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from fockcheck.algebra.expression.facts import Facts
from fockcheck.algebra.expression.notation import LATEX, TEXT, Notation
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.scalars.reading import is_number

Operand = Any
"""An `Expression`, or an exact Python or sympy number."""

Expand = Callable[["Expression"], MajoranaSum]
"""A way to multiply out the children of a node."""


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """An exact operator or number.

    Start from `L`, `H`, `pulse` and the like, and combine them with `+ - * / **` and `then`.
    `==` raises `TypeError`: use `check_equal`. A notebook shows an expression as LaTeX.

    Attributes:
        facts: The wires, qubits, symbols and divisors that occur in it, even if they cancel.

    Examples:
        >>> from fockcheck import L, R, pulse
        >>> pulse(R[1]).then(pulse(L[1] + L[2]))
        sqrt(2)/2*L[1]*R[1] - sqrt(2)/2*R[1]*L[2]
    """

    facts: Facts

    # numpy would otherwise make an array of `numpy.int64(2) * expression`.
    __array_ufunc__ = None

    def then(self, *later: Operand) -> Expression:
        """The product in time order: `a.then(b, c)` is `c * b * a`.

        Args:
            *later: The operators or exact numbers that act after this one, first to last.

        Returns:
            The whole sequence as one operator.

        Raises:
            InputError: If one of them is neither an operator nor an exact number.
        """
        return self._product([*reversed(later), self])

    def __add__(self, other: Operand) -> Expression:
        return self._sum([self, other]) if _is_operand(other) else NotImplemented

    def __radd__(self, other: Operand) -> Expression:
        return self.__add__(other)

    def __sub__(self, other: Operand) -> Expression:
        return self + self._product([-1, other]) if _is_operand(other) else NotImplemented

    def __rsub__(self, other: Operand) -> Expression:
        return (-self).__add__(other)

    def __neg__(self) -> Expression:
        return self._product([-1, self])

    def __mul__(self, other: Operand) -> Expression:
        return self._product([self, other]) if _is_operand(other) else NotImplemented

    def __rmul__(self, other: Operand) -> Expression:
        return self._product([other, self]) if _is_operand(other) else NotImplemented

    def __truediv__(self, other: Operand) -> Expression:
        return self._quotient(self, other) if _is_operand(other) else NotImplemented

    def __rtruediv__(self, other: Operand) -> Expression:
        return self._quotient(other, self) if _is_operand(other) else NotImplemented

    def __pow__(self, exponent: Operand) -> Expression:
        return self._power(exponent)

    def __eq__(self, other: object) -> bool:
        """Comparing trees would let `assert a != b` pass for equal operators."""
        if self is other or not _is_operand(other):
            return self is other
        raise TypeError("== cannot decide a claim: use fockcheck.check_equal or assert_equal")

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return self._show(TEXT)

    def _repr_latex_(self) -> str:
        return f"${self._show(LATEX)}$"

    def _latex(self, printer: Any) -> str:
        """For `sympy.latex`, which would take a `Sum` or a `Product` here for one of its own."""
        return self._show(LATEX)

    def _sympystr(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    _pretty = _sympystr

    # The rest is abstract. `ABC` would slow down `isinstance`, which runs for every pulse.
    # `arithmetic.Node` supplies the first five, for all kinds of node at once.

    def _sum(self, terms: Sequence[Operand]) -> Expression:
        raise NotImplementedError

    def _product(self, factors: Sequence[Operand]) -> Expression:
        raise NotImplementedError

    def _quotient(self, dividend: Operand, divisor: Operand) -> Expression:
        raise NotImplementedError

    def _power(self, exponent: Operand) -> Expression:
        raise NotImplementedError

    def _show(self, notation: Notation) -> str:
        raise NotImplementedError

    # Each kind of node says what it is made of, what it equals and how it is written.

    _is_leaf: ClassVar[bool] = False
    _is_pulse: ClassVar[bool] = False

    def _children(self) -> tuple[Expression, ...]:
        return ()

    def _combine(self, expand: Expand) -> MajoranaSum:
        """Its value, from those of its children. A kind that needs the encoding has none."""
        raise NotImplementedError

    def _write(self, parts: list[str], notation: Notation) -> str:
        """Its text, from those of its children."""
        raise NotImplementedError


def _is_operand(value: object) -> bool:
    return isinstance(value, Expression) or is_number(value)
