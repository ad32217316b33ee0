"""Proofs that a scalar is not zero, or not negative, at any real values of its symbols.

The question is undecidable in general. These tests are sufficient conditions: False means that
no proof was found.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Collection
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

from fockcheck.algebra.scalars.atoms import Exponential, Radical, Variable
from fockcheck.algebra.scalars.bounds import bound_real_part
from fockcheck.algebra.scalars.cyclotomic import negate_square_root, root_order
from fockcheck.algebra.scalars.elementary import (
    imaginary_part,
    is_positive_atom,
    is_real,
    power,
    real_part,
    squared_modulus,
    variable,
)
from fockcheck.algebra.scalars.forms import NO_FORMS, Form, Forms, find_forms, simplest_values
from fockcheck.algebra.scalars.ring import (
    HALF,
    UNIT,
    ZERO,
    Atom,
    Monomial,
    Scalar,
    from_monomial,
    is_symbolic,
    total,
    variables_of,
)
from fockcheck.algebra.scalars.simplification import real_root, whole_quotient
from fockcheck.algebra.scalars.substitution import denominators
from fockcheck.algebra.scalars.zero import (
    is_nonzero,
    numerator_of,
    outermost,
    reduces_to_zero,
    sign,
)
from fockcheck.limits import remembered, spend

# These bound the search for a proof. Beyond them the answer is False.
_LARGEST_STURM_DEGREE = 24
_MOST_ASSUMED_FACTORS = 6
_MOST_TERMS_TO_SQUARE = 8


def never_zero(value: Scalar, assumed: Collection[Scalar] = (), forms: Forms = NO_FORMS) -> bool:
    """Whether the value is proved not to vanish wherever it is defined and no `assumed` does."""
    if not value.variables():
        return is_nonzero(value)
    prover = _prover(frozenset(assumed), forms)
    if prover.never_zero(value):
        return True
    # It may be a factor or a multiple of something that was written, and that never vanishes.
    written = simplest_values(form for form in forms if form.value.variables() <= value.variables())
    factors = {x for x in written if not denominators(x) and prover.never_zero(x)}
    return bool(factors) and _prover(frozenset({*assumed, *factors}), forms).never_zero(value)


def is_nonnegative(value: Scalar, forms: Forms = NO_FORMS) -> bool:
    """Whether the value is proved real and at least zero wherever it is defined."""
    return is_real(value) and (
        _bound_below(value) is not None
        or bound_real_part(value, forms).a >= 0
        or real_root(value) is not None
    )


class _Prover:
    """Seeks proofs that scalars never vanish, given some that are assumed not to."""

    def __init__(self, assumed: frozenset[Scalar], forms: Forms) -> None:
        moduli = {squared_modulus(scalar) for scalar in assumed if not is_real(scalar)}
        common_factors = (scalar.split_common_factor()[0] for scalar in assumed if scalar.terms)
        atoms = (atom for monomial in common_factors for atom, _ in monomial)
        under_roots = {atom.base for atom in atoms if isinstance(atom, Radical)}
        self._assumed = sorted(assumed | moduli | under_roots, key=repr)
        self._forms = forms
        self._settled: dict[Scalar, bool] = {}

    def never_zero(self, value: Scalar) -> bool:
        if value not in self._settled:
            self._settled[value] = False  # Forms can run in a circle, as x = (x + 1) − 1 does.
            forms = (form for _, form in find_forms(value, self._forms))
            is_proved = any(map(self._by_form, forms)) or self._by_terms(value)
            self._settled[value] = is_proved
        return self._settled[value]

    def _by_form(self, form: Form) -> bool:
        """A product needs every factor nonzero. A sum of terms of one sign needs only one."""
        parts = [part for part, _ in form.parts]
        if form.kind == "product":
            return all(map(self.never_zero, parts))
        is_one_signed = any(
            all(is_nonnegative(part * side, self._forms) for part in parts) for side in (1, -1)
        )
        by_symbols: dict[frozenset[Variable], list[Scalar]] = {}
        for part in parts:
            by_symbols.setdefault(part.variables(), []).append(part)
        # It is enough that the terms in the same symbols never vanish together, as (1 − t)² and t².
        groups = (total(group) for group in by_symbols.values() if 1 < len(group) < len(parts))
        return is_one_signed and any(map(self.never_zero, itertools.chain(parts, groups)))

    def _by_terms(self, value: Scalar, factors_left: int = _MOST_ASSUMED_FACTORS) -> bool:
        """Try each test on the multiplied-out value in turn, the cheapest first."""
        if not value.variables():
            return is_nonzero(value)
        numerator = numerator_of(value)
        parts = numerator.collect(is_symbolic)
        if len(parts) <= 1:
            return any(is_nonzero(c) and self._monomial_never_zero(m) for m, c in parts.items())
        if self._divides_assumed(numerator) or 0 not in bound_real_part(value, self._forms):
            return True
        # A complex number is nonzero if its real part, its imaginary part or its modulus is.
        real_forms = [numerator]
        if not is_real(numerator):
            real_forms = [part(numerator) for part in (real_part, imaginary_part, squared_modulus)]
        if any(map(self._real_never_zero, real_forms)):
            return True
        common, rest = numerator.split_common_factor()
        if common and self._monomial_never_zero(common) and self.never_zero(rest):
            return True
        return factors_left > 0 and self._by_simpler_value(numerator, factors_left)

    def _by_simpler_value(self, value: Scalar, factors_left: int) -> bool:
        """Multiply a square root away, or divide by something that is assumed not to vanish."""
        norm = _without_square_root(value)
        if norm is not None and self._by_terms(norm, factors_left // 2):
            return True
        quotients = (whole_quotient(value, factor) for factor in self._assumed)
        quotient = next(filter(None, quotients), None)
        return quotient is not None and self._by_terms(quotient, factors_left - 1)

    def _divides_assumed(self, value: Scalar) -> bool:
        """A factor of something that is not zero is not zero."""
        return any(whole_quotient(product, value) for product in self._assumed)

    def _monomial_never_zero(self, monomial: Monomial) -> bool:
        def factor_never_zero(atom: Atom) -> bool:
            if isinstance(atom, Variable):
                return atom.is_outcome or self._divides_assumed(variable(atom))
            return not isinstance(atom, Radical) or self.never_zero(atom.base)

        return all(exponent < 0 or factor_never_zero(atom) for atom, exponent in monomial)

    def _real_never_zero(self, value: Scalar) -> bool:
        """By a sum of squares below it, by Sturm's count of roots, or by completing a square."""
        if self._divides_assumed(value):
            return True
        for signed in (value, -value):
            squares = set(_bound_below(signed) or ())
            # If all its squares vanished, so would any combination of them.
            is_assumed = any(x.collect(is_symbolic).keys() <= squares for x in self._assumed)
            if is_assumed or any(map(self._monomial_never_zero, squares)):
                return True
        if (polynomial := as_polynomial(value)) is not None:
            return not polynomial.is_zero and polynomial.count_roots() == 0
        least = _complete_the_square(value)
        return least is not None and is_nonnegative(least, self._forms) and self.never_zero(least)


