"""Carrying what holds at almost all values of the symbols over to the rest.

exp(A) is defined and continuous everywhere, but cosh r + A·sinh(r)/r needs r ≠ 0. If r² is
analytic and not zero everywhere, every point with r = 0 is a limit of others. Two continuous sides
that agree at the others agree there too.
"""

from __future__ import annotations

from fockcheck.algebra.scalars.atoms import NO_CUT, Exponential, Radical
from fockcheck.algebra.scalars.elementary import is_real
from fockcheck.algebra.scalars.forms import NO_FORMS, Forms
from fockcheck.algebra.scalars.points import certify_nonzero
from fockcheck.algebra.scalars.ring import Atom, Scalar, is_symbolic
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.scalars.zero import is_nonzero_somewhere, numerator_of
from fockcheck.limits import LimitError, remembered, spend


def has_thin_zeros(value: Scalar, forms: Forms = NO_FORMS) -> bool:
    """Whether it is proved not to vanish throughout any open set, as |a| + a does."""
    numerator = numerator_of(value)
    if not numerator.terms:
        return False
    common, rest = numerator.split_common_factor()
    bases = (atom.base for atom, _ in common if isinstance(atom, Radical))
    if not all(has_thin_zeros(base, forms) for base in bases):
        return False
    if _is_analytic(rest, forms):
        return is_nonzero_somewhere(rest)
    return never_zero(rest, forms=forms)


def certify_almost_everywhere(*scalars: Scalar) -> None:
    """Raise unless all their zeros are thin, so that a witness found anywhere else still counts."""
    certify_nonzero(*scalars)
    if not all(map(has_thin_zeros, scalars)):
        raise LimitError(
            "this may vanish, or be undefined, over a whole range of its symbols",
            "Write it without the root of a symbol that can change sign.",
        )


@remembered
def _is_analytic(value: Scalar, forms: Forms) -> bool:
    """Whether it is proved analytic wherever no symbol that it divides by is zero."""

    def is_analytic_atom(atom: Atom) -> bool:
        if isinstance(atom, Radical):
            stays_off_cut = is_real(atom.base) and never_zero(atom.base, forms=forms)
            return stays_off_cut and _has_no_pole(atom.base) and _is_analytic(atom.base, forms)
        if isinstance(atom, Exponential):
            return _has_no_pole(atom.argument) and _is_analytic(atom.argument, forms)
        return True

    return all(is_analytic_atom(atom) for atom, _ in value.factors() if is_symbolic(atom))


def _has_no_pole(value: Scalar) -> bool:
    """Whether it divides by no bare atom. `_is_analytic` looks into roots and exponentials."""
    return all(e > 0 or isinstance(atom, Radical | Exponential) for atom, e in value.factors())


@remembered
def is_continuous(value: Scalar) -> bool:
    """Whether it is proved continuous wherever it is defined. A root of a real function is."""

    def is_continuous_power(atom: Atom, is_root: bool) -> bool:
        if isinstance(atom, Radical):
            may_cross_cut = is_root and atom.cut != NO_CUT and not is_real(atom.base)
            return not may_cross_cut and is_continuous(atom.base)
        return not isinstance(atom, Exponential) or is_continuous(atom.argument)

    spend(len(value.terms))
    powers = {(atom, e.denominator > 1) for atom, e in value.factors() if is_symbolic(atom)}
    return all(is_continuous_power(*power) for power in powers)
