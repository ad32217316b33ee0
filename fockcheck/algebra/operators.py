"""The operators of the wires: edge modes, Majoranas, pulses, braids and measurements."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache, partial

from fockcheck.algebra.expansion import apply_function, expand
from fockcheck.algebra.expression import (
    Braid,
    Expression,
    Facts,
    Measurement,
    Operand,
    Product,
    When,
    as_expression,
    leaf,
    ledger_facts,
    merge_facts,
    unit_pulse,
)
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, constant
from fockcheck.algebra.operations import as_scalar
from fockcheck.algebra.paulis import PauliString, majoranas_of_string
from fockcheck.algebra.scalars import elementary
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.forms import Forms, simplest_values
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse_if_proved
from fockcheck.algebra.scalars.ledger import Ledger
from fockcheck.algebra.scalars.ring import HALF, IMAGINARY, ONE, PI, SQRT_HALF, Scalar
from fockcheck.algebra.scalars.substitution import is_entire
from fockcheck.algebra.scalars.vanishing import is_nonnegative, never_zero
from fockcheck.algebra.scalars.zero import is_nonzero, is_plus_one
from meanfield.support.errors import InputError

I = leaf(constant(IMAGINARY))  # noqa: E741
pi = leaf(constant(PI))


@lru_cache(maxsize=4096)
def majorana(index: int) -> Expression:
    return unit_pulse(MajoranaSum({(index,): ONE}))


def _end(side: int, wire: int) -> Expression:
    return majorana(2 * wire - 2 + side)


def _edge_mode(sign: int, wire: int) -> Expression:
    """g = (L − iR)/2 and g† = (L + iR)/2."""
    left, right = (2 * wire - 2,), (2 * wire - 1,)
    return leaf(MajoranaSum({left: ONE * HALF, right: IMAGINARY * Fraction(sign, 2)}))


def _wire_pauli(x: int, z: int, wire: int) -> Expression:
    return leaf(majoranas_of_string(PauliString(x << wire - 1, z << wire - 1, phase=x & z)))


L = Family("L", "wire", 1, partial(_end, 0))
R = Family("R", "wire", 1, partial(_end, 1))
g = Family("g", "wire", 1, partial(_edge_mode, -1))
gd = Family("gd", "wire", 1, partial(_edge_mode, 1))
Xw = Family("Xw", "wire", 1, partial(_wire_pauli, 1, 0))
Yw = Family("Yw", "wire", 1, partial(_wire_pauli, 1, 1))
Zw = Family("Zw", "wire", 1, partial(_wire_pauli, 0, 1))


def parameter(name: str, *, is_outcome: bool = False) -> Expression:
    if not name.isidentifier() or name in ("I", "pi"):
        raise InputError(f"{name!r} cannot name a symbol", "Use a name such as theta.")
    return leaf(constant(elementary.variable(Variable(name, is_outcome))))


def symbols(names: str) -> tuple[Expression, ...]:
    """Real parameters, always as a tuple: `a, b = symbols("a b")`, `[t] = symbols("t")`."""
    return tuple(parameter(name) for name in re.findall(r"[^\s,]+", names))


def outcomes(names: str) -> tuple[Expression, ...]:
    """Measurement results, each +1 or −1, always as a tuple: `s, t = outcomes("s t")`."""
    return tuple(parameter(name, is_outcome=True) for name in re.findall(r"[^\s,]+", names))


def pulse(h: Operand) -> Expression:
    """One π pulse, h/√(h²), for a real combination h of L and R.

    The drive is c†h + h†c. The probe atom factors out only if h† is a phase times h.

    >>> pulse(3 * L[1] + 4 * R[2])
    3/5*L[1] + 4/5*R[2]
    """
    source = as_expression(h)
    vector = _linear_part(source)
    if not _is_real(vector):
        raise _complex_pulse_error(vector)
    return normalised_pulse(vector, source.facts)


def _is_real(vector: MajoranaSum) -> bool:
    return all(
        elementary.is_real(c) or is_zero(elementary.imaginary_part(c))
        for c in vector.terms.values()
    )


def normalised_pulse(real_vector: MajoranaSum, *sources: Facts) -> Expression:
    ledger = Ledger(merge_facts(sources).forms)
    vector = _without_positive_factors(real_vector, ledger.forms)
    square = ledger.add_squares(vector.terms.values())
    unit = vector.scaled(ledger.power(square, -HALF, nonnegative=True))
    return unit_pulse(unit, ledger_facts(ledger), *sources)


def _without_positive_factors(vector: MajoranaSum, forms: Forms) -> MajoranaSum:
    """k·h is the same pulse as h for k > 0, which k's square under a root would hide."""
    for factor in simplest_values(forms):
        if is_entire(factor) and (quotient := vector.divided(factor)) is not None:
            sign = next((s for s in (1, -1) if is_nonnegative(factor * s, forms)), None)
            if sign is not None and never_zero(factor, forms=forms):
                vector = quotient if sign == 1 else -quotient
    return vector


