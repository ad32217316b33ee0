"""Choosing the wires and the encoding for some expressions, and defining one's own encoding."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fockcheck.algebra.encodings import (
    Encoding,
    checked_encoding,
    find_encoding,
    manifold,
    read_wire_count,
)
from fockcheck.algebra.expansion import expand
from fockcheck.algebra.expression import Facts, Operand, as_expression
from fockcheck.algebra.paulis import POWERS_OF_I, PauliString, string_of_term
from fockcheck.algebra.scalars.identities import is_zero
from meanfield.support.errors import InputError


def choose_encoding(facts: Facts, wires: int | None, encoding: str | Encoding) -> Encoding:
    """The code in which to read expressions, once it is shown to have their wires and qubits."""
    if wires is None and isinstance(encoding, Encoding):
        wires = encoding.wires
    if wires is None and facts.names_gate:
        raise InputError(
            "what a logical gate does to the wires depends on their number",
            "Pass it, as in wires=3.",
        )
    code = find_encoding(encoding, max(facts.last_wire, 1) if wires is None else wires)
    if facts.last_wire > code.wires:
        raise InputError(f"there is no wire {facts.last_wire}", describe_wires(code.wires))
    if facts.last_qubit > code.qubits:
        raise InputError(f"there is no qubit {facts.last_qubit}", describe_qubits(code))
    names = [variable.name for variable in facts.variables]
    if len(set(names)) < len(names):
        raise InputError("a symbol and an outcome have the same name", "Rename one of them.")
    return code


def describe_wires(wires: int) -> str:
    """The remedy for naming a wire that does not exist."""
    return f"Wires count from 1 to {wires} here. Use one of them, or ask for more wires."


def describe_qubits(code: Encoding) -> str:
    """The remedy for naming a qubit that does not exist."""
    return (
        f"The {code.name} encoding holds {code.qubits} in {code.wires} wires, counted from 1. "
        "Use more wires; for a Pauli matrix on a wire itself, use Xw, Yw or Zw."
    )


def space_for(facts: Facts, code: Encoding) -> Encoding:
    """The code space if a logical gate is named, and otherwise the whole manifold."""
    return code if facts.names_gate else manifold(code.wires)


def custom_encoding(
    *, wires: int, stabilizers: Sequence[Operand], x: Sequence[Operand], z: Sequence[Operand]
) -> Encoding:
    """A stabilizer code of one's own, to pass as `encoding=`.

    Each operator is one product of Majoranas that is Hermitian and squares to 1.

    Args:
        wires: The number of wires. The stabilizers and the qubits must add up to it.
        stabilizers: Independent operators that are +1 on the code space. They commute with each
            other and with every x and z.
        x: The logical X of each qubit.
        z: The logical Z of each qubit. It anticommutes with that qubit's x, and with no other
            operator listed.

    Returns:
        The code.

    Raises:
        InputError: If one of these rules is broken.

    Examples:
        >>> from fockcheck import Xw, Zw
        >>> custom_encoding(wires=2, stabilizers=[-Zw[1] * Zw[2]], x=[Xw[1] * Xw[2]], z=[Zw[1]])
        <custom encoding: 1 qubits in 2 wires>
    """
    wires = read_wire_count(wires)

    def strings(kind: str, operators: Iterable[Operand]) -> list[PauliString]:
        return [
            _read_string(f"{kind} {number}", operator, wires)
            for number, operator in enumerate(operators, start=1)
        ]

    return checked_encoding(
        wires, strings("stabilizer", stabilizers), strings("x", x), strings("z", z)
    )


def _read_string(role: str, operator: Operand, wires: int) -> PauliString:
    """The Hermitian Pauli string that the operator must be, to serve as `role`."""
    expression = as_expression(operator)
    if expression.facts.last_wire > wires:
        raise InputError(f"there is no wire {expression.facts.last_wire}", describe_wires(wires))
    terms = expand(expression).terms
    if len(terms) == 1 and not expression.facts.variables and not expression.facts.conditions:
        ((term, coefficient),) = terms.items()
        for phase, unit in enumerate(POWERS_OF_I):
            string = string_of_term(term).times(PauliString(phase=phase))
            if is_zero(coefficient - unit) and string == string.adjoint():
                return string
    raise InputError(
        f"{role} must be one product of Majoranas that is Hermitian and squares to 1; "
        f"got {expression!r}",
        "A pair needs a factor I, as in I*L[1]*R[2]; products of Xw, Yw and Zw serve too.",
    )
