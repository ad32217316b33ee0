"""`write_html`. Whatever comes from a user's file is escaped, by a template or by the layout."""

from __future__ import annotations

import os
import re
from importlib.metadata import version
from typing import Any, NamedTuple

import jinja2

from fockcheck.reports.claims import group_by_file
from fockcheck.reports.figures import embed_figure
from fockcheck.verify.verdict import Report
from meanfield.support.destinations import check_destination
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath, read_text, write_whole
from meanfield.support.layout import render_html
from meanfield.support.plotting import CurveResult
from meanfield.support.results import Result

_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")  # Inside a name such as EdgeModes.


class _Page(NamedTuple):
    template: str
    variables: dict[str, Any]


def write_html(result: Result, path: FilePath) -> None:
    """Write any result as one page, which needs no network, no script and no other file.

    The page has the result's summary as tables, and its figure if it has one. What `verify_files`
    or `reproduce_paper` returned is laid out claim by claim, and each .pulse file is listed whole
    too, if it can still be read.

    Args:
        result: What a call such as `verify_files`, `find_modes` or `run_sweep` returned.
        path: The file, which is replaced whole or not at all.

    Raises:
        InputError: `result` is not a result, or the file cannot be written.
    """
    if not isinstance(result, Result):
        cause = f"a page is made of a result, got {type(result).__name__}"
        raise InputError(cause, "Pass what a call such as verify_files or find_modes returned.")
    check_destination(path)
    page = _choose_page(result)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"quote_file": _quote_file, "version": version("fockcheck")}
    write_whole(path, environment.get_template(page.template).render(page.variables))


def _choose_page(result: Result) -> _Page:
    if isinstance(result, Report):
        return _Page("report.html", {"report": result, "files": group_by_file(result.claims)})
    # The paper's package loads every engine, which the page of `verify` does not need.
    from fockcheck.paper import Reproduction
    from fockcheck.reports.paper import arrange_paper

    if isinstance(result, Reproduction):
        return _Page("reproduction.html", arrange_paper(result))
    return _Page("result.html", _arrange_result(result))


def _arrange_result(result: Result) -> dict[str, Any]:
    image = None
    why_no_image = None
    if isinstance(result, CurveResult):
        try:
            image = embed_figure(result.draw)
        except InputError as error:
            why_no_image = error.cause
    return {
        "title": _WORD_START.sub(" ", type(result).__name__).capitalize(),
        # An element for each block, so that a wide table scrolls without the text around it.
        "blocks": [render_html([block]) for block in result._lay_out()],
        "image": image,
        "why_no_image": why_no_image,
    }


def _quote_file(file: str | None) -> str:
    """The text of a file, or nothing if it is gone or was a pipe."""
    try:
        return read_text(file) if file and os.path.isfile(file) else ""
    except InputError:
        return ""
