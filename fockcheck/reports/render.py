"""Results -> HTML. Whatever comes from a user's file is escaped by the templates."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import jinja2

from fockcheck.reports.figures import draw_as_address, render_as_address
from fockcheck.verify.verdict import Report, Verdict
from meanfield.support.destinations import check_destination
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, read_text, write_whole
from meanfield.support.plotting import CurveResult
from meanfield.support.results import Result

if TYPE_CHECKING:
    from fockcheck.paper import Reproduction

_FIGURE_NUMBER = re.compile(r"Fig\. \d+")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")


def write_html(result: Result, path: FilePath) -> None:
    """Write any result as one self-contained page: its summary, and its figure if it has one.

    What `verify_files` or `reproduce_paper` returned is laid out claim by claim, and each file is
    listed whole too, if it can still be read. Raises `InputError` for what is not a result, or if
    `path` cannot be written.
    """
    if not isinstance(result, Result):
        cause = f"a page is made of a result, got {type(result).__name__}"
        raise InputError(cause, "Pass what a call such as verify_files or find_modes returned.")
    check_destination(path)
    name, content = _choose_template(result)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"quote_file": _quote_file, "version": version("fockcheck")}
    write_whole(path, environment.get_template(name).render(content))


def _choose_template(result: Result) -> tuple[str, dict[str, Any]]:
    if isinstance(result, Report):
        return "report.html", {"report": result, "files": _group_by_file(result.claims)}
    from fockcheck.paper import Reproduction

    if isinstance(result, Reproduction):
        return "reproduction.html", _arrange_paper(result)
    return "result.html", _arrange_result(result)


def _arrange_result(result: Result) -> dict[str, Any]:
    title = _WORD_START.sub(" ", type(result).__name__).capitalize()
    content = {"title": title, "summary": str(result), "image": None, "why_no_image": None}
    if isinstance(result, CurveResult):
        try:
            content["image"] = render_as_address(result.draw)
        except InputError as error:
            content["why_no_image"] = error.cause
    return content


def _quote_file(file: str | None) -> str:
    """One that is gone, or was a pipe, is quoted as nothing."""
    try:
        return read_text(file) if file and os.path.isfile(file) else ""
    except InputError:
        return ""


def _group_by_file(claims: Iterable[Verdict]) -> list[tuple[str | None, list[Verdict]]]:
    return [(file, list(group)) for file, group in itertools.groupby(claims, lambda c: c.file)]


def _arrange_paper(paper: Reproduction) -> dict[str, Any]:
    from fockcheck.paper.evidence import Proof
    from fockcheck.paper.findings import MARKS

    topics = itertools.groupby(paper.findings, lambda finding: finding.statement.topic)
    cited = {
        (piece.claim.file, piece.claim.line)
        for finding in paper.findings
        for piece in (*finding.printed, *finding.corrected, *finding.related)
        if isinstance(piece, Proof)
    }
    others = [claim for claim in paper.proofs.claims if (claim.file, claim.line) not in cited]
    # A calculation is shown with the first statement that uses it; the rest link to it.
    homes = {f.statement.experiment: f.statement.id for f in reversed(paper.findings)}
    figures = {
        number[0]: name
        for name, calculation in reversed(list(paper.calculations.items()))
        for panel in calculation.observations.panels
        if (number := _FIGURE_NUMBER.match(panel.title))
    }
    return {
        "figures": sorted(figures.items()),
        "paper": paper,
        "topics": [(topic, list(findings)) for topic, findings in topics],
        "others": _group_by_file(others),
        "programs": [file for file, _ in _group_by_file(paper.proofs.claims)],
        "homes": homes,
        "marks": MARKS,
        "draw": draw_as_address,
    }
