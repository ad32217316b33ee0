"""Which branches of a measuring sequence can occur, and which Pauli operator would mend one."""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Measurement, Power, Product
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.elementary import Point
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.algebra.sequences.runs import shorten_runs
from fockcheck.limits import spend
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.statement import Statement

_MOST_CANDIDATES = 64


def can_occur(statement: Statement, point: Point) -> bool:
    """False only if a measurement itself annihilates every state that reaches it.

    A factor that is zero for any other reason is a fault of the sequence, not a missing branch.
    """
    sequence = statement.right if statement.measures_on_right else statement.left
    if not sequence.facts.measures:
        return True
    expander, so_far = Expander(statement.code), IDENTITY
    for step in _in_time_order(shorten_runs(assign(sequence, point), statement.code.wires)):
        if step.facts.names_gate and not statement.code.keeps_code_space(so_far):
            return True
        so_far = expander.expand(step) * so_far
        if expander.strayed or not statement.space.restrict(so_far).terms:
            return expander.strayed or not isinstance(step, Measurement)
    return True


def _in_time_order(sequence: Expression) -> Iterator[Expression]:
    spend(1)
    if sequence.facts.measures and isinstance(sequence, Product):
        for factor in reversed(sequence.operands):
            yield from _in_time_order(factor)
    elif sequence.facts.measures and isinstance(sequence, Power):
        for _ in range(sequence.exponent):
            yield from _in_time_order(sequence.operand)
    else:
        yield sequence


def find_correction(found: PauliSum, wanted: PauliSum, space: Encoding) -> str | None:
    """A Pauli operator P, as text of the language, with P·found proportional to wanted."""
    if not wanted.terms or len(found.terms) != len(wanted.terms):
        return None
    physical = space.lift(found)
    goal = space.lift(PauliSum([(min(wanted.terms), ONE)]))
    for key in sorted(found.terms)[:_MOST_CANDIDATES]:
        correction = (goal * space.lift(PauliSum([(key, ONE)]))).map(lambda _: ONE)
        if correction.as_scalar() is not None:
            continue
        if find_ratio(space.restrict(correction * physical), wanted) is not None:
            logical = space.restrict(correction)
            if space.is_manifold or space.leak(logical).terms:
                return MajoranaSum({space.shortened(*correction.terms): ONE}).text()
            ((_, letters),) = logical.hermitian_terms()
            return "*".join(f"{letter}[{qubit}]" for letter, qubit in letters) or None
    return None
