"""Carrying an identity to the points where the closed form of an `exp` divides by zero.

exp(A) is defined and continuous everywhere, but cosh r + A·sinh(r)/r needs r ≠ 0. If r² is
analytic and not zero everywhere, every point with r = 0 is a limit of others. Two continuous sides
that agree at the others agree there too.
"""

from __future__ import annotations

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import facts_on_code
from fockcheck.algebra.expression import Exponentiated, Expression, GateFunction, children, parts_of
from fockcheck.algebra.scalars.atoms import Atom, Exponential, Radical
from fockcheck.algebra.scalars.elementary import is_real
from fockcheck.algebra.scalars.forms import Forms
from fockcheck.algebra.scalars.ring import Scalar, is_symbolic
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.scalars.zero import is_nonzero_somewhere, numerator_of
from fockcheck.limits import remembered, spend


@remembered
def true_conditions(root: Expression, code: Encoding) -> set[Scalar]:
    """The divisors at whose zeros the expression itself, not just a formula, is undefined."""
    conditions: set[Scalar] = set()
    for part in parts_of(root, lambda part: not _is_other_function(part)):
        if isinstance(part, Exponentiated):
            conditions |= true_conditions(part.generator, code)
        elif _is_other_function(part):
            conditions |= facts_on_code(part, code).conditions
        else:
            inherited = (inner.facts.conditions for inner in children(part))
            conditions |= part.facts.conditions.difference(*inherited)
    return conditions


def _is_other_function(part: Expression) -> bool:
    return isinstance(part, GateFunction) and part.kind != "exp"


def has_thin_zeros(value: Scalar, forms: Forms) -> bool:
    """Whether it is proved not to vanish throughout any open set, as |a| + a does."""

    def is_analytic(scalar: Scalar) -> bool:
        return all(is_analytic_atom(atom) for atom, _ in scalar.factors() if is_symbolic(atom))

    def is_analytic_atom(atom: Atom) -> bool:
        if isinstance(atom, Radical):
            stays_off_cut = is_real(atom.base) and never_zero(atom.base, forms=forms)
            return stays_off_cut and _has_no_pole(atom.base) and is_analytic(atom.base)
        if isinstance(atom, Exponential):
            return _has_no_pole(atom.argument) and is_analytic(atom.argument)
        return True

    numerator = numerator_of(value)
    return is_analytic(numerator) and is_nonzero_somewhere(numerator)


def _has_no_pole(value: Scalar) -> bool:
    return all(e > 0 or isinstance(atom, Radical | Exponential) for atom, e in value.factors())


def is_continuous(value: Scalar) -> bool:
    """Whether it is proved continuous wherever it is defined. A root of a real function is."""

    def is_continuous_power(atom: Atom, is_root: bool) -> bool:
        if isinstance(atom, Radical):
            return (not is_root or not atom.cut or is_real(atom.base)) and is_continuous(atom.base)
        return not isinstance(atom, Exponential) or is_continuous(atom.argument)

    spend(len(value.terms))
    powers = {(atom, e.denominator > 1) for atom, e in value.factors() if is_symbolic(atom)}
    return all(is_continuous_power(*power) for power in powers)
