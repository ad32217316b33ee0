"""`simulate`: the microwaves for each claim of a program, and the fidelity that they reach."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from fockcheck.algebra.expression import Operand
from fockcheck.calibration.claims import SkipError, Task, read_claim, read_values
from fockcheck.calibration.envelopes import list_envelopes
from fockcheck.calibration.hardware import (
    ENGINES,
    Hardware,
    build_hardware,
    check_infidelity,
    fit_wire_count,
)
from fockcheck.calibration.sequence import Calibration, Calibrator
from fockcheck.engines.channel import Channel, list_occupations
from fockcheck.language.program import Claim, Program, load_program
from fockcheck.simulation.result import SimulatedGate, Simulation
from fockcheck.simulation.robustness import scan_errors
from meanfield.device import Device, Start, load_device
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice, suggest
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath


def simulate(
    program: Program | FilePath,
    device: Device | FilePath,
    *,
    infidelity: float = 1e-3,
    engine: str = "meanfield",
    values: Mapping[str, Operand | str] | None = None,
    claims: str | Collection[str] = (),
    envelope: str = "auto",
    robustness: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Calibrate each claim whose left side is a sequence of pulses, and run it on the device.

    The schedule is the shortest found with 1 − F ≤ `infidelity` for what the sequence really is.
    It is then scored against the right side, by the `engine` "meanfield" or "exact". `values` go
    to the symbols, `claims` picks some by name, and `envelope` fixes the pulses' shape.
    `robustness` adds runs with amplitude error, detuning and disorder.

    >>> from fockcheck import parse_program
    >>> from meanfield import Probe, Wire
    >>> program = parse_program('wires 2\\nclaim "X": pulse(R[1]) then pulse(L[2]) ~ X[1]')
    >>> device = Device(wire=Wire(sites=3, J=1, delta=1, mu=0), probe=Probe(J=0.2))
    >>> [gate] = simulate(program, device, infidelity=1e-4).claims
    >>> gate.fidelity > 0.9999, [entry.operation for entry in gate.schedule]
    (True, ['R[1]', 'L[2]'])
    """
    infidelity, envelopes = check_infidelity(infidelity), list_envelopes(envelope)
    check_choice("engine", engine, ENGINES)
    program = program if isinstance(program, Program) else load_program(program)
    device = device if isinstance(device, Device) else load_device(device)
    device.resolve_probe()
    device, notes = fit_wire_count(device, program.wires, program.file)
    point, tasks, skipped = read_values(program, values or {}), [], []
    for claim in _choose_claims(program, [claims] if isinstance(claims, str) else claims):
        try:
            tasks.append((claim, read_claim(claim, program.encoding, point)))
        except SkipError as reason:
            skipped.append((claim.name, str(reason)))

    gates: list[SimulatedGate] = []

    def report(fraction: float) -> None:
        if progress:
            progress((len(gates) + fraction) / len(tasks))

    if tasks:
        build = functools.partial(build_hardware, engine=engine, infidelity=infidelity)
        hardware = build(device)
        notes += hardware.notes
        calibrator = Calibrator(hardware, envelopes, infidelity)
    for claim, task in tasks:
        gate = _score(claim, task, calibrator.calibrate(task), hardware, infidelity)
        if robustness:
            curves = scan_errors(hardware, build, task, gate.device.pulses, report)
            gate = replace(gate, robustness=curves)
        report(1.0)
        gates.append(gate)
    return Simulation(
        engine=engine,
        infidelity=infidelity,
        claims=tuple(gates),
        skipped=tuple(skipped),
        notes=tuple(notes),
    )


def _choose_claims(program: Program, names: Collection[str]) -> list[Claim]:
    known = [claim.name for claim in program.claims]
    if not known:
        remedy = "Add one; `fockcheck new` writes an example."
        raise InputError("there is no claim", remedy, Location(program.file))
    for name in names:
        if name not in known:
            raise InputError(f"{program.file} has no claim {name!r}", suggest(name, known))
    return [claim for claim in program.claims if not names or claim.name in names]


def _score(
    claim: Claim, task: Task, found: Calibration, hardware: Hardware, infidelity: float
) -> SimulatedGate:
    channel = found.channel
    fidelity = channel.measure_fidelity(task.claimed)
    device = replace(hardware.device, pulses=[entry.pulse for entry in found.schedule])
    start, occupation, atoms = _prepare_replay(device, hardware, task, channel)
    return SimulatedGate(
        name=claim.name,
        expected=claim.expected,
        space=task.space,
        fidelity=fidelity,
        error=channel.bound_error(fidelity),
        ideal_fidelity=min(task.ideal_fidelity, 1.0),
        leakage=channel.measure_loss(task.inputs),
        budget=found.budget | {"claim": 1 - fidelity - found.infidelity},
        limit=found.limit,
        is_met=1 - fidelity <= infidelity if claim.expected else found.limit is None,
        schedule=found.schedule,
        process=channel.measure_process(task.inputs),
        device=replace(device, start=start),
        occupation=occupation,
        probe_atoms=atoms,
        robustness=None,
    )


def _prepare_replay(
    device: Device, hardware: Hardware, task: Task, channel: Channel
) -> tuple[Start, Reals, float]:
    """A start for `evolve`, and the <g†g> and probe atoms that it should end with.

    It is the device's own start if that is one of the inputs, and otherwise the first of them.
    """
    own = functools.reduce(np.kron, device.resolve_start())
    column = int(np.argmax(np.isclose(abs(own.conj() @ task.inputs), 1)))
    state = int(np.argmax(abs(task.inputs[:, column])))
    if not np.isclose(abs(task.inputs[state, column]), 1):
        # A device file cannot name an entangled state, so the largest term stands in.
        channel, column = hardware.engine.run(device.pulses, np.eye(len(own))[:, [state]]), 0
    names = ["g+" if is_full else "g-" for is_full in list_occupations(hardware.wires)[state]]
    return Start(state=names), channel.occupation[column], float(channel.atoms[column])
