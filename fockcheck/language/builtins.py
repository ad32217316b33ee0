"""The names that every program knows. Each is the object of that name in the Python API."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fockcheck.algebra import gates, operations, operators
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.rewriting import dag


@dataclass(frozen=True)
class Function:
    parameters: tuple[str, ...]
    apply: Callable[..., Value]


Value = Expression | Family | Function | tuple[Any, ...]

_WIRE_FAMILIES = (
    operators.L,
    operators.R,
    operators.g,
    operators.gd,
    operators.Xw,
    operators.Yw,
    operators.Zw,
)

# A program may not redefine these. A name added here later must yield to a program's own, or
# stored programs would stop opening.
BUILTINS: dict[str, Value] = {
    "I": operators.I,
    "pi": operators.pi,
    **{family.name: family for family in (*_WIRE_FAMILIES, *gates.NAMED_GATES)},
    "sqrt": Function(("x",), operations.sqrt),
    "sin": Function(("angle",), operations.sin),
    "cos": Function(("angle",), operations.cos),
    "exp": Function(("A",), operations.exp),
    "dag": Function(("A",), dag),
    "pulse": Function(("h",), operators.pulse),
    "braid": Function(("a", "b"), operators.braid),
    "project": Function(("P", "s"), operators.project),
    "when": Function(("s", "A", "B"), operators.when),
    "RX": Function(("angle",), gates.RX),
    "RY": Function(("angle",), gates.RY),
    "RZ": Function(("angle",), gates.RZ),
    "matrix": Function(("rows",), gates.matrix),
}
