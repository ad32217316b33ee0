"""One expression of the language on its own, as typed on a command line."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable

from fockcheck.algebra.encodings import Encoding, find_encoding, read_wire_count
from fockcheck.algebra.expression import Expression, Operand, as_expression
from fockcheck.algebra.operators import parameter
from fockcheck.algebra.registers import choose_encoding
from fockcheck.algebra.rewriting import assign
from fockcheck.algebra.scalars.atoms import Variable
from fockcheck.algebra.scalars.elementary import variable
from fockcheck.language.builder import spell_out
from fockcheck.language.builtins import BUILTINS
from fockcheck.language.evaluator import Evaluator
from fockcheck.language.parser import parse_lone_encoding, parse_lone_expression
from fockcheck.language.program import Reader
from fockcheck.language.scope import Scope, walk
from fockcheck.language.syntax import Name, Source
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, read_text

_GREEK = {spell_out(chr(code)) for code in range(ord("α"), ord("ω") + 1)}


def parse_expression(
    text: str,
    *,
    wires: int | None = None,
    encoding: str | Encoding | None = None,
    symbols: Iterable[str] = (),
    file: FilePath | None = None,
    max_steps: int = DEFAULT_MAX_STEPS,
) -> tuple[Expression, Encoding]:
    """An expression and the encoding to read it in: from `wires`, or from a `.pulse` file.

    The file's definitions can be used. Greek letters, and single small letters other than i and j,
    are real symbols without being listed in `symbols`.

    >>> parse_expression("cos(theta) * L[2]", wires=3)
    (cos(theta)*L[2], <parity encoding: 2 qubits in 3 wires>)
    """
    source = Source("<expression>", text)
    scope = Scope(source)
    if file is None:
        code = _standalone_encoding(wires, encoding or "parity", max_steps)
    else:
        reader = Reader(Source(os.fspath(file), read_text(file)), max_steps)
        code = reader.program.encoding
        if wires not in (None, code.wires) or encoding not in (None, code.name, code):
            cause = f"the file sets {code.wires} wires and the {code.name} encoding"
            raise InputError(cause, "Leave out --wires and --encoding.")
        scope.values |= reader.scope.values
    node = parse_lone_expression(source)
    used = {part.name for part in walk(node) if isinstance(part, Name)}
    implied = {name for name in used if re.fullmatch("[a-hk-z]", name) or name in _GREEK}
    for name in {*map(spell_out, symbols), *(implied - scope.values.keys())}:
        if name in scope.values:
            raise InputError(f"{name} is already defined", "Choose another name for the symbol.")
        scope.values[name] = parameter(name)
    scope.check_names(node)
    evaluator = Evaluator(source, scope, code.wires)
    evaluator.encoding = code
    with source.blame(node.at), work_limit(max_steps):
        return evaluator.operator(node, {}), code


def read_operand(
    operand: Operand | str, wires: int | None, encoding: str | Encoding, max_steps: int
) -> tuple[Expression, Encoding]:
    """For functions that take an expression or its text."""
    if isinstance(operand, str):
        return parse_expression(operand, wires=wires, encoding=encoding, max_steps=max_steps)
    expression = as_expression(operand)
    return expression, choose_encoding(expression.facts, wires, encoding)


def read_back(
    text: str, variables: Collection[Variable], code: Encoding, max_steps: int = DEFAULT_MAX_STEPS
) -> Expression:
    """Text that is about to be printed, as a user would get it: that is what must be proved.

    The language spells out Greek letters, which symbols made in Python need not.
    """
    symbols = {spell_out(symbol.name): symbol for symbol in variables}
    is_plain = all(
        name.isascii() and name.isidentifier() and name not in BUILTINS for name in symbols
    )
    if not is_plain or len(symbols) < len(variables):
        names = sorted(symbol.name for symbol in variables)
        raise InputError(
            f"the pulse language cannot name these symbols: {names}",
            "Rename them, for example to theta_1 and theta_2.",
        )
    operator, _ = parse_expression(text, encoding=code, symbols=symbols, max_steps=max_steps)
    renamed = {Variable(name): variable(s) for name, s in symbols.items() if name != s.name}
    return assign(operator, renamed)


def _standalone_encoding(wires: int | None, encoding: str | Encoding, max_steps: int) -> Encoding:
    if isinstance(encoding, Encoding):
        return find_encoding(encoding, encoding.wires if wires is None else wires)
    if wires is None:
        raise InputError("the number of wires is missing", "Give it, as in --wires 3.")
    wires = read_wire_count(wires)
    source = Source("<encoding>", encoding)
    evaluator = Evaluator(source, Scope(source), wires)
    with work_limit(max_steps):
        return evaluator.choose_encoding(parse_lone_encoding(source))
