"""The Pauli operator that would mend a branch. Each is proved to do so before it is named."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, multiply
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.elementary import squared_modulus
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import ONE, variables_of
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.language.expressions import read_back
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.sides import SideName, Sides
from fockcheck.verify.statement import Statement
from meanfield.support.errors import InputError

_MOST_CANDIDATES = 64  # A choice, to bound the work: each costs a product with the whole side.


def find_correction(statement: Statement, sides: Sides) -> str | None:
    """A Pauli operator, as text, that makes the branch hold if applied after its measuring side."""
    name = statement.measuring_side
    if name is None:
        return None
    actual = sides.pick(name).restricted
    wanted = sides.opposite(name).restricted
    for candidate in _propose_corrections(statement, actual, wanted):
        text = candidate.text()
        with suppress(InputError):
            correction = read_back(text, variables_of(candidate.terms.values()), statement.code)
            if _is_mended(statement, sides, name, correction):
                return text
    return None


def _propose_corrections(
    statement: Statement, actual: PauliSum, wanted: PauliSum
) -> Iterator[MajoranaSum | PauliSum]:
    """Pauli operators P for which P·actual is a multiple of `wanted`.

    Such a P permutes the Pauli strings, so it takes some term of `actual` to the first term of
    `wanted`. That leaves one candidate for each term.
    """
    space = statement.space
    if not wanted.terms or len(actual.terms) != len(wanted.terms):
        return
    on_wires = space.lift(actual)
    first_wanted = space.lift(PauliSum([(min(wanted.terms), ONE)]))
    # Only on the code space has a logical Pauli a meaning.
    is_logical = not (space.is_manifold or space.leak(actual).terms or space.leak(wanted).terms)
    for string in sorted(actual.terms)[:_MOST_CANDIDATES]:
        (term,) = (first_wanted * space.lift(PauliSum([(string, ONE)]))).terms
        correction = MajoranaSum({space.shortened(term): ONE})
        ratio = find_ratio(wanted, space.restrict(correction * on_wires))
        if ratio is None:
            continue
        if statement.relation == "==":
            # The correction must supply the ratio too, and can do so only if that is a phase.
            if denominators(ratio) or not is_zero(squared_modulus(ratio) - ONE):
                continue
            correction = correction.scaled(ratio)
        elif is_logical:
            # Any phase will do, so take the one that prints as a bare product of X, Y and Z.
            ((phase, _),) = space.restrict(correction).hermitian_terms()
            correction = correction.scaled(inverse(phase))
        yield space.restrict(correction) if is_logical else correction


def _is_mended(statement: Statement, sides: Sides, name: SideName, correction: Expression) -> bool:
    """Whether the statement is proved, with the correction applied after the side of that name."""
    claim = statement.with_side(name, multiply([correction, statement.written(name)]))
    side = sides.pick(name)
    on_wires = Expander(statement.code).expand(correction) * side.on_wires
    mended = side._replace(on_wires=on_wires, restricted=statement.space.restrict(on_wires))
    decision = decide_by_product(replace(claim, is_proof_only=True), sides.with_side(name, mended))
    return decision.status == "proved"
