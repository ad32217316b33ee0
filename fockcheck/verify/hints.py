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
    multiply,
)
from fockcheck.algebra.paulis import PauliSum, set_bits
from fockcheck.algebra.rewriting import in_time_order
from fockcheck.algebra.scalars.elementary import conjugate
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import Scalar, variables_of
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.language.expressions import read_back
from fockcheck.verify.branches import is_proved
from fockcheck.verify.sides import Side, SideName, Sides
from fockcheck.verify.statement import Statement
from meanfield.support.errors import InputError

# The target usually stands on the right, so a change to that side is suggested first.
_RIGHT_FIRST: tuple[SideName, ...] = ("right", "left")


def find_hints(claim: Statement, sides: Sides | None) -> Iterator[str]:
    """The usual slips of convention, for a refuted claim. `sides` are its own, multiplied out."""
    if claim.compares_numbers:
        return
    has_outcomes = any(variable.is_outcome for variable in claim.facts.variables)
    if not claim.facts.measures and not has_outcomes:
        up_to_scalar = replace(claim, relation="~")
        lacks_only_scalar = claim.relation == "==" and is_proved(up_to_scalar)
        if not lacks_only_scalar:
            yield from _try_inverse(up_to_scalar)
            if sides is not None:
                yield from _try_conjugate(up_to_scalar, sides.right)
        if sides is not None:
            yield from _try_reversed_qubits(claim, sides)
    yield from _try_reversed_factors(claim)


def _try_inverse(claim: Statement) -> Iterator[str]:
    if is_proved(replace(claim, left=claim.left.then(claim.right), right=as_expression(1))):
        yield "hint: the left side is the inverse of the right, up to a scalar"


def _try_conjugate(claim: Statement, right: Side) -> Iterator[str]:
    if right.strayed or right.leaves(claim.space):  # Then it has no matrix on the space.
        return
    # X and Z are real matrices, so only the coefficients are conjugated.
    on_wires = claim.space.lift(right.restricted.map(conjugate))
    facts_without_gates = right.facts._replace(last_qubit=0)
    if is_proved(replace(claim, right=leaf(on_wires, facts_without_gates))):
        yield "hint: the left side is the complex conjugate of the right, up to a scalar"


def _try_reversed_qubits(claim: Statement, sides: Sides) -> Iterator[str]:
    """For a side of gates alone: reverse the qubits that it acts on, or else all the qubits."""
    all_qubits = tuple(range(1, claim.space.qubits + 1))
    for name in _RIGHT_FIRST:
        facts = claim.written(name).facts
        if facts.last_wire or not facts.names_gate:
            continue
        side = sides.pick(name)
        own_qubits = tuple(side.restricted.qubits())
        for qubits in dict.fromkeys([own_qubits, all_qubits]):
            mirrored = Gate(side.facts, "mirrored", _reverse_qubits(side.restricted, qubits))
            if len(qubits) > 1 and is_proved(claim.with_side(name, mirrored)):
                old_order = ", ".join(map(str, qubits))
                new_order = ", ".join(map(str, reversed(qubits)))
                yield (
                    f"hint: it holds with the {name} side's qubits in reversed order "
                    f"({new_order} for {old_order}); qubit 1 is most significant"
                )
                return


def _reverse_qubits(operator: PauliSum, qubits: tuple[int, ...]) -> PauliSum:
    """`qubits` must hold all those on which the operator acts."""
    partner = {qubit - 1: other - 1 for qubit, other in zip(qubits, qubits[::-1], strict=True)}

    def mirror(mask: int) -> int:
        return sum(1 << partner[bit] for bit in set_bits(mask))

    return PauliSum(((mirror(x), mirror(z)), c) for (x, z), c in operator.terms.items())


def _try_reversed_factors(claim: Statement) -> Iterator[str]:
    for name in _RIGHT_FIRST:
        factors = _written_factors(claim.written(name))
        if len(factors) > 1 and is_proved(claim.with_side(name, multiply(factors[::-1]))):
            yield (
                f"hint: it holds with the {name} side's factors in reversed order; "
                "A * B is B then A"
            )
            return


def _written_factors(side: Expression) -> list[Expression]:
    """In operator order. Python keeps no brackets, so there every product is opened."""

    def is_made_in_python(part: Expression) -> bool:
        return isinstance(part, Product) and part.written is None and not isinstance(part, Braid)

    if isinstance(side, Product) and side.written is not None:
        return list(side.written)
    return list(in_time_order(side, is_made_in_python))[::-1]


def suggest_assumption(claim: Statement, needed_nonzero: Iterable[Scalar]) -> Iterator[str]:
    """The `assume` that would turn an undecided claim into a proved one, if there is one."""
    factors: list[Scalar] = []
    for number in dict.fromkeys(needed_nonzero):
        # One that follows from the assumptions and the earlier factors need not be written.
        if not never_zero(number, [*claim.assumed.nonzero, *factors], claim.facts.forms):
            factors.append(number)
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
