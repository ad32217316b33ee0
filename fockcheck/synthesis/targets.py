"""Matrices and Cirq circuits as targets: exact where their numbers are, and floats otherwise."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from fockcheck.algebra import gates
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, as_expression
from fockcheck.algebra.operations import exp, multiply
from fockcheck.algebra.operators import I, pi
from fockcheck.algebra.registers import describe_qubits
from fockcheck.synthesis.approximate import MAX_QUBITS, Matrix, check_size
from meanfield.errors import InputError

_FINEST_EXACT_EXPONENT = 64


def is_circuit(target: object) -> bool:
    return any(kind.__name__ == "AbstractCircuit" for kind in type(target).__mro__)


def is_matrix(target: object) -> bool:
    return isinstance(target, list | tuple | np.ndarray | sympy.MatrixBase)


def read_matrix(rows: Any, code: Encoding) -> Expression | Matrix:
    """A matrix on qubits 1, 2, …, the first the most significant."""
    table = gates.square_rows(rows, most_qubits=min(code.qubits, MAX_QUBITS))
    entries = [entry for row in table for entry in row]
    if not any(map(_is_float, entries)):
        return gates.matrix(table)[tuple(range(1, len(table).bit_length()))]
    try:
        matrix = np.array([[complex(entry) for entry in row] for row in table])
    except (TypeError, ValueError, OverflowError):
        cause = "the matrix has floats, and an entry that is no floating-point number"
        raise InputError(cause, "Write all its entries exactly, or all as floats.") from None
    return _on_all_qubits(matrix, code)


def _is_float(entry: object) -> bool:
    if isinstance(entry, sympy.Expr):
        return bool(entry.has(sympy.Float))
    return isinstance(entry, float | complex | np.inexact)


def _on_all_qubits(matrix: Matrix, code: Encoding) -> Matrix:
    check_size(code)
    if not np.isfinite(matrix).all():
        raise InputError("the matrix holds NaN or infinity", "Check how it was computed.")
    return np.kron(matrix, np.eye(2**code.qubits // len(matrix))).astype(complex)


def read_circuit(circuit: Any, code: Encoding) -> Expression | Matrix:
    """`LineQubit(k)` is qubit k + 1; other qubits are numbered in their sorted order."""
    import cirq

    order = sorted(circuit.all_qubits())
    if order and all(isinstance(qubit, cirq.LineQubit) and qubit.x >= 0 for qubit in order):
        order = cirq.LineQubit.range(min(order[-1].x, code.qubits) + 1)
    if len(order) > code.qubits:
        raise InputError("the circuit has too many qubits", describe_qubits(code))
    steps = [_exact_step(step, order) for step in circuit.all_operations()]
    if all(step is not None for step in steps):
        return multiply([*reversed(steps), gates.Id[1]])
    if cirq.is_measurement(circuit) or not cirq.has_unitary(circuit):
        raise InputError(
            "the circuit has no unitary matrix: it measures, or mixes symbols with floats",
            "Remove measurements, and resolve symbols or use exact exponents.",
        )
    check_size(code)
    return _on_all_qubits(circuit.unitary(qubit_order=order), code)


def _exact_step(step: Any, order: list[Any]) -> Expression | None:
    """A power of a gate G with G² = 1, up to a phase: (1 + G)/2 + exp(iπt)·(1 − G)/2."""
    import cirq

    families = {
        cirq.XPowGate: gates.X,
        cirq.YPowGate: gates.Y,
        cirq.ZPowGate: gates.Z,
        cirq.HPowGate: gates.H,
        cirq.CXPowGate: gates.CX,
        cirq.CZPowGate: gates.CZ,
        cirq.SwapPowGate: gates.SWAP,
    }
    family = next((f for kind, f in families.items() if isinstance(step.gate, kind)), None)
    if family is None or any(qubit.dimension != 2 for qubit in step.qubits):
        return None
    if (exponent := _exact_exponent(step.gate.exponent)) is None:
        return None
    gate = family[tuple(order.index(qubit) + 1 for qubit in step.qubits)]
    return (1 + gate) / 2 + exp(I * pi * exponent) * (1 - gate) / 2


def _exact_exponent(exponent: Any) -> Expression | None:
    """Cirq keeps S as Z**0.5 and T as Z**0.25, so a short binary fraction counts as exact."""
    if not isinstance(exponent, sympy.Expr):
        fraction = Fraction(exponent)
        return as_expression(fraction) if fraction.denominator <= _FINEST_EXACT_EXPONENT else None
    if exponent.has(sympy.Float):
        return None
    real = {symbol: sympy.Symbol(symbol.name, real=True) for symbol in exponent.free_symbols}
    return as_expression(exponent.subs(real))
