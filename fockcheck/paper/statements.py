"""What a manifest holds: a paper's statements, their tests, and the experiments behind those."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Citation:
    """A claim of a `.pulse` file, and the verdict that would support the statement."""

    claim: str
    wanted: str


@dataclass(frozen=True)
class Criterion:
    """The name of a computed value, and the range that would support the statement."""

    measure: str
    low: float = -math.inf
    high: float = math.inf
    words: str = ""


@dataclass(frozen=True, kw_only=True)
class Statement:
    """One thing that the paper `says` at some `place`, in our words.

    `evidence` has its tests under "printed", those of its `correction` under "corrected", and facts
    that do not count under "related". They cite claims of the .pulse file `program`, and values of
    the `experiment`. It is not `refutable` if a failure might come from our choice of inputs.
    """

    id: str
    topic: str
    place: str
    says: str
    evidence: Mapping[str, tuple[Citation | Criterion, ...]]
    program: str | None = None
    experiment: str | None = None
    correction: str | None = None
    note: str | None = None
    refutable: bool = True

    def list_tests(self) -> Iterator[Citation | Criterion]:
        for tests in self.evidence.values():
            yield from tests


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """A calculation with its inputs: device files, numbers as `printed`, and those `chosen` by us.

    `effort` is its share of the progress bar.
    """

    name: str
    caption: str
    devices: Mapping[str, str]
    printed: Mapping[str, Any]
    chosen: Mapping[str, Any]
    effort: int


@dataclass(frozen=True, kw_only=True)
class Manifest:
    title: str
    source: str
    criteria: tuple[str, ...]
    experiments: Mapping[str, Experiment]
    statements: tuple[Statement, ...]
