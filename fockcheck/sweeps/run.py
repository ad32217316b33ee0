"""`run_sweep` and `load_sweep`."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from typing import Any, NamedTuple

from fockcheck.sweeps.cluster import check_address, open_cluster_pool
from fockcheck.sweeps.grid import Settings, count_points, iterate_points
from fockcheck.sweeps.local import Pool, count_workers, open_local_pool
from fockcheck.sweeps.plan import Plan, build_plan
from fockcheck.sweeps.point import decode_reply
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


class _GridPoint(NamedTuple):
    number: int
    settings: Settings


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
    """Run one job at every point of a grid of device parameters and disorder seeds.

    A point that fails is recorded, and the rest go on. Where a number is taken, so is one of NumPy,
    sympy or `fractions`.

    Args:
        job: "modes", "levels", "compare", "evolve" or "simulate".
        device: The device before any key is varied, or the path of its .toml file.
        vary: The values of each key to vary, such as "mu", "probe.J" or "pulse.2.rabi", in the
            device's units. The grid has every combination.
        seeds: How many disorder seeds to run, from 0, or the seeds themselves.
        program: The path of the .pulse file, which "simulate" needs and no other job takes.
        options: Keywords of the job's own function, such as `{"count": 4}` for "levels".
        store: A file in which each point is saved as it ends. The same call again computes only
            the points that are missing from it.
        retry_failed: Whether to run the store's failed points again too.
        workers: How many processes to use. The default is one for each core.
        cluster: The address of a Dask scheduler, to use in place of local processes.
        progress: Called with the fraction done of the points that this call has to compute.

    Returns:
        Every point of the grid, with its status. The results do not depend on `workers`.

    Raises:
        InputError: The job, an option, an axis or a file is unfit; the store was made with other
            inputs, is in use or cannot be written; or the cluster cannot be reached or is lost.

    Examples:
        >>> from meanfield import Wire
        >>> device = Device(wire=Wire(sites=20, J=1, delta=0.5, mu=0))
        >>> run_sweep("modes", device, vary={"mu": [1, 3]}, workers=1).to_columns()["invariant"]
        [-1, 1]
    """
    if cluster is not None and workers is not None:
        remedy = "The cluster decides how many it has."
        raise refuse("workers", "left out on a cluster", workers, remedy)
    address = None if cluster is None else check_address(cluster)
    worker_count = count_workers(workers)
    plan = build_plan(
        job, device, vary=vary or {}, seeds=seeds, options=options or {}, program=program
    )
    with ExitStack() as stack:
        opened = None if store is None else stack.enter_context(open_store(store, to_write=True))
        points = opened.begin(plan) if opened else {}
        finished = {
            number
            for number, point in points.items()
            if not (retry_failed and point.status == "failed")
        }
        to_compute = count_points(plan.axes) - len(finished)
        computed = 0
        if to_compute:
            pool = stack.enter_context(
                open_cluster_pool(address) if address else open_local_pool(worker_count)
            )
            for batch in _compute(plan, _list_missing(plan, finished), pool):
                points |= batch
                computed += len(batch)
                try:
                    if opened:
                        opened.add(batch)
                except InputError as error:
                    failure = StoreFailedError(error.cause, error.remedy, error.location)
                    failure.sweep = _gather(plan, points, computed=computed)
                    raise failure from None
                if progress:
                    progress(computed / to_compute)
    return _gather(plan, points, computed=computed)


def load_sweep(store: FilePath) -> Sweep:
    """Read the points in a store, from this release or any earlier one. Nothing is computed.

    Args:
        store: The file that a sweep was given as its store. That sweep may be unfinished, or
            still running.

    Returns:
        The points that have ended. The others count as "pending".

    Raises:
        InputError: The file is missing, empty, damaged, no store, or from a later format.
    """
    with open_store(store, to_write=False) as opened:
        plan, points = opened.read()
    return _gather(plan, points, computed=0)


def _list_missing(plan: Plan, finished: set[int]) -> Iterator[_GridPoint]:
    for number, settings in enumerate(iterate_points(plan.axes), start=1):
        if number not in finished:
            yield _GridPoint(number, settings)


def _compute(plan: Plan, missing: Iterator[_GridPoint], pool: Pool) -> Iterator[Points]:
    """Keep the pool full, and yield the points as they end."""
    running: dict[Future[Any], _GridPoint] = {}
    while True:
        for point in itertools.islice(missing, pool.capacity - len(running)):
            future = pool.submit(plan.write_request(point.settings))
            running[future] = point
        if not running:
            return
        ended = wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done
        if not ended:
            continue
        batch = {}
        for future in ended:
            point = running.pop(future)
            try:
                batch[point.number] = decode_reply(pool.collect(future), point.settings)
            except InputError:  # The pool is lost; what it has delivered is saved first.
                yield batch
                raise
        yield batch


def _gather(plan: Plan, points: Points, *, computed: int) -> Sweep:
    ordered = tuple(points[number] for number in sorted(points))
    return Sweep(points=ordered, computed=computed, _plan=plan)
