"""What an expression does: its gate by name, its matrix, and where each Majorana goes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy

from fockcheck.algebra.encodings import Encoding, manifold
from fockcheck.algebra.expansion import STRAYED, facts_on_code
from fockcheck.algebra.expression import Expression, Facts, Operand
from fockcheck.algebra.majoranas import MajoranaSum, majorana_name
from fockcheck.algebra.paulis import PauliSum, basis_states
from fockcheck.algebra.scalars.inversion import inverse_if_proved
from fockcheck.algebra.scalars.points import Domain
from fockcheck.algebra.scalars.printing import prints_as_nonzero_constant, scalar_text
from fockcheck.algebra.scalars.ring import ONE
from fockcheck.algebra.scalars.simplification import plainest_with_same_zeros
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.sequences.action import Action
from fockcheck.algebra.sequences.words import Word, as_word, shorten
from fockcheck.algebra.straying import is_exit_certain
from fockcheck.algebra.unitarity import is_shown_not_unitary
from fockcheck.language.expressions import read_operand
from fockcheck.limits import DEFAULT_MAX_STEPS, LimitError, work_limit
from fockcheck.verify.diagnosis import describe_exit
from fockcheck.verify.explanation import Explanation
from fockcheck.verify.naming import name_gate
from fockcheck.verify.sides import Side, multiply_out
from meanfield.support.errors import InputError

# Choices of how much is worth showing, and of how long to try for it.
_MOST_MATRIX_QUBITS = 4
_MOST_TERMS_SHOWN = 16
_STEPS_TO_EXPAND_A_WORD = 100_000


def explain(
    operator: Operand | str,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Explanation:
    """Say what an operator does.

    Args:
        operator: An expression, or its text in the pulse language.
        wires: The number of wires. It is needed for text and for a logical gate, unless an
            `Encoding` gives it. Otherwise it is by default the last wire that is named.
        encoding: "parity", "tetron" or an `Encoding`.
        max_steps: The limit on the steps of exact arithmetic.

    Returns:
        Its name as a logical gate, its matrix and the image of each Majorana, as far as it has
        them.

    Raises:
        InputError: If it cannot be read or passes a limit, if no values are found at which it is
            defined, or if what it does rests on a logical gate applied outside the code space.

    Examples:
        >>> explain("pulse(R[2]) then pulse(L[2] + L[3])", wires=3).gate
        'H[2]'
    """
    expression, code = read_operand(operator, wires, encoding, max_steps)
    with work_limit(max_steps):
        facts = facts_on_code(expression, code)
        domain = Domain(facts.variables, facts.conditions, facts.forms)
        if not domain.has_nonzero():
            cause = "no values were found at which this is defined"
            raise InputError(cause, "Check what it divides by.")
        word = as_word(expression, wires=code.wires)
        if word is None or not domain.has_nonzero(word.scalar):
            result = _explain_product(expression, code, domain, with_majoranas=True)
        else:
            result = _explain_word(shorten(word, code.wires), code, domain)
        return replace(result, notes=(*_list_cautions(facts), *result.notes))


def _list_cautions(facts: Facts) -> Iterator[str]:
    yield from (f"Warning: {warning}." for warning in sorted(facts.warnings))
    for condition in sorted(facts.conditions, key=repr):
        if not (never_zero(condition, forms=facts.forms) or prints_as_nonzero_constant(condition)):
            subject = "These formulas hold" if condition in facts.removable else "It is defined"
            yield f"{subject} where {scalar_text(plainest_with_same_zeros(condition))} is not zero."


def _explain_word(word: Word, code: Encoding, domain: Domain) -> Explanation:
    """The Majoranas' images need no product, so they are given even where that is too large."""
    # The stabilizers of the named encodings fix the total parity, which each pulse flips.
    if len(word.pulses) % 2 and code.name != "custom":
        result = Explanation("This leaves the code space: odd number of pulses.")
    else:
        result = Explanation("This is a product of pulses, too large to multiply out and name.")
    with suppress(LimitError), work_limit(_STEPS_TO_EXPAND_A_WORD):
        result = _explain_product(word.as_expression(), code, domain, with_majoranas=False)
    action = Action(word.pulses, code.wires)
    images = {majorana_name(k): action.image((k,)).text() for k in range(2 * code.wires)}
    return replace(result, majoranas=images)


def _explain_product(
    expression: Expression, code: Encoding, domain: Domain, *, with_majoranas: bool
) -> Explanation:
    side = multiply_out(expression, code, space=code)
    leaves = side.leaves(code)
    if side.strayed and not (leaves and is_exit_certain(expression, code)):
        raise InputError(*STRAYED)
    if leaves:
        result = _explain_exit(expression, side, code, domain)
    else:
        result = _explain_gate(side.restricted, code)
    if expression.facts.names_gate:  # It then has no meaning on the rest of the manifold.
        return result
    result = replace(result, operator=side.on_wires.text(most=_MOST_TERMS_SHOWN))
    return _add_majoranas(result, side.on_wires, code.wires, domain) if with_majoranas else result


def _explain_exit(
    expression: Expression, side: Side, code: Encoding, domain: Domain
) -> Explanation:
    how = describe_exit(expression, side, code, domain) or "was not shown to keep to the code space"
    result = Explanation(f"This {how}.")
    if expression.facts.names_gate:
        return result
    all_states = manifold(code.wires)
    return _add_matrix(result, all_states.restrict(side.on_wires), all_states)


def _explain_gate(gate: PauliSum, code: Encoding) -> Explanation:
    if name := name_gate(gate):
        result = Explanation(f"This is {name}.", name.product("*"), to_sympy(name.scalar))
    else:
        text = gate.text(most=_MOST_TERMS_SHOWN)
        result = Explanation(f"The search found no short name. On the code space it is {text}.")
    return _add_matrix(result, gate, code)


def _add_matrix(result: Explanation, operator: PauliSum, space: Encoding) -> Explanation:
    if space.qubits > _MOST_MATRIX_QUBITS:
        return replace(result, notes=(f"Its matrix has 2^{space.qubits} rows, and is left out.",))
    qubits = range(1, space.qubits + 1)
    rows = [[to_sympy(entry) for entry in row] for row in operator.matrix(qubits)]
    basis = tuple(map(space.state_label, basis_states(qubits)))
    return replace(result, basis=basis, matrix=sympy.Matrix(rows))


def _add_majoranas(
    result: Explanation, operator: MajoranaSum, wires: int, domain: Domain
) -> Explanation:
    """If U†U is a number k that is not zero, then U·γ·U⁻¹ = U·γ·U†/k."""
    norm = operator.gram_scalar()
    scale = None if norm is None else inverse_if_proved(norm)
    if scale is None:
        relation = "is no" if is_shown_not_unitary(operator, domain) else "was not shown to be a"
        note = f"It {relation} multiple of a unitary on the wires."
        return replace(result, notes=(*result.notes, note))
    inverse = operator.adjoint().scaled(scale)
    images = {}
    for index in range(2 * wires):
        image = operator * MajoranaSum({(index,): ONE}) * inverse
        images[majorana_name(index)] = image.text(most=_MOST_TERMS_SHOWN)
    return replace(result, majoranas=images)
