"""Reads an operator or a `Synthesis` as the one claim of a program would be read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import scipy.linalg

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Operand
from fockcheck.algebra.gates import Id
from fockcheck.algebra.registers import choose_encoding
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.sequences.words import as_word
from fockcheck.calibration.claims import SkipError, Task, assign_symbols, read_claim
from fockcheck.engines.channel import MAX_WIRES
from fockcheck.language.claim import Claim
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from fockcheck.synthesis.result import Synthesis
from fockcheck.synthesis.synthesize import synthesize
from meanfield.support.errors import InputError, Location

_LONGEST_NAME = 60
# An operator prints multiplied out, which is no name for a sequence.
_SEQUENCE_NAME = "the sequence"
_MATRIX_NAME = "the matrix"

Values = Mapping[str, Operand | str]


def read_operator(operator: Expression, device_wires: int, values: Values) -> Task:
    """A sequence of pulses against itself, or the shortest one for any other operator against it.

    A device of several wires fixes their number. With one, the operator gets as many as it needs.
    """
    if operator.facts.measures:
        remedy = "Give a sequence of pulses, or a gate."
        raise InputError("a measurement cannot be simulated", remedy)
    encoding = _choose_register(operator, device_wires)
    [target] = _assign_values([operator], values)
    if _is_sequence(target):
        return _read_task(_SEQUENCE_NAME, target, target, encoding)
    name = _name(operator)
    sequence = _require_pulses(
        synthesize(target, encoding=encoding), f"{name} on {_format_wires(encoding)}"
    )
    return _read_task(name, sequence, target, encoding)


def read_synthesis(synthesis: Synthesis, values: Values) -> Task:
    """Its sequence against its target, on the wires and in the encoding that it was found for."""
    sequence = _require_pulses(synthesis, "the target")
    if synthesis._goal is None:
        raise InputError("this Synthesis has no target", "Make it with `synthesize`.")
    target, encoding = synthesis._goal
    if isinstance(target, Expression):
        name = _name(target) if target.facts.names_gate else _SEQUENCE_NAME
        sequence, target = _assign_values([sequence, target], values)
        return _read_task(name, sequence, target, encoding)
    [sequence] = _assign_values([sequence], values)
    # Naming a gate puts the task on the code space, whose basis is that of the matrix.
    task = _read_task(_MATRIX_NAME, sequence, sequence * Id[1], encoding)
    nearest_unitary, _ = scipy.linalg.polar(target)
    return replace(task, claimed=task.inputs @ nearest_unitary)


def _choose_register(operator: Expression, device_wires: int) -> Encoding:
    """The parity encoding, which holds n qubits in n + 1 wires."""
    fewest_wires = max(operator.facts.last_wire, operator.facts.last_qubit + 1)
    if 1 < device_wires < fewest_wires:
        cause = f"the operator needs {fewest_wires} wires, but wire.count is {device_wires}"
        raise InputError(cause, "Raise count, or leave it out to get as many wires as are needed.")
    wires = max(device_wires, fewest_wires)
    if wires > MAX_WIRES:
        cause = f"a simulation has {MAX_WIRES} wires at most, got {wires}"
        raise InputError(cause, "Use fewer wires.")
    return choose_encoding(operator.facts, wires, "parity")


def _assign_values(operators: list[Expression], values: Values) -> list[Expression]:
    """The operators with a number in the place of every symbol."""
    symbols = {symbol.name: symbol for each in operators for symbol in each.facts.variables}
    point = assign_symbols(symbols, values, owner="the operator")
    if unset := sorted(symbols.keys() - values.keys()):
        remedy = f'Pass one for each, as in values={{"{unset[0]}": "pi/3"}}.'
        raise InputError(f"the operator needs a value for {', '.join(unset)}", remedy)
    try:
        with work_limit(DEFAULT_MAX_STEPS):
            return [assign(each, point) for each in operators]
    except ZeroDivisionError:
        cause = "these values divide by zero, or make a pulse vanish"
        raise InputError(cause, "Choose other values.") from None


def _is_sequence(operator: Expression) -> bool:
    with work_limit(DEFAULT_MAX_STEPS):
        word = as_word(operator)
        return word is not None and bool(word.pulses) and not is_zero(word.scalar)


def _require_pulses(synthesis: Synthesis, subject: str) -> Expression:
    if synthesis.operator is None:
        verdict = "may be" if synthesis.reachable is None else "is"
        cause = f"{subject} {verdict} out of reach of pulses: {synthesis.reason}"
        raise InputError(cause, "Only a target for which `synthesize` finds pulses can be run.")
    if not synthesis.pulses:
        cause = f"{subject} is a multiple of the identity, and takes no pulse"
        raise InputError(cause, "There is nothing to simulate. `evolve` follows an idle device.")
    return synthesis.operator


def _name(operator: Expression) -> str:
    text = repr(operator)
    return text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME]}…"


def _format_wires(encoding: Encoding) -> str:
    return "1 wire" if encoding.wires == 1 else f"{encoding.wires} wires"


def _read_task(name: str, sequence: Expression, target: Expression, encoding: Encoding) -> Task:
    """A program lists a claim as skipped. Here there is no other, so that is an error."""
    claim = Claim(
        name=name,
        left=sequence,
        relation="~",
        right=target,
        expected=True,
        nonzero=(),
        location=Location("<operator>"),
        statement=name,
    )
    try:
        return read_claim(claim, encoding, {})
    except SkipError as reason:
        cause = f"{name} cannot be simulated: {reason}"
        raise InputError(cause, "Give a shorter sequence, or a gate on the code space.") from None
