"""`simulate`: the microwaves for a sequence of pulses, and the fidelity that they reach."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fockcheck.algebra.expression import Expression, Operand
from fockcheck.calibration.claims import Reading, Task, read_claims
from fockcheck.calibration.envelopes import list_envelopes
from fockcheck.calibration.preparation import check_infidelity, fit_wire_count, solve_device
from fockcheck.calibration.sequence import Calibration, Calibrator
from fockcheck.engines.channel import Channel, name_ground_state
from fockcheck.engines.solved import SolvedDevice
from fockcheck.engines.table import DEFAULT_ENGINE, ENGINES
from fockcheck.language.program import Program, load_program
from fockcheck.simulation.operators import Values, read_operator, read_synthesis
from fockcheck.simulation.result import SimulatedGate, Simulation
from fockcheck.simulation.robustness import scan_errors
from fockcheck.synthesis.result import Synthesis
from meanfield.device import Device, Start, load_device
from meanfield.support.arrays import Reals
from meanfield.support.checks import check_choice, refuse
from meanfield.support.files import FilePath


def simulate(
    program: Program | FilePath | Expression | Synthesis,
    device: Device | FilePath,
    *,
    infidelity: float = 1e-3,
    engine: str = DEFAULT_ENGINE,
    values: Mapping[str, Operand | str] | None = None,
    claims: str | Collection[str] = (),
    envelope: str = "auto",
    robustness: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Find the microwaves for sequences of pulses, and run them on a device.

    Each schedule is the shortest found that is within the `infidelity` of perfect pulses. It is
    then scored against the gate that is claimed.

    Args:
        program: What to run. In a `Program`, or in the `.pulse` file at this path, each claim
            whose left side is a sequence of pulses is scored against its right side, and the
            others are skipped. A `Synthesis` is scored against its target, on its own wires and
            encoding. An operator that is a sequence of pulses is scored against itself, and any
            other, such as `H[2]`, is synthesized first. An operator uses the parity encoding, on
            the device's wires or, if it has only one, on the fewest that serve.
        device: The wires and their probe, or the path of a device file. Its own pulses are left
            out. A single wire is laid end to end as often as is needed.
        infidelity: The largest 1 − F allowed, from 1e-10 to below 1.
        engine: "meanfield", or "exact" for the whole Fock space of a small device.
        values: A real value for each symbol, by name: a number, or text such as "pi/3".
        claims: The name or names of the program's claims to simulate. By default, all.
        envelope: The name of the pulses' envelope, or "auto" for whichever is shortest.
        robustness: Whether to run each schedule also with amplitude error, detuning and disorder.
        progress: Called now and then with the share of the work that is done, from 0 to 1.

    Returns:
        The schedule, fidelity and error budget of each claim. If the infidelity is out of reach,
        it holds the best schedule found, and `is_met` is False.

    Raises:
        InputError: If an argument or a file is invalid, or the device cannot be calibrated: it
            needs a probe, and separate topological wires, and must fit in memory. Also if an
            operator or a `Synthesis` is out of reach of pulses, or lacks the value of a symbol.

    Examples:
        >>> from fockcheck import Device, Probe, Wire, parse_program
        >>> program = parse_program('''
        ... wires 2
        ... claim "X": pulse(R[1]) then pulse(L[2]) ~ X[1]
        ... ''')
        >>> device = Device(wire=Wire(sites=3, J=1, delta=1, mu=0), probe=Probe(J=0.2))
        >>> [gate] = simulate(program, device, infidelity=1e-4).claims
        >>> gate.fidelity > 0.9999, [entry.operation for entry in gate.schedule]
        (True, ['R[1]', 'L[2]'])

        A gate needs no program:

        >>> from fockcheck import H
        >>> [gate] = simulate(H[2], device, infidelity=1e-2, envelope="sin2").claims
        >>> gate.name, gate.is_met, [entry.operation for entry in gate.schedule]
        ('H[2]', True, ['L[2] + L[3]', 'R[2]'])
    """
    infidelity = check_infidelity(infidelity)
    envelopes = list_envelopes(envelope)
    check_choice("engine", engine, ENGINES)
    names = [claims] if isinstance(claims, str) else claims
    if not isinstance(program, Program | Expression | Synthesis):
        program = load_program(program)
    device = device if isinstance(device, Device) else load_device(device)
    device.resolve_probe()
    if isinstance(program, Program):
        device, notes = fit_wire_count(device, program.wires, program.file)
        reading = read_claims(program, names, values or {})
    else:
        task = _read_lone_task(program, device, names, values or {})
        device, notes = fit_wire_count(device, task.wires, "the sequence")
        reading = Reading(tasks=[task], skipped=[])

    gates: list[SimulatedGate] = []

    def report(share_of_gate: float) -> None:
        if progress:
            progress((len(gates) + share_of_gate) / len(reading.tasks))

    if reading.tasks:
        solve = functools.partial(solve_device, engine=engine, infidelity=infidelity)
        solved = solve(device)
        notes += solved.notes
        calibrator = Calibrator(solved, envelopes, infidelity)
        for task in reading.tasks:
            gate = _score(task, calibrator.calibrate(task), solved, infidelity)
            if robustness:
                curves = scan_errors(solved, task, gate.device.pulses, solve=solve, progress=report)
                gate = replace(gate, robustness=curves)
            report(1.0)
            gates.append(gate)
    return Simulation(
        engine=engine,
        infidelity=infidelity,
        claims=tuple(gates),
        skipped=tuple(reading.skipped),
        notes=tuple(notes),
    )


