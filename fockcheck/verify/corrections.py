"""The Pauli operator that would mend a branch. Each is proved to do so before it is named."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.operations import multiply
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.elementary import squared_modulus
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.ring import ONE, variables_of
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.language.expressions import read_back
from fockcheck.verify.by_product import decide_by_product
from fockcheck.verify.proportion import find_ratio
from fockcheck.verify.statement import Side, Statement
from meanfield.support.errors import InputError

_MOST_CANDIDATES = 64


def find_correction(statement: Statement, sides: tuple[Side, Side]) -> str | None:
    """A Pauli operator, as text, that makes the branch hold if applied after its measuring side."""
    if statement.measuring_side is None:
        return None
    found, wanted = sides[:: -1 if statement.measuring_side else 1]
    for candidate in _candidates(statement, found.operator, wanted.operator):
        text = candidate.text()
        with suppress(InputError):
            correction = read_back(text, variables_of(candidate.terms.values()), statement.code)
            if _mends(correction, statement, sides):
                return text
    return None


def _candidates(
    statement: Statement, found: PauliSum, wanted: PauliSum
) -> Iterator[MajoranaSum | PauliSum]:
    """Those that take some term of `found` to the first of `wanted`, and the rest along with it."""
    space = statement.space
    if not wanted.terms or len(found.terms) != len(wanted.terms):
        return
    physical = space.lift(found)
    goal = space.lift(PauliSum([(min(wanted.terms), ONE)]))
    # Only on the code space has a logical Pauli a meaning.
    is_logical = not (space.is_manifold or space.leak(found).terms or space.leak(wanted).terms)
    for key in sorted(found.terms)[:_MOST_CANDIDATES]:
        (term,) = (goal * space.lift(PauliSum([(key, ONE)]))).terms
        correction = MajoranaSum({space.shortened(term): ONE})
        ratio = find_ratio(wanted, space.restrict(correction * physical))
        if ratio is None:
            continue
        if statement.relation == "==":
            if denominators(ratio) or not is_zero(squared_modulus(ratio) - ONE):
                continue
            correction = correction.scaled(ratio)
        elif is_logical:
            ((phase, _),) = space.restrict(correction).hermitian_terms()
            correction = correction.scaled(inverse(phase))
        yield space.restrict(correction) if is_logical else correction


def _mends(correction: Expression, statement: Statement, sides: tuple[Side, Side]) -> bool:
    place = statement.measuring_side
    assert place is not None
    written, mended = [statement.left, statement.right], list(sides)
    written[place] = multiply([correction, written[place]])
    physical = Expander(statement.code).expand(correction) * sides[place].physical
    operator = statement.space.restrict(physical)
    mended[place] = sides[place]._replace(physical=physical, operator=operator)
    claim = replace(statement, left=written[0], right=written[1], is_proof_only=True)
    return decide_by_product(claim, *mended).status == "proved"
