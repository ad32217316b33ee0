"""Functions of the language that turn gates into whole numbers, so that claims can state them."""

from __future__ import annotations

from collections.abc import Callable

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression, as_expression
from fockcheck.algebra.groups.structure import GroupStructure
from fockcheck.algebra.sequences.reflections import fewest_reflections
from fockcheck.algebra.sequences.rotations import OutOfReachError, Rotation, find_rotations
from fockcheck.language.builtins import Function
from meanfield.support.errors import InputError


def _generate_group(gates: object, code: Encoding) -> GroupStructure:
    if not isinstance(gates, tuple):
        raise InputError("this takes a list of gates", "Put them in brackets: [H[1], S[1]].")
    return GroupStructure([as_expression(gate) for gate in gates], code)


def _order(gates: object, code: Encoding) -> int:
    order = _generate_group(gates, code).order
    if order is None:
        raise InputError("these gates generate an infinite group", "Claim is_finite(…) == 0.")
    return order


def _is_finite(gates: object, code: Encoding) -> bool:
    return _generate_group(gates, code).order is not None


def _is_clifford(gates: object, code: Encoding) -> bool:
    return _generate_group(gates, code).is_clifford


def _dimension(gates: object, code: Encoding) -> int:
    return _generate_group(gates, code).dimension


def _find_rotations(gate: object, code: Encoding) -> list[Rotation]:
    target = as_expression(gate)
    return find_rotations(target, code, on_code=target.facts.names_gate)


def _is_reachable(gate: object, code: Encoding) -> bool:
    try:
        return bool(_find_rotations(gate, code))
    except OutOfReachError:
        return False


def _fewest_pulses(gate: object, code: Encoding) -> int:
    try:
        return min(map(len, fewest_reflections(_find_rotations(gate, code))))
    except OutOfReachError as error:
        raise InputError(error.reason, "Claim is_reachable(…) == 0.") from None


def _as_function(parameter: str, compute: Callable[[object, Encoding], int]) -> Function:
    """The language has no truth values, so true is 1 and false is 0."""

    def apply(argument: object, code: Encoding) -> Expression:
        return as_expression(int(compute(argument, code)))

    return Function((parameter,), apply, kind="property")


PROPERTIES = {
    "order": _as_function("gates", _order),
    "is_finite": _as_function("gates", _is_finite),
    "is_clifford": _as_function("gates", _is_clifford),
    "dimension": _as_function("gates", _dimension),
    "is_reachable": _as_function("gate", _is_reachable),
    "fewest_pulses": _as_function("gate", _fewest_pulses),
}
