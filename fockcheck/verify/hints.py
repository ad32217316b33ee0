"""Changes that would make a claim hold. Each is proved, as a claim, before it is printed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from fockcheck.algebra.assumptions import assumed_domain
from fockcheck.algebra.expression import (
    Braid,
    Expression,
    Gate,
    Product,
    as_expression,
    leaf,
)
from fockcheck.algebra.operations import multiply
from fockcheck.algebra.paulis import PauliSum, set_bits
from fockcheck.algebra.rewriting import in_time_order
from fockcheck.algebra.scalars.elementary import conjugate
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import Scalar, variables_of
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.language.expressions import read_back
from fockcheck.verify.branches import is_proved
from fockcheck.verify.statement import Side, Statement
from meanfield.support.errors import InputError

_WORDS = ("left", "right")


def find_hints(claim: Statement, sides: tuple[Side, Side] | None) -> Iterator[str]:
    """The usual slips of convention, for a refuted claim. `sides` are its own, multiplied out."""
    if claim.compares_numbers:
        return
    is_plain = not claim.facts.measures and not any(v.is_outcome for v in claim.facts.variables)
    if is_plain and not (claim.relation == "==" and is_proved(replace(claim, relation="~"))):
        yield from _inverse_or_conjugate(replace(claim, relation="~"), sides)
    if is_plain and sides is not None:
        yield from _reversed_qubits(claim, sides)
    for place in (1, 0):
        factors = _written_factors((claim.left, claim.right)[place])
        if len(factors) > 1 and is_proved(_with_side(claim, place, multiply(factors[::-1]))):
            yield (
                f"hint: it holds with the {_WORDS[place]} side's factors in reversed order; "
                "A * B is B then A"
            )
            return


def _with_side(claim: Statement, place: int, side: Expression) -> Statement:
    return replace(claim, right=side) if place else replace(claim, left=side)


def _inverse_or_conjugate(claim: Statement, sides: tuple[Side, Side] | None) -> Iterator[str]:
    if is_proved(replace(claim, left=claim.left.then(claim.right), right=as_expression(1))):
        yield "hint: the left side is the inverse of the right, up to a scalar"
    if sides is not None and _has_matrix(sides[1], claim):
        conjugated = claim.space.lift(sides[1].operator.map(conjugate))
        if is_proved(replace(claim, right=leaf(conjugated, sides[1].facts._replace(last_qubit=0)))):
            yield "hint: the left side is the complex conjugate of the right, up to a scalar"


def _has_matrix(side: Side, claim: Statement) -> bool:
    return not side.strayed and not claim.space.leak(side.operator).terms


def _reversed_qubits(claim: Statement, sides: tuple[Side, Side]) -> Iterator[str]:
    for place in (1, 0):
        side, written = sides[place], (claim.left, claim.right)[place]
        if written.facts.last_wire or not written.facts.names_gate:
            continue
        every = tuple(range(1, claim.space.qubits + 1))
        for qubits in dict.fromkeys([tuple(side.operator.qubits()), every]):
            mirrored = Gate(side.facts, "mirrored", _mirrored(side.operator, qubits))
            if len(qubits) > 1 and is_proved(_with_side(claim, place, mirrored)):
                new, old = (", ".join(map(str, order)) for order in (qubits[::-1], qubits))
                yield (
                    f"hint: it holds with the {_WORDS[place]} side's qubits in reversed order "
                    f"({new} for {old}); qubit 1 is most significant"
                )
                return


def _mirrored(operator: PauliSum, qubits: tuple[int, ...]) -> PauliSum:
    partner = {qubit - 1: other - 1 for qubit, other in zip(qubits, qubits[::-1], strict=True)}

    def mirror(mask: int) -> int:
        return sum(1 << partner[bit] for bit in set_bits(mask))

    return PauliSum(((mirror(x), mirror(z)), c) for (x, z), c in operator.terms.items())


def _written_factors(side: Expression) -> list[Expression]:
    """In operator order. Python keeps no brackets, so there every product is opened."""

    def is_made_in_python(part: Expression) -> bool:
        return isinstance(part, Product) and part.written is None and not isinstance(part, Braid)

    if isinstance(side, Product) and side.written is not None:
        return list(side.written)
    return list(in_time_order(side, is_made_in_python))[::-1]


def suggest_assumption(claim: Statement, needs: Iterable[Scalar]) -> Iterator[str]:
    """The `assume` that would turn an undecided claim into a proved one, if there is one."""
    factors: list[Scalar] = []
    for need in dict.fromkeys(needs):
        if not never_zero(need, [*claim.assumed.nonzero, *factors], claim.facts.forms):
            factors.append(need)
    if not factors:
        return
    texts = list(map(scalar_text, factors))
    written = texts[0] if len(texts) == 1 else " * ".join(f"({text})" for text in texts)
    try:
        added = assumed_domain([read_back(written, variables_of(factors), claim.code)])
    except InputError:
        return
    assumed = claim.assumed.intersection(added)
    if assumed.has_nonzero() and is_proved(replace(claim, assumed=assumed)):
        yield f"it holds elsewhere; to say so, write above it: assume {written} != 0"
