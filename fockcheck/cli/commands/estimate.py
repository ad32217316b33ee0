"""`fockcheck estimate`."""

from __future__ import annotations

from collections.abc import Sequence

import click

from fockcheck.cli.gate import GatedCommand, deliver
from fockcheck.cli.options import Decorator, combine_options, select_given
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
_ATOMS = ("mass", "spacing", "depth", "scattering-length", "transverse-frequency")


@click.group()
def estimate() -> None:
    """Estimate J, V and the gap in Hz and nK from SI inputs."""


def _input_options(*, required: Sequence[str], optional: Sequence[str] = ()) -> Decorator:
    """A number for each of these names, and what every estimate takes: --mu and the outputs."""
    numbers = [
        click.option(f"--{name}", type=float, required=name in required, help=_HELP[name])
        for name in (*required, *optional, "mu")
    ]
    return combine_options(*numbers, json_option, plot_option, csv_option)


@estimate.command(cls=GatedCommand)
@_input_options(required=("dipole", "spacing"), optional=("hopping", "mass", "depth", "angle"))
def dipolar(**inputs: float | None) -> None:
    """Polar molecules in an optical lattice."""
    from meanfield import estimate_dipolar

    deliver(estimate_dipolar(**select_given(inputs)))


@estimate.command(cls=GatedCommand)
@_input_options(required=(*_ATOMS, "raman", "raman-wavenumber"))
def spin_orbit(**inputs: float | None) -> None:
    """Raman-dressed atoms in the lower helicity band."""
    from meanfield import estimate_spin_orbit

    deliver(estimate_spin_orbit(**select_given(inputs)))


@estimate.command(cls=GatedCommand)
@_input_options(required=(*_ATOMS, "field"), optional=("moment",))
def spin_lattice(**inputs: float | None) -> None:
    """A spin-dependent lattice in a transverse field."""
    from meanfield import estimate_spin_lattice

    deliver(estimate_spin_lattice(**select_given(inputs)))
