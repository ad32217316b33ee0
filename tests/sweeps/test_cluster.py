"""Sweeps on a Dask cluster that each test starts on loopback."""

import logging
import socket
import sys
import threading
from contextlib import contextmanager

import pytest

from fockcheck.sweeps import cluster
from fockcheck.sweeps.point import encode_reply
from fockcheck.sweeps.run import load_sweep, run_sweep
from meanfield import InputError
from tests.sweeps.helpers import (
    list_workers,
    make,
    sweep_long_wires,
    sweep_long_wires_on_one_thread,
    wait_until,
)

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")


@contextmanager
def start_cluster(workers, threads=1):
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as started:
        yield started
    wait_until(lambda: not list_workers())


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(cluster, "_IDLE_SECONDS", 0.3)


def test_results_are_the_same_bits_as_on_local_cores(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with start_cluster(1, threads=2) as started:
        remote = sweep_long_wires(cluster=started.scheduler_address)
        wait_until(lambda: not list_workers())
    assert remote == sweep_long_wires_on_one_thread()


def test_a_lost_scheduler_is_an_error_and_the_sweep_resumes_locally(tmp_path, in_process):
    arguments = {"vary": {"mu": range(40)}, "store": tmp_path / "s"}
    config = dask.config.set({"distributed.comm.timeouts.connect": "1s"})
    with config, start_cluster(1) as started:
        losing = {"cluster": started.scheduler_address, "progress": lambda _: started.close()}
        with pytest.raises(InputError, match="is gone"):
            run_sweep("modes", make(), **losing, **arguments)
    counts = load_sweep(tmp_path / "s").counts
    assert (counts["ok"] > 0, counts["failed"]) == (True, 0)
    assert run_sweep("modes", make(), **arguments).is_ok
    assert len(in_process) == counts["pending"]


def test_a_task_that_dask_gives_up_on_is_a_failed_point(monkeypatch):
    def compute(request):
        if '"wire.mu": 1.0' in request:
            raise OSError("no room")
        return encode_reply(status="ok", rows=[], notes=[], seconds=0.0)

    monkeypatch.setattr(cluster, "compute_on_cluster", compute)
    with start_cluster(1) as started:
        sweep = run_sweep("modes", make(), vary={"mu": [1, 2]}, cluster=started.scheduler_address)
    assert [point.status for point in sweep.points] == ["failed", "ok"]
    assert sweep.points[0].notes == ("the cluster could not run it: OSError: no room",)


def test_another_release_on_the_cluster_is_refused(monkeypatch):
    here = threading.get_ident()

    def get_release():
        return "2" if threading.get_ident() == here else "1"

    monkeypatch.setattr(cluster, "get_release", get_release)
    with start_cluster(1) as started, pytest.raises(InputError, match="2 too, but has 1"):
        run_sweep("modes", make(), vary={"mu": [0]}, cluster=started.scheduler_address)


def test_an_address_where_nothing_listens():
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            run_sweep("modes", make(), vary={"mu": [0]}, cluster=address)


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"fockcheck\[cluster\]"):
        run_sweep("modes", make(), vary={"mu": [0]}, cluster="tcp://127.0.0.1:1")
