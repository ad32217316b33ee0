"""What the benchmarks share: CPU seconds on one thread, and how a result is printed.

CPU time depends less than the wall clock on what else the machine does. Linux and macOS only.
"""

import multiprocessing
import os
import resource
import subprocess
import sys
import time
from typing import Any, NamedTuple

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")
}

_missed: list[str] = []


class Timed(NamedTuple):
    value: Any
    seconds: float


def run(main):
    """Run a script's `main` on one thread. The exit status is 1 if any check was missed."""
    if not ONE_THREAD.items() <= os.environ.items():  # The libraries read these on import.
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | ONE_THREAD)
    sys.stdout.reconfigure(line_buffering=True)
    main()
    sys.exit(bool(_missed))


def _cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def clock(function, *arguments, repeats=1):
    """The function's value, and the least CPU time of a few calls, child processes included."""
    timings = []
    for _ in range(repeats):
        start = _cpu_seconds()
        value = function(*arguments)
        timings.append(_cpu_seconds() - start)
    return Timed(value, min(timings))


def clock_python(*arguments, repeats=3):
    """A whole command, from the interpreter's start. It must succeed."""
    command = [sys.executable, *map(str, arguments)]
    return clock(lambda: subprocess.check_output(command), repeats=repeats)


def clock_apart(job, size, *, warm_up, repeats=1):
    """`job(size)` in a new process, after `job(warm_up)`; and that process's peak megabytes."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_clock_warm, (job, size, warm_up, repeats))


def _clock_warm(job, size, warm_up, repeats):
    job(warm_up)
    timed = clock(job, size, repeats=repeats)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return timed, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def judge(text, *, is_met):
    print(f"  {text}: {'met' if is_met else 'MISSED'}")
    if not is_met:
        _missed.append(text)


def judge_error(what, error, target):
    judge(f"{what} {error:.0e} (target {target:.0e})", is_met=error <= target)


def compare(ours, peer_name, peer):
    """Both times, and who wins."""
    ratio = peer.seconds / ours.seconds
    winner = "fockcheck" if ratio > 1 else "the peer"
    print(
        f"  fockcheck {ours.seconds:.3g} s; {peer_name} {peer.seconds:.3g} s: "
        f"{winner} is {max(ratio, 1 / ratio):,.1f} times as fast"
    )
