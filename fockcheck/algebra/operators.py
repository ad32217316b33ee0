"""The operators of the wires: edge modes, Majoranas, pulses, braids and measurements."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache, partial

from fockcheck.algebra.expansion import expand
from fockcheck.algebra.expression import (
    Braid,
    Expression,
    Facts,
    Operand,
    Product,
    Projection,
    When,
    apply_function,
    as_expression,
    as_scalar,
    leaf,
    ledger_facts,
    merge_facts,
    unit_pulse,
)
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, constant, single_majorana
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

_NAME = re.compile(r"[^\s,]+")

I = leaf(constant(IMAGINARY))  # noqa: E741
pi = leaf(constant(PI))


@lru_cache(maxsize=4096)
def _majorana(index: int) -> Expression:
    return unit_pulse(single_majorana(index))


def _left_end(wire: int) -> Expression:
    return _majorana(2 * wire - 2)


def _right_end(wire: int) -> Expression:
    return _majorana(2 * wire - 1)


def _edge_mode(wire: int, *, sign: int) -> Expression:
    """(L + sign·iR)/2: g for the sign −1, and g† for +1."""
    left = (2 * wire - 2,)
    right = (2 * wire - 1,)
    return leaf(MajoranaSum({left: ONE * HALF, right: IMAGINARY * Fraction(sign, 2)}))


def _wire_pauli(wire: int, *, on_first_wire: PauliString) -> Expression:
    x, z, phase = on_first_wire
    return leaf(majoranas_of_string(PauliString(x << (wire - 1), z << (wire - 1), phase)))


L = Family("L", "wire", 1, _left_end)
R = Family("R", "wire", 1, _right_end)
g = Family("g", "wire", 1, partial(_edge_mode, sign=-1))
gd = Family("gd", "wire", 1, partial(_edge_mode, sign=1))
Xw = Family("Xw", "wire", 1, partial(_wire_pauli, on_first_wire=PauliString(x=1)))
Yw = Family("Yw", "wire", 1, partial(_wire_pauli, on_first_wire=PauliString(x=1, z=1, phase=1)))
Zw = Family("Zw", "wire", 1, partial(_wire_pauli, on_first_wire=PauliString(z=1)))


def parameter(name: str, *, is_outcome: bool = False) -> Expression:
    if not name.isidentifier() or name in ("I", "pi"):
        raise InputError(f"{name!r} cannot name a symbol", "Use a name such as theta.")
    return leaf(constant(elementary.variable(Variable(name, is_outcome))))


def symbols(names: str) -> tuple[Expression, ...]:
    """Real parameters. A claim that holds them is decided for all their real values.

    Args:
        names: Their names, separated by spaces or commas.

    Returns:
        A tuple, even for one name: `a, b = symbols("a b")`, but `[t] = symbols("t")`.

    Raises:
        InputError: If a name is no Python identifier, or is `I` or `pi`.
    """
    return tuple(parameter(name) for name in _NAME.findall(names))


def outcomes(names: str) -> tuple[Expression, ...]:
    """Results of measurements, each +1 or −1, for use in `project` and `when`.

    Args:
        names: Their names, separated by spaces or commas.

    Returns:
        A tuple, even for one name: `s, t = outcomes("s t")`, but `[s] = outcomes("s")`.

    Raises:
        InputError: If a name is no Python identifier, or is `I` or `pi`.
    """
    return tuple(parameter(name, is_outcome=True) for name in _NAME.findall(names))


def pulse(h: Operand) -> Expression:
    """One π pulse of the drive c†h + h†c, where c is the probe atom.

    The probe atom factors out only if h† is a phase times h. That phase only turns the probe
    atom, so h is given without it.

    Args:
        h: A real combination of `L` and `R`, of any length but zero. It may hold symbols.

    Returns:
        What the pulse does to the wires: h/√(h²).

    Raises:
        InputError: If h is zero, names a logical gate or is no real combination of Majoranas.

    Examples:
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
    """The pulse h/√(h²), for a vector h that the caller has shown to be real."""
    ledger = Ledger(merge_facts(sources).forms)
    vector = _without_positive_factors(real_vector, ledger.forms)
    square = ledger.add_squares(vector.terms.values())
    unit = vector.scaled(ledger.power(square, -HALF, nonnegative=True))
    return unit_pulse(unit, ledger_facts(ledger), *sources)


def _without_positive_factors(vector: MajoranaSum, forms: Forms) -> MajoranaSum:
    """Divide out any factor k > 0: k·h is the same pulse as h, but √(k²·h²) would hide that."""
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
    """The error for an h that is not real. It says whether a common phase is all that is wrong."""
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
    """The exchange of two Majoranas.

    Args:
        a: A real combination of `L` and `R` that squares to 1, such as `L[1]`.
        b: Another, which anticommutes with a.

    Returns:
        (1 + a·b)/√2, held as the product of the two pulses a and (a + b)/√2.

    Raises:
        InputError: If a and b are not shown to be two such Majoranas.

    Examples:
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
    """A measurement of P that gave the result s.

    Args:
        observable: P, which is Hermitian and squares to 1, such as `I * L[1] * R[2]`.
        outcome: s: one of `outcomes`, a product of them, 1 or -1.

    Returns:
        The projector (1 + s·P)/2. It is not normalised.

    Raises:
        InputError: If s is not ±1, or P is not such an operator. For a P that names a logical
            gate, this shows only when the result is used with an encoding.
    """
    measured = as_expression(observable)
    result = as_expression(outcome)
    value = _outcome_value(result)
    projector = (1 + result * apply_function("observable", measured)) / 2
    return Projection(projector.facts._replace(measures=True), projector, value)


def when(outcome: Operand, if_plus: Operand, if_minus: Operand) -> Expression:
    """Feedback: an operator that depends on the result of a measurement.

    Args:
        outcome: One of `outcomes`, a product of them, 1 or -1.
        if_plus: What acts on the branches where the outcome is +1.
        if_minus: What acts on the branches where it is −1.

    Returns:
        The operator that is the one or the other on each branch.

    Raises:
        InputError: If the outcome is not ±1.
    """
    result, plus, minus = map(as_expression, (outcome, if_plus, if_minus))
    value = _outcome_value(result)
    facts = merge_facts([result.facts, plus.facts, minus.facts])
    if value.variables():
        return When(facts, value, plus, minus)
    chosen = plus if is_plus_one(value) else minus
    # The other arm's divisors no longer count. Its wires, gates and measurements still do, since
    # they decide on which space a claim is read and which of its sides measures.
    kept = Facts(facts.last_wire, facts.last_qubit, facts.variables, measures=facts.measures)
    return Product(merge_facts([chosen.facts, kept]), (chosen,), written=())


def _outcome_value(outcome: Expression) -> Scalar:
    remedy = "Use a name declared with `outcome`, a product of them, 1 or -1."
    value = as_scalar(outcome, "an outcome", remedy)
    is_discrete = all(variable.is_outcome for variable in outcome.facts.variables)
    if not is_discrete or outcome.facts.conditions or not is_zero(value * value - ONE):
        raise InputError(f"an outcome is +1 or -1; got {outcome!r}", remedy)
    return value
