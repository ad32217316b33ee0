"""A ground manifold site by site: where its Majoranas lie, and its density."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fockcheck.exact.correlations import measure_density
from fockcheck.exact.edges import EdgeGroup
from fockcheck.exact.linear_modes import find_left_profile, find_right_profile
from meanfield.support.arrays import Reals
from meanfield.support.plotting import COLOURS, add_legend, create_panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The second curve of a panel often lies on the first, and must not hide it.
_FIRST: dict[str, Any] = {"color": COLOURS[0], "marker": "o", "markersize": 3.5}
_SECOND: dict[str, Any] = {"color": COLOURS[1], "marker": "s", "fillstyle": "none", "ls": "--"}


class Profiles(NamedTuple):
    """Each has a row per wire, and a column per site of that wire.

    The weights are |f_j|² of the linear parts Σ_j (f_j a†_j + h.c.) of the wire's L and R. They add
    up to 1, less what lies on wires that are coupled to it. The densities are <n_j> with the wire
    in g+ or in g−, and the others in g−.
    """

    left_weight: Reals
    right_weight: Reals
    density_g_plus: Reals
    density_g_minus: Reals


def measure_profiles(groups: Sequence[EdgeGroup]) -> Profiles:
    left = []
    right = []
    plus = []
    minus = []
    for group in groups:
        vacuum_density = measure_density(group.vacuum)
        for wire, mode in zip(group.wires, group.linear_modes, strict=True):
            own = group.list_modes(wire)
            left.append(abs(find_left_profile(mode)[own]) ** 2)
            right.append(abs(find_right_profile(mode)[own]) ** 2)
            plus.append(measure_density(group.select_state([wire]))[own])
            minus.append(vacuum_density[own])
    return Profiles(np.array(left), np.array(right), np.array(plus), np.array(minus))


def draw_profiles(profiles: Profiles, splittings: Reals, *, title: str) -> Figure:
    """The Majoranas, the densities and, for several wires, the splitting of each."""
    wires, sites = profiles.left_weight.shape
    figure, panels = create_panels(2 if wires == 1 else 3)
    majoranas, density = panels[:2]
    _draw_by_wire(majoranas, profiles.left_weight, "$L$", _FIRST)
    _draw_by_wire(majoranas, profiles.right_weight, "$R$", _SECOND)
    majoranas.set_ylabel("Majorana weight $|f_j|^2$\n(linear part)")
    _draw_by_wire(density, profiles.density_g_plus, "$g_+$", _FIRST)
    _draw_by_wire(density, profiles.density_g_minus, "$g_-$", _SECOND)
    density.set_ylabel(r"density $\langle n_j\rangle$")
    density.set_xlabel("site $j$" if wires == 1 else "site $j$, counted on through all the wires")
    for panel in (majoranas, density):
        panel.set(xlim=(0.5, wires * sites + 0.5), ylim=(-0.05, 1.05))
        for boundary in range(sites, wires * sites, sites):
            panel.axvline(boundary + 0.5, color="0.8", linewidth=0.8)
        add_legend(panel)

    if wires == 1:
        title += f"\n$E(g_+) - E(g_-)$ = {splittings[0]:.6g}"
    else:
        _draw_splittings(panels[2], splittings)
    for panel in panels:
        panel.locator_params(axis="x", integer=True, min_n_ticks=1)
    majoranas.set_title(title, size="medium")
    return figure


def _draw_by_wire(panel: Axes, rows: Reals, label: str, style: dict[str, Any]) -> None:
    """One line for each wire, so that none is drawn from the end of a wire to the next."""
    sites = np.arange(1, rows.size + 1).reshape(rows.shape)
    lines = panel.plot(sites.T, rows.T, linewidth=1, **style)
    lines[0].set_label(label)


def _draw_splittings(panel: Axes, splittings: Reals) -> None:
    panel.axhline(0, color="0.8", linewidth=0.8)
    panel.plot(np.arange(1, len(splittings) + 1), splittings, "o", color=COLOURS[2])
    panel.set(
        xlabel="wire", ylabel="$E(g_+) - E(g_-)$\n(energy unit)", xlim=(0.5, len(splittings) + 0.5)
    )
    panel.margins(y=0.15)
