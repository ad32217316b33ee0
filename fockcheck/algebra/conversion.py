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
from typing import Any, Literal

import sympy

from fockcheck.algebra.encodings import Encoding, manifold
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import Expression, Operand, as_expression
from fockcheck.algebra.majoranas import MajoranaSum, import_openfermion
from fockcheck.algebra.operations import add, multiply
from fockcheck.algebra.operators import L, R, Xw, Yw, Zw, g, gd
from fockcheck.algebra.registers import choose_encoding, space_for
from fockcheck.algebra.scalars.identities import add_up
from fockcheck.algebra.scalars.printing import to_sympy
from fockcheck.algebra.scalars.ring import IMAGINARY, ONE, Scalar
from fockcheck.limits import DEFAULT_MAX_STEPS, spend, work_limit
from meanfield.support.errors import InputError

MAX_MATRIX_SIZE_IN_QUBITS = 10
_FLOAT_DIGITS = 20
_MOST_DIGITS_CANCELLED = 2000

_Ladder = tuple[tuple[int, int], ...]


def to_matrix(
    operator: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    space: Literal["auto", "manifold", "code"] = "auto",
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Any:
    """The exact sympy matrix, with wire or qubit 1 the most significant and |0> = g+.

    "auto" means the code space if a logical gate is named, and otherwise all 2^wires states.

    >>> to_matrix(R[1])
    Matrix([
    [0, -I],
    [I,  0]])
    """
    expression = as_expression(operator)
    code = choose_encoding(expression.facts, wires, encoding)
    spaces = {"auto": space_for(expression.facts, code), "manifold": manifold(code.wires)}
    chosen = (spaces | {"code": code}).get(space)
    if chosen is None:
        raise InputError(f"unknown space {space!r}", 'Use "auto", "manifold" or "code".')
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
    return sympy.Matrix([[to_sympy(entry) for entry in row] for row in rows])


def to_openfermion(
    operator: Operand,
    kind: Literal["majorana", "fermion", "qubit"] = "majorana",
    *,
    exact: bool = True,
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Any:
    """A `MajoranaOperator`, normal-ordered `FermionOperator` or Jordan-Wigner `QubitOperator`.

    The coefficients are exact sympy numbers. With `exact=False` they are Python's complex numbers,
    as OpenFermion's numerical functions need, each rounded relative to its own size; a symbol then
    raises `InputError`. So does a logical gate, which has no such form.

    >>> to_openfermion(gd[1] * g[1] / 3).terms
    {(): 1/6, (0, 1): I/6}
    >>> to_openfermion(gd[1] * g[1] / 2, exact=False).terms
    {(): (0.25+0j), (0, 1): 0.25j}
    """
    openfermion = import_openfermion()

    expression = as_expression(operator)
    with work_limit(max_steps):
        value = Expander().expand(expression)
        spend(sum(2 ** len({i // 2 for i in term}) for term in value.terms if kind == "fermion"))
    terms: dict[Any, Scalar]
    if kind == "majorana":
        result = openfermion.MajoranaOperator()
        terms = {term: c * (-1) ** sum(i % 2 for i in term) for term, c in value.terms.items()}
    elif kind == "fermion":
        result, terms = openfermion.FermionOperator(), _ladder_terms(value)
    elif kind == "qubit":
        result = openfermion.QubitOperator()
        paulis = manifold(max(expression.facts.last_wire, 1)).restrict(value)
        terms = {
            tuple((wire - 1, letter) for letter, wire in letters): c
            * (-1) ** sum(letter != "X" for letter, _ in letters)
            for c, letters in paulis.hermitian_terms()
        }
    else:
        raise InputError(f"unknown kind {kind!r}", 'Use "majorana", "fermion" or "qubit".')
    result.terms = {term: to_sympy(terms[term]) for term in sorted(terms)}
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


def _ladder_terms(value: MajoranaSum) -> dict[_Ladder, Scalar]:
    pairs = []
    for term, coefficient in value.terms.items():
        modes = [
            _mode_in_ladders(m, [*ends]) for m, ends in itertools.groupby(term, lambda i: i // 2)
        ]
        for choice in itertools.product(*modes):
            ladder = [step for steps, _ in choice for step in steps]
            # Only g†g shares a mode, and it is in order already, so sorting contracts nothing.
            swaps = sum(a[::-1] < b[::-1] for a, b in itertools.combinations(ladder, 2))
            ordered = tuple(sorted(ladder, key=lambda step: step[::-1], reverse=True))
            pairs.append(
                (ordered, math.prod((c for _, c in choice), start=coefficient) * (-1) ** swaps)
            )
    return add_up(pairs)


def _mode_in_ladders(mode: int, ends: list[int]) -> list[tuple[_Ladder, Scalar]]:
    """L = g + g†, R = i(g − g†), and L·R = i(2g†g − 1)."""
    lower, upper = (mode, 0), (mode, 1)
    if len(ends) == 2:
        return [((upper, lower), IMAGINARY * 2), ((), -IMAGINARY)]
    if ends[0] % 2:
        return [((lower,), IMAGINARY), ((upper,), -IMAGINARY)]
    return [((lower,), ONE), ((upper,), ONE)]


def from_openfermion(operator: Any) -> Expression:
    """A `MajoranaOperator`, `FermionOperator` or Jordan-Wigner `QubitOperator` as an expression.

    Coefficients must be exact: sympy numbers, or floats such as 0.25 that were not rounded.
    """
    openfermion = import_openfermion()

    def factor(step: Any) -> Expression:
        if isinstance(operator, openfermion.MajoranaOperator):
            return -R[step // 2 + 1] if step % 2 else L[step // 2 + 1]
        wire, action = step[0] + 1, step[1]
        if isinstance(operator, openfermion.FermionOperator):
            return (gd if action else g)[wire]
        return Xw[wire] if action == "X" else -(Yw if action == "Y" else Zw)[wire]

    kinds = (openfermion.MajoranaOperator, openfermion.FermionOperator, openfermion.QubitOperator)
    if not isinstance(operator, kinds):
        raise InputError(
            f"cannot convert a {type(operator).__name__}",
            "Give a MajoranaOperator, a FermionOperator or a QubitOperator.",
        )
    return add([multiply([c, *map(factor, term)]) for term, c in operator.terms.items()])
