"""The short name of a logical gate, such as `Z[1]·Z[2]` or `RZ(theta)[1]`, confirmed exactly.

The operator is split into blocks that act on separate qubits. Each block is named as a product of
named gates, as a rotation about a Pauli string, or as a named gate with one such rotation.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from fockcheck.algebra.paulis import POWERS_OF_I, PauliSum, multiply_sums
from fockcheck.algebra.scalars.elementary import cos, exponent_of, sin
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, PI, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import exact_quotient, polar_form, simplify
from fockcheck.algebra.scalars.substitution import substitute
from fockcheck.algebra.scalars.vanishing import is_phase
from fockcheck.limits import LimitError
from fockcheck.verify.gate_search import SEARCH_RADII, float_matrix, guess_product
from fockcheck.verify.proportion import find_ratio

_MOST_QUBITS_TO_PAIR = 12  # A choice, as the pairs to try grow with the square of the qubits.
_MOST_GATES_BEFORE_ROTATION = 2  # A longer product is given as a rotation, if it is one.

_CONTROLLED_GATES = ("CX", "CY", "CZ")
_PHASE_GATES = ("Z", "S", "Sdg", "T", "Tdg")


class Factor(NamedTuple):
    """One gate of a name. If `qubits` is empty, `name` already holds them."""

    name: str
    qubits: tuple[int, ...]
    operator: PauliSum

    def __str__(self) -> str:
        return f"{self.name}[{','.join(map(str, self.qubits))}]" if self.qubits else self.name


class GateName(NamedTuple):
    """The operator is `scalar` times the product of `factors`."""

    factors: tuple[Factor, ...]
    scalar: Scalar

    def product(self, times: str = "·") -> str:
        return times.join(map(str, self.factors)) or "1"

    def __str__(self) -> str:
        text = self.product() if self.factors else "the identity"
        if len(self.factors) == 2 and self.factors[0].name in _CONTROLLED_GATES:
            gate, extra = self.factors
            if extra.qubits == gate.qubits[:1] and extra.name in _PHASE_GATES:
                text += f" ({gate.name}, with {extra.name} on the control)"
        return text if self.scalar == ONE else f"{text}, times {scalar_text(self.scalar)}"


def name_gate(operator: PauliSum) -> GateName | None:
    """A name with its scalar, for which equality is proved; None if none is found."""
    if not operator.terms:
        return None
    factors: list[Factor] = []
    for block in sorted(_tensor_factors(operator), key=PauliSum.qubits):
        if (names := _name_block(block)) is None:
            return None
        factors += names
    named = multiply_sums(factor.operator for factor in factors)
    scalar = simplify(named.overlap(operator))
    return None if (operator - named.scaled(scalar)).terms else GateName(tuple(factors), scalar)


def _tensor_factors(operator: PauliSum) -> Iterator[PauliSum]:
    """Peel off qubits, then pairs, on which the operator acts by itself."""
    for size in (1, 2):
        qubits = operator.qubits()
        if size == 2 and len(qubits) > _MOST_QUBITS_TO_PAIR:
            break
        for block in itertools.combinations(qubits, size):
            if set(block) < set(operator.qubits()):
                mask = sum(1 << (qubit - 1) for qubit in block)
                inside = _cut_to_qubits(operator, mask)
                outside = _cut_to_qubits(operator, ~mask)
                has_all_pairs = len(inside.terms) * len(outside.terms) == len(operator.terms)
                if has_all_pairs and find_ratio(inside * outside, operator) is not None:
                    yield inside
                    operator = outside
    if operator.qubits():
        yield operator


def _cut_to_qubits(operator: PauliSum, mask: int) -> PauliSum:
    """A multiple of A, if the operator is A ⊗ B with A on the qubits of the mask.

    It keeps the terms that agree with the first one on the other qubits, and drops those qubits.
    """
    first_x, first_z = min(operator.terms)
    return PauliSum(
        ((x & mask, z & mask), c)
        for (x, z), c in operator.terms.items()
        if not ((x ^ first_x) | (z ^ first_z)) & ~mask
    )


def _name_block(block: PauliSum) -> list[Factor] | None:
    product = _name_product(block)
    rotation = _name_rotation(block)
    if rotation is not None and (product is None or len(product) > _MOST_GATES_BEFORE_ROTATION):
        return [rotation]
    return _name_rotated_gate(block) if product is None else product


def _name_product(block: PauliSum) -> list[Factor] | None:
    qubits = block.qubits()
    if any(c.variables() for c in block.terms.values()):
        # The symbols may be in a common factor alone.
        pivot = block.terms[min(block.terms)]
        ratios = [(key, exact_quotient(c, pivot)) for key, c in block.terms.items()]
        constants = [(key, c) for key, c in ratios if c is not None and not c.variables()]
        return _name_product(PauliSum(constants)) if len(constants) == len(ratios) else None
    if len(qubits) not in SEARCH_RADII:
        return None if qubits else []
    try:
        guess = guess_product(float_matrix(block, qubits))
    except LimitError:
        return None
    if guess is None:
        return None
    gates = [gate.moved_to(qubits) for gate in guess]
    return [Factor(gate.family.name, gate.qubits, gate.operator()) for gate in gates]


def _name_rotation(block: PauliSum) -> Factor | None:
    """α + β·P is a multiple of exp(−i·angle·P/2), where exp(i·angle) = (α − β)/(α + β)."""
    terms = block.hermitian_terms()
    if len(terms) != 2:
        return None
    (alpha, first_letters), (beta, letters) = terms
    if first_letters:  # The identity would have come first.
        return None
    angle = _find_angle(exact_quotient(alpha - beta, alpha + beta))
    if angle is None:
        return None
    # The rotation is cos(angle/2) − i·sin(angle/2)·P, and P is X^x·Z^z times i for each Y = i·X·Z.
    x, z = max(block.terms)
    y_count = (x & z).bit_count()
    sine = -IMAGINARY * sin(angle * HALF) * POWERS_OF_I[y_count % 4]
    operator = PauliSum([((0, 0), cos(angle * HALF)), ((x, z), sine)])
    if len(letters) == 1:
        ((letter, qubit),) = letters
        return Factor(f"R{letter}({scalar_text(angle)})", (qubit,), operator)
    axis = "*".join(f"{letter}[{qubit}]" for letter, qubit in letters)
    return Factor(f"exp(-I*({scalar_text(angle * HALF)})*{axis})", (), operator)


def _find_angle(phase: Scalar | None) -> Scalar | None:
    """θ with phase = exp(i·θ), if the phase is a root of unity times one exponential."""
    parts = {} if phase is None else phase.collect(is_phase)
    if len(parts) != 1:
        return None
    ((exponential, constant),) = parts.items()
    polar = None if constant.variables() else polar_form(constant)
    if polar is None:
        return None
    modulus, turns = polar
    if modulus != ONE:
        return None
    return PI * 2 * turns - IMAGINARY * exponent_of(exponential)


def _name_rotated_gate(block: PauliSum) -> list[Factor] | None:
    """A named gate, which is the block at zero symbols, with one rotation before or after it."""
    origin = {symbol: ZERO for c in block.terms.values() for symbol in c.variables()}
    try:
        fixed = block.map(lambda c: substitute(c, origin))
    except ArithmeticError:
        return None
    if not origin or (start := name_gate(fixed)) is None:
        return None
    if before := _name_rotation(fixed.adjoint() * block):
        return [*start.factors, before]
    after = _name_rotation(block * fixed.adjoint())
    return [after, *start.factors] if after else None
