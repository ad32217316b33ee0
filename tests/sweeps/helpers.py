import functools
import os
import time
from unittest import mock

from fockcheck.sweeps.run import run_sweep
from meanfield import Device, Wire

FLIP = 'wires 2\nclaim "X": pulse(R[1]) then pulse(L[2]) ~ X[1]\n'

SLOW_SITES = 2500
"""`modes` spends many seconds on so long a wire, most of them in one LAPACK call."""


def make(sites=6, *, J=1, delta=0.5, mu=0.25, V=0, count=1, **tables):
    return Device(wire=Wire(sites=sites, count=count, J=J, delta=delta, mu=mu, V=V), **tables)


def sweep_long_wires(**where):
    """Every bit of a sweep whose wires are so long that BLAS would share their sums out."""
    grid = {"sites": [9, 300, 10**9], "disorder.mu": [0.5]}
    with mock.patch.dict(os.environ, FOCKCHECK_MEMORY_GB="1"):
        sweep = run_sweep("modes", make(delta=0.05), vary=grid, seeds=2, **where)
    assert (sweep.counts["ok"], sweep.counts["failed"]) == (4, 2)
    return repr(sweep.to_dict())


@functools.cache
def sweep_long_wires_on_one_thread():
    with mock.patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"):
        return sweep_long_wires(workers=1)


def wait_until(is_so, *, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := is_so()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.01)
    return found


def list_workers(pid=None):
    import psutil

    found = []
    for child in psutil.Process(pid).children(recursive=True):
        try:
            found += [child] * ("fockcheck.sweeps.worker" in child.cmdline())
        except psutil.NoSuchProcess:
            continue
    return found


def is_gone(process):
    import psutil

    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
