"""What only a real process shows: its own streams, Ctrl-C, and a first import of matplotlib."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses the streams of Linux")

DIPOLAR = "estimate dipolar --dipole 3e-30 --spacing 5e-7 --hopping 1e3"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def run_python(*arguments, stdout=subprocess.PIPE):
    return subprocess.run(
        [sys.executable, *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # As under a terminal.
    )


def run(line, **streams):
    return run_python("-m", "fockcheck", *line.split(), **streams)


def test_a_log_is_added_to_and_never_replaced():
    Path("log").write_text("earlier\n")
    Path("in.toml").write_text("[wire]\nsites = 2\nJ = 1\ndelta = 1\nmu = 0\n")
    with open("log", "a") as log:
        assert run("modes in.toml --csv /dev/stdout", stdout=log).returncode == 0
        assert "would be lost" in run("modes in.toml --csv log", stdout=log).stderr
        assert "is an input" in run("modes log", stdout=log).stderr
    text = Path("log").read_text()
    assert text.startswith("earlier\nmode,energy,")
    assert "topological" in text


@pytest.mark.parametrize("line", ["--help", "modes --help", "new"])
def test_a_full_standard_output_is_status_2(line):
    with open("/dev/full", "r+") as full:
        ended = run(line, stdout=full)
    assert ended.returncode == 2
    assert ended.stderr.startswith("error: ")
    assert ended.stderr.count("No space left") == 1


@pytest.mark.parametrize("line", ["--help", f"{DIPOLAR} --json --csv a.csv"])
def test_a_closed_pipe_is_status_141_and_loses_no_file(line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        ended = run(line, stdout=pipe)
    assert (ended.returncode, ended.stderr) == (141, "")
    assert Path("a.csv").exists() == ("--csv" in line)


def test_a_result_cut_short_is_noticed_without_buffering():
    script = """
import resource
from fockcheck.__main__ import run
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
run()
"""
    Path("log").write_text(990 * "x")
    with open("log", "a") as log:
        ended = run_python("-uBc", script, "new", "a.toml", stdout=log)
    assert ended.returncode == 2
    assert "cannot write to standard output" in ended.stderr


@pytest.mark.parametrize(
    ("library", "code"),
    [
        ("click", "{}"),
        ("numpy", "try: {}\nexcept BaseException: raise RuntimeError('a broken installation')"),
        ("numpy", "try: {}\nexcept BaseException: pass"),
    ],
)
def test_ctrl_c_during_an_import_is_status_130(library, code):
    Path(f"{library}.py").write_text("import signal\n" + code.format("signal.raise_signal(2)"))
    ended = run(DIPOLAR)
    assert (ended.returncode, ended.stderr) == (130, "")


def test_verify_passes_over_a_notebooks_backend(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "not_installed")
    # A stand-in for the slow library, which imports matplotlib as the real one does.
    Path("openfermion.py").write_text("import matplotlib\nraise SystemExit(7)")
    Path("a.pulse").write_text('wires 1\nclaim "square": (1 + L[1]) * (1 - L[1]) == 0')
    ended = run("verify a.pulse")
    assert (ended.returncode, ended.stderr) == (7, "")


@pytest.mark.parametrize(
    ("backend", "settings", "kept"),
    [("not_installed", b"backend: svg", "svg"), ("pdf", "# café".encode("cp1252"), "pdf")],
)
def test_matplotlib_is_imported_whatever_its_settings(monkeypatch, backend, settings, kept):
    monkeypatch.setenv("MPLBACKEND", backend)
    Path("matplotlibrc").write_bytes(settings)
    script = """
import os
from meanfield.support.matplotlib_setup import import_matplotlib
import_matplotlib()
import matplotlib
print(matplotlib.get_backend(), os.environ["MPLBACKEND"], *os.listdir())
"""
    assert run_python("-c", script).stdout.split() == [kept, backend, "matplotlibrc"]
