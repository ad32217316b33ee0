"""What an expression holds anywhere in it. Each node carries this, so no walk is needed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from fockcheck.algebra.majoranas import MajoranaSum, wire_of
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.forms import NO_FORMS, Forms
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.ring import Scalar, variables_of


class Facts(NamedTuple):
    """What an expression holds anywhere in it, even if it cancels.

    Attributes:
        last_wire: The highest wire that it names, or 0.
        last_qubit: The highest qubit on which it names a logical gate, or 0.
        variables: Its symbols and outcomes.
        poles: It is defined only where none of these is zero. `assume` relies on each being a
            true pole, unless it is also in `removable`.
        removable: What the closed form of an exp divides by, though exp is defined everywhere.
        warnings: What to tell the user, whatever the verdict is.
        measures: Whether it holds a projection.
        forms: How its numbers were written.
        may_jump: Whether it may be discontinuous in the symbols, even where it is defined.
    """

    last_wire: int = 0
    last_qubit: int = 0
    variables: frozenset[Variable] = frozenset()
    poles: frozenset[Scalar] = frozenset()
    removable: frozenset[Scalar] = frozenset()
    warnings: frozenset[str] = frozenset()
    measures: bool = False
    forms: Forms = NO_FORMS
    may_jump: bool = False

    @property
    def names_gate(self) -> bool:
        return self.last_qubit > 0

    @property
    def conditions(self) -> frozenset[Scalar]:
        """Its formulas hold only where none of these is zero."""
        return self.poles | self.removable

    def through_function(self) -> Facts:
        """The facts of a function of it, for which a removable singularity may be a true pole."""
        return self._replace(poles=self.conditions) if self.removable else self


def merge_facts(facts: Iterable[Facts]) -> Facts:
    """The facts of an expression that is made of parts with these facts."""
    distinct = set(facts)
    if len(distinct) < 2:
        return distinct.pop() if distinct else Facts()
    columns = zip(*distinct, strict=True)
    wires, qubits, variables, poles, removable, warnings, measures, forms, may_jump = columns
    return Facts(
        last_wire=max(wires),
        last_qubit=max(qubits),
        variables=frozenset().union(*variables),
        poles=frozenset().union(*poles),
        removable=frozenset().union(*removable),
        warnings=frozenset().union(*warnings),
        measures=any(measures),
        forms=frozenset().union(*forms),
        may_jump=any(may_jump),
    )


def facts_of(value: MajoranaSum) -> Facts:
    """What a multiplied-out operator shows by itself: its wires and its variables."""
    last_wire = max((wire_of(term[-1]) for term in value.terms if term), default=0)
    return Facts(last_wire=last_wire, variables=variables_of(value.terms.values()))


def ledger_facts(ledger: Ledger) -> Facts:
    """What the arithmetic on some numbers has recorded."""
    return Facts(
        variables=variables_of(ledger.poles | ledger.removable),
        poles=frozenset(ledger.poles),
        removable=frozenset(ledger.removable),
        forms=ledger.forms,
        may_jump=ledger.may_jump,
    )
