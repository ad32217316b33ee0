"""Cirq's operations as exact expressions, equal to their unitaries with the global phase."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import cirq
import numpy as np
import sympy

from fockcheck.algebra.expression import Expression, add, as_expression, multiply
from fockcheck.algebra.gates import CX, CY, CZ, MAX_MATRIX_QUBITS, SWAP, H, Id, X, Y, Z, matrix
from fockcheck.algebra.operations import exp
from fockcheck.algebra.operators import I, pi
from fockcheck.algebra.rewriting import dag
from fockcheck.limits import LimitError
from fockcheck.synthesis.qubit_map import QubitMap
from meanfield.support.errors import InputError

IDLE_GATES = (cirq.IdentityGate, cirq.WaitGate)

# Cirq keeps S as Z**0.5 and T as Z**0.25, so a short binary fraction counts as exact.
# This bound is a choice: it covers rotations down to π/64.
_FINEST_DENOMINATOR = 64

# For each family of powers, the gate G with G² = 1 that it is a power of.
_INVOLUTIONS: dict[type, Callable[..., Expression]] = {
    cirq.XPowGate: lambda a: X[a],
    cirq.YPowGate: lambda a: Y[a],
    cirq.ZPowGate: lambda a: Z[a],
    cirq.HPowGate: lambda a: H[a],
    cirq.CXPowGate: lambda a, b: CX[a, b],
    cirq.CZPowGate: lambda a, b: CZ[a, b],
    cirq.SwapPowGate: lambda a, b: SWAP[a, b],
    cirq.XXPowGate: lambda a, b: X[a] * X[b],
    cirq.YYPowGate: lambda a, b: Y[a] * Y[b],
    cirq.ZZPowGate: lambda a, b: Z[a] * Z[b],
    cirq.CCXPowGate: lambda a, b, c: _controlled(CX[b, c], [a], [[1]]),
    cirq.CCZPowGate: lambda a, b, c: _controlled(CZ[b, c], [a], [[1]]),
}
if hasattr(cirq, "CYPowGate"):  # Older releases of Cirq lack it.
    _INVOLUTIONS[cirq.CYPowGate] = lambda a, b: CY[a, b]

# Cirq decomposes these without rounding and with their phase, which it does not promise of all.
_COMPOSITE_GATES = (
    cirq.ParallelGate,
    cirq.PauliStringPhasorGate,
    cirq.PhasedISwapPowGate,
    cirq.PhasedXPowGate,
    cirq.PhasedXZGate,
    cirq.QuantumFourierTransformGate,
)


class InexactError(Exception):
    """No exact form of `operation` is known."""

    def __init__(self, operation: Any) -> None:
        super().__init__(operation)
        self.operation = operation


def exact_product(operations: Iterable[Any], qubit_map: QubitMap) -> Expression:
    """The product of operations that are listed in time order. Raises `InexactError`."""
    steps = [_exact_operation(operation.untagged, qubit_map) for operation in operations]
    # Naming a gate puts even an empty product on the code space.
    return multiply([*reversed(steps), Id[1]])


def one_repetition(subcircuit: Any) -> Any:
    """The circuit that a `CircuitOperation` repeats, with its qubits and parameters filled in."""
    return subcircuit.replace(
        repetitions=1, repetition_ids=None, repeat_until=None
    ).mapped_circuit()


def _exact_operation(operation: Any, qubit_map: QubitMap) -> Expression:
    if not all(qubit in qubit_map for qubit in operation.qubits):  # A decomposition's own ancilla.
        raise InexactError(operation)
    gate = operation.gate
    qubits = [qubit_map[qubit] for qubit in operation.qubits]
    if isinstance(operation, cirq.CircuitOperation):
        once = exact_product(one_repetition(operation).all_operations(), qubit_map)
        repetitions = int(operation.repetitions)
        return (dag(once) if repetitions < 0 else once) ** abs(repetitions)
    if isinstance(operation, cirq.ControlledOperation):
        target = exact_product([operation.sub_operation], qubit_map)
        controls = qubits[: len(operation.controls)]
        return _controlled(target, controls, operation.control_values.expand())
    if isinstance(gate, cirq.ControlledGate):
        count = gate.num_controls()
        target = exact_product([gate.sub_gate.on(*operation.qubits[count:])], qubit_map)
        return _controlled(target, qubits[:count], gate.control_values.expand())
    if isinstance(gate, IDLE_GATES):
        return Id[1]
    if isinstance(gate, cirq.GlobalPhaseGate):
        phase = _exact_number(gate.coefficient, operation)
        if abs(_with_real_symbols(gate.coefficient)) != 1:  # Here a bare symbol is not real.
            raise InexactError(operation)
        return phase
    if isinstance(gate, (*_INVOLUTIONS, cirq.ISwapPowGate)):
        return _exact_power(operation, qubits)
    is_composite = isinstance(gate, _COMPOSITE_GATES) or _is_defined_by_parts(operation)
    if is_composite and (parts := cirq.decompose_once(operation, None)) is not None:
        return exact_product(parts, qubit_map)
    return _exact_matrix(operation, qubits)


def _is_defined_by_parts(operation: Any) -> bool:
    """Whether it has no matrix of its own, so that Cirq too must go by its decomposition."""
    gate = operation if operation.gate is None else operation.gate
    return not hasattr(gate, "_unitary_") and not hasattr(gate, "_apply_unitary_")


def _controlled(
    target: Expression, controls: list[int], patterns: Iterable[Iterable[int]]
) -> Expression:
    """1 + P·(target − 1), where P projects the controls on any of the patterns of bits."""

    def project(qubit: int, bit: int) -> Expression:
        return (1 - Z[qubit] if bit else 1 + Z[qubit]) / 2

    projectors = [
        multiply([project(qubit, bit) for qubit, bit in zip(controls, bits, strict=True)])
        for bits in patterns
    ]
    return 1 + add(projectors) * (target - 1)


def _exact_power(operation: Any, qubits: list[int]) -> Expression:
    """exp(iπts)·Gᵗ, for the exponent t and the global shift s."""
    gate = operation.gate
    exponent = _exact_number(gate.exponent, operation)
    phase = exp(I * pi * exponent * _exact_number(gate.global_shift, operation))
    if isinstance(gate, cirq.ISwapPowGate):  # exp(iπt·(XX + YY)/4)
        a, b = qubits
        xx = _power(X[a] * X[b], -exponent / 2)
        yy = _power(Y[a] * Y[b], -exponent / 2)
        return phase * exp(I * pi * exponent / 2) * xx * yy
    involution = next(build for kind, build in _INVOLUTIONS.items() if isinstance(gate, kind))
    return phase * _power(involution(*qubits), exponent)


def _power(involution: Expression, exponent: Expression) -> Expression:
    """Gᵗ = (1 + G)/2 + exp(iπt)·(1 − G)/2."""
    return (1 + involution) / 2 + exp(I * pi * exponent) * (1 - involution) / 2


def _exact_matrix(operation: Any, qubits: list[int]) -> Expression:
    """A matrix that nothing was rounded in, such as that of a permutation or a Pauli string."""
    if len(qubits) > MAX_MATRIX_QUBITS or (unitary := cirq.unitary(operation, None)) is None:
        raise InexactError(operation)
    rows = [[_exact_number(entry, operation) for entry in row] for row in unitary.tolist()]
    # Products of short binary fractions are exact in floating point.
    if not np.array_equal(unitary @ unitary.conj().T, np.eye(len(unitary))):
        raise InexactError(operation)
    return matrix(rows)[tuple(qubits)] if qubits else rows[0][0]


def _exact_number(value: Any, operation: Any) -> Expression:
    """A parameter of `operation`, whose floats must be short binary fractions."""

    def fraction(number: float) -> Fraction:
        if not math.isfinite(number) or Fraction(number).denominator > _FINEST_DENOMINATOR:
            raise InexactError(operation)
        return Fraction(number)

    if not isinstance(value, sympy.Expr):
        return fraction(float(value.real)) + I * fraction(float(value.imag))
    exact = {number: sympy.Rational(fraction(float(number))) for number in value.atoms(sympy.Float)}
    try:
        return as_expression(_with_real_symbols(value.xreplace(exact)))
    except LimitError:
        raise
    except InputError:
        raise InexactError(operation) from None


def _with_real_symbols(value: Any) -> Any:
    if not isinstance(value, sympy.Expr):
        return value
    return value.xreplace({s: sympy.Symbol(s.name, real=True) for s in value.free_symbols})
