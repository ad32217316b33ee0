"""Which logical qubit each qubit of a Cirq circuit is.

A circuit lists only the qubits that it acts on, so their sorted order loses the idle ones.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import cirq

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.registers import describe_qubits
from meanfield.support.errors import InputError

QubitMap = dict[Any, int]
"""From Cirq's qubits to logical ones, which count from 1."""

# q_1, as Cirq names the q[1] of OpenQASM; q[1]; or q1, as in `NamedQubit.range`.
_INDEXED_NAME = re.compile(r"(?P<register>.*?)(?P<mark>[_\[(]?)(?P<index>[0-9]{1,9})[\])]?")
_STATE_THE_ORDER = "Pass qubit_order=[...], with Cirq's qubit for 1, 2, ..., idle ones included."


def map_qubits(circuit: Any, code: Encoding, qubit_order: Any) -> QubitMap:
    """By `qubit_order` if given, else by the qubits' own indices. A guess is refused."""
    qubits = sorted(circuit.all_qubits())
    for qubit in qubits:
        if qubit.dimension != 2:
            kind = "qutrit" if qubit.dimension == 3 else f"qudit of dimension {qubit.dimension}"
            raise InputError(f"the circuit has a {kind}: {qubit}", "Use qubits alone.")
    if len(qubits) > code.qubits:
        raise InputError(f"the circuit has too many qubits: {len(qubits)}", describe_qubits(code))
    if qubit_order is not None:
        indices = _stated_indices(qubits, qubit_order)
    elif (own := _own_indices(qubits)) is not None:
        indices = own
    elif len(qubits) == code.qubits:
        # No qubit is idle, so the sorted order is safe. It is that of circuit.unitary().
        indices = list(range(len(qubits)))
    else:
        raise InputError(
            f"the circuit has {_names(qubits)}, and does not say which of the {code.qubits} "
            "logical qubits are idle",
            _STATE_THE_ORDER,
        )
    numbers = {qubit: index + 1 for qubit, index in zip(qubits, indices, strict=True)}
    for qubit, number in numbers.items():
        if number > code.qubits:
            raise InputError(
                f"the circuit has too many qubits: with the idle ones, {qubit} is qubit {number}",
                f"The {code.name} encoding holds {code.qubits} in {code.wires} wires. "
                "Use more wires, or number the qubits with qubit_order=[...].",
            )
    return dict(sorted(numbers.items(), key=lambda item: item[1]))


def _stated_indices(qubits: list[Any], qubit_order: Any) -> list[int]:
    """The place of each in `qubit_order`, from 0."""
    if isinstance(qubit_order, cirq.QubitOrder):
        try:
            qubit_order = qubit_order.order_for(qubits)
        except ValueError as error:
            raise InputError(f"qubit_order does not fit: {error}", _STATE_THE_ORDER) from None
    is_ordered = isinstance(qubit_order, Iterable) and not isinstance(qubit_order, set | frozenset)
    order = list(qubit_order) if is_ordered else []
    if not is_ordered or not all(isinstance(qubit, cirq.Qid) for qubit in order):
        raise InputError("qubit_order must be a list of Cirq's qubits", _STATE_THE_ORDER)
    if repeated := sorted({qubit for qubit in order if order.count(qubit) > 1}):
        raise InputError(f"qubit_order repeats {_names(repeated)}", _STATE_THE_ORDER)
    if missing := [qubit for qubit in qubits if qubit not in order]:
        raise InputError(f"qubit_order leaves out {_names(missing)}", _STATE_THE_ORDER)
    return [order.index(qubit) for qubit in qubits]


def _own_indices(qubits: list[Any]) -> list[int] | None:
    """The places, from 0, that the qubits themselves state; None if they state none."""
    if all(isinstance(q, cirq.LineQubit | cirq.LineQid) and q.x >= 0 for q in qubits):
        return [qubit.x for qubit in qubits]
    if all(isinstance(q, cirq.GridQubit | cirq.GridQid) for q in qubits):
        # Only the start of the first row has the same places in a grid of any shape.
        is_start = all((q.row, q.col) == (0, place) for place, q in enumerate(qubits))
        return [qubit.col for qubit in qubits] if is_start else None
    if all(isinstance(q, cirq.NamedQubit | cirq.NamedQid) for q in qubits):
        return _register_indices(qubits)
    return None


def _register_indices(qubits: list[Any]) -> list[int] | None:
    """The indices in their names, if all are of one register that is known to count from 0."""
    matches = [match for qubit in qubits if (match := _INDEXED_NAME.fullmatch(qubit.name))]
    if len({match["register"] for match in matches if match["mark"]}) > 1:
        raise InputError(
            f"the circuit has several registers ({_names(qubits)}), "
            "and Cirq keeps neither their sizes nor the order in which they were declared",
            _STATE_THE_ORDER,
        )
    if len({match.group("register", "mark") for match in matches}) != 1:
        return None
    indices = [int(match["index"]) for match in matches]
    counts_from_zero = bool(matches[0]["mark"]) or 0 in indices  # A bare q1 may well be the first.
    has_one_each = len(set(indices)) == len(qubits)
    return indices if counts_from_zero and has_one_each else None


def _names(qubits: list[Any]) -> str:
    return ", ".join(map(str, qubits))
