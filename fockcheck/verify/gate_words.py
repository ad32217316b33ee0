"""A product of many logical gates as a product of pulses, so that it is never multiplied out."""

from __future__ import annotations

import math

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, expand
from fockcheck.algebra.expression import Expression, Gate, Leaf, factors_of, leaf, multiply
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.operators import normalised_pulse
from fockcheck.algebra.rewriting import replace_parts
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.algebra.sequences.reflections import fewest_reflections
from fockcheck.algebra.sequences.rotations import OutOfReachError, find_rotations
from fockcheck.algebra.sequences.words import Word, as_word
from fockcheck.verify.proportion import find_ratio

# A choice: gates are simply multiplied out if that gives no more terms than four qubits have.
_MOST_CHEAP_TERMS = 4**4


def gates_as_word(side: Expression, code: Encoding) -> Word | None:
    """For a large product of gates and numbers alone: a word that equals it on the code space."""
    if not side.facts.names_gate or 4**code.qubits <= _MOST_CHEAP_TERMS:
        return None
    factors = factors_of(side)
    gates = [factor for factor in factors if isinstance(factor, Gate)]
    numbers = [factor for factor in factors if _is_number(factor)]
    is_cheap = math.prod(len(gate.logical.terms) for gate in gates) <= _MOST_CHEAP_TERMS
    if is_cheap or len(gates) + len(numbers) < len(factors):
        return None
    pulses: dict[Expression, Expression] = {}
    for gate in gates:
        if (found := _find_pulses(gate, code)) is None:
            return None
        pulses[gate] = found
    return as_word(replace_parts(side, pulses), wires=code.wires)


def _is_number(factor: Expression) -> bool:
    return isinstance(factor, Leaf) and factor.value.as_scalar() is not None


def _find_pulses(gate: Gate, code: Encoding) -> Expression | None:
    """A scalar times pulses that equal the gate: synthesized, then confirmed by multiplying out."""
    # Synthesis on the code space knows only the parity encoding. In any other, it is given an
    # operator on the wires that acts as the gate.
    on_code = code.name == "parity"
    target = gate if on_code else leaf(Expander(code).expand(gate))
    try:
        rotations = find_rotations(target, code, on_code=on_code)
    except OutOfReachError:
        return None
    normals = min(fewest_reflections(rotations), key=len)
    pulses = multiply([normalised_pulse(normal) for normal in normals])
    ratio = find_ratio(gate.logical, code.restrict(expand(pulses)))
    if ratio is None or pulses.facts.conditions or denominators(ratio):
        return None
    return multiply([leaf(constant(ratio)), pulses])
