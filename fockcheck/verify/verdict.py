"""What the verifier answers, as values, as text, as tables and as JSON."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fockcheck.verify.evidence import (
    Branch,
    Counterexample,
    Status,
    cut_long_line,
    optional_text,
    tabulate_branches,
    tabulate_counterexample,
)
from meanfield.support.layout import Block, Table
from meanfield.support.results import Result

_MOST_BRANCHES_SHOWN = 16  # All those of four outcomes.
_STATUS_WIDTH = len("undecided")
_DETAIL_INDENT = " " * (_STATUS_WIDTH + 4)  # Two places further in than the name.


@dataclass(frozen=True)
class Verdict(Result):
    """What the verifier found for one claim.

    As a truth value it is True if proved and False if refuted. An undecided one raises ValueError.

    Attributes:
        verdict: "proved", "refuted" or "undecided". It is about the statement itself, under
            `claim` and `refute` alike.
        scalar: The sympy number c with left = c·right, for a proved statement. It is None if it
            differs between branches, or if `diagnosis` says that it was not computed.
        counterexample: For a refuted statement, where it fails. Otherwise None.
        diagnosis: Lines of explanation: warnings, reasons, what a side really is, and hints.
        branches: One for each choice of the outcomes. Empty if there are no outcomes, or if the
            claim passed a limit.
        space: Where it was decided: on the "code" space if it names a logical gate, and otherwise
            on the "manifold" of all 2^wires states.
        name: What its program calls it; empty for a claim made in Python.
        expected: False if its program has it under `refute`, and otherwise True.
        file: The name of its program, or None.
        line: Its line there, from 1, or None.
        statement: Its text in the pulse language; None for a claim made in Python.
    """

    verdict: Status
    scalar: Any = None
    counterexample: Counterexample | None = None
    diagnosis: tuple[str, ...] = ()
    branches: tuple[Branch, ...] = ()
    space: Literal["code", "manifold"] = "manifold"
    name: str = ""
    expected: bool = True
    file: str | None = None
    line: int | None = None
    statement: str | None = None

    @property
    def as_expected(self) -> bool:
        """Whether it is proved if `expected` is True, and refuted if that is False."""
        return self.verdict == ("proved" if self.expected else "refuted")

    def __bool__(self) -> bool:
        if self.verdict == "undecided":
            raise ValueError(f"an undecided verdict is neither true nor false:\n{self}")
        return self.verdict == "proved"

    def __str__(self) -> str:
        head = f"{self.verdict:<{_STATUS_WIDTH}}  {self._printable_name()}".rstrip()
        if alarm := self._alarm():
            head += f"   <-- {alarm}"
        return "\n".join([head, *(_DETAIL_INDENT + line for line in self._list_details())])

    def _lay_out(self) -> list[Block]:
        rows = [("claim", self._printable_name())] if self.name else []
        rows.append(("verdict", self._status_cell()))
        if self.diagnosis:
            rows.append(("diagnosis", "\n".join(map(cut_long_line, self.diagnosis))))
        blocks: list[Block] = [Table(rows)]
        if self.counterexample is not None:
            blocks.append(tabulate_counterexample(self.counterexample))
        if self.branches:
            blocks.append(tabulate_branches(self._choose_branches()))
        return [*blocks, *self._mention_other_branches()]

    def _printable_name(self) -> str:
        return "".join(character if character.isprintable() else " " for character in self.name)

    def _alarm(self) -> str | None:
        if self.as_expected or self.line is None:
            return None
        return f"NOT AS EXPECTED (line {self.line})"

    def _status_cell(self) -> str:
        alarm = self._alarm()
        return f"{self.verdict}\n{alarm}" if alarm else self.verdict

    def _list_details(self) -> list[str]:
        lines = list(self.diagnosis)
        if self.counterexample is not None:
            lines += self.counterexample.lines()
        lines += map(str, self._choose_branches())
        lines += self._mention_other_branches()
        return [cut_long_line(line) for line in lines]

    def _choose_branches(self) -> Sequence[Branch]:
        """Those to show. If not all fit, the ones that fail come first."""
        if len(self.branches) <= _MOST_BRANCHES_SHOWN:
            return self.branches
        failing_first = sorted(self.branches, key=lambda branch: branch.verdict in ("proved", None))
        return failing_first[:_MOST_BRANCHES_SHOWN]

    def _mention_other_branches(self) -> list[str]:
        left_out = len(self.branches) - _MOST_BRANCHES_SHOWN
        return [f"… and {left_out} more branches (see --json)"] if left_out > 0 else []

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "verdict": self.verdict,
            "scalar": optional_text(self.scalar),
            "counterexample": self.counterexample.to_dict() if self.counterexample else None,
            "diagnosis": list(self.diagnosis),
            "branches": [branch.to_dict() for branch in self.branches],
            "space": self.space,
            "expected": "proved" if self.expected else "refuted",
            "as_expected": self.as_expected,
            "file": self.file,
            "line": self.line,
            "statement": self.statement,
        }


@dataclass(frozen=True)
class Report(Result):
    """The verdicts on every claim of some programs. It is true if all are as expected.

    Attributes:
        claims: The verdicts, file by file and in the order of the text.
    """

    claims: tuple[Verdict, ...]

    @property
    def as_expected(self) -> bool:
        """Whether each `claim` is proved and each `refute` is refuted."""
        return all(claim.as_expected for claim in self.claims)

    def __bool__(self) -> bool:
        return self.as_expected

    def __str__(self) -> str:
        lines = []
        for file, claims in self._group_by_file():
            lines.append(file)
            for claim in claims:
                lines += (f"  {line}" for line in str(claim).split("\n"))
            lines.append("")
        return "\n".join([*lines, self._summarize()])

    def _lay_out(self) -> list[Block]:
        blocks: list[Block] = []
        for file, claims in self._group_by_file():
            rows = [
                (claim._status_cell(), claim._printable_name(), "\n".join(claim._list_details()))
                for claim in claims
            ]
            blocks.append(Table(rows, header=("verdict", "claim", "details"), caption=file))
        return [*blocks, self._summarize()]

    def _group_by_file(self) -> Iterator[tuple[str, Iterator[Verdict]]]:
        return itertools.groupby(self.claims, key=lambda claim: str(claim.file))

    def _summarize(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))
        surprises = [f"{claim.file}:{claim.line}" for claim in self.claims if not claim.as_expected]
        if surprises:
            return f"{tally}. Not as expected: {', '.join(surprises)}"
        return f"{tally}. All as expected."

    def to_dict(self) -> dict[str, Any]:
        claims = [claim.to_dict() for claim in self.claims]
        return {"claims": claims, "as_expected": self.as_expected}
