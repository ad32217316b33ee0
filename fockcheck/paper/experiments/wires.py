"""The modes of a wire: Secs. IV and V of the paper, and its Fig. 1."""

from __future__ import annotations

import cmath
from dataclasses import replace

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.variations import vary_wire
from fockcheck.paper.observations import Curve, Measurement, Observations, Panel, Setup
from meanfield import compute_edge_profile, find_edge_modes, find_modes, solve_gap
from meanfield.support.errors import InputError


def measure_density_of_states(setup: Setup) -> Observations:
    """A(j, E) has the weight |u|² at E_ν, and |v|² at −E_ν."""
    modes = find_modes(setup.get_device("wire"))
    sites = len(modes.energies)
    lowest = abs(modes.u[:, 0]) ** 2 + abs(modes.v[:, 0]) ** 2
    quarter, error = sites // 4, modes.residual / modes.energies[1]
    places, energies = np.meshgrid(np.arange(1, sites + 1), modes.energies, indexing="ij")
    lines = Curve(
        "weight",
        np.tile(places.ravel(), 2),
        np.append(energies, -energies) / setup.get_uniform("wire")[0],
        "shaded",
        shade=np.append(abs(modes.u) ** 2, abs(modes.v) ** 2),
    )
    measurements = {
        "energy": Measurement(
            "Lowest energy over the next", modes.energies[0] / modes.energies[1], error
        ),
        "at_ends": Measurement(
            "Weight of that mode in the two outer quarters",
            1 - lowest[quarter : sites - quarter].sum(),
            2 * error,
        ),
        "no_symmetry": Measurement(
            "Modes with no definite reflection symmetry", np.sum(modes.reflection == 0), 0
        ),
    }
    return Observations(measurements, [Panel("Fig. 1", "site $j$", "$E/J$", [lines])])


def measure_phases(setup: Setup) -> Observations:
    """The lowest mode of a long wire, at chemical potentials inside and outside |μ| < 2J."""
    device = vary_wire(setup.get_device("wire"), sites=setup.get_size("sites"))
    J = setup.get_uniform("wire")[0]

    def scan(name: str) -> tuple[list[float], float]:
        wires = [find_modes(vary_wire(device, mu=J * mu)) for mu in setup.get_list(name)]
        ratios = [modes.energies[0] / modes.energies[1] for modes in wires]
        return ratios, max(modes.residual / modes.energies[1] for modes in wires)

    (inside, inner_error), (outside, outer_error) = scan("mu_inside"), scan("mu_outside")
    ratio = "Lowest energy over the next"
    return Observations(
        {
            "inside": Measurement(f"{ratio}, largest for |μ| < 2J", max(inside), inner_error),
            "outside": Measurement(f"{ratio}, least for |μ| > 2J", min(outside), 2 * outer_error),
        }
    )


def measure_array(setup: Setup) -> Observations:
    """Coupled wires, against lone wires with μ shifted by J′λ for each level λ of the array."""
    device = setup.get_device("array")
    if device.array is None:
        raise InputError("this experiment needs an [array]", "Add one.", device.location)
    (J, _, mu), count, rows = setup.get_uniform("array"), device.wire.count, device.array.rows
    couplings = np.linspace(0, device.array.J, 11)
    scan = [find_modes(replace(device, array=replace(device.array, J=c))) for c in couplings]
    apart, coupled = scan[0].energies, scan[-1].energies
    across, along = (
        2 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1)) for n in (rows, count // rows)
    )
    lone = vary_wire(replace(device, array=None), count=1)
    shifts = device.array.J * np.add.outer(across, along).ravel()
    shifted = [find_modes(vary_wire(lone, mu=mu + shift)) for shift in shifts]
    union = np.sort(np.concatenate([modes.energies for modes in shifted]))
    error = 2 * max(modes.residual for modes in scan + shifted) / min(coupled[count], J)
    measurements = {
        "edge": Measurement(
            "Highest edge energy over the bulk gap", coupled[count - 1] / coupled[count], error
        ),
        "bulk_shift": Measurement(
            "Largest relative shift of a bulk level",
            abs(coupled[count:] / apart[count:] - 1).max(),
            error,
        ),
        "misfit": Measurement(
            "Largest difference from lone wires with shifted μ, over J",
            abs(coupled - union).max() / J,
            error,
        ),
    }
    levels = np.array([modes.energies for modes in scan]) / J
    curves = [
        Curve("top of the bulk", couplings / J, levels[:, -1], "dotted", 1),
        Curve("bottom of the bulk", couplings / J, levels[:, count], "dashed", 1),
        Curve("highest edge mode", couplings / J, levels[:, count - 1]),
    ]
    return Observations(measurements, [Panel("Levels of the array", "$J'/J$", "$E/J$", curves)])


