"""`compare_engines` asks the list of terms, and so follows a new kind of bond."""

import numpy as np
import pytest

from fockcheck import compare_engines
from meanfield import Pulse, Start
from tests.exact.added_bonds import GRAPHS, Bond, Graph
from tests.exact.reference import annihilators, to_matrix


@pytest.mark.parametrize("name", GRAPHS)
def test_without_interaction_the_engines_agree_on_any_graph(name, monkeypatch):
    graph = GRAPHS[name].drop_interaction()
    pulses = [Pulse(rabi=0.3, omega=0.1, duration=1)] if graph.modes <= 4 else []
    device = graph.install(monkeypatch, start=Start(state="y+"), pulses=pulses)
    comparison = compare_engines(device, times=2)
    assert max(abs(row["difference"]) for row in comparison.rows) < 1e-9
    assert "g_plus" in comparison.curves

    energies, states = np.linalg.eigh(to_matrix(graph.build_operator(), graph.modes))
    density = [np.linalg.norm(a @ states[:, 0]) ** 2 for a in annihilators(graph.modes)]
    assert comparison.curves["ground_energy"]["exact"].item() == pytest.approx(energies[0])
    if graph.wires == 1:  # Coupled wires are measured in a product of g− and g+, no eigenstate.
        np.testing.assert_allclose(comparison.curves["density"]["exact"].ravel(), density)


def test_an_added_bond_decides_what_is_compared_and_said(monkeypatch):
    """The wire itself is real, and has neither an interaction nor a gap."""
    device = Graph(1, 3, [Bond(2, 0, J=0.1j, delta=0.4, V=-0.1)], delta=0).install(monkeypatch)
    comparison = compare_engines(device)
    assert list(comparison.curves["gap"]) == ["exact", "pairing", "hfb"]
    assert "pair_amplitude_im" in comparison.curves
    assert not any("no imposed gap" in finding for finding in comparison.findings)
    assert "$V = -0.1$" in comparison.draw().get_suptitle()
