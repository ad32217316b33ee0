"""Finding the scalar c in A = c·B.

With one term p as the pivot, the operators are proportional if a_k·b_p = b_k·a_p for every term k.
That needs no division. A formula for c is then proposed, and confirmed on every term.
"""

from __future__ import annotations

from collections.abc import Iterator

from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse_if_proved
from fockcheck.algebra.scalars.ring import ONE, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import exact_quotient, simplify, whole_quotient
from fockcheck.algebra.scalars.substitution import denominators


def find_ratio(a: PauliSum, b: PauliSum) -> Scalar | None:
    """A c for which a = c·b is proved, wherever c is defined; None if none is found or c ≡ 0."""
    if a.terms.keys() != b.terms.keys():
        return None
    if not b.terms:
        return ONE
    # The simplest coefficient, and one with no symbols if there is any.
    pivot = min(b.terms, key=lambda k: (bool(b.terms[k].variables()), b.terms[k].weight, k))
    pivot_a = a.terms[pivot]
    pivot_b = b.terms[pivot]
    if not all(is_zero(c * pivot_b - b.terms[k] * pivot_a) for k, c in a.terms.items()):
        return None
    # The test below ignores where c is not defined, so c must not lose a denominator after it.
    for ratio in map(simplify, _propose_ratios(a, b, pivot_a, pivot_b)):
        if all(is_zero(a.terms.get(k, ZERO) - ratio * c) for k, c in b.terms.items()):
            return ratio
    return None


def _propose_ratios(a: PauliSum, b: PauliSum, pivot_a: Scalar, pivot_b: Scalar) -> Iterator[Scalar]:
    """Formulas for c that avoid dividing by the pivot, which may vanish where B does not.

    The last is tr(B†A)/tr(B†B), whose denominator vanishes only with B itself.
    """
    if is_zero(pivot_a - pivot_b):
        yield ONE
    quotient = exact_quotient(pivot_a, pivot_b)
    if quotient is not None and denominators(quotient) <= denominators(pivot_a):
        yield quotient
    reciprocal = whole_quotient(pivot_b, pivot_a)
    if reciprocal is not None and (ratio := inverse_if_proved(reciprocal)) is not None:
        yield ratio
    if (scale := inverse_if_proved(simplify(b.overlap(b)))) is not None:
        yield b.overlap(a) * scale
