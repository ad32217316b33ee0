"""Which names a program has defined, and what to say of one that it has not."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping

from fockcheck.algebra.gates import Id
from fockcheck.language.builtins import RESERVED_BUILTINS, Function, Value
from fockcheck.language.properties import PROPERTIES
from fockcheck.language.syntax import Call, Name, Node, Source, walk
from meanfield.support.errors import InputError

# A program may define these names for itself, and then does not see the built-in ones. So adding
# a name here cannot break a program that already uses it.
REDEFINABLE_BUILTINS: dict[str, Value] = {"Id": Id, **PROPERTIES}

# Names that are common elsewhere, in lower case, each with the one to suggest for it.
_FOREIGN_NAMES = {"cnot": "CX", "j": "I", "conj": "dag"}


class Scope:
    """The value of each name that is known so far.

    `definition_lines` has the line of every definition in the file, also of those still to come.
    """

    def __init__(self, source: Source, definition_lines: Mapping[str, int] | None = None) -> None:
        self._source = source
        self._definition_lines = definition_lines or {}
        not_redefined = {
            name: value
            for name, value in REDEFINABLE_BUILTINS.items()
            if name not in self._definition_lines
        }
        self.values = RESERVED_BUILTINS | not_redefined

    def define(self, name: Name, value: Value) -> None:
        self.check_free(name)
        self.values[name.name] = value

    def own_values(self) -> list[tuple[str, Value]]:
        """The names that the program itself has defined, with their values."""
        return [
            (name, value) for name, value in self.values.items() if name in self._definition_lines
        ]

    def check_free(self, name: Name) -> None:
        if name.name in RESERVED_BUILTINS:
            cause = f"{name.name} is a built-in name"
            raise self._source.error(name.at, cause, f"Choose another, such as {name.name}_1.")
        if name.name in self.values:
            cause = f"{name.name} is already defined, on line {self._definition_lines[name.name]}"
            raise self._source.error(name.at, cause, "Choose another name.")

    def check_names(self, body: Node, parameters: Collection[str] = (), own_name: str = "") -> None:
        """Raise unless every name is known and every call has the right number of arguments.

        For the body of a `let`, give its `parameters` and its `own_name`. The body is then checked
        even if it is never called.
        """
        for node in walk(body):
            if not isinstance(node, Name | Call):
                continue
            if node.name not in parameters and node.name not in self.values:
                raise self._explain_unknown(node, parameters, own_name)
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
            noun = "arguments" if count > 1 else "argument"
            raise self._source.error(
                call.at,
                f"{call.name} takes {count} {noun}; got {len(call.arguments)}",
                f"Write {call.name}({', '.join(value.parameters)}).",
            )

    def _explain_unknown(
        self, node: Name | Call, parameters: Collection[str], own_name: str
    ) -> InputError:
        name = node.name
        if name == own_name:
            cause = f"{name} is defined by itself, and a let cannot be recursive"
            return self._source.error(node.at, cause, "To repeat a sequence A, write A^n.")
        if name in self._definition_lines:
            return self._source.error(
                node.at,
                f"{name} is used before its definition on line {self._definition_lines[name]}",
                "Move the definition up. Two lets cannot be recursive through each other.",
            )
        known = {other.lower(): other for other in (*self.values, *parameters)}
        known |= _FOREIGN_NAMES
        guesses = difflib.get_close_matches(name.lower(), known, n=1)
        opening = f"Did you mean {known[guesses[0]]}? If not, define" if guesses else "Define"
        remedy = f"{opening} it with `let {name} = …`, or declare it with `symbol {name}`."
        return self._source.error(node.at, f"unknown name {name}", remedy)
