"""Gates as the generators of a group, each acting on operators by conjugation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import STRAYED, Expander
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.families import certify_family
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.continuity import certify_almost_everywhere
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.points import Domain, certify_nonzero
from fockcheck.algebra.scalars.ring import ONE, variables_of
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.substitution import substitute
from meanfield.support.errors import InputError


class Generator(NamedTuple):
    """A gate, or with symbols a family of gates, and its inverse."""

    gate: PauliSum
    undo: PauliSum

    def conjugate(self, operator: PauliSum) -> PauliSum:
        return (self.gate * operator * self.undo).map(simplify)

    def symbols(self) -> frozenset[Variable]:
        return variables_of(self.gate.terms.values())


def pauli_generators(qubits: int) -> list[PauliSum]:
    """Each X and each Z. A gate is fixed, up to a phase, by where it takes them."""
    return [PauliSum([(key, ONE)]) for k in range(qubits) for key in ((1 << k, 0), (0, 1 << k))]


def read_generators(gates: Sequence[Expression], code: Encoding) -> list[Generator]:
    """Generators of the products of these gates that keep the code space.

    In the parity encoding a gate may be odd, as a single pulse is.
    """
    even = []
    odd = []
    for number, gate in enumerate(gates, start=1):
        if any(variable.is_outcome for variable in gate.facts.variables):
            raise InputError(f"gate {number} has an outcome", "A group is made of unitary gates.")
        expander = Expander(code)
        operator = expander.expand(gate)
        certify_family(gate, code)
        if code.keeps_code_space(operator) and not expander.strayed:
            even.append(operator)
        elif _is_odd_unitary(gate, operator, code):
            odd.append(operator)
        elif expander.strayed:
            raise InputError(*STRAYED)
        else:
            raise InputError(f"gate {number} leaves the code space", "See `fockcheck explain`.")
    if odd:
        if any(gate.facts.names_gate for gate in gates):
            raise InputError(
                "a logical gate has no meaning after an odd number of pulses",
                "List only pulses, or only sequences with an even number of them.",
            )
        even = _schreier_generators(even, odd)
        if not all(map(code.keeps_code_space, even)):
            cause = "a product of these gates with an even number of pulses leaves the code space"
            raise InputError(cause, "List gates that keep the parity on all states, or flip it.")
    return [_generator(code.restrict(operator)) for operator in even]


def _schreier_generators(even: list[MajoranaSum], odd: list[MajoranaSum]) -> list[MajoranaSum]:
    """Generators of the even products, by Schreier's lemma.

    With t one odd gate, they are e and t·e·t⁻¹ for each even e, and o·t⁻¹ and t·o for each odd o.
    """
    t = _one_member(odd[0])
    generators = [*even, *(t * e * t.adjoint() for e in even)]
    for o in odd:
        generators += [o * t.adjoint(), t * o]
    return generators


def _is_odd_unitary(gate: Expression, operator: MajoranaSum, code: Encoding) -> bool:
    is_odd = all(len(term) % 2 for term in operator.terms) and not gate.facts.names_gate
    is_unitary = operator.gram_scalar() is not None
    return code.name == "parity" and is_odd and is_unitary


def _one_member(family: MajoranaSum) -> MajoranaSum:
    """The operator at some values of its symbols at which none of its terms vanishes."""
    coefficients = list(family.terms.values())
    certify_nonzero(*coefficients)
    symbols = variables_of(coefficients)
    point = next(Domain(symbols, frozenset(coefficients)).points(coefficients))
    return family.map(lambda c: substitute(c, point))


def _generator(gate: PauliSum) -> Generator:
    norm = gate.gram_scalar()
    if norm is None or not norm.terms:
        raise InputError(
            "a gate is no multiple of a unitary, or was not shown to be one",
            "A group is made of unitary gates.",
        )
    certify_almost_everywhere(norm)
    return Generator(gate, gate.adjoint().scaled(inverse(simplify(norm))))


def is_clifford(generators: Sequence[Generator], qubits: int) -> bool:
    """Whether every gate takes each Pauli string to a single one."""
    for generator in generators:
        for image in map(generator.conjugate, pauli_generators(qubits)):
            if len(image.terms) > 1:
                certify_nonzero(*list(image.terms.values())[:2])
                return False
    return True
