"""What a store keeps and refuses, and that the stores of earlier releases still open."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import meanfield
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.run import load_sweep, run_sweep
from fockcheck.sweeps.store import FORMAT_VERSION, open_store
from meanfield import Disorder, InputError, Probe, Pulse
from tests.sweeps.helpers import FLIP, make

pytestmark = pytest.mark.usefixtures("in_process")

STORES = Path(__file__).with_name("stores")
GRID = {"mu": [0, 1], "V": [0, 0.5]}


@pytest.fixture
def store(tmp_path):
    return tmp_path / "a #1?%20é.sweep"


def execute(store, statement):
    with closing(sqlite3.connect(store)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_finished_sweep_loads_and_reruns_without_computing(store, in_process):
    first = run_sweep("levels", make(), vary=GRID, store=store)
    again = run_sweep("levels", make(), vary=GRID, options={"count": 2}, store=store)
    assert (first.computed, again.computed, len(in_process)) == (4, 0, 4)
    assert first.points == again.points == load_sweep(store).points
    assert load_sweep(store).device == make()
    assert list(store.parent.iterdir()) == [store]


def test_failures_stay_until_a_retry_is_asked_for(store, in_process, monkeypatch):
    arguments = {"vary": {"sites": [4, 300, 5]}, "store": store}
    monkeypatch.setenv("FOCKCHECK_MEMORY_GB", "0.001")
    assert run_sweep("modes", make(), **arguments).counts["failed"] == 1
    monkeypatch.delenv("FOCKCHECK_MEMORY_GB")
    assert run_sweep("modes", make(), **arguments).counts["failed"] == 1
    assert run_sweep("modes", make(), retry_failed=True, **arguments).is_ok
    assert [settings["wire.sites"] for settings in in_process] == [4, 300, 5, 300]
    assert load_sweep(store).is_ok


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"job": "modes"}, "the job was levels, and is now modes"),
        ({"device": make(delta=0.5 + 1e-16)}, "wire.delta was 0.5, and is now 0.5000000000000001"),
        ({"device": make(disorder=Disorder(seed=1))}, "disorder.seed was not given, and is now 1"),
        ({"device": make(pulses=[Pulse.wait(2)])}, "pulse.1.duration was not given"),
        ({"device": make(pulses=[Pulse.wait(2)] * 9)}, "and 42 more"),
        ({"vary": GRID | {"mu": [0, 2]}}, r"axis wire.mu\[2\] was 1.0, and is now 2.0"),
        ({"vary": GRID | {"mu": [0, 1, 2]}}, "axis wire.mu had 2 values, and now has 3"),
        ({"vary": {"mu": [0, 1]}}, r"axis wire.V was \[0.0, 0.5\], and is now not given"),
        ({"vary": dict(reversed(GRID.items()))}, "order of the axes was wire.mu, wire.V"),
        ({"options": {"count": 3}}, "the option count was 2, and is now 3"),
    ],
)
def test_changed_inputs_are_refused_with_what_changed(store, changes, message):
    arguments = {"job": "levels", "device": make(), "vary": GRID, "store": store}
    run_sweep(**arguments)
    before = store.read_bytes()
    with pytest.raises(InputError, match=message):
        run_sweep(**arguments | changes)
    assert store.read_bytes() == before


def test_a_changed_program_is_refused_but_comments_and_encodings_pass(store, tmp_path):
    shutil.copy(STORES / "format1_simulate.sweep", store)
    stored, program, device = load_sweep(store), tmp_path / "new.pulse", tmp_path / "new.toml"
    device.write_text(f"# é\n{meanfield.format_device(stored.device)}", "utf-16", newline="\r\n")
    arguments = {"program": program, "vary": stored.axes, "store": store}

    program.write_text("# A flip.\n\n" + FLIP.replace("\n", "  # Why.\r\n"), "utf-8-sig")
    assert run_sweep("simulate", device, **arguments).computed == 0
    program.write_text("\n" + FLIP.replace("X[1]", "Y[1]"))
    with pytest.raises(InputError, match=r"line 3 of the program was .*X\[1\].*now .*Y\[1\]"):
        run_sweep("simulate", device, **arguments)
    program.write_text(FLIP + 'claim "#": 1 == 1')
    with pytest.raises(InputError, match=r"line 3 of the program was not given.*1 == 1"):
        run_sweep("simulate", device, **arguments)


def test_a_second_writer_cannot_replace_a_result(store):
    sweep = run_sweep("modes", make(), vary={"mu": [0]}, store=store)
    with open_store(store, to_write=True) as opened:
        opened.add({1: replace(sweep.points[0], status="failed", rows=())})
    assert load_sweep(store).points == sweep.points


@pytest.mark.parametrize("content", [b"x", b"[wire]\nsites = 3\n" * 100, None])
def test_other_files_are_left_alone(store, content):
    if content:
        store.write_bytes(content)
    else:
        execute(store, "CREATE TABLE notes (text)")
    before = store.read_bytes()
    with pytest.raises(InputError, match="not the store of a sweep"):
        run_sweep("modes", make(), vary=GRID, store=store)
    with pytest.raises(InputError, match="not the store of a sweep"):
        load_sweep(store)
    assert store.read_bytes() == before


def test_missing_and_empty_stores(store):
    with pytest.raises(InputError, match="no such store"):
        load_sweep(store)
    with pytest.raises(InputError, match="folder must exist"):
        run_sweep("modes", make(), vary=GRID, store=store / "inside")
    with pytest.raises(InputError, match="not the store"):
        load_sweep(store.parent)
    store.touch()
    with pytest.raises(InputError, match="is empty"):
        load_sweep(store)
    assert run_sweep("levels", make(), vary=GRID, store=store).is_ok


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        (f"PRAGMA user_version = {FORMAT_VERSION + 1}", "Upgrade fockcheck"),
        ("UPDATE sweep SET job = 'anneal'", "Upgrade fockcheck"),
        ("DELETE FROM sweep", "damaged"),
        ("DROP TABLE points", "damaged"),
        ("UPDATE points SET results = '[{'", "damaged"),
        ("UPDATE points SET results = '[{}]'", "damaged"),
        ('UPDATE points SET settings = \'{"wire.mu": [], "wire.V": 0}\'', "damaged"),
        ("UPDATE points SET number = 9 WHERE number = 4", "point 9 does not fit"),
        ("UPDATE points SET settings = (SELECT settings FROM points)", "point 2 does not fit"),
    ],
)
def test_newer_and_damaged_stores_are_refused(store, statement, message):
    run_sweep("levels", make(), vary=GRID, store=store)
    execute(store, statement)
    with pytest.raises(InputError, match=message):
        load_sweep(store)


def test_a_copy_cut_short_is_refused(store):
    store.write_bytes((STORES / "format1_modes.sweep").read_bytes()[:9000])
    with pytest.raises(InputError, match="damaged"):
        load_sweep(store)


@pytest.mark.parametrize("job", JOBS)
def test_format_1_opens(job, store, in_process):
    """These files stand for those of users. Never write them again: add the next format's."""
    shutil.copy(STORES / f"format1_{job}.sweep", store)
    sweep = load_sweep(store)
    results = execute(store, "SELECT results FROM points ORDER BY number")
    assert [list(point.rows) for point in sweep.points] == [json.loads(text) for (text,) in results]
    assert set(sweep.points[0].rows[0]) <= {*JOBS[job].labels, *JOBS[job].columns}
    assert sweep.job == job
    assert f"Sweep of {job}" in str(sweep)
    assert sweep.plot().axes[0].has_data()
    assert in_process == []
    assert store.read_bytes() == (STORES / f"format1_{job}.sweep").read_bytes()


