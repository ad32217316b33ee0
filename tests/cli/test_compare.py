import csv
import json

import pytest
from click.testing import CliRunner

from fockcheck.cli.main import main

DRIVE = "[probe]\nJ = 0.1\n[[pulse]]\nrabi = 0.05\nomega = 0\nduration = 50\n"


@pytest.fixture
def run(tmp_path):
    def invoke(*options, command="compare", sites=6, V=0, rest=""):
        path = tmp_path / "wire.toml"
        path.write_text(f"[wire]\nsites = {sites}\nJ = 1\ndelta = 0.5\nmu = 0.25\nV = {V}\n{rest}")
        return CliRunner().invoke(main, [command, str(path), *map(str, options)])

    return invoke


def test_json_rows_agree_without_interaction(run):
    result = run("--json", rest=DRIVE)
    report = json.loads(result.stdout)
    assert result.exit_code == 0
    assert all(abs(row["exact"] - row["meanfield"]) < 1e-9 for row in report["rows"])
    assert report["curves"]["probe_atoms"]["exact"][0][-1] == pytest.approx(1.5428218778, abs=1e-9)


def test_table_plot_and_csv_with_interaction(run, tmp_path):
    plot, table = tmp_path / "a.svg", tmp_path / "a.csv"
    result = run("--no-dynamics", "--plot", plot, "--csv", table, sites=8, V=-1, rest=DRIVE)
    assert result.exit_code == 0
    assert result.stdout.splitlines()[1].split()[:5] == [
        "quantity",
        "where",
        "exact",
        "pairing",
        "hfb",
    ]
    assert "occupation" not in result.stdout
    assert "<svg" in plot.read_text()
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert float(rows[0]["exact"]) == pytest.approx(-9.721802036076, abs=1e-11)
    assert [float(row["position"]) for row in rows if row["quantity"] == "density"] == [
        *range(1, 9)
    ]


def test_a_missed_tolerance_is_exit_status_one(run):
    result = run("--tolerance", "1e-14", sites=2, rest=DRIVE)
    assert result.exit_code == 1
    assert "NOT CONVERGE" in result.stdout


def test_a_long_wire_is_refused(run):
    result = run(sites=50)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "mean-field engine" in result.stderr


def test_evolve_takes_the_exact_engine(run):
    report = json.loads(run("--engine", "exact", "--json", command="evolve", rest=DRIVE).stdout)
    assert report["engine"] == "exact"
    assert report["probe_atoms"][-1] == pytest.approx(1.5428218778, abs=1e-8)
