"""Syntax trees of expressions, turned into the algebra's expressions."""

from __future__ import annotations

from collections.abc import Mapping

from fockcheck.algebra.encodings import Encoding, find_encoding
from fockcheck.algebra.expansion import Expander
from fockcheck.algebra.expression import (
    Expression,
    GateFunction,
    Power,
    add,
    as_expression,
    reciprocal,
)
from fockcheck.algebra.indexing import Family, read_index
from fockcheck.algebra.operations import multiply_as_written
from fockcheck.algebra.registers import custom_encoding, describe_qubits, describe_wires
from fockcheck.language import syntax
from fockcheck.language.builtins import Function, Value
from fockcheck.language.scope import Scope
from fockcheck.language.syntax import Node, Source
from fockcheck.limits import spend
from meanfield.support.errors import InputError

Arguments = Mapping[str, Value]
"""The values of the parameters of the `let` whose body is being evaluated; empty outside one."""

_CUSTOM_FORM = "Write encoding custom(stabilizers = [...], x = [...], z = [...])."

# If their argument names a logical gate, these can be checked only in the encoding.
_FUNCTIONS_CHECKED_ON_CODE = ("exp", "project")


class Evaluator:
    """Evaluates expressions whose names `Scope.check_names` has passed.

    An error is reported at the innermost node that it belongs to. `encoding` is None in the part
    of a program above a custom encoding, where no logical gate can be named.
    """

    def __init__(
        self, source: Source, scope: Scope, wires: int, encoding: Encoding | None = None
    ) -> None:
        self._source = source
        self._scope = scope
        self._wires = wires
        self.encoding = encoding

    def operator(self, node: Node, arguments: Arguments) -> Expression:
        """The value of a node that must be an operator or a number."""
        value = self.value(node, arguments)
        if isinstance(value, Expression):
            return value
        if isinstance(value, Family):
            cause = f"{value.name} needs its {value.unit}"
            remedy = f"Write {value.example}."
        elif isinstance(value, Function):
            cause = "this function needs its arguments"
            remedy = f"Follow its name with ({', '.join(value.parameters)})."
        else:
            cause = "a list cannot stand here"
            remedy = "Group with ( ); lists belong in matrix()."
        raise self._source.error(node.at, cause, remedy)

    def value(self, node: Node, arguments: Arguments) -> Value:
        with self._source.blame(node.at):
            spend(1)
            return self._value(node, arguments)

    def _value(self, node: Node, arguments: Arguments) -> Value:
        match node:
            case syntax.Name(name=name):
                return arguments[name] if name in arguments else self._scope.values[name]
            case syntax.Index():
                return self._index(node, arguments)
            case syntax.Number(value=value):
                return as_expression(value)
            case syntax.Chain():
                return self._chain(node, arguments)
            case syntax.Call():
                return self._call(node, arguments)
            case syntax.Listing(items=items):
                return tuple(self.value(item, arguments) for item in items)
            case syntax.Negation(operand=operand):
                return multiply_as_written([-1, self.operator(operand, arguments)])
            case syntax.Exponentiation(base=base, exponent=exponent):
                result = self.operator(base, arguments) ** self.operator(exponent, arguments)
                if isinstance(result, Power) and isinstance(result.operand, GateFunction):
                    self._check_on_code(result.operand)
                return result
        raise TypeError(f"not an expression: {type(node).__name__}")

    def _index(self, node: syntax.Index, arguments: Arguments) -> Expression:
        family = self.value(node.target, arguments)
        if not isinstance(family, Family):
            raise InputError(
                "this takes no wire or qubit", "Remove the [ ], or add the missing ( )."
            )
        if family.unit == "wire":
            last = self._wires
            remedy = describe_wires(self._wires)
        else:
            code = self._require_encoding()
            last = code.qubits
            remedy = describe_qubits(code)
        indices = []
        for index in node.indices:
            with self._source.blame(index.at):
                # Most indices are plain numbers, which need not be made into expressions.
                number = index.value if isinstance(index, syntax.Number) else None
                value = self.value(index, arguments) if number is None else number
                indices.append(read_index(value, family.unit, last=last, remedy=remedy))
        return family[tuple(indices)]

    def _chain(self, node: syntax.Chain, arguments: Arguments) -> Expression:
        parts = [self.operator(node.operands[0], arguments)]
        for sign, operand in zip(node.operators, node.operands[1:], strict=True):
            part = self.operator(operand, arguments)
            if sign == "/":
                with self._source.blame(operand.at):
                    part = reciprocal(part)
            parts.append(-part if sign == "-" else part)
        if node.operators[0] in ("+", "-"):
            return add(parts)
        is_time_order = node.operators[0] == "then"
        return multiply_as_written(parts[::-1] if is_time_order else parts)

    def _call(self, node: syntax.Call, arguments: Arguments) -> Value:
        function = self._scope.values[node.name]
        assert isinstance(function, Function), "Scope.check_names has seen this call"
        evaluate = self.operator if function.kind == "operators" else self.value
        values = [evaluate(argument, arguments) for argument in node.arguments]
        if function.kind == "property":
            return function.apply(*values, self._require_encoding())
        try:
            result = function.apply(*values)
        except InputError as error:
            # An error inside a `let` names only the outermost call, which is outside any `let`.
            if function.kind != "let" or arguments:
                raise
            cause = f"{error.cause} (in {node.name}, called on line {node.at.line})"
            raise type(error)(cause, error.remedy, error.location) from None
        if node.name in _FUNCTIONS_CHECKED_ON_CODE:
            self._check_on_code(result)
        return result

    def _require_encoding(self) -> Encoding:
        if self.encoding is None:
            raise InputError("this needs the encoding", "State the encoding above it.")
        return self.encoding

    def _check_on_code(self, result: Value) -> None:
        """Multiply out a function of a logical gate now, so that its errors point to this place."""
        if isinstance(result, Expression) and result.facts.names_gate:
            Expander(self.encoding).expand(result)

    def choose_encoding(self, choice: syntax.EncodingChoice) -> Encoding:
        with self._source.blame(choice.at):
            self.encoding = self._read_encoding(choice)
        return self.encoding

    def _read_encoding(self, choice: syntax.EncodingChoice) -> Encoding:
        if choice.name != "custom":
            encoding = find_encoding(choice.name, self._wires)
            if choice.options:
                raise InputError(f"the {choice.name} encoding takes no options", _CUSTOM_FORM)
            return encoding
        if sorted(option.name.name for option in choice.options) != ["stabilizers", "x", "z"]:
            raise InputError(
                "a custom encoding gives stabilizers, x and z, once each", _CUSTOM_FORM
            )
        lists = {}
        for name, node in choice.options:
            self._scope.check_names(node)
            if not isinstance(node, syntax.Listing):
                raise self._source.error(node.at, f"{name.name} is a list", _CUSTOM_FORM)
            lists[name.name] = [self.operator(item, {}) for item in node.items]
        return custom_encoding(wires=self._wires, **lists)
