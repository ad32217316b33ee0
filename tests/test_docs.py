"""The examples in the docs. Python examples run as doctests; these are the other kinds."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import fockcheck
from fockcheck.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    """(kind, file name or "", text) of each fenced block."""
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(kind):
    pages = [page for page in PAGES if any(block[0] == kind for block in blocks(page))]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("pulse")
def test_programs_are_as_expected(page):
    """A block with a file name is run by a console block, which shows its verdicts."""
    for kind, name, text in blocks(page):
        if kind == "pulse" and name:
            assert fockcheck.parse_program(text).claims
        elif kind == "pulse":
            report = fockcheck.verify_text(text)
            assert report, str(report)


@pages_with("console")
def test_commands_print_what_is_shown(page, tmp_path, monkeypatch):
    for folder in ("examples", "proofs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    for kind, name, text in blocks(page):
        if name:
            Path(name).write_text(text, "utf-8")
        runs = re.findall(r"^\$ fockcheck (.*)\n((?:[^$].*\n|\n)*?)(?=^\$|\Z)", text, re.M)
        for command, shown in runs if kind == "console" else ():
            result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.OutputChecker().check_output(shown, result.output, flags), result.output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