def test_format_1_keeps_its_meaning_and_resumes(store, in_process):
    shutil.copy(STORES / "format1_modes.sweep", store)
    sweep = load_sweep(store)
    assert sweep.axes == {"wire.mu": (0.25, 3.0), "wire.sites": (8, 10**9)}
    assert sweep.device == make(probe=Probe(J=0.1))
    assert sweep.counts == {"ok": 2, "unconverged": 0, "missed": 0, "failed": 1, "pending": 1}
    assert sweep.points[0].rows[0]["splitting"] == pytest.approx(0.004323958589, abs=1e-12)
    assert "memory" in sweep.points[1].notes[0]

    execute(store, "UPDATE points SET release = '0.0.1'")
    execute(store, "UPDATE sweep SET options = '{}'")  # As if edge_only had been added since.
    resumed = run_sweep("modes", sweep.device, vary=sweep.axes, store=store)
    assert in_process == [{"wire.mu": 3.0, "wire.sites": 10**9}]
    assert "several releases of fockcheck: 0.0.1, " in str(resumed)


def test_new_stores_have_the_layout_of_their_version(store):
    run_sweep("levels", make(), vary=GRID, store=store)
    kept = shutil.copy(STORES / f"format{FORMAT_VERSION}_levels.sweep", store.parent)
    for question in ("SELECT * FROM sqlite_master", "PRAGMA application_id", "PRAGMA user_version"):
        assert execute(store, question) == execute(kept, question)
