"""One device, solved exactly and in mean field."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import meanfield
from fockcheck import exact
from fockcheck.compare.exact_side import measure_exactly
from fockcheck.compare.meanfield_side import measure_in_mean_field
from fockcheck.compare.quantities import FREE_THEORY, Side
from fockcheck.compare.result import Comparison
from fockcheck.exact.evolution import require_evolution
from fockcheck.exact.lowest import plan_groups
from meanfield import Device, Evolution, InputError
from meanfield.device.evolution import DEFAULT_TOLERANCE, check_tolerance, resolve_times
from meanfield.device.parts import THEORIES
from meanfield.device.terms import list_wire_terms
from meanfield.support.checks import check_not_negative

FREE_TOLERANCE = 1e-10
"""Asked of the dynamics when V = 0, so that the two engines can be seen to agree to 1e-9."""


class _Run(NamedTuple):
    """An engine's `evolve`, the device that it is given, and the side that keeps the result."""

    evolve: Callable[..., Evolution]
    device: Device
    side: Side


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

    Energies and correlations are always compared, absorption if the device has a probe, and the
    dynamics if it has pulses too. What the device does not define is left out, with a note.

    Args:
        device: A device that is small enough for the exact engine.
        threshold: A theory is said to *part* from the exact result where it is off by more than
            this. Energies count as a fraction of the exact ground energy, the splitting and the gap
            as one of the exact gap, lines as one of the strongest, and the rest as they stand. With
            no interaction it is not used: the engines must then agree to 1e-9.
        dynamics: Whether to run the pulses, which costs far more than the rest.
        times: A count of evenly spaced times at which to compare the dynamics, or a rising list of
            times in ħ / energy unit.
        tolerance: The absolute error asked of the dynamics. The default is 1e-10, or 1e-8 with an
            interaction.
        progress: Is called with the fraction done.

    Returns:
        The results of both engines, and sentences that say where they differ.

    Raises:
        InputError: If an argument is out of range, if the exact ground states do not fit in memory,
            or if an engine refuses the device.

    Examples:
        >>> from meanfield import Wire
        >>> comparison = compare_engines(Device(wire=Wire(sites=6, J=1, delta=0.5, mu=0.25)))
        >>> max(abs(row["difference"]) for row in comparison.rows) < 1e-9
        True
    """
    threshold = check_not_negative("threshold", threshold)
    if tolerance is not None:
        tolerance = check_tolerance(tolerance)
    grid = resolve_times(device, times) if dynamics and device.pulses else None
    groups = plan_groups(device)  # Refuses a device that is too large, before its terms are listed.
    is_interacting = list_wire_terms(device).is_interacting
    if tolerance is None:
        tolerance = DEFAULT_TOLERANCE if is_interacting else FREE_TOLERANCE
    variants = _vary_theory(device) if is_interacting else {FREE_THEORY: device}
    # The stages are the statics, and then a run of the exact engine and of each theory.
    stages = 1 if grid is None else 2 + len(variants)

    def report(stage: int, fraction: float) -> None:
        if progress:
            progress((stage + fraction) / stages)

    statics = measure_exactly(device, groups)
    theories = {name: measure_in_mean_field(variant, statics) for name, variant in variants.items()}
    report(0, 1.0)
    if grid is not None and statics.has_qubits and _check_run(device, statics.side):
        runs = [_Run(exact.evolve, device, statics.side)]
        runs += [_Run(meanfield.evolve, variants[name], side) for name, side in theories.items()]
        for stage, run in enumerate(runs, start=1):
            report_stage = functools.partial(report, stage)
            run.side.record_run(
                run.evolve(
                    run.device, times=grid.tolist(), tolerance=tolerance, progress=report_stage
                )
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
        _axes={name: points for name, points in axes.items() if points is not None},
    )


def _vary_theory(device: Device) -> dict[str, Device]:
    return {name: replace(device, wire=replace(device.wire, theory=name)) for name in THEORIES}


def _check_run(device: Device, exact_side: Side) -> bool:
    """Whether the exact engine can run the pulses. If it cannot, its side gets the reason."""
    try:
        require_evolution(device)
    except InputError as error:
        exact_side.notes.append(f"the dynamics are left out: {error.cause}.")
        return False
    return True
