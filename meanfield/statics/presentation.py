"""What the results for modes, edge modes and the gap share in their text, tables and plots."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from meanfield.support.arrays import Indices, Numbers, Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADROOM = 1.15  # The top of an axis, over the largest value on it.


def format_energy(energy: float, error: float) -> str:
    """An energy with at most ten digits, and none beyond its error.

    Examples:
        >>> format_energy(1.23456e-13, 1e-15), format_energy(-3e-32, 1e-15)
        ('1.23e-13', '0')
    """
    decimals = -math.ceil(math.log10(error))
    rounded = round(float(energy), decimals) + 0.0  # Adding 0.0 turns −0.0 into 0.0.
    return f"{rounded:.10g}"


def number_sites(count: int, sites: int) -> dict[str, Indices]:
    """The CSV columns that name each site of `count` wires, both counted from 1."""
    wire_numbers, site_numbers = np.indices((count, sites)).reshape(2, -1) + 1
    return {"wire": wire_numbers, "site": site_numbers}


def list_by_site(on_bonds: Reals) -> list[float | None]:
    """A CSV column with each bond in the row of its first site, and a blank at each wire's end."""
    return [value for wire in on_bonds.tolist() for value in (*wire, None)]


def label_gap_axis(panel: Axes, delta: Numbers) -> None:
    panel.set(ylabel=r"gap $|\Delta_j|$ (energy unit)")
    panel.set_ylim(0, _HEADROOM * abs(delta).max(initial=0) or 1)
