"""What a sweep keeps of one point, and the line of JSON in which a worker replies with it."""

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
    """What a sweep's job found at one point of the grid.

    Attributes:
        settings: The value of each varied key, by its full name, such as "wire.mu".
        status: "ok"; "unconverged" if a tolerance was not reached; "missed" if a gate fell short
            of its infidelity; or "failed", with no rows and the reason in `notes`.
        rows: The job's labels and columns by name, for each wire, level, quantity or claim.
            Energies are in the device's unit, and times in its inverse.
        notes: The job's remarks and warnings.
        release: The version of fockcheck that computed the point.
        seconds: The wall time that it took, which a comparison of points ignores.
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


def encode_reply(*, status: str, rows: list[Row], notes: Iterable[str], seconds: float) -> str:
    """A point but for its settings, as one line of JSON, whose floats read back to the last bit."""
    reply = {
        "status": status,
        "rows": rows,
        "notes": list(notes),
        "seconds": seconds,
        "release": get_release(),
    }
    return json.dumps(reply, allow_nan=False)


def encode_failure(reason: str, *, seconds: float) -> str:
    return encode_reply(status="failed", rows=[], notes=[reason], seconds=seconds)


def decode_reply(text: str, settings: dict[str, int | float | str]) -> SweepPoint:
    reply = json.loads(text)
    return SweepPoint(
        settings=settings,
        status=reply["status"],
        rows=tuple(reply["rows"]),
        notes=tuple(reply["notes"]),
        release=reply["release"],
        seconds=reply["seconds"],
    )