def _read_lone_task(
    source: Expression | Synthesis, device: Device, names: Collection[str], values: Values
) -> Task:
    if names:
        raise refuse("claims", "left out unless a program is given", names, "Drop it.")
    if isinstance(source, Synthesis):
        return read_synthesis(source, values)
    return read_operator(source, device.wire.count, values)


def _score(
    task: Task, calibration: Calibration, solved: SolvedDevice, infidelity: float
) -> SimulatedGate:
    channel = calibration.channel
    fidelity = channel.measure_fidelity(task.claimed)
    device = replace(solved.device, pulses=[entry.pulse for entry in calibration.schedule])
    replay = _prepare_replay(device, solved, task, channel)
    return SimulatedGate(
        name=task.name,
        expected=task.expected,
        space=task.space,
        fidelity=fidelity,
        error=channel.bound_error(fidelity),
        ideal_fidelity=min(task.ideal_fidelity, 1.0),
        leakage=channel.measure_loss(task.inputs),
        budget=calibration.budget | {"claim": 1 - fidelity - calibration.infidelity},
        limit=calibration.limit,
        is_met=1 - fidelity <= infidelity if task.expected else calibration.limit is None,
        schedule=calibration.schedule,
        process=channel.measure_process(task.inputs),
        device=replace(device, start=replay.start),
        occupation=replay.occupation,
        probe_atoms=replay.probe_atoms,
        robustness=None,
    )


class _Replay(NamedTuple):
    """A start for `evolve`, and the <g†g> and probe atoms that it should end with."""

    start: Start
    occupation: Reals
    probe_atoms: float


def _prepare_replay(device: Device, solved: SolvedDevice, task: Task, channel: Channel) -> _Replay:
    """The replay starts in the device's own state if that is an input, and else in the first."""
    own_start = functools.reduce(np.kron, device.resolve_start())
    is_own_start = np.isclose(abs(own_start.conj() @ task.inputs), 1)
    column = int(np.argmax(is_own_start)) if is_own_start.any() else 0
    amplitudes = abs(task.inputs[:, column])
    state = int(np.argmax(amplitudes))
    if not np.isclose(amplitudes[state], 1):
        # A device file cannot name an entangled state, so its largest term is run in its place.
        channel = solved.runner.run(device.pulses, np.eye(len(amplitudes))[:, [state]])
        column = 0
    return _Replay(
        start=Start(state=name_ground_state(state, solved.wires)),
        occupation=channel.occupation[column],
        probe_atoms=float(channel.atoms[column]),
    )
