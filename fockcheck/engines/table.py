"""The one table of engines. Commands, sweeps and the calibration take theirs from it.

Nothing here imports NumPy or an engine until it is called, so that `--help` stays quick.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fockcheck.engines.solved import SolvedDevice
    from meanfield import Device, Evolution


@dataclass(frozen=True, kw_only=True)
class Engine:
    """One way to solve a device.

    Attributes:
        summary: What it is, for a command's help.
        evolve: Takes a device and the options that `meanfield.evolve` and `exact.evolve` share.
        solve: Takes a device, and the error allowed in a state. Gives the calibration the
            couplings of the modes, the channel of any pulses, and the notes for its results.
        follows_edge_alone: Whether `evolve` also takes `edge_only`.
    """

    summary: str
    evolve: Callable[..., Evolution]
    solve: Callable[[Device, float], SolvedDevice]
    follows_edge_alone: bool = False


def _evolve_in_mean_field(device: Device, **options: Any) -> Evolution:
    from meanfield import evolve

    return evolve(device, **options)


def _solve_in_mean_field(device: Device, tolerance: float) -> SolvedDevice:
    from fockcheck.engines.solvers import solve_in_mean_field

    return solve_in_mean_field(device, tolerance)


def _evolve_exactly(device: Device, **options: Any) -> Evolution:
    from fockcheck.exact import evolve

    return evolve(device, **options)


def _solve_exactly(device: Device, tolerance: float) -> SolvedDevice:
    from fockcheck.engines.solvers import solve_in_fock_space

    return solve_in_fock_space(device, tolerance)


ENGINES = {
    "meanfield": Engine(
        summary="mean-field theory",
        evolve=_evolve_in_mean_field,
        solve=_solve_in_mean_field,
        follows_edge_alone=True,
    ),
    "exact": Engine(
        summary="the whole Fock space of a small device",
        evolve=_evolve_exactly,
        solve=_solve_exactly,
    ),
}
DEFAULT_ENGINE = "meanfield"


def describe_engines() -> str:
    """The help of `--engine`."""
    summaries = ", or ".join(engine.summary for engine in ENGINES.values())
    return f"What runs the pulses: {summaries}."
