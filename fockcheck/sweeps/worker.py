"""The program of a worker process: a line of JSON in for each point, and a line out."""

from __future__ import annotations

import ctypes
import json
import os
import queue
import signal
import sys
import threading
import time
import warnings
from typing import BinaryIO

import scipy.linalg  # noqa: F401  (Loaded before any thread waits on a pipe: see `_take_stdin`.)

from fockcheck.sweeps.grid import apply_settings
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.point import encode_outcome
from meanfield.device import parse_device
from meanfield.support.errors import InputError

_PR_SET_PDEATHSIG = 1


def compute_point(request: str) -> str:
    """Run one point. Whatever it raises makes it a failed point, and a warning becomes a note."""
    asked, start = json.loads(request), time.perf_counter()
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            job = JOBS[asked["job"]]
            device = apply_settings(parse_device(asked["device"]), asked["settings"])
            status, cells, notes = job.measure(device, **asked["options"])
        alarms = [str(each.message) for each in caught if issubclass(each.category, RuntimeWarning)]
        rows, notes = list(map(job.name_cells, cells)), dict.fromkeys([*notes, *alarms])
        return encode_outcome(status, rows, notes, time.perf_counter() - start)
    except InputError as error:
        reason = f"{error.cause}. {error.remedy}"
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
    return encode_outcome("failed", [], [reason], time.perf_counter() - start)


def _take_stdin() -> BinaryIO:
    """The owner's pipe, moved off descriptor 0.

    On Windows a Fortran library touches that descriptor as it loads, and hangs if a thread is
    reading from it. Jobs import such libraries when they first need them.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


def serve() -> None:
    """Answer requests for as long as the owner lives."""
    if sys.platform == "linux":
        # The listener below cannot run while a long call holds the GIL, but the kernel can.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may pass for a reply.
    pipe = _take_stdin()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        for line in pipe:
            requests.put(line)
        os._exit(0)  # The pipe closes however the owner ends; the point in hand is of no use.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        replies.write(compute_point(requests.get().decode()).encode() + b"\n")
        replies.flush()


if __name__ == "__main__":
    serve()
