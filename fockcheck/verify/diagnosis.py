"""Plain words for a verdict: what a sequence really is. Each line rests on an exact test."""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Gate, Leaf, Pulse
from fockcheck.algebra.paulis import set_bits
from fockcheck.algebra.rewriting import factors_of
from fockcheck.algebra.scalars.elementary import power, squared_modulus
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.limits import attempt
from fockcheck.verify.naming import name_gate
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.statement import Side, Statement

MOST_TERMS_SHOWN = 6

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


def leaves_code_space(statement: Statement, left: Side, right: Side) -> bool:
    """Whether the left side certainly does, for some values of the symbols."""
    domain = statement.domain(statement.facts_with(left, right))
    return any(map(domain.has_nonzero, statement.space.leak(left.operator).terms.values()))


def describe_exit(written: Expression, side: Side, code: Encoding, domain: Domain) -> str | None:
    """Why a side, restricted to the code, leaves the code space, if it certainly does."""
    leak = code.leak(side.operator)
    syndromes: set[int] = set()
    for (x, _), c in leak.terms.items():
        if x >> code.qubits not in syndromes and domain.has_nonzero(c):
            syndromes.add(x >> code.qubits)
    if not syndromes:
        return None
    is_odd = all(len(term) % 2 for term in side.physical.terms)
    if code.name != "custom" and is_odd and all(map(_is_pulse_or_even, factors_of(written))):
        return "leaves the code space: odd number of pulses"
    inside = [c for key, c in side.operator.terms.items() if key not in leak.terms]
    amount = ""
    if inside:
        amount = " in part" if any(map(domain.has_nonzero, inside)) else " at least in part"
    flipped = sorted({k + 1 for syndrome in syndromes for k in set_bits(syndrome)})
    numbers = ", ".join(map(str, flipped))
    what = {"parity": "the total parity", "tetron": f"the parity of tetron {numbers}"}
    return f"leaves the code space{amount}: it flips {what.get(code.name, f'stabilizer {numbers}')}"


def _is_pulse_or_even(factor: Expression) -> bool:
    is_even = isinstance(factor, Leaf) and not any(len(term) % 2 for term in factor.value.terms)
    return is_even or isinstance(factor, Pulse | Gate)


def diagnose_refutation(statement: Statement, left: Side, right: Side) -> Iterator[str]:
    """The most useful words come first, as the caller stops when the work limit is reached."""
    space, domain = statement.space, statement.domain(statement.facts_with(left, right))
    sides = [("left", statement.left, left), ("right", statement.right, right)]
    leaving = [side for side in sides if space.leak(side[2].operator).terms]
    for word, written, side in leaving:
        if text := describe_exit(written, side, space, domain):
            yield f"the {word} side {text}"
    if len(leaving) == 1 or left.strayed or right.strayed:
        return
    if statement.compares_numbers:
        yield f"the left side is {left.physical.text()}, and the right {right.physical.text()}"
        return
    ratio = find_ratio(left.operator, right.operator)
    if ratio is not None and statement.relation == "~":
        yield f"the scalar would be {scalar_text(ratio)}, which is not always finite and non-zero"
        return
    if ratio is not None:
        yield f"the sides differ only by the {describe_scalar(ratio, domain)}"
    on_wires = [side for side in sides if side[1].facts.last_wire]
    for word, _, side in [] if leaving else on_wires or sides[:1]:
        if text := _describe(side, statement):
            yield f"the {word} side {text}"
    if ratio is None and statement.relation == "==":
        yield f"left - right = {_remainder(space, left, right)}"


def _remainder(space: Encoding, left: Side, right: Side) -> str:
    difference = left.operator - right.operator
    is_logical = not space.is_manifold and not space.leak(difference).terms
    return (difference if is_logical else space.lift(difference)).text(most=MOST_TERMS_SHOWN)


def _describe(side: Side, statement: Statement) -> str | None:
    if not statement.space.is_manifold:
        return f"is {name_gate(side.operator) or side.operator.text(most=MOST_TERMS_SHOWN)}"
    code, parts = statement.code, []
    if len(side.physical.terms) <= MOST_TERMS_SHOWN:
        parts.append(f"is {side.physical.text()}")
    if side.physical.as_scalar() is None:
        if len(side.operator.terms) == 1:
            parts.append(f"that is {side.operator.text('w')}")
        if code.qubits and code.keeps_code_space(side.physical):
            name = name_gate(code.restrict(side.physical))
            parts += [f"on the code space {'it ' * bool(parts)}is {name}"] if name else []
    return "; ".join(parts) or None
