"""One device, solved exactly and in mean field."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

import meanfield
from fockcheck import exact
from fockcheck.compare.exact_side import measure_exactly
from fockcheck.compare.meanfield_side import measure_in_mean_field
from fockcheck.compare.result import Comparison
from fockcheck.exact.dynamics import require_evolution
from meanfield import Device, InputError
from meanfield.device.evolution import DEFAULT_TOLERANCE, check_tolerance, resolve_times
from meanfield.device.parts import THEORIES
from meanfield.support.checks import check_not_negative

FREE_TOLERANCE = 1e-10
"""Asked of the dynamics when V = 0, so that the two engines can be seen to agree to 1e-9."""


def compare_engines(
    device: Device,
    *,
    threshold: float = 0.01,
    dynamics: bool = True,
    times: int | Sequence[float] = 101,
    tolerance: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Comparison:
    """Put exact and mean-field results side by side; with an interaction, those of both theories.

    A theory *parts* from the exact result where it is off by more than `threshold`. Absorption is
    compared if the device has a probe, and the dynamics at `times` if it has pulses too.
    `tolerance` is the error asked of the dynamics: by default 1e-10, or 1e-8 with an interaction.

    >>> from meanfield import Wire
    >>> comparison = compare_engines(Device(wire=Wire(sites=6, J=1, delta=0.5, mu=0.25)))
    >>> max(abs(row["difference"]) for row in comparison.rows) < 1e-9
    True
    """
    threshold = check_not_negative("threshold", threshold)
    interacts = bool(device.wire.V or (device.array and device.array.V))
    if tolerance is None:
        tolerance = DEFAULT_TOLERANCE if interacts else FREE_TOLERANCE
    tolerance = check_tolerance(tolerance)
    grid = resolve_times(device, times) if dynamics and device.pulses else None
    variants = {
        theory if interacts else "meanfield": replace(
            device, wire=replace(device.wire, theory=theory)
        )
        for theory in (THEORIES if interacts else [device.wire.theory])
    }

    def report(stage: int, fraction: float) -> None:
        if progress:
            progress((stage + fraction) / (1 if grid is None else 2 + len(variants)))

    statics = measure_exactly(device)
    theories = {name: measure_in_mean_field(each, statics) for name, each in variants.items()}
    report(0, 1.0)
    if grid is not None and statics.has_qubits:
        try:
            require_evolution(device)
        except InputError as error:
            statics.side.notes.append(f"the dynamics are left out: {error.cause}.")
        else:
            runs = [(statics.side, exact.evolve, device)]
            runs += [(theories[name], meanfield.evolve, each) for name, each in variants.items()]
            for stage, (side, evolve, each) in enumerate(runs, start=1):
                step = functools.partial(report, stage)
                side.record_run(
                    evolve(each, times=grid.tolist(), tolerance=tolerance, progress=step)
                )
    axes = {
        "site": np.arange(1.0, device.wire.sites + 1),
        "bond": np.arange(1.0, device.wire.sites),
        "omega": statics.omega,
        "time": grid,
    }
    return Comparison(
        device=device,
        threshold=threshold,
        _exact=statics.side,
        _theories=theories,
        _axes={name: values for name, values in axes.items() if values is not None},
    )
