"""The two example scripts, at a small size."""

import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(monkeypatch, in_process, tmp_path):
    def run_script(name, options):
        plot = tmp_path / "plot.svg"
        monkeypatch.setattr(sys, "argv", [name, *options.split(), "--plot", str(plot)])
        found = runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        assert "<svg" in plot.read_text()
        return found | {"svg": plot.read_text()}

    return run_script


def test_the_wire_is_topological_for_mu_within_2J(run):
    found = run("sweep_phase_diagram.py", "--steps 2")
    for phase in ("topological", "gapless", "trivial"):
        assert phase in found["svg"]
    points = found["sweep"].points
    assert len(points) == 13 * 4
    for point in points:
        mu, delta = point.settings.values()
        assert point.rows[0]["invariant"] == (1 if abs(mu) > 2 else -(abs(mu) < 2 and delta > 0))


def test_recalibration_mends_what_disorder_does_to_a_fixed_schedule(run):
    found = run("sweep_gate_disorder.py", "--widths 0.4 --seeds 1")
    recalibrated, fixed = (values.item() for values in found["errors"].values())
    assert recalibrated <= 1e-4 < fixed
