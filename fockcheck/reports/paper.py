"""What the template reproduction.html needs to know about a reproduced paper."""

from __future__ import annotations

import itertools
import re
from typing import Any

from fockcheck.paper.evidence import Proof
from fockcheck.paper.findings import MARKS, Reproduction
from fockcheck.reports.claims import group_by_file
from fockcheck.reports.figures import embed_panel
from fockcheck.verify.verdict import Verdict

_FIGURE_NUMBER = re.compile(r"Fig\. \d+")


def arrange_paper(paper: Reproduction) -> dict[str, Any]:
    by_topic = itertools.groupby(paper.findings, lambda finding: finding.statement.topic)
    return {
        "paper": paper,
        "topics": [(topic, list(findings)) for topic, findings in by_topic],
        "figures": sorted(_find_figures(paper).items()),
        "first_users": _find_first_users(paper),
        "uncited": group_by_file(_list_uncited_claims(paper)),
        "programs": [group.file for group in group_by_file(paper.proofs.claims)],
        "marks": MARKS,
        "embed_panel": embed_panel,
    }


def _find_figures(paper: Reproduction) -> dict[str, str]:
    """For each figure of the paper, such as "Fig. 2", the first calculation that draws it."""
    figures: dict[str, str] = {}
    for name, calculation in paper.calculations.items():
        for panel in calculation.observations.panels:
            if number := _FIGURE_NUMBER.match(panel.title):
                figures.setdefault(number[0], name)
    return figures


def _find_first_users(paper: Reproduction) -> dict[str, str]:
    """For each calculation, the statement under which it is shown. The others link to it."""
    first_users: dict[str, str] = {}
    for finding in paper.findings:
        if finding.statement.experiment:
            first_users.setdefault(finding.statement.experiment, finding.statement.id)
    return first_users


def _list_uncited_claims(paper: Reproduction) -> list[Verdict]:
    cited = {
        (piece.claim.file, piece.claim.line)
        for finding in paper.findings
        for piece in (*finding.printed, *finding.corrected, *finding.related)
        if isinstance(piece, Proof)
    }
    return [claim for claim in paper.proofs.claims if (claim.file, claim.line) not in cited]
