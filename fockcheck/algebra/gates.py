"""Logical gates, defined by their textbook matrices. The first qubit is the most significant."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from fockcheck.algebra.expression import (
    Expression,
    Facts,
    Gate,
    Operand,
    as_expression,
    merge_facts,
)
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.operations import as_scalar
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


def _phase_gate(phase: Scalar) -> Rows:
    return [[ONE, ZERO], [ZERO, phase]]


def _permutation(*images: int) -> Rows:
    return [[ONE if image == row else ZERO for image in images] for row in range(len(images))]


def _controlled(target: Rows) -> Rows:
    return [*_permutation(0, 1, 2, 3)[:2], *([ZERO, ZERO, *row] for row in target)]


def _family(name: str, rows: Rows, *sources: Facts) -> Family:
    build = partial(_place, name, tuple(map(tuple, rows)), merge_facts(sources).through_function())
    return Family(name, "qubit", len(rows).bit_length() - 1, build)


@remembered
def _place(name: str, rows: Rows, source: Facts, *qubits: int) -> Expression:
    facts = merge_facts([Facts(last_qubit=max(qubits)), source])
    return Gate(facts, f"{name}[{','.join(map(str, qubits))}]", PauliSum.of_matrix(rows, qubits))


Id = _family("Id", _phase_gate(ONE))
X = _family("X", _X)
Y = _family("Y", _Y)
Z = _family("Z", _phase_gate(-ONE))
H = _family("H", [[SQRT_HALF, SQRT_HALF], [SQRT_HALF, -SQRT_HALF]])
S = _family("S", _phase_gate(IMAGINARY))
Sdg = _family("Sdg", _phase_gate(-IMAGINARY))
T = _family("T", _phase_gate(_EIGHTH_TURN))
Tdg = _family("Tdg", _phase_gate(elementary.conjugate(_EIGHTH_TURN)))
CX = _family("CX", _controlled(_X))
CY = _family("CY", _controlled(_Y))
CZ = _family("CZ", _controlled(_phase_gate(-ONE)))
SWAP = _family("SWAP", _permutation(0, 2, 1, 3))

NAMED_GATES = (X, Y, Z, H, S, Sdg, T, Tdg, CX, CY, CZ, SWAP)


def _rotation(name: str, axis: Rows, angle: Expression) -> Family:
    value = as_scalar(angle, "an angle")
    cosine, sine = elementary.cos(value * HALF), elementary.sin(value * HALF)
    rows = [
        [cosine * int(i == j) - IMAGINARY * sine * entry for j, entry in enumerate(row)]
        for i, row in enumerate(axis)
    ]
    return _family(f"{name}({scalar_text(value)})", rows, angle.facts)


def RX(angle: Operand) -> Family:
    """exp(−i·angle·X/2), as in `RX(pi/3)[1]`."""
    return _rotation("RX", _X, as_expression(angle))


def RY(angle: Operand) -> Family:
    """exp(−i·angle·Y/2), as in `RY(pi/3)[1]`."""
    return _rotation("RY", _Y, as_expression(angle))


def RZ(angle: Operand) -> Family:
    """exp(−i·angle·Z/2), as in `RZ(pi/3)[1]`."""
    return _rotation("RZ", _phase_gate(-ONE), as_expression(angle))


def matrix(rows: Any) -> Family:
    """A gate from its exact matrix (nested lists, sympy or numpy), as in `matrix(m)[1, 2]`."""
    entries = [[as_expression(entry) for entry in row] for row in square_rows(rows)]
    values = [[as_scalar(entry, "an entry of a matrix") for entry in row] for row in entries]
    logical = PauliSum.of_matrix(values, range(1, len(values).bit_length()))
    name = "matrix(…)"
    if len(values) == 2:
        name = f"matrix([[{'], ['.join(', '.join(map(scalar_text, row)) for row in values)}]])"
    facts = [entry.facts for row in entries for entry in row]
    whole = merge_facts(facts)
    if is_shown_not_unitary(logical, Domain(whole.variables, whole.conditions)):
        warning = f"{name} is no multiple of a unitary, so no pulses make it: check its entries"
        facts.append(Facts(warnings=frozenset([warning])))
    return _family(name, values, *facts)


def square_rows(rows: Any, *, most_qubits: int = MAX_MATRIX_QUBITS) -> list[list[Any]]:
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
