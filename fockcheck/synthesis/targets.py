"""The kinds of target, and matrices: exact where their numbers are, and floats otherwise."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

from fockcheck.algebra import gates
from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression
from fockcheck.verify.gate_search import float_matrix
from meanfield.support.errors import InputError

Matrix = NDArray[np.complex128]

MAX_FLOAT_QUBITS = 7  # A choice: the fit holds a dense matrix for each Majorana.
DOUBLE_PRECISION = float(np.finfo(float).eps)


class FloatTarget(NamedTuple):
    """A matrix on all the logical qubits; its overall scale does not matter."""

    matrix: Matrix
    precision: float
    """The relative rounding of its entries as they were given: 0 if they were exact."""


def is_circuit(target: object) -> bool:
    """Whether it is a Cirq circuit, told without importing Cirq, which takes seconds."""
    return any(kind.__name__ == "AbstractCircuit" for kind in type(target).__mro__)


def is_matrix(target: object) -> bool:
    return isinstance(target, list | tuple | np.ndarray | sympy.MatrixBase)


def read_matrix(rows: Any, code: Encoding) -> Expression | FloatTarget:
    """A matrix on qubits 1, 2, …, the first the most significant."""
    table = gates.square_rows(rows, most_qubits=min(code.qubits, MAX_FLOAT_QUBITS))
    # The table has Python's floats in place of an array's own.
    entries = rows.flat if isinstance(rows, np.ndarray) else (e for row in table for e in row)
    precision = max(map(_precision, entries))
    if not precision:
        qubit_count = len(table).bit_length() - 1
        return gates.matrix(table)[tuple(range(1, qubit_count + 1))]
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


def convert_to_floats(target: Expression, code: Encoding) -> FloatTarget:
    """The matrix of an exact gate, for a user who asks for a tolerance."""
    check_fits_in_floats(code)
    expander = Expander(code)
    gate = code.restrict(expander.expand(target))
    if target.facts.variables or expander.strayed or code.leak(gate).terms:
        raise InputError(
            "a tolerance needs a gate on the code space with no symbols", "Leave the tolerance out."
        )
    return FloatTarget(float_matrix(gate, list(range(1, code.qubits + 1))), precision=0)


def fits_in_floats(code: Encoding) -> bool:
    return code.name == "parity" and 1 <= code.qubits <= MAX_FLOAT_QUBITS


def check_fits_in_floats(code: Encoding) -> None:
    if not fits_in_floats(code):
        raise InputError(
            "a floating-point target needs the parity encoding on 2 to "
            f"{MAX_FLOAT_QUBITS + 1} wires; got {code.name} on {code.wires}",
            "Give the target exactly.",
        )


def distance_from_unitary(matrix: Matrix) -> float:
    """Half the spread of the singular values over their mean: 0 for a multiple of a unitary."""
    singular = np.linalg.svd(matrix, compute_uv=False)
    return float(np.ptp(singular) / (2 * singular.mean())) if singular[0] else float("inf")


def on_all_qubits(matrix: Matrix, code: Encoding) -> Matrix:
    """A matrix on the first qubits, times the identity on the rest."""
    check_fits_in_floats(code)
    if not np.isfinite(matrix).all():
        raise InputError("the matrix holds NaN or infinity", "Check how it was computed.")
    return np.kron(matrix, np.eye(2**code.qubits // len(matrix))).astype(complex)
