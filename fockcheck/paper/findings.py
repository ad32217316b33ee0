"""What `reproduce_paper` returns."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fockcheck.paper.evidence import JUDGEMENTS, Evidence, Judgement, judge
from fockcheck.paper.manifest import Experiment, Statement
from fockcheck.paper.observations import Observations
from fockcheck.verify.verdict import Report
from meanfield.support.results import Result

MARKS = {True: "met", False: "failed", None: "undecided"}

_WIDTH = 100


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

    def __str__(self) -> str:
        statement = self.statement
        lines = [f"{statement.id} ({statement.place}): {self.verdict}"]
        sections = (
            (f"The paper: {statement.says}", self.printed),
            (f"Correction: {statement.correction}", self.corrected),
            ("Related:", self.related),
        )
        for heading, evidence in sections:
            if evidence:
                lines.append(_wrap(heading, "  "))
            for piece in evidence:
                mark = "" if evidence is self.related else MARKS[piece.is_met]
                lines.append(_wrap(str(piece), f"    {mark:10}"))
        if statement.note:
            lines.append(_wrap(f"Note: {statement.note}", "  "))
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        names = ("id", "topic", "place", "says", "correction", "note", "refutable", "experiment")
        evidence = {"printed": self.printed, "corrected": self.corrected, "related": self.related}
        return {
            **{name: getattr(self.statement, name) for name in names},
            "verdict": self.verdict,
            **{role: [piece.to_dict() for piece in pieces] for role, pieces in evidence.items()},
        }


@dataclass(frozen=True, kw_only=True)
class Reproduction(Result):
    """The findings on a paper, in its order. `result[id]` picks one.

    `criteria` says how the paper's words became numbers. `proofs` holds every claim that was
    decided. `is_selection` is true if only some statements were asked for.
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

    def __str__(self) -> str:
        if self.is_selection:
            return "\n\n".join([*map(str, self.findings), *self.warnings])
        rows = [f"{f.verdict:25}{f.statement.id:28}{f.statement.place}" for f in self.findings]
        tally = "; ".join(f"{verdict}: {count}" for verdict, count in self.counts.items())
        ending = f"{len(rows)} statements; {tally}.\nAdd --only ID to see the evidence for one."
        return "\n".join([self.source, "", *rows, "", ending, *self.warnings])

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
