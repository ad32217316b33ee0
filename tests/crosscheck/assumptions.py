"""When a property makes sense. Each condition is decided on the exact side alone."""

import numpy as np
from hypothesis import assume

from fockcheck import exact
from fockcheck.exact.edges import UndefinedEdgeError
from fockcheck.exact.lowest import plan_groups, solve_lowest
from fockcheck.exact.sectors import apply_linear

CLEAR = 1e-3
"""States are sensitive to rounding over the distance to the next; this leaves room under 1e-9."""


def assume_edges(device):
    """The ground manifold, for a device in which it is clear of the other states."""
    try:
        manifold = exact.find_ground_manifold(device)
    except UndefinedEdgeError:
        assume(False)
    assume(all(solve_lowest(device, wires).isolation > CLEAR for wires in plan_groups(device)))
    return manifold


def assume_phases(device):
    """The same, if the convention also fixes the phase of each g: L lies left of R, or is real."""
    manifold = assume_edges(device)
    delta = device.resolve_wires().delta
    vacuum = manifold.build_state("g-")
    none = np.zeros(device.total_sites)
    for wire in np.flatnonzero(delta.imag.any(axis=1)):
        raised = manifold.apply_edge(wire + 1, vacuum, adjoint=True)
        products = [
            np.vdot(raised, apply_linear(site, none, vacuum))
            * np.vdot(raised, apply_linear(none, site, vacuum))
            for site in np.eye(device.total_sites)
        ]
        assume(abs(np.arange(device.total_sites) @ products) > CLEAR)
    return manifold
