"""Audit random claims against dense matrices.

OPENBLAS_NUM_THREADS=1 python -m tests.audit --claims 100000
python -m tests.audit --seed 17
"""

import argparse
import gc
import heapq
import random
import signal
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from meanfield.support.memory import available_cores
from tests.audit.claim import FalseFactError
from tests.audit.generate import generate
from tests.audit.run import ask, audit_case

_FAILURES = ("wrong", "crashed", "hung")
_VERDICTS = ("proved", "refuted", "undecided", "refused", *_FAILURES)
_SEEDS_PER_TASK = 20
_SEEDS_PER_REPORT = 2000
_SLOWEST_SHOWN = 5
_ALLOCATIONS_PER_COLLECTION = 100_000


class Hang(BaseException):
    """No `except Exception` on the way may swallow it."""


def _interrupt(*_):
    raise Hang


def _start_worker():
    signal.signal(signal.SIGPROF, _interrupt)
    ask('wires 1\nclaim "the imports are no part of a case": L[1]*R[1] ~ Zw[1]')
    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)


def _audit_seed(seed, timeout):
    """Returns the counts and the CPU seconds. A failure is printed at once."""
    case = generate(random.Random(seed))
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, timeout)
    try:
        return audit_case(case), time.process_time() - start
    except FalseFactError as error:
        kind, details = "wrong", str(error)
    except (Exception, Hang) as error:
        kind = "hung" if isinstance(error, Hang) else "crashed"
        details = traceback.format_exc(limit=-6)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    print(f"\n{kind.upper()}: seed {seed}, route {case.route}\n{case.text}\n{details}", flush=True)
    return Counter([kind]), time.process_time() - start


def _totals(tally):
    totals = (sum(n for key, n in tally.items() if key.startswith(kind)) for kind in _VERDICTS)
    return ", ".join(f"{total} {kind}" for kind, total in zip(_VERDICTS, totals, strict=True))


def _audit_seeds(seeds, workers, timeout):
    tally = Counter()
    times = []
    with ProcessPoolExecutor(workers, initializer=_start_worker) as pool:
        results = pool.map(partial(_audit_seed, timeout=timeout), seeds, chunksize=_SEEDS_PER_TASK)
        for seed, (counts, seconds) in zip(seeds, results, strict=True):
            tally += counts
            times.append((seconds, seed))
            if len(times) % _SEEDS_PER_REPORT == 0 or len(times) == len(seeds):
                print(f"{len(times)} claims: {_totals(tally)}", flush=True)
    for key, count in sorted(tally.items()):
        print(f"{count:>10}  {key}")
    slowest = (f"seed {seed} ({t:.1f} s)" for t, seed in heapq.nlargest(_SLOWEST_SHOWN, times))
    print(f"Slowest: {', '.join(slowest)}")
    print(f"Mean CPU time: {1000 * sum(t for t, _ in times) / len(times):.1f} ms")
    return any(tally[kind] for kind in _FAILURES)


def main():
    parser = argparse.ArgumentParser("python -m tests.audit", description=__doc__.splitlines()[0])
    parser.add_argument("--claims", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=available_cores())
    parser.add_argument("--timeout", type=float, default=60, help="CPU seconds that are a hang")
    parser.add_argument("--seed", type=int, help="show this one case, and audit it")
    options = parser.parse_args()
    if options.seed is None:
        seeds = range(options.first_seed, options.first_seed + options.claims)
        return _audit_seeds(seeds, options.workers, options.timeout)
    case = generate(random.Random(options.seed))
    print(f"{case.text}\nroute {case.route}, also {case.extra}")
    counts = audit_case(case)
    if not any(key.startswith("refused") for key in counts):
        print(ask(case.text, case.route))
    print(dict(counts))
    return False


if __name__ == "__main__":
    sys.exit(main())
