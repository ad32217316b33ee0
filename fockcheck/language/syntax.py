"""The syntax tree. Two trees are equal if they differ only in where things stand in the text."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from meanfield.support.errors import InputError, Location


class Position(NamedTuple):
    line: int
    column: int


@dataclass(frozen=True)
class Source:
    """A text and its name, which turn a position into a located error."""

    file: str
    text: str

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    def locate(self, at: Position) -> Location:
        return Location(self.file, at.line, at.column, self._lines[at.line - 1])

    def error(self, at: Position, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.locate(at))

    @contextmanager
    def blame(self, at: Position) -> Iterator[None]:
        """Give this position to an error from the block that has none yet."""
        try:
            yield
        except InputError as error:
            if error.location is not None:
                raise
            raise type(error)(error.cause, error.remedy, self.locate(at)) from None


@dataclass(frozen=True)
class Node:
    at: Position = field(compare=False)


@dataclass(frozen=True)
class Number(Node):
    value: Fraction


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Call(Node):
    name: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Index(Node):
    target: Node
    indices: tuple[Node, ...]


@dataclass(frozen=True)
class Listing(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Negation(Node):
    operand: Node


@dataclass(frozen=True)
class Exponentiation(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Chain(Node):
    """Operands joined by operators of one precedence: `then`; `+` and `-`; or `*` and `/`."""

    operands: tuple[Node, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Wires(Node):
    count: Node


class Option(NamedTuple):
    """`x = [...]` in a custom encoding."""

    name: Name
    value: Node


@dataclass(frozen=True)
class EncodingChoice(Node):
    name: str
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Declaration(Node):
    """`symbol a, b` or `outcome s, t`."""

    are_outcomes: bool
    names: tuple[Name, ...]


@dataclass(frozen=True)
class Definition(Node):
    """`let name = body`, or `let name(parameters) = body`."""

    name: Name
    parameters: tuple[Name, ...]
    body: Node


@dataclass(frozen=True)
class Assumption(Node):
    """`assume left != right`."""

    left: Node
    right: Node


@dataclass(frozen=True)
class ClaimStatement(Node):
    """`expected` is True under `claim`, and False under `refute`."""

    expected: bool
    name: str
    left: Node
    relation: str
    right: Node


def walk(root: Node) -> Iterator[Node]:
    """Every node of an expression, in the order of the text."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(_children(node))


def _children(node: Node) -> tuple[Node, ...]:
    match node:
        case Call(arguments=inner) | Listing(items=inner) | Chain(operands=inner):
            return inner
        case Index(target=target, indices=indices):
            return target, *indices
        case Negation(operand=operand):
            return (operand,)
        case Exponentiation(base=base, exponent=exponent):
            return base, exponent
    return ()
