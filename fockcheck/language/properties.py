"""Functions of the language that turn gates into whole numbers, so that claims can state them."""

from __future__ import annotations

from collections.abc import Callable

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import as_expression
from fockcheck.algebra.groups.structure import GroupStructure
from fockcheck.algebra.sequences.reflections import fewest_reflections
from fockcheck.algebra.sequences.rotations import OutOfReachError, Rotation, find_rotations
from fockcheck.language.builtins import Function
from meanfield.support.errors import InputError


def _group(gates: object, code: Encoding) -> GroupStructure:
    if not isinstance(gates, tuple):
        raise InputError("this takes a list of gates", "Put them in brackets: [H[1], S[1]].")
    return GroupStructure([as_expression(gate) for gate in gates], code)


def _order(gates: object, code: Encoding) -> int:
    order = _group(gates, code).order
    if order is None:
        raise InputError("these gates generate an infinite group", "Claim is_finite(…) == 0.")
    return order


def _rotations(gate: object, code: Encoding) -> list[Rotation]:
    target = as_expression(gate)
    return find_rotations(target, code, on_code=target.facts.names_gate)


def _is_reachable(gate: object, code: Encoding) -> bool:
    try:
        return bool(_rotations(gate, code))
    except OutOfReachError:
        return False


def _fewest_pulses(gate: object, code: Encoding) -> int:
    try:
        return min(map(len, fewest_reflections(_rotations(gate, code))))
    except OutOfReachError as error:
        raise InputError(error.reason, "Claim is_reachable(…) == 0.") from None


def _property(parameter: str, compute: Callable[[object, Encoding], int]) -> Function:
    """True is 1 and false is 0."""
    return Function((parameter,), lambda *given: as_expression(int(compute(*given))), "property")


PROPERTIES = {
    "order": _property("gates", _order),
    "is_finite": _property("gates", lambda gates, code: _group(gates, code).order is not None),
    "is_clifford": _property("gates", lambda gates, code: _group(gates, code).is_clifford),
    "dimension": _property("gates", lambda gates, code: _group(gates, code).dimension),
    "is_reachable": _property("gate", _is_reachable),
    "fewest_pulses": _property("gate", _fewest_pulses),
}
