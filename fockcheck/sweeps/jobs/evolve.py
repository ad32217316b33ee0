"""The job `evolve`: the observables at the end of the device's pulses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fockcheck.engines.table import DEFAULT_ENGINE, ENGINES
from fockcheck.sweeps.jobs.checks import check_engine, check_evolution_tolerance, check_flag
from fockcheck.sweeps.jobs.job import Job, JobOutput, Option, Options, name_status

if TYPE_CHECKING:
    from meanfield import Device

_TIMES = 2  # The start and the end, which are the fewest that an engine reports.


@dataclass(frozen=True, kw_only=True)
class EvolveRow:
    """One wire, with the counts of all the wires together. What the engine leaves out is None."""

    wire: int
    fidelity: float | None
    occupation: float | None
    coherence_re: float | None
    coherence_im: float | None
    qubit_coherence_re: float | None
    qubit_coherence_im: float | None
    probe_atoms: float | None
    bulk_excitations: float | None
    wire_atoms: float | None
    error: float


def _measure(device: Device, *, engine: str, edge_only: bool | None, **options: Any) -> JobOutput:
    if ENGINES[engine].follows_edge_alone:
        options["edge_only"] = edge_only
    run = ENGINES[engine].evolve(device, times=_TIMES, **options)
    curves = run.to_dict()
    rows = [_build_row(curves, index) for index in range(device.wire.count)]
    return JobOutput(status=name_status(converged=run.converged), rows=rows, notes=run.notes)


def _build_row(curves: dict[str, Any], index: int) -> EvolveRow:
    def last_of_wire(name: str) -> float | None:
        return curves[name][index][-1] if curves.get(name) else None

    def last_of_all(name: str) -> float | None:
        return curves[name][-1] if curves.get(name) else None

    return EvolveRow(
        wire=index + 1,
        fidelity=last_of_wire("fidelity"),
        occupation=last_of_wire("occupation"),
        coherence_re=last_of_wire("coherence_re"),
        coherence_im=last_of_wire("coherence_im"),
        qubit_coherence_re=last_of_wire("qubit_coherence_re"),
        qubit_coherence_im=last_of_wire("qubit_coherence_im"),
        probe_atoms=last_of_all("probe_atoms"),
        bulk_excitations=last_of_all("bulk_excitations"),
        wire_atoms=last_of_all("wire_atoms"),
        error=curves["error"],
    )


def _split_target(name: str, target: Any) -> Any:
    """Text such as "g+,x-" names a state for each wire. `_check_device` checks the states."""
    if isinstance(target, str) and "," in target:
        return [state.strip() for state in target.split(",")]
    return target


def _check_device(device: Device, options: Options) -> None:
    from meanfield.device.evolution import resolve_times
    from meanfield.device.start import resolve_states
    from meanfield.support.checks import refuse

    if (target := options["target"]) is not None:
        # The number of wires may be an axis, so a list of the wrong length fails only its points.
        wires = len(target) if isinstance(target, list) and target else device.wire.count
        resolve_states(target, wires, key="target")
    # These two refuse a device with no probe, and one with no pulse.
    device.resolve_probe()
    resolve_times(device, _TIMES)
    if options["edge_only"] and not ENGINES[options["engine"]].follows_edge_alone:
        able = " or ".join(name for name, engine in ENGINES.items() if engine.follows_edge_alone)
        rule = f"left out with the {options['engine']} engine"
        raise refuse("edge_only", rule, True, f"Leave it out, or use the engine {able}.")


JOB = Job(
    summary="Run the device's pulses at every point, and keep the final values.",
    options={
        "engine": Option(default=DEFAULT_ENGINE, check=check_engine),
        "tolerance": Option(default=1e-8, check=check_evolution_tolerance),
        "target": Option(default=None, check=_split_target),
        "edge_only": Option(default=None, check=check_flag),
    },
    measure=_measure,
    row_type=EvolveRow,
    labels=("wire",),
    drawn=("fidelity", "occupation", "probe_atoms"),
    check_device=_check_device,
)
