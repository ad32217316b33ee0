import csv
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from fockcheck.cli.main import main

DEVICE = "[wire]\nsites = 2\nJ = 1\ndelta = 1\nmu = {mu}\n[probe]\nJ = 0.3\n"
FLIP = 'wires 2\nclaim "=$X_$": pulse(R[1]) then pulse(L[2]) ~ X[1]\n'


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, program=FLIP, mu=0):
        Path("a.pulse").write_text(program)
        Path("a.toml").write_text(DEVICE.format(mu=mu))
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return invoke


def test_the_starter_files(run):
    run("new", "s.pulse")
    run("new", "s.toml")
    result = run("simulate", "s.pulse", "s.toml", "--save", "gate.toml")
    assert result.exit_code == 0
    assert 'skipped "any Z rotation": it needs a value for theta' in result.stdout
    assert "perfect pulses would give F = 0.25" in result.stdout
    assert "3 met, 0 missed, 1 skipped" in result.stdout
    assert sorted(path.name for path in Path().glob("gate*")) == [
        f"gate-{n}.toml" for n in (1, 2, 3)
    ]

    options = ["--claim", "any Z rotation", "--set", "theta=pi/3", "--json"]
    [gate] = json.loads(run("simulate", "s.pulse", "s.toml", *options).stdout)["claims"]
    assert gate["process"]["re"][0][0] == pytest.approx(0.75, abs=0.02)  # cos²(θ/2)


@pytest.mark.parametrize("engine", ["meanfield", "exact"])
def test_json_files_and_replay(run, engine):
    files = ["--save", "out.toml", "--csv", "out.csv", "--plot", "out.svg"]
    result = run("simulate", "a.pulse", "a.toml", "--json", "--engine", engine, *files)
    [gate] = json.loads(result.stdout)["claims"]
    assert result.exit_code == 0
    assert gate["leakage"] <= 1 - gate["fidelity"] + 1e-12 <= 1e-3
    assert gate["duration"] == pytest.approx(sum(entry["duration"] for entry in gate["schedule"]))
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert [(row["claim"], row["wire"], row["half"]) for row in rows] == [
        ("'=$X_$", "1", "right"),
        ("'=$X_$", "2", "left"),
    ]
    assert "wire 1 right" in Path("out.svg").read_text()
    replay = json.loads(
        run("evolve", "out.toml", "--json", "--times", "2", "--engine", engine).stdout
    )
    ends = [curve[-1] for curve in replay["occupation"]]
    assert ends == pytest.approx(gate["replay"]["occupation"], abs=1e-7)
    assert (gate["replay"]["start"], ends) == (["g+", "g-"], pytest.approx([0, 1], abs=1e-3))


def test_robustness_is_printed_and_drawn(run):
    result = run("simulate", "a.pulse", "a.toml", "--robustness", "--plot", "out.svg")
    assert all(title in result.stdout for title in ("rabi off by", "omega off by", "mu within"))
    assert "disorder in" in Path("out.svg").read_text()


def test_a_missed_target_and_a_false_claim_exit_with_1(run):
    missed = run("simulate", "a.pulse", "a.toml", mu=0.05)
    assert (missed.exit_code, "limited by the splitting" in missed.stdout) == (1, True)
    false = run("simulate", "a.pulse", "a.toml", program=FLIP.replace("X[1]", "Z[1]"))
    assert (false.exit_code, "would give F = 0\n" in false.stdout) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.pulse", "none.toml"], "none.toml: cannot read it"),
        (["a.toml", "a.pulse"], "a.toml:"),
        (["a.pulse", "a.toml", "--set", "theta"], "as in theta=pi/3"),
        (["a.pulse", "a.toml", "--set", "t=1"], "has no symbol 't'"),
        (["a.pulse", "a.toml", "--infidelity", "0"], "infidelity must be"),
        (["a.pulse", "a.toml", "--plot", "a.txt"], "must end in .png"),
        (["a.pulse", "a.toml", "--save", "no/a.toml"], "cannot write it"),
        (["a.pulse", "a.toml", "--save", "a.toml"], "is an input"),
    ],
)
def test_bad_input_exits_with_2(run, arguments, message):
    result = run("simulate", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_protocol(run):
    files = ["--save", "out.toml", "--csv", "out.csv", "--plot", "out.svg"]
    result = run("protocol", "a.toml", "--state", "g+, g-", "--json", *files)
    report = json.loads(result.stdout)
    assert (result.exit_code, report["initialization"]["state"]) == (0, ["g+", "g-"])
    assert [readout["contrast"] > 0.999 for readout in report["readouts"]] == [True, True]
    replay = json.loads(run("evolve", "out.toml", "--json", "--times", "2").stdout)
    assert [curve[-1] for curve in replay["occupation"]] == pytest.approx([1, 0], abs=1e-3)
    assert "Read-out of wire 2" in Path("out.svg").read_text()
    assert Path("out.csv").read_text().count("read-out") == 4
    assert "wire 1 to g-" in run("protocol", "a.toml").stdout
    assert run("protocol", "a.toml", "--state", "x+").exit_code == 2
