"""How the fidelity of a fixed schedule falls when the laboratory is not as calibrated."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fockcheck.calibration.claims import Task
from fockcheck.calibration.hardware import Hardware
from fockcheck.engines.channel import list_occupations
from meanfield.device import Device, Disorder, Pulse

Curves = dict[str, list[tuple[float, float]]]
"""For "amplitude", "detuning" and "disorder": pairs of a size and the infidelity at that size."""

_SAMPLES = 3
_SIZES = (-3.0, -1.0, -0.3, 0.0, 0.3, 1.0, 3.0)
_RUNS = 2 * len(_SIZES) + 2 + _SAMPLES * (len(_SIZES) // 2)
# The units of the sizes: a share of each Rabi rate, radians over the longest pulse, and of the gap.
_AMPLITUDE, _DETUNING, _DISORDER = 0.01, 0.1, 0.03


def scan_errors(
    hardware: Hardware,
    rebuild: Callable[[Device], Hardware],
    task: Task,
    pulses: Sequence[Pulse],
    progress: Callable[[float], None],
) -> Curves:
    """Run the pulses with every Rabi rate times 1 + x, with every ω + x, and with disorder in μ.

    Disorder is uniform within ±x on each site, and its infidelity is the mean of three samples. The
    qubits are then those of the disordered wires.
    """
    runs = itertools.count(1)

    def score(changed: Sequence[Pulse]) -> float:
        progress(next(runs) / _RUNS)
        return 1 - hardware.engine.run(changed, task.inputs).measure_fidelity(task.claimed)

    def score_disorder(width: float, seed: int) -> float:
        progress(next(runs) / _RUNS)
        other = rebuild(_add_disorder(hardware.device, Disorder(seed=seed, mu=width)))
        # The convention for the sign of g rests on a tail that disorder can flip.
        is_flipped = np.sum(hardware.edge.conj() * other.edge, axis=0).real[::2] < 0
        signs = (-1) ** (list_occupations(hardware.wires) @ is_flipped)[:, None]
        channel = other.engine.run(pulses, signs * task.inputs)
        return 1 - channel.measure_fidelity(signs * task.claimed)

    detuning = _round(_DETUNING / max(pulse.duration for pulse in pulses))
    amplitudes, detunings = ([unit * size for size in _SIZES] for unit in (_AMPLITUDE, detuning))
    widths = [_round(_DISORDER * hardware.gap) * size for size in _SIZES if size > 0]
    means = [float(np.mean([score_disorder(x, seed) for seed in range(_SAMPLES)])) for x in widths]
    return {
        "amplitude": [
            (x, score([replace(p, rabi=p.rabi * (1 + x)) for p in pulses])) for x in amplitudes
        ],
        "detuning": [
            (x, score([replace(p, omega=p.omega + x) for p in pulses])) for x in detunings
        ],
        "disorder": [(0.0, score(pulses)), *zip(widths, means, strict=True)],
    }


def _round(value: float) -> float:
    return float(f"{value:.0e}")


def _add_disorder(device: Device, disorder: Disorder) -> Device:
    """On top of any that the device has, which is written out site by site."""
    lattice = device.resolve_wires()
    lists = {name: getattr(lattice, name).ravel().tolist() for name in ("J", "delta", "mu")}
    if device.wire.is_self_consistent:
        del lists["delta"]
    return replace(device, wire=replace(device.wire, trap=0.0, **lists), disorder=disorder)
