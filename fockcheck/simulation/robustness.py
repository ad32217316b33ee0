"""How the fidelity of a fixed schedule falls when the laboratory is not as calibrated."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fockcheck.calibration.claims import Task
from fockcheck.calibration.rounding import round_significant
from fockcheck.engines.channel import list_occupations
from fockcheck.engines.solved import SolvedDevice
from fockcheck.engines.solvers import require_separate_chains
from meanfield.device import Device, Disorder, Pulse
from meanfield.support.arrays import Reals

Curves = dict[str, list[tuple[float, float]]]
"""For "amplitude", "detuning" and "disorder": pairs of a size and the infidelity at that size."""

# Each error is scanned over these multiples of its unit. Disorder takes the positive ones.
_MULTIPLES = (-3.0, -1.0, -0.3, 0.0, 0.3, 1.0, 3.0)
_AMPLITUDE_UNIT = 0.01  # A share of each Rabi rate.
_DETUNING_UNIT = 0.1  # Radians over the longest pulse.
_DISORDER_UNIT = 0.03  # A share of the gap.
_DISORDER_SAMPLES = 3


def scan_errors(
    solved: SolvedDevice,
    task: Task,
    pulses: Sequence[Pulse],
    *,
    solve: Callable[[Device], SolvedDevice],
    progress: Callable[[float], None],
) -> Curves:
    """Run the pulses with every Rabi rate times 1 + x, with every ω + x, and with disorder in μ.

    Disorder is uniform within ±x on each site, and its infidelity is the mean of three samples.
    Each sample goes through `solve`, as the qubits are then those of the disordered wires.
    """
    require_separate_chains(solved.device, "for their qubits to be followed under disorder")
    longest = max(pulse.duration for pulse in pulses)
    detuning_unit = round_significant(_DETUNING_UNIT / longest, 1)
    disorder_unit = round_significant(_DISORDER_UNIT * solved.gap, 1)
    amplitude_errors = [_AMPLITUDE_UNIT * multiple for multiple in _MULTIPLES]
    detunings = [detuning_unit * multiple for multiple in _MULTIPLES]
    widths = [disorder_unit * multiple for multiple in _MULTIPLES if multiple > 0]

    all_runs = len(amplitude_errors) + len(detunings) + _DISORDER_SAMPLES * len(widths)
    runs_done = itertools.count()

    def score(changed: Sequence[Pulse], on: SolvedDevice = solved) -> float:
        progress(next(runs_done) / all_runs)
        signs = _match_signs(solved, on)[:, None]
        channel = on.runner.run(changed, signs * task.inputs)
        return 1 - channel.measure_fidelity(signs * task.claimed)

    def score_amplitude_error(error: float) -> float:
        return score([replace(pulse, rabi=pulse.rabi * (1 + error)) for pulse in pulses])

    def score_detuning(detuning: float) -> float:
        return score([replace(pulse, omega=pulse.omega + detuning) for pulse in pulses])

    def score_disorder(width: float) -> float:
        samples = [Disorder(seed=seed, mu=width) for seed in range(_DISORDER_SAMPLES)]
        scores = [score(pulses, solve(_add_disorder(solved.device, each))) for each in samples]
        return float(np.mean(scores))

    by_amplitude = [(error, score_amplitude_error(error)) for error in amplitude_errors]
    by_detuning = [(detuning, score_detuning(detuning)) for detuning in detunings]
    by_disorder = [(width, score_disorder(width)) for width in widths]
    as_calibrated = by_amplitude[_MULTIPLES.index(0.0)]
    return {
        "amplitude": by_amplitude,
        "detuning": by_detuning,
        "disorder": [as_calibrated, *by_disorder],
    }


def _match_signs(clean: SolvedDevice, disordered: SolvedDevice) -> Reals:
    """The sign of each ground state of the disordered wires, relative to the clean ones.

    The convention for the sign of a wire's g rests on a faint tail, which disorder can flip.
    """
    overlaps = np.sum(clean.edge.elements.conj() * disordered.edge.elements, axis=0).real
    is_wire_flipped = overlaps[0::2] < 0
    return np.asarray((-1) ** (list_occupations(clean.wires) @ is_wire_flipped))


def _add_disorder(device: Device, disorder: Disorder) -> Device:
    """A device has one [disorder] table, so any that it has is first written out site by site."""
    lattice = device.resolve_wires()
    wire = replace(
        device.wire, J=lattice.J.ravel().tolist(), mu=lattice.mu.ravel().tolist(), trap=0.0
    )
    if not wire.is_self_consistent:
        wire = replace(wire, delta=lattice.delta.ravel().tolist())
    return replace(device, wire=wire, disorder=disorder)
