"""What Windows needs, as far as another system can show it."""

import os
import subprocess
import sys
from contextlib import closing
from pathlib import PureWindowsPath
from unittest import mock

import pytest

from fockcheck.sweeps import database, local
from fockcheck.sweeps.plan import build_plan
from tests.sweeps.helpers import make

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="simulates Windows on Linux")


@pytest.mark.parametrize("name", [r"\\server\share\a b#é", r"\\?\UNC\server\share\a", r"C:\a%20"])
def test_sqlite_gets_a_windows_path_unchanged(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # Here the whole path is the name of one file.
    with closing(database._connect(PureWindowsPath(name), "rwc", 0)):
        assert os.listdir() == [name]


def test_a_worker_gets_a_process_group_of_its_own():
    with (
        mock.patch.object(local, "sys", wraps=sys, platform="win32", path=[]),
        mock.patch.object(local, "subprocess") as fake,
    ):
        local._start_process()
    options = fake.Popen.call_args.kwargs
    assert options["creationflags"] is fake.CREATE_NEW_PROCESS_GROUP
    assert "start_new_session" not in options


def test_no_thread_of_a_worker_waits_on_descriptor_0(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "not_installed")
    plan = build_plan("modes", make(), vary={"mu": [0]}, seeds=None, options={}, program=None)
    with mock.patch.object(subprocess, "Popen", wraps=subprocess.Popen) as start:
        worker = local.Worker()
        try:
            assert '"status": "ok"' in worker.compute(plan.write_request({"wire.mu": 0}))
            assert os.readlink(f"/proc/{worker._process.pid}/fd/0") == os.devnull
        finally:
            worker.stop()
    assert start.call_args.kwargs["env"]["MPLBACKEND"] == "agg"
