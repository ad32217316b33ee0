"""A Cirq circuit as a target: exact where all its operations are, and in floats otherwise."""

from __future__ import annotations

import numbers
import textwrap
from collections.abc import Iterator
from typing import Any

import cirq

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression
from fockcheck.synthesis.cirq_gates import IDLE_GATES, InexactError, exact_product, one_repetition
from fockcheck.synthesis.qubit_map import map_qubits
from fockcheck.synthesis.targets import (
    DOUBLE_PRECISION,
    FloatTarget,
    check_fits_in_floats,
    distance_from_unitary,
    on_all_qubits,
)
from meanfield.support.errors import InputError

_LONGEST_NAME = 100  # In characters: Cirq prints a subcircuit or a matrix whole.


class CircuitTarget:
    """A unitary circuit, placed on the logical qubits of a code. Any other is refused."""

    def __init__(self, circuit: Any, code: Encoding, qubit_order: Any) -> None:
        self.circuit = circuit
        self.code = code
        self.qubit_map = map_qubits(circuit, code, qubit_order)
        self.symbols: set[str] = set()
        for operation in _innermost_operations(circuit):
            _check_unitary(operation)
            if not isinstance(operation.gate, IDLE_GATES):
                self.symbols |= cirq.parameter_names(operation)

    def read_exactly(self) -> Expression | None:
        """The exact operator; or None if there is none, and floats can serve."""
        try:
            return exact_product(self.circuit.all_operations(), self.qubit_map)
        except InexactError as error:
            if not self.symbols:
                return None
            raise InputError(
                f"the circuit has symbols ({', '.join(sorted(self.symbols))}), so it must be "
                f"exact, and no exact form is known for {_describe(error.operation)}",
                "Resolve the symbols, or use powers of the standard gates with exact exponents, "
                "as in cirq.Z**sympy.Rational(1, 3).",
            ) from None

    def read_in_floats(self) -> FloatTarget:
        """The matrix of a circuit that depends on no symbol."""
        check_fits_in_floats(self.code)
        line = cirq.LineQubit.range(self.code.qubits)
        flat = cirq.unroll_circuit_op(self.circuit.unfreeze(), deep=True, tags_to_check=None)
        placed = flat.transform_qubits(lambda qubit: line[self.qubit_map[qubit] - 1])
        # Cirq takes even sympy's pi for a parameter, and an empty resolver leaves it as it is.
        # Hence one name more. The circuit's own are those of waits, whose values do not matter.
        unused = dict.fromkeys([*cirq.parameter_names(placed), "unused"], 0)
        try:
            unitary = cirq.resolve_parameters(placed, unused).unitary(qubit_order=line)
        except (TypeError, ValueError) as error:
            cause = f"Cirq finds no matrix for the circuit: {_describe(error)}"
            raise InputError(cause, "Give all its numbers as floats, or all exactly.") from None
        matrix = on_all_qubits(unitary, self.code)
        # Its gates are meant to be unitary, so what is missing shows how they were rounded.
        return FloatTarget(matrix, max(distance_from_unitary(matrix), DOUBLE_PRECISION))


def _innermost_operations(circuit: Any) -> Iterator[Any]:
    for tagged in circuit.all_operations():
        operation = tagged.untagged
        if not isinstance(operation, cirq.CircuitOperation):
            yield operation
        elif isinstance(operation.repetitions, numbers.Integral):
            yield from _innermost_operations(one_repetition(operation))
        else:
            cause = f"the circuit has a subcircuit that repeats {operation.repetitions} times"
            raise InputError(cause, "Resolve that to a whole number.")


def _check_unitary(operation: Any) -> None:
    if cirq.is_measurement(operation):
        fault = "a measurement"
    elif cirq.control_keys(operation):
        fault = "a classically controlled operation"
    elif not cirq.is_parameterized(operation) and not cirq.has_unitary(operation):
        fault = "an operation with no unitary matrix"
    else:
        return
    raise InputError(
        f"the circuit has {fault}: {_describe(operation)}", "Remove it: pulses make only unitaries."
    )


def _describe(culprit: object) -> str:
    return textwrap.shorten(str(culprit), _LONGEST_NAME)
