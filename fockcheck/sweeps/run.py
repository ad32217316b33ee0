"""`run_sweep` and `load_sweep`."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from typing import Any

from fockcheck.sweeps.cluster import check_address, open_cluster_pool
from fockcheck.sweeps.grid import Settings, count_points, iterate_points
from fockcheck.sweeps.local import Pool, count_workers, open_local_pool
from fockcheck.sweeps.plan import Plan, build_plan
from fockcheck.sweeps.point import decode_outcome
from fockcheck.sweeps.result import Sweep
from fockcheck.sweeps.store import Points, open_store
from meanfield.device import Device
from meanfield.support.checks import refuse
from meanfield.support.errors import InputError
from meanfield.support.files import FilePath

_WAKE_SECONDS = 0.2  # On Windows, Ctrl-C does not end a wait.


class StoreFailedError(InputError):
    """The store took no more points. `sweep` has all that have ended, stored or not."""

    sweep: Sweep


def run_sweep(
    job: str,
    device: Device | FilePath,
    *,
    vary: Mapping[str, Iterable[int | float | str]] | None = None,
    seeds: int | Iterable[int] | None = None,
    program: FilePath | None = None,
    options: Mapping[str, Any] | None = None,
    store: FilePath | None = None,
    retry_failed: bool = False,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Run "modes", "levels", "compare", "evolve" or "simulate" at every point of a grid.

    `vary` gives values to keys of the device, such as "mu", "probe.J" or "pulse.2.rabi". `seeds`
    is a count of disorder seeds from 0, or the seeds. `options` go to the job, and `program` is the
    .pulse file for "simulate". A point that fails is recorded, and the rest go on.

    Each point is saved in the file `store` as it ends, and the same call again computes only what
    is missing, or with `retry_failed` also what failed. The points run in `workers` processes (by
    default, one for each core) or on the Dask `cluster` at that address, with the same results.
    `progress` is called with the fraction done of what there was to do. Where a number is taken,
    so is one of NumPy, sympy or `fractions`.

    >>> from meanfield import Wire
    >>> device = Device(wire=Wire(sites=20, J=1, delta=0.5, mu=0))
    >>> run_sweep("modes", device, vary={"mu": [1, 3]}, workers=1).to_columns()["invariant"]
    [-1, 1]
    """
    if cluster is not None and workers is not None:
        remedy = "The cluster decides how many it has."
        raise refuse("workers", "left out on a cluster", workers, remedy)
    address = None if cluster is None else check_address(cluster)
    count = count_workers(workers)
    plan = build_plan(
        job, device, vary=vary or {}, seeds=seeds, options=options or {}, program=program
    )
    with ExitStack() as stack:
        saved = None if store is None else stack.enter_context(open_store(store, to_write=True))
        points = saved.begin(plan) if saved else {}
        kept = {n for n, point in points.items() if not (retry_failed and point.status == "failed")}
        total, done = count_points(plan.axes) - len(kept), 0
        if total:
            opened = open_cluster_pool(address) if address else open_local_pool(count)
            numbered = enumerate(iterate_points(plan.axes), start=1)
            missing = (entry for entry in numbered if entry[0] not in kept)
            for batch in _compute(plan, missing, stack.enter_context(opened)):
                points |= batch
                done += len(batch)
                try:
                    if saved:
                        saved.add(batch)
                except InputError as error:
                    failure = StoreFailedError(error.cause, error.remedy, error.location)
                    failure.sweep = _gather(plan, points, computed=done)
                    raise failure from None
                if progress:
                    progress(done / total)
    return _gather(plan, points, computed=done)


def load_sweep(store: FilePath) -> Sweep:
    """The points in a store, from this release or any earlier one. Nothing is computed.

    The sweep may be unfinished, or still running.
    """
    with open_store(store, to_write=False) as saved:
        return _gather(*saved.read(), computed=0)


def _compute(plan: Plan, missing: Iterator[tuple[int, Settings]], pool: Pool) -> Iterator[Points]:
    """Keep the pool full, and yield the points as they end."""
    running: dict[Future[Any], tuple[int, Settings]] = {}
    while True:
        for number, settings in itertools.islice(missing, pool.capacity - len(running)):
            running[pool.submit(plan.write_request(settings))] = number, settings
        if not running:
            return
        if not (ended := wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done):
            continue
        batch = {}
        for future in ended:
            number, settings = running.pop(future)
            try:
                batch[number] = decode_outcome(pool.collect(future), settings)
            except InputError:  # The pool is lost; what it has delivered is saved first.
                yield batch
                raise
        yield batch


def _gather(plan: Plan, points: Points, *, computed: int) -> Sweep:
    ordered = tuple(points[number] for number in sorted(points))
    return Sweep(points=ordered, computed=computed, _plan=plan)
