import os

import pytest

from meanfield import InputError
from meanfield.files import read_text, write_csv, write_whole

TEXT = "wires 3\n# Δ = 1\n"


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
