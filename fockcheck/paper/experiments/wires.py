"""The spectrum and the gap of a wire: Secs. IV and V of the paper, and its Fig. 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.variations import vary_wire
from fockcheck.paper.observations import ComputedValue, Curve, Observations, Panel
from fockcheck.paper.setup import Setup
from meanfield import Modes, find_modes, solve_gap
from meanfield.support.arrays import Reals
from meanfield.support.errors import InputError

_LOWEST_OVER_NEXT = "Lowest energy over the next"
_COUPLINGS = 11  # How many values of J′ are drawn.
_GAP_MARGIN = 10  # On the residual of a self-consistent gap.


def measure_density_of_states(setup: Setup) -> Observations:
    """The local density of states A(j, E) has the weight |u|² at E_ν, and |v|² at −E_ν."""
    modes = find_modes(setup.get_device("wire"))
    sites = len(modes.energies)
    error = _bound_ratio_error([modes])
    lowest_weights = abs(modes.u[:, 0]) ** 2 + abs(modes.v[:, 0]) ** 2
    quarter = sites // 4
    values = {
        "energy": ComputedValue(_LOWEST_OVER_NEXT, _divide_lowest_by_next(modes), error=error),
        "at_ends": ComputedValue(
            "Weight of that mode in the two outer quarters",
            1 - lowest_weights[quarter : sites - quarter].sum(),
            error=2 * error,
        ),
        "no_symmetry": ComputedValue(
            "Modes with no definite reflection symmetry", np.sum(modes.reflection == 0), error=0
        ),
    }
    places, energies = np.meshgrid(np.arange(1, sites + 1), modes.energies, indexing="ij")
    dots = Curve(
        "weight",
        np.append(places, places),
        np.append(energies, -energies) / setup.get_uniform("wire").J,
        style="shaded",
        shade=np.append(abs(modes.u) ** 2, abs(modes.v) ** 2),
    )
    panel = Panel(title="Fig. 1", x_label="site $j$", y_label="$E/J$", curves=[dots])
    return Observations(values, [panel])


def measure_phases(setup: Setup) -> Observations:
    """The lowest mode of a long wire, at chemical potentials inside and outside |μ| < 2J."""
    device = vary_wire(setup.get_device("wire"), sites=setup.get_size("sites"))
    J = setup.get_uniform("wire").J
    inside = [find_modes(vary_wire(device, mu=J * mu)) for mu in setup.get_list("mu_inside")]
    outside = [find_modes(vary_wire(device, mu=J * mu)) for mu in setup.get_list("mu_outside")]
    values = {
        "inside": ComputedValue(
            f"{_LOWEST_OVER_NEXT}, largest for |μ| < 2J",
            max(map(_divide_lowest_by_next, inside)),
            error=_bound_ratio_error(inside),
        ),
        "outside": ComputedValue(
            f"{_LOWEST_OVER_NEXT}, least for |μ| > 2J",
            min(map(_divide_lowest_by_next, outside)),
            error=2 * _bound_ratio_error(outside),  # Near 1, the denominator's error counts too.
        ),
    }
    return Observations(values)


def _divide_lowest_by_next(modes: Modes) -> float:
    return float(modes.energies[0] / modes.energies[1])


def _bound_ratio_error(wires: Sequence[Modes]) -> float:
    """The largest error of that ratio that comes from the lowest energy."""
    return float(max(modes.residual / modes.energies[1] for modes in wires))


def measure_array(setup: Setup) -> Observations:
    """Coupled wires, against lone wires with μ shifted by J′λ for each level λ of the array.

    The levels of a rectangular array are the sums of one level of a row and one of a column.
    """
    device = setup.get_device("array")
    if device.array is None:
        raise InputError("this experiment needs an [array]", "Add one.", device.location)
    wire = setup.get_uniform("array")
    count = device.wire.count  # So many of the lowest modes are edge modes.
    couplings = np.linspace(0, device.array.J, _COUPLINGS)
    scan = [find_modes(replace(device, array=replace(device.array, J=J))) for J in couplings]
    apart = scan[0].energies
    coupled = scan[-1].energies

    rows = device.array.rows
    array_levels = np.add.outer(_list_chain_levels(rows), _list_chain_levels(count // rows))
    lone = vary_wire(replace(device, array=None), count=1)
    shifts = device.array.J * array_levels.ravel()
    shifted = [find_modes(vary_wire(lone, mu=wire.mu + shift)) for shift in shifts]
    of_lone_wires = np.sort(np.concatenate([modes.energies for modes in shifted]))

    bulk_gap = coupled[count]
    error = 2 * max(modes.residual for modes in scan + shifted) / min(bulk_gap, wire.J)
    values = {
        "edge": ComputedValue(
            "Highest edge energy over the bulk gap", coupled[count - 1] / bulk_gap, error=error
        ),
        "bulk_shift": ComputedValue(
            "Largest relative shift of a bulk level",
            abs(coupled[count:] / apart[count:] - 1).max(),
            error=error,
        ),
        "misfit": ComputedValue(
            "Largest difference from lone wires with shifted μ, over J",
            abs(coupled - of_lone_wires).max() / wire.J,
            error=error,
        ),
    }
    x = couplings / wire.J
    levels = np.array([modes.energies for modes in scan]) / wire.J
    curves = [
        Curve("top of the bulk", x, levels[:, -1], style="dotted", colour=1),
        Curve("bottom of the bulk", x, levels[:, count], style="dashed", colour=1),
        Curve("highest edge mode", x, levels[:, count - 1]),
    ]
    panel = Panel(title="Levels of the array", x_label="$J'/J$", y_label="$E/J$", curves=curves)
    return Observations(values, [panel])


def _list_chain_levels(length: int) -> Reals:
    """2 cos(πn/(length + 1)): the levels of an open chain with unit hopping."""
    return np.asarray(2 * np.cos(np.pi * np.arange(1, length + 1) / (length + 1)))


def measure_special_point(setup: Setup) -> Observations:
    """One interacting wire with pairing alone, with Hartree and Fock terms too, and exactly."""
    device = setup.get_device("wire")
    J = setup.get_uniform("wire").J
    pairing = solve_gap(device)
    modes = find_modes(device)
    hfb = solve_gap(vary_wire(device, theory="hfb"))
    levels = exact.find_levels(device, count=1)
    atoms = levels.count_atoms("even" if levels.even[0] < levels.odd[0] else "odd")
    if atoms is None:
        cause = 'this experiment needs delta = "self-consistent"'
        raise InputError(cause, "Impose no gap.", device.location)

    def read_from_pairing(description: str, value: float) -> ComputedValue:
        error = _GAP_MARGIN * (pairing.residual + modes.residual) / J
        return ComputedValue(description, value, error=error, converged=pairing.converged)

    values = {
        "delta": read_from_pairing("Largest |Δ_j/J − 1|", abs(abs(pairing.delta) / J - 1).max()),
        "bulk": read_from_pairing(
            "Largest |E/J − 2| in the bulk", abs(modes.energies[1:] / J - 2).max()
        ),
        "pairing_filling": read_from_pairing("Filling with pairing alone", pairing.density.mean()),
        "hfb_filling": ComputedValue(
            "Filling with Hartree and Fock terms",
            hfb.density.mean(),
            error=_GAP_MARGIN * hfb.residual,
            converged=hfb.converged,
        ),
        "exact_filling": ComputedValue(
            "Filling of the exact ground state",
            atoms[0] / device.wire.sites,
            error=0,
            converged=levels.converged,
        ),
    }
    return Observations(values)
