"""What a notebook shows: tables with the facts of the printed summary."""

import re
from html import unescape

import numpy as np
import pytest
from IPython.lib.pretty import pretty

import fockcheck as fc
from tests.verify.helpers import verdict

RESET = "project(Z[1], s) ~ project(Z[1], 1)"
PROGRAM = """wires 2
symbol a
let turn = RZ(a)[1]
claim "<b>": turn * dag(turn) == 1
assume a != 1
refute "scaled": (a - 1) * X[1] ~ X[1]
"""


def rows_of(shown):
    """The text of each cell, row by row, through all its tables."""
    rows = re.findall(r"<tr>(.*?)</tr>", shown._repr_html_(), re.S)
    return [list(map(unescape, re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", r, re.S))) for r in rows]


def words_of(text):
    return set(re.findall(r"[\w/.+-]*\w", text))


@pytest.mark.parametrize(
    "make",
    [
        lambda: verdict("2*X[1] ~ X[1]"),
        lambda: verdict("RZ(a)[1] ~ Id[1]"),
        lambda: verdict("L[1]/a ~ L[1]"),
        lambda: verdict("project(Z[1], s) then project(Z[1], u) ~ project(Z[1], 1)"),
        lambda: fc.verify_text(PROGRAM),
        lambda: fc.explain("pulse(a*L[1] + b*R[1])", wires=2),
        lambda: fc.explain("g[1]", wires=5),
        lambda: fc.synthesize("a*H[1]", wires=2),
        lambda: fc.synthesize("Id[1]", wires=2),
        lambda: fc.synthesize("H[2]", wires=4),
        lambda: fc.synthesize(np.diag([1, np.exp(0.3j)]), wires=2),
        lambda: fc.generate_group(["S[1]"], wires=2),
        lambda: fc.generate_group(["H[1]", "T[1]"], wires=2),
        lambda: fc.generate_group(["RZ(a)[1]"], wires=2),
    ],
)
def test_the_tables_have_every_word_and_number_of_the_summary(make):
    result = make()
    page = result._repr_html_()
    assert "<table>" in page
    assert "<pre>" not in page
    joining_words = {"then", "so", "together", "with", "which"}
    shown = words_of(unescape(re.sub(r"<[^>]*>", " ", page)))
    assert words_of(str(result)) - joining_words <= shown


def test_each_branch_is_a_row():
    result = verdict(f"{RESET} * when(s, 1, X[1])")
    header = ["s", "verdict", "probability", "scalar", "mended by"]
    assert rows_of(result)[-3:] == [
        header,
        ["+1", "proved", "1/2", "1", ""],
        ["-1", "refuted", "1/2", "", "X[1]"],
    ]
    assert rows_of(result.branches[0]) == [header[:-1], ["+1", "proved", "1/2", "1"]]
    assert pretty(result.branches[0]) == "s = +1: proved, probability 1/2, scalar 1"


def test_of_many_branches_the_failing_ones_are_shown():
    branches = [fc.Branch({"s": 1}, "proved")] * 19 + [fc.Branch({"s": -1}, "refuted")]
    result = fc.Verdict("refuted", branches=tuple(branches))
    assert rows_of(result)[2:] == [["-1", "refuted"], *[["+1", "proved"]] * 15]
    assert "and 4 more branches" in result._repr_html_()


def test_a_counterexample_has_a_row_for_each_state():
    found = verdict("Z[1] ~ Id[1]", wires=2).counterexample
    assert rows_of(found) == [
        ["|0>", "goes to |0> on the left, |0> on the right"],
        ["|1>", "goes to -|1> on the left, |1> on the right"],
    ]
    assert pretty(found) == "\n".join(found.lines())


def test_a_report_has_a_row_for_each_claim_and_escapes_its_name():
    report = fc.verify_text(PROGRAM)
    assert [row[:2] for row in rows_of(report)[1:]] == [
        ["proved", "<b>"],
        ["proved\nNOT AS EXPECTED (line 6)", "scaled"],
    ]
    assert "<b>" not in report._repr_html_()


def test_a_program_shows_its_claims_as_they_are_written():
    program = fc.parse_program(PROGRAM)
    second = ["6", "refute", "scaled", "(a - 1) * X[1] ~ X[1]", "a - 1 != 0"]
    assert ["definitions", "a, turn"] in rows_of(program)
    assert rows_of(program)[-1] == rows_of(program.claims[1])[-1] == second
    assert pretty(program.claims[0]) == 'claim "<b>": turn * dag(turn) == 1'
    assert pretty(program).endswith("(a - 1) * X[1] ~ X[1]  # assuming a - 1 != 0")


def test_a_matrix_has_the_image_of_each_state_in_its_column():
    rows = rows_of(fc.explain("Y[1]", wires=2))
    assert rows == [["", "|0>", "|1>"], ["|0>", "0", "-I"], ["|1>", "I", "0"]]


def test_pulses_are_listed_in_time_order():
    rows = rows_of(fc.synthesize("H[2]", wires=3))
    assert rows[1:] == [["1", "pulse(L[2] + L[3])"], ["2", "pulse(R[2])"]]


def test_a_starter_shows_its_next_command(tmp_path):
    path = tmp_path / "wire.toml"
    rows = rows_of(fc.write_starter(path))
    assert rows == [["Wrote", str(path)], ["Next", f"fockcheck modes {path}"]]
