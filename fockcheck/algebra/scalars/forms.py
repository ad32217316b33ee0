"""How a number with symbols was written, which multiplying it out would hide.

1 + (a − b)² is plainly positive, and 1 + a² − 2ab + b² is not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from fockcheck.algebra.scalars.inversion import content, primitive_part
from fockcheck.algebra.scalars.ring import Scalar
from fockcheck.algebra.scalars.substitution import Point, denominators, substitute
from fockcheck.limits import remembered, spend

_MOST_FACTORS_TRIED = 16

Kind = Literal["sum", "product"]
Powers = tuple[tuple[Scalar, int], ...]


class Form(NamedTuple):
    """Wherever `value` is defined, it is Σ n·x or Π xⁿ over the pairs (x, n) in `parts`; n > 0."""

    value: Scalar
    kind: Kind
    parts: Powers


Forms = frozenset[Form]
NO_FORMS: Forms = frozenset()


def form_of(value: Scalar, kind: Kind, parts: Powers) -> Forms:
    """That one form, or none if it would be useless or false.

    It is useless for a single term or a value with no real symbol, which shows as much itself. It
    would be false if the value were defined at a point where one of the parts is not.
    """
    if len(value.terms) < 2 or all(symbol.is_outcome for symbol in value.variables()):
        return NO_FORMS
    if not all(denominators(part) <= denominators(value) for part, _ in parts):
        return NO_FORMS
    return frozenset([Form(value, kind, parts)])


def substitute_forms(forms: Iterable[Form], point: Point) -> Forms:
    """The forms at a point. Those that become constants are dropped."""
    found: set[Form] = set()
    for value, kind, parts in forms:
        if not value.variables() <= point.keys():
            new_parts = tuple((substitute(part, point), count) for part, count in parts)
            found |= form_of(substitute(value, point), kind, new_parts)
    return frozenset(found)


def simplest_values(forms: Iterable[Form]) -> list[Scalar]:
    """The few shortest numbers that were written: the likeliest factors of others."""
    values = {form.value for form in forms}
    return sorted(values, key=lambda value: (value.weight, repr(value)))[:_MOST_FACTORS_TRIED]


def find_forms(value: Scalar, forms: Forms) -> Iterator[tuple[Fraction, Form]]:
    """Each form of a rational multiple of the value, with k such that value = k·form.value."""
    if forms and len(value.terms) > 1:
        primitive = primitive_part(value)
        for sign in (1, -1):
            for form in _by_primitive_part(forms).get(primitive * sign, ()):
                yield sign * content(value) / content(form.value), form


@remembered
def _by_primitive_part(forms: Forms) -> dict[Scalar, list[Form]]:
    spend(len(forms))
    index: dict[Scalar, list[Form]] = {}
    for form in sorted(forms, key=repr):
        index.setdefault(primitive_part(form.value), []).append(form)
    return index
