"""The file that ties each statement of a paper to its evidence. It holds no verdict."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fockcheck.paper.experiments import METHODS
from meanfield.support.checks import check_choice, check_not_negative, check_real, refuse, suggest
from meanfield.support.errors import InputError, Location
from meanfield.support.files import read_text

FORMAT = 1
ROLES = ("printed", "corrected", "related")

_TOP_KEYS = {"format": int, "title": str, "source": str, "statement": list}
_TOP_OPTIONS = {"criteria": list, "experiment": dict}
_EXPERIMENT_OPTIONS = {"devices": dict, "printed": dict, "chosen": dict, "effort": int}
_STATEMENT_KEYS = {"id": str, "topic": str, "place": str, "says": str, "printed": list}
_STATEMENT_OPTIONS = {
    **dict.fromkeys(("program", "experiment", "correction", "note"), str),
    **dict.fromkeys(("corrected", "related"), list),
    "refutable": bool,
}
_KINDS = {int: "a whole number", str: "text", list: "a list", dict: "a table", bool: "a boolean"}


@dataclass(frozen=True)
class Citation:
    """A claim of a `.pulse` file, and the verdict that would support the statement."""

    claim: str
    wanted: str


@dataclass(frozen=True)
class Criterion:
    """A measurement, and the range that would support the statement, as numbers and in words."""

    measure: str
    low: float
    high: float
    words: str


@dataclass(frozen=True, kw_only=True)
class Statement:
    """`evidence` has the tests of the statement as printed, of its correction, and related facts.

    It is not `refutable` if a failure might come from our choice of inputs.
    """

    id: str
    topic: str
    place: str
    says: str
    evidence: Mapping[str, tuple[Citation | Criterion, ...]]
    program: str | None = None
    experiment: str | None = None
    correction: str | None = None
    note: str | None = None
    refutable: bool = True


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """A calculation with its inputs: device files, numbers as `printed`, and those `chosen` by us.

    `effort` is its share of the progress bar.
    """

    name: str
    caption: str
    devices: Mapping[str, str]
    printed: Mapping[str, Any]
    chosen: Mapping[str, Any]
    effort: int


@dataclass(frozen=True)
class Manifest:
    title: str
    source: str
    criteria: tuple[str, ...]
    experiments: Mapping[str, Experiment]
    statements: tuple[Statement, ...]


def load_manifest(path: Path) -> Manifest:
    """Read a manifest. A mistake raises `InputError`, which names the entry."""
    text = read_text(path)
    try:
        return _build_manifest(tomllib.loads(text))
    except InputError as error:
        raise InputError(error.cause, error.remedy, Location(str(path))) from None
    except (ValueError, RecursionError) as error:
        cause = f"this is not valid TOML: {error}"
        raise InputError(cause, "Mend that line.", Location(str(path))) from None


def _build_manifest(tables: dict[str, Any]) -> Manifest:
    if tables.get("format") != FORMAT:
        remedy = f"Start the file with format = {FORMAT}, or use the release that it was made for."
        raise refuse("format", str(FORMAT), tables.get("format"), remedy)
    _check_table("the manifest", tables, _TOP_KEYS, _TOP_OPTIONS)
    experiments = {
        name: _build_experiment(name, table) for name, table in tables.get("experiment", {}).items()
    }
    statements: dict[str, Statement] = {}
    for number, table in enumerate(tables["statement"], start=1):
        statement = _build_statement(number, table)
        if statement.id in statements:
            raise InputError(f"two statements have the id {statement.id!r}", "Rename one.")
        if statement.experiment is not None:
            check_choice(f"the experiment of {statement.id!r}", statement.experiment, experiments)
        statements[statement.id] = statement
    criteria = tuple(map(str, tables.get("criteria", ())))
    return Manifest(
        tables["title"], tables["source"], criteria, experiments, tuple(statements.values())
    )


def _build_experiment(name: str, table: Any) -> Experiment:
    check_choice("the name of an experiment", name, METHODS)
    _check_table(f"experiment {name!r}", table, {"caption": str}, _EXPERIMENT_OPTIONS)
    devices = table.get("devices", {})
    _check_table(f"the devices of {name!r}", devices, {}, dict.fromkeys(devices, str))
    return Experiment(
        name=name,
        caption=table["caption"],
        devices=devices,
        printed=table.get("printed", {}),
        chosen=table.get("chosen", {}),
        effort=max(table.get("effort", 1), 1),
    )


def _build_statement(number: int, table: Any) -> Statement:
    label = f"statement {table.get('id', number) if isinstance(table, dict) else number!r}"
    _check_table(label, table, _STATEMENT_KEYS, _STATEMENT_OPTIONS)
    evidence = {
        role: tuple(_build_test(label, entry, role) for entry in table.get(role, ()))
        for role in ROLES
    }
    if not evidence["printed"]:
        raise InputError(f"{label} has no evidence", "List a claim or a measure under printed.")
    if ("correction" in table) != bool(evidence["corrected"]):
        cause = f"{label} must have both a correction and its evidence, or neither"
        raise InputError(cause, "Give the words as correction, and the evidence as corrected.")
    for key, kind in (("program", Citation), ("experiment", Criterion)):
        if key not in table and any(isinstance(t, kind) for ts in evidence.values() for t in ts):
            raise InputError(f"{label} cites no {key} for its evidence", f'Add {key} = "...".')
    return Statement(evidence=evidence, **{key: table[key] for key in table if key not in ROLES})


def _build_test(label: str, entry: Any, role: str) -> Citation | Criterion:
    match entry:
        case str():
            return Citation(entry, "proved")
        case {"refuted": str(claim)} if len(entry) == 1:
            return Citation(claim, "refuted")
        case {"measure": str(name)} if len(entry) == 1 and role == "related":
            return Criterion(name, -math.inf, math.inf, "")
        case {"measure": str(name), "at_most": high} if len(entry) == 2:
            return Criterion(name, -math.inf, check_real(name, high), f"at most {high:g}")
        case {"measure": str(name), "at_least": low} if len(entry) == 2:
            return Criterion(name, check_real(name, low), math.inf, f"at least {low:g}")
        case {"measure": str(name), "between": [low, high]} if len(entry) == 2:
            low, high = check_real(name, low), check_real(name, high)
            return Criterion(name, low, high, f"from {low:g} to {high:g}")
        case {"measure": str(name), "near": centre, "within": reach} if len(entry) == 3:
            centre, reach = check_real(name, centre), check_not_negative(name, reach)
            words = f"{centre:g} ± {reach:g}" if reach else f"exactly {centre:g}"
            return Criterion(name, centre - reach, centre + reach, words)
    rule = "a claim's name, {refuted = NAME}, or {measure = NAME} with one criterion"
    remedy = "A criterion is at_most, at_least, between, or near with within."
    raise refuse(f"the evidence of {label}", rule, entry, remedy)


def _check_table(
    label: str, table: Any, required: Mapping[str, type], optional: Mapping[str, type]
) -> None:
    if not isinstance(table, dict):
        raise refuse(label, "a table", table)
    kinds = {**required, **optional}
    for key, value in table.items():
        if key not in kinds:
            raise InputError(f"{label} has the unknown key {key!r}", suggest(key, kinds))
        if not isinstance(value, kinds[key]):
            raise refuse(f"{key} of {label}", _KINDS[kinds[key]], value)
    for key in required:
        if key not in table:
            raise InputError(f"{label} must have {key}, and it is missing", f"Add {key} = ...")
