"""Verdicts as the macros of claims.html take them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from fockcheck.verify.verdict import Verdict


class FileOfClaims(NamedTuple):
    file: str | None
    claims: list[Verdict]


def group_by_file(claims: Iterable[Verdict]) -> list[FileOfClaims]:
    """The claims of one file must follow one another, as they do in a `Report`."""
    groups = itertools.groupby(claims, lambda claim: claim.file)
    return [FileOfClaims(file, list(group)) for file, group in groups]
