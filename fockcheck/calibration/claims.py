"""A claim in floating point: its pulses, the states on which it is scored, and its gate."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, expand
from fockcheck.algebra.expression import Expression, Operand, as_expression, merge_facts
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.elementary import is_real
from fockcheck.algebra.scalars.enclosure import approximate
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import rational
from fockcheck.algebra.scalars.substitution import Point
from fockcheck.algebra.sequences.words import as_word
from fockcheck.calibration.dense import build_code, to_dense
from fockcheck.engines.channel import MAX_WIRES, build_majoranas
from fockcheck.language.claim import Claim
from fockcheck.language.expressions import parse_expression
from fockcheck.language.program import Program
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from meanfield.support.arrays import Complexes
from meanfield.support.checks import check_real, suggest
from meanfield.support.errors import InputError, Location

MAX_PULSES = 200

_ROUNDING = 1e-9  # Two matrices of order 1 that differ by less count as equal.


class SkipError(Exception):
    """A claim that cannot be simulated. The message is the reason."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """A sequence to calibrate, and the gate against which to score it.

    Attributes:
        name: That of the claim.
        expected: False for a `refute` line.
        pulses: A unit vector over L_1, R_1, L_2, … for each pulse, in time order.
        space: "code" or "manifold": the states on which it is scored.
        inputs: Orthonormal columns that span that space.
        claimed: Their images under the claim's right side.
        ideal: Their images under perfect pulses.
    """

    name: str
    expected: bool
    pulses: Complexes
    space: str
    inputs: Complexes
    claimed: Complexes
    ideal: Complexes

    @property
    def wires(self) -> int:
        return len(self.pulses[0]) // 2

    @property
    def ideal_fidelity(self) -> float:
        return float(abs(np.vdot(self.claimed, self.ideal) / self.inputs.shape[1]) ** 2)


class Reading(NamedTuple):
    """A task for each claim that can be simulated, and the name and reason of the rest."""

    tasks: list[Task]
    skipped: list[tuple[str, str]]


def read_claims(
    program: Program, names: Collection[str], values: Mapping[str, Operand | str]
) -> Reading:
    """The claims with these names, or all if none is named, at these values of the symbols."""
    point = read_values(program, values)
    reading = Reading(tasks=[], skipped=[])
    for claim in _choose_claims(program, names):
        try:
            reading.tasks.append(read_claim(claim, program.encoding, point))
        except SkipError as reason:
            reading.skipped.append((claim.name, str(reason)))
    return reading


def _choose_claims(program: Program, names: Collection[str]) -> list[Claim]:
    known = [claim.name for claim in program.claims]
    if not known:
        remedy = "Add one; `fockcheck new` writes an example."
        raise InputError("there is no claim", remedy, Location(program.file))
    for name in names:
        if name not in known:
            raise InputError(f"{program.file} has no claim {name!r}", suggest(name, known))
    return [claim for claim in program.claims if not names or claim.name in names]


def read_values(program: Program, values: Mapping[str, Operand | str]) -> Point:
    """The value of each symbol named: an exact number, a float, or text such as "pi/3"."""
    symbols = {
        name: variable
        for name, definition in program.definitions.items()
        for variable in definition.facts.variables
        if variable.name == name and not variable.is_outcome
    }
    return assign_symbols(symbols, values, owner=program.file)


def assign_symbols(
    symbols: Mapping[str, Variable], values: Mapping[str, Operand | str], *, owner: str
) -> Point:
    """The exact value of each symbol named. `owner` is what has the symbols, for a message."""
    point = {}
    for name, value in values.items():
        if name not in symbols:
            remedy = suggest(name, symbols) if symbols else "It declares none: leave the value out."
            raise InputError(f"{owner} has no symbol {name!r}", remedy)
        number = _read_value(name, value)
        with work_limit(DEFAULT_MAX_STEPS):
            is_constant = not (number.facts.variables or number.facts.names_gate)
            scalar = expand(number).as_scalar() if is_constant else None
            if scalar is None or not is_real(scalar):
                cause = f"the value of {name} must be a real number, got {value!r}"
                raise InputError(cause, f"Write {name}=0.3 or {name}=pi/3.")
        point[symbols[name]] = scalar
    return point


def _read_value(name: str, value: Operand | str) -> Expression:
    """Exact numbers stay exact, and a float is the decimal that it prints as."""
    if isinstance(value, bool | float | Decimal | np.number | np.bool_ | np.ndarray):
        value = np.format_float_positional(check_real(name, value))
    if isinstance(value, str):
        value, _ = parse_expression(value, wires=1)
    return as_expression(value)


def read_claim(claim: Claim, encoding: Encoding, point: Point) -> Task:
    """Raises `SkipError` unless the claim sets a sequence of pulses against a gate."""
    try:
        with work_limit(DEFAULT_MAX_STEPS):
            left, right = _assign_values(claim, point)
            pulses = _list_pulses(left, right, encoding.wires)
            expander = Expander(encoding)
            gate = to_dense(expander.expand(right), encoding.wires)
            code = build_code(encoding)
    except ZeroDivisionError:
        raise SkipError("these values divide by zero, or make a pulse vanish") from None
    except InputError as error:
        raise SkipError(error.cause) from None
    factors = np.tensordot(pulses, build_majoranas(encoding.wires), 1)
    sequence = functools.reduce(np.matmul, factors[::-1])
    # The right side may have any scale, and `_ROUNDING` is for matrices of order 1.
    gate /= abs(gate).max() or 1.0
    if right.facts.names_gate and (expander.strayed or not _keeps(gate, code)):
        raise SkipError("its right side leaves the code space, so it is no logical gate")
    is_logical = encoding.qubits and _keeps(sequence, code) and _keeps(gate, code)
    space = "code" if right.facts.names_gate or is_logical else "manifold"
    inputs = code if space == "code" else np.eye(len(code), dtype=complex)
    return Task(
        name=claim.name,
        expected=claim.expected,
        pulses=pulses,
        space=space,
        inputs=inputs,
        claimed=_normalize(gate @ inputs),
        ideal=sequence @ inputs,
    )


def _normalize(images: Complexes) -> Complexes:
    """The images of orthonormal states under a multiple of a unitary, at unit length."""
    images = images / max(float(np.linalg.norm(images[:, 0])), _ROUNDING)
    if abs(images.conj().T @ images - np.eye(images.shape[1])).max() > _ROUNDING:
        raise SkipError("its right side is no multiple of a unitary, so it is no gate")
    return images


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
    # Values are asked for only if some would make it a sequence. These are arbitrary, and distinct.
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
        # −h is the same pulse as h, so the first entry is made positive.
        vector *= np.sign(vector[np.flatnonzero(vector)[0]].real)
    return vectors + 0  # Turns −0.0 into 0.0.


def _ask_for_values(variables: Iterable[Variable]) -> str:
    names = [variable.name for variable in variables]
    return f"it needs a value for {', '.join(names)}, such as --set {names[0]}=pi/3"


def _keeps(operator: Complexes, code: Complexes) -> bool:
    """Whether the operator takes the code space into itself."""
    images = operator @ code
    return bool(abs(images - code @ (code.conj().T @ images)).max() < _ROUNDING)