def measure_edge_profile(setup: Setup) -> Observations:
    """The computed f0, against x₊^j − x₋^j with either sign of μ in the roots."""
    edge = find_edge_modes(setup.get_device("wire"))
    (J, delta, mu), f0 = setup.get_uniform("wire"), edge.f0[0]
    sites, centre = np.arange(1, len(f0) + 1), mu / (2 * (J + delta))
    spread = cmath.sqrt(centre**2 + (delta - J) / (delta + J))
    # (x₊^j − x₋^j)/(x₊ − x₋), as a sum that is safe at equal roots.
    printed = np.convolve((centre + spread) ** (sites - 1), (centre - spread) ** (sites - 1))
    printed = printed[: len(f0)].real / np.linalg.norm(printed[: len(f0)])
    corrected = compute_edge_profile(sites=len(f0), J=J, delta=delta, mu=mu)
    error = 100 * edge.residual / edge.bulk_gap[0]
    overlap = "Overlap of the computed f0 with the"
    measurements = {
        "printed": Measurement(f"{overlap} printed form", abs(printed @ f0), error),
        "corrected": Measurement(f"{overlap} corrected form", abs(corrected @ f0), error),
    }
    near = slice(10)
    curves = [
        Curve("corrected", sites[near], corrected[near]),
        Curve("as printed", sites[near], printed[near], "dashed", 1),
        Curve("computed", sites[near], f0[near], "points"),
    ]
    return Observations(measurements, [Panel("The edge mode", "site $j$", "$f_0(j)$", curves)])


def measure_parity(setup: Setup) -> Observations:
    """u = <odd|a†|even> and v = <odd|a|even> between exact ground states.

    The paper's g† has a symmetric u and an antisymmetric v. If it led from odd to even instead,
    the two symmetries would be exchanged.
    """
    _, delta, mu = setup.get_uniform("wire")
    misfit, error = 0.0, 0.0
    for sites in setup.get_sizes("sites"):
        for first, second in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            changes = {"sites": sites, "delta": first * delta, "mu": second * mu}
            levels = exact.find_levels(vary_wire(setup.get_device("wire"), **changes))
            even, odd = (levels.build_states(parity)[0] for parity in ("even", "odd"))
            states, bits = np.arange(2**sites), 1 << np.arange(sites)[:, None]
            signs = (-1.0) ** np.bitwise_count(states & (bits - 1))
            flips = odd[states ^ bits].conj() * signs * even
            u = np.sum(flips * (states & bits == 0), axis=1)
            v = flips.sum(axis=1) - u
            wrong = (np.linalg.norm(u - u[::-1]) ** 2 + np.linalg.norm(v + v[::-1]) ** 2) / 4
            misfit = max(misfit, float(wrong / np.linalg.norm([u, v]) ** 2))
            gap = min(np.ptp(levels.even), np.ptp(levels.odd))
            error = max(error, 4 * levels.error / gap)
    description = "Largest share of the even-to-odd operator that lacks the symmetry of g†"
    return Observations({"misfit": Measurement(description, misfit, error)})


def measure_special_point(setup: Setup) -> Observations:
    """One interacting wire with pairing alone, with Hartree and Fock terms too, and exactly."""
    device, J = setup.get_device("wire"), setup.get_uniform("wire")[0]
    gap, modes = solve_gap(device), find_modes(device)
    whole = solve_gap(vary_wire(device, theory="hfb"))
    levels = exact.find_levels(device, count=1)
    atoms = levels.count_atoms("even" if levels.even[0] < levels.odd[0] else "odd")
    if atoms is None:
        cause = 'this experiment needs delta = "self-consistent"'
        raise InputError(cause, "Impose no gap.", device.location)
    paired = (10 * (gap.residual + modes.residual) / J, gap.converged)
    return Observations(
        {
            "delta": Measurement("Largest |Δ_j/J − 1|", abs(abs(gap.delta) / J - 1).max(), *paired),
            "bulk": Measurement(
                "Largest |E/J − 2| in the bulk", abs(modes.energies[1:] / J - 2).max(), *paired
            ),
            "pairing_filling": Measurement(
                "Filling with pairing alone", gap.density.mean(), *paired
            ),
            "hfb_filling": Measurement(
                "Filling with Hartree and Fock terms",
                whole.density.mean(),
                10 * whole.residual,
                whole.converged,
            ),
            "exact_filling": Measurement(
                "Filling of the exact ground state",
                atoms[0] / device.wire.sites,
                0,
                levels.converged,
            ),
        }
    )
