"""The SQLite file that holds a sweep. docs/sweeps.md specifies its format.

Every later release must read every format. So a change to the tables, or to what a value means,
takes a new FORMAT_VERSION and a reader beside this one. tests/cli/sweeps/stores has each version.
"""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fockcheck.sweeps.grid import find_point
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.plan import Plan, list_changes
from fockcheck.sweeps.point import STATUSES, SweepPoint
from meanfield.support.destinations import check_destination, locate
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath

FORMAT_VERSION = 1

_APPLICATION_ID = int.from_bytes(b"FCsw")
_SMALLEST_DATABASE = 512  # Bytes. SQLite would take a file of one byte for an empty one.
_PATIENCE = 60.0  # Seconds for which a write waits for a reader, or a reader for a write.
_MOST_CHANGES_SHOWN = 12
_TABLES = (
    """CREATE TABLE sweep (
    job TEXT NOT NULL, device TEXT NOT NULL, axes TEXT NOT NULL, options TEXT NOT NULL,
    program TEXT)""",
    """CREATE TABLE points (
    number INTEGER PRIMARY KEY, settings TEXT NOT NULL, status TEXT NOT NULL,
    results TEXT NOT NULL, notes TEXT NOT NULL, release TEXT NOT NULL, seconds REAL NOT NULL)""",
)
_SELECTS = (
    "SELECT job, device, axes, options, program FROM sweep",
    "SELECT number, settings, status, results, notes, release, seconds FROM points",
)
# Only a failure is ever overwritten, so a result is safe even where the lock is not honoured.
_INSERT = """INSERT INTO points VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (number) DO UPDATE SET
    status = excluded.status, results = excluded.results, notes = excluded.notes,
    release = excluded.release, seconds = excluded.seconds WHERE status = 'failed'"""

Points = dict[int, SweepPoint]


class Store:
    """An open store. Each write is one transaction, which a kill leaves done or not begun."""

    def __init__(self, connection: sqlite3.Connection, path: FilePath) -> None:
        self._connection = connection
        self._where = Location(os.fspath(path))

    def begin(self, plan: Plan) -> Points:
        """Start an empty store on this plan, or check that it has it. Returns its points."""
        with self._transact("BEGIN IMMEDIATE"):
            if self._is_empty():
                self._create(plan)
        stored, points = self.read()
        if changes := list(list_changes(stored, plan)):
            if len(changes) > _MOST_CHANGES_SHOWN:
                changes[_MOST_CHANGES_SHOWN:] = [f"and {len(changes) - _MOST_CHANGES_SHOWN} more"]
            cause = "\n  ".join(["a sweep resumes only with the same inputs, but", *changes])
            raise InputError(cause, "Restore the inputs, or name a new store.", self._where)
        return points

    def read(self) -> tuple[Plan, Points]:
        with self._transact("BEGIN"):  # Only fetch here: a running sweep waits until it ends.
            self._require_known_format()
            head, records = (self._connection.execute(query).fetchall() for query in _SELECTS)
        try:
            plan = _decode_plan(head)
            if plan.job in JOBS:
                return plan, {record[0]: _decode_point(plan, *record) for record in records}
        except (ValueError, TypeError) as error:
            raise _refuse_damage(str(error), self._where) from None
        raise InputError(f"this release has no job {plan.job!r}", "Upgrade fockcheck.", self._where)

    def add(self, points: Mapping[int, SweepPoint]) -> None:
        with self._transact("BEGIN IMMEDIATE"):
            for number, point in points.items():
                settings, rows, notes = map(json.dumps, (point.settings, point.rows, point.notes))
                record = (number, settings, point.status, rows, notes, point.release, point.seconds)
                self._connection.execute(_INSERT, record)

    @contextmanager
    def _transact(self, begin: str) -> Iterator[None]:
        with _explain_errors(self._where), self._connection:
            self._connection.execute(begin)
            yield

    def _ask(self, question: str) -> object:
        return self._connection.execute(question).fetchone()[0]

    def _is_empty(self) -> bool:
        return not (self._ask("PRAGMA application_id") or self._ask("PRAGMA schema_version"))

    def _create(self, plan: Plan) -> None:
        execute = self._connection.execute
        execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        for table in _TABLES:
            execute(table)
        axes, options = json.dumps(list(plan.axes.items())), json.dumps(plan.options)
        record = (plan.job, plan.device, axes, options, plan.program)
        execute("INSERT INTO sweep VALUES (?, ?, ?, ?, ?)", record)

    def _require_known_format(self) -> None:
        if self._is_empty():
            raise InputError("this store is empty", "Run its sweep again.", self._where)
        if self._ask("PRAGMA application_id") != _APPLICATION_ID:
            raise _refuse_stranger(self._where)
        if (version := self._ask("PRAGMA user_version")) != FORMAT_VERSION:
            cause = f"this release reads stores up to format {FORMAT_VERSION}, got format {version}"
            raise InputError(cause, "Upgrade fockcheck.", self._where)


