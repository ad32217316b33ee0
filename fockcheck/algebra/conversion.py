"""Expressions as exact sympy matrices, and to and from OpenFermion's operators.

Mode or qubit w−1 of OpenFermion is wire w. Its Majoranas 2(w−1) and 2(w−1)+1 are L[w] and −R[w].
Its qubit |1> is the occupied mode, which is |0> here, so its X, Y and Z are Xw, −Yw and −Zw.
OpenFermion's own transforms turn coefficients into floats, so none of them is used.
"""

from __future__ import annotations

import cmath
import itertools
import math
import sys
from collections.abc import Callable
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import sympy

from fockcheck.algebra.encodings import Encoding, manifold
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Operand, add, as_expression, multiply
from fockcheck.algebra.majoranas import MajoranaSum, Term, import_openfermion, wire_of
from fockcheck.algebra.operators import L, R, Xw, Yw, Zw, g, gd
from fockcheck.algebra.registers import choose_encoding, space_for
from fockcheck.algebra.scalars.identities import add_up
from fockcheck.algebra.scalars.ring import IMAGINARY, ONE, Scalar
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.limits import DEFAULT_MAX_STEPS, spend, work_limit
from meanfield.support.errors import InputError

MAX_MATRIX_SIZE_IN_QUBITS = 10
# sympy is asked for a few more digits than a float holds, and may work with this many to get them.
_FLOAT_DIGITS = 20
_MOST_DIGITS_CANCELLED = 2000

_LOWER = 0
_RAISE = 1

_Ladder = tuple[tuple[int, int], ...]
"""OpenFermion's key for a product of ladder operators: pairs of a mode and _LOWER or _RAISE."""


class _LadderTerm(NamedTuple):
    ladder: _Ladder
    coefficient: Scalar


