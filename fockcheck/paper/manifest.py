"""Reads the file that ties each statement of a paper to its evidence. It holds no verdict."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fockcheck.paper.experiments import METHODS
from fockcheck.paper.statements import Citation, Criterion, Experiment, Manifest, Statement
from meanfield.support.checks import check_choice, check_not_negative, check_real, refuse, suggest
from meanfield.support.errors import InputError, Location
from meanfield.support.files import read_text

FORMAT = 1
ROLES = ("printed", "corrected", "related")

# The keys of each table, with the type of each value.
_TOP_REQUIRED = {"format": int, "title": str, "source": str, "statement": list}
_TOP_OPTIONAL = {"criteria": list, "experiment": dict}
_EXPERIMENT_REQUIRED = {"caption": str}
_EXPERIMENT_OPTIONAL = {"devices": dict, "printed": dict, "chosen": dict, "effort": int}
_STATEMENT_REQUIRED = {"id": str, "topic": str, "place": str, "says": str, "printed": list}
_STATEMENT_OPTIONAL = {
    "program": str,
    "experiment": str,
    "correction": str,
    "note": str,
    "corrected": list,
    "related": list,
    "refutable": bool,
}

_KINDS = {int: "a whole number", str: "text", list: "a list", dict: "a table", bool: "a boolean"}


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
    _check_table("the manifest", tables, _TOP_REQUIRED, _TOP_OPTIONAL)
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
    return Manifest(
        title=tables["title"],
        source=tables["source"],
        criteria=tuple(map(str, tables.get("criteria", ()))),
        experiments=experiments,
        statements=tuple(statements.values()),
    )


def _build_experiment(name: str, table: Any) -> Experiment:
    check_choice("the name of an experiment", name, METHODS)
    _check_table(f"experiment {name!r}", table, _EXPERIMENT_REQUIRED, _EXPERIMENT_OPTIONAL)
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
    name = table.get("id", number) if isinstance(table, dict) else number
    label = f"statement {name!r}"
    _check_table(label, table, _STATEMENT_REQUIRED, _STATEMENT_OPTIONAL)
    evidence = {
        role: tuple(_build_test(label, entry, role) for entry in table.get(role, ()))
        for role in ROLES
    }
    if not evidence["printed"]:
        raise InputError(f"{label} has no evidence", "List a claim or a measure under printed.")
    if ("correction" in table) != bool(evidence["corrected"]):
        cause = f"{label} must have both a correction and its evidence, or neither"
        raise InputError(cause, "Give the words as correction, and the evidence as corrected.")
    descriptions = {key: value for key, value in table.items() if key not in ROLES}
    statement = Statement(evidence=evidence, **descriptions)
    for test in statement.list_tests():
        needed = "program" if isinstance(test, Citation) else "experiment"
        if needed not in table:
            raise InputError(
                f"{label} cites no {needed} for its evidence", f'Add {needed} = "...".'
            )
    return statement


def _build_test(label: str, entry: Any, role: str) -> Citation | Criterion:
    match entry:
        case str():
            return Citation(claim=entry, wanted="proved")
        case {"refuted": str(claim)} if len(entry) == 1:
            return Citation(claim=claim, wanted="refuted")
        case {"measure": str(name)} if len(entry) == 1 and role == "related":
            return Criterion(name)
        case {"measure": str(name), "at_most": high} if len(entry) == 2:
            return Criterion(name, high=check_real(name, high), words=f"at most {high:g}")
        case {"measure": str(name), "at_least": low} if len(entry) == 2:
            return Criterion(name, low=check_real(name, low), words=f"at least {low:g}")
        case {"measure": str(name), "between": [low, high]} if len(entry) == 2:
            low = check_real(name, low)
            high = check_real(name, high)
            return Criterion(name, low=low, high=high, words=f"from {low:g} to {high:g}")
        case {"measure": str(name), "near": centre, "within": reach} if len(entry) == 3:
            centre = check_real(name, centre)
            reach = check_not_negative(name, reach)
            words = f"{centre:g} ± {reach:g}" if reach else f"exactly {centre:g}"
            return Criterion(name, low=centre - reach, high=centre + reach, words=words)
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
