"""The reproduction on reduced inputs: its numbers, its coverage, its page, and the errata."""

import base64
import json
import math
import re
import shlex
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from fockcheck import reproduce_paper, write_html
from fockcheck.reports.figures import embed_panel
from meanfield import find_edge_modes, load_device, parse_device
from tests.meanfield.paper_method import evolve_by_paper_method
from tests.reports.helpers import Page

ROOT = Path(__file__).parents[2]
ERRATA = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
ROWS = re.findall(
    r"^\| .* \| (.*?) \| `(fockcheck reproduce proofs --only (\S+))` \|$", ERRATA, re.M
)
BLOCKS = "".join(re.findall(r"^```sh\n(.*?)^```", ERRATA, re.M | re.S))
CUT_DOWN = {"paired_wires", "paired_rings", "ring_sizes"}  # Their verdicts need the full inputs.


@pytest.mark.parametrize(
    ("experiment", "name", "expected", "within"),
    [
        ("edge_profile", "printed", 63 / 68, 1e-9),
        ("special_point", "exact_filling", 1, 0),
        ("rates", "ratio", 4, 1e-9),
        ("ring", "ratio", 4, 1e-9),
        ("box", "norm", 11 / 10, 1e-12),
        ("trap", "envelope", 0, 1e-9),  # <f0|h|f0> = 0, and the probe's Hamiltonian is 0.1 h.
        ("fixed_gap", "timed", 1 - 0.0070, 1e-4),
        ("fast_gates", "x_coherence", -0.5, 1e-3),
        ("probe_pairs", "atoms", 1 - math.cos(10 * math.pi / 160), 1e-5),  # One lit bond.
        ("probe_pairs", "exact_atoms", 1 - math.cos(10 * math.pi / 160), 1e-5),
        ("slow_pulse", "printed", 0, 2e-4),
        ("two_wire_pulse", "printed", math.sin(math.pi / math.sqrt(2)) ** 2, 1e-3),
        ("temperature", "microkelvins", 1.054571817e-34 / 1.380649e-23 * 1e12, 1e-6),
        ("dipolar", "interaction", 2e-34 / 2e-4**3 * 1e-7 / 6.62607015e-34, 1e-3),
        ("dipolar", "shallow_gap", 3773 / math.pi, 2),  # Δ = |V|/π as J → 0.
        ("spin_orbit", "ratio", 4, 2e-3),
        ("paired_wires", "drift", 0, 1e-3),
    ],
)
def test_measurements_against_closed_forms(reduced, experiment, name, expected, within):
    measured = reduced[0].calculations[experiment].observations.measurements[name]
    assert measured.value == pytest.approx(expected, abs=within)


def find_ring_lines(delta, V=0.0, sites=30, mu=0.25):
    """The weights of g+ and g− by plain iteration of dense matrices, apart from the engines."""
    gap, bonds = np.full(sites - 1, delta), np.arange(sites - 1)
    for _ in range(200 if V else 1):
        matrix = np.diag(-1 - gap, 1) + np.diag(-1 + gap, -1) - mu * np.eye(sites)
        right, _, left = np.linalg.svd(matrix)
        pairs = right @ left
        gap = V * (pairs[bonds, bonds + 1] - pairs[bonds + 1, bonds]) / 4
    f0 = left[-1]
    return np.array([abs(np.fft.fft(f0 + sign * f0[::-1])) ** 2 for sign in (1, -1)])


def test_the_change_with_a_self_consistent_gap_by_a_second_route(reduced):
    ring = reduced[0].calculations["ring"]
    (V,) = re.findall(r"^V = (\S+)", "".join(ring.files.values()), re.M)
    fixed, paired = find_ring_lines(0.5), find_ring_lines(0.5, float(V))
    change = abs(paired - fixed).sum() / fixed.sum()
    assert ring.observations.measurements["change"].value == pytest.approx(change, abs=1e-5)


def test_the_envelope_in_a_trap_obeys_its_sum_rule(reduced):
    f0 = find_edge_modes(load_device(ROOT / "proofs/paper/fig3b_trap.toml")).f0[0]
    spread = f0**2 @ (np.arange(30) - 14.5) ** 2
    shift = reduced[0].calculations["trap"].observations.measurements["weaker_envelope"]
    assert shift.value == pytest.approx((0.004 / 0.1 - 0.08 / 1) * spread)


