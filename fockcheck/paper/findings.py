"""What `reproduce_paper` returns."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fockcheck.paper.evidence import JUDGEMENTS, Evidence, Judgement, judge
from fockcheck.paper.observations import Observations
from fockcheck.paper.statements import Experiment, Statement
from fockcheck.verify.verdict import Report
from meanfield.support.layout import Block, Table
from meanfield.support.results import Result

MARKS = {True: "met", False: "failed", None: "undecided"}

_WIDTH = 100
_HINT = "Add --only ID to see the evidence for one."


class _MarkedEvidence(NamedTuple):
    mark: str
    text: str


class _Section(NamedTuple):
    heading: str
    evidence: list[_MarkedEvidence]


@dataclass(frozen=True)
class Calculation:
    """An experiment that has run: the text of its device files by path, and what it observed.

    `choices` lists the inputs that the paper leaves out, by the file that sets them.
    """

    experiment: Experiment
    files: Mapping[str, str]
    choices: Mapping[str, tuple[str, ...]]
    observations: Observations

    def to_dict(self) -> dict[str, Any]:
        return {
            "caption": self.experiment.caption,
            "devices": list(self.files),
            "our_choice": {file: list(lines) for file, lines in self.choices.items()},
            "panels": [panel.to_dict() for panel in self.observations.panels],
        }


@dataclass(frozen=True)
class Finding(Result):
    """One statement, with the tests of it as `printed` and as `corrected`, and `related` facts."""

    statement: Statement
    printed: tuple[Evidence, ...]
    corrected: tuple[Evidence, ...]
    related: tuple[Evidence, ...]

    @property
    def verdict(self) -> Judgement:
        """One of "holds", "holds with a correction", "false" and "not reproduced"."""
        return judge(self.printed, self.corrected, refutable=self.statement.refutable)

    @property
    def is_decided(self) -> bool:
        """Whether every claim was decided, and every number is clearly in or out of its range."""
        evidence = (*self.printed, *self.corrected, *self.related)
        return all(piece.is_met is not None for piece in evidence)

    def _write_heading(self) -> str:
        return f"{self.statement.id} ({self.statement.place}): {self.verdict}"

    def _list_sections(self) -> list[_Section]:
        """Those that have evidence. Related facts do not count, so they get no mark."""

        def mark(tests: tuple[Evidence, ...]) -> list[_MarkedEvidence]:
            return [_MarkedEvidence(MARKS[test.is_met], str(test)) for test in tests]

        sections = [
            _Section(f"The paper: {self.statement.says}", mark(self.printed)),
            _Section(f"Correction: {self.statement.correction}", mark(self.corrected)),
            _Section("Related:", [_MarkedEvidence("", str(fact)) for fact in self.related]),
        ]
        return [section for section in sections if section.evidence]

    def _list_notes(self) -> list[str]:
        return [f"Note: {self.statement.note}"] if self.statement.note else []

    def __str__(self) -> str:
        lines = [self._write_heading()]
        for section in self._list_sections():
            lines.append(_wrap(section.heading, "  "))
            lines += [_wrap(piece.text, f"    {piece.mark:10}") for piece in section.evidence]
        lines += [_wrap(note, "  ") for note in self._list_notes()]
        return "\n".join(lines)

    def _lay_out(self) -> list[Block]:
        blocks: list[Block] = [self._write_heading()]
        for section in self._list_sections():
            blocks += [section.heading, Table(rows=section.evidence)]
        return [*blocks, *self._list_notes()]

    def to_dict(self) -> dict[str, Any]:
        names = ("id", "topic", "place", "says", "correction", "note", "refutable", "experiment")
        return {
            **{name: getattr(self.statement, name) for name in names},
            "verdict": self.verdict,
            "printed": [piece.to_dict() for piece in self.printed],
            "corrected": [piece.to_dict() for piece in self.corrected],
            "related": [piece.to_dict() for piece in self.related],
        }


@dataclass(frozen=True, kw_only=True)
class Reproduction(Result):
    """The verdict on each statement of a paper, with its evidence. `result[id]` picks a finding.

    Attributes:
        title: The paper's title.
        source: Its authors and year, as the manifest gives them.
        criteria: Sentences that say how the paper's words, such as "roughly", became numbers.
        findings: One for each statement, in the manifest's order. Each has its `statement`, its
            `verdict`, and its evidence under `printed`, `corrected` and `related`.
        calculations: The experiments that ran, by name, with their inputs, numbers and curves.
        proofs: The verdict on every claim that was put to the verifier.
        is_selection: Whether only some statements were asked for. The summary then shows their
            evidence.
    """

    title: str
    source: str
    criteria: tuple[str, ...]
    findings: tuple[Finding, ...]
    calculations: Mapping[str, Calculation]
    proofs: Report
    is_selection: bool

    def __getitem__(self, id: str) -> Finding:
        return {finding.statement.id: finding for finding in self.findings}[id]

    @property
    def counts(self) -> dict[Judgement, int]:
        """How many statements have each verdict."""
        verdicts = [finding.verdict for finding in self.findings]
        return {verdict: verdicts.count(verdict) for verdict in JUDGEMENTS}

    @property
    def is_sound(self) -> bool:
        """Whether all evidence is decided and each claim is as expected. The paper may be wrong."""
        return self.proofs.as_expected and all(finding.is_decided for finding in self.findings)

    @property
    def warnings(self) -> list[str]:
        """Why it is not sound."""
        claims = [claim for claim in self.proofs.claims if not claim.as_expected]
        undecided = [finding for finding in self.findings if not finding.is_decided]
        return [
            *(f"The claim at {claim.file}:{claim.line} is not as expected." for claim in claims),
            *(f"Some evidence on {finding.statement.id} is undecided." for finding in undecided),
        ]

    def _write_tally(self) -> str:
        tally = "; ".join(f"{verdict}: {count}" for verdict, count in self.counts.items())
        return f"{len(self.findings)} statements; {tally}."

    def _list_rows(self) -> list[tuple[str, str, str]]:
        return [(each.verdict, each.statement.id, each.statement.place) for each in self.findings]

    def __str__(self) -> str:
        if self.is_selection:
            return "\n\n".join([*map(str, self.findings), *self.warnings])
        rows = [f"{verdict:25}{id:28}{place}" for verdict, id, place in self._list_rows()]
        return "\n".join([self.source, "", *rows, "", self._write_tally(), _HINT, *self.warnings])

    def _lay_out(self) -> list[Block]:
        if self.is_selection:
            blocks = [block for finding in self.findings for block in finding._lay_out()]
            return [*blocks, *self.warnings]
        table = Table(header=("verdict", "statement", "place"), rows=self._list_rows())
        return [self.source, table, self._write_tally(), _HINT, *self.warnings]

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "source": self.source,
            "statements": [finding.to_dict() for finding in self.findings],
            "counts": self.counts,
            "experiments": {name: run.to_dict() for name, run in self.calculations.items()},
            "is_sound": self.is_sound,
            "warnings": self.warnings,
        }


def _wrap(text: str, lead: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead))
