"""Interval arithmetic over all real values of the symbols: bounds on a scalar's real part.

Each way of writing the scalar gives an interval, rounded outwards, and it lies in all of them.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from fockcheck.algebra.scalars.atoms import NO_CUT, Exponential, Radical, Variable
from fockcheck.algebra.scalars.elementary import exponent_of, is_real
from fockcheck.algebra.scalars.enclosure import PRECISIONS, interval_context, rough_enclosure
from fockcheck.algebra.scalars.forms import Form, Forms, find_forms
from fockcheck.algebra.scalars.ring import IMAGINARY, Atom, Monomial, Scalar, is_symbolic, rational
from fockcheck.limits import remembered_by, spend

_interval = interval_context(PRECISIONS[0]).mpf
_ANY = _interval([-math.inf, math.inf])
_NOT_NEGATIVE = _interval([0, math.inf])
_MINUS_ONE_TO_ONE = _interval([-1, 1])

_STEPS_PER_PART = 10


def bound_real_part(value: Scalar, forms: Forms) -> Any:
    """An mpmath interval that holds the real part wherever the value is defined."""
    known = remembered_by((bound_real_part, forms))
    if value not in known:
        known[value] = _ANY  # Forms can run in a circle, as x = (x + 1) − 1 does.
        parts = value.collect(is_symbolic).items()
        intervals = [sum((_bound_term(m, c, forms) for m, c in parts), _interval(0))]
        for multiple, form in find_forms(value, forms):
            intervals.append(bound_real_part(rational(multiple), forms) * _bound_form(form, forms))
        known[value] = _intersection(intervals)
    return known[value]


def _intersection(intervals: list[Any]) -> Any:
    """mpmath calls an interval's lower end `a` and its upper end `b`."""
    return _interval([max(x.a for x in intervals), min(x.b for x in intervals)])


def _bound_form(form: Form, forms: Forms) -> Any:
    spend(_STEPS_PER_PART * len(form.parts))
    if form.kind == "sum":
        return sum(bound_real_part(part, forms) * count for part, count in form.parts)
    if not all(is_real(part) for part, _ in form.parts):
        return _ANY
    return math.prod(bound_real_part(part, forms) ** count for part, count in form.parts)


def _bound_term(monomial: Monomial, constant: Scalar, forms: Forms) -> Any:
    """Re(c·exp(x + iy)·r) for real powers r: it is eˣ·r times Re c, or at most |c| if y ≠ 0."""
    coefficient = rough_enclosure(constant)
    if coefficient is None:
        return _ANY
    exponent = exponent_of(monomial)
    size = coefficient.real if is_real(exponent) else abs(coefficient) * _MINUS_ONE_TO_ONE
    if not is_real(IMAGINARY * exponent):
        size *= _NOT_NEGATIVE
    for atom, power in monomial:
        if not isinstance(atom, Exponential):
            factor = _bound_power(atom, power, forms)
            if factor is None:
                return _ANY
            size *= factor
    return size


def _bound_power(atom: Atom, power: Fraction, forms: Forms) -> Any:
    """None if it may be complex."""
    match atom:
        case Variable(is_outcome=True):
            return _MINUS_ONE_TO_ONE
        case Variable():
            return _ANY if power % 2 else _NOT_NEGATIVE
        case Radical(cut=cut) if cut == NO_CUT:
            return _NOT_NEGATIVE
        case Radical(base) if power.denominator == 1 and is_real(base):
            is_positive = power % 2 == 0 or bound_real_part(base, forms).a >= 0
            return _NOT_NEGATIVE if is_positive else _ANY
    return None
