import os
import sys

import pytest

from meanfield import InputError
from meanfield.support.files import read_text, write_csv, write_whole

TEXT = "wires 3\n# Δ = 1\n"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses the streams of Linux")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_read_alike(tmp_path, encoding, newline):
    path = tmp_path / "file"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path) == TEXT


def test_legacy_bytes_pass_only_in_comments(tmp_path):
    path = tmp_path / "file"
    path.write_bytes("wires 3 # café\n".encode("cp1252"))
    assert read_text(path).startswith("wires 3 # caf")
    path.write_bytes('wires 3\nclaim "# café": 1 == 1\n'.encode("cp1252"))
    with pytest.raises(InputError, match=r"file:2:13: this character is not UTF-8"):
        read_text(path)


def test_unreadable_files_name_the_cause(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_text(tmp_path / "missing")
    (tmp_path / "bare").write_bytes(TEXT.encode("utf-16-le"))
    with pytest.raises(InputError, match="UTF-16 with no byte-order mark"):
        read_text(tmp_path / "bare")


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "out"
    path.write_text("old")

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_whole(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_text_in_a_csv_stays_text(tmp_path):
    write_csv(tmp_path / "out.csv", ["name", "value"], [["=1+1", -1.5]])
    assert (tmp_path / "out.csv").read_text() == "name,value\n'=1+1,-1.5\n"


def test_a_read_only_file_is_refused_even_to_root(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_whole(path, "new")
    assert path.read_text() == "old"


@pytest.mark.parametrize("name", [None, 1, "", "a\0b", "missing/", "missing/../out", "x" * 300])
def test_what_names_no_file_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError):
        write_whole(name, "new")
    assert os.listdir() == []


@on_linux
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.parametrize("mode", ["a", "r+"])
def test_a_descriptor_is_added_to(tmp_path, folder, mode):
    log = tmp_path / "log"
    log.write_text("1")
    with open(log, mode) as stream:
        (tmp_path / "link").symlink_to(f"{folder}/{stream.fileno()}")
        write_whole(f"{folder}/{stream.fileno()}", "2")
        write_whole(tmp_path / "link", "3")
        stream.write("4")
    assert log.read_text() == "1234"
    with open(log) as stream, pytest.raises(InputError, match="only for reading"):
        write_whole(f"{folder}/{stream.fileno()}", "5")


@on_linux
def test_a_named_pipe_is_written_to(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_whole(tmp_path / "pipe", "text")
        assert reader.read() == "text"
