"""The HTML pages: complete, self-contained, and safe from the text that they quote."""

import base64
import json
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from fockcheck import verify_text
from fockcheck.reports.render import write_html
from meanfield import Device, InputError, Wire, find_edge_modes

MARKUP = "<script>alert(1)</script><img src=x onerror=alert(1)> & {{ 7*7 }}"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.values, self.text = Counter(), {"id": [], "href": [], "src": []}, ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        for name, value in attributes:
            self.values.setdefault(name, []).append(value)

    def handle_data(self, data):
        self.text += data

    def check_that_it_stands_alone(self):
        assert not {"script", "link", "iframe", "object"} & set(self.tags)
        assert not [name for name in self.values if name.startswith("on")]
        assert all(source.startswith("data:image/") for source in self.values["src"])
        assert set(self.values["href"]) <= {f"#{id}" for id in self.values["id"]}
        assert len(set(self.values["id"])) == len(self.values["id"])
        assert "url(" not in self.text


def test_the_papers_page_has_every_statement_claim_and_figure(reduced, tmp_path):
    paper = reduced[0]
    write_html(paper, tmp_path / "paper.html")
    page = Page(tmp_path / "paper.html")
    page.check_that_it_stands_alone()
    for finding in paper.findings:
        assert f"{finding.verdict} {finding.statement.id} {finding.statement.place}" in page.text
        assert finding.statement.says in page.text
    assert "our choice\nprobe.J = 0.1" in page.text
    assert "Beyond the paper" in page.text
    images = [base64.b64decode(source.partition(",")[2]) for source in page.values["src"]]
    assert len(images) == sum(len(run.observations.panels) for run in paper.calculations.values())
    assert all(ElementTree.fromstring(image).tag.endswith("svg") for image in images)


def test_text_in_a_manifest_or_a_device_stays_text(copy, run):
    copy.edit("paper/statements.toml", "It lasts half as long.", MARKUP)
    copy.edit(
        "paper/statements.toml", "A slow pulse on the left half of", f'\\" onload=\\"{MARKUP}'
    )
    copy.edit("paper/slow_pulse.toml", "the slow X gate", f"</pre>{MARKUP}")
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
def test_verify_writes_its_page_and_keeps_its_output_and_status(copy, run, encoding):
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


def test_bad_input_leaves_an_old_page_as_it_was(copy, run):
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
        assert f"{title}\n{result}" in page.text
        assert page.tags["img"] == images


@pytest.mark.parametrize("thing", [None, "text", {"claims": []}])
def test_only_a_result_has_a_page(tmp_path, thing):
    with pytest.raises(InputError, match="a page is made of a result"):
        write_html(thing, tmp_path / "out.html")
