"""A second reader of the pulse language, which shares nothing with fockcheck's.

A `let` is a macro here: the tree of a side has its definitions written in.
"""

import functools
import re
from dataclasses import dataclass, field
from math import pi

from tests.dense import GATES

LOGICAL = {*GATES, "Id", "RX", "RY", "RZ", "matrix"}
ON_WIRES = {"L", "R", "g", "gd", "Xw", "Yw", "Zw"}
PROPERTIES = {"order", "is_reachable", "fewest_pulses"}

_PASTED = str.maketrans({"−": "-", "·": "*", "∼": "~", "≠": "!=", "θ": "theta", "π": "pi"})
_TOKEN = re.compile(r"\d+\.?\d*(?:e-?\d+)?|\w+|\S")


class UnreadableError(Exception):
    """The text is not of the language."""


class Node:
    """The parts of a product are in operator order: the last acts first."""

    def __init__(self, kind, *parts, value=None):
        self.kind = kind
        self.parts = parts
        self.value = value
        own = [value] if kind == "variable" else []
        self.variables = tuple(sorted({*own, *(v for part in parts for v in part.variables)}))
        self.measures = kind == "project" or any(part.measures for part in parts)
        has_gate = kind in LOGICAL or any(part.names_gate for part in parts)
        self.names_gate = has_gate and kind not in PROPERTIES

    def walk(self):
        yield self
        for part in self.parts:
            yield from part.walk()


def number(value):
    return Node("number", value=complex(value))


class _Parser:
    """Recursive descent. A definition is a Node, or a function from Nodes to a Node."""

    def __init__(self, text, definitions):
        self.text = text
        self.tokens = ["<end>", *reversed(_TOKEN.findall(text.translate(_PASTED)))]
        self.definitions = {"I": number(1j), "pi": number(pi), **definitions}

    def take(self, *wanted):
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def closed(self, result, closer):
        if not self.take(closer):
            raise UnreadableError(f"expected {closer} at {self.tokens[-1]} in {self.text}")
        return result

    def sequence(self):
        steps = [self.sum()]
        while self.take("then"):
            steps.append(self.sum())
        return Node("product", *reversed(steps)) if steps[1:] else steps[0]

    def sum(self):
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else Node("minus", self.product()))
        return Node("sum", *terms) if terms[1:] else terms[0]

    def product(self):
        factors = [self.signed()]
        while sign := self.take("*", "/"):
            factor = self.signed()
            factors.append(factor if sign == "*" else Node("power", factor, number(-1)))
        return Node("product", *factors) if factors[1:] else factors[0]

    def signed(self):
        if sign := self.take("+", "-"):
            return self.signed() if sign == "+" else Node("minus", self.signed())
        base = self.atom()
        while mark := self.take("[", "†"):
            base = Node("index", base, *self.items("]")) if mark == "[" else Node("dag", base)
        return Node("power", base, self.signed()) if self.take("^") else base

    def items(self, closer):
        items = [] if self.tokens[-1] == closer else [self.sequence()]
        while self.take(","):
            items.append(self.sequence())
        return self.closed(items, closer)

    def atom(self):
        token = self.tokens.pop()
        if token == "(":
            return self.closed(self.sequence(), ")")
        if token == "[":
            return Node("list", *self.items("]"))
        if token[0].isdigit():
            return number(float(token))
        if not token.isidentifier():
            raise UnreadableError(f"unexpected {token} in {self.text}")
        if self.take("("):
            return self.definitions.get(token, functools.partial(Node, token))(*self.items(")"))
        if token in LOGICAL or token in ON_WIRES:
            return Node(token)
        return self.definitions.get(token) or Node("variable", value=token)


def _parse(text, definitions):
    parser = _Parser(text, definitions)
    return parser.closed(parser.sequence(), "<end>")


def _macro(parameters, body, definitions):
    return lambda *given: _parse(body, definitions | dict(zip(parameters, given, strict=True)))


@functools.lru_cache(maxsize=4096)
def parse(text):
    return _parse(text, {})


_SYMPY_NAMES = {
    "E": parse("exp(1)"),
    "Abs": _macro(["x"], "sqrt(x*dag(x))", {}),
    "conjugate": _macro(["x"], "dag(x)", {}),
}


@functools.lru_cache(maxsize=4096)
def parse_sympy(text):
    """A number as it stands in JSON."""
    return _parse(re.sub(r"Symbol\('(\w+)'\)", r"\1", text).replace("**", "^"), _SYMPY_NAMES)


@dataclass
class Program:
    """A program whose last statement is its one claim. `preamble` is the text before that."""

    preamble: str
    keyword: str
    left_text: str
    relation: str
    right_text: str
    wires: int = 0
    encoding: str = "parity"
    symbols: list = field(default_factory=list)
    outcomes: list = field(default_factory=list)
    nonzero: list = field(default_factory=list)
    definitions: dict = field(default_factory=dict)

    def parse(self, text):
        return _parse(text, self.definitions)


def read_program(text):
    pattern = r'(.*\n)(claim|refute) "[^"]*":(.*?)(==|~)(.*)'
    program = Program(*re.fullmatch(pattern, text.translate(_PASTED), re.DOTALL).groups())
    for line in program.preamble.splitlines():
        keyword, _, rest = line.partition(" ")
        if keyword == "wires":
            program.wires = int(rest)
        elif keyword == "encoding":
            program.encoding = rest
        elif keyword in ("symbol", "outcome"):
            getattr(program, f"{keyword}s").extend(rest.split(", "))
        elif keyword == "assume":
            program.nonzero.append(program.parse("({}) - ({})".format(*rest.split("!="))))
        elif keyword == "let":
            head, body = rest.split("=")
            name, *parameters = re.findall(r"\w+", head)
            known = program.definitions
            known[name] = _macro(parameters, body, known) if parameters else program.parse(body)
    return program
