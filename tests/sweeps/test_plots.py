"""Lines, heat maps and maps of phases."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from fockcheck.sweeps.run import load_sweep, run_sweep
from meanfield import Disorder, InputError, find_modes
from tests.sweeps.helpers import make

pytestmark = pytest.mark.usefixtures("in_process")

STORES = Path(__file__).with_name("stores")
PHASES = ["topological", "gapless", "trivial"]


def test_lines_show_the_mean_and_the_range_over_seeds():
    grid = {"disorder.mu": [1, 0.01, 0.1], "sites": [4, 6]}
    sweep = run_sweep("modes", make(), vary=grid, seeds=3)
    [panel] = sweep.plot(columns="log:splitting").axes
    sizes = abs(np.reshape(sweep.to_columns()["splitting"], (3, 2, 3)))[[1, 2, 0]]
    assert (panel.get_xscale(), panel.get_yscale()) == ("log", "log")
    assert panel.get_ylabel() == "|splitting|"
    labels = [text.get_text() for text in panel.get_legend().get_texts()]
    assert labels == ["wire.sites = 4", "wire.sites = 6"]
    for curve, (line, band) in enumerate(zip(panel.lines, panel.collections, strict=True)):
        np.testing.assert_allclose(line.get_xydata().T, [[0.01, 0.1, 1], sizes[:, curve].mean(1)])
        heights = band.get_paths()[0].vertices[:, 1]
        assert (heights.min(), heights.max()) == (sizes[:, curve].min(), sizes[:, curve].max())

    [panel] = sweep.plot(columns="log:splitting", where={"sites": 6, "disorder.mu": "1"}).axes
    np.testing.assert_allclose(panel.lines[0].get_xydata().T, [[0, 1, 2], sizes[2, 1]])
    assert panel.get_xlabel() == "disorder.seed"


def test_a_map_puts_each_point_in_its_cell_and_leaves_failures_blank():
    sweep = run_sweep("levels", make(delta=1, mu=0), vary={"sites": [70, 2, 3], "J": range(8)})
    panel = sweep.plot(columns="even", where={"level": 1}).axes[0]
    cells = panel.collections[0].get_array()
    assert (panel.get_xlabel(), panel.get_ylabel(), cells.shape) == ("wire.sites", "wire.J", (8, 3))
    np.testing.assert_allclose(cells[1, :2], [-1, -2])  # −(N − 1) J at the sweet spot.
    assert cells.mask.tolist() == [[False, False, True]] * 8
    with pytest.raises(InputError, match="no level = 3"):
        sweep.plot(where={"level": 3})


def test_words_many_curves_and_doubtful_points():
    grid = {"theory": ["pairing", "hfb"], "mu": range(9)}
    sweep = run_sweep("levels", make(3), vary=grid, options={"count": 1, "tolerance": 1e-30})
    figure = sweep.plot(columns="odd", style="lines")
    [panel] = figure.axes
    assert [label.get_text() for label in panel.get_xticklabels()] == ["pairing", "hfb"]
    assert len({str(line.get_color()) for line in panel.lines if line.get_marker() == "o"}) == 9
    assert any(line.get_marker() == "x" for line in panel.lines)
    assert "unconverged" in figure.get_suptitle()


def test_nothing_to_draw():
    with pytest.raises(InputError, match="no point has a value"):
        run_sweep("levels", make(), vary={"sites": [70]}).plot()


def test_a_claims_name_stays_text(tmp_path):
    store = shutil.copy(STORES / "format1_simulate.sweep", tmp_path)
    sweep, name = load_sweep(store), r"=$\nonsense$"
    for point in sweep.points:
        point.rows[0]["claim"] = name
    sweep.write_csv(tmp_path / "a.csv")
    sweep.plot(tmp_path / "a.svg", columns="duration", where={"claim": name})
    assert f",'{name}," in (tmp_path / "a.csv").read_text()


def read_phase_map(sweep, **options):
    """The names in the key, and the name that the key gives to the colour of each cell."""
    panel, key = sweep.plot(columns="invariant", style="map", **options).axes
    mesh = panel.collections[0]
    names = [label.get_text() for label in key.get_yticklabels()]
    name_of = dict(zip(map(tuple, mesh.to_rgba(key.get_yticks())), names, strict=True))
    assert len(name_of) == len(names)
    colours = mesh.to_rgba(mesh.get_array())
    return names, [[name_of.get(tuple(colour)) for colour in row] for row in colours]


def test_a_phase_map_names_its_colours():
    # An infinite wire is gapless at |μ| = 2J, and for |μ| < 2J if it has no pairing.
    sweep = run_sweep("modes", make(), vary={"mu": [1, 2, 3], "delta": [0, 0.5]})
    assert read_phase_map(sweep) == (PHASES, [["gapless", "gapless", "trivial"], PHASES])


def test_an_undecided_wire_is_not_called_gapless():
    # Without pairing, no gap can be shown in a disordered wire. The second wire is clean.
    device = make(4, count=2, mu=[0.1, -0.3, 0.5, 0.2, 0, 0, 0, 0])
    sweep = run_sweep("modes", device, vary={"J": [1, 2], "delta": [0, 1]})
    names, [without_pairing, _] = read_phase_map(sweep, where={"wire": 1})
    assert (names, without_pairing) == ([*PHASES, "undecided"], ["undecided"] * 2)
    names, [without_pairing, _] = read_phase_map(sweep, where={"wire": 2})
    assert (names, without_pairing) == (PHASES, ["gapless"] * 2)


def test_phases_are_not_averaged_over_seeds():
    seeds = range(4)
    vary = {"disorder.mu": [0.01, 3], "sites": [8, 9]}
    names, [shortest, _] = read_phase_map(run_sweep("modes", make(), vary=vary, seeds=seeds))
    phases = {find_modes(make(8, disorder=Disorder(seed=k, mu=3))).edge.phase for k in seeds}
    assert len(phases) > 1
    assert (names[-1], shortest) == ("seeds differ", ["topological", "seeds differ"])


def test_the_phase_map_of_a_store_of_format_1(tmp_path):
    sweep = load_sweep(shutil.copy(STORES / "format1_modes.sweep", tmp_path))
    assert read_phase_map(sweep) == (PHASES, [["topological", "trivial"], [None, None]])