def _without_square_root(value: Scalar) -> Scalar | None:
    """p² − q²·r for p + q·√r. It is a multiple of the value, so it vanishes wherever that does."""
    roots = [atom for atom, _ in value.factors() if isinstance(atom, Radical) and is_symbolic(atom)]
    if not roots or len(value.terms) > _MOST_TERMS_TO_SQUARE:
        return None
    root = outermost(roots)
    return value * negate_square_root(value, root) if root_order(value, root) == 2 else None


def _complete_the_square(value: Scalar) -> Scalar | None:
    """C/A − (B/2A)², the least of (A·x² + B·x + C)/A over a symbol x, for a rational A."""
    for symbol in sorted(value.variables()):
        parts = value.collect(partial(operator.eq, symbol))
        constant, linear, quadratic = (
            parts.pop(frozenset([(symbol, Fraction(n))] if n else []), ZERO) for n in range(3)
        )
        leading = quadratic.as_fraction()
        if leading and not parts and symbol not in variables_of([constant, linear]):
            return constant * (1 / leading) - (linear * (HALF / leading)) ** 2
    return None


@remembered
def _prover(assumed: frozenset[Scalar], forms: Forms) -> _Prover:
    return _Prover(assumed, forms)


def _bound_below(value: Scalar) -> list[Monomial] | None:
    """Monomials mₖ ≥ 0 such that the real value is at least Σ cₖ·mₖ with cₖ > 0, or else None.

    An empty list shows just that the value is not negative. A constant times a phase is bounded
    below by minus the constant's modulus.
    """
    floor = ZERO
    squares = []
    for monomial, constant in value.collect(is_symbolic).items():
        if monomial == UNIT:
            floor += real_part(constant)
        elif all(is_phase(atom) for atom, _ in monomial):
            floor -= power(squared_modulus(constant), HALF, nonnegative=True)
        elif _is_square(monomial) and sign(real_part(constant)) == 1:
            squares.append(monomial)
        else:
            return None
    side = sign(floor)
    if side is None or side < 0:
        return None
    return [UNIT, *squares] if side else squares


def is_phase(atom: Atom) -> bool:
    """Whether every power of the atom is exp(i·x) for a real x."""
    return isinstance(atom, Exponential) and reduces_to_zero(real_part(atom.argument))


def _is_square(monomial: Monomial) -> bool:
    return all(
        is_positive_atom(atom)
        or (isinstance(atom, Variable) and exponent % 2 == 0)
        or (isinstance(atom, Exponential) and is_real(atom.argument))
        for atom, exponent in monomial
    )


def as_polynomial(value: Scalar) -> Any:
    """The value as a sympy polynomial of modest size in one symbol over ℚ, or else None."""
    symbols = value.variables()
    if len(symbols) != 1 or value.weight > len(value.terms):
        return None
    (symbol,) = symbols
    coefficients = {}
    for monomial, coefficient in value.terms.items():
        degree = dict(monomial).get(symbol, Fraction())
        if not 0 <= degree <= _LARGEST_STURM_DEGREE:
            return None
        if from_monomial(monomial) != variable(symbol) ** int(degree):
            return None
        coefficients[int(degree),] = sympy.Rational(coefficient)
    (highest_degree,) = max(coefficients)
    spend(value.weight**2 * highest_degree**2)
    return sympy.Poly.from_dict(coefficients, sympy.Dummy(), domain=sympy.QQ)
