"""Worker processes on this machine, each driven by a thread of its own.

A pool from `multiprocessing` would not do. One death breaks all its pending tasks, its workers
outlive a killed owner, it runs the user's script again, and a Dask worker may not start one.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from fockcheck.sweeps.point import encode_failure
from meanfield.support.checks import check_integer, refuse
from meanfield.support.errors import InputError
from meanfield.support.memory import available_cores

_MOST_WORKERS_PER_CORE = 4  # More would gain nothing, and are taken for a slip.
REQUESTS_PER_WORKER = 2  # One is in hand and one waits, so that none idles while a point is stored.

# The last bits of a result depend on how many threads share its sums.
_ENVIRONMENT = {
    "BLIS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "agg",  # OpenFermion imports matplotlib, and a notebook's backend may be missing.
}


class Pool(NamedTuple):
    """Takes up to `capacity` requests at a time. `collect` gives a finished one's reply."""

    submit: Callable[[str], Future[Any]]
    collect: Callable[[Future[Any]], str]
    capacity: int


class Worker:
    """A process that computes one point at a time, started on demand and again after a death.

    On Linux it ends with the thread that started it, so only one thread may call `compute`.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_dismissed = False

    def compute(self, request: str) -> str:
        """The reply to a request, which is a failure if the process dies of it."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = _start_process()
        process = self._process
        start = time.perf_counter()
        assert process.stdin is not None
        assert process.stdout is not None
        if self._is_dismissed:
            process.kill()
        with suppress(OSError):  # A death shows below, as a reply that is cut short.
            process.stdin.write(request.encode() + b"\n")
            process.stdin.flush()
        if (reply := process.stdout.readline()).endswith(b"\n"):
            return reply.decode()
        reason = _explain_death(process.wait())
        return encode_failure(reason, seconds=time.perf_counter() - start)

    def dismiss(self) -> None:
        """From any thread: make `compute` return at once, now and from now on."""
        self._is_dismissed = True
        if process := self._process:
            process.kill()

    def stop(self) -> None:
        """End an idle process, and free its pipes."""
        if process := self._process:
            self._process = None
            with suppress(OSError), process:
                process.kill()
            process.wait()


def _start_process() -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "fockcheck.sweeps.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            **_shield_from_ctrl_c(),
        )
    except OSError as error:
        raise InputError(f"cannot start a worker: {error.strerror}", "Use fewer.") from None


def _shield_from_ctrl_c() -> dict[str, Any]:
    """Options of `Popen`. If Ctrl-C reached a worker, that would pass for a failed point."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _explain_death(code: int) -> str:
    if code >= 0:
        return f"the worker exited with status {code}."
    hint = " The system does that when memory runs out." if code == -signal.SIGKILL else ""
    return f"the worker died of signal {-code} ({signal.strsignal(-code)}).{hint}"


def count_workers(asked: int | None) -> int:
    """As many as asked for, or one for each core that this process may use."""
    cores = available_cores()
    if asked is None:
        return cores
    count = check_integer("workers", asked, least=1)
    most = _MOST_WORKERS_PER_CORE * cores
    if count > most:
        raise refuse("workers", f"at most {most} on {cores} cores", asked, "Use one for each core.")
    return count


@contextmanager
def open_local_pool(count: int) -> Iterator[Pool]:
    """Up to `count` workers, all gone when the block ends."""
    workers = [Worker() for _ in range(count)]
    unclaimed = list(workers)
    this_thread = threading.local()

    def compute(request: str) -> str:
        if not hasattr(this_thread, "worker"):
            this_thread.worker = unclaimed.pop()
        return str(this_thread.worker.compute(request))

    threads = ThreadPoolExecutor(count, thread_name_prefix="fockcheck-sweep")
    try:
        yield Pool(
            submit=lambda request: threads.submit(compute, request),
            collect=Future.result,
            capacity=REQUESTS_PER_WORKER * count,
        )
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.dismiss()
        threads.shutdown()
        for worker in workers:
            worker.stop()
