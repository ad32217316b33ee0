"""A claim in floating point: its pulses, the states on which it is scored, and its gate."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, expand
from fockcheck.algebra.expression import Expression, Operand, as_expression, merge_facts
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.elementary import is_real
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import ONE, rational
from fockcheck.algebra.scalars.substitution import Point
from fockcheck.algebra.sequences.words import as_word
from fockcheck.engines.channel import MAX_WIRES, build_majoranas
from fockcheck.language.expressions import parse_expression
from fockcheck.language.program import Claim, Program
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from meanfield.support.arrays import Complexes
from meanfield.support.checks import check_real, suggest
from meanfield.support.errors import InputError

MAX_PULSES = 200

_ROUNDING = 1e-9  # Two matrices of order 1 that differ by less count as equal.


class SkipError(Exception):
    """A claim that cannot be simulated. The message is the reason."""


@dataclass(frozen=True, eq=False)
class Task:
    """`pulses` has a unit vector over L_1, R_1, L_2, … for each pulse, in time order.

    The columns of `inputs` span the `space`, "code" or "manifold". Those of `claimed` and `ideal`
    are their images under the right side, and under perfect pulses.
    """

    pulses: Complexes
    space: str
    inputs: Complexes
    claimed: Complexes
    ideal: Complexes

    @property
    def ideal_fidelity(self) -> float:
        return float(abs(np.vdot(self.claimed, self.ideal) / self.inputs.shape[1]) ** 2)


def read_values(program: Program, values: Mapping[str, Operand | str]) -> Point:
    """The value of each symbol named: an exact number, a float, or text such as "pi/3"."""
    symbols = {
        name: variable
        for name, definition in program.definitions.items()
        for variable in definition.facts.variables
        if variable.name == name and not variable.is_outcome
    }
    point = {}
    for name, value in values.items():
        if name not in symbols:
            remedy = suggest(name, symbols) if symbols else "It declares none: leave the value out."
            raise InputError(f"{program.file} has no symbol {name!r}", remedy)
        number = _read_value(name, value)
        with work_limit(DEFAULT_MAX_STEPS):
            is_plain = not (number.facts.variables or number.facts.names_gate)
            scalar = expand(number).as_scalar() if is_plain else None
            if scalar is None or not is_real(scalar):
                cause = f"the value of {name} must be a real number, got {value!r}"
                raise InputError(cause, f"Write {name}=0.3 or {name}=pi/3.")
        point[symbols[name]] = scalar
    return point


def _read_value(name: str, value: Operand | str) -> Expression:
    """Exact numbers stay exact, and a float is the decimal that it prints as."""
    if isinstance(value, bool | float | Decimal | np.number | np.bool_ | np.ndarray):
        value = np.format_float_positional(check_real(name, value))
    return parse_expression(value, wires=1)[0] if isinstance(value, str) else as_expression(value)


def read_claim(claim: Claim, encoding: Encoding, point: Point) -> Task:
    """Raises `SkipError` unless the claim sets a sequence of pulses against a gate."""
    try:
        with work_limit(DEFAULT_MAX_STEPS):
            left, right = _assign_values(claim, point)
            pulses = _list_pulses(left, right, encoding.wires)
            expander = Expander(encoding)
            gate = _to_dense(expander.expand(right), encoding.wires)
            code = build_code(encoding)
    except ZeroDivisionError:
        raise SkipError("these values divide by zero, or make a pulse vanish") from None
    except InputError as error:
        raise SkipError(error.cause) from None
    factors = np.tensordot(pulses, build_majoranas(encoding.wires), 1)
    sequence = functools.reduce(np.matmul, factors[::-1])
    gate /= abs(gate).max() or 1.0
    if right.facts.names_gate and (expander.strayed or not _keeps(gate, code)):
        raise SkipError("its right side leaves the code space, so it is no logical gate")
    is_logical = encoding.qubits and _keeps(sequence, code) and _keeps(gate, code)
    space = "code" if right.facts.names_gate or is_logical else "manifold"
    inputs = code if space == "code" else np.eye(len(code), dtype=complex)
    claimed = gate @ inputs
    claimed /= max(float(np.linalg.norm(claimed[:, 0])), _ROUNDING)
    if abs(claimed.conj().T @ claimed - np.eye(inputs.shape[1])).max() > _ROUNDING:
        raise SkipError("its right side is no multiple of a unitary, so it is no gate")
    return Task(pulses, space, inputs, claimed, sequence @ inputs)


def build_code(encoding: Encoding) -> Complexes:
    """The logical basis states as columns on the ground manifold, with qubit 1 most significant."""
    wires, qubits = encoding.wires, range(encoding.qubits)

    def lift(x: int, z: int) -> Complexes:
        return _to_dense(encoding.lift(PauliSum([((x, z), ONE)])), wires)

    products = [MajoranaSum({term: ONE}) for term in encoding.generators()]
    fixed = [lift(0, 1 << qubit) for qubit in qubits]
    for product in products:
        if (value := encoding.restrict(product).as_scalar()) is not None:
            fixed.append(_to_dense(product, wires) / approximate(value))
    projector = functools.reduce(np.matmul, [np.eye(2**wires) + each for each in fixed])
    states = projector[:, [np.argmax(abs(np.diag(projector)))]]
    for qubit in reversed(qubits):
        states = np.hstack([states, lift(1 << qubit, 0) @ states])
    return np.asarray(states / np.linalg.norm(states[:, 0]))


def _assign_values(claim: Claim, point: Point) -> tuple[Expression, Expression]:
    facts = merge_facts([claim.left.facts, claim.right.facts])
    if facts.measures or any(variable.is_outcome for variable in facts.variables):
        raise SkipError("it involves a measurement")
    if claim.left.facts.names_gate:
        raise SkipError("its left side names a logical gate, so it is no sequence of pulses")
    for nonzero in claim.nonzero:
        if nonzero.facts.variables <= facts.variables & point.keys():
            value = expand(assign(nonzero, point)).as_scalar()
            if value is not None and is_zero(value):
                raise SkipError(f"it assumes that {nonzero!r} is not 0, and these values make it 0")
    return assign(claim.left, point), assign(claim.right, point)


def _list_pulses(left: Expression, right: Expression, wires: int) -> Complexes:
    unset = sorted(left.facts.variables | right.facts.variables)
    # Values are asked for only if ordinary ones would make it a sequence.
    trial = {symbol: rational(Fraction(3 + place**2, 7)) for place, symbol in enumerate(unset)}
    try:
        word = as_word(left) or as_word(assign(left, trial))
    except ZeroDivisionError:
        raise SkipError(_ask_for_values(unset)) from None
    if word is None or not word.pulses or is_zero(word.scalar):
        raise SkipError("its left side is no sequence of pulses")
    if unset:
        raise SkipError(_ask_for_values(unset))
    if wires > MAX_WIRES:
        raise SkipError(f"a simulation has {MAX_WIRES} wires at most, got {wires}")
    if len(word.pulses) > MAX_PULSES:
        raise SkipError(f"a schedule has {MAX_PULSES} pulses at most, got {len(word.pulses)}")
    vectors = np.zeros((len(word.pulses), 2 * wires), complex)
    for vector, pulse in zip(vectors, reversed(word.pulses), strict=True):
        for (index,), coefficient in pulse.value.terms.items():
            vector[index] = approximate(coefficient).real
        vector *= np.sign(vector[np.flatnonzero(vector)[0]].real)  # −h is the same pulse as h.
    return vectors + 0


def _ask_for_values(variables: Iterable[Variable]) -> str:
    names = [variable.name for variable in variables]
    return f"it needs a value for {', '.join(names)}, such as --set {names[0]}=pi/3"


def _to_dense(operator: MajoranaSum, wires: int) -> Complexes:
    majoranas, total = build_majoranas(wires), np.zeros((2**wires, 2**wires), complex)
    for term, coefficient in operator.terms.items():
        start = approximate(coefficient) * np.eye(2**wires)
        total += functools.reduce(np.matmul, majoranas[list(term)], start)
    return total


def _keeps(operator: Complexes, code: Complexes) -> bool:
    images = operator @ code
    return bool(abs(images - code @ (code.conj().T @ images)).max() < _ROUNDING)
