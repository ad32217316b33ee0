"""One expression of the language on its own, as typed on a command line."""

from __future__ import annotations

import os
import string
from collections.abc import Collection, Iterable

from fockcheck.algebra.encodings import Encoding, find_encoding, read_wire_count
from fockcheck.algebra.expression import Expression, Operand, as_expression
from fockcheck.algebra.operators import parameter
from fockcheck.algebra.registers import choose_encoding
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.elementary import variable
from fockcheck.language.builder import spell_out
from fockcheck.language.builtins import RESERVED_BUILTINS
from fockcheck.language.evaluator import Evaluator
from fockcheck.language.parser import parse_lone_encoding, parse_lone_expression
from fockcheck.language.reader import Reader
from fockcheck.language.scope import Scope
from fockcheck.language.syntax import Name, Node, Source, walk
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, read_text

_GREEK_LETTERS = {spell_out(chr(code)) for code in range(ord("α"), ord("ω") + 1)}
# Not i and j, as whoever types one of them probably means the imaginary unit.
_LATIN_LETTERS = set(string.ascii_lowercase) - {"i", "j"}
_IMPLIED_SYMBOLS = _GREEK_LETTERS | _LATIN_LETTERS


def parse_expression(
    text: str,
    *,
    wires: int | None = None,
    encoding: str | Encoding | None = None,
    symbols: Iterable[str] = (),
    file: FilePath | None = None,
    max_steps: int = DEFAULT_MAX_STEPS,
) -> tuple[Expression, Encoding]:
    """Read one expression of the pulse language.

    Small Greek letters, and single small Latin letters other than i and j, are real symbols
    unless they already have a meaning, as pi and g do.

    Args:
        text: The expression.
        wires: The number of wires. It may be left out if `file` or an `Encoding` gives it.
        encoding: An `Encoding`, or what would follow `encoding` in a program. By default it is
            that of `file`, or else "parity".
        symbols: The names of further real symbols.
        file: A `.pulse` file, whose wires, encoding and definitions are used.
        max_steps: The limit on the steps of exact arithmetic.

    Returns:
        The expression, and the encoding in which to read its logical gates.

    Raises:
        InputError: If the text or the file is not valid or passes a limit, if the number of wires
            is missing, if `wires` or `encoding` contradicts the file, or if a name in `symbols`
            is already defined.

    Examples:
        >>> parse_expression("cos(theta) * L[2]", wires=3)
        (cos(theta)*L[2], <parity encoding: 2 qubits in 3 wires>)
    """
    source = Source("<expression>", text)
    scope = Scope(source)
    if file is None:
        code = _read_encoding(wires, encoding or "parity", max_steps)
    else:
        reader = Reader(Source(os.fspath(file), read_text(file)), max_steps)
        code = reader.encoding
        if wires not in (None, code.wires) or encoding not in (None, code.name, code):
            cause = f"the file sets {code.wires} wires and the {code.name} encoding"
            raise InputError(cause, "Leave out --wires and --encoding.")
        scope.values |= reader.scope.values
    node = parse_lone_expression(source)
    _declare_symbols(scope, node, symbols)
    scope.check_names(node)
    with source.blame(node.at), work_limit(max_steps):
        return Evaluator(source, scope, code.wires, code).operator(node, {}), code


def _declare_symbols(scope: Scope, expression: Node, listed: Iterable[str]) -> None:
    used = {node.name for node in walk(expression) if isinstance(node, Name)}
    implied = (used & _IMPLIED_SYMBOLS) - scope.values.keys()
    for name in {*map(spell_out, listed), *implied}:
        if name in scope.values:
            raise InputError(f"{name} is already defined", "Choose another name for the symbol.")
        scope.values[name] = parameter(name)


def read_operand(
    operand: Operand | str, wires: int | None, encoding: str | Encoding, max_steps: int
) -> tuple[Expression, Encoding]:
    """The expression and its encoding, for a function that takes an expression or its text."""
    if isinstance(operand, str):
        return parse_expression(operand, wires=wires, encoding=encoding, max_steps=max_steps)
    expression = as_expression(operand)
    return expression, choose_encoding(expression.facts, wires, encoding)


def read_back(
    text: str, variables: Collection[Variable], code: Encoding, max_steps: int = DEFAULT_MAX_STEPS
) -> Expression:
    """Read text that is about to be printed, so that what is proved is what the user gets.

    The language spells out Greek letters, but a symbol made in Python may be named θ. The result
    is in terms of the given `variables`, however those are spelled.
    """
    by_spelling = {spell_out(symbol.name): symbol for symbol in variables}
    are_distinct = len(by_spelling) == len(variables)
    if not are_distinct or not all(map(_can_name_symbol, by_spelling)):
        names = sorted(symbol.name for symbol in variables)
        raise InputError(
            f"the pulse language cannot name these symbols: {names}",
            "Rename them, for example to theta_1 and theta_2.",
        )
    operator, _ = parse_expression(text, encoding=code, symbols=by_spelling, max_steps=max_steps)
    originals = {
        Variable(spelling): variable(symbol)
        for spelling, symbol in by_spelling.items()
        if spelling != symbol.name
    }
    return assign(operator, originals)


def _can_name_symbol(name: str) -> bool:
    return name.isascii() and name.isidentifier() and name not in RESERVED_BUILTINS


def _read_encoding(wires: int | None, encoding: str | Encoding, max_steps: int) -> Encoding:
    if isinstance(encoding, Encoding):
        return find_encoding(encoding, encoding.wires if wires is None else wires)
    if wires is None:
        raise InputError("the number of wires is missing", "Give it, as in --wires 3.")
    wires = read_wire_count(wires)
    source = Source("<encoding>", encoding)
    evaluator = Evaluator(source, Scope(source), wires)
    with work_limit(max_steps):
        return evaluator.choose_encoding(parse_lone_encoding(source))
