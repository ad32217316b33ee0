"""Running the statements of a program in order, which defines its names and lists its claims."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeVar

from fockcheck.algebra.assumptions import assumed_domain
from fockcheck.algebra.encodings import Encoding, find_encoding, read_wire_count
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.operators import parameter
from fockcheck.language import syntax
from fockcheck.language.builtins import Function, Value
from fockcheck.language.claim import Claim
from fockcheck.language.evaluator import Evaluator
from fockcheck.language.parser import parse_statements
from fockcheck.language.printer import format_expression
from fockcheck.language.scope import Scope
from fockcheck.language.syntax import Node, Position, Source
from fockcheck.limits import work_limit

_Statement = TypeVar("_Statement", bound=Node)

# A parameter of a `let` may hide any other name.
_CONSTANTS = ("I", "pi")


class Reader:
    """Reads the whole program when it is made. Each statement may spend `max_steps`.

    `wires` and a named encoding hold for the whole file, wherever they stand. A custom encoding
    may use the definitions above it, so it holds only from its own line on.
    """

    def __init__(self, source: Source, max_steps: int) -> None:
        self._source = source
        statements = parse_statements(source)
        self.scope = Scope(source, _find_definition_lines(statements))
        self.claims: list[Claim] = []
        self._assumed_nonzero: list[Expression] = []
        wires = self._read_wire_count(statements)
        self._evaluator = Evaluator(source, self.scope, wires)
        choice = self._find_single(statements, syntax.EncodingChoice, "encoding")
        if choice is None:
            self._evaluator.encoding = find_encoding("parity", wires)
        elif not choice.options:
            self._evaluator.choose_encoding(choice)
        for statement in statements:
            with source.blame(statement.at), work_limit(max_steps):
                self._run(statement)

    @property
    def encoding(self) -> Encoding:
        assert self._evaluator.encoding is not None, "every statement has been run"
        return self._evaluator.encoding

    def _find_single(
        self, statements: Iterable[Node], kind: type[_Statement], keyword: str
    ) -> _Statement | None:
        """The statement of a kind that a program may hold only once."""
        found = [statement for statement in statements if isinstance(statement, kind)]
        if len(found) > 1:
            cause = f"`{keyword}` is already given, on line {found[0].at.line}"
            raise self._source.error(found[1].at, cause, "Keep one for each file.")
        return found[0] if found else None

    def _read_wire_count(self, statements: Sequence[Node]) -> int:
        statement = self._find_single(statements, syntax.Wires, "wires")
        if statement is None:
            remedy = "Start with a line such as `wires 3`; `fockcheck new` writes an example."
            if not statements:
                raise self._source.error(Position(1, 1), "there is no claim", remedy)
            raise self._source.error(statements[0].at, "the number of wires is missing", remedy)
        count = statement.count
        if not isinstance(count, syntax.Number) or count.value.denominator != 1:
            raise self._source.error(count.at, "`wires` takes a whole number", "Write `wires 3`.")
        with self._source.blame(count.at):
            return read_wire_count(int(count.value))

    def _run(self, statement: Node) -> None:
        match statement:
            case syntax.EncodingChoice(options=options) if options:
                self._evaluator.choose_encoding(statement)
            case syntax.Declaration(are_outcomes=are_outcomes, names=names):
                for name in names:
                    self.scope.check_free(name)
                    self.scope.define(name, parameter(name.name, is_outcome=are_outcomes))
            case syntax.Definition():
                self.scope.check_free(statement.name)
                self.scope.define(statement.name, self._read_definition(statement))
            case syntax.Assumption(left=left, right=right):
                self._assumed_nonzero.append(self._read_operator(left) - self._read_operator(right))
                # Assumptions that no values meet are refused here, at the line that made them so.
                assumed_domain(self._assumed_nonzero)
            case syntax.ClaimStatement():
                self.claims.append(self._read_claim(statement))

    def _read_operator(self, node: Node) -> Expression:
        self.scope.check_names(node)
        return self._evaluator.operator(node, {})

    def _read_claim(self, claim: syntax.ClaimStatement) -> Claim:
        return Claim(
            name=claim.name,
            left=self._read_operator(claim.left),
            relation=claim.relation,
            right=self._read_operator(claim.right),
            expected=claim.expected,
            nonzero=tuple(self._assumed_nonzero),
            location=self._source.locate(claim.at),
            statement=f" {claim.relation} ".join(map(format_expression, (claim.left, claim.right))),
        )

    def _read_definition(self, definition: syntax.Definition) -> Value:
        """The value of a `let`; or, if it has parameters, a function that evaluates its body."""
        parameters = self._read_parameters(definition)
        self.scope.check_names(definition.body, parameters, definition.name.name)
        evaluator = self._evaluator
        if not parameters:
            return evaluator.value(definition.body, {})

        def apply(*values: Value) -> Value:
            return evaluator.value(definition.body, dict(zip(parameters, values, strict=True)))

        return Function(parameters, apply, kind="let")

    def _read_parameters(self, definition: syntax.Definition) -> tuple[str, ...]:
        parameters: list[str] = []
        for name in definition.parameters:
            if name.name in parameters or name.name in _CONSTANTS:
                cause = f"{name.name} cannot name this argument, as it already means something"
                raise self._source.error(name.at, cause, "Choose another name.")
            parameters.append(name.name)
        return tuple(parameters)


def _find_definition_lines(statements: Iterable[Node]) -> dict[str, int]:
    """The line on which each name is first defined or declared."""
    lines: dict[str, int] = {}
    for statement in statements:
        if isinstance(statement, syntax.Definition):
            lines.setdefault(statement.name.name, statement.at.line)
        elif isinstance(statement, syntax.Declaration):
            for name in statement.names:
                lines.setdefault(name.name, statement.at.line)
    return lines
