"""The entry point: any kind of target to a pulse sequence."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Facts
from fockcheck.algebra.registers import choose_encoding
from fockcheck.language.expressions import read_operand
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError, work_limit
from fockcheck.synthesis.approximate import LEAST_TOLERANCE, synthesize_approximately
from fockcheck.synthesis.exact import synthesize_exactly
from fockcheck.synthesis.result import Synthesis
from fockcheck.synthesis.targets import (
    FloatTarget,
    convert_to_floats,
    fits_in_floats,
    is_circuit,
    is_matrix,
    read_matrix,
)
from meanfield.support.errors import InputError

if TYPE_CHECKING:
    from fockcheck.synthesis.circuits import CircuitTarget

# What a matrix or a circuit asks of the encoding: it is a logical gate, on qubit 1 at the least.
_NAMES_A_GATE = Facts(last_qubit=1)


def synthesize(
    target: Any,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    two_wires: bool = False,
    on_code: bool = False,
    tolerance: float | None = None,
    qubit_order: Any = None,
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Synthesis:
    """Find the fewest pulses that make the target up to a scalar, or the reason that none do.

    An exact target gets exact amplitudes and a proof. A target in floating point, or any target if
    `tolerance` is given, is matched to that error and not proved.

    Args:
        target: An expression or its text; a matrix on qubits 1, 2, …, as a sympy matrix, a numpy
            array or nested lists; or a Cirq circuit.
        wires: The number of wires. It may be left out if an `Encoding` gives it, or for an
            expression that names no logical gate and is not text.
        encoding: "parity", "tetron" or an `Encoding`. Logical gates need "parity".
        two_wires: Whether to let no pulse fall on more than two wires.
        on_code: Whether to match the target on the code space alone. Without it, an expression
            that names no logical gate, such as a sequence to shorten, is matched on all states.
        tolerance: The largest error in the operator norm, from 1e-12 to below 1. For a target in
            floating point it is by default 1e-9, or what a coarser type allows: 4e-6 in single
            precision.
        qubit_order: For a circuit, Cirq's qubit for each of the logical qubits 1, 2, …. Without
            it, `LineQubit(k)` and the `q[k]` of OpenQASM are qubit k + 1.
        max_steps: The limit on the steps of exact arithmetic. A circuit with no symbols that
            passes it is matched in floating point, on up to 8 wires.

    Returns:
        The sequence and why it is the shortest, if that is known; or why there is none.

    Raises:
        InputError: If the target cannot be read or does not fit the encoding, if it passes a
            limit, if a circuit is not unitary, or if the numbering of its qubits would be a guess.

    Examples:
        >>> synthesize("H[2]", wires=3).sequence
        'pulse(L[2] + L[3]) then pulse(R[2])'
        >>> synthesize("H[2]", wires=4).reachable
        False
    """
    if tolerance is not None and not LEAST_TOLERANCE <= tolerance < 1:
        cause = f"the tolerance lies from {LEAST_TOLERANCE:g} to below 1; got {tolerance}"
        raise InputError(cause, "Leave it out for an exact answer.")
    if is_circuit(target):
        from fockcheck.synthesis.circuits import CircuitTarget  # Cirq takes seconds to import.

        code = choose_encoding(_NAMES_A_GATE, wires, encoding)
        circuit = CircuitTarget(target, code, qubit_order)
        result = _synthesize_circuit(circuit, two_wires, tolerance, max_steps)
        qubits = {str(qubit): number for qubit, number in circuit.qubit_map.items()}
        return replace(result, qubits=qubits)
    if qubit_order is not None:
        raise InputError("qubit_order is for a Cirq circuit, and the target is none", "Drop it.")
    with work_limit(max_steps):
        goal: Expression | FloatTarget
        if is_matrix(target):
            code = choose_encoding(_NAMES_A_GATE, wires, encoding)
            goal = read_matrix(target, code)
        else:
            goal, code = read_operand(target, wires, encoding, max_steps)
        if isinstance(goal, Expression):
            on_code = on_code or goal.facts.names_gate
            if tolerance is None:
                return synthesize_exactly(
                    goal, code, on_code=on_code, two_wires=two_wires, max_steps=max_steps
                )
            if not on_code:
                raise InputError("a tolerance is met on the code space alone", "Add --on-code.")
            goal = convert_to_floats(goal, code)
        return synthesize_approximately(goal, code, two_wires=two_wires, tolerance=tolerance)


def _synthesize_circuit(
    circuit: CircuitTarget, two_wires: bool, tolerance: float | None, max_steps: int
) -> Synthesis:
    """Exactly if that can be done within the work limit, and otherwise in floating point."""
    code = circuit.code
    if tolerance is None:
        try:
            with work_limit(max_steps):
                if (goal := circuit.read_exactly()) is not None:
                    return synthesize_exactly(
                        goal, code, on_code=True, two_wires=two_wires, max_steps=max_steps
                    )
        except LimitError:
            if circuit.symbols or not fits_in_floats(code):
                raise
    elif circuit.symbols:
        raise InputError("a tolerance needs a circuit with no symbols", "Leave the tolerance out.")
    return synthesize_approximately(
        circuit.read_in_floats(), code, two_wires=two_wires, tolerance=tolerance
    )
