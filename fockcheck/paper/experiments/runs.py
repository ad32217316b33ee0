"""What the experiments in time share: reading a value from runs of `evolve`, and drawing it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from fockcheck.paper.observations import ComputedValue
from meanfield import Evolution
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.errors import InputError

_Curve = TypeVar("_Curve")

TIME_LABEL = r"$\Omega t$"
OCCUPATION_LABEL = r"$\langle g^\dagger g\rangle$"
PROBABILITY_RANGE = (-0.04, 1.04)  # A curve at 0 or 1 stays clear of the frame.


def read_from_runs(
    description: str, value: float, runs: Sequence[Evolution], *, margin: int
) -> ComputedValue:
    """A value whose error is `margin` times that of the worst run. A difference of two needs 2."""
    return ComputedValue(
        description,
        value,
        error=margin * max(run.error for run in runs),
        converged=all(run.converged for run in runs),
    )


def get_probe_atoms(run: Evolution) -> Reals:
    return _require(run.probe_atoms, "probe atoms", run)


def get_bulk_excitations(run: Evolution) -> Reals:
    return _require(run.bulk_excitations, "bulk excitations", run)


def get_wire_atoms(run: Evolution) -> Reals:
    return _require(run.wire_atoms, "wire atoms", run)


def get_qubit_coherence(run: Evolution) -> Complexes:
    return _require(run.qubit_coherence, "qubit's coherence", run)


def get_final_fidelity(run: Evolution) -> float:
    """The probability that the first wire ends in the run's target."""
    return float(_require(run.fidelity, "fidelity", run)[0, -1])


def _require(curve: _Curve | None, name: str, run: Evolution) -> _Curve:
    """On a long wire, `evolve` follows only the edge modes, and leaves some curves None."""
    if curve is None:
        cause = f"this experiment needs the {name}, which evolve leaves out for this device"
        raise InputError(cause, "Make the wire shorter.", run.device.location)
    return curve
