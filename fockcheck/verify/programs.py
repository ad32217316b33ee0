"""The verifier's entry points for whole programs."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from fockcheck.algebra.encodings import Encoding
from fockcheck.language.claim import Claim
from fockcheck.language.program import Program, load_program, parse_program
from fockcheck.limits import DEFAULT_MAX_STEPS
from fockcheck.verify.decide import decide
from fockcheck.verify.verdict import Report, Verdict
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath


def verify_files(
    *paths: FilePath,
    max_steps: int = DEFAULT_MAX_STEPS,
    progress: Callable[[float], None] | None = None,
) -> Report:
    """Decide every claim in some `.pulse` files. All are read before any is decided.

    Args:
        *paths: Files, and folders that are searched at any depth for `.pulse` files.
        max_steps: The limit on the steps of exact arithmetic, for reading each statement and for
            deciding each claim. A claim that takes more to decide is undecided.
        progress: Called after each claim, with the fraction of the claims that is done.

    Returns:
        The verdict on each claim.

    Raises:
        InputError: If no path is given, a folder holds no `.pulse` file, or a file cannot be read,
            is not a valid program or has no claim.
    """
    programs = [load_program(file, max_steps=max_steps) for file in _find_pulse_files(paths)]
    return _verify_programs(programs, max_steps, progress)


def verify_text(text: str, *, max_steps: int = DEFAULT_MAX_STEPS) -> Report:
    r"""Decide every claim in the text of a program.

    Args:
        text: The program, in the pulse language.
        max_steps: The limit on the steps of exact arithmetic, for reading each statement and for
            deciding each claim. A claim that takes more to decide is undecided.

    Returns:
        The verdict on each claim.

    Raises:
        InputError: If the text is not a valid program, or has no claim.

    Examples:
        >>> verify_text('wires 1\nclaim "Z = -iXY": Zw[1] == -I * L[1] * R[1]').as_expected
        True
    """
    return _verify_programs([parse_program(text, max_steps=max_steps)], max_steps, progress=None)


def _find_pulse_files(paths: Iterable[FilePath]) -> list[FilePath]:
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


def _verify_programs(
    programs: list[Program], max_steps: int, progress: Callable[[float], None] | None
) -> Report:
    for program in programs:
        if not program.claims:
            remedy = 'Add one, such as: claim "a pulse undoes itself": pulse(L[1])^2 == 1'
            raise InputError("there is no claim", remedy, Location(program.file))
    total = sum(len(program.claims) for program in programs)
    verdicts = []
    for program in programs:
        for claim in program.claims:
            verdicts.append(decide_claim(claim, program.encoding, max_steps))
            if progress:
                progress(len(verdicts) / total)
    return Report(tuple(verdicts))


def decide_claim(claim: Claim, code: Encoding, max_steps: int) -> Verdict:
    """The verdict, with the claim's name and place. An error is given that place too."""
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
        raise InputError(error.cause, error.remedy, claim.location) from None
    return replace(
        verdict,
        name=claim.name,
        expected=claim.expected,
        file=claim.location.file,
        line=claim.location.line,
        statement=claim.statement,
    )
