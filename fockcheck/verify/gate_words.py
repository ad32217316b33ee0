"""A product of many logical gates as a product of pulses, so that it is never multiplied out."""

from __future__ import annotations

import math

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, expand
from fockcheck.algebra.expression import Expression, Gate, Leaf, leaf
from fockcheck.algebra.majoranas import constant
from fockcheck.algebra.operations import multiply
from fockcheck.algebra.operators import normalised_pulse
from fockcheck.algebra.rewriting import factors_of, replace_parts
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.algebra.sequences.reflections import fewest_reflections
from fockcheck.algebra.sequences.rotations import OutOfReachError, find_rotations
from fockcheck.algebra.sequences.words import Word, as_word
from fockcheck.verify.proportion import find_ratio

_MOST_CHEAP_TERMS = 256


def gates_as_word(side: Expression, code: Encoding) -> Word | None:
    """For a large product of gates and numbers alone: a word that equals it on the code space."""
    if not side.facts.names_gate or 4**code.qubits <= _MOST_CHEAP_TERMS:
        return None
    factors = factors_of(side)
    gates = [factor for factor in factors if isinstance(factor, Gate)]
    numbers = [f for f in factors if isinstance(f, Leaf) and f.value.as_scalar() is not None]
    is_cheap = math.prod(len(gate.logical.terms) for gate in gates) <= _MOST_CHEAP_TERMS
    if is_cheap or len(gates) + len(numbers) < len(factors):
        return None
    pulses: dict[Expression, Expression] = {}
    for gate in gates:
        if (found := _pulses_for(gate, code)) is None:
            return None
        pulses[gate] = found
    return as_word(replace_parts(side, pulses), wires=code.wires)


def _pulses_for(gate: Gate, code: Encoding) -> Expression | None:
    """Found by synthesis, and then confirmed by multiplying out."""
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
