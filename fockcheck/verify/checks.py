"""The verifier's entry points: for one claim in Python, and for programs."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Operand, as_expression, merge_facts
from fockcheck.algebra.registers import choose_encoding
from fockcheck.language.program import Claim, Program, load_program, parse_program
from fockcheck.limits import DEFAULT_MAX_STEPS
from fockcheck.verify.decide import decide
from fockcheck.verify.verdict import Report, Verdict
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath


def check_equal(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """Decide `left == right`, for all real symbols at which nothing in `nonzero` vanishes.

    `wires` is needed only if a logical gate is named.

    >>> from fockcheck import L, Xw, Zw
    >>> check_equal(L[2], -Zw[1] * Xw[2]).verdict
    'proved'
    """
    return _check(left, "==", right, wires, encoding, nonzero, max_steps)


def check_proportional(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """Decide `left ~ right`: that left = c·right for a scalar c ≠ 0. See `check_equal`.

    >>> from fockcheck import H, L, R, pulse
    >>> check_proportional(pulse(L[1]) * pulse(R[1] + R[3]), H[1], wires=3).scalar
    I
    """
    return _check(left, "~", right, wires, encoding, nonzero, max_steps)


def assert_equal(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """`check_equal` for a test: an AssertionError with the diagnosis, unless it is proved."""
    __tracebackhide__ = True
    return _insist(_check(left, "==", right, wires, encoding, nonzero, max_steps))


def assert_proportional(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """`check_proportional` for a test: an AssertionError with the diagnosis, unless proved."""
    __tracebackhide__ = True
    return _insist(_check(left, "~", right, wires, encoding, nonzero, max_steps))


def _check(
    left: Operand,
    relation: str,
    right: Operand,
    wires: int | None,
    encoding: str | Encoding,
    nonzero: Sequence[Operand],
    max_steps: int,
) -> Verdict:
    first, second = as_expression(left), as_expression(right)
    code = choose_encoding(merge_facts([first.facts, second.facts]), wires, encoding)
    return decide(first, relation, second, code, nonzero=nonzero, max_steps=max_steps)


def _insist(verdict: Verdict) -> Verdict:
    __tracebackhide__ = True
    if verdict.verdict != "proved":
        raise AssertionError(str(verdict))
    return verdict


def verify_files(
    *paths: FilePath,
    max_steps: int = DEFAULT_MAX_STEPS,
    progress: Callable[[float], None] | None = None,
) -> Report:
    """Decide every claim in these `.pulse` files, and in those found under these folders.

    All are read before any is decided. `progress` is called with the fraction that is done.
    """
    programs = [load_program(file, max_steps=max_steps) for file in _pulse_files(paths)]
    return _verify(programs, max_steps, progress)


def verify_text(text: str, *, max_steps: int = DEFAULT_MAX_STEPS) -> Report:
    """Decide every claim in the text of a program.

    >>> verify_text('wires 1\\nclaim "Z = -iXY": Zw[1] == -I * L[1] * R[1]').as_expected
    True
    """
    return _verify([parse_program(text, max_steps=max_steps)], max_steps, None)


def _pulse_files(paths: Iterable[FilePath]) -> list[FilePath]:
    files: list[FilePath] = []
    for path in paths:
        if not os.path.isdir(path):
            files.append(path)
        elif found := sorted(Path(path).rglob("*.pulse")):
            files += found
        else:
            cause = "there is no .pulse file in this folder"
            raise InputError(cause, "`fockcheck new` writes one.", Location(os.fspath(path)))
    if not files:
        raise InputError("there is no file to verify", "Name a .pulse file or a folder.")
    return files


def _verify(
    programs: list[Program], max_steps: int, progress: Callable[[float], None] | None
) -> Report:
    claims = [(claim, program.encoding) for program in programs for claim in claims_of(program)]
    verdicts = []
    for claim, code in claims:
        verdicts.append(decide_claim(claim, code, max_steps))
        if progress:
            progress(len(verdicts) / len(claims))
    return Report(tuple(verdicts))


def claims_of(program: Program) -> tuple[Claim, ...]:
    if not program.claims:
        remedy = 'Add one, such as: claim "a pulse undoes itself": pulse(L[1])^2 == 1'
        raise InputError("there is no claim", remedy, Location(program.file))
    return program.claims


def decide_claim(claim: Claim, code: Encoding, max_steps: int) -> Verdict:
    where = claim.location
    try:
        verdict = decide(
            claim.left,
            claim.relation,
            claim.right,
            code,
            nonzero=claim.nonzero,
            max_steps=max_steps,
        )
    except InputError as error:
        raise InputError(error.cause, error.remedy, where) from None
    return replace(
        verdict,
        name=claim.name,
        expected=claim.expected,
        file=where.file,
        line=where.line,
        statement=claim.statement,
    )