def _decode_plan(head: list[Any]) -> Plan:
    [(job, device, axes, options, program)] = head
    axes = {key: tuple(values) for key, values in json.loads(axes)}
    options = dict(json.loads(options))
    return Plan(job=job, device=device, axes=axes, options=options, program=program)


def _decode_point(plan: Plan, number: int, *record: Any) -> SweepPoint:
    settings, status, rows, notes, release, seconds = record
    point = SweepPoint(
        settings=json.loads(settings),
        status=status,
        rows=tuple(map(dict, json.loads(rows))),
        notes=tuple(json.loads(notes)),
        release=release,
        seconds=seconds,
    )
    is_whole = all({*JOBS[plan.job].labels, "error"} <= row.keys() for row in point.rows)
    if not (is_whole and status in STATUSES and point.settings == find_point(plan.axes, number)):
        raise ValueError(f"point {number} does not fit its sweep")
    return point


@contextmanager
def open_store(path: FilePath, *, to_write: bool) -> Iterator[Store]:
    """Open a store. Only one sweep at a time may write to it, and any number may read."""
    where, file = Location(os.fspath(path)), Path(os.path.realpath(path))
    is_too_small = os.path.exists(file) and 0 < file.stat().st_size < _SMALLEST_DATABASE
    if is_too_small or os.path.isdir(file) or locate(path).is_stream:
        raise _refuse_stranger(where)
    if to_write:
        check_destination(path)
    elif not os.path.exists(file):
        raise InputError("there is no such store", "Check the path.", where)
    # A reader too opens it for writing where it may, to undo a write that a kill cut short.
    with _hold_lock(file, where) if to_write else nullcontext():
        with _explain_errors(where):
            connection = _connect(file, "rwc" if to_write else "rw", _PATIENCE)
        with closing(connection):
            yield Store(connection, path)


def _connect(file: Path, mode: str, patience: float) -> sqlite3.Connection:
    # Not `as_uri`: it makes the server of a Windows network path a host, which SQLite refuses.
    address = f"file:{quote(os.fsencode(file), safe='')}?mode={mode}"
    return sqlite3.connect(address, timeout=patience, isolation_level=None, uri=True)


@contextmanager
def _hold_lock(file: Path, where: Location) -> Iterator[None]:
    """Lock an empty database beside the store. The system frees it however its holder ends."""
    lock = file.with_name(f"{file.name}-lock")
    with _explain_errors(where):
        connection = _connect(lock, "rwc", 0)
    with closing(connection):
        with _explain_errors(where):
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        try:
            yield
        finally:
            with suppress(OSError):
                if not lock.stat().st_size:
                    lock.unlink()


@contextmanager
def _explain_errors(where: Location) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        kind = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
        if kind == sqlite3.SQLITE_NOTADB:
            raise _refuse_stranger(where) from None
        if kind in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
            raise _refuse_damage(str(error), where) from None
        if kind == sqlite3.SQLITE_BUSY:
            remedy = "Wait for it, or stop it. `fockcheck sweep show` reads the points so far."
            raise InputError(
                "another sweep or program is using this store", remedy, where
            ) from None
        remedy = "Its folder must exist, be writable and have room. Points already stored are safe."
        raise InputError(f"cannot use this store: {error}", remedy, where) from None


def _refuse_stranger(where: Location) -> InputError:
    remedy = "Name a file that a sweep wrote with --store or, for a new sweep, a new file."
    return InputError("this is not the store of a sweep", remedy, where)


def _refuse_damage(detail: str, where: Location) -> InputError:
    remedy = "Restore it from a copy, or run the sweep again with a new store."
    return InputError(f"this store is damaged: {detail}", remedy, where)
