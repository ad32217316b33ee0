"""The names that every program knows. Each is the object of that name in the Python API."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from fockcheck.algebra import gates, operations, operators
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.indexing import Family
from fockcheck.algebra.rewriting import dag


@dataclass(frozen=True)
class Function:
    """A function of the language. Its `kind` says what `apply` is given.

    - "operators": operators and numbers alone.
    - "lists": any values, lists included.
    - "property": any values, and after them the encoding.
    - "let": any values. This is a function that the program defined.
    """

    parameters: tuple[str, ...]
    apply: Callable[..., Value]
    kind: Literal["operators", "lists", "property", "let"] = "operators"


Value = Expression | Family | Function | tuple[Any, ...]
"""What a name can stand for. A `Family`, such as L or H, awaits its index; a tuple is a list."""

_WIRE_FAMILIES = (
    operators.L,
    operators.R,
    operators.g,
    operators.gd,
    operators.Xw,
    operators.Yw,
    operators.Zw,
)

# A program may not redefine these, so the list is closed: a new name here would stop some stored
# program from opening. New names go in `scope.REDEFINABLE_BUILTINS`.
RESERVED_BUILTINS: dict[str, Value] = {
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
    "matrix": Function(("rows",), gates.matrix, kind="lists"),
}
