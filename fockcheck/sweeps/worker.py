"""The program of a worker process: a line of JSON in for each point, and a line out."""

from __future__ import annotations

import ctypes
import json
import math
import os
import queue
import signal
import sys
import threading
import time
import warnings
from dataclasses import fields
from typing import Any, BinaryIO

import numpy as np
import scipy.linalg  # noqa: F401  (Loaded before any thread waits on a pipe: see `_take_stdin`.)

from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.point import Cell, Row, encode_failure, encode_reply
from fockcheck.sweeps.settings import apply_settings
from meanfield.device import parse_device
from meanfield.support.errors import InputError

_PR_SET_PDEATHSIG = 1  # From <linux/prctl.h>: "send me this signal when my parent dies".
_STDIN = 0
_STDOUT = 1
_STDERR = 2


def compute_point(request: str) -> str:
    """Run one point. Whatever it raises makes it a failed point, and a warning becomes a note."""
    asked = json.loads(request)
    start = time.perf_counter()
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            device = apply_settings(parse_device(asked["device"]), asked["settings"])
            output = JOBS[asked["job"]].measure(device, **asked["options"])
        warned = [str(each.message) for each in caught if issubclass(each.category, RuntimeWarning)]
        return encode_reply(
            status=output.status,
            rows=[_convert_row(row) for row in output.rows],
            notes=dict.fromkeys([*output.notes, *warned]),  # Each note once.
            seconds=time.perf_counter() - start,
        )
    except InputError as error:
        reason = f"{error.cause}. {error.remedy}"
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
    return encode_failure(reason, seconds=time.perf_counter() - start)


def _convert_row(row: Any) -> Row:
    return {field.name: _convert_cell(getattr(row, field.name)) for field in fields(row)}


def _convert_cell(cell: Any) -> Cell:
    """JSON has no infinity, so one, such as the bulk gap of a single site, is left empty."""
    plain: Cell = cell.item() if isinstance(cell, np.generic | np.ndarray) else cell
    return None if plain in (math.inf, -math.inf) else plain


def _take_stdin() -> BinaryIO:
    """The owner's pipe, moved off descriptor 0.

    On Windows a Fortran library touches that descriptor as it loads, and hangs if a thread is
    reading from it. Jobs import such libraries when they first need them.
    """
    pipe = os.fdopen(os.dup(_STDIN), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), _STDIN)
    return pipe


def _take_stdout() -> BinaryIO:
    """The pipe to the owner, moved off descriptor 1, so that no library can print into a reply."""
    pipe = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)
    return pipe


def serve() -> None:
    """Answer requests for as long as the owner lives."""
    if sys.platform == "linux":
        # The listener below cannot run while a long call holds the GIL, but the kernel can.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = _take_stdout()
    pipe = _take_stdin()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        for line in pipe:
            requests.put(line)
        os._exit(0)  # The pipe closes however the owner ends; the point in hand is of no use.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        reply = compute_point(requests.get().decode())
        replies.write(reply.encode() + b"\n")
        replies.flush()


if __name__ == "__main__":
    serve()
