"""The command, its summary and its CSV."""

import csv
import json
import re
import subprocess
import sys
from dataclasses import dataclass
from html import unescape
from pathlib import Path

import pytest
from click.testing import CliRunner

from fockcheck import exact
from fockcheck.cli.commands.sweep import sweep as command
from fockcheck.cli.main import main
from fockcheck.exact import find_levels
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.jobs.checks import make_integer_check
from fockcheck.sweeps.jobs.job import Job, JobOutput, Option
from fockcheck.sweeps.run import run_sweep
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


@pytest.mark.parametrize("job", JOBS)
def test_the_command_and_the_call_have_the_same_options_and_defaults(job):
    files = ["a.pulse", "a.toml"] if JOBS[job].takes_program else ["a.toml"]
    given = command.get_command(None, job).make_context(job, files).params
    for name, default in JOBS[job].defaults.items():
        assert given[name] in (default, None, ())


@pytest.mark.parametrize("job", JOBS)
def test_a_sweep_has_its_own_outputs_and_not_also_those_of_the_single_command(job):
    parameters = command.get_command(None, job).params
    flags = [flag for parameter in parameters for flag in parameter.opts]
    assert len(set(flags)) == len(flags)
    assert len({parameter.name for parameter in parameters}) == len(parameters)
    assert {"--json", "--csv", "--plot"} <= set(flags)


def test_a_new_entry_of_the_table_makes_a_subcommand(run, monkeypatch):
    @dataclass
    class Row:
        wire: int
        sites: int
        error: float

    def measure(device, *, wire):
        return JobOutput(status="ok", rows=[Row(wire, device.wire.sites, 0.0)])

    job = Job(
        summary="Count the sites.",
        options={"wire": Option(default=1, check=make_integer_check(least=1))},
        measure=measure,
        row_type=Row,
        labels=("wire",),
        drawn=("sites",),
    )
    monkeypatch.setitem(JOBS, "spectrum", job)
    monkeypatch.setattr(command, "commands", dict(command.commands))  # To be restored.
    assert run("spectrum wire.toml --vary sites=3 --wire 2 --store s").exit_code == 0
    [point] = json.loads(run("show s --json").stdout)["points"]
    assert point["rows"] == [{"wire": 2, "sites": 3, "error": 0}]


@pytest.mark.parametrize("sizes", [[70, 3], range(2, 32)], ids=["rows", "ranges"])
def test_a_notebook_shows_the_words_of_the_summary_in_tables(sizes, monkeypatch):
    def find_small_levels(device, **options):
        if device.wire.sites > 3:
            raise InputError("too <large>", "Shorten it.")
        return find_levels(device, **options)

    monkeypatch.setattr(exact, "find_levels", find_small_levels)
    sweep = run_sweep("levels", make(), vary={"sites": sizes})
    html = sweep._repr_html_()
    assert (html.count("<table>"), "<pre>" in html, "<large>" in html) == (2, False, False)

    def list_words(text):
        return [word for word in text.split() if word.strip("-=")]

    assert list_words(unescape(re.sub("<.*?>", " ", html))) == list_words(str(sweep))


def test_help_does_not_import_numpy():
    code = (
        "import sys; from fockcheck.cli.main import main;"
        "main(['sweep', '--help'], standalone_mode=False); sys.exit('numpy' in sys.modules)"
    )
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert ended.returncode == 0
    assert all(job in ended.stdout for job in JOBS)


def test_a_store_that_fills_up_loses_no_finished_point(run, monkeypatch):
    def fail(store, points):
        raise InputError("cannot use this store: database or disk is full", "Make room.")

    monkeypatch.setattr("fockcheck.sweeps.store.Store.add", fail)
    result = run("modes wire.toml --vary mu=0,1 --store s --csv a.csv")
    assert result.exit_code == 2
    assert "disk is full" in result.stderr
    assert "1 ok, 1 pending" in result.stdout
    assert len(Path("a.csv").read_text().splitlines()) == 2
