"""What an expression does: its gate by name, its matrix, and where each Majorana goes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy
from tabulate import tabulate

from fockcheck.algebra.encodings import Encoding, manifold
from fockcheck.algebra.expansion import STRAYED, facts_on_code
from fockcheck.algebra.expression import Expression, Facts, Operand
from fockcheck.algebra.majoranas import MajoranaSum, majorana_name
from fockcheck.algebra.paulis import PauliSum, basis_states
from fockcheck.algebra.scalars.inversion import inverse_if_proved
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import language_text, scalar_text, sympy_text, to_sympy
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.algebra.scalars.simplification import plainest_with_same_zeros
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.sequences.action import Action
from fockcheck.algebra.sequences.words import Word, as_word, shorten
from fockcheck.algebra.straying import is_exit_certain
from fockcheck.algebra.unitarity import is_shown_not_unitary
from fockcheck.language.expressions import read_operand
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError, work_limit
from fockcheck.verify.diagnosis import describe_exit
from fockcheck.verify.naming import name_gate
from fockcheck.verify.statement import multiply_out
from fockcheck.verify.verdict import optional_text
from meanfield.support.errors import InputError
from meanfield.support.results import Result

_MOST_MATRIX_QUBITS = 4
_MOST_TERMS = 16
_STEPS_TO_EXPAND_A_WORD = 100_000


@dataclass(frozen=True)
class Explanation(Result):
    """A part is None where it has no meaning or would be too large; `summary` and `notes` say.

    The operator is `scalar` times `gate` on the code space. `matrix` is on the states in `basis`:
    those of the code if the operator keeps to it, and otherwise those of the manifold.
    `majoranas` gives U·γ·U⁻¹ for each γ.
    """

    summary: str
    gate: str | None = None
    scalar: Any = None
    operator: str | None = None
    basis: tuple[str, ...] | None = None
    matrix: Any = None
    majoranas: Mapping[str, str] | None = None
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts = ["\n".join([self.summary, *self.notes])]
        if self.operator is not None:
            parts.append(f"On the wires: {self.operator}")
        if self.basis is not None:
            entries = [list(map(language_text, row)) for row in self.matrix.tolist()]
            table = tabulate(
                entries, self.basis, showindex=self.basis, disable_numparse=True, stralign="right"
            )
            parts.append(f"Matrix (a column is the image of its state):\n{table}")
        if self.majoranas is not None:
            moved = [f"  {end} -> {to}" for end, to in self.majoranas.items() if end != to]
            rest = ["  every other stays" if moved else "  none moves"]
            rest *= len(moved) < len(self.majoranas)
            parts.append("\n".join(["Majoranas, under U·γ·U⁻¹:", *moved, *rest]))
        return "\n\n".join(parts)

    def to_dict(self) -> dict[str, Any]:
        rows = None if self.matrix is None else self.matrix.tolist()
        return {
            "summary": self.summary,
            "gate": self.gate,
            "scalar": optional_text(self.scalar),
            "operator": self.operator,
            "basis": self.basis and list(self.basis),
            "matrix": rows and [list(map(sympy_text, row)) for row in rows],
            "majoranas": self.majoranas and dict(self.majoranas),
            "notes": list(self.notes),
        }


def explain(
    operator: Operand | str,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Explanation:
    """Say what an expression, or its text in the pulse language, does on so many wires.

    >>> explain("pulse(R[2]) then pulse(L[2] + L[3])", wires=3).gate
    'H[2]'
    """
    expression, code = read_operand(operator, wires, encoding, max_steps)
    with work_limit(max_steps):
        facts = facts_on_code(expression, code)
        domain = Domain(facts.variables, facts.conditions, facts.forms)
        if not domain.has_nonzero():
            cause = "no values were found at which this is defined"
            raise InputError(cause, "Check what it divides by.")
        word = as_word(expression, wires=code.wires)
        if word is None or not domain.has_nonzero(word.scalar):
            result = _explain_product(expression, code, domain, with_majoranas=True)
        else:
            result = _explain_word(shorten(word, code.wires), code, domain)
        return replace(result, notes=(*_cautions(facts), *result.notes))


def _cautions(facts: Facts) -> Iterator[str]:
    yield from (f"Warning: {warning}." for warning in sorted(facts.warnings))
    for condition in sorted(facts.conditions, key=repr):
        if not never_zero(condition, forms=facts.forms):
            subject = "These formulas hold" if condition in facts.removable else "It is defined"
            yield f"{subject} where {scalar_text(plainest_with_same_zeros(condition))} is not zero."


def _explain_word(word: Word, code: Encoding, domain: Domain) -> Explanation:
    result = Explanation("This is a product of pulses, too large to multiply out and name.")
    if len(word.pulses) % 2 and code.name != "custom":
        result = Explanation("This leaves the code space: odd number of pulses.")
    with suppress(LimitError), work_limit(_STEPS_TO_EXPAND_A_WORD):
        result = _explain_product(word.as_expression(), code, domain, with_majoranas=False)
    action = Action(word.pulses, code.wires)
    images = {majorana_name(k): action.image((k,)).text() for k in range(2 * code.wires)}
    return replace(result, majoranas=images)


def _explain_product(
    expression: Expression, code: Encoding, domain: Domain, *, with_majoranas: bool
) -> Explanation:
    side = multiply_out(expression, code, code)
    leaks = bool(code.leak(side.operator).terms)
    if side.strayed and not (leaks and is_exit_certain(expression, code)):
        raise InputError(*STRAYED)
    if leaks:
        exit_text = describe_exit(expression, side, code, domain)
        result = Explanation(f"This {exit_text or 'was not shown to keep to the code space'}.")
        if not expression.facts.names_gate:
            everything = manifold(code.wires)
            result = _with_matrix(result, everything.restrict(side.physical), everything)
    elif name := name_gate(side.operator):
        result = Explanation(f"This is {name}.", name.product("*"), to_sympy(name.scalar))
        result = _with_matrix(result, side.operator, code)
    else:
        text = side.operator.text(most=_MOST_TERMS)
        result = Explanation(f"The search found no short name. On the code space it is {text}.")
        result = _with_matrix(result, side.operator, code)
    if expression.facts.names_gate:
        return result
    result = replace(result, operator=side.physical.text(most=_MOST_TERMS))
    return _with_majoranas(result, side.physical, code.wires, domain) if with_majoranas else result


def _with_matrix(result: Explanation, operator: PauliSum, space: Encoding) -> Explanation:
    if space.qubits > _MOST_MATRIX_QUBITS:
        return replace(result, notes=(f"Its matrix has 2^{space.qubits} rows, and is left out.",))
    qubits = range(1, space.qubits + 1)
    rows = [[to_sympy(entry) for entry in row] for row in operator.matrix(qubits)]
    basis = tuple(map(space.state_label, basis_states(qubits)))
    return replace(result, basis=basis, matrix=sympy.Matrix(rows))


def _with_majoranas(
    result: Explanation, operator: MajoranaSum, wires: int, domain: Domain
) -> Explanation:
    norm = operator.gram_scalar()
    scale = None if norm is None else inverse_if_proved(norm)
    if scale is None:
        relation = "is no" if is_shown_not_unitary(operator, domain) else "was not shown to be a"
        note = f"It {relation} multiple of a unitary on the wires."
        return replace(result, notes=(*result.notes, note))
    undo = operator.adjoint().scaled(scale)
    images = {
        majorana_name(k): (operator * MajoranaSum({(k,): ONE}) * undo).text(most=_MOST_TERMS)
        for k in range(2 * wires)
    }
    return replace(result, majoranas=images)
