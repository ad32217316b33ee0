"""verify, explain and new: exit status, and one JSON object."""

import json
import subprocess
import sys

import pytest
import sympy
from click.testing import CliRunner

from fockcheck.cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "verdict", "status"),
    [
        ('claim "x": L[1]*L[2] ~ L[2]*L[1]', "proved", 0),
        ('claim "x": L[1] == R[1]', "refuted", 1),
        ('refute "x": L[1] == R[1]', "refuted", 0),
        ('refute "x": L[1] == L[1]', "proved", 1),
        ('claim "x": a/a == 1', "undecided", 1),
        ('refute "x": a/a == 1', "undecided", 1),
    ],
)
def test_the_verdict_is_of_the_statement_and_the_status_of_the_expectation(
    run, tmp_path, line, verdict, status
):
    (tmp_path / "a.pulse").write_text(f"wires 2\nsymbol a\n{line}\n")
    result = run("verify", "a.pulse", "--json")
    [claim] = json.loads(result.stdout)["claims"]
    assert (result.exit_code, claim["name"], claim["verdict"]) == (status, "x", verdict)
    assert (claim["scalar"] is not None) == (verdict == "proved")
    assert (claim["counterexample"] is not None) == (verdict == "refuted")
    assert ("a.pulse:3" in run("verify", "a.pulse").stdout) == (status == 1)


def test_one_bad_file_in_a_folder_stops_everything(run, tmp_path):
    assert run("verify", ".").exit_code == 2
    (tmp_path / "deep").mkdir()
    assert run("new", "deep/good").exit_code == 0
    assert run("verify", ".").exit_code == 0
    (tmp_path / "bad.pulse").write_text('wires 2\nclaim "x": L[3] == 1\n')
    result = run("verify", ".", "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith('error: bad.pulse:2:14: there is no wire 3\n    claim "x"')
    assert run("verify", "missing.pulse").exit_code == 2


def test_new_never_overwrites_unasked(run, tmp_path):
    (tmp_path / "sequence.pulse").write_text("mine")
    assert run("new").exit_code == 2
    assert (tmp_path / "sequence.pulse").read_text() == "mine"
    assert run("new", "--force").exit_code == run("verify", "sequence.pulse").exit_code == 0
    assert run("new", "device.toml").exit_code == run("modes", "device.toml").exit_code == 0
    assert run("new", "notes.txt").exit_code == run("new", ".").exit_code == 2


def test_explain_gives_the_gate_its_matrix_and_the_majoranas(run):
    found = json.loads(run("explain", "-braid(L[1], R[1])", "--wires", "2", "--json").stdout)
    assert found["gate"] == "Sdg[1]"
    expected = -sympy.diag(1 + sympy.I, 1 - sympy.I) / sympy.sqrt(2)
    assert (sympy.Matrix(found["matrix"]) - expected).applyfunc(sympy.expand_complex).is_zero_matrix
    assert found["majoranas"] == {"L[1]": "-R[1]", "R[1]": "L[1]", "L[2]": "L[2]", "R[2]": "R[2]"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["pulse(L[1])", "--wires", "3"], "leaves the code space: odd number of pulses"),
        (["exp(theta*L[1]*R[1])", "--wires", "3"], "RZ(-2*theta)[1]"),
        (["exp(gain*L[1]*R[1])", "--wires", "3", "--symbol", "gain"], "RZ(-2*gain)[1]"),
        (
            ["exp(I*pi/4*Zw[1]*Zw[3])", "--wires", "4", "--encoding", "tetron"],
            "L[1] -> I*R[1]*L[3]*R[3]",
        ),
        (["gd[1]*g[1]", "--wires", "2"], "no multiple of a unitary"),
        (["L[2]*L[40]", "--wires", "40"], "Y[2]·Z[3]"),
        (["Hij(2, 3)", "--file", "sequence.pulse"], "This is H[2]"),
    ],
)
def test_explain_in_words(run, arguments, words):
    run("new")
    assert words in run("explain", *arguments).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["L[1]"],
        ["L[4]", "--wires", "3"],
        ["gain", "--wires", "3"],
        ["", "--wires", "3"],
        ["1", "--wires", "0"],
    ],
)
def test_explain_refuses_bad_input(run, arguments):
    assert run("explain", *arguments).exit_code == 2


def test_synth_and_group(run):
    found = json.loads(run("synth", "CZ[1,2]", "--wires", "3", "--json").stdout)
    assert (found["reachable"], found["pulses"]) == (True, 6)
    assert "This is CZ[1,2]" in run("explain", found["sequence"], "--wires", "3").stdout
    refused = run("synth", "CZ[1,2]", "--wires", "4", "--json")
    assert (refused.exit_code, json.loads(refused.stdout)["reachable"]) == (1, False)
    assert run("synth", "H[1]", "--wires", "4", "--encoding", "tetron").exit_code == 2
    assert json.loads(run("group", "H[1]", "S[1]", "--wires", "2", "--json").stdout)["order"] == 24


def test_the_first_product_may_lie_deep_in_a_new_process(tmp_path):
    lets = "".join(f"let a{k + 1} = (a{k} + 1) * L[1]\n" for k in range(100))
    path = tmp_path / "deep.pulse"
    path.write_text(f'wires 1\nlet a0 = 1\n{lets}claim "x": a100 == 51 + 50*L[1]\n')
    command = [sys.executable, "-m", "fockcheck", "verify", str(path)]
    assert subprocess.run(command, capture_output=True).returncode == 0


def test_help_imports_no_heavy_library():
    script = (
        "import sys; from fockcheck.cli.main import main; main(['--help'], standalone_mode=False);"
        "sys.exit(bool({'numpy', 'sympy', 'openfermion', 'lark'} & set(sys.modules)))"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0
    assert "verify" in result.stdout
