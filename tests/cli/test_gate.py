"""No output of any command loses a file or finished work."""

import errno
import json
import os
import shutil
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import meanfield
from fockcheck.cli.gate import GatedCommand, InputFile, OutputFile
from fockcheck.cli.main import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses the streams of Linux")

DEVICE = "[wire]\nsites = 2\nJ = 1\ndelta = 1\nmu = 0\n[probe]\nJ = 0.1\n"
FLIP = 'claim "{}": pulse(R[1]) then pulse(L[2]) ~ X[1]\n'
PROGRAM = "wires 2\n" + FLIP.format("one") + FLIP.format("two")
# Each other parameter that takes text must say whether it is an input or an output.
NOT_FILES = {
    *("expression", "gate", "gates", "encoding", "symbols", "only", "target", "state"),
    *("values", "claims", "vary", "cluster", "columns", "where"),
}


def list_commands(group=main, words=()):
    ctx = click.Context(group)
    for name in group.list_commands(ctx):
        command = group.get_command(ctx, name)
        if isinstance(command, click.Group):
            yield from list_commands(command, (*words, name))
        else:
            yield " ".join((*words, name)), command


COMMANDS = dict(list_commands())
OUTPUTS = [
    (name, parameter.opts[0])
    for name, command in COMMANDS.items()
    for parameter in command.params
    if isinstance(parameter, click.Option) and isinstance(parameter.type, OutputFile)
]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.toml").write_text(DEVICE)
    Path("in.pulse").write_text(PROGRAM)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def check_refused(result, words):
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_no_parameter_bypasses_the_gate(name):
    assert isinstance(COMMANDS[name], GatedCommand)
    for parameter in COMMANDS[name].params:
        kind = parameter.type
        if kind is click.STRING or isinstance(kind, click.Path | click.File):
            assert isinstance(kind, InputFile | OutputFile) or parameter.name in NOT_FILES


@pytest.mark.parametrize(("name", "option"), OUTPUTS)
def test_every_output_is_checked_before_the_work(run, monkeypatch, name, option):
    command = COMMANDS[name]
    monkeypatch.setattr(command, "callback", lambda **given: pytest.fail("the work began"))
    required = [parameter for parameter in command.params if parameter.required]
    inputs = [parameter.name for parameter in required if isinstance(parameter.type, InputFile)]
    numbers = [f"{each.opts[0]} 1" for each in required if isinstance(each, click.Option)]
    start = " ".join([name, *(f"{file}.svg" for file in inputs), *numbers, option])

    Path("kept.svg").write_text("kept")
    Path("kept.svg").chmod(0o444)
    Path("sub.svg").mkdir()
    check_refused(run(f"{start} kept.svg"), "read-only")
    check_refused(run(f"{start} sub.svg"), "it is a folder")
    check_refused(run(f"{start} nowhere/x.svg"), "folder must exist")
    for file in inputs:
        Path(f"{file}.svg").write_text("input")
        os.symlink(f"{file}.svg", f"soft-{file}.svg")
        os.link(f"{file}.svg", f"hard-{file}.svg")
    for file in inputs:
        for spelling in ("", "./", "sub.svg/../", "soft-", "hard-"):
            check_refused(run(f"{start} {spelling}{file}.svg"), "is an input")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("modes in.toml --csv a.png --plot ./a.png", "would overwrite what --"),
        ("modes in.toml --csv nowhere/../in.toml", "cannot write it"),
        ("modes in.toml --json --csv /dev/stdout", "only the JSON"),
        ("sweep modes in.toml --vary mu=0,1 --store s --csv s-journal", "what --store writes"),
        ("sweep modes in.toml --vary mu=0,1 --store /dev/fd/1", "not the store"),
        ("verify . --html link", "is an input"),
        ("simulate in.pulse in.toml --save g.toml --csv g-2.toml", "what --csv writes"),
        ("simulate in.pulse in.toml --save x", "is an input"),
    ],
)
def test_clashes_are_refused(run, line, words):
    os.link("in.pulse", "link")
    os.symlink("in.toml", "x-2")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    check_refused(run(line), words)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_file_that_an_input_names_is_an_input(run):
    shutil.copytree(Path(__file__).parents[2] / "proofs", "proofs")
    os.link("proofs/paper/slow_pulse.toml", "page.html")
    check_refused(run("reproduce proofs --only slow-pulse --html page.html"), "is an input")


def test_numbered_devices_are_not_put_beside_a_stream(run):
    os.mkfifo("pipe")
    check_refused(run("simulate in.pulse in.toml --save pipe"), "choose one claim")


def test_new_does_not_force_a_read_only_file(run):
    Path("in.pulse").chmod(0o444)
    check_refused(run("new in --force"), "read-only")
    assert Path("in.pulse").read_text() == PROGRAM


def test_a_full_disk_loses_neither_the_result_nor_the_other_output(run, monkeypatch):
    failures = [OSError(errno.ENOSPC, "No space left on device")]

    def fail_once(descriptor):
        if failures:
            raise failures.pop()

    monkeypatch.setattr(os, "fsync", fail_once)
    result = run("modes in.toml --json --plot a.svg --csv a.csv")
    assert result.exit_code == 2
    assert json.loads(result.stdout)["energies"] == pytest.approx([0, 2])
    assert "a.svg: cannot write it: No space left" in result.stderr
    assert sorted(os.listdir()) == ["a.csv", "in.pulse", "in.toml"]


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (KeyboardInterrupt(), 130, ""),
        (BrokenPipeError(), 141, ""),
        (MemoryError(), 2, "the memory ran out"),
        (EOFError("Ran out of input"), 2, "ended too soon: Ran out of input"),
        (ImportError("failed to map segment"), 2, "cannot be loaded: failed to map segment"),
    ],
)
def test_each_failure_has_its_exit_status(run, monkeypatch, error, status, words):
    def fail(device):
        raise error

    monkeypatch.setattr(meanfield, "find_modes", fail)
    result = run("modes in.toml")
    assert result.exit_code == status
    assert words in result.stderr
    assert "Aborted" not in result.stderr
