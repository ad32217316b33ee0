"""The kinds of target, and matrices: exact where their numbers are, and floats otherwise."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

from fockcheck.algebra import gates
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression
from fockcheck.synthesis.approximate import MAX_QUBITS, FloatTarget, Matrix, check_size
from meanfield.support.errors import InputError

DOUBLE_PRECISION = float(np.finfo(float).eps)


def is_circuit(target: object) -> bool:
    return any(kind.__name__ == "AbstractCircuit" for kind in type(target).__mro__)


def is_matrix(target: object) -> bool:
    return isinstance(target, list | tuple | np.ndarray | sympy.MatrixBase)


def read_matrix(rows: Any, code: Encoding) -> Expression | FloatTarget:
    """A matrix on qubits 1, 2, …, the first the most significant."""
    table = gates.square_rows(rows, most_qubits=min(code.qubits, MAX_QUBITS))
    # The table has Python's floats in place of an array's own.
    entries = rows.flat if isinstance(rows, np.ndarray) else (e for row in table for e in row)
    precision = max(map(_precision, entries))
    if not precision:
        return gates.matrix(table)[tuple(range(1, len(table).bit_length()))]
    try:
        matrix = np.array([[complex(entry) for entry in row] for row in table])
    except (TypeError, ValueError, OverflowError):
        cause = "the matrix has floats, and an entry that is no floating-point number"
        raise InputError(cause, "Write all its entries exactly, or all as floats.") from None
    return FloatTarget(on_all_qubits(matrix, code), precision)


def _precision(entry: object) -> float:
    """The relative spacing of numbers of this type: 0 for an exact one."""
    if isinstance(entry, sympy.Expr):
        bits = [number._prec for number in entry.atoms(sympy.Float)]
        return max(2.0 ** (1 - int(min(bits))), DOUBLE_PRECISION) if bits else 0.0
    if isinstance(entry, np.floating | np.complexfloating):
        return float(np.finfo(entry.real.dtype).eps)
    return DOUBLE_PRECISION if isinstance(entry, float | complex) else 0.0


def on_all_qubits(matrix: Matrix, code: Encoding) -> Matrix:
    check_size(code)
    if not np.isfinite(matrix).all():
        raise InputError("the matrix holds NaN or infinity", "Check how it was computed.")
    return np.kron(matrix, np.eye(2**code.qubits // len(matrix))).astype(complex)
