import csv
import json

import pytest
from click.testing import CliRunner

from fockcheck.cli.main import main


@pytest.fixture
def run(tmp_path):
    def invoke(*options, sites=8, delta=0.5, mu=0.25, V=-1):
        path = tmp_path / "wire.toml"
        path.write_text(f"[wire]\nsites = {sites}\nJ = 1\ndelta = {delta}\nmu = {mu}\nV = {V}\n")
        return CliRunner().invoke(main, ["levels", str(path), *options])

    return invoke


def test_json(run):
    result = run("--count", "2", "--json")
    levels = json.loads(result.stdout)
    assert result.exit_code == 0
    assert levels["even"] == pytest.approx([-9.721802036076, -8.859256776368], abs=1e-11)
    assert levels["odd"] == pytest.approx([-9.450973223731, -9.106416596854], abs=1e-11)
    assert levels["converged"] is True
    assert levels["even_atoms"] is None


def test_summary_states_its_accuracy(run):
    output = run().stdout
    assert "-9.721802036  -9.450973224" in output
    assert "within the tolerance 1e-09" in output


def test_plot_and_csv(run, tmp_path):
    plot, table = tmp_path / "levels.png", tmp_path / "levels.csv"
    result = run("--plot", str(plot), "--csv", str(table))
    assert result.exit_code == 0
    assert result.stdout == run().stdout
    assert plot.read_bytes().startswith(b"\x89PNG")
    header, *rows = csv.reader(table.read_text().splitlines())
    assert header == ["parity", "level", "energy", "atoms"]
    assert [(parity, level, atoms) for parity, level, _, atoms in rows] == [
        (parity, level, "") for parity in ("even", "odd") for level in "12"
    ]
    expected = [-9.721802036076, -8.859256776368, -9.450973223731, -9.106416596854]
    assert [float(row[2]) for row in rows] == pytest.approx(expected, abs=1e-11)


def test_a_plot_of_an_unknown_format_is_refused(run, tmp_path):
    result = run("--plot", str(tmp_path / "levels.bmp"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert ".png, .pdf or .svg" in result.stderr


def test_more_levels_than_there_are(run):
    assert len(json.loads(run("--count", "1000000000", "--json", sites=3).stdout)["odd"]) == 4


def test_one_atom_number(run):
    result = run("--atoms", "10", "--json", sites=10, delta='"self-consistent"', mu=0, V=-4)
    levels = json.loads(result.stdout)
    assert (levels["even"], levels["even_atoms"], levels["odd"]) == ([-36], [10], [])


def test_a_missed_tolerance_is_exit_status_one(run):
    result = run("--tolerance", "1e-20")
    assert result.exit_code == 1
    assert "NOT CONVERGED" in result.stdout


@pytest.mark.parametrize(
    ("options", "sites", "message"),
    [((), 40, "TB"), ((), 40, "fockcheck modes"), (("--count", "0"), 4, "count must be")],
)
def test_refusals(run, options, sites, message):
    result = run(*options, sites=sites)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
