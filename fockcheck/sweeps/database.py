"""A store's SQLite file: opening it, locking it, and putting SQLite's errors into words."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from urllib.parse import quote

from meanfield.support.destinations import check_destination, locate
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath

_SMALLEST_DATABASE = 512  # Bytes. SQLite would take a file of one byte for an empty one.
_TIMEOUT_SECONDS = 60.0  # For which a write waits for a reader, or a reader for a write.
_PRIMARY_CODE_MASK = 0xFF  # The low byte of an extended result code of SQLite is its primary code.


@contextmanager
def open_database(path: FilePath, *, to_write: bool) -> Iterator[sqlite3.Connection]:
    """A connection that starts no transaction by itself. A writer holds the lock meanwhile."""
    where = Location(os.fspath(path))
    file = Path(os.path.realpath(path))
    is_too_small = os.path.exists(file) and 0 < file.stat().st_size < _SMALLEST_DATABASE
    if is_too_small or os.path.isdir(file) or locate(path).is_stream:
        raise refuse_other_file(where)
    if to_write:
        check_destination(path)
    elif not os.path.exists(file):
        raise InputError("there is no such store", "Check the path.", where)
    # A reader too opens it for writing where it may, to undo a write that a kill cut short.
    mode = "rwc" if to_write else "rw"
    with _hold_lock(file, where) if to_write else nullcontext():
        with explain_errors(where):
            connection = _connect(file, mode, timeout=_TIMEOUT_SECONDS)
        with closing(connection):
            yield connection


def _connect(file: Path, mode: str, timeout: float) -> sqlite3.Connection:
    # Not `as_uri`: it makes the server of a Windows network path a host, which SQLite refuses.
    address = f"file:{quote(os.fsencode(file), safe='')}?mode={mode}"
    return sqlite3.connect(address, timeout=timeout, isolation_level=None, uri=True)


@contextmanager
def _hold_lock(file: Path, where: Location) -> Iterator[None]:
    """Lock an empty database beside the store. The system frees it however its holder ends."""
    lock = file.with_name(f"{file.name}-lock")
    with explain_errors(where):
        connection = _connect(lock, "rwc", timeout=0)
    with closing(connection):
        with explain_errors(where):
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        try:
            yield
        finally:
            with suppress(OSError):
                if not lock.stat().st_size:
                    lock.unlink()


@contextmanager
def explain_errors(where: Location) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        kind = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & _PRIMARY_CODE_MASK
        if kind == sqlite3.SQLITE_NOTADB:
            raise refuse_other_file(where) from None
        if kind in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
            raise refuse_damage(str(error), where) from None
        if kind == sqlite3.SQLITE_BUSY:
            remedy = "Wait for it, or stop it. `fockcheck sweep show` reads the points so far."
            cause = "another sweep or program is using this store"
            raise InputError(cause, remedy, where) from None
        remedy = "Its folder must exist, be writable and have room. Points already stored are safe."
        raise InputError(f"cannot use this store: {error}", remedy, where) from None


def refuse_other_file(where: Location) -> InputError:
    remedy = "Name a file that a sweep wrote with --store or, for a new sweep, a new file."
    return InputError("this is not the store of a sweep", remedy, where)


def refuse_damage(detail: str, where: Location) -> InputError:
    remedy = "Restore it from a copy, or run the sweep again with a new store."
    return InputError(f"this store is damaged: {detail}", remedy, where)
