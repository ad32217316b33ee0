"""`fockcheck estimate`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from fockcheck.cli.gate import GatedCommand, deliver
from fockcheck.cli.output import csv_option, json_option, plot_option

_HELP = {
    "dipole": "Dipole moment in C m (1 debye is 3.336e-30).",
    "spacing": "Period of the lattice in m.",
    "hopping": "J/h in Hz, in place of --mass and --depth.",
    "mass": "Mass in kg (1 u is 1.661e-27).",
    "depth": "Depth of the lattice in recoil energies.",
    "angle": "Angle of the dipoles to the wire in radians.  [default: 0]",
    "scattering-length": "In m (1 Bohr radius is 5.292e-11); negative to attract.",
    "transverse-frequency": "Trap frequency across the wire in Hz.",
    "raman": "Raman matrix element in Hz: half the distance between the bands.",
    "raman-wavenumber": "Recoil wave number k_L in 1/m.",
    "field": "Transverse magnetic field in T.",
    "moment": "Magnetic moment in J/T.  [default: the Bohr magneton]",
    "mu": "Chemical potential in units of J.  [default: 0]",
}
_ATOMS = "mass spacing depth scattering-length transverse-frequency"


@click.group()
def estimate() -> None:
    """Estimate J, V and the gap in Hz and nK from SI inputs."""


def _take(required: str, optional: str) -> Callable[[Callable[..., None]], click.Command]:
    def decorate(function: Callable[..., None]) -> click.Command:
        function = json_option(plot_option(csv_option(function)))
        for name in reversed([*required.split(), *optional.split(), "mu"]):
            is_required = name in required.split()
            option = click.option(f"--{name}", type=float, required=is_required, help=_HELP[name])
            function = option(function)
        return estimate.command(cls=GatedCommand)(function)

    return decorate


def _run(name: str, **inputs: float | None) -> None:
    import meanfield

    given = {key: value for key, value in inputs.items() if value is not None}
    result = getattr(meanfield, name)(**given)
    deliver(result)


@_take("dipole spacing", "hopping mass depth angle")
def dipolar(**options: Any) -> None:
    """Polar molecules in an optical lattice."""
    _run("estimate_dipolar", **options)


@_take(f"{_ATOMS} raman raman-wavenumber", "")
def spin_orbit(**options: Any) -> None:
    """Raman-dressed atoms in the lower helicity band."""
    _run("estimate_spin_orbit", **options)


@_take(f"{_ATOMS} field", "moment")
def spin_lattice(**options: Any) -> None:
    """A spin-dependent lattice in a transverse field."""
    _run("estimate_spin_lattice", **options)
