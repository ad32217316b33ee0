"""Each job's options, checked before any point runs, so that a slip does not fail them all."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from meanfield.device import Bloch, Device
from meanfield.device.evolution import DEFAULT_TOLERANCE, check_tolerance, resolve_times
from meanfield.device.pulse import ENVELOPES
from meanfield.device.start import resolve_states
from meanfield.support.checks import (
    check_choice,
    check_integer,
    check_not_negative,
    make_plain,
    refuse,
    suggest,
)
from meanfield.support.errors import InputError, Location

Options = dict[str, Any]

# A store holds every option, so that a later change of a default cannot pass unseen.
DEFAULTS: dict[str, Options] = {
    "modes": {"edge_only": False},
    "levels": {"count": 2, "atoms": None, "tolerance": None},
    "compare": {"threshold": 0.01, "dynamics": True, "times": 101, "tolerance": None},
    "evolve": {
        "engine": "meanfield",
        "tolerance": DEFAULT_TOLERANCE,
        "target": None,
        "edge_only": None,
    },
    "simulate": {
        "infidelity": 1e-3,
        "engine": "meanfield",
        "envelope": "auto",
        "values": {},
        "claims": [],
    },
}


def resolve_options(job: str, given: Mapping[str, Any], device: Device) -> Options:
    """All the options of a job, in the types of JSON. `device` is that of one point."""
    for name in given:
        if name not in DEFAULTS[job]:
            raise InputError(f"{job} has no option {name!r}", suggest(name, DEFAULTS[job]))
    options = DEFAULTS[job] | {
        name: _check(job, name, _convert_to_json_types(name, value), device)
        for name, value in given.items()
        if value is not None
    }
    if job in ("evolve", "simulate"):
        device.resolve_probe()
    if job == "evolve":
        resolve_times(device, 2)
        if options["edge_only"] and options["engine"] == "exact":
            remedy = "Leave it out, or use the engine meanfield."
            raise refuse("edge_only", "left out with the exact engine", True, remedy)
    return options


def _convert_to_json_types(name: str, value: Any) -> Any:
    def convert(part: Any) -> Any:
        if isinstance(part, Bloch):
            return dataclasses.asdict(part)
        if isinstance(part, range) or (isinstance(part, np.ndarray) and part.ndim):
            return list(part)
        if isinstance(part, np.bool_):
            return bool(part)
        if (plain := make_plain(part)) is not part:
            return plain
        raise refuse(name, "made of numbers, text and lists, to be stored", part)

    if name == "values" and isinstance(value, Mapping):
        value = {str(symbol): _keep_exact(number) for symbol, number in value.items()}
    return json.loads(json.dumps(value, default=convert))


def _keep_exact(number: Any) -> Any:
    """A symbol's value such as 1/3 or pi/3 is stored as its text, since a float would round it."""
    import sympy

    from fockcheck.algebra.expression import Expression
    from fockcheck.algebra.scalars.printing import language_text

    if isinstance(number, Fraction | Expression):
        return str(number)
    if isinstance(number, sympy.Expr) and not number.has(sympy.Float):
        return language_text(number)
    return number


def _check(job: str, name: str, value: Any, device: Device) -> Any:
    match name:
        case "edge_only" | "dynamics" if not isinstance(value, bool):
            raise refuse(name, "True or False", value)
        case "count" | "atoms" | "times":
            return check_integer(name, value, least={"atoms": 0, "count": 1, "times": 2}[name])
        case "threshold":
            return check_not_negative(name, value)
        case "tolerance" if job != "levels":
            return check_tolerance(value)
        case "tolerance" if check_not_negative(name, value) == 0:
            raise refuse(name, "positive", value)
        case "engine":
            return check_choice(name, value, ("meanfield", "exact"))
        case "envelope":
            return check_choice(name, value, ("auto", *ENVELOPES))
        case "infidelity":
            from fockcheck.calibration.hardware import check_infidelity

            return check_infidelity(value)
        case "target":
            if isinstance(value, str) and "," in value:
                value = [state.strip() for state in value.split(",")]
            wires = len(value) if isinstance(value, list) and value else device.wire.count
            resolve_states(value, wires, key=name)
        case "claims":
            return sorted(set(map(str, value if isinstance(value, list) else [value])))
        case "values" if not isinstance(value, dict):
            raise refuse(name, "a mapping from symbols to values", value)
    return value


def check_program(text: str, file: str, options: Options) -> None:
    """Refuse a program that has a mistake, or nothing to simulate with these options."""
    from fockcheck.calibration.claims import SkipError, read_claim, read_values
    from fockcheck.language.program import parse_program

    program = parse_program(text, file=file)
    known = [claim.name for claim in program.claims]
    for name in options["claims"]:
        if name not in known:
            raise InputError(f"{file} has no claim {name!r}", suggest(name, known))
    point, reasons = read_values(program, options["values"]), []
    for claim in program.claims:
        if claim.name in (options["claims"] or known):
            try:
                read_claim(claim, program.encoding, point)
                return
            except SkipError as reason:
                reasons.append(f'"{claim.name}": {reason}.')
    remedy = "\n".join(reasons) or "Add one; `fockcheck new` writes an example."
    raise InputError("there is no claim that can be simulated", remedy, Location(file))
