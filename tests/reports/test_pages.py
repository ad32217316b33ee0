"""The HTML pages: complete, self-contained, and safe from the text that they quote."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from fockcheck import load_sweep, reproduce_paper, verify_text, write_html
from fockcheck.cli.main import main
from meanfield import Device, InputError, Wire, find_edge_modes
from meanfield.support.layout import FixedWidth, Table
from meanfield.support.plotting import CurveResult
from tests.reports.helpers import Page

ROOT = Path(__file__).parents[2]
MARKUP = "<script>alert(1)</script><img src=x onerror=alert(1)> & {{ 7*7 }}"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")


def test_text_in_a_manifest_or_a_device_stays_text(run):
    shutil.copytree(ROOT / "proofs", "proofs")
    edit("proofs/paper/statements.toml", "It lasts half as long.", MARKUP)
    edit(
        "proofs/paper/statements.toml",
        "A slow pulse on the left half of",
        f'\\" onload=\\"{MARKUP}',
    )
    edit("proofs/paper/slow_pulse.toml", "the slow X gate", f"</pre>{MARKUP}")
    result = run("reproduce", "proofs", "--only", "slow-pulse", "--html", "out.html", "--json")
    assert json.loads(result.stdout)["statements"][0]["verdict"] == "holds with a correction"
    page = Page("out.html")
    page.check_that_it_stands_alone()
    assert page.text.count(MARKUP) == 3


PROGRAM = f"""wires 2
outcome s
claim "{MARKUP}: a # b": L[1] * L[2] ==
    # A comment inside.
    -L[2] * L[1]
# </pre>{MARKUP}
claim "wrong sign": L[1] * R[1] == R[1] * L[1]
refute “curly”: L[1] == R[1]
claim "open": a/a == 1
claim "measured": project(Zw[1], s)^2 == project(Zw[1], s)
""".replace("outcome s", "outcome s\nsymbol a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_verify_writes_its_page_and_keeps_its_output_and_status(run, encoding):
    Path("a&b.pulse").write_text(PROGRAM, encoding=encoding)
    plain, paged = run("verify", "a&b.pulse"), run("verify", "a&b.pulse", "--html", "out.html")
    assert (paged.output, paged.exit_code) == (plain.output, 1)
    page = Page("out.html")
    page.check_that_it_stands_alone()
    assert page.values["href"] == ["#claim-1-2", "#claim-1-4"]
    for words in (
        "2 proved\n2 refuted\n1 undecided",
        f"\n{MARKUP}: a # b\n",
        "\nL[1] * L[2] == -L[2] * L[1]\n",
        "\nL[1] == R[1]\n",
        "counterexample",
        "2 branches",
        PROGRAM,
    ):
        assert words in page.text


def test_a_report_with_no_file_has_a_page(tmp_path):
    write_html(verify_text('wires 1\nclaim "square": L[1]^2 == 1'), tmp_path / "out.html")
    text = Page(tmp_path / "out.html").text
    assert "square" in text
    assert "All as expected." in text


def test_bad_input_leaves_an_old_page_as_it_was(run):
    Path("out.html").write_text("old")
    Path("bad.pulse").write_text("wires 1\nclaim")
    assert run("verify", "bad.pulse", "--html", "out.html").exit_code == 2
    assert Path("out.html").read_text() == "old"


def test_any_result_has_a_page_with_its_summary_and_figure(tmp_path):
    edge = find_edge_modes(Device(wire=Wire(sites=4, J=1, delta=1, mu=0)))
    [verdict] = verify_text(f'wires 1\nclaim "{MARKUP}": L[1] == R[1]').claims
    for result, title, images in ((edge, "Edge modes", 1), (verdict, "Verdict", 0)):
        write_html(result, tmp_path / "out.html")
        page = Page(tmp_path / "out.html")
        page.check_that_it_stands_alone()
        assert f"\n{title}\n" in page.text
        (tmp_path / "notebook.html").write_text(result._repr_html_(), encoding="utf-8")
        in_notebook = Page(tmp_path / "notebook.html").text
        assert " ".join(in_notebook.split()) in " ".join(page.text.split())
        assert page.tags["img"] == images
    assert MARKUP in page.text


class UndrawnResult(CurveResult):
    def __str__(self):
        return "unused"

    def to_dict(self):
        return {}

    def to_columns(self):
        return {}

    def draw(self):
        raise InputError(f"no {MARKUP}", "Give up.")

    def _lay_out(self):
        table = Table(rows=[[MARKUP, "1.5"]], header=["name", MARKUP], caption=MARKUP)
        return [MARKUP, table, FixedWidth(f"  {MARKUP}")]


def test_a_page_has_the_blocks_of_its_result_and_says_why_it_has_no_figure(tmp_path):
    write_html(UndrawnResult(), tmp_path / "out.html")
    page = Page(tmp_path / "out.html")
    page.check_that_it_stands_alone()
    assert [page.tags[tag] for tag in ("table", "th", "td", "pre", "img")] == [1, 2, 2, 1, 0]
    assert page.text.count(MARKUP) == 6
    assert "There is no figure: no <script>" in page.text


def test_a_sweep_and_a_finding_have_pages_with_tables(tmp_path):
    store = shutil.copy(ROOT / "tests/sweeps/stores/format1_levels.sweep", tmp_path)
    finding = reproduce_paper(ROOT / "proofs", only="temperature")["temperature"]
    for result, words in ((load_sweep(store), "-6.48375"), (finding, "in μK: 7.6382")):
        write_html(result, tmp_path / "out.html")
        page = Page(tmp_path / "out.html")
        assert (page.tags["table"], page.tags["pre"]) == (2, 0)
        assert words in page.text


@pytest.mark.parametrize("thing", [None, "text", {"claims": []}])
def test_only_a_result_has_a_page(tmp_path, thing):
    with pytest.raises(InputError, match="a page is made of a result"):
        write_html(thing, tmp_path / "out.html")
