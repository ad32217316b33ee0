"""Plain words for a verdict: what a sequence really is, and which slip would explain it."""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, Product
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum, set_bits
from fockcheck.algebra.scalars.elementary import conjugate, power, squared_modulus
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import HALF, ONE, Scalar
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.zero import is_zero
from fockcheck.verify.naming import name_gate
from fockcheck.verify.proportion import find_ratio, find_safe_ratio
from fockcheck.verify.statement import Side, Statement, multiply_out

MOST_TERMS_SHOWN = 6


def describe_scalar(scalar: Scalar) -> str:
    """Tell a phase, which no experiment sees, from a missing normalisation."""
    if is_zero(scalar - ONE):
        return "scalar 1: the sides are equal"
    square = simplify(squared_modulus(scalar))
    if is_zero(square - ONE):
        return f"scalar {scalar_text(scalar)}: a phase"
    size = scalar_text(power(square, HALF, nonnegative=True))
    return f"scalar {scalar_text(scalar)}: not a phase; a normalisation by {size} is missing"


def describe_exit(physical: MajoranaSum, code: Encoding) -> str | None:
    """Why an operator leaves the code space, if it does."""
    restricted = code.restrict(physical)
    leak = code.leak(restricted)
    if not leak.terms:
        return None
    if code.name != "custom" and all(len(term) % 2 for term in physical.terms):
        return "leaves the code space: odd number of pulses"
    amount = "" if len(leak.terms) == len(restricted.terms) else " in part"
    flipped = sorted({k + 1 for x, _ in leak.terms for k in set_bits(x >> code.qubits)})
    numbers = ", ".join(map(str, flipped))
    what = {"parity": "the total parity", "tetron": f"the parity of tetron {numbers}"}
    return f"leaves the code space{amount}: it flips {what.get(code.name, f'stabilizer {numbers}')}"


def diagnose_refutation(statement: Statement, left: Side, right: Side) -> Iterator[str]:
    """The most useful words come first, as the caller stops when the work limit is reached."""
    sides = [("left", statement.left, left), ("right", statement.right, right)]
    if not statement.space.is_manifold:
        exits = [(word, describe_exit(side.physical, statement.code)) for word, _, side in sides]
        if any(text for _, text in exits):
            yield from (f"the {word} side {text}" for word, text in exits if text)
            return
    if statement.compares_numbers:
        yield f"the left side is {left.physical.text()}, and the right {right.physical.text()}"
        return
    ratio = find_ratio(left.operator, right.operator)
    if ratio is not None and statement.relation == "~":
        yield f"the scalar would be {scalar_text(ratio)}, which is not always finite and non-zero"
        return
    if ratio is not None:
        yield f"the sides differ only by the {describe_scalar(ratio)}"
    for word, _, side in [side for side in sides if side[1].facts.last_wire] or sides[:1]:
        if text := _describe(side, statement):
            yield f"the {word} side {text}"
    if ratio is None:
        if statement.relation == "==":
            yield f"left - right = {_remainder(statement, left, right)}"
        yield from _slips(statement, left.operator, right.operator)


def _remainder(statement: Statement, left: Side, right: Side) -> str:
    if statement.space.is_manifold:
        return (left.physical - right.physical).text(most=MOST_TERMS_SHOWN)
    return (left.operator - right.operator).text(most=MOST_TERMS_SHOWN)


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


def _slips(statement: Statement, a: PauliSum, b: PauliSum) -> Iterator[str]:
    def is_left(candidate: PauliSum) -> bool:
        return bool(a.terms) and find_safe_ratio(a, candidate) is not None

    if is_left(b.adjoint()) and b.gram_scalar() is not None:
        yield "hint: the left side is the inverse of the right, up to a scalar"
    if is_left(b.map(conjugate)):
        yield "hint: the left side is the complex conjugate of the right, up to a scalar"
    every = list(range(1, statement.space.qubits + 1))
    if any(is_left(_mirrored(b, qubits)) for qubits in (b.qubits(), every)):
        yield "hint: it holds with the qubits in reversed order; qubit 1 is most significant"
    for expression, other in ((statement.right, a), (statement.left, b)):
        if _reversal_gives(expression, other, statement):
            yield "hint: it holds with the factors in reversed order; A * B is B then A"
            break


def _mirrored(operator: PauliSum, qubits: list[int]) -> PauliSum:
    partner = {qubit - 1: other - 1 for qubit, other in zip(qubits, qubits[::-1], strict=True)}

    def mirror(mask: int) -> int:
        return sum(1 << partner[bit] for bit in set_bits(mask))

    return PauliSum(((mirror(x), mirror(z)), c) for (x, z), c in operator.terms.items())


def _reversal_gives(expression: Expression, other: PauliSum, statement: Statement) -> bool:
    if not isinstance(expression, Product) or not other.terms:
        return False
    backwards = Product(expression.facts, expression.operands[::-1])
    side = multiply_out(backwards, statement.code, statement.space)
    return find_safe_ratio(side.operator, other) is not None
