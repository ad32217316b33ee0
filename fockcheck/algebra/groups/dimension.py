"""The dimension of the group that families of gates U(θ) generate, with any fixed gates.

Its Lie algebra is spanned by the tangents U⁻¹·∂U/∂θ at all θ, and their conjugates by the gates.
An operator that depends on θ spans, over all θ, what its coefficients of independent functions
of θ span. So no values of θ are sampled.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from fockcheck.algebra.elimination import Elimination
from fockcheck.algebra.groups.generators import Generator
from fockcheck.algebra.paulis import IDENTITY_KEY, PauliSum
from fockcheck.algebra.scalars.atoms import Exponential, Radical, Turn, Variable
from fockcheck.algebra.scalars.ring import Atom, Monomial, Scalar, is_symbolic
from fockcheck.algebra.scalars.substitution import derivative
from fockcheck.algebra.scalars.zero import numerators_of
from fockcheck.limits import LimitError, spend

_TOO_GENERAL = (
    "the dimension is found only for gates whose symbols stand in sines, cosines and ratios of "
    "polynomials",
    "Write the amplitudes of each pulse as the cosine and sine of an angle.",
)


def find_dimension(generators: Sequence[Generator], qubits: int) -> int:
    """Close the span of the tangents under conjugation, and count its basis."""
    if any(_nests_roots(c) for generator in generators for c in generator.gate.terms.values()):
        raise LimitError(*_TOO_GENERAL)
    waiting = [
        generator.undo * generator.gate.map(partial(derivative, symbol=symbol))
        for generator in generators
        for symbol in sorted(generator.symbols())
    ]
    span = Elimination[tuple[int, int]]()
    dimension = 0
    largest_possible = 4**qubits - 1  # The dimension of SU(2^qubits).
    while waiting and dimension < largest_possible:
        for part in _coefficients(waiting.pop()):
            is_new, rest = span.add(part)
            if is_new:
                dimension += 1
                waiting += (generator.conjugate(PauliSum(rest.items())) for generator in generators)
    return dimension


def _coefficients(operator: PauliSum) -> list[dict[tuple[int, int], Scalar]]:
    """The constant operator beside each function of the symbols; the identity is only a phase."""
    terms = {key: c for key, c in operator.terms.items() if key != IDENTITY_KEY}
    parts: dict[Monomial, dict[tuple[int, int], Scalar]] = {}
    for key, numerator in zip(terms, numerators_of(list(terms.values())), strict=True):
        for function, constant in numerator.collect(is_symbolic).items():
            if not all(_is_independent(atom) for atom, _ in function):
                raise LimitError(*_TOO_GENERAL)
            parts.setdefault(function, {})[key] = constant
    return [PauliSum(part.items()).terms for part in parts.values()]


def _nests_roots(value: Scalar, *, is_inside: bool = False) -> bool:
    """Whether a root with symbols stands inside another root or a denominator.

    A derivative would divide by the outer base, which may be zero on a half line, as |a| + a is.
    """
    spend(len(value.terms))
    for atom, exponent in set(value.factors()):
        if isinstance(atom, Exponential) and _nests_roots(atom.argument, is_inside=is_inside):
            return True
        if isinstance(atom, Radical) and is_symbolic(atom):
            is_root = exponent.denominator > 1
            if (is_inside and is_root) or _nests_roots(atom.base, is_inside=True):
                return True
    return False


def _is_independent(atom: Atom) -> bool:
    """Different products of powers of such atoms are linearly independent functions."""
    if isinstance(atom, Exponential):
        inner = (part for part, _ in atom.argument.factors())
        return not any(isinstance(part, Exponential | Radical | Turn) for part in inner)
    return isinstance(atom, Variable)
