"""The promises that take real processes: deaths, kills, rivals, and equal bits."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from fockcheck.sweeps.run import load_sweep, run_sweep
from meanfield import InputError, find_modes, save_device
from tests.sweeps.helpers import (
    SLOW_SITES,
    is_gone,
    list_workers,
    make,
    sweep_long_wires,
    sweep_long_wires_on_one_thread,
    wait_until,
)

pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses the signals of Linux")

MUS = [k / 64 for k in range(40)]

# A limit on the size of files stops SQLite in the middle of a commit, as it extends the store.
SCRIPT = """
import ctypes, os, resource, signal, sys
from fockcheck.sweeps.run import run_sweep

def report(fraction):
    print(round(40 * fraction), flush=True)
    if sys.argv[1] == "pause" and fraction > 0.3:
        signal.pause()

if sys.argv[1] == "kill":
    kill = ctypes.CFUNCTYPE(None, ctypes.c_int)(lambda _: os.kill(os.getpid(), signal.SIGKILL))
    ctypes.CDLL(None).signal(signal.SIGXFSZ, kill)
if sys.argv[1] != "pause":
    os.environ["PYTHONDONTWRITEBYTECODE"] = sys.dont_write_bytecode = "1"
    resource.setrlimit(resource.RLIMIT_FSIZE, (20480, 20480))
mus = [k / 64 for k in range(40)]
run_sweep("modes", "wire.toml", vary={"mu": mus}, store="s", workers=1, progress=report)
"""


@pytest.fixture
def folder(tmp_path):
    save_device(make(), tmp_path / "wire.toml")
    return tmp_path


@contextmanager
def start(folder, *arguments):
    with subprocess.Popen(
        [sys.executable, *arguments],
        stdout=subprocess.PIPE,
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # As under a terminal.
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def count_stored(store):
    with suppress(InputError):
        return len(load_sweep(store).points)
    return 0


def check_resumes(store, in_process):
    kept = load_sweep(store).points
    assert 0 < len(kept) < len(MUS)
    resumed = run_sweep("modes", make(), vary={"mu": MUS}, store=store)
    done = [point.settings["wire.mu"] for point in kept]
    assert [settings["wire.mu"] for settings in in_process] == [m for m in MUS if m not in done]
    assert resumed.points == load_sweep(store).points
    assert set(map(repr, kept)) < set(map(repr, resumed.points))  # With their timings.
    splittings = [find_modes(make(mu=mu)).edge.splitting[0] for mu in MUS[::3]]
    assert resumed.to_columns()["splitting"][::3] == pytest.approx(splittings, abs=1e-14)
    assert sorted(path.name for path in store.parent.iterdir()) == ["s", "wire.toml"]


def test_results_are_the_same_bits_for_any_workers_and_blas_threads(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    assert sweep_long_wires(workers=2) == sweep_long_wires_on_one_thread()
    assert list_workers() == []


def test_a_worker_that_dies_fails_its_own_point_and_no_other():
    fractions = []

    def kill_during_the_second(fraction):
        fractions.append(fraction)
        if len(fractions) == 1:
            [worker] = list_workers()
            idle = worker.cpu_times().user
            wait_until(lambda: worker.cpu_times().user > idle + 0.03)
            worker.kill()

    grid = {"sites": [4, SLOW_SITES, 5, 6]}
    sweep = run_sweep("modes", make(), vary=grid, workers=1, progress=kill_during_the_second)
    assert [point.status for point in sweep.points] == ["ok", "failed", "ok", "ok"]
    assert "the worker died of signal 9" in sweep.points[1].notes[0]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_sweep_keeps_its_points_and_leaves_no_worker(folder, number):
    options = f"--store s --workers 2 --vary sites=4,5,{SLOW_SITES},{SLOW_SITES + 1},6".split()
    with start(folder, "-m", "fockcheck", "sweep", "modes", "wire.toml", *options) as process:
        wait_until(lambda: count_stored(folder / "s") == 2)
        workers = list_workers(process.pid)
        time.sleep(0.3)
        assert len(workers) == 2
        workers[0].suspend()  # As deaf as in a call that holds the interpreter's lock.
        # Ctrl-C goes to the whole group, and a kill to the one process.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        wait_until(lambda: all(map(is_gone, workers)), seconds=3)
        errors = process.communicate()[1]
    expected = (130, "The sweep is stopped. The same command resumes it.\n")
    assert (process.returncode, errors) == (expected if number == signal.SIGINT else (-9, ""))
    counts = load_sweep(folder / "s").counts
    assert (counts["ok"], counts["pending"]) == (2, 3)


def test_a_rival_is_refused_and_after_a_kill_the_sweep_resumes(folder, in_process):
    store = folder / "s"
    with start(folder, "-c", SCRIPT, "pause") as process:
        finished = next(int(line) for line in process.stdout if int(line) > 12)
        [worker] = list_workers(process.pid)
        (folder / "link").symlink_to(store)
        for name in (store, folder / "link", store):
            with pytest.raises(InputError, match="another sweep"):
                run_sweep("modes", make(), vary={"mu": MUS}, store=name)
        (folder / "link").unlink()
        seen = load_sweep(store).points
    wait_until(lambda: is_gone(worker), seconds=3)
    assert (len(seen), load_sweep(store).points) == (finished, seen)
    check_resumes(store, in_process)


@pytest.mark.parametrize("how", ["kill", "full"])
def test_a_write_cut_short_loses_no_earlier_point(folder, how, in_process):
    command = [sys.executable, "-c", SCRIPT, how]
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)
    if how == "kill":
        assert ended.returncode == -signal.SIGKILL
        assert (folder / "s-journal").stat().st_size > 0
    else:
        assert "Points already stored are safe" in ended.stderr
    assert count_stored(folder / "s") == int(ended.stdout.split()[-1])
    check_resumes(folder / "s", in_process)
