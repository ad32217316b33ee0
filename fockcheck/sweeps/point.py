"""What a sweep keeps of one point."""

from __future__ import annotations

import functools
import importlib.metadata
import json
from collections.abc import Iterable
from dataclasses import dataclass, field

Cell = bool | int | float | str | None
Row = dict[str, Cell]

STATUSES = ("ok", "unconverged", "missed", "failed")


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """The job's `rows` on the device with these `settings`: one for each wire, level or claim.

    `status` is "ok"; "unconverged" if a tolerance was not reached; "missed" if a gate fell short
    of its infidelity; or "failed", with no rows and the reason in `notes`. `release` is the
    fockcheck that computed it, in `seconds`.
    """

    settings: dict[str, int | float | str]
    status: str
    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    release: str
    seconds: float = field(compare=False)


@functools.cache
def get_release() -> str:
    return importlib.metadata.version("fockcheck")


def encode_outcome(status: str, rows: list[Row], notes: Iterable[str], seconds: float) -> str:
    """A point but for its settings, as one line of JSON, whose floats read back to the last bit."""
    outcome = {"status": status, "rows": rows, "notes": list(notes), "seconds": seconds}
    return json.dumps(outcome | {"release": get_release()}, allow_nan=False)


def decode_outcome(text: str, settings: dict[str, int | float | str]) -> SweepPoint:
    outcome = json.loads(text)
    lists = {name: tuple(outcome[name]) for name in ("rows", "notes")}
    return SweepPoint(settings=settings, **outcome | lists)
