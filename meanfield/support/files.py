"""The one place where users' files are read and written, shared by both packages."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from meanfield.support.destinations import FilePath as FilePath
from meanfield.support.destinations import check_destination, locate
from meanfield.support.errors import InputError, Location

MAX_INPUT_BYTES = 32 * 2**20

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_BEFORE_COMMENT = re.compile(r'(?:[^#"]|"[^"]*"?)*')
_SAVE_AS_UTF8 = "Save the file as UTF-8 text."

_watcher: ContextVar[Callable[[FilePath], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watch_reading(watcher: Callable[[FilePath], None]) -> Iterator[None]:
    """Within the block, `watcher` is shown each file that `read_text` reads, and may refuse it."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def read_text(path: FilePath) -> str:
    r"""Read a `.pulse` or device file, with lines that end in "\n".

    UTF-8 and, after a byte-order mark, UTF-16 and UTF-32 are decoded. Bytes of a legacy code
    page pass in a `#` comment, where their meaning cannot change a result, and nowhere else.
    """
    where = Location(os.fspath(path))
    if watcher := _watcher.get():
        watcher(path)
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_INPUT_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", "Check the path.", where) from None
    if len(data) > MAX_INPUT_BYTES:
        cause = f"a file may hold {MAX_INPUT_BYTES // 2**20} MB at most"
        raise InputError(cause, "Check the path, or split the file.", where)
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding, errors="surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"the {encoding.upper()} text is damaged", _SAVE_AS_UTF8, where) from None
    if "\0" in text:
        cause = "the file holds zero bytes: it is binary, or UTF-16 with no byte-order mark"
        raise InputError(cause, _SAVE_AS_UTF8, where)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if _UNDECODED_BYTE.search(text):
        _refuse_legacy_bytes_outside_comments(text, where.file)
    return _UNDECODED_BYTE.sub("\ufffd", text)


def _refuse_legacy_bytes_outside_comments(text: str, file: str) -> None:
    for number, line in enumerate(text.split("\n"), start=1):
        code = _BEFORE_COMMENT.match(line)
        if code and (byte := _UNDECODED_BYTE.search(code.group())):
            where = Location(file, number, byte.start() + 1, _UNDECODED_BYTE.sub("\ufffd", line))
            raise InputError("this character is not UTF-8", _SAVE_AS_UTF8, where)


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write a file whole or not at all: a failure leaves what was there before.

    A stream, such as /dev/stdout or a named pipe, is added to. A read-only file is refused.
    """
    # A file's name, quoted in the content, may hold bytes that are no text.
    data = content.encode(errors="replace") if isinstance(content, str) else content
    check_destination(path).write(data)


def number_paths(path: FilePath, count: int) -> list[str]:
    """The names of `count` files that are saved under one name.

    >>> number_paths("gate.toml", 1), number_paths("gate.toml", 2)
    (['gate.toml'], ['gate-1.toml', 'gate-2.toml'])
    """
    name = os.fspath(path)
    if count == 1:
        return [name]
    if count and locate(name).is_stream:
        cause = f"{count} files are to be numbered after this name, and it names no file"
        raise InputError(cause, "Name a file, or choose one claim.", Location(name))
    stem, suffix = os.path.splitext(name)
    return [f"{stem}-{number}{suffix}" for number in range(1, count + 1)]


def write_csv(path: FilePath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    write_whole(path, table.getvalue())


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if is_formula else cell
