"""Which names a program has defined, and what to say of one that it has not."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterator, Mapping

from fockcheck.algebra.gates import Id
from fockcheck.language import syntax
from fockcheck.language.builtins import BUILTINS, Function, Value
from fockcheck.language.properties import PROPERTIES
from fockcheck.language.syntax import Call, Name, Node, Source
from meanfield.support.errors import InputError

# Built-in names that a program is free to define for itself.
YIELDING: dict[str, Value] = {"Id": Id, **PROPERTIES}


def walk(root: Node) -> Iterator[Node]:
    """Every node of an expression, in the order of the text."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(syntax.parts(node))


class Scope:
    """`announced` gives the line of each definition in the file, to explain a use that is early."""

    def __init__(self, source: Source, announced: Mapping[str, int] | None = None) -> None:
        self._source = source
        self._announced = announced or {}
        free = {name: value for name, value in YIELDING.items() if name not in self._announced}
        self.values = BUILTINS | free

    def define(self, name: Name, value: Value) -> None:
        self.check_free(name)
        self.values[name.name] = value

    def own_values(self) -> list[tuple[str, Value]]:
        return [(name, value) for name, value in self.values.items() if name in self._announced]

    def check_free(self, name: Name) -> None:
        if name.name in BUILTINS:
            cause = f"{name.name} is a built-in name"
            raise self._source.error(name.at, cause, f"Choose another, such as {name.name}_1.")
        if name.name in self.values:
            cause = f"{name.name} is already defined, on line {self._announced[name.name]}"
            raise self._source.error(name.at, cause, "Choose another name.")

    def check_names(self, body: Node, parameters: Collection[str] = (), own_name: str = "") -> None:
        """Every name is known and every call has its arguments, even if `body` is never used."""
        for node in walk(body):
            if not isinstance(node, Name | Call):
                continue
            if node.name not in parameters and node.name not in self.values:
                raise self._unknown(node, parameters, own_name)
            if isinstance(node, Call):
                value = None if node.name in parameters else self.values[node.name]
                self._check_call(node, value)

    def _check_call(self, call: Call, value: Value | None) -> None:
        if not isinstance(value, Function):
            raise self._source.error(
                call.at,
                f"{call.name} is not a function",
                "Wires and qubits go in square brackets, as in L[1]. To multiply, write *.",
            )
        if len(call.arguments) != len(value.parameters):
            count = len(value.parameters)
            raise self._source.error(
                call.at,
                f"{call.name} takes {count} argument{'s' * (count > 1)}; got {len(call.arguments)}",
                f"Write {call.name}({', '.join(value.parameters)}).",
            )

    def _unknown(self, node: Name | Call, parameters: Collection[str], own_name: str) -> InputError:
        name = node.name
        if name == own_name:
            cause = f"{name} is defined by itself, and a let cannot be recursive"
            return self._source.error(node.at, cause, "To repeat a sequence A, write A^n.")
        if name in self._announced:
            return self._source.error(
                node.at,
                f"{name} is used before its definition on line {self._announced[name]}",
                "Move the definition up. Two lets cannot be recursive through each other.",
            )
        known = {other.lower(): other for other in (*self.values, *parameters)}
        known |= {"cnot": "CX", "j": "I", "conj": "dag"}
        guesses = difflib.get_close_matches(name.lower(), known, n=1)
        remedy = f"Define it with `let {name} = …`, or declare it with `symbol {name}`."
        if guesses:
            remedy = f"Did you mean {known[guesses[0]]}? If not, d{remedy[1:]}"
        return self._source.error(node.at, f"unknown name {name}", remedy)
