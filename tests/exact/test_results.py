"""The figures, columns and notebook tables of the exact engine's results."""

import numpy as np
import pytest

from fockcheck import exact
from meanfield import Array, Device, Probe, Wire
from tests.exact.reference import annihilators, wire_hamiltonian
from tests.exact.shown import list_printed_words, list_shown_words


def build(sites, *, array=None, **wire):
    wire = Wire(sites=sites, **{"J": 1, "delta": 1, "mu": 0} | wire)
    return Device(wire=wire, array=array, probe=Probe(J=0.1))


def list_bars(figure):
    """For each column of a level diagram, an array [bar, left or right end, x or y]."""
    return [np.array(bars.get_segments()) for bars in figure.axes[0].collections]


def test_a_level_diagram_puts_degenerate_levels_side_by_side():
    figure = exact.find_levels(build(4), count=4).plot()
    for bars in list_bars(figure):
        np.testing.assert_allclose(bars[:, 0, 1], [0, 2, 2, 2], atol=1e-12)
        assert all(np.diff(bars[1:, :, 0].ravel()) > 0)
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["even", "odd"]
    assert "-3.000000000" in figure.axes[0].get_ylabel()


def test_a_level_diagram_does_not_blow_up_rounding():
    figure = exact.find_levels(build(5), count=1).plot()
    assert figure.axes[0].get_ylim()[1] > 1


def test_a_level_diagram_gives_atom_numbers_and_a_missed_tolerance():
    levels = exact.find_levels(build(5, delta=0), atoms=3, tolerance=1e-20)
    figure = levels.plot()
    assert [text.get_text() for text in figure.axes[0].texts] == ["3", "3"]
    assert len(list_bars(figure)) == 1
    assert "NOT CONVERGED" in figure.get_suptitle()


def test_columns_of_levels():
    columns = exact.find_levels(build(2, delta=0, mu=0.25)).to_columns()
    assert columns == {
        "parity": ["even", "even", "odd", "odd"],
        "level": [1, 2, 1, 2],
        "energy": pytest.approx([-0.5, 0, -1.25, 0.75]),
        "atoms": [2, 0, 1, 1],
    }


def test_columns_of_absorption_place_every_line_at_its_frequency():
    """From the ground state of one parity, an atom leaves to each level of the other."""
    device = build(3, delta=0.6, mu=0.3, V=-0.8)
    columns = exact.compute_absorption(device, bulk=True).to_columns()
    a = annihilators(3)
    energies, states = np.linalg.eigh(wire_hamiltonian(device, a))
    is_odd = np.bitwise_count(np.argmax(abs(states), axis=0)) % 2 == 1
    k = np.arange(1, 4)
    waves = np.sin(np.pi * np.outer(k, k) / 4) / np.sqrt(2)
    for start, is_start_parity in (("g+", is_odd), ("g-", ~is_odd)):
        first = np.argmax(is_start_parity)
        expected = [
            (
                -0.2 * np.cos(np.pi * level / 4) + energies[final] - energies[first],
                abs(np.vdot(states[:, final], np.tensordot(wave, a, 1) @ states[:, first])) ** 2,
                level,
            )
            for level, wave in zip(k, waves, strict=True)
            for final in np.flatnonzero(~is_start_parity)
        ]
        rows = np.transpose([columns[name] for name in ("frequency", "weight", "probe_level")])
        found = rows[np.equal(columns["start"], start)].tolist()
        np.testing.assert_allclose(sorted(found), sorted(expected), atol=1e-12)
    assert columns["kind"] == ["edge"] * 6 + ["bulk"] * 18


def test_the_sticks_of_a_flat_band_add_up_its_degenerate_states():
    """At the sweet spot every bulk line is at ε_k + 2J, and the wire is half full."""
    lines = exact.compute_absorption(build(4), bulk=True)
    edge, bulk = lines.plot().axes
    levels = -0.2 * np.cos(np.pi * np.arange(1, 5) / 5)
    for edge_sticks, bulk_sticks in zip(edge.lines, bulk.lines, strict=True):
        np.testing.assert_allclose(edge_sticks.get_xdata(), levels, atol=1e-12)
        np.testing.assert_allclose(bulk_sticks.get_xdata(), levels + 2, atol=1e-12)
        atoms = edge_sticks.get_ydata().sum() + bulk_sticks.get_ydata().sum()
        assert atoms == pytest.approx(2)


@pytest.mark.parametrize("options", [{}, {"bulk": True}, {"bulk": True, "region": "left"}])
def test_one_site_has_no_bulk_panel_even_in_the_dark(options):
    assert len(exact.compute_absorption(build(1, mu=0.5), **options).plot().axes) == 1


@pytest.mark.parametrize(("delta", "left", "right"), [(1, 0, 2), (-1, 2, 0), (1j, 0, 2)])
def test_at_the_sweet_spot_each_majorana_is_drawn_on_one_end_site(delta, left, right):
    manifold = exact.find_ground_manifold(build(3, count=2, delta=delta))
    columns = manifold.to_columns()
    assert columns["wire"].tolist() == [1, 1, 1, 2, 2, 2]
    assert columns["site"].tolist() == [1, 2, 3, 1, 2, 3]
    np.testing.assert_allclose(columns["left_weight"], np.tile(np.eye(3)[left], 2), atol=1e-12)
    np.testing.assert_allclose(columns["right_weight"], np.tile(np.eye(3)[right], 2), atol=1e-12)
    majoranas, _, splittings = manifold.draw().axes
    second_left = majoranas.lines[1].get_xydata()
    np.testing.assert_allclose(second_left.T, [[4, 5, 6], np.eye(3)[left]], atol=1e-12)
    assert splittings.lines[-1].get_ydata().tolist() == [0, 0]


@pytest.mark.parametrize("array", [None, Array(J=0.1, V=0.05)])
def test_densities_are_those_of_the_basis_states(array):
    device = build(2, count=2, delta=0.8, mu=[0.1, 0.3, -0.4, 0.2], V=0.3, array=array)
    manifold = exact.find_ground_manifold(device)
    basis, columns = manifold.build_basis(), manifold.to_columns()
    for site, a in enumerate(annihilators(4)):
        plus = basis[1, 0] if site < 2 else basis[0, 1]
        assert columns["density_g_plus"][site] == pytest.approx(np.sum((a @ plus) ** 2))
        assert columns["density_g_minus"][site] == pytest.approx(np.sum((a @ basis[0, 0]) ** 2))


@pytest.mark.parametrize("solve", [exact.find_levels, exact.compute_absorption])
@pytest.mark.parametrize("delta", [0, 0.5])
def test_a_notebook_shows_the_summary_as_a_table(solve, delta):
    result = solve(build(3, delta=delta, mu=0.3))
    assert "<table>" in result._repr_html_()
    assert list_shown_words(result) == list_printed_words(result)


def test_a_notebook_shows_a_row_for_each_wire_of_a_manifold():
    manifold = exact.find_ground_manifold(build(2, count=2, delta=0.5))
    title, energy, table, error = manifold._lay_out()
    assert table.rows == [["1", "-0.5", "1.000000"], ["2", "-0.5", "1.000000"]]
    printed = str(manifold).splitlines()
    assert [title, energy, error] == [printed[0], printed[1], printed[-1]]