def test_the_top_of_the_band_by_the_papers_own_method(reduced):
    rings = reduced[0].calculations["paired_rings"]
    (text,) = rings.files.values()
    device = parse_device(text.replace("omega = -15", "omega = 15").replace('"g+"', '"g-"'))
    occupation = evolve_by_paper_method(device, steps=300, samples=100)[0].real
    measured = rings.observations.measurements["g-_to_g+"]
    assert measured.value == pytest.approx(occupation[50:].mean(), abs=1e-3)


def test_every_figure_with_data_is_drawn(reduced):
    panels = [p for run in reduced[0].calculations.values() for p in run.observations.panels]
    figures = {match[1] for p in panels if (match := re.match(r"Fig\. (\d(\(.\))?)", p.title))}
    halves = {f"{number}({letter})" for number in (2, 3, 4, 5, 7) for letter in "ab"}
    assert figures == {"1", "6", "7(c)", "7(d)", "8", *halves}


def test_every_claim_about_the_paper_bears_on_a_statement(reduced):
    paper = reduced[0]
    evidence = [piece for f in paper.findings for piece in (*f.printed, *f.corrected, *f.related)]
    cited = [piece.claim for piece in evidence if hasattr(piece, "claim")]
    files = {claim.file for claim in cited}
    assert [c.name for c in paper.proofs.claims if c.file in files and c not in cited] == []
    assert paper.warnings == []


def test_our_choices_are_read_from_the_files(reduced):
    choices = {Path(f).name: lines for f, lines in reduced[0].calculations["box"].choices.items()}
    assert choices == {
        "fig3a_box.toml": ("probe.J = 0.1",),
        "statements.toml": ("line_width = 0.12",),
    }
    assert reduced[0].calculations["density_of_states"].choices == {}


def test_progress_rises_to_one(reduced):
    assert reduced[1] == sorted(reduced[1])
    assert 0 < reduced[1][0] < reduced[1][-1] == 1


def test_the_summary_and_the_json_give_every_verdict(reduced):
    paper = reduced[0]
    data = json.loads(json.dumps(paper.to_dict(), allow_nan=False))
    assert sum(data["counts"].values()) == len(data["statements"]) == len(paper.findings)
    for statement in data["statements"]:
        assert re.search(rf"^{statement['verdict']} +{statement['id']} ", str(paper), re.M)


def test_a_notebook_shows_the_words_of_the_summary_in_tables(reduced, copy):
    selection = reproduce_paper(copy.folder, only=["temperature", "resolution"])
    for result in (reduced[0], selection, *reduced[0].findings):
        html = result._repr_html_()
        assert ("<table>" in html, "<pre>" in html) == (True, False)
        shown = unescape(re.sub("<thead>.*?</thead>|<.*?>", " ", html))
        assert "".join(shown.split()) == "".join(str(result).split())


def test_the_papers_page_has_every_statement_claim_and_figure(reduced, tmp_path, monkeypatch):
    addresses = {}

    def embed_each_kind_once(panel):
        """Drawing is slow, and many panels differ only in their numbers."""
        assert all(np.shape(curve.x) == np.shape(curve.y) for curve in panel.curves)
        looks = [(curve.label, curve.style, curve.colour) for curve in panel.curves]
        kind = (panel.x_label, panel.y_label, *looks)
        if kind not in addresses:
            addresses[kind] = embed_panel(panel)
        return addresses[kind]

    monkeypatch.setattr("fockcheck.reports.paper.embed_panel", embed_each_kind_once)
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


def test_the_errata_list_every_disagreement_with_its_computed_verdict(reduced):
    findings = [f for f in reduced[0].findings if f.statement.experiment not in CUT_DOWN]
    computed = {f.statement.id: f.verdict for f in findings}
    listed = {id: verdict for verdict, _, id in ROWS if id in computed}
    assert listed == {id: verdict for id, verdict in computed.items() if verdict != "holds"}


@pytest.mark.parametrize("command", [row[1] for row in ROWS] + BLOCKS.splitlines())
def test_the_commands_of_the_errata_run(copy, run, command):
    program, *arguments = shlex.split(command, comments=True)
    result = run(*arguments)
    assert (program, result.exit_code) == ("fockcheck", 0), result.output
    if "--only" in arguments:
        assert "failed" in result.output


def test_the_commands_in_the_device_files_run(copy, run):
    for file in sorted(copy.folder.glob("paper/*.toml")):
        if file.name != "statements.toml":
            commands = re.findall(r"^#   fockcheck (.*)", file.read_text(encoding="utf-8"), re.M)
            assert commands, file
            for command in commands:
                assert f"proofs/paper/{file.name}" in command
                assert run(*command.partition(" --plot")[0].split()).exit_code == 0, command
