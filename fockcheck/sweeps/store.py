"""The tables that hold a sweep in an SQLite file. docs/sweeps.md specifies their format.

Every later release must read every format. So a change to the tables, or to what a value means,
takes a new FORMAT_VERSION and a reader beside this one. tests/sweeps/stores has each version.
"""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fockcheck.sweeps.changes import list_changes
from fockcheck.sweeps.database import (
    explain_errors,
    open_database,
    refuse_damage,
    refuse_other_file,
)
from fockcheck.sweeps.grid import find_point
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.plan import Plan
from fockcheck.sweeps.point import STATUSES, SweepPoint
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath

FORMAT_VERSION = 1

_APPLICATION_ID = int.from_bytes(b"FCsw")
_MOST_CHANGES_SHOWN = 12
_TABLES = (
    """CREATE TABLE sweep (
    job TEXT NOT NULL, device TEXT NOT NULL, axes TEXT NOT NULL, options TEXT NOT NULL,
    program TEXT)""",
    """CREATE TABLE points (
    number INTEGER PRIMARY KEY, settings TEXT NOT NULL, status TEXT NOT NULL,
    results TEXT NOT NULL, notes TEXT NOT NULL, release TEXT NOT NULL, seconds REAL NOT NULL)""",
)
_SELECT_PLAN = "SELECT job, device, axes, options, program FROM sweep"
_SELECT_POINTS = "SELECT number, settings, status, results, notes, release, seconds FROM points"
_INSERT_PLAN = "INSERT INTO sweep VALUES (:job, :device, :axes, :options, :program)"
# Only a failure is ever overwritten, so a result is safe even where the lock is not honoured.
_INSERT_POINT = """INSERT INTO points
    VALUES (:number, :settings, :status, :results, :notes, :release, :seconds)
    ON CONFLICT (number) DO UPDATE SET
    status = excluded.status, results = excluded.results, notes = excluded.notes,
    release = excluded.release, seconds = excluded.seconds WHERE status = 'failed'"""

Points = dict[int, SweepPoint]


class Store:
    """An open store. Each write is one transaction, which a kill leaves done or not begun."""

    def __init__(self, connection: sqlite3.Connection, path: FilePath) -> None:
        self._connection = connection
        self._connection.row_factory = sqlite3.Row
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
            plans = self._connection.execute(_SELECT_PLAN).fetchall()
            records = self._connection.execute(_SELECT_POINTS).fetchall()
        try:
            [only_plan] = plans
            plan = _decode_plan(only_plan)
            if plan.job in JOBS:
                return plan, {record["number"]: _decode_point(plan, record) for record in records}
        except (ValueError, TypeError) as error:
            raise refuse_damage(str(error), self._where) from None
        raise InputError(f"this release has no job {plan.job!r}", "Upgrade fockcheck.", self._where)

    def add(self, points: Mapping[int, SweepPoint]) -> None:
        with self._transact("BEGIN IMMEDIATE"):
            for number, point in points.items():
                self._connection.execute(_INSERT_POINT, _encode_point(number, point))

    @contextmanager
    def _transact(self, begin: str) -> Iterator[None]:
        with explain_errors(self._where), self._connection:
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
        execute(_INSERT_PLAN, _encode_plan(plan))

    def _require_known_format(self) -> None:
        if self._is_empty():
            raise InputError("this store is empty", "Run its sweep again.", self._where)
        if self._ask("PRAGMA application_id") != _APPLICATION_ID:
            raise refuse_other_file(self._where)
        if (version := self._ask("PRAGMA user_version")) != FORMAT_VERSION:
            cause = f"this release reads stores up to format {FORMAT_VERSION}, got format {version}"
            raise InputError(cause, "Upgrade fockcheck.", self._where)


def _encode_plan(plan: Plan) -> dict[str, Any]:
    return {
        "job": plan.job,
        "device": plan.device,
        "axes": json.dumps(list(plan.axes.items())),
        "options": json.dumps(plan.options),
        "program": plan.program,
    }


def _decode_plan(record: sqlite3.Row) -> Plan:
    return Plan(
        job=record["job"],
        device=record["device"],
        axes={key: tuple(values) for key, values in json.loads(record["axes"])},
        options=dict(json.loads(record["options"])),
        program=record["program"],
    )


def _encode_point(number: int, point: SweepPoint) -> dict[str, Any]:
    return {
        "number": number,
        "settings": json.dumps(point.settings),
        "status": point.status,
        "results": json.dumps(point.rows),
        "notes": json.dumps(point.notes),
        "release": point.release,
        "seconds": point.seconds,
    }


def _decode_point(plan: Plan, record: sqlite3.Row) -> SweepPoint:
    """Raises `ValueError` or `TypeError` if the record is damaged."""
    point = SweepPoint(
        settings=json.loads(record["settings"]),
        status=record["status"],
        rows=tuple(map(dict, json.loads(record["results"]))),
        notes=tuple(json.loads(record["notes"])),
        release=record["release"],
        seconds=record["seconds"],
    )
    # Other columns may be missing, since a later release may have added them.
    required = {*JOBS[plan.job].labels, "error"}
    has_required = all(required <= row.keys() for row in point.rows)
    is_in_place = point.settings == find_point(plan.axes, record["number"])
    if not (has_required and is_in_place and point.status in STATUSES):
        raise ValueError(f"point {record['number']} does not fit its sweep")
    return point


@contextmanager
def open_store(path: FilePath, *, to_write: bool) -> Iterator[Store]:
    """Open a store. Only one sweep at a time may write to it, and any number may read."""
    with open_database(path, to_write=to_write) as connection:
        yield Store(connection, path)