def _linear_part(source: Expression) -> MajoranaSum:
    remedy = "Give a real combination of L and R, such as L[1] + R[2], or use several pulses."
    if source.facts.names_gate:
        raise InputError("a pulse drives the ends of wires; got a logical gate", remedy)
    vector = expand(source)
    if not vector.terms:
        raise InputError("this pulse is zero: it drives no end of any wire", remedy)
    if others := {term: c for term, c in vector.terms.items() if len(term) != 1}:
        raise InputError(
            "no pulse does that: a photon moves exactly one atom, so it flips the parity and each "
            f"term of h is one Majorana; got {MajoranaSum(others).text(most=3)}",
            remedy,
        )
    return vector


def _complex_pulse_error(vector: MajoranaSum) -> InputError:
    first = next(iter(vector.terms.values()))
    turned = vector.scaled(elementary.conjugate(first))
    if not _is_real(turned):
        skews = map(elementary.imaginary_part, turned.terms.values())
        is_certain = any(not skew.variables() and is_nonzero(skew) for skew in skews)
        return InputError(
            f"no pulse does that: for h = {vector.text(most=4)}, dag(h) is "
            f"{'not' if is_certain else 'not shown to be'} a phase times h, "
            "so the probe atom would stay entangled with the qubits",
            "Give a real combination of L and R; z*g[w] + dag(z)*gd[w] is one for any z.",
        )
    remedy = "Take the common phase out of h: it only turns the probe atom."
    if not first.variables() and (scale := inverse_if_proved(first)):
        remedy += f" Write pulse({vector.scaled(scale).text()})."
    return InputError(f"h must be a real combination of L and R; got {vector.text(most=4)}", remedy)


def braid(a: Operand, b: Operand) -> Expression:
    """(1 + a·b)/√2, for two different Majoranas. It is the two pulses a·(a + b)/√2.

    >>> braid(L[1], R[1]) ** 4
    -1
    """
    ends = [as_expression(a), as_expression(b)]
    first, second = (_majorana_vector(end) for end in ends)
    if not is_zero(overlap := first.dot(second)):
        is_certain = not overlap.variables() and is_nonzero(overlap)
        raise InputError(
            "a braid exchanges two different Majoranas, which anticommute; these "
            + ("do not" if is_certain else "were not shown to"),
            "Name two ends, as in braid(L[1], R[1]).",
        )
    middle = unit_pulse((first + second).scaled(SQRT_HALF), *(end.facts for end in ends))
    return Braid(middle.facts, (unit_pulse(first), middle))


def _majorana_vector(end: Expression) -> MajoranaSum:
    vector = IDENTITY if end.facts.names_gate else expand(end)
    is_real = all(len(term) == 1 for term in vector.terms) and _is_real(vector)
    if not is_real or not is_zero(vector.dot(vector) - ONE):
        raise InputError(
            f"a braid takes Majoranas: real combinations of L and R that square to 1; got {end!r}",
            "Name two ends, as in braid(L[1], R[1]).",
        )
    return vector


def project(observable: Operand, outcome: Operand) -> Expression:
    """(1 + s·P)/2: measuring P, which is Hermitian and squares to 1, gave s."""
    measured, result = as_expression(observable), as_expression(outcome)
    value = _outcome_value(result)
    projector = (1 + result * apply_function("observable", measured)) / 2
    return Measurement(projector.facts._replace(measures=True), projector, value)


def when(outcome: Operand, if_plus: Operand, if_minus: Operand) -> Expression:
    """`if_plus` on the branches where the outcome is +1, and `if_minus` on the others."""
    parts = [as_expression(part) for part in (outcome, if_plus, if_minus)]
    value = _outcome_value(parts[0])
    facts = merge_facts(part.facts for part in parts)
    if value.variables():
        return When(facts, value, *parts[1:])
    # The other arm divides by nothing, but still says which space is meant and which side measures.
    chosen = parts[1] if is_plus_one(value) else parts[2]
    names = Facts(facts.last_wire, facts.last_qubit, facts.variables, measures=facts.measures)
    return Product(merge_facts([chosen.facts, names]), (chosen,), written=())


def _outcome_value(outcome: Expression) -> Scalar:
    remedy = "Use a name declared with `outcome`, a product of them, 1 or -1."
    value = as_scalar(outcome, "an outcome", remedy)
    is_discrete = all(variable.is_outcome for variable in outcome.facts.variables)
    if not is_discrete or outcome.facts.conditions or not is_zero(value * value - ONE):
        raise InputError(f"an outcome is +1 or -1; got {outcome!r}", remedy)
    return value
