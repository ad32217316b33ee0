"""The command, its CSV and its figures."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from fockcheck.cli.commands.sweep import sweep as command
from fockcheck.cli.main import main
from fockcheck.sweeps.options import DEFAULTS
from fockcheck.sweeps.run import load_sweep, run_sweep
from meanfield import InputError, save_device
from tests.sweeps.helpers import make

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_device(make(8), "wire.toml")
    return lambda line: CliRunner().invoke(main, ["sweep", *line.split()], catch_exceptions=False)


def test_json_csv_and_plot_and_the_same_from_the_store(run, in_process):
    first = run("levels wire.toml --vary V=0,-1 --count 1 --store s --json --csv a.csv")
    found = json.loads(first.stdout)
    assert (first.exit_code, found["axes"], found["computed"]) == (0, {"wire.V": [0, -1]}, 2)
    [row] = found["points"][1]["rows"]
    assert row["even"] == pytest.approx(-9.721802036076, abs=1e-9)
    head, _, line = Path("a.csv").read_text().splitlines()
    assert head == "wire.V,level,even,odd,splitting,error,status,notes"
    assert float(line.split(",")[2]) == row["even"]

    shown = run("show s --json --csv b.csv --plot b.svg --draw log:splitting --where level=1")
    assert json.loads(shown.stdout) == found | {"computed": 0}
    assert Path("b.csv").read_bytes() == Path("a.csv").read_bytes()
    assert "splitting" in Path("b.svg").read_text()
    assert "2 ok (2 from the store)" in run("show s").stdout
    assert len(in_process) == 2


def test_a_failed_point_has_a_row_and_sets_the_exit_status(run):
    result = run("levels wire.toml --vary sites=70,3 --count 1 --csv a.csv")
    assert result.exit_code == 1
    assert "FAILED at wire.sites = 70: the exact levels" in result.stdout
    failed, good = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert (failed["status"], failed["even"], good["status"]) == ("failed", "", "ok")
    assert "62 fermion modes" in failed["notes"]


def test_a_long_summary_gives_ranges(run):
    lines = [line.split() for line in run("modes wire.toml --vary mu=-3:3:25").stdout.splitlines()]
    assert ["invariant", "-1", "1"] in lines
    assert ["Points:", "25", "ok."] in lines


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--plot a.png --draw spliting", "Did you mean 'splitting'"),
        ("--plot a.png --where mu=7", "no wire.mu = 7"),
        ("--plot a.png --where claim=X", "no axis or label 'claim'"),
        ("--plot a.png --style map", "needs two varied keys"),
        ("--plot a.gif", "must end in"),
        ("--draw splitting", "need --plot"),
        ("--csv nowhere/a.csv", "cannot write it"),
        ("--csv s --store s", "would overwrite"),
        ("--csv wire.toml", "would overwrite"),
        ("--vary wire.mu=2", "twice"),
    ],
)
def test_bad_output_options_are_refused_before_the_work(run, options, message, in_process):
    result = run(f"modes wire.toml --vary mu=0,1 {options}")
    assert (result.exit_code, result.stdout, in_process) == (2, "", [])
    assert message in result.stderr


@pytest.mark.parametrize("job", DEFAULTS)
def test_the_command_and_the_call_have_the_same_options_and_defaults(job):
    files = ["a.pulse", "a.toml"] if job == "simulate" else ["a.toml"]
    given = command.commands[job].make_context(job, files).params
    for name, default in DEFAULTS[job].items():
        assert given[name] in (default, None, ())


@pytest.mark.parametrize("job", DEFAULTS)
def test_a_sweep_has_its_own_outputs_and_not_also_those_of_the_single_command(job):
    parameters = command.commands[job].params
    flags = [flag for parameter in parameters for flag in parameter.opts]
    assert len(set(flags)) == len(flags)
    assert len({parameter.name for parameter in parameters}) == len(parameters)
    assert {"--json", "--csv", "--plot"} <= set(flags)


def test_help_does_not_import_numpy():
    code = "import sys, fockcheck.cli.commands.sweep; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_lines_show_the_mean_and_the_range_over_seeds():
    grid = {"disorder.mu": [1, 0.01, 0.1], "sites": [4, 6]}
    sweep = run_sweep("modes", make(), vary=grid, seeds=3)
    [panel] = sweep.plot(columns="log:splitting").axes
    sizes = abs(np.reshape(sweep.to_columns()["splitting"], (3, 2, 3)))[[1, 2, 0]]
    assert (panel.get_xscale(), panel.get_yscale()) == ("log", "log")
    assert panel.get_ylabel() == "|splitting|"
    labels = [text.get_text() for text in panel.get_legend().get_texts()]
    assert labels == ["wire.sites = 4", "wire.sites = 6"]
    for curve, (line, band) in enumerate(zip(panel.lines, panel.collections, strict=True)):
        np.testing.assert_allclose(line.get_xydata().T, [[0.01, 0.1, 1], sizes[:, curve].mean(1)])
        heights = band.get_paths()[0].vertices[:, 1]
        assert (heights.min(), heights.max()) == (sizes[:, curve].min(), sizes[:, curve].max())

    [panel] = sweep.plot(columns="log:splitting", where={"sites": 6, "disorder.mu": "1"}).axes
    np.testing.assert_allclose(panel.lines[0].get_xydata().T, [[0, 1, 2], sizes[2, 1]])
    assert panel.get_xlabel() == "disorder.seed"


def test_a_map_puts_each_point_in_its_cell_and_leaves_failures_blank():
    sweep = run_sweep("levels", make(delta=1, mu=0), vary={"sites": [70, 2, 3], "J": range(8)})
    panel = sweep.plot(columns="even", where={"level": 1}).axes[0]
    cells = panel.collections[0].get_array()
    assert (panel.get_xlabel(), panel.get_ylabel(), cells.shape) == ("wire.sites", "wire.J", (8, 3))
    np.testing.assert_allclose(cells[1, :2], [-1, -2])  # −(N − 1) J at the sweet spot.
    assert cells.mask.tolist() == [[False, False, True]] * 8
    with pytest.raises(InputError, match="no level = 3"):
        sweep.plot(where={"level": 3})


def test_words_many_curves_and_doubtful_points():
    grid = {"theory": ["pairing", "hfb"], "mu": range(9)}
    sweep = run_sweep("levels", make(3), vary=grid, options={"count": 1, "tolerance": 1e-30})
    figure = sweep.plot(columns="odd", style="lines")
    [panel] = figure.axes
    assert [label.get_text() for label in panel.get_xticklabels()] == ["pairing", "hfb"]
    assert len({str(line.get_color()) for line in panel.lines if line.get_marker() == "o"}) == 9
    assert any(line.get_marker() == "x" for line in panel.lines)
    assert "unconverged" in figure.get_suptitle()


def test_nothing_to_draw():
    with pytest.raises(InputError, match="no point has a value"):
        run_sweep("levels", make(), vary={"sites": [70]}).plot()


def test_a_claims_name_stays_text(tmp_path):
    store = shutil.copy(Path(__file__).with_name("stores") / "format1_simulate.sweep", tmp_path)
    sweep, name = load_sweep(store), r"=$\nonsense$"
    for point in sweep.points:
        point.rows[0]["claim"] = name
    sweep.write_csv(tmp_path / "a.csv")
    sweep.plot(tmp_path / "a.svg", columns="duration", where={"claim": name})
    assert f",'{name}," in (tmp_path / "a.csv").read_text()


def test_a_store_that_fills_up_loses_no_finished_point(run, monkeypatch):
    def fail(store, points):
        raise InputError("cannot use this store: database or disk is full", "Make room.")

    monkeypatch.setattr("fockcheck.sweeps.store.Store.add", fail)
    result = run("modes wire.toml --vary mu=0,1 --store s --csv a.csv")
    assert result.exit_code == 2
    assert "disk is full" in result.stderr
    assert "1 ok, 1 pending" in result.stdout
    assert len(Path("a.csv").read_text().splitlines()) == 2
