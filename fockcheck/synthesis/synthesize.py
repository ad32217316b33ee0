"""The entry point: any kind of target to a pulse sequence."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Facts
from fockcheck.algebra.registers import choose_encoding
from fockcheck.language.expressions import read_operand
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError, work_limit
from fockcheck.synthesis.approximate import (
    FloatTarget,
    check_size,
    fits_in_floats,
    synthesize_approximately,
)
from fockcheck.synthesis.exact import synthesize_exactly
from fockcheck.synthesis.result import Synthesis
from fockcheck.synthesis.targets import is_circuit, is_matrix, read_matrix
from fockcheck.verify.gate_search import float_matrix
from meanfield.support.errors import InputError

if TYPE_CHECKING:
    from fockcheck.synthesis.circuits import CircuitTarget

_LEAST_TOLERANCE = 1e-12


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
    """The fewest pulses that make the target up to a scalar, or the reason that none do.

    The target is an expression or its text, a sympy or numpy matrix, or a Cirq circuit. An
    expression that names no logical gate, such as a sequence to shorten, is matched on all states
    unless `on_code` is set. `two_wires` keeps each pulse to two wires. A target in floating point,
    or any target if `tolerance` is given, is matched to that error, not proved. By default it is
    1e-9, or what a coarser type allows: 4e-6 in single precision.

    `qubit_order` lists Cirq's qubit for the logical qubits 1, 2, …. Without it `LineQubit(k)` and
    the `q[k]` of OpenQASM are qubit k + 1. `InputError` is raised where the numbering would be a
    guess, and for a circuit that is not unitary.

    >>> synthesize("H[2]", wires=3).sequence
    'pulse(L[2] + L[3]) then pulse(R[2])'
    >>> synthesize("H[2]", wires=4).reachable
    False
    """
    if tolerance is not None and not _LEAST_TOLERANCE <= tolerance < 1:
        cause = f"the tolerance lies from {_LEAST_TOLERANCE:g} to below 1; got {tolerance}"
        raise InputError(cause, "Leave it out for an exact answer.")
    if is_circuit(target):
        from fockcheck.synthesis.circuits import CircuitTarget  # Cirq takes seconds to import.

        code = choose_encoding(Facts(last_qubit=1), wires, encoding)
        circuit = CircuitTarget(target, code, qubit_order)
        result = _synthesize_circuit(circuit, two_wires, tolerance, max_steps)
        return replace(result, qubits={str(q): number for q, number in circuit.numbers.items()})
    if qubit_order is not None:
        raise InputError("qubit_order is for a Cirq circuit, and the target is none", "Drop it.")
    with work_limit(max_steps):
        goal: Expression | FloatTarget
        if is_matrix(target):
            code = choose_encoding(Facts(last_qubit=1), wires, encoding)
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
            goal = _in_floating_point(goal, code)
        return synthesize_approximately(goal, code, two_wires=two_wires, tolerance=tolerance)


def _synthesize_circuit(
    circuit: CircuitTarget, two_wires: bool, tolerance: float | None, max_steps: int
) -> Synthesis:
    """Exactly if that can be done within the work limit, and otherwise in floating point."""
    code = circuit.code
    if tolerance is None:
        try:
            with work_limit(max_steps):
                if (goal := circuit.exactly()) is not None:
                    return synthesize_exactly(
                        goal, code, on_code=True, two_wires=two_wires, max_steps=max_steps
                    )
        except LimitError:
            if circuit.symbols or not fits_in_floats(code):
                raise
    elif circuit.symbols:
        raise InputError("a tolerance needs a circuit with no symbols", "Leave the tolerance out.")
    return synthesize_approximately(
        circuit.in_floating_point(), code, two_wires=two_wires, tolerance=tolerance
    )


def _in_floating_point(target: Expression, code: Encoding) -> FloatTarget:
    check_size(code)
    expander = Expander(code)
    gate = code.restrict(expander.expand(target))
    if target.facts.variables or expander.strayed or code.leak(gate).terms:
        raise InputError(
            "a tolerance needs a gate on the code space with no symbols", "Leave the tolerance out."
        )
    return FloatTarget(float_matrix(gate, list(range(1, code.qubits + 1))), precision=0)
