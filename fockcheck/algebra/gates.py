"""Logical gates, defined by their textbook matrices. The first qubit is the most significant."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from fockcheck.algebra.expression import (
    Expression,
    Facts,
    Gate,
    GateLabel,
    Operand,
    as_expression,
    as_scalar,
    merge_facts,
)
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, SQRT_HALF, ZERO, Scalar
from fockcheck.algebra.unitarity import is_shown_not_unitary
from fockcheck.limits import remembered
from meanfield.support.errors import InputError

Rows = Sequence[Sequence[Scalar]]

MAX_MATRIX_QUBITS = 5

_EIGHTH_TURN = (ONE + IMAGINARY) * SQRT_HALF
_X = [[ZERO, ONE], [ONE, ZERO]]
_Y = [[ZERO, -IMAGINARY], [IMAGINARY, ZERO]]
_Z = [[ONE, ZERO], [ZERO, -ONE]]


def _phase_gate(phase: Scalar) -> Rows:
    return [[ONE, ZERO], [ZERO, phase]]


def _permutation(*images: int) -> Rows:
    """The matrix that takes basis state k to `images[k]`."""
    return [[ONE if image == row else ZERO for image in images] for row in range(len(images))]


def _controlled(target: Rows) -> Rows:
    return [
        [ONE, ZERO, ZERO, ZERO],
        [ZERO, ONE, ZERO, ZERO],
        [ZERO, ZERO, *target[0]],
        [ZERO, ZERO, *target[1]],
    ]


def _qubit_count(rows: Rows) -> int:
    return len(rows).bit_length() - 1


def _frozen(rows: Rows) -> Rows:
    """As tuples, since the rows are part of the key under which a gate is remembered."""
    return tuple(map(tuple, rows))


def _family(name: str, rows: Rows, *sources: Facts, label: GateLabel | None = None) -> Family:
    facts = merge_facts(sources).through_function()
    build = partial(_place, name, label or GateLabel(name), _frozen(rows), facts)
    return Family(name, "qubit", _qubit_count(rows), build)


@remembered
def _place(name: str, label: GateLabel, rows: Rows, source: Facts, *qubits: int) -> Expression:
    facts = merge_facts([Facts(last_qubit=max(qubits)), source])
    placed_name = f"{name}[{','.join(map(str, qubits))}]"
    logical = PauliSum.of_matrix(rows, qubits)
    return Gate(facts, placed_name, logical, label._replace(qubits=qubits))


Id = _family("Id", _phase_gate(ONE))
X = _family("X", _X)
Y = _family("Y", _Y)
Z = _family("Z", _Z)
H = _family("H", [[SQRT_HALF, SQRT_HALF], [SQRT_HALF, -SQRT_HALF]])
S = _family("S", _phase_gate(IMAGINARY))
Sdg = _family("Sdg", _phase_gate(-IMAGINARY))
T = _family("T", _phase_gate(_EIGHTH_TURN))
Tdg = _family("Tdg", _phase_gate(elementary.conjugate(_EIGHTH_TURN)))
CX = _family("CX", _controlled(_X))
CY = _family("CY", _controlled(_Y))
CZ = _family("CZ", _controlled(_Z))
SWAP = _family("SWAP", _permutation(0, 2, 1, 3))

NAMED_GATES = (X, Y, Z, H, S, Sdg, T, Tdg, CX, CY, CZ, SWAP)


def _rotation(name: str, axis: Rows, angle: Expression) -> Family:
    """cos(angle/2) − i·sin(angle/2)·axis."""
    value = as_scalar(angle, "an angle")
    cosine = elementary.cos(value * HALF)
    sine = elementary.sin(value * HALF)
    rows = [
        [cosine * int(i == j) - IMAGINARY * sine * entry for j, entry in enumerate(row)]
        for i, row in enumerate(axis)
    ]
    label = GateLabel(name, angle=value)
    return _family(f"{name}({scalar_text(value)})", rows, angle.facts, label=label)


def RX(angle: Operand) -> Family:
    """A logical rotation about the x axis: exp(−i·angle·X/2).

    Args:
        angle: An exact number in radians, which may hold symbols.

    Returns:
        The gate, which still needs its qubit: `RX(pi / 3)[1]`.

    Raises:
        InputError: If the angle is an operator or a rounded float.
    """
    return _rotation("RX", _X, as_expression(angle))


def RY(angle: Operand) -> Family:
    """A logical rotation about the y axis: exp(−i·angle·Y/2).

    Args:
        angle: An exact number in radians, which may hold symbols.

    Returns:
        The gate, which still needs its qubit: `RY(pi / 3)[1]`.

    Raises:
        InputError: If the angle is an operator or a rounded float.
    """
    return _rotation("RY", _Y, as_expression(angle))


def RZ(angle: Operand) -> Family:
    """A logical rotation about the z axis: exp(−i·angle·Z/2).

    Args:
        angle: An exact number in radians, which may hold symbols.

    Returns:
        The gate, which still needs its qubit: `RZ(pi / 3)[1]`.

    Raises:
        InputError: If the angle is an operator or a rounded float.
    """
    return _rotation("RZ", _Z, as_expression(angle))


def matrix(rows: Any) -> Family:
    """A logical gate from its exact matrix.

    One that is shown to be no multiple of a unitary is accepted, with a warning on each verdict.

    Args:
        rows: Nested lists, or a sympy or numpy matrix, of exact numbers, for 1 to 5 qubits.
            The first qubit is the most significant.

    Returns:
        The gate, which still needs its qubits: `matrix(rows)[1, 2]`.

    Raises:
        InputError: If the matrix has another shape, or an entry is no exact number.
    """
    entries = [[as_expression(entry) for entry in row] for row in square_rows(rows)]
    values = [[as_scalar(entry, "an entry of a matrix") for entry in row] for row in entries]
    logical = PauliSum.of_matrix(values, range(1, _qubit_count(values) + 1))
    name = _matrix_name(values)
    facts = [entry.facts for row in entries for entry in row]
    whole = merge_facts(facts)
    if is_shown_not_unitary(logical, Domain(whole.variables, whole.conditions)):
        warning = f"{name} is no multiple of a unitary, so no pulses make it: check its entries"
        facts.append(Facts(warnings=frozenset([warning])))
    return _family(name, values, *facts, label=GateLabel("matrix", rows=_frozen(values)))


def _matrix_name(rows: Rows) -> str:
    if _qubit_count(rows) > 1:
        return "matrix(…)"
    top, bottom = (", ".join(map(scalar_text, row)) for row in rows)
    return f"matrix([[{top}], [{bottom}]])"


def square_rows(rows: Any, *, most_qubits: int = MAX_MATRIX_QUBITS) -> list[list[Any]]:
    """The rows as lists, once they are shown to have the shape of a matrix on some qubits."""
    rows = rows.tolist() if hasattr(rows, "tolist") else rows
    remedy = "Give a list of rows, as in matrix([[0, 1], [1, 0]])[1]."
    if not isinstance(rows, list | tuple) or not all(isinstance(r, list | tuple) for r in rows):
        raise InputError("a matrix is a list of lists", remedy)
    sizes = [2**qubits for qubits in range(1, most_qubits + 1)]
    if len(rows) not in sizes or any(len(row) != len(rows) for row in rows):
        raise InputError(
            f"a matrix here is square, and its size is one of {sizes}; "
            f"got rows of length {[len(row) for row in rows[:8]]}",
            remedy,
        )
    return [list(row) for row in rows]
