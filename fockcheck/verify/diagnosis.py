"""Plain words for a verdict: what a sequence really is. Each line rests on an exact test."""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Gate, Leaf, Pulse, factors_of
from fockcheck.algebra.paulis import set_bits
from fockcheck.algebra.scalars.elementary import power, squared_modulus
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.limits import attempt
from fockcheck.verify.naming import name_gate
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.sides import SIDE_NAMES, Side, Sides
from fockcheck.verify.statement import Statement

# Choices of how much is worth showing, and of how long to try for it.
_MOST_TERMS_SHOWN = 6
_STEPS_FOR_MODULUS = 50_000


def describe_scalar(scalar: Scalar, domain: Domain) -> str:
    """Tell a phase, which no experiment sees, from a missing normalisation."""
    if is_zero(scalar - ONE):
        return "scalar 1: the sides are equal"
    text = f"scalar {scalar_text(scalar)}"
    with attempt(_STEPS_FOR_MODULUS):
        square = simplify(squared_modulus(scalar))
        if is_zero(square - ONE):
            return f"{text}: a phase"
        if domain.has_nonzero(square - ONE):
            size = scalar_text(power(square, HALF, nonnegative=True))
            return f"{text}: not a phase; a normalisation by {size} is missing"
    return text


def leaves_code_space(statement: Statement, sides: Sides) -> bool:
    """Whether the left side certainly does, for some values of the symbols."""
    domain = statement.defined_domain(statement.facts_with(*sides))
    return any(map(domain.has_nonzero, statement.space.leak(sides.left.restricted).terms.values()))


def describe_exit(written: Expression, side: Side, code: Encoding, domain: Domain) -> str | None:
    """Why a side, restricted to the code, leaves the code space, if it certainly does."""
    leak = code.leak(side.restricted)
    syndromes: set[int] = set()
    for (x, _), c in leak.terms.items():
        syndrome = x >> code.qubits
        if syndrome not in syndromes and domain.has_nonzero(c):
            syndromes.add(syndrome)
    if not syndromes:
        return None
    is_odd = all(len(term) % 2 for term in side.on_wires.terms)
    if code.name != "custom" and is_odd and all(map(_is_pulse_or_even, factors_of(written))):
        return "leaves the code space: odd number of pulses"
    staying = [c for string, c in side.restricted.terms.items() if string not in leak.terms]
    if not staying:
        extent = ""
    elif any(map(domain.has_nonzero, staying)):
        extent = " in part"
    else:  # The terms that stay may be zero in disguise.
        extent = " at least in part"
    return f"leaves the code space{extent}: it flips {_name_stabilizers(syndromes, code)}"


def _is_pulse_or_even(factor: Expression) -> bool:
    is_even = isinstance(factor, Leaf) and not any(len(term) % 2 for term in factor.value.terms)
    return is_even or isinstance(factor, Pulse | Gate)


def _name_stabilizers(syndromes: set[int], code: Encoding) -> str:
    """Those that any of the syndromes flips. Bit k of a syndrome is stabilizer k + 1."""
    if code.name == "parity":
        return "the total parity"
    flipped = sorted({bit + 1 for syndrome in syndromes for bit in set_bits(syndrome)})
    numbers = ", ".join(map(str, flipped))
    return f"the parity of tetron {numbers}" if code.name == "tetron" else f"stabilizer {numbers}"


def diagnose_refutation(statement: Statement, sides: Sides) -> Iterator[str]:
    """The most useful words come first, as the caller stops when the work limit is reached."""
    left, right = sides
    space = statement.space
    domain = statement.defined_domain(statement.facts_with(*sides))
    leaving = [name for name in SIDE_NAMES if sides.pick(name).leaves(space)]
    for name in leaving:
        if text := describe_exit(statement.written(name), sides.pick(name), space, domain):
            yield f"the {name} side {text}"
    if len(leaving) == 1 or left.strayed or right.strayed:
        return
    if statement.compares_numbers:
        yield f"the left side is {left.on_wires.text()}, and the right {right.on_wires.text()}"
        return
    ratio = find_ratio(left.restricted, right.restricted)
    if ratio is not None and statement.relation == "~":
        yield f"the scalar would be {scalar_text(ratio)}, which is not always finite and non-zero"
        return
    if ratio is not None:
        yield f"the sides differ only by the {describe_scalar(ratio, domain)}"
    if not leaving:
        # A side that is written in gates alone is usually the target, and needs no description.
        naming_wires = [name for name in SIDE_NAMES if statement.written(name).facts.last_wire]
        for name in naming_wires or ["left"]:
            if text := _describe_side(sides.pick(name), statement):
                yield f"the {name} side {text}"
    if ratio is None and statement.relation == "==":
        yield f"left - right = {_difference_text(sides, space)}"


def _difference_text(sides: Sides, space: Encoding) -> str:
    """In logical gates if it keeps to the code space, and otherwise in Majoranas."""
    difference = sides.left.restricted - sides.right.restricted
    is_logical = not space.is_manifold and not space.leak(difference).terms
    return (difference if is_logical else space.lift(difference)).text(most=_MOST_TERMS_SHOWN)


def _describe_side(side: Side, statement: Statement) -> str | None:
    if not statement.space.is_manifold:
        return f"is {name_gate(side.restricted) or side.restricted.text(most=_MOST_TERMS_SHOWN)}"
    clauses = []
    if len(side.on_wires.terms) <= _MOST_TERMS_SHOWN:
        clauses.append(f"is {side.on_wires.text()}")
    if side.on_wires.as_scalar() is None:
        if len(side.restricted.terms) == 1:
            clauses.append(f"that is {side.restricted.text('w')}")
        code = statement.code
        is_gate = code.qubits and code.keeps_code_space(side.on_wires)
        if is_gate and (name := name_gate(code.restrict(side.on_wires))):
            verb = "it is" if clauses else "is"
            clauses.append(f"on the code space {verb} {name}")
    return "; ".join(clauses) or None