def to_matrix(
    operator: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    space: Literal["auto", "manifold", "code"] = "auto",
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Any:
    """The exact matrix of an operator.

    Args:
        operator: An operator or an exact number.
        wires: The number of wires. By default that of a given `Encoding`, or else the last wire
            named; a logical gate needs it given.
        encoding: "parity", "tetron", or an `Encoding`.
        space: "manifold" for all 2^wires states, or "code" for the code space. "auto" is the code
            space if a logical gate is named, and otherwise the manifold.
        max_steps: The most steps of exact arithmetic to spend on multiplying it out.

    Returns:
        A sympy matrix, with wire or qubit 1 the most significant, and |0> = g+.

    Raises:
        InputError: If the operator leaves the chosen space or names a wire or qubit beyond it,
            if that space has over 10 qubits, or if the steps run out.

    Examples:
        >>> to_matrix(R[1])
        Matrix([
        [0, -I],
        [I,  0]])
    """
    expression = as_expression(operator)
    code = choose_encoding(expression.facts, wires, encoding)
    spaces = {
        "auto": space_for(expression.facts, code),
        "manifold": manifold(code.wires),
        "code": code,
    }
    if space not in spaces:
        raise InputError(f"unknown space {space!r}", 'Use "auto", "manifold" or "code".')
    chosen = spaces[space]
    if chosen.qubits > MAX_MATRIX_SIZE_IN_QUBITS:
        cause = f"a matrix has {MAX_MATRIX_SIZE_IN_QUBITS} qubits at most; got {chosen.qubits}"
        raise InputError(cause, "State a claim about the operator instead.")
    expander = Expander(None if chosen.is_manifold else code)
    with work_limit(max_steps):
        restricted = chosen.restrict(expander.expand(expression))
    if chosen.leak(restricted).terms or expander.strayed:
        cause = "the operator leaves the code space, so it has no matrix there"
        raise InputError(cause, 'Use space="manifold", with no logical gate.')
    rows = restricted.matrix(range(1, chosen.qubits + 1))
    nonzero = {
        (i, j): to_sympy(entry)
        for i, row in enumerate(rows)
        for j, entry in enumerate(row)
        if entry.terms
    }
    return sympy.Matrix(sympy.SparseMatrix(len(rows), len(rows), nonzero))


def to_openfermion(
    operator: Operand,
    kind: Literal["majorana", "fermion", "qubit"] = "majorana",
    *,
    exact: bool = True,
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Any:
    """An operator as one of OpenFermion's, whose mode or qubit w − 1 is wire w.

    Args:
        operator: An operator on the wires, or an exact number.
        kind: "majorana", "fermion" for normal order, or "qubit" for the Jordan-Wigner image.
        exact: Whether the coefficients are exact sympy numbers. Otherwise they are Python's
            complex numbers, as OpenFermion's numerical functions need, each rounded relative to
            its own size.
        max_steps: The most steps of exact arithmetic to spend on multiplying it out.

    Returns:
        A `MajoranaOperator`, a `FermionOperator` or a `QubitOperator`.

    Raises:
        InputError: If the operator names a logical gate, or the steps run out. With
            `exact=False`, also if a coefficient holds a symbol or does not fit in a float.

    Examples:
        >>> to_openfermion(gd[1] * g[1] / 3).terms
        {(): 1/6, (0, 1): I/6}
        >>> to_openfermion(gd[1] * g[1] / 2, exact=False).terms
        {(): (0.25+0j), (0, 1): 0.25j}
    """
    openfermion = import_openfermion()

    expression = as_expression(operator)
    with work_limit(max_steps):
        value = Expander().expand(expression)
        if kind == "fermion":
            # Each wire of a term becomes a sum of two products of ladder operators.
            spend(sum(2 ** len(set(map(wire_of, term))) for term in value.terms))
    terms: dict[Any, Scalar]
    if kind == "majorana":
        result = openfermion.MajoranaOperator()
        terms = _majorana_terms(value)
    elif kind == "fermion":
        result = openfermion.FermionOperator()
        terms = _ladder_terms(value)
    elif kind == "qubit":
        result = openfermion.QubitOperator()
        terms = _qubit_terms(value, wires=max(expression.facts.last_wire, 1))
    else:
        raise InputError(f"unknown kind {kind!r}", 'Use "majorana", "fermion" or "qubit".')
    result.terms = {term: to_sympy(c) for term, c in sorted(terms.items(), key=itemgetter(0))}
    if not exact:
        result.terms = {term: _rounded(c) for term, c in result.terms.items()}
    return result


def _rounded(coefficient: Any) -> complex:
    if names := sorted(symbol.name for symbol in coefficient.free_symbols):
        raise InputError(
            f"exact=False needs numbers, and a coefficient depends on {', '.join(names)}",
            "Build the operator with values in place of the symbols, or leave out exact=False.",
        )
    try:
        value = complex(coefficient.evalf(_FLOAT_DIGITS, maxn=_MOST_DIGITS_CANCELLED, strict=True))
    except ArithmeticError:
        value = cmath.nan
    if not cmath.isfinite(value) or max(abs(value.real), abs(value.imag)) < sys.float_info.min:
        raise InputError(
            "a coefficient is too large or too small for floating point",
            "Rescale the operator, or leave out exact=False.",
        )
    return value


def _majorana_terms(value: MajoranaSum) -> dict[Term, Scalar]:
    """Each R, which has an odd index, brings a minus sign."""
    return {term: c * (-1) ** sum(index % 2 for index in term) for term, c in value.terms.items()}


def _qubit_terms(value: MajoranaSum, wires: int) -> dict[tuple[tuple[int, str], ...], Scalar]:
    """Each Y and each Z brings a minus sign."""
    terms = {}
    for coefficient, letters in manifold(wires).restrict(value).hermitian_terms():
        key = tuple((wire - 1, letter) for letter, wire in letters)
        terms[key] = coefficient * (-1) ** sum(letter != "X" for letter, _ in letters)
    return terms


def _ladder_terms(value: MajoranaSum) -> dict[_Ladder, Scalar]:
    terms = []
    for term, coefficient in value.terms.items():
        by_wire = itertools.groupby(term, wire_of)
        sums = [_mode_in_ladders(wire - 1, list(ends)) for wire, ends in by_wire]
        for choice in itertools.product(*sums):
            ladder = tuple(step for factor in choice for step in factor.ladder)
            product = math.prod((factor.coefficient for factor in choice), start=coefficient)
            terms.append(_normal_ordered(ladder, product))
    return add_up(terms)


def _mode_in_ladders(mode: int, ends: list[int]) -> list[_LadderTerm]:
    """L = g + g†, R = i(g − g†), and L·R = i(2g†g − 1)."""
    lowering = ((mode, _LOWER),)
    raising = ((mode, _RAISE),)
    if len(ends) == 2:
        return [_LadderTerm(raising + lowering, IMAGINARY * 2), _LadderTerm((), -IMAGINARY)]
    if ends[0] % 2:
        return [_LadderTerm(lowering, IMAGINARY), _LadderTerm(raising, -IMAGINARY)]
    return [_LadderTerm(lowering, ONE), _LadderTerm(raising, ONE)]


def _normal_ordered(ladder: _Ladder, coefficient: Scalar) -> _LadderTerm:
    """Raising operators first, and higher modes first within each kind.

    Only g†g shares a mode, and it is in order already, so each swap gives just a sign.
    """
    ranks = [(action, mode) for mode, action in ladder]
    swaps = sum(earlier < later for earlier, later in itertools.combinations(ranks, 2))
    ordered = tuple((mode, action) for action, mode in sorted(ranks, reverse=True))
    return _LadderTerm(ordered, coefficient * (-1) ** swaps)


def from_openfermion(operator: Any) -> Expression:
    """One of OpenFermion's operators as an expression. Its mode or qubit w − 1 is wire w.

    Args:
        operator: A `MajoranaOperator`, a `FermionOperator` or a Jordan-Wigner `QubitOperator`.
            Its coefficients are exact: sympy numbers, or floats such as 0.25 that were not rounded.

    Returns:
        The same operator on the wires.

    Raises:
        InputError: If it is of another type, or a coefficient is not exact.
    """
    openfermion = import_openfermion()

    read_factor: Callable[[Any], Expression]
    if isinstance(operator, openfermion.MajoranaOperator):
        read_factor = _read_majorana
    elif isinstance(operator, openfermion.FermionOperator):
        read_factor = _read_ladder
    elif isinstance(operator, openfermion.QubitOperator):
        read_factor = _read_pauli
    else:
        raise InputError(
            f"cannot convert a {type(operator).__name__}",
            "Give a MajoranaOperator, a FermionOperator or a QubitOperator.",
        )
    return add([multiply([c, *map(read_factor, term)]) for term, c in operator.terms.items()])


def _read_majorana(index: int) -> Expression:
    return -R[wire_of(index)] if index % 2 else L[wire_of(index)]


def _read_ladder(factor: tuple[int, int]) -> Expression:
    mode, action = factor
    return gd[mode + 1] if action == _RAISE else g[mode + 1]


def _read_pauli(factor: tuple[int, str]) -> Expression:
    qubit, letter = factor
    if letter == "X":
        return Xw[qubit + 1]
    return -Yw[qubit + 1] if letter == "Y" else -Zw[qubit + 1]
