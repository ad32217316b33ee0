import json
from concurrent.futures import Future
from contextlib import nullcontext

import pytest

from fockcheck.sweeps import run
from fockcheck.sweeps.local import Pool
from fockcheck.sweeps.worker import compute_point


@pytest.fixture
def in_process(monkeypatch):
    """Run points here, which saves starting a worker. The list gets the settings of each."""
    computed = []

    def submit(request):
        computed.append(json.loads(request)["settings"])
        future = Future()
        future.set_result(compute_point(request))
        return future

    monkeypatch.setattr(
        run, "open_local_pool", lambda count: nullcontext(Pool(submit, Future.result, 1))
    )
    return computed
