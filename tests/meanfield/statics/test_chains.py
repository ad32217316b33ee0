"""A method for chains checks that it has one, and the probe's levels follow its list of terms."""

from dataclasses import replace

import numpy as np
import pytest

from meanfield import Array
from meanfield.device.terms import list_probe_terms
from meanfield.statics import probe_levels
from meanfield.statics.bands import find_cell, find_cell_invariant
from meanfield.statics.lowest_mode import iterate_lowest_mode
from meanfield.statics.pfaffians import find_vacuum_parity
from meanfield.statics.quadratic import Quadratic, build_wires
from meanfield.statics.wires import cut_links, split_wires
from tests.meanfield.helpers import make


@pytest.mark.parametrize(
    "method",
    [
        iterate_lowest_mode,
        find_cell,
        find_cell_invariant,
        lambda wire: find_vacuum_parity(wire, *np.eye(6)[:2], 1.0),
    ],
)
@pytest.mark.parametrize(
    "bonds", [[(0, 1), (0, 2)], [(1, 0), (1, 2)], [(1, 2), (0, 1)], [(0, 1), (1, 2), (1, 2)]]
)
def test_a_method_for_chains_refuses_other_bonds(method, bonds):
    ones = np.ones(len(bonds))
    with pytest.raises(ValueError, match="this method needs"):
        method(Quadratic(np.zeros(3), np.array(bonds), ones, ones))


def test_wires_are_split_only_once_their_links_are_cut():
    ladder = build_wires(make(3, count=2, J=[1, 2, 3, 4], array=Array(J=0.1)))
    with pytest.raises(ValueError, match="cannot be split"):
        split_wires(ladder, 3)
    assert [wire.J.tolist() for wire in split_wires(cut_links(ladder, 3), 3)] == [[1, 2], [3, 4]]


@pytest.mark.parametrize("array", [None, Array(J=0.1)])
@pytest.mark.parametrize(("i", "j", "J"), [(0, 2, 0.1), (2, 3, 0.1), (5, 0, 0.1j), (4, 3, 0.3)])
def test_the_probes_levels_keep_any_bond(monkeypatch, array, i, j, J):
    device = make(3, count=2, probe=0.1, array=array)
    listed = list_probe_terms(device)
    added = replace(
        listed,
        bonds=np.vstack([listed.bonds, (i, j)]),
        J=np.append(listed.J, J),
        delta=np.append(listed.delta, 0),
        V=np.append(listed.V, 0),
    )
    monkeypatch.setattr(probe_levels, "list_probe_terms", lambda device: added)
    hopping = np.diag([0.1, 0.1, 0 if array else 0.1, 0.1, 0.1], 1).astype(complex)
    hopping[i, j] += J
    levels, overlaps = probe_levels.project_on_levels(device, np.eye(6))
    rebuilt = overlaps.conj().T @ np.diag(levels) @ overlaps
    assert rebuilt == pytest.approx(-hopping - hopping.conj().T, abs=1e-15)
