"""A `.pulse` file as a register and a list of claims."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from fockcheck.algebra.assumptions import assumed_domain
from fockcheck.algebra.encodings import Encoding, find_encoding, read_wire_count
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.operators import parameter
from fockcheck.language import syntax
from fockcheck.language.builtins import Function, Value
from fockcheck.language.evaluator import Evaluator
from fockcheck.language.parser import parse_statements
from fockcheck.language.printer import format_expression
from fockcheck.language.scope import Scope
from fockcheck.language.syntax import Node, Position, Source
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from meanfield.support.errors import Location
from meanfield.support.files import FilePath, read_text

_Statement = TypeVar("_Statement", bound=Node)


@dataclass(frozen=True, eq=False)
class Claim:
    """`left == right` or `left ~ right`, wherever nothing in `nonzero` vanishes.

    `expected` is True under `claim` and False under `refute`; `statement` is its text.
    """

    name: str
    left: Expression
    relation: str
    right: Expression
    expected: bool
    nonzero: tuple[Expression, ...]
    location: Location
    statement: str


@dataclass(frozen=True, eq=False)
class Program:
    """`definitions` holds the symbols, the outcomes, and each `let` that has no arguments."""

    file: str
    encoding: Encoding
    claims: tuple[Claim, ...]
    definitions: Mapping[str, Expression]

    @property
    def wires(self) -> int:
        return self.encoding.wires


def load_program(path: FilePath, *, max_steps: int = DEFAULT_MAX_STEPS) -> Program:
    """Read a `.pulse` file. Nothing is decided yet."""
    return parse_program(read_text(path), file=os.fspath(path), max_steps=max_steps)


def parse_program(
    text: str, *, file: str = "<program>", max_steps: int = DEFAULT_MAX_STEPS
) -> Program:
    """Read the text of a `.pulse` file. Nothing is decided yet.

    >>> parse_program('wires 3\\nclaim "square": L[1]^2 == 1').claims[0].name
    'square'
    """
    return Reader(Source(file, text), max_steps).program


class Reader:
    """Runs a program's statements in order; each may spend `max_steps`."""

    def __init__(self, source: Source, max_steps: int) -> None:
        self._source = source
        statements = parse_statements(source)
        self.scope = Scope(source, _definition_lines(statements))
        wires = self._wire_count(statements)
        self._evaluator = Evaluator(source, self.scope, wires)
        self._claims: list[Claim] = []
        self._nonzero: list[Expression] = []
        choice = self._only(statements, syntax.EncodingChoice, "encoding")
        if choice is None:
            self._evaluator.encoding = find_encoding("parity", wires)
        elif not choice.options:
            self._evaluator.choose_encoding(choice)
        for statement in statements:
            with source.blame(statement.at), work_limit(max_steps):
                self._run(statement)

    @property
    def program(self) -> Program:
        assert self._evaluator.encoding is not None
        definitions = {
            name: value for name, value in self.scope.own_values() if isinstance(value, Expression)
        }
        return Program(
            self._source.file, self._evaluator.encoding, tuple(self._claims), definitions
        )

    def _only(
        self, statements: Iterable[Node], kind: type[_Statement], keyword: str
    ) -> _Statement | None:
        found = [statement for statement in statements if isinstance(statement, kind)]
        if len(found) > 1:
            cause = f"`{keyword}` is already given, on line {found[0].at.line}"
            raise self._source.error(found[1].at, cause, "Keep one for each file.")
        return found[0] if found else None

    def _wire_count(self, statements: tuple[Node, ...]) -> int:
        statement = self._only(statements, syntax.Wires, "wires")
        if statement is None:
            at = statements[0].at if statements else Position(1, 1)
            cause = "the number of wires is missing" if statements else "there is no claim"
            remedy = "Start with a line such as `wires 3`; `fockcheck new` writes an example."
            raise self._source.error(at, cause, remedy)
        count = statement.count
        if not isinstance(count, syntax.Number) or count.value.denominator != 1:
            raise self._source.error(count.at, "`wires` takes a whole number", "Write `wires 3`.")
        with self._source.blame(count.at):
            return read_wire_count(min(int(count.value), 10**30))

    def _operator(self, node: Node) -> Expression:
        self.scope.check_names(node)
        return self._evaluator.operator(node, {})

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
                self.scope.define(statement.name, self._definition(statement))
            case syntax.Assumption(left=left, right=right):
                self._nonzero.append(self._operator(left) - self._operator(right))
                assumed_domain(self._nonzero)
            case syntax.ClaimStatement():
                self._claims.append(self._claim(statement))

    def _claim(self, claim: syntax.ClaimStatement) -> Claim:
        return Claim(
            name=claim.name,
            left=self._operator(claim.left),
            relation=claim.relation,
            right=self._operator(claim.right),
            expected=claim.expected,
            nonzero=tuple(self._nonzero),
            location=self._source.locate(claim.at),
            statement=f" {claim.relation} ".join(map(format_expression, (claim.left, claim.right))),
        )

    def _definition(self, definition: syntax.Definition) -> Value:
        names = tuple(name.name for name in definition.parameters)
        for count, name in enumerate(definition.parameters):
            if name.name in (*names[:count], "I", "pi"):
                cause = f"{name.name} cannot name this argument, as it already means something"
                raise self._source.error(name.at, cause, "Choose another name.")
        self.scope.check_names(definition.body, names, definition.name.name)
        evaluator = self._evaluator
        if not names:
            return evaluator.value(definition.body, {})
        return Function(
            names,
            lambda *values: evaluator.value(definition.body, dict(zip(names, values, strict=True))),
            "let",
        )


def _definition_lines(statements: Iterable[Node]) -> dict[str, int]:
    lines: dict[str, int] = {}
    for statement in statements:
        if isinstance(statement, syntax.Definition):
            lines.setdefault(statement.name.name, statement.at.line)
        elif isinstance(statement, syntax.Declaration):
            for name in statement.names:
                lines.setdefault(name.name, statement.at.line)
    return lines
