"""Points on a Dask cluster.

Each Dask thread hands its points to a `Worker` process. They so run as they do locally, on one
BLAS thread whatever the cluster's settings, and a crash takes no Dask worker with it.
"""

from __future__ import annotations

import asyncio
import logging
import re
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from typing import Any

from fockcheck.sweeps.local import REQUESTS_PER_WORKER, Pool, Worker
from fockcheck.sweeps.point import encode_failure, get_release
from meanfield.support.checks import refuse
from meanfield.support.errors import InputError

_ADDRESS = re.compile(r"(\w+://)?([\w.-]+|\[[\w:.%]+\]):\d{1,5}(/\S*)?")
_IDLE_SECONDS = 2.0  # Then a process ends, so that even a killed sweep leaves none behind.
_LEAST_CAPACITY = 256  # An adaptive cluster grows only if it sees work waiting.

_this_thread = threading.local()


def check_address(address: object) -> str:
    """Dask would fill the gaps in an address, or start a cluster of its own, unasked."""
    if not isinstance(address, str) or not _ADDRESS.fullmatch(address):
        remedy = "Give what `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        raise refuse("cluster", "the address of a Dask scheduler, with its port", address, remedy)
    return address


@contextmanager
def open_cluster_pool(address: str) -> Iterator[Pool]:
    """Connect to a scheduler. When the block ends, Dask forgets the points that are left."""
    with _hide_cancellations(), closing(_connect(address)) as client:
        if not client.nthreads():
            logging.getLogger(__name__).warning("Waiting for the cluster to get a worker.")
        _require_same_release(client.submit(get_release, pure=False), address)
        threads = sum(client.nthreads().values())

        # Not `client.get_executor`, which prints tracebacks when the sweep is interrupted.
        def submit(request: str) -> Future[Any]:
            if client.status != "running":
                raise _refuse_lost(address)
            ended: Future[Any] = Future()
            task = client.submit(compute_on_cluster, request, pure=False)
            task.add_done_callback(ended.set_result)
            return ended

        yield Pool(
            submit=submit,
            collect=lambda ended: _collect(ended.result(), address),
            capacity=max(_LEAST_CAPACITY, REQUESTS_PER_WORKER * threads),
        )


@contextmanager
def _hide_cancellations() -> Iterator[None]:
    """Dask logs a traceback if its client is closed while it looks for a lost scheduler."""

    def is_worth_logging(record: logging.LogRecord) -> bool:
        return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_worth_logging)
    try:
        yield
    finally:
        logger.removeFilter(is_worth_logging)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        remedy = "Install it: pip install 'fockcheck[cluster]'."
        raise InputError("a cluster needs Dask's distributed, which is missing", remedy) from None
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError, RuntimeError) as error:
        remedy = "Check that `dask scheduler` runs there, or leave out --cluster."
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}", remedy) from None


def _require_same_release(task: Any, address: str) -> None:
    try:
        theirs = task.result()
    except Exception as error:
        if task.status != "error":
            raise _refuse_lost(address) from None
        theirs = f"none that runs ({type(error).__name__}: {error})"
    if theirs != get_release():
        cause = f"the cluster must have fockcheck {get_release()} too, but has {theirs}"
        raise InputError(cause, "Install it for the scheduler and for every worker.")


def _collect(task: Any, address: str) -> str:
    try:
        return str(task.result())
    except Exception as error:
        if task.status != "error":
            raise _refuse_lost(address) from None
        # Such as KilledWorker, once Dask has given up trying other workers.
        reason = f"the cluster could not run it: {type(error).__name__}: {error}"
        return encode_failure(reason, seconds=0.0)


def _refuse_lost(address: str) -> InputError:
    remedy = "With the same store, the sweep resumes on any cluster or on local cores."
    return InputError(f"the Dask scheduler at {address} is gone, or cancelled the work", remedy)


def compute_on_cluster(request: str) -> str:
    """The task that Dask runs. Each of its threads keeps a worker, which stops when left idle."""
    if hasattr(_this_thread, "timer"):
        _this_thread.timer.cancel()
        _this_thread.timer.join()
    else:
        _this_thread.worker = Worker()
    try:
        return str(_this_thread.worker.compute(request))
    finally:
        _this_thread.timer = threading.Timer(_IDLE_SECONDS, _this_thread.worker.stop)
        _this_thread.timer.daemon = True
        _this_thread.timer.start()
